"""What `forecast` finds. Dates are seconds on the trace's clock, which for dates starts in 1970."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING

from .._records import Record, Result, csv_frame, frame, import_pandas
from ._links import LinkRow, Survey
from ._shared import (
    Doubt,
    Goal,
    Origin,
)

if TYPE_CHECKING:
    import pandas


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
    """When a second week needs more than the link, or `None` beyond five years."""

    earliest: float | None
    likely: float | None
    latest: float | None


class Step(Record):
    """A jump to a new level, which was not taken for growth."""

    start: float
    change: float
    is_settled: bool


class Addition(Record):
    """Known traffic that comes at `start`, or with a negative `rate` leaves."""

    rate: float
    start: float


class Order(Record):
    """So many links of one `speed`, which join today's members or else replace the link."""

    count: int
    speed: float
    adds_members: bool
    capacity: float
    price: float | None


class Month(Record):
    """A calendar month as a carrier bills it. Only one to come has a range."""

    start: float
    percentile_95: float | None
    low: float | None
    high: float | None
    kind: str


class Quarter(Record):
    """The orders to place in a quarter. `cost` lacks the `unpriced`, for which no offer is enough."""

    start: float
    orders: int
    cost: float | None
    unpriced: int


class _Foreseen(Record):
    source: Origin
    direction: str | None
    directions: list[_Foreseen] | None
    sample: Origin | None
    unit: str
    goal: Goal
    target: float
    measure: str
    confidence: float
    kind: str
    capacity: float | None
    member_capacities: list[float] | None
    spare: int | None
    additions: list[Addition] | None
    limit: float
    lead_time: float
    runs_out: RunsOut
    order_by: float | None
    recommended: float
    link_rates: list[float]
    prices: list[float] | None
    link_rate: float | None
    order: Order | None
    cost: float | None
    safe_utilization: float | None
    growth: Growth
    percentile_95: float | None
    percentile_95_quarter_ago: float | None
    months: list[Month] | None
    data_end: float
    steps: list[Step]
    history: list[PastWeek]
    weeks: list[FutureWeek]
    warnings: list[Doubt]


class Forecast(_Foreseen, Result):
    """What `forecast` found."""

    def to_frame(self) -> pandas.DataFrame:
        """A row for each week, the measured ones first. Only those to come have a range."""
        return frame([*self._fields["history"], *self._fields["weeks"]])


class FleetRow(LinkRow, _Foreseen):
    """One link of many. If it has an `error`, `failure` holds it whole, and its figures are `None`."""


class Fleet(Result):
    """What `forecast` found with `each=True`. The most urgent link comes first."""

    rows: list[FleetRow]
    cost: float | None
    quarters: list[Quarter] | None
    survey: Survey | None
    failed: int
    warnings: list[Doubt]

    def to_frame(self) -> pandas.DataFrame:
        """A row for each link, with the columns of that CSV. Dates are pandas's own, in UTC."""
        dates = ("order_by", "runs_out_earliest", "runs_out_likely", "runs_out_latest", "data_end")
        words = (*dates, "direction", "order", "kind", "warnings")
        table = csv_frame(self.to_csv(), self._fields["rows"], words)
        for name in dates:
            # A clock with no dates gives the numbers of days, which stay as they are.
            with contextlib.suppress(ValueError):
                table[name] = import_pandas().to_datetime(table[name], format="%Y-%m-%d")
        return table
