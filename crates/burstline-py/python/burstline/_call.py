"""Calls one function of the native module, and wraps what it finds."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

from . import _native, _options, _sources
from ._executors import sharer
from ._records import Result
from .errors import BurstlineWarning

Found = TypeVar("Found", bound=Result)


class Call(NamedTuple):
    """What the native module takes beside the source."""

    keywords: dict[str, str]
    share: Callable[[list[bytes]], list[bytes]] | None
    written: str
    sample: list[_sources.Named]


def prepare(name: str, arguments: Mapping[str, Any]) -> tuple[Any, Call]:
    """The source and the rest, from the `arguments` of the public function of this name."""
    options = dict(arguments)
    source, executor = options.pop("source"), options.pop("executor", None)
    options.update(_options.checked(name, options.pop("reading", {}), _options.Reading))
    written = _written(name, source, options)
    sample = options.pop("sample", None)
    if options.get("each") and (sample is not None or options.get("sample_slot") is not None):
        raise _options.bad_option("sample", "is of one link; leave it out, or leave out `each=`")
    samples = [] if sample is None else _sources.named(sample, {})
    about = source if isinstance(source, _native.Study) else _sources.named(source, options)
    keywords = _options.as_text(options)
    share = None if executor is None else sharer(executor, options.get("threads") or 1)
    return about, Call(keywords, share, written, samples)


def call(
    job: Callable[[Any, Call], dict[str, Any]], kind: type[Found], arguments: Mapping[str, Any]
) -> Found:
    """Runs a job, and issues its warnings. The public function must be the caller."""
    forms = job(*prepare(job.__name__.removesuffix("_each"), arguments))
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
    """The call, as a report gives it, with no password in a URL."""
    given = [
        f"{keyword}={_source_words(value, keyword) if keyword == 'sample' else repr(value)}"
        for keyword, value in options.items()
        if value is not None and value is not False
    ]
    if isinstance(source, _native.Study):
        return f"study.{name}({', '.join(given)})"
    return f"burstline.{name}({', '.join([_source_words(source, 'source'), *given])})"


def _source_words(source: object, stand_in: str) -> str:
    """A path as it was given. Data are too long to quote."""
    if isinstance(source, _sources.Ready):
        return source.written
    return repr(re.sub("(?s)://.*@", "://", source)) if isinstance(source, str) else stand_in
