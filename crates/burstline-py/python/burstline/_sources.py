"""Sources as the readers take them. NumPy is imported only for data that need it."""

from __future__ import annotations

import io
import numbers
import os
import sys
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._model import Model
from .errors import InputError
from .results import Binned, Generated

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# A name for messages, and what the native module is to read.
Named = tuple[str, object]
# A float holds every whole number up to here.
_EXACT = 2**53


class Ready(NamedTuple):
    """Inputs that have been named already, and how a report writes them in the call."""

    inputs: list[Named]
    written: str


def named(source: Any, options: dict[str, Any]) -> list[Named]:
    """The inputs of a source. A choice of column that is made here is taken out of `options`."""
    if isinstance(source, Ready):
        return source.inputs
    if _is_pandas(source, "DataFrame"):
        return _frame(source, options)
    if isinstance(source, Mapping) and "components" in source and "format" in source:
        source = Model.from_dict(source)
    if isinstance(source, Mapping):
        items = [(str(name), _one(item)[1]) for name, item in source.items()]
        if not (options.get("each") or options.get("sum")):
            raise InputError(
                "a dict holds several links; give `each=True`, or one of its values",
                cause="wrong_source",
                option="each",
            )
    else:
        source = (
            list(source)
            if isinstance(source, Iterator | range) and not _is_file(source)
            else source
        )
        is_list = isinstance(source, list | tuple)
        if not is_list or (source and _is_numbers(source, each=_has_links(options))):
            return [_one(source)]
        items = [_one(item, f" {number}") for number, item in enumerate(source, 1)]
    if not items:
        raise InputError("the source is empty; give a file, a model or some amounts", cause="empty")
    return items


def _has_links(options: Mapping[str, Any]) -> bool:
    return bool(options.get("each") or options.get("sum"))


