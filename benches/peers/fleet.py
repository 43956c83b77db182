"""Many links of polls. Each side is a whole program, from its start to its table."""

import io
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from files import COMMAND, PEAK, output
from race import Race, Side

LINKS, POLLS_IN_WEEK = 40, 7 * 288
# So many files differ, and the rest are hard links to them, so that 10,000 take little disk.
DISTINCT_FILES = 100
SCRIPT = """
import sys, pandas
print(pandas.read_csv(sys.argv[1], index_col="time").quantile(0.95).to_csv(header=False))
"""
JOBS = {
    "size": ["size", "--buffer", "0", "--target", "1%"],
    "forecast": ["forecast", "--capacity", "1Gbps"],
}


def polls(links: int, weeks: int = 4) -> pd.DataFrame:
    """Bits a second, with daily and weekly cycles, growth, and noise that lasts for some polls."""
    times = pd.date_range("2025-01-06", periods=weeks * POLLS_IN_WEEK, freq="5min", name="time")
    random, days = np.random.default_rng(1), np.arange(len(times))[:, None] / 288
    cycle = (0.65 - 0.35 * np.cos(2 * np.pi * days)) * np.where(days % 7 >= 5, 0.7, 1)
    level = random.uniform(5e7, 6e8, links) * random.uniform(1, 1.8, links) ** (days / 365)
    noise = pd.DataFrame(random.normal(0, 0.25, level.shape)).ewm(alpha=0.3).mean().to_numpy()
    names = [f"link-{number}" for number in range(links)]
    return pd.DataFrame((level * cycle * np.exp(noise)).astype(int), times, names)


def words(job: str, source: Path) -> list[object]:
    return [COMMAND, *JOBS[job], "--each", source, "--unit", "bit/s"]


def is_right(csv: bytes, truth: "pd.Series[float]") -> bool:
    """Whether each link has an answer above its true 95th percentile, and gives that too."""
    found = pd.read_csv(io.BytesIO(csv), index_col="name").reindex(truth.index)
    found = found.rename(columns=lambda title: title.removesuffix(" (bit/s)"))
    return bool(np.allclose(found.percentile_95, truth, 5e-3) and (found.recommended > truth).all())


def measured(links: int, files: list[Path]) -> pd.DataFrame:
    """Stretches of real series, from each file in turn, as four weeks of ten-minute polls."""
    times = pd.date_range("2025-01-06", periods=2 * POLLS_IN_WEEK, freq="10min", name="time")
    series = [pd.read_csv(file, index_col=0).iloc[:, 0].to_numpy() for file in files]
    starts = range(0, max(map(len, series)), len(times))
    stretches = [values[start : start + len(times)] for start in starts for values in series]
    whole = [stretch for stretch in stretches if len(stretch) == len(times)]
    return pd.DataFrame({f"link-{n}": whole[n % len(whole)] for n in range(links)}, times)


def races(folder: Path, scale: int, files: list[Path] | None = None) -> Iterator[Race]:
    path = folder / "polls.csv"
    table = measured(LINKS * scale, files) if files else polls(LINKS * scale)
    table.to_csv(path)
    # A carrier takes a poll's own figure, where pandas by default takes one between two.
    truth = table.quantile(0.95, interpolation="higher")

    def script_is_right(csv: bytes) -> bool:
        return np.allclose(pd.read_csv(io.BytesIO(csv), header=None)[1], table.quantile(0.95))

    def ours(job: str) -> Side:
        return Side(
            job, lambda _: output(*words(job, path), "--csv"), lambda it: is_right(it, truth)
        )

    def run_script(_: int) -> Any:
        # Where bytecode is not kept, pandas would be compiled anew each time, which is unfair to it.
        return output(sys.executable, "-E", "-X", f"pycache_prefix={folder}", "-c", SCRIPT, path)

    script = Side("a pandas script for 95th percentiles", run_script, script_is_right)
    for job, target in {"size": 1, "forecast": 4}.items():
        work = f"`{job} --each`, {LINKS * scale} links of four weeks in one CSV"
        yield Race(work, ours(job), [(script, target)])


def measure(folder: Path, job: str, counts: tuple[int, ...] = (1000, 10_000)) -> None:
    """Prints the time and the peak memory of one run on each number of links, a file for each."""
    print("\n| Work | Time | For each link | Peak memory |\n| --- | --- | --- | --- |")
    table, files, answer = polls(DISTINCT_FILES), folder / "links", folder / "answer.csv"
    for name, rates in table.items():
        rates.to_csv(folder / f"{name}.csv")
    files.mkdir()
    percentiles = table.quantile(0.95)
    for count in sorted(counts):
        copies = {files / f"{n}.csv": table.columns[n % DISTINCT_FILES] for n in range(count)}
        for path, name in copies.items():
            if not path.exists():
                os.link(folder / f"{name}.csv", path)
        start = time.perf_counter()
        peak = output(sys.executable, "-S", "-c", PEAK, *words(job, files), "-o", answer)
        seconds = time.perf_counter() - start
        truth = pd.Series({str(path): percentiles[name] for path, name in copies.items()})
        if not is_right(answer.read_bytes(), truth):
            raise SystemExit(f"{job} --each gave a wrong answer")
        print(
            f"| `{job} --each`, {count:,} files of four weeks | {seconds:.1f} s "
            f"| {1e3 * seconds / count:.2f} ms | {megabytes(peak):.0f} MB |",
            flush=True,
        )


def directions(folder: Path, count: int = 10_000) -> None:
    """Prints the time and the peak memory for links with two directions, beside single series.

    BURSTLINE_BEFORE may name an earlier command, which then forecasts the single series.
    """
    print("\n| Work | Time | Over single series | Peak memory |\n| --- | --- | --- | --- |")
    table = polls(2 * DISTINCT_FILES)
    inbound, outbound = table.columns[:DISTINCT_FILES], table.columns[DISTINCT_FILES:]
    singles = [table[[name]] for name in inbound]
    pairs = [
        table[list(both)].set_axis(["in", "out"], axis=1)
        for both in zip(inbound, outbound, strict=True)
    ]
    runs = [
        ("single series", os.environ.get("BURSTLINE_BEFORE", COMMAND), singles, count),
        ("links with two directions", COMMAND, pairs, count),
        ("links with two directions", COMMAND, pairs, count // 10),
    ]
    times = []
    for number, (what, command, distinct, links) in enumerate(runs):
        files, answer = folder / str(number), folder / "answer.csv"
        files.mkdir()
        paths = [files / f"{link}.csv" for link in range(links)]
        for link, path in enumerate(paths):
            if link < DISTINCT_FILES:
                distinct[link].to_csv(path)
            else:
                os.link(paths[link % DISTINCT_FILES], path)
        start = time.perf_counter()
        asked = [command, *words("forecast", files)[1:], "-o", answer]
        peak = output(sys.executable, "-S", "-c", PEAK, *asked)
        times.append((time.perf_counter() - start) / links)
        billed = [rates.quantile(0.95).max() for rates in distinct]
        truth = {str(path): billed[link % DISTINCT_FILES] for link, path in enumerate(paths)}
        if not is_right(answer.read_bytes(), pd.Series(truth)):
            raise SystemExit(f"forecast --each gave a wrong answer for {what}")
        print(
            f"| `forecast --each`, {links:,} {what} | {times[-1] * links:.1f} s "
            f"| {times[-1] / times[0]:.2f} for each link | {megabytes(peak):.0f} MB |",
            flush=True,
        )


def megabytes(peak: bytes) -> float:
    return int(peak.split()[-1]) * (1e-6 if sys.platform == "darwin" else 1024e-6)
