"""Why a port dropped packets."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._call import call
from ._options import Number, Path, Reading, Time
from .results import Microbursts

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._commands import Source


def microbursts(
    source: Source,
    *,
    capacity: Number,
    buffer: Number | None = None,
    delay: Time | None = None,
    top: int | None = None,
    report: Path | None = None,
    output: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    **reading: Unpack[Reading],
) -> Microbursts:
    """When a port of this `capacity` passed its `buffer` or `delay`, and who filled it.

    The source is a capture. The `top` (20) worst bursts are listed, each with its flows and a
    Wireshark filter. `report` names an HTML page to write, and `output` a CSV file.
    """
    return call("microbursts", Microbursts, locals())
