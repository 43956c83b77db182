"""Binning and sizing from synthetic files in the page cache. Our side is the whole command."""

import json
import os
import re
import resource
import struct
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import burstline
import numpy as np
import pandas as pd
import polars as pl
from numpy.typing import NDArray
from race import Race, Side

COMMAND = os.environ["BURSTLINE"]
Whole = NDArray[np.int64]
EPOCH_MICROSECONDS = 1_700_000_000 * 10**6
SLOT_MICROSECONDS = 10_000
SNAP_LENGTH = 64
WRITTEN_AT_ONCE = 1_000_000
# A small program starts the command, since a child's peak counts the memory of its parent.
PEAK = """
import os, sys
print(os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)[2].ru_maxrss)
"""


def packets(count: int) -> tuple[Whole, Whole]:
    """The microseconds and the sizes of bursty packets, about 25 to a slot of 10 ms."""
    bursts = {"arrival_rate": 100, "burst_rate": 250, "min_duration": 0.02, "shape": 1.5}
    model = burstline.Model(
        [{"type": "ppbp", **bursts}, {"type": "constant", "rate": 1000}], slot=0.01
    )
    random = np.random.default_rng(1)
    counts = random.poisson(burstline.generate(model, slots=count // 20).amounts)
    starts = np.repeat(np.arange(len(counts)) * SLOT_MICROSECONDS, counts)[:count]
    times = np.sort(starts + random.integers(0, SLOT_MICROSECONDS, count))
    return EPOCH_MICROSECONDS + times - times[0], random.integers(SNAP_LENGTH, 1515, count)


def slots(times: Whole, sizes: Whole) -> NDArray[Any]:
    return np.bincount((times - times[0]) // SLOT_MICROSECONDS, sizes)


def write_capture(path: Path, times: Whole, sizes: Whole, flows: int = 1000) -> None:
    """Writes UDP packets, each from one of so many addresses at random."""
    frame = bytes(12) + struct.pack("!HBxHIBBH", 0x800, 0x45, 0, 0, 64, 17, 0)
    frame += bytes([0, 0, 0, 0, 192, 0, 2, 1]) + struct.pack("!HH", 40_000, 443)
    record = np.frombuffer(bytes(16) + frame.ljust(SNAP_LENGTH, b"\0"), np.uint8)
    random = np.random.default_rng(2)
    with path.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, SNAP_LENGTH, 1))
        for start in range(0, len(times), WRITTEN_AT_ONCE):
            part = slice(start, start + WRITTEN_AT_ONCE)
            records = np.tile(record, (len(times[part]), 1))
            fields = records.view("<u4")
            fields[:, 0], fields[:, 1] = np.divmod(times[part], 10**6)
            fields[:, 2], fields[:, 3] = SNAP_LENGTH, sizes[part]
            senders = (10 << 24) + random.integers(0, flows, (len(records), 1))
            records[:, 42:46] = senders.astype(">u4").view(np.uint8)
            records.tofile(file)
        file.flush()
        os.fsync(file.fileno())


def output(*words: object) -> bytes:
    return subprocess.run([str(word) for word in words], capture_output=True, check=True).stdout


def megabytes(*words: object) -> float:
    """The most memory that a command holds."""
    kilobytes = int(output(sys.executable, "-S", "-c", PEAK, *words).split()[-1])
    return kilobytes * (1e-6 if sys.platform == "darwin" else 1024e-6)


def tshark_binning(path: Path, truth: NDArray[Any]) -> Side:
    def is_right(text: bytes) -> bool:
        found = re.findall(rb"<>[^|]*\|\s*\d+ \|\s*(\d+) \|", text)
        return np.array_equal(np.array(found).astype(float), truth)

    fastest = ["tshark", "-n", "-q", "-z", "io,stat,0.01", "--disable-protocol", "eth", "-r", path]
    return Side("tshark, binning only", lambda _: output(*fastest), is_right)


def our_binning(path: Path, truth: NDArray[Any]) -> Side:
    def is_right(csv: bytes) -> bool:
        return np.array_equal(pl.read_csv(csv).to_series(1).to_numpy(), truth)

    return Side("bin", lambda _: output(COMMAND, "bin", path, "--slot", "10ms"), is_right)


def with_gaps(count: int, gaps: Path | None) -> tuple[Whole, Whole]:
    """Synthetic packets, which follow each other by the seconds in a file if there is one."""
    times, sizes = packets(count)
    if gaps is not None:
        seconds = np.resize(np.loadtxt(gaps), count).cumsum()
        times = EPOCH_MICROSECONDS + np.round(1e6 * seconds).astype(np.int64)
    return times, sizes


def hosts(folder: Path, scale: int, gaps: Path | None = None) -> Iterator[Race]:
    path, (times, sizes) = folder / "hosts.pcap", with_gaps(500_000 * scale, gaps)
    write_capture(path, times, sizes, flows=50)

    def side(name: str, *words: str) -> Side:
        def run(_: int) -> tuple[Any, float]:
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            found = json.loads(output(COMMAND, "size", path, "--json", *words))
            return found, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

        def is_right(answer: tuple[Any, float]) -> bool:
            rows = answer[0].get("rows", [answer[0]])
            return bool(sum(row["source"]["total"] for row in rows) == sizes.sum())

        return Side(name, run, is_right, lambda _, answer: answer[1])

    work = f"`size --each --by src`, {len(times):,} packets of 50 hosts, in processor time"
    yield Race(work, side("each", "--each", "--by", "src"), [(side("one `size`"), 1 / 3)])


def capture(folder: Path, scale: int, gaps: Path | None = None) -> Iterator[Race]:
    path, (times, sizes) = folder / "link.pcap", with_gaps(2_000_000 * scale, gaps)
    write_capture(path, times, sizes)
    truth = slots(times, sizes)

    def size_is_right(text: bytes) -> bool:
        found = json.loads(text)
        return bool(
            found["source"]["total"] == truth.sum() and found["capacity"] > found["mean_rate"]
        )

    def cat(_: int) -> int:
        return subprocess.call(["cat", path], stdout=subprocess.DEVNULL)

    tshark = tshark_binning(path, truth)
    goal = [COMMAND, "size", path, "--delay", "50ms", "--target", "1e-6", "--json", "--seed"]
    what = f"{2 * scale} million packets"
    yield Race(
        f"`size`, {what}",
        Side("size", lambda seed: output(*goal, seed), size_is_right),
        [(tshark, 12)],
    )
    memory = megabytes(COMMAND, "bin", path, "--slot", "10ms", "-o", folder / "slots.csv")
    peers = [(tshark, 40), (Side("`cat`", cat, lambda status: status == 0), 0.4)]
    yield Race(f"`bin`, {what}, in {memory:.0f} MB", our_binning(path, truth), peers)


def table(folder: Path, scale: int) -> Iterator[Race]:
    path, (times, sizes) = folder / "link.csv", packets(5_000_000 * scale)
    pl.DataFrame({"time": times / 1e6, "bytes": sizes}).write_csv(path, float_precision=6)
    os.sync()
    truth = slots(times, sizes)
    # Half a microsecond keeps a float's rounding from moving a packet on an edge.
    start = (EPOCH_MICROSECONDS - 0.5) / 1e6

    def by_pandas(_: int) -> NDArray[Any]:
        rows = pd.read_csv(path)
        return np.bincount(((rows["time"].to_numpy() - start) * 100).astype(int), rows["bytes"])

    def by_polars(_: int) -> NDArray[Any]:
        slot = ((pl.col("time") - start) * 100).cast(pl.Int64)
        sums = (
            pl.scan_csv(path).group_by(slot).agg(pl.col("bytes").sum()).collect(engine="streaming")
        )
        return np.bincount(sums["time"].to_numpy(), sums["bytes"].to_numpy())

    def is_right(amounts: NDArray[Any]) -> bool:
        return np.array_equal(amounts, truth)

    peers = [(Side("pandas", by_pandas, is_right), 3.0), (Side("polars", by_polars, is_right), 1.0)]
    yield Race(f"`bin`, CSV of {5 * scale} million rows", our_binning(path, truth), peers)
