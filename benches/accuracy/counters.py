"""How well `network --counters` finds each link's worst need, and how often its range holds.

    BURSTLINE=target/release/burstline python benches/accuracy/counters.py [FOLDER ...]

It needs numpy and topohub. A FOLDER holds a real network: links.csv, counters.csv.gz in Mbit/s, and
truth.json, which gives each direction's need in bit/s with nothing failed and under its worst link
failure. The estimate's constants were chosen on the topologies that `--chosen` runs, and the
default ones are others.
"""

import argparse
import csv
import gzip
import json
import os
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from backbone import (
    Array,
    Backbone,
    arguments,
    filled,
    from_sndlib,
    polled,
    synthetic_means,
    synthetic_series,
)

COMMAND = os.environ.get("BURSTLINE", "target/release/burstline")
CHOSEN_ON = ["polska", "nobel-us", "atlanta", "nobel-germany", "janos-us", "nobel-eu"]
OTHERS = ["abilene", "geant", "france", "norway", "ta1", "cost266"]
# SNDlib's matrices for these were measured. Only their course in time is synthetic.
MEASURED = ["abilene", "geant", "germany50"]
SLOTS = 1008
NOISE = 0.02
# A row's name, and for each link the truth, our need, its range, gravity's need and the 50 % rule's.
Rows = Iterator[tuple[str, Array]]


def cells(words: list[str], truth: Array, gravity: Array, options: list[str]) -> Array:
    done = subprocess.run([COMMAND, *words, *options], capture_output=True, check=True)
    links = json.loads(done.stdout)["links"]
    ours = [[link["worst"][key] / 1e6 for link in links] for key in ("replay", "low", "high")]
    rule = [2 * link["replay"] / 1e6 for link in links]
    return np.array([truth, *ours, gravity, rule])[:, truth > 0]


def real(folder: Path, options: list[str]) -> Rows:
    with (folder / "links.csv").open() as file:
        rows = list(csv.DictReader(file))
    names = sorted({row["source"] for row in rows})
    arcs = [(names.index(row["source"]), names.index(row["target"])) for row in rows]
    backbone = Backbone(names, arcs, np.array([float(row["weight"]) for row in rows]))
    with gzip.open(folder / "counters.csv.gz", "rt") as file:
        polls = list(csv.DictReader(file))
    titles = backbone.counter_names
    counters = np.array([[float(row[title] or "nan") for row in polls] for title in titles])
    needs = json.loads((folder / "truth.json").read_text())
    truth = np.array([needs[title][1] / 1e6 for title in titles[: len(arcs)]])
    gravity = backbone.worst_needs(backbone.gravity(filled(counters)), "links")
    words = arguments(folder / "links.csv", folder / "counters.csv.gz")
    found = cells(words, truth, gravity, options)
    yield f"Real demands, {folder.name}", found
    yield "Real demands, links", found
    with tempfile.TemporaryDirectory() as scratch:
        words = backbone.write(counters[: len(arcs)], Path(scratch))
        yield "Real demands, no edge ports", cells(words, truth, np.nan * gravity, options)


def synthetic(name: str, by_hops: bool, seed: int, is_measured: bool, options: list[str]) -> Rows:
    draw = np.random.default_rng(seed)
    backbone, matrix = from_sndlib(name, by_hops)
    means = matrix if is_measured else synthetic_means(backbone, draw)
    demands = synthetic_series(backbone, means, SLOTS, draw)
    counters = polled(backbone, demands, NOISE, draw)
    title = "Real matrices" if is_measured else "Synthetic"
    with tempfile.TemporaryDirectory() as scratch:
        words = backbone.write(counters, Path(scratch))
        for failures in "nodes", "links":
            truth = backbone.worst_needs(demands, failures)
            gravity = backbone.worst_needs(backbone.gravity(filled(counters)), failures)
            found = cells(words, truth, gravity, [*options, "--failures", failures])
            yield f"{title}, {failures}", found
        if not is_measured:
            words = backbone.write(counters[: len(backbone.arcs)], Path(scratch))
            yield "Synthetic, no edge ports", cells(words, truth, np.nan * gravity, options)
            words = backbone.write(polled(backbone, demands, 0, draw), Path(scratch))
            yield "Synthetic, no noise", cells(words, truth, np.nan * gravity, options)


def summary(title: str, found: Array) -> str:
    truth, ours, low, high, gravity, rule = found

    def errors(needs: Array) -> str:
        sizes = 100 * np.quantile(abs(needs / truth - 1), [0.5, 0.9])
        return "" if np.isnan(sizes[0]) else f"{sizes[0]:.1f} %, {sizes[1]:.1f} %"

    shares = [(low <= truth) & (truth <= high), high < truth]
    covered, above = (f"{100 * share.mean():.0f} %" for share in shares)
    width = f"{100 * np.median((high - low) / truth):.1f} %"
    figures = [len(truth), errors(ours), covered, above, width, errors(gravity), errors(rule)]
    return f"| {title} | " + " | ".join(map(str, figures)) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--chosen", action="store_true", help="the topologies of the choice")
    parser.add_argument("--confidence", default="90%")
    asked = parser.parse_args()
    options = ["--confidence", asked.confidence]
    names = [(name, False) for name in (CHOSEN_ON if asked.chosen else OTHERS)]
    names += [(name, True) for name in MEASURED if not asked.chosen]
    runs = [real(folder, options) for folder in asked.folders]
    for number, (name, is_measured) in enumerate(names, 100 if asked.chosen else 200):
        runs += [synthetic(name, it, 2 * number + it, is_measured, options) for it in (False, True)]
    rows = defaultdict(list)
    for run in runs:
        for title, found in run:
            rows[title].append(found)
    print("Errors are the median and the 90th percentile.\n")
    print("| Demands | Links | Error | In range | Above it | Width | Gravity alone | 50 % rule |")
    print("| --- " * 8 + "|")
    for title in sorted(rows):
        print(summary(title, np.hstack(rows[title])))


if __name__ == "__main__":
    main()
