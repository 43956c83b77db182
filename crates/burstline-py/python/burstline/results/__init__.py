"""What the functions return. Each has the fields of the command's JSON, with the same meanings."""

# The classes' annotations are looked up here.
from typing import Any as Any

from .._model import Model as Model
from .._records import Record as Record
from .._records import Result as Result
from ..errors import InputError as InputError
from ._amounts import Binned, Generated
from ._forecast import (
    Addition,
    Fleet,
    FleetRow,
    Forecast,
    FutureWeek,
    Growth,
    Month,
    Order,
    PastWeek,
    Quarter,
    RunsOut,
    Step,
)
from ._links import LeftOutPort, Survey
from ._microbursts import BurstFlow, BurstSender, CapturedCure, Cure, Microburst, Microbursts
from ._network import (
    CutOff,
    DemandShare,
    DemandToMeasure,
    Estimation,
    LinkForecast,
    Network,
    NetworkLink,
    NetworkTotals,
    WorstCase,
)
from ._orders import FleetBacktest, FleetBacktestRow, OrderBacktest, OrderFold, OrderTotals
from ._overflow import Overflow, Probability
from ._plan import Backtest, Fold, Plan, PlanRow
from ._shared import (
    BusyPeriod,
    Doubt,
    FitCell,
    FitQuality,
    Goal,
    Hurst,
    Interval,
    Margin,
    Origin,
    PacketReplay,
    Scales,
    TransferReplay,
)
from ._size import Achieved, Alert, Link, Links, MethodSize, RulesOfThumb, Sizing
from ._traffic import Fitted, Inspection, MomentMatch, TimeScale

__all__ = [
    "Achieved",
    "Addition",
    "Alert",
    "Backtest",
    "Binned",
    "BurstFlow",
    "BurstSender",
    "BusyPeriod",
    "CapturedCure",
    "Cure",
    "CutOff",
    "DemandShare",
    "DemandToMeasure",
    "Doubt",
    "Estimation",
    "FitCell",
    "FitQuality",
    "Fitted",
    "Fleet",
    "FleetBacktest",
    "FleetBacktestRow",
    "FleetRow",
    "Fold",
    "Forecast",
    "FutureWeek",
    "Generated",
    "Goal",
    "Growth",
    "Hurst",
    "Inspection",
    "Interval",
    "LeftOutPort",
    "Link",
    "LinkForecast",
    "Links",
    "Margin",
    "MethodSize",
    "Microburst",
    "Microbursts",
    "MomentMatch",
    "Month",
    "Network",
    "NetworkLink",
    "NetworkTotals",
    "Order",
    "OrderBacktest",
    "OrderFold",
    "OrderTotals",
    "Origin",
    "Overflow",
    "PacketReplay",
    "PastWeek",
    "Plan",
    "PlanRow",
    "Probability",
    "Quarter",
    "RulesOfThumb",
    "RunsOut",
    "Scales",
    "Sizing",
    "Step",
    "Survey",
    "TimeScale",
    "TransferReplay",
    "WorstCase",
]

# A pickle names each class's module, and this is the name that will not change.
for _name in __all__:
    globals()[_name].__module__ = __name__
