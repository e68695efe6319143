"""A headless Chromium, driven through its DevTools protocol on a pipe."""

import base64
import contextlib
import io
import json
import os
import select
import shutil
import subprocess

import pypdf
import pytest

FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE = 120


class Browser:
    """One tab. `errors` has what the page threw or logged, and `requests` what it fetched."""

    def __init__(self, program, profile):
        flags = [*FLAGS, f"--user-data-dir={profile}"] + ["--no-sandbox"] * (os.geteuid() == 0)
        # Chromium reads commands from descriptor 3, and answers on 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "-", program]
        self.process = subprocess.Popen(
            [*command, *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )
        self.unread, self.events, self.calls, self.tab = b"", [], 0, {}

    def open_tab(self):
        target = self.call("Target.createTarget", url="about:blank")
        self.tab = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self):
        with self.process, contextlib.suppress(subprocess.TimeoutExpired):
            self.process.stdin.close()  # at which it quits
            try:
                self.process.wait(10)
            finally:
                self.process.kill()

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "Chromium is silent"
            more = self.process.stdout.read(1 << 16)
            assert more, "Chromium has quit"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": params, **self.tab}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.calls:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def heard(self, *methods):
        return [event["params"] for event in self.events if event.get("method") in methods]

    @property
    def errors(self):
        logged = [one for one in self.heard("Log.entryAdded") if one["entry"]["level"] == "error"]
        return self.heard("Runtime.exceptionThrown") + logged

    @property
    def requests(self):
        return [event["request"]["url"] for event in self.heard("Network.requestWillBeSent")]

    def open(self, path, width=1366, height=800):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.heard("Page.loadEventFired"):
            self.receive()
        self.settle()

    def value(self, expression):
        answer = self.call(
            "Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True
        )
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def settle(self):
        self.value("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def text(self, selector):
        """What a reader sees of an element, on one line."""
        found = f"document.querySelector({selector!r})"
        return " ".join(self.value(f"{found}.checkVisibility() ? {found}.innerText : ''").split())

    def box(self, selector):
        return self.value(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")

    def mouse(self, kind, x, y, **more):
        self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, **more)
        self.settle()

    def drag(self, origin, target):
        self.mouse("Pressed", *origin, button="left", clickCount=1)
        self.mouse("Moved", *target, button="left")
        self.mouse("Released", *target, button="left", clickCount=1)

    def press(self, key):
        codes = {"Tab": 9, "Enter": 13}
        event = {"key": key, "windowsVirtualKeyCode": codes.get(key, 0)}
        self.call("Input.dispatchKeyEvent", type="keyDown", text="\r" * (key == "Enter"), **event)
        self.call("Input.dispatchKeyEvent", type="keyUp", **event)
        self.settle()

    def printed(self):
        """The text of the PDF that printing gives, on one line."""
        pdf = base64.b64decode(self.call("Page.printToPDF", paperWidth=8.27)["data"])
        pages = pypdf.PdfReader(io.BytesIO(pdf)).pages
        return " ".join(" ".join(page.extract_text() for page in pages).split())

    def click(self, selector):
        box = self.box(selector)
        middle = (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        self.drag(middle, middle)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    programs = map(shutil.which, ["chromium", "google-chrome"])
    if os.name != "posix" or not (program := next(filter(None, programs), None)):
        assert not os.environ.get("ANTLOOM_NEEDS_BROWSER"), "Chromium is not on the PATH"
        pytest.skip("needs chromium or google-chrome on the PATH of a POSIX system")
    with contextlib.closing(Browser(program, tmp_path_factory.mktemp("profile"))) as browser:
        browser.open_tab()
        yield browser
