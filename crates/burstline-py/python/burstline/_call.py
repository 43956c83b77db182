"""Runs one command through the native module, and wraps what it finds."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeGuard, TypeVar

from . import _native, _options, _sources
from ._executors import sharer
from ._records import Result
from .errors import BurstlineWarning

Found = TypeVar("Found", bound=Result)
# The keywords whose values may be data.
_DATA = ("sample", "capacities")


class Call(NamedTuple):
    """What the native module takes beside the source."""

    keywords: list[tuple[str, str]]
    data: list[tuple[str, list[_sources.Named]]]
    threads: int | None
    share: Callable[[list[bytes]], list[bytes]] | None
    written: str


def prepare(name: str, arguments: Mapping[str, Any]) -> tuple[Any, Call]:
    """The source and the rest, from the `arguments` of the public function of this name."""
    options = dict(arguments)
    source = options.pop("source")
    executor = options.pop("executor", None)
    options.update(_options.checked(name, options.pop("reading", {}), _options.Reading))
    if _is_several(queries := options.get("query")):
        options["query"] = list(queries)
    written = _written(name, source, options)
    threads = _options.thread_count(options.pop("threads", None))
    share = None if executor is None else sharer(executor, threads or 1)

    data = []
    if (sample := options.pop("sample", None)) is not None:
        data.append(("sample", _sources.named(sample, {})))
    if (counters := options.pop("counters", None)) is not None:
        data.append(("counters", _sources.named(counters, {})))
    if not isinstance(options.get("capacities"), str | os.PathLike | None):
        table = _options.capacities_csv(options.pop("capacities"))
        data.append(("capacities", [("the capacities", table)]))
    about = source if isinstance(source, _native.Study) else _sources.named(source, options)
    # A selector may hold commas, so several are not joined as other lists are.
    queries = options.pop("query") if _is_several(options.get("query")) else []
    keywords = [*_options.as_text(options).items(), *(("query", query) for query in queries)]
    return about, Call(keywords, data, threads, share, written)


def _is_several(query: object) -> TypeGuard[Iterable[str]]:
    return isinstance(query, Iterable) and not isinstance(query, str | bytes)


def call(command: str, kind: type[Found], arguments: Mapping[str, Any]) -> Found:
    """Runs a command, and issues its warnings. The public function must be the caller."""
    forms = _native.run(command, *prepare(command, arguments))
    fields = json.loads(forms.pop("json"))
    doubts = [(doubt["code"], doubt["message"], doubt["data"]) for doubt in fields["warnings"]]
    if failed := fields.get("failed"):
        first = next(row["error"] for row in fields["rows"] if row["error"])
        message = f"{failed} of the links have an `error`, as in {first}"
        doubts.append(("failed", message, {"failed": failed}))
    for code, message, data in doubts:
        warnings.warn(BurstlineWarning(f"{code}: {message}", data=data), stacklevel=3)
    return kind(fields, forms)


def _written(name: str, source: object, options: Mapping[str, Any]) -> str:
    """The call, as a report gives it, with no folder, user or server."""
    given = [
        f"{keyword}={_value_words(keyword, value)}"
        for keyword, value in options.items()
        if value is not None and value is not False
    ]
    if isinstance(source, _native.Study):
        return f"study.{name}({', '.join(given)})"
    return f"burstline.{name}({', '.join([_value_words('source', source), *given])})"


def _value_words(keyword: str, value: object) -> str:
    if isinstance(value, _sources.Ready):
        return value.written
    if isinstance(value, str | os.PathLike) or keyword == "tenant":
        text = os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)
        # A file's name may hold bytes that are no letters.
        text = os.path.expanduser(text).encode(errors="replace").decode()
        return repr(_native.shown(keyword, text))
    if keyword == "query" and _is_several(value):
        return f"[{', '.join(_value_words(keyword, query) for query in value)}]"
    # Data are too long to quote.
    return keyword if keyword in (*_DATA, "source") else repr(value)
