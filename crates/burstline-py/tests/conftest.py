import json
import os
import shutil
import subprocess
from pathlib import Path

import burstline
import pytest
from browser import Browser

ROOT = Path(__file__).resolve().parents[3]
COMMAND = os.environ.get("BURSTLINE", str(ROOT / "target/debug/burstline"))


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """Each test works in a new folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def command():
    """The JSON that the command prints, for arguments that are split at spaces."""

    def run(arguments):
        done = subprocess.run(
            [COMMAND, *arguments.split(), "--json"], capture_output=True, check=False
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def bursts():
    """Synthetic traffic of 2.4 Mbit/s, which is also saved as bursts.json."""
    fields = {"arrival_rate": 100, "burst_rate": 5e4, "min_duration": 0.02, "shape": 1.5}
    model = burstline.Model([{"type": "ppbp", **fields}], slot=0.01, unit="bytes")
    model.save("bursts.json")
    return model


@pytest.fixture
def trace(bursts):
    burstline.generate(bursts, slots=3000, output="trace.csv")
    return "trace.csv"


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    program = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if program is None:
        pytest.skip("no chromium on the PATH: install it, or set CHROMIUM")
    opened = Browser(program, tmp_path_factory.mktemp("profile"))
    yield opened
    opened.close()
