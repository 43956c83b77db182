"""Checks `burstline network` against pyNTM on real topologies, and times both on germany50.

    BURSTLINE=target/release/burstline python benches/peers/network.py [agree] [time] [--slots N]

It needs numpy, pyNTM and topohub, whose topologies and demands are SNDlib's. The timed series are
synthetic: each of those demands times a daily cycle and noise. The exit status is 1 for a miss.
"""

import argparse
import contextlib
import io
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyNTM
import topohub

COMMAND = os.environ.get("BURSTLINE", "target/release/burstline")
# Hop counts give many equal paths, and kilometres few. "uneven" weights differ by direction, and
# every fifth link is doubled.
AGREEMENT = [
    ("abilene", "hops", "all"),
    ("abilene", "km", "all"),
    ("polska", "uneven", "all"),
    ("nobel-germany", "hops", "all"),
    ("geant", "km", "links"),
    ("germany50", "hops", "none"),
]
# pyNTM rounds each demand's part of a load to 0.1, so the rates are scaled up to hide that.
SCALE = 1e6
TOLERANCE = 1e-6
ROUNDS = 3
SLOTS_A_DAY = 288
# A child's peak memory starts from its parent's, so a small process stands between.
MEASURE = """import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024)"""


@dataclass
class Case:
    links: list[tuple[str, str, int, int]]
    """The two nodes, and the weight in each direction."""
    demands: dict[tuple[str, str], float]


def load(name: str, weights: str) -> Case:
    graph = topohub.get(f"sndlib/{name}", use_names=True)
    links = []
    for number, edge in enumerate(graph["edges"]):
        there = round(edge["dist"]) + 1 if weights == "km" else 1
        back = 1 + number % 2 if weights == "uneven" else there
        copies = 2 if weights == "uneven" and number % 5 == 0 else 1
        links += copies * [(edge["source"], edge["target"], there, back)]
    rows = graph["graph"]["demands"].items()
    return Case(links, {(a, b): SCALE * rate for a, row in rows for b, rate in row.items()})


def by_peer(case: Case, failures: str) -> tuple[dict[Any, tuple[list[float], int]], float]:
    """The loads and the unrouted demands under each failure, and the seconds that routing took."""
    model = pyNTM.Model(set(), set(), set(), set())
    nodes = {name: pyNTM.Node(name) for link in case.links for name in link[:2]}
    model.node_objects.update(nodes.values())
    arcs = []
    for number, (a, b, there, back) in enumerate(case.links):
        model.add_circuit(nodes[a], nodes[b], f"i{number}", f"i{number}", there, back, 10**15)
        arcs += [model.get_interface_object(f"i{number}", node) for node in (a, b)]
    for (a, b), rate in case.demands.items():
        model.demand_objects.add(pyNTM.Demand(nodes[a], nodes[b], rate))

    def route() -> tuple[list[float], int]:
        with contextlib.redirect_stdout(io.StringIO()):
            model.update_simulation()
        loads = [0.0 if arc.failed else float(arc.traffic) for arc in arcs]
        return loads, len(model.get_unrouted_demand_objects())

    start = time.perf_counter()
    found: dict[Any, tuple[list[float], int]] = {(): route()}
    for number, (a, b, _, _) in enumerate(case.links if failures != "none" else []):
        model.fail_interface(f"i{number}", a)
        parallel = sum(link[:2] == (a, b) for link in case.links[: number + 1])
        found[a, b, parallel] = route()
        model.unfail_interface(f"i{number}", a)
    for name in nodes if failures == "all" else []:
        model.fail_node(name)
        found[(name,)] = route()
        model.unfail_node(name)
    return found, time.perf_counter() - start


def write_links(case: Case, folder: Path) -> Path:
    rows = [f"{a},{b},{there}\n{b},{a},{back}\n" for a, b, there, back in case.links]
    (folder / "links.csv").write_text("source,target,weight\n" + "".join(rows))
    return folder / "links.csv"


