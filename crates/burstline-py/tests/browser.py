"""Headless Chromium, and the checks that every page must pass in it.

If the variable KEEP_PAGES names a folder, the pages, their screenshots and their PDFs are kept there.
"""

import base64
import json
import os
import select
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

PATIENCE_SECONDS = 300
TALLEST_PICTURE = 6000
# The width in pixels, the medium and the colour scheme.
VIEWS = {
    "light": (1100, "screen", "light"),
    "dark": (1100, "screen", "dark"),
    "phone": (320, "screen", "light"),
    "print": (680, "print", "dark"),
}
LOOK = """({
  text: document.body.innerText,
  width: document.documentElement.scrollWidth,
  markup: window.ran === 1 || document.querySelector('main script, img, b') !== null,
  charts: [...document.querySelectorAll('svg > title')].map(t => t.textContent),
  colours: ['color', 'backgroundColor'].map(c => getComputedStyle(document.body)[c]),
  ink: [...document.querySelectorAll('svg.plot')].map(s => getComputedStyle(s).color),
})"""


class Browser:
    """Chromium, driven through a pipe so that no port is opened."""

    def __init__(self, program: str, profile: Path) -> None:
        flags = [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--remote-debugging-pipe",
            f"--user-data-dir={profile}",
        ]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        # Chromium reads its orders from descriptor 3, and answers on 4.
        wiring = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1'
        self.process = subprocess.Popen(
            ["sh", "-c", wiring, "sh", program, *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.unread = b""
        self.events: list[Any] = []
        self.session: dict[str, str] = {}
        tab = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **tab)
        self.call("Page.enable")
        self.call("Network.enable")

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            ready, _, _ = select.select([self.process.stdout], [], [], PATIENCE_SECONDS)
            more = os.read(self.process.stdout.fileno(), 1 << 20) if ready else b""
            assert more, "chromium stopped"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def call(self, method: str, **params: Any) -> Any:
        assert self.process.stdin
        order = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(order).encode() + b"\0")
        self.process.stdin.flush()
        while "id" not in (message := self.receive()):
            self.events.append(message)
        assert "error" not in message, f"{method} failed: {message}"
        return message["result"]

    def load(self, page: Path, view: str = "light", *, obey_policy: bool = True) -> list[str]:
        """Opens a page, and returns whatever else it asked for."""
        self.call("Page.setBypassCSP", enabled=not obey_policy)
        width, medium, scheme = VIEWS[view]
        size = {"width": width, "height": 800, "deviceScaleFactor": 1}
        self.call("Emulation.setDeviceMetricsOverride", mobile=view == "phone", **size)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.call("Emulation.setEmulatedMedia", media=medium, features=features)
        self.events.clear()
        self.call("Page.navigate", url=page.resolve().as_uri())
        while not any(e["method"] == "Page.loadEventFired" for e in self.events):
            self.events.append(self.receive())
        sent = [e for e in self.events if e["method"] == "Network.requestWillBeSent"]
        return [e["params"]["request"]["url"] for e in sent[1:]]

    def evaluate(self, expression: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def faults(self, page: Path, texts: Sequence[str], charts: Sequence[str] = ()) -> list[str]:
        """What is wrong with a page that must show these texts, and charts with these titles."""
        found = []
        for view in VIEWS:
            checks = self.checks(page, view, texts, charts)
            found += [f"{view}: {name}" for name, passed in checks.items() if not passed]
            if folder := os.environ.get("KEEP_PAGES"):
                self.keep(Path(shutil.copy(page, folder)), view)
        return found

    def checks(
        self, page: Path, view: str, texts: Sequence[str], charts: Sequence[str]
    ) -> dict[str, bool]:
        # The page must be safe even without its own security policy.
        requests = self.load(page, view, obey_policy=False)
        seen = self.evaluate(LOOK)
        dark = view == "dark"
        ink, paper = seen["colours"]
        return {
            "asks for nothing else": not requests,
            "does not scroll sideways": seen["width"] <= VIEWS[view][0],
            "lets no name become markup": not seen["markup"],
            "shows every name as it is": all(text in seen["text"] for text in texts),
            "has every chart": all(name in "\n".join(seen["charts"]) for name in charts),
            "has no broken number": not {"NaN", "inf"} & set(seen["text"].split()),
            "has colours that suit the view": is_light(paper) != dark
            and all(is_light(colour) == dark for colour in [ink, *seen["ink"]]),
        }

    def keep(self, page: Path, view: str) -> None:
        if view == "print":
            suffix = "pdf"
            picture = self.call("Page.printToPDF")
        else:
            size = self.call("Page.getLayoutMetrics")["cssContentSize"]
            size["height"] = min(size["height"], TALLEST_PICTURE)
            whole = {"clip": {**size, "scale": 1}, "captureBeyondViewport": True}
            suffix = "png"
            picture = self.call("Page.captureScreenshot", **whole)
        path = page.with_name(f"{page.stem}-{view}.{suffix}")
        path.write_bytes(base64.b64decode(picture["data"]))

    def close(self) -> None:
        self.session = {}
        self.call("Browser.close")
        self.process.wait()


def is_light(colour: str) -> bool:
    return int(colour.split("(")[1].split(",")[0]) > 127
