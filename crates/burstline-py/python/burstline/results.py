"""What the functions return. Each has the fields of the command's JSON, with the same meanings."""

from __future__ import annotations

import json
import math
from typing import TYPE_CHECKING, Any

from ._model import Model
from ._records import Record, Result, csv_frame, frame, import_pandas
from .errors import InputError

if TYPE_CHECKING:
    import numpy as np
    import pandas
    from numpy.typing import NDArray

# From here up, in 2001, a time counts from 1970.
_EPOCH_LIKE = 1e9


class Doubt(Record):
    """A reason to doubt an answer. `data` holds the figures of its message."""

    code: str
    message: str
    data: dict[str, Any]


class Interval(Record):
    """An estimate with its 95 % interval."""

    estimate: float
    low: float
    high: float


class Origin(Record):
    """How a trace was read."""

    format: str
    read_as: str
    unit: str
    events: int
    total: float
    duration: float
    slot: float
    slots: int
    missing_slots: int
    start: float
    column: str | None
    selection: str | None
    skipped_rows: int


class Scales(Record):
    """The time scales over which a trace was taken to be self-similar."""

    shortest: float
    longest: float
    p_value: float


class Hurst(Record):
    """The Hurst parameter: estimated for a trace, and exact for a model."""

    wavelet: Interval | None
    scales: Scales | None
    whittle: Interval | None
    model: float | None


class BusyPeriod(Record):
    """The part of each cycle in which the traffic is highest."""

    start: float
    end: float
    period: float
    mean_rate: float
    description: str


class FitCell(Record):
    """The capacities of a trace and of its model, for one buffer and one target."""

    buffer: float
    target: float
    replay: float
    capacity: float
    error: float


class FitQuality(Record):
    """How near a model's capacities come to those that its trace needed."""

    median_error: float
    worst_error: float
    cells: list[FitCell]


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


class Goal(Record):
    """What a link was sized for. One of the three figures was held fixed."""

    delay: float | None
    buffer: float | None
    capacity: float | None
    is_default: bool


class Margin(Record):
    """What was added to the `basis` to give `recommended`, as shares that add up to `total`."""

    basis: str
    total: float
    floor: float
    drift: float
    longer_bursts: float
    rare_target: float
    short_sample: float


class PacketReplay(Record):
    """What the packets met in a link. A delay lasts until the packet has been sent whole."""

    packets: int
    dropped_packets: int | None
    median_delay: float | None
    p99_delay: float | None
    worst_delay: float | None


class _Sized(Record):
    source: Origin | None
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
    capacity_interval: Interval | None
    recommended: float | None
    margin: Margin | None
    confidence: float
    link_rate: float | None
    link_rates: list[float]
    rules_of_thumb: RulesOfThumb | None
    mean_rate: float
    utilization: float | None
    safe_utilization: float | None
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


class Link(_Sized):
    """One link of many. If it has an `error`, `failure` holds it whole, and its figures are `None`."""

    name: str
    error: str | None
    failure: InputError | None


class Links(Result):
    """What `size` found with `each=True`."""

    rows: list[Link]
    failed: int
    warnings: list[Doubt]

    def to_csv(self) -> str:
        """What the command prints with `--csv`, in which no name is taken for a formula."""
        return str(self._forms["csv"])

    def to_frame(self) -> pandas.DataFrame:
        """A row for each link, with the columns of that CSV."""
        return csv_frame(self.to_csv(), self._fields["rows"], ("kind", "read_as", "warnings"))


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


class Overflow(Result):
    """What `overflow` found."""

    source: Origin | None
    sample: Origin | None
    unit: str
    measure: str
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

    def to_frame(self) -> pandas.DataFrame:
        """A row for each method, buffer and horizon."""
        return frame(self._fields["results"])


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


class PlanRow(Record):
    """The link for one number of copies."""

    year: int | None
    copies: float
    mean_rate: float
    capacity: float
    buffer: float
    recommended: float | None
    utilization: float | None
    kind: str
    relative_error: float | None


