"""The cost of each unit of work that an executor is given, on one thread."""

import statistics
import time
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any

import burstline
import files
import numpy as np
import pandas as pd


class Meter:
    """An executor that runs each unit at once, and notes its seconds and its bytes in and out."""

    def __init__(self) -> None:
        self.units: list[tuple[float, int, int]] = []

    def submit(self, function: Any, /, *arguments: Any, **keywords: Any) -> Future[bytes]:
        start, done = time.perf_counter(), Future[bytes]()
        done.set_result(function(*arguments, **keywords))
        self.units.append((time.perf_counter() - start, len(arguments[0]), len(done.result())))
        return done


def show(name: str, units: list[tuple[float, int, int]]) -> None:
    seconds, sent, returned = (statistics.median(each) for each in zip(*units, strict=True))
    print(f"| {name} | {1e3 * seconds:,.0f} ms | {sent / 1e3:,.1f} kB | {returned / 1e3:,.1f} kB |")


def metered(job: Callable[[Meter], object]) -> list[tuple[float, int, int]]:
    meter = Meter()
    job(meter)
    return meter.units


def measure(folder: Path, rounds: int) -> None:
    print("\n| Unit | Time | Sent | Returned |\n| --- | --- | --- | --- |")
    times, sizes = files.packets(2_000_000)
    paths = [folder / f"link-{index}.pcap" for index in range(rounds + 1)]
    for index, path in enumerate(paths):
        files.write_capture(path, times + index * (times[-1] - times[0] + 1), sizes)
    passes = metered(lambda meter: burstline.bin(paths, slot="10ms", executor=meter))
    show("A capture of 2 million packets, first pass", passes[: len(paths)])
    show("The same, second pass, into 80,000 slots", passes[len(paths) :])

    bursts = {"arrival_rate": 0.01, "burst_rate": 1e6, "min_duration": 300, "shape": 1.4}
    model = burstline.Model([{"type": "ppbp", **bursts}], slot=300, unit="bytes")
    month = pd.date_range("2024-03-01", periods=8640, freq="5min")
    links = {
        seed: pd.Series(np.array(burstline.generate(model, slots=8640, seed=seed).amounts), month)
        for seed in range(3 * rounds)
    }
    sized = metered(lambda meter: burstline.size(links, each=True, delay="10min", executor=meter))
    show("A link with a month of five-minute slots", sized)
    link: dict[str, Any] = {"capacity": 2.5e7, "delay": "10min", "precision": 0.004}
    runs = metered(lambda meter: burstline.overflow(model, **link, executor=meter))
    show("Replications of `simulate`", runs)