def agrees(title: str, case: Case, failures: str, theirs: dict[Any, Any], folder: Path) -> bool:
    """Compares each link's load, its worst load, the failure that gives it, and what is cut off."""
    rows = [f"{a},{b},{rate}\n" for (a, b), rate in case.demands.items()]
    (folder / "matrix.csv").write_text("source,target,bit/s\n" + "".join(rows))
    line = [COMMAND, "network", str(write_links(case, folder)), str(folder / "matrix.csv")]
    done = subprocess.run(
        [*line, "--failures", failures, "--json"], capture_output=True, check=True
    )
    ours = json.loads(done.stdout)

    def key(row: dict[str, Any]) -> tuple[Any, ...]:
        nodes = row["failure"]
        return (*nodes, row["failed_parallel"] or 1) if len(nodes) == 2 else tuple(nodes)

    pairs = []
    for arc, link in enumerate(ours["links"]):
        worst = link["worst"]
        pairs.append((link["replay"], theirs[()][0][arc]))
        pairs.append((worst["replay"], max(loads[arc] for loads, _ in theirs.values())))
        pairs.append((worst["replay"], theirs[key(worst)][0][arc]))
    error = max(abs(our - their) / max(their, SCALE) for our, their in pairs)
    lost = {failure: count for failure, (_, count) in theirs.items() if count}
    is_same = {key(row): row["demands"] for row in ours["cut_off"]} == lost
    cut_off = f"{len(lost)}, {'the same' if is_same else 'NOT THE SAME'}"
    print(
        f"| {title} | {len(case.links)} | {len(theirs) - 1} | {error:.1e} | {cut_off} |", flush=True
    )
    return error <= TOLERANCE and is_same


def timed(links: Path, demands: dict[tuple[str, str], float], slots: int) -> tuple[float, float]:
    """The median seconds of the whole command, reading included, and its most memory in bytes."""
    draw, means = np.random.default_rng(1), np.array(list(demands.values()))
    phases, path = draw.uniform(0, 0.3, len(means)), links.with_name("demands.csv")
    with path.open("w") as file:
        file.write("time," + ",".join(f"{a}>{b}" for a, b in demands) + "\n")
        for slot in range(slots):
            cycle = 1 + 0.5 * np.sin(2 * np.pi * (slot / SLOTS_A_DAY + phases))
            rates = (means * cycle * draw.lognormal(0, 0.3, len(means))).astype(np.int64)
            file.write(f"{1_736_121_600 + 300 * slot},{','.join(map(str, rates.tolist()))}\n")
    line = [COMMAND, "network", str(links), str(path), "--unit", "bit/s", "--target", "1%"]
    measured = [sys.executable, "-S", "-c", MEASURE, *line, "--json"]
    runs = [subprocess.check_output(measured).split() for _ in range(ROUNDS)]
    return statistics.median(float(run[0]) for run in runs), max(float(run[1]) for run in runs)


def race(case: Case, peer_seconds: float, slots: int, folder: Path) -> bool:
    links, nodes = write_links(case, folder), sorted({n for link in case.links for n in link[:2]})
    every_pair = dict.fromkeys(itertools.permutations(nodes, 2), SCALE)
    print("\n| Program | Demands | Matrices | Time | Memory |\n| --- | --- | --- | --- | --- |")
    print(f"| pyNTM | {len(case.demands)} | 1 | {peer_seconds:.1f} s | |")
    found = []
    for demands, count in [(case.demands, slots), (case.demands, 10 * slots), (every_pair, slots)]:
        seconds, memory = timed(links, demands, count)
        found.append((seconds, memory))
        print(f"| burstline | {len(demands)} | {count} | {seconds:.2f} s | {memory / 1e6:.0f} MB |")
    (seconds, memory), (longer, _), _ = found
    print(f"\npyNTM takes {peer_seconds / seconds:.0f} times as long; the target is 10.")
    print(f"Ten times the slots take {longer / seconds:.1f} times as long; the target is about 10.")
    return 10 * seconds <= peer_seconds and memory < 1e9 and longer <= 12 * seconds


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("parts", nargs="*", default=["agree", "time"], metavar="agree|time")
    parser.add_argument("--slots", type=int, default=2016)
    parser.add_argument("--topology", default="germany50", help="the one that is timed")
    options = parser.parse_args()
    if unknown := set(options.parts) - {"agree", "time"}:
        parser.error(f"there is no part {unknown.pop()}")
    print("| Topology, weights | Links | Failures | Largest difference | Failures that cut off |")
    print("| --- | --- | --- | --- | --- |")
    passed = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for topology, weights, failures in AGREEMENT if "agree" in options.parts else []:
            case = load(topology, weights)
            theirs, _ = by_peer(case, failures)
            passed.append(agrees(f"{topology}, {weights}", case, failures, theirs, folder))
        if "time" in options.parts:
            case = load(options.topology, "km")
            theirs, seconds = by_peer(case, "links")
            passed.append(agrees(f"{options.topology}, km", case, "links", theirs, folder))
            passed.append(race(case, seconds, options.slots, folder))
    return all(passed)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
