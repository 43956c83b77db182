"""A source that is read once, and then answers many questions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._call import call, prepare
from ._executors import Executor
from ._options import Goal, Number, Offers, Path, Reading, Running, Simulating, Time, Weeks, checked
from .results import Backtest, Fitted, Forecast, Inspection, OrderBacktest, Overflow, Plan, Sizing

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._commands import Source


def study(
    source: Source,
    *,
    delay: Time | None = None,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    **reading: Unpack[Reading],
) -> Study:
    """Reads a source once, for many questions.

    A capture is cut into slots that are fine enough for `delay` (20 ms), so give the shortest that
    you will ask about. `seed`, `threads` and `executor` hold for every question that has no other.
    """
    native = _native.Study(*prepare("study", locals()))
    return Study(native, {"seed": seed, "threads": threads, "executor": executor})


class Study:
    """A trace or a model that answers many questions. `burstline.study` makes one.

    The trace is diagnosed and fitted when a question first needs it, and not again. Each method
    takes the keywords of the function of its name, except those for reading, and gives its answer.
    """

    def __init__(self, native: _native.Study, defaults: Mapping[str, Any]) -> None:
        self._native, self._defaults = native, dict(defaults)

    @property
    def slot(self) -> float:
        """The length of a slot, in seconds."""
        return self._native.slot()

    @property
    def unit(self) -> str:
        """What the amounts count."""
        return self._native.unit()

    def size(
        self,
        *,
        sample: Source | None = None,
        sample_slot: Time | None = None,
        link_rates: Offers | None = None,
        report: Path | None = None,
        **options: Unpack[Goal],
    ) -> Sizing:
        """The capacity for a `delay` or a `buffer`, or the buffer for a `capacity`."""
        return call("size", Sizing, self._arguments("size", Goal, locals()))

    def report(
        self,
        report: Path,
        /,
        *,
        sample: Source | None = None,
        sample_slot: Time | None = None,
        link_rates: Offers | None = None,
        **options: Unpack[Goal],
    ) -> Sizing:
        """Writes an HTML page that gives the answer of `size` and shows why."""
        return call("size", Sizing, self._arguments("report", Goal, locals()))

    def overflow(
        self,
        *,
        capacity: Number,
        buffer: Number | Iterable[Number] | None = None,
        delay: Time | Iterable[Time] | None = None,
        slowdown: float | None = None,
        horizon: Time | Iterable[Time] | None = None,
        method: str | Iterable[str] | None = None,
        sample: Source | None = None,
        sample_slot: Time | None = None,
        target: Number | None = None,
        **options: Unpack[Simulating],
    ) -> Overflow:
        """How often a link of this `capacity` fails, for each `buffer` or `delay`."""
        return call("overflow", Overflow, self._arguments("overflow", Simulating, locals()))

    def plan(
        self,
        *,
        copies: float | Iterable[float] | None = None,
        growth: Number | None = None,
        ahead: Time | None = None,
        years: int | None = None,
        link_rates: Offers | None = None,
        no_gaussian_rule: bool = False,
        **options: Unpack[Goal],
    ) -> Plan:
        """The capacity for so many `copies` of the source, or year by year as it grows."""
        return call("plan", Plan, self._arguments("plan", Goal, locals()))

    def forecast(self, **options: Unpack[Weeks]) -> Forecast:
        """What the weeks ahead may need, and when a link of this `capacity` runs out."""
        return call("forecast", Forecast, self._arguments("forecast", Weeks, locals()))

    @overload
    def backtest(
        self, *, folds: int | None = None, ahead: None = None, **options: Unpack[Goal]
    ) -> Backtest: ...
    @overload
    def backtest(self, *, ahead: Time, **options: Unpack[Goal]) -> OrderBacktest: ...
    def backtest(
        self, *, folds: int | None = None, ahead: Time | None = None, **options: Unpack[Goal]
    ) -> Backtest | OrderBacktest:
        """How the sizes of `size` would have held, or with `ahead` the orders of `forecast`."""
        if ahead is not None:
            return call("backtest", OrderBacktest, self._arguments("backtest", Goal, locals()))
        return call("backtest", Backtest, self._arguments("backtest", Goal, locals()))

    def inspect(
        self,
        *,
        at: Time | Iterable[Time] | None = None,
        capacity: Number | None = None,
        **options: Unpack[Running],
    ) -> Inspection:
        """The mean, the variance and the Hurst parameter, and the variance `at` other scales."""
        return call("inspect", Inspection, self._arguments("inspect", Running, locals()))

    def fit(
        self,
        *,
        family: Literal["auto", "ppbp", "fgn", "farima"] | None = None,
        method: Literal["queue", "moments"] | None = None,
        capacity: Number | None = None,
        **options: Unpack[Running],
    ) -> Fitted:
        """A `model` that needs the capacities that the trace does. `output` names its file."""
        return call("fit", Fitted, self._arguments("fit", Running, locals()))

    def _arguments(self, name: str, known: type, given: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments of a function, from those of the method of the same name."""
        own = {key: value for key, value in given.items() if key not in ("self", "options")}
        options = checked(f"Study.{name}", given["options"], known)
        chosen = {key: value for key, value in options.items() if value is not None}
        return {"source": self._native, **self._defaults, **chosen, **own}

    def __repr__(self) -> str:
        return f"<Study of {self._native.describe()}, in {self.unit!r}>"


Study.__module__ = "burstline"
