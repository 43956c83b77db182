"""What `plan` and `backtest` find."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._model import Model
from .._records import Record, Result, frame
from ._shared import (
    Doubt,
    FitQuality,
    Goal,
    Margin,
    Origin,
)

if TYPE_CHECKING:
    import pandas


class PlanRow(Record):
    """The link for one number of copies."""

    year: int | None
    ahead: float | None
    copies: float
    mean_rate: float
    capacity: float
    buffer: float
    recommended: float | None
    link_rate: float | None
    cost: float | None
    utilization: float | None
    kind: str
    relative_error: float | None


class _Planned(Record):
    source: Origin | None
    direction: str | None
    directions: list[_Planned] | None
    unit: str
    goal: Goal
    rows: list[PlanRow]
    confidence: float
    margin: Margin | None
    link_rates: list[float] | None
    link: float | None
    gaussian_from: float | None
    years_left: float | None
    target: float
    measure: str
    horizon: float | None
    method: str
    model: Model | None
    fit: FitQuality | None
    warnings: list[Doubt]


class Plan(_Planned, Result):
    """What `plan` found."""

    def to_frame(self) -> pandas.DataFrame:
        """A row for each number of copies, or each year."""
        return frame(self._fields["rows"])


class Fold(Record):
    """Advice from one period, tried on the next."""

    start: float
    split: float
    end: float
    recommended: float
    margin: Margin
    needed: float | None
    achieved: float
    held: bool
    warnings: list[Doubt]


class _Backtested(Record):
    source: Origin
    direction: str | None
    directions: list[_Backtested] | None
    unit: str
    goal: Goal
    target: float
    measure: str
    confidence: float
    folds: list[Fold]
    warnings: list[Doubt]


class Backtest(_Backtested, Result):
    """What `backtest` found."""

    def to_frame(self) -> pandas.DataFrame:
        """A row for each fold."""
        return frame(self._fields["folds"])
