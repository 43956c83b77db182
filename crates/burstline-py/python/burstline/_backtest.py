"""How the advice would have held in the past."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, overload

from ._call import call
from ._executors import Executor
from ._options import BacktestKeywords, Measure, Number, Path, Reading, Service, Time
from .results import Backtest, FleetBacktest, OrderBacktest

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._commands import Source


@overload
def backtest(
    source: Source,
    *,
    folds: int | None = None,
    ahead: None = None,
    each: Literal[False] = False,
    **options: Unpack[BacktestKeywords],
) -> Backtest: ...
@overload
def backtest(
    source: Source,
    *,
    ahead: Time,
    each: Literal[False] = False,
    **options: Unpack[BacktestKeywords],
) -> OrderBacktest: ...
@overload
def backtest(
    source: Source,
    *,
    ahead: Time | None = None,
    each: Literal[True],
    **options: Unpack[BacktestKeywords],
) -> FleetBacktest: ...
def backtest(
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
    folds: int | None = None,
    ahead: Time | None = None,
    each: bool = False,
    capacities: Any = None,
    output: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    **reading: Unpack[Reading],
) -> Backtest | OrderBacktest | FleetBacktest:
    """How `recommended` would have held, had each period been sized from the one before.

    With `ahead`, it tries the orders of `forecast` instead: at past dates, four weeks apart, would
    they have lasted so long? The 50 % rule is tried beside them.

    With `each`, orders are tried on every file, column or item of a dict, by default for 52 weeks.
    A link with too little history is a row with an `error`. `output` names a CSV file.
    `capacities` is a table of the `members` of sums, as for `forecast`.
    """
    if each:
        return call("backtest", FleetBacktest, locals())
    if ahead is not None:
        return call("backtest", OrderBacktest, locals())
    return call("backtest", Backtest, locals())
