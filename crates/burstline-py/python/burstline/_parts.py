"""Parts of the analysis by themselves, for amounts that are already in slots."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from . import _native, _sources
from ._options import Measure, bad_option, thread_count
from .errors import InputError
from .results import Binned, Generated, Interval

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


def hurst(
    amounts: ArrayLike | Binned | Generated, *, method: Literal["wavelet", "whittle"] = "wavelet"
) -> Interval | None:
    """The Hurst parameter with its 95 % interval, or `None` if the amounts cannot give one.

    `inspect` gives both estimates too, and warns of the trends and shifts that mislead them.
    """
    found = _native.hurst(_sources.amounts(amounts), method)
    return (
        None
        if found is None
        else Interval(dict(zip(("estimate", "low", "high"), found, strict=True)))
    )


def replay(
    amounts: ArrayLike | Binned | Generated,
    *,
    capacity: ArrayLike,
    buffer: ArrayLike,
    slot: float | None = None,
    measure: Measure = "overflow",
    threads: int | None = None,
) -> NDArray[np.float64]:
    """The measure that the amounts give at each `capacity` and `buffer`, which are broadcast.

    Capacities are per second. The `slot` is that of a result of `bin` or `generate`, or else 1 s.
    """
    import numpy as np

    values = _sources.amounts(amounts)
    if isinstance(amounts, Binned | Generated):
        if slot is not None:
            raise bad_option("slot", "is not needed, as these amounts have their own; leave it out")
        slot, values = amounts.slot, values[: amounts._whole_slots()]
    if slot is not None and not 0 < slot < float("inf"):
        raise bad_option("slot", f"is {slot}; it must be a finite number of seconds above 0")
    threads = thread_count(threads)
    try:
        rates, buffers = np.broadcast_arrays(np.asarray(capacity, float), np.asarray(buffer, float))
    except (TypeError, ValueError) as error:
        raise InputError(
            f"`capacity=` and `buffer=` must be numbers that broadcast: {error}", cause="bad_option"
        ) from None
    links = list(
        zip((rates.ravel() * (slot or 1.0)).tolist(), buffers.ravel().tolist(), strict=True)
    )
    return np.reshape(np.array(_native.replay(values, links, measure, threads)), rates.shape)
