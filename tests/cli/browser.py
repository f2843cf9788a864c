"""Drives headless Chromium through the DevTools protocol, over a pair of pipes."""

import atexit
import fcntl
import functools
import json
import os
import select
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--no-sandbox",  # Chromium refuses to start as root without it
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-extensions",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
KEY_CODES = {"Backspace": 8, "Tab": 9, "Enter": 13, "Escape": 27, " ": 32}
KEY_CODES |= {"ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}


class Browser:
    def __init__(self, profile):
        its_input, self.commands = os.pipe()
        self.replies, its_output = os.pipe()

        def place_pipes():
            spare = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 10) for end in (its_input, its_output)]
            os.dup2(spare[0], 3)
            os.dup2(spare[1], 4)

        self.process = subprocess.Popen(
            [CHROMIUM, *FLAGS, f"--user-data-dir={profile}", "about:blank"],
            preexec_fn=place_pipes,
            close_fds=False,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        os.close(its_input)
        os.close(its_output)
        self.unread, self.events, self.number, self.session = b"", [], 0, {}
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")
        self.resize(1000, 1400)

    def close(self):
        os.close(self.commands)
        try:
            self.process.wait(60)
        finally:
            self.process.kill()
            os.close(self.replies)

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.replies], [], [], 300)[0], "Chromium does not answer"
            block = os.read(self.replies, 1 << 20)
            assert block, "Chromium has ended"
            self.unread += block
        message, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(message)
        if "method" in message:
            self.events.append(message)
        return message

    def send(self, request):
        unsent = memoryview(json.dumps(request).encode() + b"\0")
        while unsent:
            unsent = unsent[os.write(self.commands, unsent) :]

    def call(self, method, **params):
        self.number += 1
        self.send({"id": self.number, "method": method, "params": params, **self.session})
        while (reply := self.receive()).get("id") != self.number:
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def seen(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def wait_for(self, method, **wanted):
        while not any(wanted.items() <= params.items() for params in self.seen(method)):
            self.receive()

    def resize(self, width, height, ratio=1):
        self.call(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=height,
            deviceScaleFactor=ratio,
            mobile=False,
        )

    def open(self, path):
        self.visit(path.as_uri())

    def visit(self, address):
        self.events.clear()
        self.call("Page.navigate", url=address)
        self.wait_for("Page.loadEventFired")

    def value(self, expression):
        """Evaluates JavaScript, once the page has drawn what was pending."""
        later = f"new Promise(requestAnimationFrame).then(() => {expression})"
        reply = self.call("Runtime.evaluate", expression=later, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def until(self, condition):
        deadline = time.monotonic() + 120
        while not self.value(f"Boolean({condition})"):
            assert time.monotonic() < deadline, condition

    def press(self, key, times=1, shift=False):
        """A key as the keyboard sends it, such as "ArrowLeft", "Enter" or " "."""
        event = {"key": key, "windowsVirtualKeyCode": KEY_CODES[key], "modifiers": 8 * shift}
        for _ in range(times):
            self.call(
                "Input.dispatchKeyEvent", type="keyDown", text={"Enter": "\r", " ": " "}.get(key, ""), **event
            )
            self.call("Input.dispatchKeyEvent", type="keyUp", **event)

    def fill(self, selector, text):
        self.value(f"document.querySelector({selector!r}).focus() ?? document.activeElement.select()")
        self.call("Input.insertText", text=text)

    def text(self, selector):
        return self.value(f"document.querySelector({selector!r}).innerText")

    def mouse(self, kind, x, y):
        self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def centre_of(self, selector):
        element = f"document.querySelector({selector!r})"
        self.value(f"{element}.scrollIntoView({{block: 'nearest'}})")
        box = self.value(f"{element}.getBoundingClientRect().toJSON()")
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, selector, dx, dy):
        x, y = self.centre_of(selector)
        self.mouse("mousePressed", x, y)
        self.mouse("mouseMoved", x + dx, y + dy)
        self.mouse("mouseReleased", x + dx, y + dy)

    def click(self, selector):
        self.drag(selector, 0, 0)

    def complaints(self, home="data:"):
        """Exceptions, breaches of the page's policy, and requests for anything but the page and its home."""
        requests = [params["request"]["url"] for params in self.seen("Network.requestWillBeSent")]
        outside = [url for url in requests[1:] if not url.startswith(("data:", "blob:", home))]
        return self.seen("Runtime.exceptionThrown") + self.seen("Log.entryAdded") + outside


@functools.cache
def shared_browser():
    profile = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, profile, ignore_errors=True)
    browser = Browser(profile)
    atexit.register(browser.close)
    return browser


def drawn(path):
    """A page's markup once its scripts have drawn the charts."""
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    browser = shared_browser()
    browser.open(Path(path).resolve())
    assert browser.complaints() == []
    return browser.value("document.documentElement.outerHTML").replace("></path>", "/>")
