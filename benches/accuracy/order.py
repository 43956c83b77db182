"""Orders a link from the first weeks of each file of polls, and tries it on the weeks that came.

    python benches/accuracy/order.py FILE...

A file has a column of dates and one of rates or amounts. The script needs burstline, pandas and
chronos-forecasting, which downloads its model. docs/accuracy.md says what the figures mean.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import burstline
import numpy as np
import pandas as pd
import torch
from chronos import Chronos2Pipeline
from numpy.typing import NDArray

WEEK = pd.Timedelta(weeks=1)
KNOWN_WEEKS = (13, 26, 52, 78, 104, 156, 208, 416, 624)
PERIODS = (13, 26, 52)
FEWEST_WEEKS = 8
# The dates are tried for links of so many times the highest need of the last four weeks.
LINKS = (1.5, 2.5)
# `size` is tried on stretches of so many weeks, at most so many times in each file.
STRETCHES = (1, 2, 3, 4, 8, 13, 26)
MOST_STRETCHES = 8
# A case counts for this factor at most, so that one outage does not decide the score.
WORST_FACTOR = 20
BASELINE = "The 50 % rule"


@cache
def chronos() -> Chronos2Pipeline:
    return Chronos2Pipeline.from_pretrained("amazon/chronos-2", device_map="cpu")


@dataclass(frozen=True)
class Past:
    """The polls that a method may see, and the need of each of their weeks."""

    rates: pd.Series
    needs: pd.Series

    @property
    def recent(self) -> float:
        return float(self.needs.iloc[-4:].max())

    @cached_property
    def chronos_highs(self) -> NDArray[np.float64]:
        """Chronos-2's 90 % quantile for each coming week, from the logarithms of the needs."""
        levels = torch.tensor(np.log(self.needs.to_numpy()), dtype=torch.float32)
        quantiles, _ = chronos().predict_quantiles([levels], max(PERIODS), [0.9])
        return np.exp(quantiles[0].numpy().astype(float).ravel())


# For a period of so many weeks and a link: the size to buy, and the weeks that the link will last.
Method = Callable[[Past, int, float], tuple[float, float]]


def ours(past: Past, period: int, link: float) -> tuple[float, float]:
    size = burstline.forecast(past.rates, as_="rates", ahead=period * WEEK).recommended
    dated = burstline.forecast(past.rates, as_="rates", capacity=link).to_dict()
    earliest = dated["runs_out"]["earliest"] or np.inf
    return size, (earliest - dated["weeks"][0]["start"]) / WEEK.total_seconds()


def half_full(past: Past, _: int, link: float) -> tuple[float, float]:
    return 2 * past.recent, 0 if 2 * past.recent > link else np.inf


def by_chronos(past: Past, period: int, link: float) -> tuple[float, float]:
    highs = past.chronos_highs
    return highs[:period].max(), min(np.flatnonzero(highs > link), default=np.inf)


METHODS: dict[str, Method] = {BASELINE: half_full, "Chronos-2": by_chronos, "forecast": ours}


def need(rates: pd.Series) -> float:
    return float(np.quantile(rates, 0.99, method="inverted_cdf"))


def read(path: Path) -> tuple[pd.Series, pd.Index, pd.Series]:
    """The rates, the week of each, and the need of each week that is at least half there."""
    polls = pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0]
    step = polls.index.to_series().diff().median()
    rates = polls if "rate" in polls.name else polls / step.total_seconds()
    week = (rates.index - rates.index[0]) // WEEK
    needs = rates.groupby(week).agg(need)
    needs = needs[(rates.groupby(week).size() * step >= WEEK / 2) & (needs > 0)]
    whole_weeks = (rates.index[-1] + step - rates.index[0]) // WEEK
    return rates, week, needs.reindex(range(whole_weeks))


def orders(path: Path) -> Iterator[dict[str, object]]:
    rates, week, needs = read(path)
    for known in KNOWN_WEEKS:
        past = Past(rates[week < known], needs.iloc[:known])
        if past.needs.count() < FEWEST_WEEKS or np.isnan(past.needs.iloc[-1]):
            continue
        for period in PERIODS:
            later = needs.iloc[known : known + period]
            if len(later) < period or later.count() < period / 2:
                continue
            for link in past.recent * np.array(LINKS):
                runs_out = min(np.flatnonzero(later > link)[1:], default=np.inf)
                for name, method in METHODS.items():
                    size, lasts = method(past, period, link)
                    yield {
                        "method": name,
                        "ratio": size / later.nlargest(2).iloc[1],
                        "late": runs_out < lasts,
                        "needless": lasts < period <= runs_out,
                    }


def sizes(path: Path) -> Iterator[dict[str, object]]:
    """Whether `size` on a stretch of weeks held in the next one."""
    rates, week, needs = read(path)
    for weeks in STRETCHES:
        spare = len(needs) - 2 * weeks
        for first in range(0, spare + 1, max(weeks, spare // MOST_STRETCHES + 1)):
            if needs.iloc[first : first + 2 * weeks].notna().all():
                seen, unseen = (rates[(week - first) // weeks == part] for part in (0, 1))
                # Fewer polls cannot show the goal.
                if len(seen) >= 100:
                    size = burstline.size(seen, as_="rates").recommended
                    yield {"weeks": weeks, "held": size >= need(unseen), "peaks": size / seen.max()}


def main() -> None:
    warnings.simplefilter("ignore", burstline.BurstlineWarning)
    paths = [Path(name) for name in sys.argv[1:] or sys.exit(__doc__)]
    tried = pd.DataFrame(row for path in paths for row in orders(path)).set_index("method")
    excess = np.log(tried.ratio.clip(1 / WORST_FACTOR, WORST_FACTOR))
    tried["cost"] = np.maximum(0.1 * excess, -0.9 * excess)
    tried["outgrown"] = excess < 0
    record = tried.groupby("method")[["cost", "outgrown", "late", "needless"]].mean()
    record["cost"] /= record.cost[BASELINE]
    record["median excess"] = tried.groupby("method").ratio.median() - 1
    print(f"{len(tried) // len(METHODS) // len(LINKS)} orders\n{record.round(3).to_string()}")

    sized = pd.DataFrame(row for path in paths for row in sizes(path))
    by_length = sized.groupby("weeks").agg({"held": "mean", "peaks": "median"})
    print(f"\n{len(sized)} sizes, of which {sized.held.mean():.1%} held")
    print(by_length.round(2).to_string())


if __name__ == "__main__":
    main()
