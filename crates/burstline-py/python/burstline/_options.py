"""Keywords as the command's options, and the command's messages in terms of keywords."""

from __future__ import annotations

import datetime
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

from .errors import InputError

Number = float | str
Time = float | str | datetime.timedelta
Moment = Time | datetime.date
Path = str | os.PathLike[str]
Measure = Literal["overflow", "congestion", "loss"]
Service = Literal["slotted", "exponential"]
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
    overhead: Number | None
    count: bool
    unit: str | None
    time_unit: Time | None
    date_order: Literal["dmy", "mdy"] | None
    decimal: Literal["point", "comma"] | None


_FLAGS = ("count", "each", "no_gaussian_rule")
_PATHS = ("output", "report")
# The words that an option takes, where a message shows one after it.
_CHOICES = "events|gaps|flows|amounts|rates|counter|dmy|mdy|point|comma|none|replay|moments|ppbp"
_MENTION = re.compile(
    rf"(?<![^\s'(`])(?:--([a-z]+(?:-[a-z]+)*)|-o)(?: <[^>]+>| ({_CHOICES}|exponential))?(?![\w.-]\w)"
)


def check_reading(function: str, reading: Mapping[str, object]) -> None:
    for name in reading:
        if name not in Reading.__annotations__ and name not in ("as", "from"):
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def words(options: Mapping[str, object]) -> list[str]:
    """The options that are given, as a command line would have them."""
    line = []
    for name, value in options.items():
        flag = "--" + ("as" if name == "read_as" else name.rstrip("_").replace("_", "-"))
        if name in _FLAGS:
            line += [flag] if value else []
        elif name in _PATHS and isinstance(value, str | os.PathLike):
            line.append(f"{flag}={os.path.expanduser(value)}")
        elif value is not None:
            line.append(f"{flag}={_spelt(name, value)}")
    return line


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
    if isinstance(value, Iterable) and not isinstance(value, bytes | Mapping):
        if getattr(value, "ndim", 1) == 0:
            return _spelt(name, given[()])
        return ",".join(_spelt(name, item) for item in value)
    if kind == "m":
        return f"{value.astype('timedelta64[ns]').astype(int)}ns"
    if kind == "M":
        return str(value)
    if isinstance(value, numbers.Number | float) and not isinstance(value, bool | complex):
        return str(int(given)) if isinstance(value, numbers.Integral) else repr(float(given))
    raise InputError(f"`{name}` cannot be of type {type(value).__name__}; give a number or text")


def in_keywords(message: str) -> str:
    """A message of the command, with each option that it names written as a keyword."""

    def keyword(found: re.Match[str]) -> str:
        name = (found[1] or "output").replace("-", "_")
        name += "_" if name in ("as", "from") else ""
        return f'`{name}="{found[2]}"`' if found[2] else f"`{name}`"

    return re.sub(r"'(`\w+`)'", r"\1", _MENTION.sub(keyword, message))
