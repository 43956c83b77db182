"""When a link runs out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

from ._call import call
from ._executors import Executor
from ._options import Additions, ForecastKeywords, Measure, Number, Offers, Path, Reading, Time
from .results import Fleet, Forecast

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

    from ._commands import Source

    Capacities = Path | Mapping[Any, Number | None] | pandas.Series[Any] | pandas.DataFrame


@overload
def forecast(
    source: Source, *, each: Literal[False] = False, **options: Unpack[ForecastKeywords]
) -> Forecast: ...
@overload
def forecast(
    source: Source, *, each: Literal[True], **options: Unpack[ForecastKeywords]
) -> Fleet: ...
def forecast(
    source: Source,
    *,
    capacity: Number | None = None,
    delay: Time | None = None,
    buffer: Number | None = None,
    target: Number | None = None,
    confidence: Number | None = None,
    measure: Measure | None = None,
    limit: Number | None = None,
    lead_time: Time | None = None,
    ahead: Time | None = None,
    growth: Number | None = None,
    add: Additions | None = None,
    sample: Source | None = None,
    sample_slot: Time | None = None,
    link_rates: Offers | None = None,
    capacities: Capacities | None = None,
    capacity_query: str | None = None,
    report: Path | None = None,
    metrics: Path | None = None,
    each: bool = False,
    output: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    **reading: Unpack[Reading],
) -> Forecast | Fleet:
    """What the weeks `ahead` (52) may need, and when a link of this `capacity` runs out.

    A week needs the least capacity that meets the goal: by default no buffer, and a `target` of 1 %.
    The link counts as full at the share `limit`, and an upgrade takes `lead_time`. A known yearly
    `growth` replaces the measured one. `report` names an HTML page to write, and `metrics` a file
    in Prometheus's text format. `output` names a CSV file.

    `add` is known traffic, such as "500Mbps@2027-03-01", a list of those, or a dict of rates by date.
    A negative rate leaves. `link_rates` may be a dict of prices by speed, which gives the `cost`.
    Series that differ only by direction are one link, and `sum=True` adds up several.

    With a `sample` of the link, the needs allow for the bursts within each poll.

    With `each`, every file, column or item of a dict is a link of its own, the most urgent first.
    `capacities` is a CSV file or a DataFrame of `name` and `capacity`, or a dict or Series by name.
    A table may also have `members`, `spare`, `limit`, `growth`, `lead_time`, `add` and `description`.
    A link that cannot be forecast is a row with an `error`.
    """
    if each:
        return call("forecast", Fleet, locals())
    return call("forecast", Forecast, locals())
