"""What every table of many links says of its links."""

from __future__ import annotations

from .._records import Record
from ..errors import InputError


class LinkRow(Record):
    """Which link a row is for. `members` are the names of the links that it is made of."""

    name: str
    description: str | None
    labels: dict[str, str] | None
    members: list[str] | None
    error: str | None
    failure: InputError | None


class LeftOutPort(Record):
    """A port with no row: it is a `member`, `down`, `idle`, `virtual` or `not_polled`."""

    name: str
    reason: str


class Survey(Record):
    """What a server was found to have, where it was asked for its ports."""

    metrics: list[str]
    taken: int
    left_out: list[LeftOutPort]
