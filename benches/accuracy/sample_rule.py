"""Chooses the rule for polls with a sample with each source left out in turn, and scores it there.

    python benches/accuracy/sample_rule.py FILE...

Each file has one amount to a line. It needs NumPy, SciPy and Numba. The method is written here
again, as in the library's sample/, so that its constants can be varied.
"""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numba
import numpy as np
from margin import FLOOR, MOST_ROOM, STRICTER, cost, drift
from numpy.typing import NDArray
from sample import GOALS, Case, cases
from series import TOLERANCE, Amounts, Series, need

# These are as in the library's sample/ and sizing/margin.rs.
QUIETEST, GROUP_GROWTH, DEVIATION_PER_MEDIAN, DRIFT_WEIGHT = 0.3, 1.2, 1.4826, 0.3
POWERS, STEPS = (0.25, 0.35, 0.5, 0.65, 0.75), (0, 0.7, 1, 1.4)
WEIGHTS = np.linspace(0, 1, 101)


@numba.njit
def fails(swings: Amounts, scale: float, spare: float, buffer: float) -> float:
    queue, over = 0.0, 0
    for swing in swings:
        queue = max(queue + scale * swing - spare, 0.0)
        over += queue > buffer
    return over / len(swings)


@numba.njit
def fails_by_polls(levels: Amounts, span: float, capacity: float, buffer: float) -> Amounts:
    queue, shares = 0.0, np.zeros(len(levels))
    for place, level in enumerate(levels):
        end = queue + (level - capacity) * span
        low, high = min(queue, end), max(queue, end)
        shares[place] = (
            1 if low > buffer else (high - buffer) / (high - low) if high > buffer else 0
        )
        queue = max(end, 0.0)
    return shares


@dataclass(frozen=True)
class Rule:
    """Swings grow as this `power` of the load, and half-polls are `step` typical steps off."""

    power: float = 0.5
    step: float = 1

    def need(self, case: Case, delay: float, target: float) -> float:
        polls, level, swings = case.polls, case.sample.mean(), swings_of(case)
        roughness = DEVIATION_PER_MEDIAN * np.median(2 * abs(np.diff(np.sqrt(polls))))
        steps = np.sqrt(polls) * min(self.step * roughness, swings.std() / np.sqrt(level))
        steps = np.minimum(steps, polls)
        halves, span = np.stack([polls + steps, polls - steps], axis=1).ravel(), case.step / 2
        ranking, groups = np.argsort(-halves), []
        while (start := sum(map(len, groups))) < len(halves):
            groups.append(ranking[start : max(int(GROUP_GROWTH * start), start + 1)])
        means = np.array([halves[group].mean() for group in groups])
        scales = (means / level) ** np.where(means > level, self.power, 0.5)
        low, high = 0.0, (means + scales * swings.max()).max()
        while high - low > TOLERANCE * high:
            capacity = (low + high) / 2
            buffer = delay * capacity
            shares = fails_by_polls(halves, span, capacity, buffer)
            for group, spare, scale in zip(groups, capacity - means, scales, strict=True):
                spare = max(spare, min(spare + buffer / span, 0))
                shares[group] = np.maximum(shares[group], fails(swings, scale, spare, buffer))
            low, high = (capacity, high) if shares.mean() > target else (low, capacity)
        return high


def swings_of(case: Case) -> Amounts:
    windows, level = case.sample.reshape(-1, min(case.step, len(case.sample))), case.sample.mean()
    means = windows[windows.any(axis=1)].mean(axis=1, keepdims=True)
    scales = np.sqrt(level / np.maximum(means, QUIETEST * level))
    return ((windows[windows.any(axis=1)] - means) * scales).ravel()


def left_out(options: Mapping[object, Amounts], sources: NDArray[np.str_]) -> dict[str, object]:
    """For each source, the option whose costs are least on the others. Each counts equally."""
    names = sorted(set(sources))
    means = {key: [costs[sources == s].mean() for s in names] for key, costs in options.items()}
    best = lambda place: min(means, key=lambda key: sum(means[key]) - means[key][place])
    return {name: best(place) for place, name in enumerate(names)}


def by_source(values: Amounts, sources: NDArray[np.str_]) -> float:
    return float(np.mean([values[sources == name].mean() for name in set(sources)]))


def compare_rules(all_series: list[Series]) -> None:
    rules, rows = [Rule(*pair) for pair in product(POWERS, STEPS)], []
    for series, (count, length) in product(all_series, ((100, 5), (50, 3))):
        for case, (delay, target) in product(cases(series.amounts, count, length), GOALS):
            truth = need(case.fine, target, delay)
            rows.append((series.source, [rule.need(case, delay, target) / truth for rule in rules]))
    sources, ratios = np.array([row[0] for row in rows]), np.array([row[1] for row in rows])
    errors = dict(zip(rules, abs(np.log(ratios.T)), strict=True))
    chosen = left_out(errors, sources)
    fitted = np.array([errors[chosen[source]][place] for place, source in enumerate(sources)])
    print(f"The mean size of ln(answer / truth), in {len(rows)} cases")
    for name, own in [("no halves", errors[Rule(step=0)]), ("ours", errors[Rule()])]:
        print(f"{name:28}{by_source(own, sources):.3f}")
    print(f"{'fitted on other sources':28}{by_source(fitted, sources):.3f}")


def compare_margins(all_series: list[Series]) -> None:
    """Each half of a series is sized, and the advice is tried on the other half."""
    rows = []
    for series, length in product(all_series, (0.25, 1, 4)):
        halves = np.array_split(series.amounts, 2)
        for (seen, unseen), (delay, target) in product((halves, halves[::-1]), GOALS):
            truth = need(unseen, target, delay)
            for case in cases(seen, 32, length):
                found = Rule().need(case, delay, target)
                room = np.log(Rule().need(case, delay / STRICTER, target / STRICTER) / found)
                usual = FLOOR + DRIFT_WEIGHT * np.sqrt(drift(case.polls)) * (
                    1 + min(room, MOST_ROOM)
                )
                level = case.sample.mean()
                busy = max(np.quantile(case.polls, 0.95), level)
                uneven = drift(busy + np.sqrt(busy / level) * swings_of(case))
                rows.append((series.source, length, uneven, usual, np.log(truth / found)))
    every = np.rec.fromrecords(rows, names="source,length,drift,usual,rise")
    forms = {
        "nothing": 0 * every.length,
        "constant": 1 + 0 * every.length,
        "1 / √length": every.length**-0.5,
        "√drift": every.drift**0.5,
        "√(drift / length)": (every.drift / every.length) ** 0.5,
    }
    print(f"\nWhat is added for a short sample, in {len(rows)} cases: cost, short, weights")
    for name, form in forms.items():
        costs = {weight: cost(every.usual + weight * form, every.rise) for weight in WEIGHTS}
        weights = left_out(costs, every.source)
        margins = every.usual + form * np.array([weights[source] for source in every.source])
        mean, short = by_source(cost(margins, every.rise), every.source), margins < every.rise
        print(f"{name:20}{mean:.4f} {short.mean():4.0%} ", *(f"{w:.2f}" for w in weights.values()))


if __name__ == "__main__":
    measured = [Series.read(Path(name)) for name in sys.argv[1:]]
    compare_rules(measured)
    compare_margins(measured)