def _is_pandas(value: object, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def _is_file(value: object) -> bool:
    return isinstance(value, io.IOBase)


def _is_numbers(items: list[Any] | tuple[Any, ...], *, each: bool) -> bool:
    """Whether a list is one array, and not a list of sources."""
    first = items[0]
    is_row = isinstance(first, list | tuple) and not each
    return first is None or isinstance(first, numbers.Number) or is_row


def _one(source: Any, number: str = "") -> Named:
    if isinstance(source, str | os.PathLike):
        path = os.path.expanduser(os.fsdecode(source))
        return path.encode(errors="replace").decode(), path
    if isinstance(source, Model):
        return f"model{number}", source._native
    if isinstance(getattr(source, "_native", None), _native.Study):
        raise InputError(
            "a study is no source; call its methods, as in study.size()", cause="wrong_source"
        )
    if isinstance(source, Binned | Generated):
        return f"trace{number}", source._trace()
    if _is_file(source):
        source = source.read()
        source = source.encode() if isinstance(source, str) else source
    if isinstance(source, bytes | bytearray):
        return f"data{number}", bytes(source)
    if _is_pandas(source, "Series"):
        return f"series{number}" if source.name is None else str(source.name), _series(source)
    if _is_pandas(source, "DataFrame"):
        return f"table{number}", _table(source)
    return f"array{number}", _array_file(source)


def amounts(source: Any) -> NDArray[np.float64]:
    """One series of numbers, in one piece of memory, with NaN for those that are missing."""
    import numpy as np

    values = _numbers(source.amounts if isinstance(source, Binned | Generated) else source)
    if values.ndim != 1:
        raise InputError(
            f"the amounts have {values.ndim} dimensions; give one series", cause="unreadable"
        )
    return np.require(values, np.float64, ["C", "A"])


def _numbers(source: Any) -> NDArray[Any]:
    import numpy as np

    fault = (
        f"a source of type {type(source).__name__} must hold real numbers; give a path, a Model, "
        "an array of amounts, or a Series with its times as the index"
    )
    try:
        if _is_pandas(source, "Series") and source.dtype.kind in "fiubO" and source.hasnans:
            return np.asarray(source.to_numpy(dtype=np.float64, na_value=np.nan))
        if isinstance(source, np.ma.MaskedArray) and source.dtype.kind in "fiu":
            return np.ma.filled(source.astype(np.float64), np.nan)
        values = np.asarray(source)
        if values.ndim == 0 or values.dtype.kind not in "fiubO":
            raise InputError(fault, cause="unreadable")
        return values if values.dtype.kind in "iu" else values.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise InputError(fault, cause="unreadable") from None


def _array_file(source: Any) -> bytes:
    import numpy as np

    file = io.BytesIO()
    np.save(file, _numbers(source), allow_pickle=False)
    return file.getvalue()


def _times(index: Any) -> NDArray[np.int64] | None:
    """The nanoseconds of an index of dates, periods or durations."""
    import numpy as np

    index = index.to_timestamp() if _is_pandas(index, "PeriodIndex") else index
    if not (_is_pandas(index, "DatetimeIndex") or _is_pandas(index, "TimedeltaIndex")):
        return None
    try:
        return np.require(index.as_unit("ns").asi8, np.int64, ["C", "A"])
    except (OverflowError, ValueError):
        raise InputError(
            "the index has a time beyond the years 1678 to 2261; correct it", cause="unreadable"
        ) from None


def _only_numbers_rows(index: Any) -> bool:
    """Whether an index is the one that pandas gives by default, or what a filter left of it."""
    return index.name is None and index.dtype.kind in "iu" and not (index >= 10**9).any()


def _series(series: Any) -> object:
    times, index = _times(series.index), series.index
    if times is not None:
        values = _numbers(series)
        # Only the reader of text keeps every digit of a large counter.
        if values.dtype.kind == "f" or values.size == 0 or values.max() <= _EXACT:
            return "" if series.name is None else str(series.name), times, amounts(values)
    elif _only_numbers_rows(index):
        if len(index) > 1 and not (index[1:] - index[:-1] == 1).all():
            raise InputError(
                "the index may hold times or the numbers of rows; give it a name such as 'time' "
                "with rename_axis(), or pass to_numpy() to take each value for a slot",
                cause="ambiguous",
            )
        if not isinstance(series.name, str):
            return _array_file(series)
    return _table(series.to_frame("value" if series.name is None else series.name))


def _label(label: object) -> str:
    """A column's name, which must not pass for a row of data."""
    text = " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
    return text if any(letter.isalpha() for letter in text) else f"column {text}"


def _table(frame: Any) -> bytes:
    frame = frame.set_axis([_label(label) for label in frame.columns], axis="columns")
    frame = frame.to_timestamp() if _is_pandas(frame.index, "PeriodIndex") else frame
    if not _only_numbers_rows(frame.index):
        is_unnamed = frame.index.names == [None] and "time" not in frame.columns
        frame = (frame.rename_axis("time") if is_unnamed else frame).reset_index(
            allow_duplicates=True
        )
    for place, dtype in enumerate(frame.dtypes):
        if dtype.kind == "m":
            frame.isetitem(place, frame.iloc[:, place].dt.total_seconds())
    return bytes(frame.to_csv(index=False).encode(errors="replace"))


def _frame(frame: Any, options: dict[str, Any]) -> list[Named]:
    column = options.get("column")
    is_plain = _times(frame.index) is not None and options.get("time_column") is None
    is_plain &= not {"flows", "gaps"} & {options.get(name) for name in ("as", "as_", "read_as")}
    if is_plain and column is not None and list(frame.columns).count(column) == 1:
        return [_one(frame[options.pop("column")])]
    are_links = frame.shape[1] == 1 or (frame.shape[1] > 1 and options.get("each"))
    are_numbers = all(dtype.kind in "fiu" for dtype in frame.dtypes)
    if is_plain and column is None and are_links and are_numbers:
        return [_one(series) for _, series in frame.items()]
    for name in ("column", "time_column"):
        if options.get(name) is not None and options[name] in list(frame.columns):
            options[name] = _label(options[name])
    return [_one(frame)]
