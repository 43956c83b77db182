"""Backbones whose demands are known: their routing, their counters and each link's true needs.

The routing shares no code with burstline's. The topologies are SNDlib's, from topohub.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import topohub
from numpy.typing import NDArray

Array = NDArray[np.float64]
SLOTS_A_DAY = 288
TARGET = 0.01


@dataclass
class Backbone:
    names: list[str]
    arcs: list[tuple[int, int]]
    weights: Array

    @cached_property
    def pairs(self) -> tuple[NDArray[np.intp], ...]:
        """The source and the target of each demand."""
        return np.nonzero(~np.eye(len(self.names), dtype=bool))

    def routing(self, down: list[int]) -> Array:
        """Each demand's share of each arc, with equal splits at each hop."""
        size = len(self.names)
        source, target = np.array(self.arcs).T
        costs = self.weights.copy()
        costs[down] = np.inf
        far = np.where(np.eye(size), 0, np.inf)
        far[source, target] = costs
        for via in range(size):
            far = np.minimum(far, far[:, via, None] + far[via])
        is_shortest = np.isfinite(far[source]) & (far[source] == far[target] + costs[:, None])
        hops = np.eye(size)[source].T @ is_shortest
        split = is_shortest / np.maximum(hops, 1)[source]
        steps = np.zeros((size, size, size))
        steps[:, source, target] = split.T
        visits = np.linalg.inv(np.eye(size) - steps)
        origins, ends = self.pairs
        shares: Array = (visits[ends, origins][:, source] * split.T[ends]).T
        return np.where(shares < 1e-9, 0, shares)

    @cached_property
    def counted(self) -> Array:
        """What the counter of each arc, each entry and each exit counts of each demand."""
        edges = [np.eye(len(self.names))[end].T for end in self.pairs]
        return np.vstack([self.routing([]), *edges])

    @cached_property
    def counter_names(self) -> list[str]:
        arcs = [f"{self.names[a]}>{self.names[b]}" for a, b in self.arcs]
        return arcs + [f"*>{it}" for it in self.names] + [f"{it}>*" for it in self.names]

    def worst_needs(self, demands: Array, failures: str) -> Array:
        """Each arc's largest need when one of the `links` or one of the `nodes` fails."""
        arcs = self.arcs
        if failures == "links":
            outages = [[at, arcs.index((b, a))] for at, (a, b) in enumerate(arcs) if a < b]
        else:
            nodes = range(len(self.names))
            outages = [[at for at, arc in enumerate(arcs) if node in arc] for node in nodes]
        normal = self.counted[: len(arcs)]
        loads = normal @ demands
        worst = need(loads)
        for down in outages:
            change = self.routing(down) - normal
            rises = (change > 1e-9).any(axis=1)
            moved = (abs(change) > 1e-9).any(axis=0)
            detours = change[rises][:, moved] @ demands[moved]
            worst[rises] = np.maximum(worst[rises], need(loads[rises] + detours))
        return worst

    def gravity(self, counters: Array) -> Array:
        """The demands of a gravity model, from the counters at the edge alone."""
        entering, leaving = np.split(counters[len(self.arcs) :], 2)
        demands: Array = entering[self.pairs[0]] * leaving[self.pairs[1]] / leaving.sum(axis=0)
        return demands

    def write(self, counters: Array, folder: Path) -> list[str]:
        """Writes its links and the first so many of its counters, and gives `network` its words."""
        own = zip(self.arcs, self.weights, strict=True)
        rows = [f"{self.names[a]},{self.names[b]},{weight}\n" for (a, b), weight in own]
        (folder / "links.csv").write_text("source,target,weight\n" + "".join(rows))
        with (folder / "counters.csv").open("w") as file:
            file.write(",".join(["time", *self.counter_names[: len(counters)]]) + "\n")
            for slot, row in enumerate(counters.T.tolist()):
                cells = ",".join(f"{rate:.6g}" for rate in row).replace("nan", "")
                file.write(f"{1_736_121_600 + 300 * slot},{cells}\n")
        return arguments(folder / "links.csv", folder / "counters.csv")


def arguments(links: Path, counters: Path) -> list[str]:
    goal = ["--unit", "Mbit/s", "--buffer", "0", "--target", str(TARGET), "--json"]
    return ["network", str(links), "--counters", str(counters), *goal]


