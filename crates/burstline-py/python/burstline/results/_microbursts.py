"""What `microbursts` finds."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._records import Record, Result, frame
from ._shared import (
    Doubt,
    Origin,
)

if TYPE_CHECKING:
    import pandas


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


class CapturedCure(Record):
    """The cures of the captured packets alone, and what their transfers would lose with each."""

    buffer: float
    loss_with_buffer: float
    capacity: float | None
    loss_with_capacity: float | None


class Cure(Record):
    """The buffer, or else the capacity, that would have dropped nothing."""

    buffer: float
    capacity: float | None
    as_captured: CapturedCure | None


class _Bursts(Record):
    source: Origin
    direction: str | None
    directions: list[_Bursts] | None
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


class Microbursts(_Bursts, Result):
    """What `microbursts` found."""

    def to_frame(self) -> pandas.DataFrame:
        """A row for each burst that is listed."""
        return frame(self._fields["bursts"])
