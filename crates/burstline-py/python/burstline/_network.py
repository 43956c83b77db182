"""Every link's size in a network, when any one thing fails. NetworkX is never imported."""

from __future__ import annotations

import json
import math
import numbers
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

from ._call import call
from ._options import Measure, Number, Offers, Path, Reading, Time
from ._sources import Named, Ready, _is_pandas, _one, _only_numbers_rows, named
from .errors import InputError
from .results import Network

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._commands import Source


def network(
    links: Any,
    demands: Source | None = None,
    *,
    counters: Source | None = None,
    failures: Literal["none", "links", "nodes", "all"] | None = None,
    delay: Time | None = None,
    buffer: Number | None = None,
    target: Number | None = None,
    confidence: Number | None = None,
    measure: Measure | None = None,
    link_rates: Offers | None = None,
    limit: Number | None = None,
    growth: Number | None = None,
    ahead: Time | None = None,
    lead_time: Time | None = None,
    report: Path | None = None,
    output: Path | None = None,
    seed: int | None = None,
    threads: int | None = None,
    **reading: Unpack[Reading],
) -> Network:
    """The capacity that each link needs, when any one of the `failures` (links) happens.

    `links` is a NetworkX graph, a frame or a file, with a `weight` and a `capacity` where they are
    known. `demands` is a frame or a dict with a series for each pair, named like `"A>B"` or
    `("A", "B")`; a frame with the columns `source` and `target`; or files.

    With `counters`, the demands are estimated from the ports' polls, and each worst need gets a
    range. They are given as demands are, and named like `"A>B"`, `"*>A"` and `"A>*"`, or by a column
    `port` of the links. Any `demands` then narrow the estimate. Links that share a word in `srlg`
    also fail together.

    Each link's load gets the goal and the margin of `size`. With a yearly `growth`, it is sized for
    the time `ahead` (52 weeks). A link counts as full at the share `limit`. With two weeks of polls or
    more, each link gets the forecast of a fleet under its worst failure, which takes `lead_time` and
    prices on `link_rates`. `report` names an HTML page to write, and `output` a CSV file.
    """
    arguments = dict(locals())
    del arguments["links"], arguments["demands"]
    if counters is not None:
        arguments["counters"] = Ready(_demands(counters), "counters")
    if demands is None:
        inputs = Ready([_links(links)], "links")
    else:
        inputs = Ready([_links(links), *_demands(demands)], "links, demands")
    return call("network", Network, {**arguments, "source": inputs})


def _links(links: Any) -> Named:
    if _is_pandas(links, "DataFrame"):
        has_names = any(name is not None for name in links.index.names)
        return "links", links.to_csv(index=has_names).encode(errors="replace")
    if hasattr(links, "is_directed"):
        edges = [
            {**_attributes(own), "source": str(source), "target": str(target)}
            for source, target, own in links.edges(data=True)
        ]
        nodes = [{**_attributes(own), "id": str(node)} for node, own in links.nodes(data=True)]
        links = {"directed": links.is_directed(), "nodes": nodes, "edges": edges}
    if isinstance(links, Mapping):
        return "graph", json.dumps(links, default=str).encode()
    if not (isinstance(links, str | bytes | os.PathLike) or hasattr(links, "read")):
        raise InputError(
            f"links of type {type(links).__name__} cannot be read; give a NetworkX graph, a frame "
            "or a file",
            cause="wrong_source",
        )
    return _one(links)


def _attributes(own: Mapping[Any, Any]) -> dict[str, str]:
    """Each as text, without those that are NaN, as pandas writes a figure that is not known."""
    return {
        str(name): str(value)
        for name, value in own.items()
        if value is not None and not (isinstance(value, numbers.Real) and math.isnan(value))
    }


def _demands(demands: Any) -> list[Named]:
    if _is_pandas(demands, "Series") and demands.index.nlevels > 1:
        demands = demands.to_frame("value" if demands.name is None else demands.name)
    if _is_pandas(demands, "DataFrame"):
        others = [label for label in demands.columns if not _is_pair(label)]
        if others and (
            len(others) > 1 or demands.shape[1] == 1 or not _only_numbers_rows(demands.index)
        ):
            return [("demands", _one(demands)[1])]
        # The one column that is no pair holds the times.
        pairs = (demands.set_index(others) if others else demands).items()
    elif isinstance(demands, Mapping):
        pairs = demands.items()
    else:
        return named(demands, {"each": True})
    return [_demand(label, series) for label, series in pairs]


def _demand(label: object, series: Any) -> Named:
    name = ">".join(map(str, label)) if isinstance(label, tuple) else str(label)
    if _is_pandas(series, "Series") and _is_pair(series.name):
        # The name may give a unit, but one with no letters would be taken for a row of data.
        series = series.rename(name if any(map(str.isalpha, name)) else "value")
    return name, _one(series)[1]


def _is_pair(label: object) -> bool:
    return (isinstance(label, tuple) and len(label) == 2) or bool({">", "→"} & set(str(label)))