def need(loads: Array) -> Array:
    rank = loads.shape[1] - 1 - int(TARGET * loads.shape[1])
    return np.partition(loads, rank, axis=1)[:, rank]


def from_sndlib(name: str, by_hops: bool) -> tuple[Backbone, Array]:
    """A topology, and the one matrix of demands that comes with it."""
    graph = topohub.get(f"sndlib/{name}")
    lengths = {}
    for edge in graph["edges"]:
        for arc in (edge["source"], edge["target"]), (edge["target"], edge["source"]):
            lengths[arc] = 1.0 if by_hops else round(edge["dist"]) + 1.0
    names = [f"n{number}" for number in range(len(graph["nodes"]))]
    backbone = Backbone(names, list(lengths), np.array(list(lengths.values())))
    matrix = np.zeros((len(names), len(names)))
    for source, row in graph["graph"]["demands"].items():
        for target, rate in row.items():
            matrix[int(source), int(target)] = rate
    return backbone, matrix[backbone.pairs]


def synthetic_means(backbone: Backbone, draw: np.random.Generator) -> Array:
    """Gravity, with a liking between some pairs and for short paths."""
    nodes = len(backbone.names)
    source, target = backbone.pairs
    sizes = draw.lognormal(0, draw.uniform(0.5, 1.2), nodes)
    sent, received = sizes * draw.lognormal(0, 0.4, (2, nodes))
    liking = draw.standard_normal((nodes, nodes))
    liking = draw.uniform(0.6, 1.6) * (liking + 0.4 * liking.T) / 1.08
    hops = backbone.counted[: len(backbone.arcs)].sum(axis=0)
    means: Array = sent[source] * received[target] * np.exp(liking[source, target])
    means *= hops ** -draw.uniform(0, 1)
    return means


def synthetic_series(
    backbone: Backbone, means: Array, slots: int, draw: np.random.Generator
) -> Array:
    """Each mean with a daily cycle, fast and slow swings, swings of its nodes, and a few bursts."""
    nodes, count = len(backbone.names), len(means)
    source, target = backbone.pairs
    means = means / means.mean()

    def swings(series: int, memory: float) -> Array:
        values = draw.standard_normal((slots, series))
        for slot in range(1, slots):
            values[slot] = memory * values[slot - 1] + np.sqrt(1 - memory**2) * values[slot]
        return values.T

    zones = draw.normal(0, 0.06, nodes)
    phases = (zones[source] + zones[target]) / 2 + draw.normal(0, 0.04, count)
    days = np.arange(slots) / SLOTS_A_DAY + phases[:, None]
    cycle = 1 + draw.uniform(0.2, 0.6, (count, 1)) * np.sin(2 * np.pi * days)
    spread = draw.uniform(0.12, 0.35) * np.maximum(means, 1e-9) ** -draw.uniform(0.1, 0.3)
    spread = np.minimum(spread * draw.lognormal(0, 0.45, count), 1)[:, None]
    own = spread * (0.7 * swings(count, 0.5) + 0.8 * swings(count, 0.985)) - spread**2 / 2
    shared = 0.08 * (swings(nodes, 0.95)[source] + swings(nodes, 0.95)[target])
    demands: Array = means[:, None] * cycle * np.exp(own + shared)
    odds = np.sqrt(means) * draw.lognormal(0, 1.5, count)
    bursts = int(nodes * draw.uniform(2, 12) * slots / 1008)
    for demand in draw.choice(count, bursts, p=odds / odds.sum()):
        start = draw.integers(slots)
        end = start + 1 + int(draw.lognormal(1, 1))
        demands[demand, start:end] += np.sqrt(means[demand] * nodes) * draw.lognormal(-0.3, 0.9)
    return 100 * demands


def polled(backbone: Backbone, demands: Array, noise: float, draw: np.random.Generator) -> Array:
    """The counters, each that share off at random, and with one poll in 200 lost."""
    counters = backbone.counted @ demands
    counters *= 1 + noise * draw.standard_normal(counters.shape)
    return np.where(draw.random(counters.shape) < 0.005, np.nan, counters)


def filled(counters: Array) -> Array:
    """With each lost poll on the line between its neighbours."""
    slots = np.arange(counters.shape[1])
    return np.array([np.interp(slots, slots[~np.isnan(it)], it[~np.isnan(it)]) for it in counters])
