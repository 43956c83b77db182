"""Times `burstline network --counters` on germany50, beside the same estimate in NumPy.

    BURSTLINE=target/release/burstline python benches/peers/counters.py

It needs numpy and topohub. The counters are a synthetic week of five-minute polls, and every link
fails in turn. Our time is the whole command's. NumPy starts with the counters in memory, is told
their noise, and makes no checks, ranges or margins. The exit status is 1 for a miss.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "accuracy"))
from backbone import Array, Backbone, from_sndlib, polled, synthetic_means, synthetic_series

COMMAND = os.environ.get("BURSTLINE", "target/release/burstline")
SLOTS = 2016
NOISE = 0.02
ROUNDS = 3
# So many slots of all demands stay in the processor's cache.
BATCH = 256


def scaled(counted: Array, guess: Array, readings: Array, unit: float, sweeps: int) -> Array:
    """Iterative scaling, with all the slots of a batch in each operation."""
    rows = [(np.flatnonzero(row), row[row > 0]) for row in counted]
    runs = [np.unique(shares, return_inverse=True) for _, shares in rows]
    found = []
    for start in range(0, guess.shape[1], BATCH):
        demands = guess[:, start : start + BATCH].copy()
        wanted = readings[:, start : start + BATCH]
        is_known = ~np.isnan(wanted)
        gives = 5 * NOISE**2 * wanted / unit
        pulls = np.zeros_like(wanted)
        for _ in range(sweeps):
            for at, ((own, shares), (distinct, run)) in enumerate(zip(rows, runs, strict=True)):
                if len(own):
                    amounts = demands[own]
                    short = np.log((wanted[at] + 1e-9 * unit) / (shares @ amounts + 1e-9 * unit))
                    step = (short - gives[at] * pulls[at]) / (gives[at] + distinct[-1])
                    step = np.where(is_known[at], step, 0)
                    pulls[at] += step
                    factors = np.exp(distinct[:, None] * step)
                    amounts *= factors if len(distinct) == 1 else factors[run]
                    demands[own] = amounts
        found.append(demands)
    return np.hstack(found)


def by_swings(counted: Array, means: Array, readings: Array) -> Array:
    """Better means, from the variances of greatest likelihood."""
    swings = np.hstack([readings[:, lag:] - readings[:, :-lag] for lag in (1, 6, 36)])
    seen = swings @ swings.T / swings.shape[1]
    noises = np.diag(2 * NOISE**2 * (readings**2).mean(axis=1) + 1e-12)
    shapes, tether = means**1.5, 1 / readings.shape[1]
    paths = np.column_stack([counted, readings.mean(axis=1)])
    is_used = counted.any(axis=1)
    scale = np.median(np.diag(seen)[is_used] / (counted**2 @ shapes)[is_used]) / 2
    variances = np.append(scale * shapes, 0.01)
    for _ in range(20):
        weighed = np.linalg.inv((paths * variances) @ paths.T + noises) @ paths
        expected = variances * (paths * weighed).sum(axis=0)
        found = variances * (weighed * (seen @ weighed)).sum(axis=0)
        scale = np.exp(np.average(np.log(variances[:-1] / shapes), weights=expected[:-1]))
        anchors = np.append(scale * shapes, variances[-1])
        variances = (variances * found + tether * anchors) / (expected + tether)
    weight = 0.8 * min(expected[:-1].sum() / len(counted) / 0.6, 1)
    better: Array = means ** (1 - weight) * variances[:-1] ** (weight / 1.5)
    better *= means.sum() / better.sum()
    return better


def estimate(backbone: Backbone, counters: Array) -> Array:
    nodes, arcs = len(backbone.names), len(backbone.arcs)
    local = np.vstack([np.zeros((arcs, nodes)), np.eye(nodes), np.eye(nodes)])
    counted = np.hstack([backbone.counted, local])
    usual = np.nanmean(counters, axis=1, keepdims=True)
    unit = float(usual.mean())
    levels = np.nansum(counters, axis=0) / (usual * ~np.isnan(counters)).sum(axis=0)
    entering, leaving = np.split(usual[arcs:], 2)
    guess = np.vstack([backbone.gravity(usual), 0.1 * entering * leaving / leaving.sum()])

    means = scaled(counted, guess, usual, unit, 150)
    rough = counted @ scaled(counted, means * levels, counters, unit, 8)
    better = by_swings(counted, means[:, 0], np.where(np.isnan(counters), rough, counters))
    means = scaled(counted, better[:, None], usual, unit, 150)
    return scaled(counted, means * levels, counters, unit, 40)[:-nodes]


def timed(words: list[str]) -> tuple[float, Array]:
    """The median seconds of the command, and each link's worst need."""
    seconds = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        done = subprocess.run([COMMAND, *words], capture_output=True, check=True)
        seconds.append(time.perf_counter() - start)
    needs = [link["worst"]["replay"] / 1e6 for link in json.loads(done.stdout)["links"]]
    return statistics.median(seconds), np.array(needs)


def main() -> bool:
    draw = np.random.default_rng(1)
    backbone, _ = from_sndlib("germany50", by_hops=False)
    demands = synthetic_series(backbone, synthetic_means(backbone, draw), 4 * SLOTS, draw)
    counters = polled(backbone, demands, NOISE, draw)
    with tempfile.TemporaryDirectory() as folder:
        words = backbone.write(counters[:, :SLOTS], Path(folder))
        seconds, ours = timed(words)
        intact, _ = timed([*words, "--failures", "none"])
        longer, _ = timed(backbone.write(counters, Path(folder)))

    start = time.perf_counter()
    found = estimate(backbone, counters[:, :SLOTS])
    for_estimate = time.perf_counter() - start
    theirs = backbone.worst_needs(found, "links")
    in_all = time.perf_counter() - start

    difference = np.quantile(abs(ours / theirs - 1), 0.9)
    print(f"burstline takes {seconds:.2f} s; the target is 5 s.")
    print(f"NumPy takes {in_all:.1f} s, of which {for_estimate:.1f} s are for the demands.")
    print(f"That is {in_all / seconds:.1f} times as long; the target is 10.")
    print(
        f"With no failures burstline takes {intact:.2f} s: {for_estimate / intact:.1f} times less."
    )
    print(f"Four times the slots take {longer / seconds:.1f} times as long; the target is 4.")
    print(f"Nine in ten of the worst needs agree within {100 * difference:.2f} %.")
    return bool(
        seconds < 5 and in_all >= 10 * seconds and longer < 5 * seconds and difference < 0.02
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
