"""Every command on given files, through the command line and Python, beside reading them."""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import burstline
from files import COMMAND


def questions(path: Path, folder: Path) -> dict[str, tuple[str, dict[str, Any]]]:
    """Each column's command and options. The link is half as fast again as the mean rate."""
    found = burstline.inspect(path)
    if found.source is None or found.mean_rate is None:
        raise SystemExit(f"{path} is no trace")
    unit = {"bytes": "B/s", "bits": "bit/s"}.get(found.unit, "")
    link = {"capacity": f"{1.5 * found.mean_rate}{unit}", "delay": 10 * found.source.slot}
    plain = ["bin", "inspect", "forecast", "fit", "size", "backtest", "plan"]
    return {
        **{name: (name, {}) for name in plain},
        "overflow": ("overflow", link),
        "microbursts": ("microbursts", link),
        "size --report": ("size", {"report": folder / "page.html"}),
    }


def median_milliseconds(work: Callable[[], object], rounds: int) -> float:
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        times.append(1e3 * (time.perf_counter() - start))
    return statistics.median(times)


def both_doors(path: Path, name: str, options: dict[str, Any], rounds: int) -> str:
    """The milliseconds of the whole command, and of Python once it is loaded."""
    flags = [f"--{option}={value}" for option, value in options.items()]

    def by_command() -> None:
        subprocess.run([COMMAND, name, path, *flags], capture_output=True, check=True)

    try:
        by_python = median_milliseconds(lambda: getattr(burstline, name)(path, **options), rounds)
    except burstline.InputError:
        # This is no question for such a file, as a forecast is none for a short capture.
        return ""
    return f"{median_milliseconds(by_command, rounds):.0f} / {by_python:.0f}"


def measure(paths: list[Path], rounds: int) -> None:
    print("\nMilliseconds of the command / of Python. `bin` only reads the file.\n")
    for place, path in enumerate(paths):
        with tempfile.TemporaryDirectory() as folder:
            asked = questions(path, Path(folder))
            if place == 0:
                print("| File |", " | ".join(f"`{title}`" for title in asked), "|")
                print("| --- " * (len(asked) + 1) + "|")
            cells = [both_doors(path, name, options, rounds) for name, options in asked.values()]
            print(f"| {path.name} |", " | ".join(cells), "|", flush=True)
