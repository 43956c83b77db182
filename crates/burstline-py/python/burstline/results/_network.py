"""What `network` finds."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._records import Record, Result, frame
from ._forecast import Quarter, RunsOut, _Foreseen
from ._shared import (
    Doubt,
    Goal,
    Origin,
)

if TYPE_CHECKING:
    import pandas


class DemandShare(Record):
    """A demand's share of a link's load, in the slots that reach the link's need."""

    source: str
    target: str
    share: float


class DemandToMeasure(Record):
    """A demand whose measurement `narrows` the sum of the ranges by that share."""

    source: str
    target: str
    narrows: float


class Estimation(Record):
    """How the demands were estimated from the ports' counters."""

    series: int
    known_demands: int
    noise: float | None
    unpolled: list[str]
    to_measure: list[DemandToMeasure]


class WorstCase(Record):
    """A link under its worst `failure`, which has no nodes if none raises its need."""

    replay: float
    low: float | None
    high: float | None
    failure: list[str]
    failed_parallel: int | None
    group: str | None
    utilization: float | None
    main_demands: list[DemandShare]


class NetworkLink(Record):
    """One direction of a link. `replay` is its need with nothing failed."""

    source: str
    target: str
    parallel: int | None
    weight: float | None
    capacity: float | None
    mean_rate: float
    replay: float
    worst: WorstCase
    recommended: float | None
    link_rate: float | None
    sum_of_peaks: float
    sum_of_peaks_link_rate: float | None
    verdict: str | None
    runs_out: RunsOut
    order_by: float | None


class LinkForecast(_Foreseen):
    """A link as it is bought, with each direction under its own worst failure."""

    name: str


class NetworkTotals(Record):
    """Sums over both directions of all links."""

    replay: float
    worst: float
    recommended: float | None
    sum_of_peaks: float


class CutOff(Record):
    """A failure that leaves `demands` with no path. `own_demands` end at a failed node."""

    failure: list[str]
    failed_parallel: int | None
    group: str | None
    demands: int
    own_demands: int


class Network(Result):
    """What `network` found."""

    source: Origin
    unit: str
    goal: Goal
    target: float
    measure: str
    confidence: float
    kind: str
    failures: str
    growth: float | None
    ahead: float | None
    limit: float
    link_rates: list[float]
    nodes: list[str]
    groups: list[str]
    demands: int
    counters: Estimation | None
    links: list[NetworkLink]
    totals: NetworkTotals
    forecasts: list[LinkForecast]
    cost: float | None
    quarters: list[Quarter]
    cut_off: list[CutOff]
    warnings: list[Doubt]

    def to_frame(self) -> pandas.DataFrame:
        """A row for each direction of each link, with its worst failure as a tuple of nodes."""
        return frame(
            {**link, "worst": {**link["worst"], "failure": tuple(link["worst"]["failure"])}}
            for link in self._fields["links"]
        )
