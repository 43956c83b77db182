"""The series that `bin` and `generate` give."""

from __future__ import annotations

import json
import math
from typing import TYPE_CHECKING, Any

from .. import _native
from .._records import Result, import_pandas
from ..errors import InputError
from ._shared import (
    Doubt,
    Origin,
)

if TYPE_CHECKING:
    import numpy as np
    import pandas
    from numpy.typing import NDArray

# From here up, in 2001, a time counts from 1970.
_EPOCH_LIKE = 1e9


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

    def to_csv(self) -> str:
        """The time and the amount of each slot, as `bin` prints them."""
        return _native.trace_csv(*self._trace())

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
