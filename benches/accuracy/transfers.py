"""Our capacity for a slowdown beside that of the Linux kernel's TCP, from captures of its runs.

    sudo BURSTLINE=target/release/burstline python3 benches/accuracy/transfers.py FOLDER [SEED ...]

It needs iproute2 and tcpdump, and takes five minutes for each seed. It makes its own network
namespaces, and removes them again. The runs are kept in FOLDER, and those that are there already
are not made again. Run it on a quiet machine, or under `chrt 10`.
"""

import json
import math
import os
import statistics
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path

from kernel_link import FAR
from kernel_workloads import Workload, times_on

BINARY = os.environ.get("BURSTLINE", "target/release/burstline")
WORKLOADS = [
    Workload("downloads"),
    Workload("uploads", is_upload=True),
    Workload("small-window", receive_buffer=16_000),
    Workload("bbr", congestion_control="bbr"),
]
# In Mbit/s. Each workload is also run twice with no limit, for each transfer's best time.
RATES = [11, 14, 18, 24, 32, 44, 60, 200]
CAPTURED = {"full": 14, "fast": 200}
SLOWDOWNS = [1.5, 2]
RUNS_AT_ONCE = 3


def run_once(folder: Path, workload: Workload, seed: int, name: str) -> None:
    times = folder / f"{workload.name}-{seed}-{name}.json"
    if times.exists():
        return
    rate = None if name.startswith("best") else 1e6 * int(name)
    capture = times.with_suffix(".pcap") if name in map(str, CAPTURED.values()) else None
    times.write_text(json.dumps(times_on(workload, seed, rate, capture)))


def kernel_needs(stem: Path) -> dict[float, float]:
    """The bit/s at which the 90th percentile falls to each slowdown, between two rates."""

    def times(name: object) -> list[float]:
        return list(json.loads(Path(f"{stem}-{name}.json").read_text()))

    best = list(map(min, times("best1"), times("best2")))
    curve = []
    for rate in RATES:
        slowdowns = [time / least for time, least in zip(times(rate), best, strict=True)]
        curve.append((rate, statistics.quantiles(slowdowns, n=10)[-1]))
    needs = {}
    for limit in SLOWDOWNS:
        for (slow, worse), (fast, better) in pairwise(curve):
            if worse > limit >= better:
                share = math.log(worse / limit) / math.log(worse / better)
                needs[limit] = 1e6 * slow * (fast / slow) ** share
    return needs


def our_need(capture: Path, slowdown: float) -> float:
    command = [BINARY, "size", str(capture), "--slowdown", str(slowdown), "--json"]
    answer = subprocess.run(command, capture_output=True, check=True).stdout
    return 8 * float(json.loads(answer)["replay"])


def one_direction(capture: Path) -> Path:
    alone = capture.with_suffix(".one.pcap")
    command = ["tcpdump", "-Z", "root", "-r", str(capture), "-w", str(alone), "src", FAR]
    subprocess.run(command, capture_output=True, check=True)
    return alone


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    seeds = [int(seed) for seed in sys.argv[2:]] or [1]
    names = ["best1", "best2", *map(str, RATES)]
    runs = [(workload, seed, name) for seed in seeds for workload in WORKLOADS for name in names]
    with ProcessPoolExecutor(RUNS_AT_ONCE) as pool:
        for job in [pool.submit(run_once, folder, *run) for run in runs]:
            job.result()

    errors: dict[tuple[str, str], list[float]] = {}
    for seed in seeds:
        for workload in WORKLOADS:
            stem = folder / f"{workload.name}-{seed}"
            needs = kernel_needs(stem)
            print(stem.name, {limit: round(need / 1e6, 1) for limit, need in needs.items()})
            for link, rate in CAPTURED.items():
                captures = {workload.name: Path(f"{stem}-{rate}.pcap")}
                if workload.name == "downloads":
                    captures["one direction"] = one_direction(captures["downloads"])
                for name, capture in captures.items():
                    found = [our_need(capture, limit) / need - 1 for limit, need in needs.items()]
                    errors.setdefault((name, link), []).extend(found)
    for (name, link), found in errors.items():
        print(f"{name:14} {link}:", *(f"{error:+5.0%}" for error in found))
    sizes = [abs(error) for found in errors.values() for error in found]
    worst_tenth = statistics.quantiles(sizes, n=10, method="inclusive")[-1]
    print(
        f"{len(sizes)} answers: {statistics.median(sizes):.1%} in the median, {worst_tenth:.1%} at p90"
    )


if __name__ == "__main__":
    main()
