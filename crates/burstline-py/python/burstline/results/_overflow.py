"""What `overflow` finds."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._model import Model
from .._records import Record, Result, frame
from ._shared import (
    Doubt,
    FitQuality,
    Origin,
)

if TYPE_CHECKING:
    import pandas


class Probability(Record):
    """One method's answer for one buffer. `log10_probability` is `None` for a true zero."""

    method: str
    buffer: float
    horizon: float | None
    probability: float
    log10_probability: float | None
    relative_error: float | None
    ratio: float | None
    log10_ratio: float | None
    doubts: list[str]
    kind: str
    details: dict[str, Any]


class _Overflowed(Record):
    source: Origin | None
    direction: str | None
    directions: list[_Overflowed] | None
    sample: Origin | None
    unit: str
    measure: str
    slowdown: float | None
    service: str
    capacity: float
    mean_rate: float
    utilization: float
    safe_utilization: float | None
    target: float | None
    results: list[Probability]
    model: Model | None
    fit: FitQuality | None
    warnings: list[Doubt]


class Overflow(_Overflowed, Result):
    """What `overflow` found."""

    def to_frame(self) -> pandas.DataFrame:
        """A row for each method, buffer and horizon."""
        return frame(self._fields["results"])
