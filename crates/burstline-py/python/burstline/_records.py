"""JSON objects with their fields as attributes."""

from __future__ import annotations

import copy
import csv
import functools
import io
import json
import types
import typing
from collections.abc import Container, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ._model import Model
from .errors import InputError

if TYPE_CHECKING:
    import pandas


class Record:
    """An object of the command's JSON. A field that the JSON leaves out is `None`."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = dict(fields)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return copy.deepcopy(self._fields)

    @classmethod
    @functools.cache
    def _hints(cls) -> dict[str, Any]:
        return typing.get_type_hints(cls)

    if not TYPE_CHECKING:
        # Hidden from type checkers, so that they still catch a misspelt field.
        def __getattr__(self, name: str) -> Any:
            hint = self._hints().get(name)
            if hint is None:
                raise AttributeError(
                    f"{type(self).__name__} has no field {name!r}", name=name, obj=self
                )
            value = self.__dict__[name] = _typed(self._fields.get(name), hint)
            return value

    def __dir__(self) -> Iterable[str]:
        return {*super().__dir__(), *self._hints()}

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name.startswith("_")}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._fields.items())
        return f"{type(self).__name__}({fields})"


class Result(Record):
    """What a job found. It shows itself as the command would, with the answer first."""

    def __init__(self, fields: Mapping[str, Any], forms: Mapping[str, Any]) -> None:
        super().__init__(fields)
        self._forms = dict(forms)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`, so its messages name options as flags."""
        text = self._forms.get("command_json")
        return super().to_dict() if text is None else dict(json.loads(text))

    def details(self) -> str:
        """All that was found, and every warning, as text to print."""
        # A pickle of the first release has one text, which holds the details.
        return str(self._forms.get("details", self._forms["text"])).rstrip()

    def to_csv(self) -> str:
        """What the command prints with `--csv`: rates of bytes in bit/s, and no name as a formula."""
        if self._forms.get("csv") is None:
            raise InputError(
                "this result was stored before it had a CSV; use to_frame().to_csv()", cause="empty"
            )
        return str(self._forms["csv"])

    def __repr__(self) -> str:
        return str(self._forms["text"]).rstrip()

    def _repr_html_(self) -> str:
        return str(self._forms["html"])


def _typed(value: Any, hint: Any) -> Any:
    if value is None:
        return None
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union):
        return _typed(value, arguments[0])
    if origin is list:
        return [_typed(item, arguments[0]) for item in value]
    if hint is InputError:
        return InputError._from_fields(value)
    if hint is Model:
        return Model.from_dict(value)
    if origin is None and issubclass(hint, Record):
        return hint(value)
    return copy.deepcopy(value)


def import_pandas() -> types.ModuleType:
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame() needs pandas; install it with `pip install pandas`") from None
    return pandas


def csv_frame(text: str, rows: list[dict[str, Any]], words: Container[str]) -> pandas.DataFrame:
    """The CSV of many links, with their names as they are and their rates in their own units.

    Other columns hold `words` or numbers.
    """
    header, *lines = csv.reader(io.StringIO(text, newline=""))
    bits_each = [8 if row.get("unit") == "bytes" else 1 for row in rows]
    columns: dict[str, list[Any]] = {}
    for title, *cells in zip(header, *lines, strict=True):
        name, _, unit = title.partition(" (")
        if unit:
            columns["unit"] = [row.get("unit") for row in rows]
        if name in ("name", "description", "unit", "error"):
            columns[name] = [row.get(name) for row in rows]
        elif name in words:
            columns[name] = cells
        else:
            sizes = bits_each if "bit/s" in unit else [1] * len(rows)
            pairs = zip(cells, sizes, strict=True)
            columns[name] = [float(cell or "nan") / size for cell, size in pairs]
    table: pandas.DataFrame = import_pandas().DataFrame(columns)
    return table


def frame(rows: Iterable[Mapping[str, Any]]) -> pandas.DataFrame:
    """A table of JSON objects. Nested fields get dotted names, and warnings become their codes."""

    def cells(row: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
        for name, value in row.items():
            if name in ("warnings", "doubts"):
                codes = [item if isinstance(item, str) else item["code"] for item in value]
                yield name, ", ".join(dict.fromkeys(codes))
            elif isinstance(value, dict):
                yield from cells(value, f"{prefix}{name}.")
            elif not isinstance(value, list):
                yield prefix + name, value

    table: pandas.DataFrame = import_pandas().DataFrame([dict(cells(row)) for row in rows])
    return table
