"""Runs one command of the native module."""

from __future__ import annotations

import json
import warnings
from collections.abc import Mapping
from typing import Any, TypeVar

from . import _native, _options, _sources
from ._executors import sharer
from ._records import Result
from .errors import BurstlineWarning, InputError

Found = TypeVar("Found", bound=Result)


def call(command: str, kind: type[Found], arguments: Mapping[str, Any]) -> Found:
    """`arguments` are those of the public function, which must be the caller."""
    options = dict(arguments)
    source, executor = options.pop("source"), options.pop("executor", None)
    reading = options.pop("reading", {})
    _options.check_reading(command, reading)
    options.update(reading)
    written = _written(command, source, options)
    sources = _sources.named(source, options)
    line = ["burstline", command, *_options.words(options), "--", "source"]
    share = None if executor is None else sharer(executor, options["threads"] or 1)
    try:
        forms = _native.call(line, sources, written, share)
    except InputError as error:
        raise InputError(_options.in_keywords(str(error))) from None
    fields = json.loads(forms.pop("json"))
    doubts = [(doubt["code"], doubt["message"]) for doubt in fields["warnings"]]
    if fields.get("failed"):
        first = next(row["error"] for row in fields["rows"] if row["error"])
        doubts.append(("failed", f"{fields['failed']} of the links have an `error`, as in {first}"))
    for code, message in doubts:
        warnings.warn(f"{code}: {_options.in_keywords(message)}", BurstlineWarning, stacklevel=3)
    return kind(fields, forms)


def _written(command: str, source: object, options: Mapping[str, Any]) -> str:
    """The call, as a report gives it."""
    given = [
        f"{name}={value!r}"
        for name, value in options.items()
        if value is not None and value is not False
    ]
    return f"burstline.{command}({', '.join([repr(source) if isinstance(source, str) else 'source', *given])})"