class Plan(Result):
    """What `plan` found."""

    source: Origin | None
    unit: str
    goal: Goal
    rows: list[PlanRow]
    confidence: float
    margin: Margin | None
    link: float | None
    gaussian_from: float | None
    years_left: float | None
    target: float
    measure: str
    horizon: float | None
    method: str
    model: Model
    fit: FitQuality | None
    warnings: list[Doubt]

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


class Backtest(Result):
    """What `backtest` found."""

    source: Origin
    unit: str
    goal: Goal
    target: float
    measure: str
    confidence: float
    folds: list[Fold]
    warnings: list[Doubt]

    def to_frame(self) -> pandas.DataFrame:
        """A row for each fold."""
        return frame(self._fields["folds"])


class _Amounts(Result):
    slot: float
    warnings: list[Doubt]

    @property
    def amounts(self) -> NDArray[np.float64]:
        """The amount in each slot, with NaN for a missing one. It is read-only."""
        amounts: NDArray[np.float64] = self._trace()[1].view()
        amounts.flags.writeable = False
        return amounts

    def _trace(self) -> tuple[str, Any]:
        if self._forms["trace"] is None:
            raise InputError(
                "the amounts went to a file; read that, or leave out `output=`",
                cause="empty",
                option="output",
            )
        description, amounts = self._forms["trace"]
        return description, amounts

    def _whole_slots(self) -> int:
        return len(self.amounts) - bool(json.loads(self._trace()[0])["last_is_partial"])

    def to_frame(self) -> pandas.DataFrame:
        """The column `amount`, by time: dates in UTC if the trace has them, or else seconds."""
        import numpy as np

        library, start = import_pandas(), self._fields.get("start", 0.0)
        since = np.arange(len(self.amounts)) * self.slot
        index = library.Index(start + since)
        if start >= _EPOCH_LIKE:
            nanoseconds = round(start * 1e6) * 1000 + np.rint(since * 1e9).astype(np.int64)
            index = library.to_datetime(nanoseconds, unit="ns", utc=True)
        table: pandas.DataFrame = library.DataFrame({"amount": self.amounts}, index.rename("time"))
        return table


class Binned(_Amounts):
    """What `bin` found. It is a source too."""

    source: Origin
    start: float

    def __getitem__(self, name: str) -> Any:
        return self.amounts if name == "amounts" else super().__getitem__(name)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        amounts = [None if math.isnan(amount) else amount for amount in self.amounts.tolist()]
        return {**super().to_dict(), "amounts": amounts}


class Generated(_Amounts):
    """What `generate` wrote. With no `output` it holds the `amounts`, and is a source too."""

    output: str | None
    format: str
    unit: str
    slots: int
    duration: float
    total: float
    mean_rate: float
    model_mean_rate: float
    packets: int | None
    packet_size: int | None
    bytes: int | None
    clipped: float | None
    clipped_slots: int | None
    seed: int


class BurstFlow(Record):
    """What one flow sent in a burst. `protocol` is IP's number, such as 6 for TCP."""

    src: str | None
    dst: str | None
    protocol: int | None
    src_port: int | None
    dst_port: int | None
    amount: float
    packets: int


class BurstSender(Record):
    """What one address sent in a burst."""

    address: str
    amount: float


class Microburst(Record):
    """A busy period whose queue passed the buffer. `filter` shows its packets in Wireshark."""

    start: float
    duration: float
    peak_queue: float
    time_over_buffer: float
    amount: float
    packets: int
    dropped_packets: int
    sender: BurstSender | None
    flows: list[BurstFlow]
    filter: str | None


class Cure(Record):
    """The buffer, or else the capacity, that would have dropped nothing."""

    buffer: float
    capacity: float | None


class Microbursts(Result):
    """What `microbursts` found."""

    source: Origin
    unit: str
    capacity: float
    buffer: float
    delay: float
    mean_rate: float | None
    utilization: float | None
    kind: str
    count: int
    peak_queue: float
    time_over_buffer: float
    dropped_packets: int
    loss: float
    cure: Cure | None
    bursts: list[Microburst]
    warnings: list[Doubt]

    def to_csv(self) -> str:
        """What the command prints with `--csv`."""
        return str(self._forms["csv"])

    def to_frame(self) -> pandas.DataFrame:
        """A row for each burst that is listed."""
        return frame(self._fields["bursts"])
