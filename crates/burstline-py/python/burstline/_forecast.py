"""When a link runs out. Dates are seconds on the trace's clock, which for dates starts in 1970."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _native
from ._call import call
from ._executors import Executor
from ._options import Measure, Number, Path, Reading, Time
from ._records import Record, Result, frame
from .results import Doubt, Goal, Origin

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

    from ._commands import Source


class PastWeek(Record):
    """A week that was measured. `set_aside` says why the forecast does not rest on it."""

    start: float
    need: float | None
    set_aside: str | None


class FutureWeek(Record):
    """A week to come. `need` is the median, and `low` and `high` each hold at the confidence."""

    start: float
    need: float
    low: float
    high: float


class Growth(Record):
    """The growth in a year, where 0.3 is 30 %."""

    estimate: float
    low: float
    high: float


class RunsOut(Record):
    """When the weeks' `high`, `need` and `low` first pass the link, or `None` beyond five years."""

    earliest: float | None
    likely: float | None
    latest: float | None


class Step(Record):
    """A jump to a new level, which was not taken for growth."""

    start: float
    change: float
    is_settled: bool


class Forecast(Result):
    """What `forecast` found."""

    source: Origin
    sample: Origin | None
    unit: str
    goal: Goal
    target: float
    measure: str
    confidence: float
    kind: str
    capacity: float | None
    limit: float
    lead_time: float
    runs_out: RunsOut
    order_by: float | None
    recommended: float
    link_rates: list[float]
    link_rate: float | None
    safe_utilization: float | None
    growth: Growth
    percentile_95: float | None
    steps: list[Step]
    history: list[PastWeek]
    weeks: list[FutureWeek]
    warnings: list[Doubt]

    def to_frame(self) -> pandas.DataFrame:
        """A row for each week, the measured ones first. Only those to come have a range."""
        return frame([*self._fields["history"], *self._fields["weeks"]])


def forecast(
    source: Source,
    *,
    capacity: Number | None = None,
    delay: Time | None = None,
    buffer: Number | None = None,
    target: Number | None = None,
    confidence: Number | None = None,
    measure: Measure | None = None,
    limit: Number | None = None,
    lead_time: Time | None = None,
    ahead: Time | None = None,
    growth: Number | None = None,
    sample: Source | None = None,
    sample_slot: Time | None = None,
    link_rates: Number | Iterable[Number] | None = None,
    report: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    **reading: Unpack[Reading],
) -> Forecast:
    """What the weeks `ahead` (52) may need, and when a link of this `capacity` runs out.

    A week needs the least capacity that meets the goal: by default no buffer, and a `target` of 1 %.
    The link counts as full at the share `limit`, and an upgrade takes `lead_time`. A known yearly
    `growth` replaces the measured one. `report` names an HTML page to write.

    With a `sample` of the link, the needs allow for the bursts within each poll.
    """
    return call(_native.forecast, Forecast, locals())
