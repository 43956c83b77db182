"""Drawing, estimating and replaying series. Both sides are called from Python."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import burstline
import numba
import numpy as np
import stochastic_rs
import whittlehurst
from numpy.typing import NDArray
from race import Race, Side
from stochastic.processes.noise import FractionalGaussianNoise

Floats = NDArray[np.float64]
HURST = 0.8
ARRIVALS, SHAPE = 100, 1.5
BURSTS = [
    {"type": "ppbp", "arrival_rate": ARRIVALS, "burst_rate": 1, "min_duration": 1, "shape": SHAPE}
]
MEAN_BURSTS = ARRIVALS * SHAPE / (SHAPE - 1)
# The vector instructions are chosen once in a process, so each choice needs its own, and a warm-up.
DRAW_BURSTS = f"""
import json, sys, time, burstline
model, (slots, seed) = burstline.Model({BURSTS}), map(int, sys.argv[1:])
burstline.generate(model, slots=slots, threads=1)
start = time.perf_counter()
amounts = burstline.generate(model, slots=slots, seed=seed, threads=1).amounts
spent = time.perf_counter() - start
print(json.dumps([spent, amounts.mean(), (amounts[1:] - amounts[:-1]).var()]))
"""


def noise_model() -> burstline.Model:
    return burstline.Model([{"type": "fgn", "hurst": HURST, "variance": 1}])


def fgn(_: Path, scale: int) -> Iterator[Race]:
    points = scale << 20

    def is_right(series: Floats) -> bool:
        steps = [
            np.diff(series[: points - points % k].reshape(-1, k).sum(1)) / k**HURST for k in (1, 16)
        ]
        return len(series) == points and all(
            abs(s.var() / (4 - 4**HURST) - 1) < 0.03 for s in steps
        )

    def ours() -> Callable[[int], Floats]:
        model = noise_model()
        return lambda seed: burstline.generate(model, slots=points, seed=seed).amounts

    def in_rust() -> Callable[[int], Floats]:
        sampler = stochastic_rs.PyFgn(HURST, points, t=float(points))
        return lambda _: sampler.sample()

    def in_numpy() -> Callable[[int], Floats]:
        sampler = FractionalGaussianNoise(HURST, t=points)
        # It would otherwise keep its eigenvalues from one sampler to the next.
        sampler._autocovariance.cache_clear()
        return lambda _: sampler.sample(points)

    def afresh(prepare: Callable[[], Callable[[int], Floats]]) -> Callable[[int], Floats]:
        return lambda seed: prepare()(seed)

    makers = {"generate": ours, "stochastic-rs": in_rust, "stochastic": in_numpy}
    for when in ("first", "repeated"):
        own, *peers = (
            Side(name, afresh(make) if when == "first" else make(), is_right)
            for name, make in makers.items()
        )
        yield Race(f"FGN of {points:,} points, {when}", own, [(peer, 3) for peer in peers])


def hurst(_: Path, scale: int) -> Iterator[Race]:
    series = np.array(burstline.generate(noise_model(), slots=scale << 20).amounts)

    def side(name: str, estimate: Callable[[], Any]) -> Side:
        return Side(name, lambda _: estimate(), lambda found: abs(found - HURST) < 0.02)

    def ours(method: Any) -> Side:
        return side(method, lambda: getattr(burstline.hurst(series, method=method), "estimate", 0))

    wavelet = stochastic_rs.Wavelet(take_differences=False)
    peer = side("stochastic-rs", lambda: wavelet.estimate(series).hurst)
    yield Race(f"Wavelet H of {len(series):,} points", ours("wavelet"), [(peer, 3)])
    peer = side("whittlehurst", lambda: whittlehurst.whittle(series))
    yield Race(f"Whittle H of {len(series):,} points", ours("whittle"), [(peer, 20)])


def bursts_in_numpy(slots: int, seed: int) -> Floats:
    """Every burst, in blocks that stay in the cache, which is quicker than all at once."""
    random, block = np.random.default_rng(seed), 256
    work, change = np.zeros(slots + 1), np.zeros(slots + 1)

    def add(times: Floats, sign: int, first: int) -> None:
        index = times.astype(np.intp)
        counts = np.bincount(index)
        work[first : first + len(counts)] += sign * np.bincount(index, index + 1 - times)
        change[first : first + len(counts)] += sign * counts

    # Those in progress at the start have the remaining lives of a renewal process.
    draws = random.random(random.poisson(MEAN_BURSTS))
    left = np.where(
        draws > 1 / SHAPE, (1 - draws) * SHAPE / (SHAPE - 1), (draws * SHAPE) ** (1 / (1 - SHAPE))
    )
    add(np.minimum(left, slots), -1, 0)
    for first in range(0, slots, block):
        width = min(block, slots - first)
        starts = random.random(random.poisson(ARRIVALS * width)) * width
        ends = starts + (1 - random.random(len(starts))) ** (-1 / SHAPE)
        add(starts, 1, first)
        add(np.minimum(ends, slots - first), -1, first)
    return np.asarray(len(draws) + work + np.cumsum(change) - change)[:slots]


def bursts(_: Path, scale: int) -> Iterator[Race]:
    slots = 100_000 * scale
    scales = burstline.inspect(burstline.Model(BURSTS), at=[1, 2]).at
    step_variance = 4 * (scales[0].variance or 0) - (scales[1].variance or 0)

    def is_right(found: Any) -> bool:
        *_, mean, steps = found
        return bool(abs(mean / MEAN_BURSTS - 1) < 0.03 and abs(steps / step_variance - 1) < 0.03)

    def ours(name: str, portable: str) -> Side:
        def run(seed: int) -> Any:
            line = [sys.executable, "-c", DRAW_BURSTS, str(slots), str(seed)]
            return json.loads(
                subprocess.check_output(line, env={**os.environ, "BURSTLINE_PORTABLE": portable})
            )

        return Side(name, run, is_right, seconds=lambda _, found: found[0])

    in_numpy = Side(
        "NumPy",
        lambda seed: bursts_in_numpy(slots, seed),
        lambda amounts: is_right((amounts.mean(), np.diff(amounts).var())),
    )
    peers = [(in_numpy, 5.0), (ours("our portable path", "1"), 2.0)]
    yield Race(f"Drawing {10 * scale} million bursts, one thread", ours("generate", "0"), peers)


def overflow_by_loop(amounts: Floats, capacities: Floats, buffer: float) -> Floats:
    shares = np.empty(len(capacities))
    for link, capacity in enumerate(capacities):
        queue, over = 0.0, 0
        for amount in amounts:
            queue = max(queue + (amount - capacity), 0.0)
            over += queue > buffer
        shares[link] = over / len(amounts)
    return shares


def overflow_by_slot(amounts: Floats, capacities: Floats, buffer: float) -> Floats:
    """The loops the other way round, which lets the compiler vectorise them."""
    queues, over = np.zeros(len(capacities)), np.zeros(len(capacities))
    for amount in amounts:
        for link in range(len(capacities)):
            queues[link] = max(queues[link] + (amount - capacities[link]), 0.0)
            over[link] += queues[link] > buffer
    return over / len(amounts)


def replay(_: Path, scale: int) -> Iterator[Race]:
    amounts = 10 + burstline.generate(noise_model(), slots=scale << 20).amounts
    # From the mean up, so that some queue is nearly always busy and no slots can be passed over.
    capacities, buffer = np.linspace(10, 13, 64), 5.0
    by_loop, by_slot = numba.njit(overflow_by_loop), numba.njit(overflow_by_slot)
    truth = by_loop(amounts, capacities, buffer)

    def side(name: str, run: Callable[[], Any]) -> Side:
        return Side(name, lambda _: run(), lambda shares: np.array_equal(shares, truth))

    ours = side(
        "replay", lambda: burstline.replay(amounts, capacity=capacities, buffer=buffer, threads=1)
    )
    peers = [
        (
            side("Numba, a loop for each capacity", lambda: by_loop(amounts, capacities, buffer)),
            8.0,
        ),
        (
            side(
                "Numba, all capacities in each slot", lambda: by_slot(amounts, capacities, buffer)
            ),
            1.0,
        ),
    ]
    yield Race(f"Replay of {len(amounts):,} slots at 64 capacities, one thread", ours, peers)
