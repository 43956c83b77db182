#!/usr/bin/env python3
"""Test `size --report` in headless Chromium.

    check-report.py [FOLDER]

The command is $BURSTLINE, and the browser is $CHROMIUM or `chromium` on the PATH. With
a FOLDER, the pages, their screenshots and their PDFs are kept there.
"""

import base64
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

BINARY = Path(os.environ.get("BURSTLINE", "target/release/burstline")).resolve()
PATIENCE_SECONDS = 900
HOSTILE_FILE = "<img src=x onerror=window.ran=1>&amp;'" + "w" * 90 + ".csv"
HOSTILE_COLUMN = "</dd></svg><script>window.ran=1</script>"
HOSTILE_UNIT = "<b>x</b>"
CHARTS = [
    "against buffer",
    "Capacity against delay",
    "Multiplexing gain",
    "Q-Q plot",
    "Autocovariance",
    "Log-scale diagram",
    "around the peak",
]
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
  markup: window.ran === 1 || document.querySelector('script, img, b') !== null,
  charts: [...document.querySelectorAll('svg > title')].map(t => t.textContent),
  colours: ['color', 'backgroundColor'].map(c => getComputedStyle(document.body)[c]),
  ink: [...document.querySelectorAll('svg')].map(s => getComputedStyle(s).color),
})"""
# A page with every fault, to show that each check can fail.
FAULTY = '<img src="x" onerror="window.ran=1"><div style="width:2000px">NaN</div>'


class Browser:
    """Chromium, driven through a pipe so that no port is opened."""

    def __init__(self, profile: Path) -> None:
        program = os.environ.get("CHROMIUM") or shutil.which("chromium")
        if program is None:
            sys.exit("no chromium on the PATH: install it, or set CHROMIUM")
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
        # The page must be safe even without its own security policy.
        self.call("Page.setBypassCSP", enabled=True)

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            more = os.read(self.process.stdout.fileno(), 1 << 20)
            if not more:
                sys.exit("chromium stopped")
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
        if "error" in message:
            sys.exit(f"{method} failed: {message['error']}")
        return message["result"]

    def load(self, page: Path, view: str) -> list[str]:
        """Opens a page, and returns whatever else it asked for."""
        width, medium, scheme = VIEWS[view]
        size = {"width": width, "height": 800, "deviceScaleFactor": 1}
        self.call("Emulation.setDeviceMetricsOverride", mobile=view == "phone", **size)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.call("Emulation.setEmulatedMedia", media=medium, features=features)
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        while not any(e["method"] == "Page.loadEventFired" for e in self.events):
            self.events.append(self.receive())
        sent = [e for e in self.events if e["method"] == "Network.requestWillBeSent"]
        return [e["params"]["request"]["url"] for e in sent[1:]]

    def keep(self, page: Path, view: str) -> None:
        if view == "print":
            suffix, picture = "pdf", self.call("Page.printToPDF")
        else:
            size = self.call("Page.getLayoutMetrics")["cssContentSize"]
            whole = {"clip": {**size, "scale": 1}, "captureBeyondViewport": True}
            suffix, picture = "png", self.call("Page.captureScreenshot", **whole)
        path = page.with_name(f"{page.stem}-{view}.{suffix}")
        path.write_bytes(base64.b64decode(picture["data"]))

    def close(self) -> None:
        self.session = {}
        self.call("Browser.close")
        self.process.wait()


def is_light(colour: str) -> bool:
    return int(colour.split("(")[1].split(",")[0]) > 127


def checks(browser: Browser, page: Path, view: str, texts: list[str]) -> dict[str, bool]:
    requests = browser.load(page, view)
    answer = browser.call("Runtime.evaluate", expression=LOOK, returnByValue=True)
    seen, dark = answer["result"]["value"], view == "dark"
    ink, paper = seen["colours"]
    return {
        "asks for nothing else": not requests,
        "does not scroll sideways": seen["width"] <= VIEWS[view][0],
        "lets no name become markup": not seen["markup"],
        "shows every name as it is": all(text in seen["text"] for text in texts),
        "has every chart": all(name in "\n".join(seen["charts"]) for name in CHARTS),
        "has no broken number": not {"NaN", "inf"} & set(seen["text"].split()),
        "has colours that suit the view": is_light(paper) != dark
        and all(is_light(colour) == dark for colour in [ink, *seen["ink"]]),
    }


def make_pages(folder: Path) -> dict[Path, list[str]]:
    """Reports on synthetic traffic, with the texts that each must show."""
    draw, level, rows = random.Random(1), 0.0, [f"time,{HOSTILE_COLUMN}"]
    for slot in range(4032):
        level = 0.7 * level + draw.expovariate(1)
        busy = 108 <= slot % 288 < 204
        rows.append(f"{1_700_006_400 + 300 * slot},{1e8 * (level + 8 * busy):.0f}")
    (folder / HOSTILE_FILE).write_text("\n".join(rows) + "\n")
    parts = [{"type": "fgn", "hurst": 0.7, "variance": 9}]
    parts.append({"type": "constant", "rate": 20})
    model = {"format": 1, "slot": 1, "unit": HOSTILE_UNIT, "components": parts}
    (folder / "model.json").write_text(json.dumps(model))
    trace = [HOSTILE_FILE, "--as", "amounts", "--unit", "bytes", "--delay", "5min"]
    runs = {
        "trace": (trace, [HOSTILE_FILE, HOSTILE_COLUMN, "09:00 to 17:00 UTC"]),
        "model": (["model.json", "--buffer", "30"], [HOSTILE_UNIT, "--buffer 30"]),
    }
    for name, (arguments, _) in runs.items():
        command = [str(BINARY), "size", *arguments, "--report", f"{name}.html"]
        done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
        if done.returncode != 0:
            sys.exit(f"no {name} report: {done.stderr.decode()}")
    return {folder / f"{name}.html": texts for name, (_, texts) in runs.items()}


def main() -> int:
    signal.alarm(PATIENCE_SECONDS)
    faults: list[str] = []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        pages, faulty = make_pages(folder), Path(scratch, "faulty.html")
        faulty.write_text(FAULTY)
        browser = Browser(Path(scratch, "profile"))
        control = checks(browser, faulty, "phone", ["absent"])
        faults += [f"a faulty page passed: {name}" for name in control if control[name]]
        for page, texts in pages.items():
            for view in VIEWS:
                found = checks(browser, page, view, texts)
                failed = [name for name in found if not found[name]]
                faults += [f"{page.name}, {view}, failed: {name}" for name in failed]
                if sys.argv[1:]:
                    browser.keep(page, view)
        browser.close()
    print("\n".join(faults) or f"{len(pages)} reports passed in {len(VIEWS)} views")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
