"""Chromium and Firefox behind one interface. Neither can reach the network."""

import base64
import json
import re
import shutil
import subprocess
import time
from contextlib import ExitStack

from browser import Browser
from websockets.sync.client import connect


class Chromium(Browser):
    gives_folders = True

    def __init__(self, folder):
        super().__init__(folder / "profile")
        self.downloads = folder / "downloads"
        self.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads))
        self.call(
            "Network.emulateNetworkConditions",
            offline=True,
            latency=0,
            downloadThroughput=0,
            uploadThroughput=0,
        )
        self.resize(1280, 900)

    def receive(self):
        message = super().receive()
        if message.get("method") == "Page.javascriptDialogOpening":
            answer = {"id": 0, "method": "Page.handleJavaScriptDialog", "params": {"accept": True}}
            self.send(answer | self.session)
        return message

    def choose(self, selector, paths):
        found = self.call("Runtime.evaluate", expression=f"document.querySelector({selector!r})")["result"]
        self.call("DOM.setFileInputFiles", files=list(map(str, paths)), objectId=found["objectId"])

    def drop(self, paths):
        data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.call("Input.dispatchDragEvent", type=kind, x=400, y=300, data=data)

    def picture(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])


class Firefox:
    """Through WebDriver BiDi."""

    gives_folders = False  # its driver cannot, so the tests zip them

    def __init__(self, folder):
        profile, self.downloads = folder / "profile", folder / "downloads"
        profile.mkdir(parents=True)
        self.downloads.mkdir()
        settings = {
            "network.dns.disabled": True,
            "browser.download.folderList": 2,
            "browser.download.dir": str(self.downloads),
            "browser.download.alwaysOpenPanel": False,
        }
        lines = [f"user_pref({json.dumps(key)}, {json.dumps(value)});\n" for key, value in settings.items()]
        (profile / "user.js").write_text("".join(lines))
        program = shutil.which("firefox-esr") or "firefox"
        log = folder / "log"
        with log.open("w") as output:
            command = [
                program,
                "--headless",
                "--no-remote",
                "--profile",
                profile,
                "--remote-debugging-port",
                "0",
            ]
            self.process = subprocess.Popen(command, stdout=output, stderr=output)
        while not (address := re.search(r"listening on (ws://\S+)\n", log.read_text())):
            assert self.process.poll() is None, log.read_text()
            time.sleep(0.1)
        self.connection = ExitStack()
        options = {"max_size": None, "proxy": None, "ping_interval": None}
        self.socket = self.connection.enter_context(connect(f"{address[1]}/session", **options))
        self.events, self.number = [], 0
        self.call("session.new", capabilities={"alwaysMatch": {"unhandledPromptBehavior": "accept"}})
        self.context = self.call("browsingContext.create", type="tab")["context"]
        self.call(
            "session.subscribe",
            events=["log.entryAdded", "network.beforeRequestSent"],
            contexts=[self.context],
        )
        self.call(
            "browsingContext.setViewport", context=self.context, viewport={"width": 1280, "height": 900}
        )

    def close(self):
        self.connection.close()
        self.process.terminate()
        self.process.wait(60)

    def call(self, method, **params):
        self.number += 1
        self.socket.send(json.dumps({"id": self.number, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv(600))).get("id") != self.number:
            self.events.append(reply)
        assert reply["type"] == "success", reply
        return reply["result"]

    def open(self, path):
        self.call("browsingContext.navigate", context=self.context, url="about:blank", wait="complete")
        self.events.clear()
        self.call("browsingContext.navigate", context=self.context, url=path.as_uri(), wait="complete")

    def evaluate(self, expression):
        target = {"context": self.context}
        reply = self.call(
            "script.evaluate", expression=expression, target=target, awaitPromise=True, userActivation=True
        )
        assert reply["type"] == "success", reply
        return reply["result"]

    def value(self, expression):
        text = self.evaluate(f"Promise.resolve({expression}).then(JSON.stringify)").get("value")
        return text and json.loads(text)

    def choose(self, selector, paths):
        element = {"sharedId": self.evaluate(f"document.querySelector({selector!r})")["sharedId"]}
        self.call("input.setFiles", context=self.context, element=element, files=list(map(str, paths)))

    def picture(self):
        return base64.b64decode(self.call("browsingContext.captureScreenshot", context=self.context)["data"])

    def complaints(self):
        requests = [
            event["params"]["request"]["url"] for event in self.events if "request" in event["params"]
        ]
        errors = [event["params"] for event in self.events if event["params"].get("level") == "error"]
        return errors + [url for url in requests[1:] if not url.startswith(("data:", "blob:"))]
