"""What several results hold."""

from __future__ import annotations

from typing import Any

from .._records import Record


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


class Goal(Record):
    """What a link was sized for. One of the three figures was held fixed."""

    delay: float | None
    buffer: float | None
    capacity: float | None
    slowdown: float | None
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


class TransferReplay(Record):
    """What transfers met on a link. A delay is the wait that a call's packets would have."""

    count: int
    median_slowdown: float | None
    p90_slowdown: float | None
    large_count: int
    large_median_slowdown: float | None
    large_p90_slowdown: float | None
    loss: float
    median_delay: float
    p99_delay: float
    share: float
    quic_share: float
    bbr_share: float
