"""Scores `size --sample` against real traffic, beside polls alone and the 50 % rule.

    BURSTLINE=target/release/burstline python benches/accuracy/sample.py FILE...

Each file has one amount to a line. It is summed into polls, and a stretch of it is the sample. The
truth is a replay of the whole fine series. It needs NumPy and Numba.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numba
import numpy as np
from series import Amounts, Series, need

COMMAND = os.environ.get("BURSTLINE", "target/release/burstline")
# Each is a delay in slots, and a target.
GOALS = ((1, 1e-2), (5, 1e-3), (25, 1e-3))
# A poll must hold so many slots to hide much.
FEWEST_IN_POLL = 100
# Samples are taken at these places in the ranking of stretches by load, as a user would aim for.
LOADS = (0.5, 0.65, 0.8, 0.9)
USUAL_LIMIT = 0.5


@dataclass(frozen=True)
class Case:
    """A fine series, the mean amount in each of its polls of `step` slots, and a stretch of it."""

    fine: Amounts
    polls: Amounts
    step: int
    sample: Amounts


def cases(amounts: Amounts, count: int, length: float) -> Iterator[Case]:
    """With `count` polls, and samples as long as `length` of them."""
    step = len(amounts) // count
    fine, slots = amounts[: count * step], int(length * step)
    if step >= FEWEST_IN_POLL:
        stretches = [fine[at : at + slots] for at in range(0, len(fine) - slots + 1, step)]
        stretches.sort(key=np.sum)
        for sample in (stretches[int(load * len(stretches))] for load in LOADS):
            if sample.any():
                yield Case(fine, fine.reshape(count, step).mean(axis=1), step, sample)


def size(case: Case, delay: float, target: float) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        polls, sample = Path(folder, "polls.csv"), Path(folder, "sample.txt")
        rows = (
            f"{place * case.step},{mean * case.step}\n" for place, mean in enumerate(case.polls)
        )
        polls.write_text("time,amount\n" + "".join(rows))
        np.savetxt(sample, case.sample)
        words = ["size", polls, "--sample", sample, "--delay", delay, "--target", target, "--json"]
        done = subprocess.run([COMMAND, *map(str, words)], capture_output=True, check=True)
    return dict(json.loads(done.stdout))


@numba.njit
def overflows(amounts: Amounts, capacity: float, delay: float) -> Amounts:
    """1 for each slot that ends with a longer wait than `delay`, and 0 for the others."""
    queue, over = 0.0, np.zeros(len(amounts))
    for slot, amount in enumerate(amounts):
        queue = max(queue + amount - capacity, 0.0)
        over[slot] = queue > delay * capacity
    return over


def score_capacity(all_series: list[Series]) -> None:
    ratios, alerts = [], []
    for series, (delay, target) in product(all_series, GOALS):
        for case in cases(series.amounts, 100, 5):
            found, truth = size(case, delay, target), need(case.fine, target, delay)
            alone = need(case.polls, target, delay / case.step)
            by_rule = np.quantile(case.polls, 0.95) / USUAL_LIMIT
            ratios.append(np.array([found["capacity"], alone, by_rule]) / truth)
            capacity = found["capacity"]
            shares = overflows(case.fine, capacity, delay).reshape(-1, case.step).mean(axis=1)
            for load, share in zip(case.polls / capacity, shares, strict=True):
                alerts.append(
                    (share > target, load > found["safe_utilization"], load > USUAL_LIMIT)
                )
    print(f"Capacity, in {len(ratios)} cases: median error, 90th percentile, median ratio")
    names = ("with a sample", "polls alone", "50 % rule")
    for name, own in zip(names, np.array(ratios).T, strict=True):
        median, high = np.quantile(abs(own - 1), (0.5, 0.9))
        print(f"{name:18}{median:6.1%} {high:6.1%} {np.median(own):5.2f}")
    failed, *rules = np.array(alerts).T
    print(
        f"\nAlerts on that link: for {failed.sum()} polls that failed, and {(~failed).sum()} others"
    )
    for name, alerted in zip(("safe_utilization", "50 % rule"), rules, strict=True):
        print(f"{name:18}{alerted[failed].mean():6.1%} {alerted[~failed].mean():6.1%}")


def score_advice(all_series: list[Series]) -> None:
    print("\n`recommended` from one half, tried on the other: cases, short, median excess")
    for length in (0.25, 1, 4):
        ratios = []
        for series, (delay, target) in product(all_series, GOALS):
            halves = np.array_split(series.amounts, 2)
            for seen, unseen in (halves, halves[::-1]):
                truth = need(unseen, target, delay)
                advice = (size(case, delay, target) for case in cases(seen, 32, length))
                ratios += [found["recommended"] / truth for found in advice]
        short, excess = np.mean(np.array(ratios) < 1), np.median(ratios) - 1
        print(f"sample of {length:4} polls {len(ratios):5} {short:4.0%} {excess:4.0%}")


if __name__ == "__main__":
    measured = [Series.read(Path(name)) for name in sys.argv[1:]]
    score_capacity(measured)
    score_advice(measured)
