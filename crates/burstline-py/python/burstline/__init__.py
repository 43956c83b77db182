"""How big must this link, or its buffer, be for this traffic?

Each function does what the command of the same name does, and takes its options as keywords. Times
are in seconds, amounts in the source's unit, and rates in that unit per second. Options also take
text with a suffix, such as `"50ms"` or `"1Gbps"`.

To ask several questions of one trace, read it once with `study`.
"""

from ._backtest import backtest
from ._commands import bin, fit, generate, inspect, overflow, plan, size
from ._forecast import forecast
from ._microbursts import microbursts
from ._model import Model
from ._native import VERSION
from ._network import network
from ._parts import hurst, replay
from ._study import Study, study
from .errors import BurstlineWarning, InputError

__version__: str = VERSION
del VERSION

__all__ = [
    "BurstlineWarning",
    "InputError",
    "Model",
    "Study",
    "backtest",
    "bin",
    "fit",
    "forecast",
    "generate",
    "hurst",
    "inspect",
    "microbursts",
    "network",
    "overflow",
    "plan",
    "replay",
    "size",
    "study",
]
