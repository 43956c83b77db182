"""What `size` finds, for one link or for many."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._model import Model
from .._records import Record, Result, csv_frame, frame
from ._links import LinkRow, Survey
from ._shared import (
    BusyPeriod,
    Doubt,
    FitQuality,
    Goal,
    Hurst,
    Interval,
    Margin,
    Origin,
    PacketReplay,
    TransferReplay,
)

if TYPE_CHECKING:
    import pandas


class Achieved(Record):
    """The measure that each rule of thumb would have given."""

    percentile_95: float
    peak: float
    mean_plus_k_sigma: float


class RulesOfThumb(Record):
    """Capacities by rules of thumb."""

    percentile_95: float
    peak: float
    mean_plus_k_sigma: float
    window: float
    k: float
    achieved: Achieved


class MethodSize(Record):
    """The link that one method asks for."""

    method: str
    capacity: float
    buffer: float
    ratio: float | None
    kind: str
    relative_error: float | None
    doubts: list[str]


class Alert(Record):
    """The share of the link to buy that a poll may show."""

    capacity: float
    buffer: float
    safe_utilization: float


class _Sized(Record):
    source: Origin | None
    direction: str | None
    directions: list[_Sized] | None
    sample: Origin | None
    unit: str
    goal: Goal
    capacity: float
    buffer: float
    delay: float
    kind: str
    relative_error: float | None
    replay: float | None
    packets: PacketReplay | None
    transfers: TransferReplay | None
    capacity_with_short_buffer: float | None
    capacity_interval: Interval | None
    recommended: float | None
    margin: Margin | None
    confidence: float
    link_rate: float | None
    cost: float | None
    link_rates: list[float]
    rules_of_thumb: RulesOfThumb | None
    mean_rate: float
    utilization: float | None
    safe_utilization: float | None
    alert: Alert | None
    busy_period: BusyPeriod | None
    hurst: Hurst
    target: float
    measure: str
    service: str
    horizon: float | None
    method: str
    model: Model | None
    fit: FitQuality | None
    warnings: list[Doubt]


class Sizing(_Sized, Result):
    """What `size` found. `results` is there only for `method="all"`."""

    results: list[MethodSize] | None

    def to_frame(self) -> pandas.DataFrame:
        """A row for each method, or else one row."""
        return frame(self._fields.get("results") or [self._fields])


class Link(LinkRow, _Sized):
    """One link of many. If it has an `error`, `failure` holds it whole, and its figures are `None`."""


class Links(Result):
    """What `size` found with `each=True`."""

    rows: list[Link]
    survey: Survey | None
    failed: int
    warnings: list[Doubt]

    def to_frame(self) -> pandas.DataFrame:
        """A row for each link, with the columns of that CSV."""
        return csv_frame(
            self.to_csv(), self._fields["rows"], ("direction", "kind", "read_as", "warnings")
        )
