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
