"""Units of work on an executor. Scheduling, and the retry after a lost worker, are its own."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

from . import _native
from .errors import InputError


class Executor(Protocol):
    """A `concurrent.futures` executor, or a Dask client."""

    def submit(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any: ...


def work(unit: bytes, threads: int) -> bytes:
    """What a worker runs."""
    return _native.work(unit, threads)


def sharer(executor: Executor, threads: int) -> Callable[[list[bytes]], list[bytes]]:
    """A function from units to their summaries, which uses so many threads for each."""
    given: Any = executor
    if hasattr(given, "gather") and hasattr(given, "map"):
        return lambda units: _on_dask(given, units, threads)
    if callable(getattr(executor, "submit", None)):
        return lambda units: _on_executor(executor, units, threads)
    raise InputError(
        f"`executor=` cannot be of type {type(executor).__name__}; give a concurrent.futures "
        "executor or a Dask client",
        cause="bad_option",
        option="executor",
    )


def _on_dask(client: Any, units: list[bytes], threads: int) -> list[bytes]:
    # Dask would take a pure unit's result from an earlier call, though its file has changed.
    futures = client.map(work, units, threads=threads, key="burstline", pure=False)
    try:
        return list(client.gather(futures))
    except BaseException:
        client.cancel(futures)
        raise


def _on_executor(executor: Executor, units: list[bytes], threads: int) -> list[bytes]:
    futures = []
    try:
        for unit in units:
            futures.append(executor.submit(work, unit, threads))
        return [future.result() for future in futures]
    except BaseException:
        for future in futures:
            future.cancel()
        raise
