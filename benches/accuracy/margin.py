"""Chooses the margin's rule with each source left out in turn, and scores it on that source.

    python benches/accuracy/margin.py FILE...

It needs NumPy, SciPy and Numba. docs/accuracy.md says what the figures mean.
"""

import sys
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.stats import t as student
from series import FAR_DELAYS, Amounts, Series, edge_target, need

# These are as in the library's sizing/margin.rs and statistics/drift.rs.
FLOOR, CEILING, STRICTER, MOST_ROOM, DEGREES_OF_FREEDOM = 0.06, 10, 10, 1.5, 4
PARTS, IDLE_SHARE, MOST_DRIFT, WORST_PERIOD, AMPLE_OVERFLOWS = 8, 0.3, 0.6, 1.5, 5

NEXT_GOALS = ((1, 1e-2), (10, 1e-2), (3, 1e-3))
FLAT_FACTORS = {"next": 1.2, "far": 2.0}
# A case counts for this factor at most, so that one outage does not decide the score.
WORST_FACTOR = 20
# Polls count half as much as fine series, which come from more sources.
POLLS_WEIGHT = 0.5
WEIGHTS = np.linspace(0, 5, 1001)
CONFIDENCES = (0.5, 0.7, 0.8, 0.9, 0.95, 0.99)

CHOSEN = "√drift (1 + room)"
FORMS: dict[str, Callable[[Amounts, Amounts], Amounts]] = {
    "constant": lambda drift, room: np.ones_like(drift),
    "drift": lambda drift, room: drift,
    "room": lambda drift, room: room,
    "√drift": lambda drift, room: np.sqrt(drift),
    "√(drift room)": lambda drift, room: np.sqrt(drift * room),
    "drift + room / 4": lambda drift, room: drift + room / 4,
    CHOSEN: lambda drift, room: np.sqrt(drift) * (1 + room),
}


def drift(amounts: Amounts) -> float:
    squares = np.array([np.mean(part**2) for part in np.array_split(amounts, PARTS)])
    levels = np.log(np.maximum(np.sqrt(squares / squares.mean()), IDLE_SHARE))
    return min(float(levels.std(ddof=1)), MOST_DRIFT)


def trials(series: Series) -> Iterator[tuple[str, Amounts, Amounts, float, float]]:
    """Neighbouring halves and quarters, each way round, and each tenth against the rest."""
    for count in (2, 4):
        parts = np.array_split(series.amounts, count)
        for seen, unseen in [*pairwise(parts), *pairwise(reversed(parts))]:
            for delay, target in NEXT_GOALS:
                if target * len(seen) >= AMPLE_OVERFLOWS:
                    yield "next", seen, unseen, delay, target
    for seen, unseen in series.tenths():
        for delay in FAR_DELAYS:
            yield "far", seen, unseen, delay, edge_target(seen)


def cases(all_series: list[Series]) -> np.recarray:
    """`rise` is the logarithm of what the unseen traffic needed over what the seen did."""
    rows = []
    for series in all_series:
        for kind, seen, unseen, delay, target in trials(series):
            own = need(seen, target, delay)
            room = np.log(need(seen, target / STRICTER, delay / STRICTER) / own)
            rise = np.log(need(unseen, target, delay) / own)
            room = np.clip(room, 0, MOST_ROOM)
            rows.append((series.source, series.is_polled, kind, drift(seen), room, rise))
    return np.rec.fromrecords(rows, names="source,is_polled,kind,drift,room,rise")


def cost(margin: Amounts | float, rise: Amounts) -> Amounts:
    """The loss of a 90 % quantile: being short costs nine times as much as being generous."""
    excess = np.clip(margin - rise, -np.log(WORST_FACTOR), np.log(WORST_FACTOR))
    return np.where(excess > 0, 0.1 * excess, -0.9 * excess)


def margin(form: str, weight: Amounts | float, some: np.recarray) -> Amounts:
    return np.minimum(FLOOR + weight * FORMS[form](some.drift, some.room), np.log(CEILING))


def best_weight(form: str, some: np.recarray) -> tuple[float, float]:
    """The least cost over that of the flat factor, and its weight."""
    flat, total = np.log(FLAT_FACTORS[some.kind[0]]), np.zeros_like(WEIGHTS)
    for is_polled in set(some.is_polled):
        own = some[some.is_polled == is_polled]
        costs = cost(margin(form, WEIGHTS[:, None], own), own.rise)
        total += (POLLS_WEIGHT if is_polled else 1) * costs.sum(axis=1) / cost(flat, own.rise).sum()
    return total.min(), WEIGHTS[total.argmin()]


def left_out(every: np.recarray, forms: list[str]) -> tuple[Amounts, list[str]]:
    """Each case's margin by the form and weights that are best on the other sources."""
    margins, chosen = np.zeros(len(every)), []
    for source in sorted(set(every.source)):
        rest = every[every.source != source]
        found = {f: {k: best_weight(f, rest[rest.kind == k]) for k in FLAT_FACTORS} for f in forms}
        form = min((sum(least for least, _ in found[f].values()), f) for f in forms)[1]
        chosen.append(form)
        for kind, (_, weight) in found[form].items():
            own = (every.source == source) & (every.kind == kind)
            margins[own] = margin(form, weight, every[own])
    return margins, chosen


def main() -> None:
    every = cases([Series.read(Path(name)) for name in sys.argv[1:]])
    flat = np.log([FLAT_FACTORS[kind] for kind in every.kind])
    groups = [(every.kind == k) & (every.is_polled == p) for k in FLAT_FACTORS for p in (0, 1)]
    groups = [group for group in groups if group.any()]
    for group in groups:
        first = every[group][0]
        print(first.kind, "polls" if first.is_polled else "fine", group.sum(), "cases")

    def show(name: str, margins: Amounts) -> None:
        costs, short = cost(margins, every.rise), margins < every.rise
        cells = [
            (costs[g].sum() / cost(flat, every.rise)[g].sum(), short[g].mean()) for g in groups
        ]
        print(f"{name:28}", *(f"{share:5.2f} {often:4.0%} " for share, often in cells))

    print("\nCost over that of the flat factor, and the share of cases that fell short")
    show("replay", np.zeros(len(every)))
    show("flat factor", flat)
    for form in FORMS:
        show(form, left_out(every, [form])[0])
    margins, chosen = left_out(every, list(FORMS))
    show("form chosen too", margins)
    print(f"{CHOSEN} was chosen {chosen.count(CHOSEN)} times in {len(chosen)}; on all sources,")
    print(
        "its weights are", *(best_weight(CHOSEN, every[every.kind == k])[1] for k in FLAT_FACTORS)
    )

    print("\nThe share of cases that held, by confidence")
    usual, typical = (
        left_out(every, [CHOSEN])[0],
        (every.kind == "far") * WORST_PERIOD * every.drift,
    )
    for confidence in CONFIDENCES:
        reach = student.ppf(confidence, DEGREES_OF_FREEDOM) / student.ppf(0.9, DEGREES_OF_FREEDOM)
        held = np.minimum(typical + reach * (usual - typical), np.log(CEILING)) >= every.rise
        print(f"{confidence:4.0%}", *(f"{held[group].mean():5.0%}" for group in groups))


if __name__ == "__main__":
    main()
