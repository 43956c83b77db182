"""What `inspect` and `fit` find of the traffic itself."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._model import Model
from .._records import Record, Result, frame
from ._shared import (
    BusyPeriod,
    Doubt,
    FitQuality,
    Hurst,
    Origin,
)

if TYPE_CHECKING:
    import pandas


class TimeScale(Record):
    """The variance of the amount, and the covariance of the rate, at one time scale."""

    time: float
    variance: float | None
    covariance: float | None
    covariance_asymptote: float | None


class Inspection(Result):
    """What `inspect` found."""

    source: Origin | None
    model: Model | None
    unit: str
    slot: float
    mean_rate: float | None
    peak_rate: float | None
    variance: float | None
    hurst: Hurst
    busy_period: BusyPeriod | None
    at: list[TimeScale]
    bursts_to_overload: int | None
    minimum_run: float | None
    power_law_onset: float | None
    warnings: list[Doubt]

    def to_frame(self) -> pandas.DataFrame:
        """A row for each time of `at`, or else one row."""
        return frame(self._fields["at"] or [self._fields])


class MomentMatch(Record):
    """How the `moments` fit chose its model."""

    capacity: float
    largest_buffer: float
    typical_factor: float
    balanced: bool


class Fitted(Result):
    """What `fit` found."""

    source: Origin
    model: Model
    horizon: float
    fit: FitQuality
    moments: MomentMatch | None
    warnings: list[Doubt]

    def to_frame(self) -> pandas.DataFrame:
        """A row for each buffer and target at which the model was compared with the trace."""
        return frame(self._fields["fit"]["cells"])
