"""Times burstline beside its peers, and prints a table in Markdown."""

import argparse
import os
import platform
import tempfile
import warnings
from importlib.metadata import version
from pathlib import Path

import burstline
import commands
import engine
import files
import fleet
import forecast
import microbursts
import race
import series
import transfers
import units

GROUPS = {
    "capture": files.capture,
    "hosts": files.hosts,
    "microbursts": microbursts.races,
    "transfers": transfers.races,
    "csv": files.table,
    "fgn": series.fgn,
    "hurst": series.hurst,
    "bursts": series.bursts,
    "replay": series.replay,
    "engine": engine.races,
    "fleet": fleet.races,
    "forecast": forecast.races,
    "chronos": forecast.beside_chronos,
}
# These run 1,000 and then 10,000 links, by the command that follows the hyphen.
LARGE_FLEETS = ["large-forecast", "large-size"]
PEERS = ["numpy", "numba", "pandas", "polars", "stochastic", "stochastic-rs", "whittlehurst"]


def main() -> None:
    names = [*GROUPS, "units", "directions", *LARGE_FLEETS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="WORD", help=f"any of {', '.join(names)}")
    parser.add_argument(
        "--scale", type=int, default=1, help="make every input so many times larger"
    )
    parser.add_argument("--rounds", type=int, default=7, help="how often each side runs")
    parser.add_argument("--gaps", type=Path, help="real seconds between packets, one on each line")
    parser.add_argument("--polls", type=Path, nargs="+", help="CSV files of real polls")
    parser.add_argument("--traces", type=Path, nargs="+", help="files to time every command on")
    given = parser.parse_args()
    real = {"capture": [given.gaps], "hosts": [given.gaps], "fleet": [given.polls]}
    if set(given.groups) - set(names) or min(given.scale, given.rounds) < 1:
        parser.error(f"give numbers from 1 up, and words from {', '.join(names)}")
    warnings.simplefilter("ignore", burstline.BurstlineWarning)
    print(
        f"{os.cpu_count()} cores, {platform.machine()};",
        ", ".join(f"{p} {version(p)}" for p in PEERS),
    )
    if given.traces:
        commands.measure(given.traces, given.rounds)
        return
    print("\n| Work | Beside | Ours | Theirs | Theirs over ours (range) | Target |")
    print("| --- " * 6 + "|")
    for name in given.groups or names:
        with tempfile.TemporaryDirectory() as folder:
            if name == "units":
                units.measure(Path(folder), given.rounds)
                continue
            if name == "directions":
                fleet.directions(Path(folder))
                continue
            if name in LARGE_FLEETS:
                fleet.measure(Path(folder), name.removeprefix("large-"))
                continue
            for one in GROUPS[name](Path(folder), given.scale, *real.get(name, [])):
                race.run(one, given.rounds)


if __name__ == "__main__":
    main()
