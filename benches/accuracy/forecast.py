"""Forecasts the first weeks of each file of polls, and scores each method on the weeks that came.

    python benches/accuracy/forecast.py FILE...

A file has a column of dates and one of rates or amounts. The script needs burstline, pandas,
Prophet and statsforecast. docs/accuracy.md says what the figures mean.
"""

import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import burstline
import numpy as np
import pandas as pd
from numpy.typing import NDArray

Needs = NDArray[np.float64]

WEEK = pd.Timedelta(weeks=1)
KNOWN_WEEKS, WEEKS_AHEAD, FEWEST_WEEKS = (6, 10, 18, 26, 38), (0, 3, 7, 12), 5
HORIZON = WEEKS_AHEAD[-1] + 1
# The normal law's 90th percentile, which is the top of a range of 80 %.
NORMAL_90 = 1.28
# A case counts for this factor at most, so that one outage does not decide the score.
WORST_FACTOR = 20
BASELINE = "A straight line"


@dataclass(frozen=True)
class Past:
    """The polls that a method may see, and the 95th percentile of each of their weeks."""

    rates: pd.Series
    needs: pd.Series
    weeks: int


def cases(path: Path) -> Iterator[tuple[Past, pd.Series]]:
    """Each past, with the needs of the weeks ahead by their distance."""
    polls = pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0]
    step = polls.index.to_series().diff().median()
    rates = polls if "rate" in polls.name else polls / step.total_seconds()
    week = (rates.index - rates.index[0]) // WEEK
    by_week = rates.groupby(week)
    needs = by_week.agg(lambda week: np.quantile(week, 0.95, method="inverted_cdf"))
    whole_weeks = (rates.index[-1] + step - rates.index[0]) // WEEK
    needs = needs[(by_week.size() * step >= WEEK / 2) & (needs > 0) & (needs.index < whole_weeks)]
    for known in KNOWN_WEEKS:
        past = needs[needs.index < known]
        truth = needs.reindex([known + it for it in WEEKS_AHEAD]).set_axis(WEEKS_AHEAD).dropna()
        if len(past) >= FEWEST_WEEKS and known - 1 in past.index and len(truth):
            yield Past(rates[week < known], past, known), truth


def ours(past: Past) -> Needs:
    found = burstline.forecast(past.rates, as_="rates", target=0.05, ahead=HORIZON * WEEK)
    return np.array([week.high for week in found.weeks])


def straight_line(past: Past) -> Needs:
    line = np.polynomial.Polynomial.fit(past.needs.index, past.needs, 1)
    spread = np.std(past.needs - line(past.needs.index.to_numpy()), ddof=2)
    ahead = line(past.weeks + np.arange(HORIZON)) + NORMAL_90 * spread
    return np.maximum(ahead, 0.1 * past.needs.median())


def half_full(past: Past) -> Needs:
    return np.full(HORIZON, 2.0 * past.needs.iloc[-1])


def prophet(past: Past) -> Needs:
    from prophet import Prophet

    start = pd.Timestamp("2020-01-06")
    seen = pd.DataFrame({"ds": start + past.needs.index * WEEK, "y": np.log(past.needs)})
    ahead = pd.DataFrame({"ds": pd.date_range(start + past.weeks * WEEK, None, HORIZON, WEEK)})
    np.random.seed(0)
    return np.exp(Prophet(interval_width=0.8).fit(seen).predict(ahead)["yhat_upper"].to_numpy())


def auto_ets(past: Past) -> Needs:
    from statsforecast.models import AutoETS

    levels = np.log(past.needs).reindex(range(past.needs.index[0], past.weeks)).interpolate()
    # It refuses fewer than seven values, and then gets the straight line's answer.
    if len(levels) < 7:
        return straight_line(past)
    return np.exp(np.asarray(AutoETS().forecast(levels.to_numpy(), HORIZON, level=[80])["hi-80"]))


METHODS: dict[str, Callable[[Past], Needs]] = {
    BASELINE: straight_line,
    "The 50 % rule": half_full,
    "Prophet": prophet,
    "AutoETS": auto_ets,
    "forecast": ours,
}


def cost(ratios: pd.DataFrame) -> pd.Series:
    """The mean cost of each column, in which a shortfall weighs nine times as much as an excess."""
    excess = np.log(ratios.clip(1 / WORST_FACTOR, WORST_FACTOR))
    return np.maximum(0.1 * excess, -0.9 * excess).mean()


def main() -> None:
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    tables = []
    for path in map(Path, sys.argv[1:] or sys.exit(__doc__)):
        for past, truth in cases(path):
            ratios = {name: method(past)[truth.index] / truth for name, method in METHODS.items()}
            tables.append(pd.DataFrame(ratios).assign(source=path.name.split("-")[0]))
    ratios = pd.concat(tables).set_index("source")
    scores = {"cost": cost(ratios) / cost(ratios)[BASELINE], "short": (ratios < 1).mean()}
    for source, own in ratios.groupby("source"):
        scores[f"{source} ({len(own)})"] = cost(own) / cost(own)[BASELINE]
    print(f"{len(ratios)} cases\n{pd.DataFrame(scores).round(2).to_string()}")


if __name__ == "__main__":
    main()
