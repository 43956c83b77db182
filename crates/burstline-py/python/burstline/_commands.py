"""One function for each job.

An option left at `None` has its default. `output` names a CSV file, unless a function says otherwise.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal, overload

from ._call import call
from ._executors import Executor
from ._model import Model
from ._options import By, Measure, Number, Offers, Path, Reading, Service, SizeKeywords, Time
from .results import Binned, Fitted, Generated, Inspection, Links, Overflow, Plan, Sizing

if TYPE_CHECKING:
    from typing import IO, Any

    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    OneSource = Path | Model | Binned | Generated | ArrayLike | IO[Any]
    Source = OneSource | Iterable[OneSource] | Mapping[Any, Any]


@overload
def size(
    source: Source, *, each: Literal[False] = False, **options: Unpack[SizeKeywords]
) -> Sizing: ...
@overload
def size(source: Source, *, each: Literal[True], **options: Unpack[SizeKeywords]) -> Links: ...
def size(
    source: Source,
    *,
    delay: Time | None = None,
    buffer: Number | None = None,
    capacity: Number | None = None,
    slowdown: float | None = None,
    target: Number | None = None,
    confidence: Number | None = None,
    horizon: Time | None = None,
    method: str | None = None,
    measure: Measure | None = None,
    service: Service | None = None,
    precision: Number | None = None,
    budget: float | None = None,
    sample: Source | None = None,
    sample_slot: Time | None = None,
    link_rates: Offers | None = None,
    report: Path | None = None,
    each: bool = False,
    by: By | None = None,
    capacities: Any = None,
    output: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    **reading: Unpack[Reading],
) -> Sizing | Links:
    """The capacity for a `delay` or a `buffer`, or the buffer for a `capacity`.

    With none of them, the delay is 20 ms, or there is no buffer if the source is too coarse for that.
    The `measure` (overflow) may be at most `target` (1e-3). For polls the default is 1 %, and with no
    goal the need is their 99th percentile. For a trace, `recommended` is the size
    to buy, at this `confidence` (0.9). `report` names an HTML page to write.

    Where most of a capture's bytes are TCP's or QUIC's, its transfers are replayed. The default goal is
    then a `slowdown`: nine in ten take at most 1.5 times their best time, with a buffer of 50 ms.

    With a `sample`, which is a few busy minutes of the same link or a list of such, a source of
    polls answers for milliseconds, and `alert` has the level to alert at on the link to buy.

    With `each`, every file, column or item of a dict is a link of its own, and one that cannot be
    sized is a row with an `error`. `by` gives a row to each class of a capture's packets, and
    `capacities` is a table of the `members` of sums, as for `forecast`.
    """
    if each:
        return call("size", Links, locals())
    return call("size", Sizing, locals())


def overflow(
    source: Source,
    *,
    capacity: Number,
    buffer: Number | Iterable[Number] | None = None,
    delay: Time | Iterable[Time] | None = None,
    slowdown: float | None = None,
    horizon: Time | Iterable[Time] | None = None,
    method: str | Iterable[str] | None = None,
    sample: Source | None = None,
    sample_slot: Time | None = None,
    target: Number | None = None,
    measure: Measure | None = None,
    service: Service | None = None,
    precision: Number | None = None,
    budget: float | None = None,
    output: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    **reading: Unpack[Reading],
) -> Overflow:
    """How often a link of this `capacity` fails, for each `buffer` or `delay`.

    `method` may be a list, or "all". A simulation stops at a relative standard error of `precision`
    (0.05), or when it has spent its `budget`.

    With a `slowdown`, it is the share of the transfers that take more than so many times their best time.

    For polls with a `sample`, `safe_utilization` is the share of the link that a poll may show while
    the measure within it is at most `target` (1e-3).
    """
    return call("overflow", Overflow, locals())


def inspect(
    source: Source,
    *,
    at: Time | Iterable[Time] | None = None,
    capacity: Number | None = None,
    output: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    **reading: Unpack[Reading],
) -> Inspection:
    """The mean, the variance and the Hurst parameter, and the variance `at` other time scales."""
    return call("inspect", Inspection, locals())


def fit(
    source: Source,
    *,
    family: Literal["auto", "ppbp", "fgn", "farima"] | None = None,
    method: Literal["queue", "moments"] | None = None,
    capacity: Number | None = None,
    output: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    **reading: Unpack[Reading],
) -> Fitted:
    """A `model` that needs the capacities that the trace does. `output` names a file for it."""
    return call("fit", Fitted, locals())


def generate(
    source: Source,
    *,
    slots: float | None = None,
    duration: Time | None = None,
    output: Path | None = None,
    packet_size: Number | None = None,
    snap_length: Number | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Generated:
    """Synthetic traffic from a model: as `amounts`, or in a .csv, .npy or .pcap `output`."""
    return call("generate", Generated, locals())


def bin(
    source: Source,
    *,
    output: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    **reading: Unpack[Reading],
) -> Binned:
    """The amount in each slot. Several files are read as one trace."""
    return call("bin", Binned, locals())


def plan(
    source: Source,
    *,
    delay: Time | None = None,
    buffer: Number | None = None,
    capacity: Number | None = None,
    slowdown: float | None = None,
    target: Number | None = None,
    confidence: Number | None = None,
    horizon: Time | None = None,
    method: str | None = None,
    measure: Measure | None = None,
    service: Service | None = None,
    precision: Number | None = None,
    budget: float | None = None,
    copies: float | Iterable[float] | None = None,
    growth: Number | None = None,
    ahead: Time | None = None,
    years: int | None = None,
    link_rates: Offers | None = None,
    no_gaussian_rule: bool = False,
    output: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    **reading: Unpack[Reading],
) -> Plan:
    """The capacity for so many `copies` of the source, or year by year as it grows.

    With a `growth` a year and today's `capacity`, `years_left` says when that runs out.
    """
    return call("plan", Plan, locals())
