"""One link's forecast after another, from polls in memory, on one thread."""

import logging
from collections.abc import Iterator
from pathlib import Path

import burstline
import numpy as np
import pandas as pd
from fleet import POLLS_IN_WEEK, polls
from race import Race, Side

LINKS, WEEKS_AHEAD = 10, 52
# Prophet's search is far slower on a few weeks than on many.
HISTORIES = (4, 26)


def races(_: Path, scale: int) -> Iterator[Race]:
    return (race(polls(LINKS * scale, weeks), weeks) for weeks in HISTORIES)


def race(table: pd.DataFrame, weeks: int) -> Race:
    from prophet import Prophet

    logging.disable(logging.WARNING)
    links = [np.ascontiguousarray(table[name], float) for name in table]

    def ours(_: int) -> list[float]:
        found = [burstline.forecast(rates, slot=300, as_="rates", threads=1) for rates in links]
        return [it.weeks[0].need for it in found]

    # Prophet is given only each week's need, which is far quicker for it than every poll.
    def one_by_prophet(rates: np.ndarray) -> float:
        needs = np.quantile(rates.reshape(-1, POLLS_IN_WEEK), 0.99, axis=1)
        model = Prophet().fit(
            pd.DataFrame({"ds": table.index[::POLLS_IN_WEEK], "y": np.log(needs)})
        )
        ahead = model.make_future_dataframe(WEEKS_AHEAD, "7D", include_history=False)
        return float(np.exp(model.predict(ahead).yhat[0]))

    def is_right(needs: list[float]) -> bool:
        return np.allclose(needs, table.quantile(0.99), rtol=0.25)

    prophet = Side("Prophet", lambda _: [one_by_prophet(rates) for rates in links], is_right)
    work = f"A forecast of each of {len(links)} links from {weeks} weeks, on one thread"
    return Race(work, Side("forecast", ours, is_right), [(prophet, 100)])


def beside_chronos(_: Path, scale: int) -> Iterator[Race]:
    """A year of polls, and the year ahead."""
    import torch
    from chronos import Chronos2Pipeline

    torch.set_num_threads(1)
    model = Chronos2Pipeline.from_pretrained("amazon/chronos-2", device_map="cpu")
    table = polls(scale, WEEKS_AHEAD)

    def race(step: str, rates: "pd.Series[float]") -> Race:
        in_week = len(rates) // WEEKS_AHEAD

        def ours(_: int) -> float:
            return burstline.forecast(rates, as_="rates", threads=1).weeks[0].need

        def medians(values: np.ndarray, steps: int) -> np.ndarray:
            levels = torch.tensor(np.log(values), dtype=torch.float32)
            quantiles, _ = model.predict_quantiles([levels], steps, [0.1, 0.5, 0.9])
            return np.asarray(quantiles[0][0, :, 1].exp())

        def from_needs(_: int) -> float:
            needs = np.quantile(rates.to_numpy().reshape(-1, in_week), 0.99, axis=1)
            return float(medians(needs, WEEKS_AHEAD)[0])

        def is_right(need: float) -> bool:
            return bool(np.isclose(need, rates.iloc[-4 * in_week :].quantile(0.99), rtol=0.25))

        peer = Side("Chronos-2, on the weekly needs", from_needs, is_right)
        work = f"A year's forecast from a year of {step} polls, on one thread"
        return Race(work, Side("forecast", ours, is_right), [(peer, 100)])

    rates = table.iloc[:, 0].astype(float)
    yield race("hourly", rates.resample("1h").mean())
    yield race("five-minute", rates)
