"""What `backtest` finds of past orders, for one link or for many."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._records import Record, Result, csv_frame, frame
from ._links import LinkRow, Survey
from ._shared import Doubt, Goal, Origin

if TYPE_CHECKING:
    import pandas


class OrderFold(Record):
    """An order at `split`, and the size of the 50 % `rule`, against the second-highest week after."""

    start: float
    split: float
    end: float
    recommended: float
    needed: float
    held: bool
    rule: float
    rule_held: bool


class OrderTotals(Record):
    """The record of many orders. An excess is a size over its need, less 1."""

    trials: int
    share_held: float
    median_excess: float
    rule_share_held: float
    rule_median_excess: float


class _Tried(Record):
    source: Origin
    direction: str | None
    directions: list[_Tried] | None
    unit: str
    goal: Goal
    target: float
    measure: str
    confidence: float
    ahead: float
    totals: OrderTotals
    folds: list[OrderFold]
    warnings: list[Doubt]


class OrderBacktest(_Tried, Result):
    """What `backtest` found with `ahead`. The periods overlap, so the folds are not independent."""

    def to_frame(self) -> pandas.DataFrame:
        """A row for each fold."""
        return frame(self._fields["folds"])


class FleetBacktestRow(LinkRow, _Tried):
    """One link of many. If it has an `error`, `failure` holds it whole, and its figures are `None`."""


class FleetBacktest(Result):
    """What `backtest` found with `each=True`. `totals` is `None` if every link failed."""

    rows: list[FleetBacktestRow]
    totals: OrderTotals | None
    survey: Survey | None
    failed: int
    warnings: list[Doubt]

    def to_frame(self) -> pandas.DataFrame:
        """A row for each link, with the columns of the CSV."""
        return csv_frame(self.to_csv(), self._fields["rows"], ("direction", "warnings"))
