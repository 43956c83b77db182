"""The engine against itself, by its time to a standard error of 5 %."""

import math
from collections.abc import Iterator
from pathlib import Path

import burstline
from burstline.results import Probability
from race import Race, Side


def side(name: str, scale: int, target: float, arrivals: float = 10, threads: int = 2) -> Side:
    """Dense bursts are taken in the steady state, and others at a horizon of 1,000 slots."""
    bursts = {"arrival_rate": arrivals, "burst_rate": 1, "min_duration": 1, "shape": 1.5}
    model = burstline.Model([{"type": "ppbp", **bursts}])
    buffer, horizon = 150 * math.sqrt(arrivals / 10), 1000 if arrivals == 10 else None
    sized = burstline.size(
        model, buffer=buffer, horizon=horizon, target=target, precision=0.01, seed=99
    )
    # Ten times the size is ten times the paths.
    precision = 0.05 / math.sqrt(scale)

    def run(seed: int) -> Probability:
        return burstline.overflow(
            model,
            capacity=sized.capacity,
            buffer=buffer,
            horizon=horizon,
            precision=precision,
            seed=seed,
            threads=threads,
        ).results[0]

    def is_right(found: Probability) -> bool:
        error = found.relative_error or math.inf
        return error <= precision and abs(found.probability / target - 1) < 4 * math.hypot(
            error, 0.01
        )

    return Side(name, run, is_right)


def races(_: Path, scale: int) -> Iterator[Race]:
    usual = side("itself at λ = 10, to a horizon of 1,000", scale, 1e-9)
    alone = side("itself on one thread", scale, 1e-9, threads=1)
    yield Race("`simulate` at 1e-9, on two threads", usual, [(alone, 1.7)])
    common = side("itself at 1e-5", scale, 1e-5)
    yield Race("`simulate` at 1e-20", side("rare", scale, 1e-20), [(common, 1 / 3)])
    dense = side("dense", scale, 1e-9, arrivals=1e5)
    yield Race("`simulate` at λ = 1e5, in the steady state", dense, [(usual, 1 / 5)])
