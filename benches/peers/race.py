"""Runs the sides of a comparison in turn, and checks each answer."""

import math
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass
class Side:
    name: str
    run: Callable[[int], Any]
    """Does the work, with this seed."""
    is_right: Callable[[Any], bool]
    seconds: Callable[[float, Any], float] = lambda spent, _: spent
    """The time that counts, from the time that was spent and the answer."""


@dataclass
class Race:
    work: str
    ours: Side
    peers: list[tuple[Side, float]]
    """Each with the least that its time over ours should be."""


def timed(side: Side, seed: int) -> float:
    """The seconds that a side took, or NaN if its answer was wrong."""
    start = time.perf_counter()
    answer = side.run(seed)
    spent = time.perf_counter() - start
    return side.seconds(spent, answer) if side.is_right(answer) else math.nan


def run(race: Race, rounds: int) -> None:
    """Prints a row for each peer. A first round warms the caches, and does not count."""
    sides = [race.ours, *(peer for peer, _ in race.peers)]
    times = [[timed(side, seed) for side in sides] for seed in range(rounds + 1)][1:]
    ours, *others = zip(*times, strict=True)
    if math.isnan(sum(ours)):
        raise SystemExit(f"{race.work}: burstline gave a wrong answer")
    for (peer, target), theirs in zip(race.peers, others, strict=True):
        if math.isnan(sum(theirs)):
            print(f"| {race.work} | {peer.name} | | a wrong answer | | |", flush=True)
            continue
        ratios = sorted(their / our for their, our in zip(theirs, ours, strict=True))
        ratio = statistics.median(ratios)
        cells = [
            race.work,
            peer.name,
            *(f"{1e3 * statistics.median(each):,.1f} ms" for each in (ours, theirs)),
            f"{ratio:.3g} ({ratios[0]:.3g} to {ratios[-1]:.3g})",
            f"{target:.2g}" + ("" if ratio >= target else ", missed"),
        ]
        print("|", " | ".join(cells), "|", flush=True)
