"""The keywords that functions share, and their values as the native module takes them."""

from __future__ import annotations

import csv
import datetime
import io
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

from ._executors import Executor
from .errors import InputError

Number = float | str
Time = float | str | datetime.timedelta
Moment = Time | datetime.date
Path = str | os.PathLike[str]
Measure = Literal["overflow", "congestion", "loss"]
Service = Literal["slotted", "exponential"]
Additions = str | Iterable[str] | Mapping[Any, Number]
Offers = Number | Iterable[Number] | Mapping[Any, float]
By = Literal["dscp", "vlan", "interface", "src", "dst", "port"]
RowKind = Literal["events", "gaps", "flows", "amounts", "rates", "counter"]


class Reading(TypedDict, total=False):
    """The options for reading a trace. `read_as` is another name for `as_`."""

    as_: RowKind | None
    read_as: RowKind | None
    slot: Time | None
    column: str | int | None
    time_column: str | int | None
    sheet: str | int | None
    from_: Moment | None
    to: Moment | None
    interface: str | int | None
    src: str | None
    dst: str | None
    port: int | None
    vlan: int | None
    dscp: int | str | None
    overhead: Number | None
    count: bool
    unit: str | None
    speed: Number | None
    time_unit: Time | None
    date_order: Literal["dmy", "mdy"] | None
    decimal: Literal["point", "comma"] | None
    sum: bool
    query: str | Iterable[str] | None
    last: Time | None
    token_file: Path | None
    password_file: Path | None
    allow_http: bool
    tenant: str | int | None
    timeout: Time | None


class Running(TypedDict, total=False):
    """The options for where and how work runs, and the file that it writes."""

    output: Path | None
    seed: int | None
    threads: int | None
    executor: Executor | None


class Simulating(Running, total=False):
    """With those, what counts as failure and how hard to simulate it."""

    measure: Measure | None
    service: Service | None
    precision: Number | None
    budget: float | None


class Goal(Simulating, total=False):
    """With those, what is to be sized."""

    delay: Time | None
    buffer: Number | None
    capacity: Number | None
    slowdown: float | None
    target: Number | None
    confidence: Number | None
    horizon: Time | None
    method: str | None


class SizeKeywords(Goal, Reading, total=False):
    """All the keywords of `size` but `each`."""

    sample: Any
    sample_slot: Time | None
    link_rates: Offers | None
    report: Path | None
    by: By | None
    capacities: Any


class BacktestKeywords(Goal, Reading, total=False):
    """All the keywords of `backtest` but those that choose what is tried."""

    capacities: Any


class Weeks(Running, total=False):
    """With the options for running, what a forecast of one link is asked."""

    capacity: Number | None
    delay: Time | None
    buffer: Number | None
    target: Number | None
    confidence: Number | None
    measure: Measure | None
    limit: Number | None
    lead_time: Time | None
    ahead: Time | None
    growth: Number | None
    add: Additions | None
    sample: Any
    sample_slot: Time | None
    link_rates: Offers | None
    report: Path | None
    metrics: Path | None


class ForecastKeywords(Weeks, Reading, total=False):
    """All the keywords of `forecast` but `each`."""

    capacities: Any
    capacity_query: str | None


def capacities_csv(table: Any) -> bytes:
    """A dict, a Series or a DataFrame of capacities, as the file that would list them."""
    if hasattr(table, "columns"):
        return str(table.to_csv(index=table.index.names != [None])).encode(errors="replace")
    if not hasattr(table, "items"):
        raise bad_option("capacities", "takes a path, a dict, a Series or a DataFrame")
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(("name", "capacity"))
    for name, value in table.items():
        writer.writerow((name, "" if value is None else _spelt("capacity", value)))
    return text.getvalue().encode(errors="replace")


def thread_count(threads: Any) -> int | None:
    """More than a thousand threads are surely a slip."""
    if threads is not None and threads not in range(1, _MOST_THREADS + 1):
        fault = f"is {threads!r}; it must be a whole number from 1 to {_MOST_THREADS}"
        raise bad_option("threads", fault)
    return None if threads is None else int(threads)


_MOST_THREADS = 1024
_SWITCHES = ("allow_http", "count", "each", "no_gaussian_rule", "sum")
_RATES = ("add", "capacity", "link_rates", "speed")
_PATHS = ("capacities", "metrics", "output", "report", "token_file", "password_file")
# The reserved words can be keywords too, when they come from a dict.
_OTHER_NAMES = {"as": "as_", "read_as": "as_", "from": "from_"}


def checked(function: str, keywords: Mapping[str, Any], known: type) -> Mapping[str, Any]:
    """Refuses a keyword that the `TypedDict` does not have, as Python itself would."""
    for name in keywords:
        if _OTHER_NAMES.get(name, name) not in known.__annotations__:
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
    return keywords


def bad_option(name: str, fault: str) -> InputError:
    return InputError(f"`{name}=` {fault}", cause="bad_option", option=name)


def as_text(options: Mapping[str, object]) -> dict[str, str]:
    """The options that are given. Each is text, since any figure may carry a suffix."""
    given: dict[str, str] = {}
    for keyword, value in options.items():
        name = _OTHER_NAMES.get(keyword, keyword)
        if value is None or (name in _SWITCHES and not value):
            continue
        if name in given:
            raise bad_option(name, "is given under two names; give it once")
        if name in _PATHS and isinstance(value, str | os.PathLike):
            given[name] = os.path.expanduser(value)
        else:
            given[name] = "" if name in _SWITCHES else _spelt(name, value)
    return given


def _spelt(name: str, value: Any) -> str:
    given, kind = value, getattr(getattr(value, "dtype", None), "kind", None)
    if isinstance(value, str):
        return value
    if isinstance(value, datetime.timedelta):
        # pandas keeps nanoseconds beside the microseconds.
        microseconds = value // datetime.timedelta(microseconds=1)
        return f"{1000 * microseconds + getattr(value, 'nanoseconds', 0)}ns"
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, Mapping) and name == "add":
        return ",".join(f"{_spelt(name, rate)}@{_spelt('', day)}" for day, rate in value.items())
    if isinstance(value, Mapping) and name == "link_rates":
        return ",".join(f"{_spelt(name, rate)}={_spelt('', cost)}" for rate, cost in value.items())
    if isinstance(value, Iterable) and not isinstance(value, bytes | Mapping):
        if getattr(value, "ndim", 1) == 0:
            return _spelt(name, given[()])
        return ",".join(_spelt(name, item) for item in value)
    if kind == "m":
        return f"{value.astype('timedelta64[ns]').astype(int)}ns"
    if kind == "M":
        return str(value)
    if isinstance(value, numbers.Number | float) and not isinstance(value, bool | complex):
        digits = str(int(given)) if isinstance(value, numbers.Integral) else repr(float(given))
        # A number in a program is in the source's unit, where one that was typed may be bits.
        return f"{digits}/s" if name in _RATES else digits
    raise bad_option(name, f"cannot be of type {type(value).__name__}; give a number or text")
