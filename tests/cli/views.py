"""Starts `homcert view`, and speaks to it as its page does."""

import http.client
import itertools
import json
import os
import signal
import subprocess
import time
from urllib.parse import urlsplit

import pytest
from programs import BIN, WINE

needs_view = pytest.mark.skipif(
    not (BIN / "homcert-view").exists() and not os.environ.get("CI"), reason="it was built without the view"
)


class View:
    """A context manager. The view must end cleanly on Ctrl-C."""

    def __init__(self, folder, *args, flags=("--no-browser",), program=None, **options):
        self.folder = folder
        # Unlike Ctrl-C in a console, a signal to Wine does not reach the program that homcert starts.
        view = [BIN / "homcert-view"] if WINE else [BIN / "homcert", "view"]
        command = [*(program or view), *map(str, args), *flags]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.process = subprocess.Popen(command, cwd=folder, text=True, **pipes, **options)
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.process.communicate()[1]
        parts = urlsplit(self.address)
        self.port, self.token = parts.port, parts.query.removeprefix("token=")
        self.host = parts.netloc
        self.clock = itertools.count(1)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.returncode is None:
            self.end()

    def end(self):
        """Returns what it printed after the address."""
        self.process.send_signal(signal.SIGINT)
        try:
            self.process.wait(120)
        finally:
            self.process.kill()
        with self.process.stdout as output, self.process.stderr as errors:
            ending = self.process.returncode, errors.read()
            assert ending == (0, ""), ending
            return output.read()

    def send(self, method, path, body=None, **changes):
        """Sends the page's own headers, but for the changes. None leaves one out."""
        headers = {"Host": self.host, "Origin": f"http://{self.host}"}
        headers |= {"Cookie": f"homcert-{self.port}={self.token}"}
        headers |= {} if body is None else {"Content-Length": len(body)}
        headers |= {name.replace("_", "-"): value for name, value in changes.items()}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        try:
            connection.putrequest(method, path, skip_host=True)
            for name, value in headers.items():
                if value is not None:
                    connection.putheader(name, value)
            connection.endheaders(body)
            reply = connection.getresponse()
            reply.body = reply.read()
            return reply
        finally:
            connection.close()

    def ask(self, name, **request):
        reply = self.send("POST", f"/api/{name}", json.dumps(request).encode())
        assert reply.status == 200, reply.body
        return json.loads(reply.body)

    def act(self, name, place=0, settings=None, shapes=None, marks=None, thresholds=None, **more):
        """A request about one image. What is not given stays as the view has it."""
        session = self.ask("session")
        image, now = session["images"][place], max(next(self.clock), session["changed"] + 1)
        drawing = image["drawing"] | {"edited": now}
        changes = {"shapes": shapes, "marks": marks, "thresholds": thresholds}
        drawing |= {key: value for key, value in changes.items() if value is not None}
        settings = session["settings"] | (settings or {})
        return self.ask(name, image=image["id"], settings=settings, drawing=drawing, changed=now, **more)

    def finish(self, name, *args, **more):
        """Starts a task, and waits for its end."""
        status = self.act(name, *args, **more)
        return self.wait() if status.get("state") == "running" else status

    def wait(self):
        deadline = time.monotonic() + 300
        while (status := self.ask("task"))["state"] == "running":
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return status

    def shell(self, command):
        """Runs a command that the page showed, as one who pastes it would."""
        path = f"{BIN}:{os.environ['PATH']}"
        result = subprocess.run(
            ["bash", "-c", command],
            cwd=self.folder,
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stderr
        return result.stdout


def outline(left, top, right, bottom):
    return {"kind": "outline", "points": [[left, top], [right, top], [right, bottom], [left, bottom]]}
