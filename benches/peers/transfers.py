"""A capture of TCP: its replay beside ns-3, and all of `size` beside tshark and beside itself."""

import json
import os
import struct
import subprocess
from collections.abc import Iterator
from pathlib import Path

import burstline
import numpy as np
from files import COMMAND, EPOCH_MICROSECONDS, Whole, megabytes, output, slots, tshark_binning
from race import Race, Side

SEGMENT, HEADERS, REQUEST = 1448, 54, 200
# In microseconds: the round trip, and the gap within a burst.
ROUND_TRIP, BURST_GAP = 20_000, 12
CONNECTIONS_EACH_SECOND = 1000
SYN, ACK, FIN = 0x02, 0x10, 0x01
RECORD = np.dtype(
    [
        *((name, "<u4") for name in ("seconds", "micros", "captured", "length")),
        ("to", "S5"), ("to_last", "u1"), ("by", "S5"), ("by_last", "u1"), ("start", ">u4"),
        ("total", ">u2"), ("fragment", ">u4"), ("protocol", ">u4"), ("src", ">u4"), ("dst", ">u4"),
        ("src_port", ">u2"), ("dst_port", ">u2"), ("sequence", ">u4"), ("acknowledged", ">u4"),
        ("flags", ">u2"), ("window", ">u2"), ("rest", ">u4"),
    ]
)  # fmt: skip


def downloads(count: int) -> tuple[Whole, Whole]:
    """The microseconds at which they start, and their segments, for about 20 packets in each."""
    random = np.random.default_rng(1)
    gaps = random.exponential(1e6 / CONNECTIONS_EACH_SECOND, count)
    segments = np.minimum(4.3 * (1 + random.pareto(1.5, count)), 2000)
    return np.cumsum(gaps).astype(np.int64), segments.astype(np.int64)


def write_capture(path: Path, starts: Whole, segments: Whole) -> tuple[Whole, Whole]:
    """Writes the downloads as on a perfect link, and gives the packets' times and sizes."""
    each = np.arange(len(starts))
    owner = np.repeat(each, segments)
    place = np.arange(len(owner)) - np.repeat(np.cumsum(segments) - segments, segments)
    flight = np.log2(place // 10 + 1).astype(np.int64)
    within = place - 10 * (2**flight - 1)
    arrives = starts[owner] + (2 + flight) * ROUND_TRIP + within * BURST_GAP
    last = arrives[np.cumsum(segments) - 1]
    even = place % 2 == 1
    # Each kind has its connections, its times, its direction, flags, numbers and payload.
    kinds: list[tuple[Whole | int, ...]] = [
        (each, starts, 0, SYN, 0, 0, 0),
        (each, starts + ROUND_TRIP, 1, SYN | ACK, 0, 1, 0),
        (each, starts + ROUND_TRIP + 1, 0, ACK, 1, 1, REQUEST),
        (owner, arrives, 1, ACK, 1 + place * SEGMENT, 1 + REQUEST, SEGMENT),
        (owner[even], arrives[even] + 1, 0, ACK, 1 + REQUEST, 1 + (place[even] + 1) * SEGMENT, 0),
        (each, last + 2, 0, FIN | ACK, 1 + REQUEST, 1 + segments * SEGMENT, 0),
    ]
    columns = [
        np.concatenate(parts)
        for parts in zip(*(np.broadcast_arrays(*k) for k in kinds), strict=True)
    ]
    order = np.argsort(columns[1], kind="stable")
    with path.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, HEADERS, 1))
        for part in np.array_split(order, 1 + len(order) // 10**6):
            records(*(column[part] for column in columns)).tofile(file)
        # The disk would else be busy with it during the first rounds.
        file.flush()
        os.fsync(file.fileno())
    return columns[1][order], HEADERS + columns[6][order]


def records(
    owner: Whole, time: Whole, is_down: Whole, flags: Whole, own: Whole, seen: Whole, payload: Whole
) -> np.ndarray:
    out = np.zeros(len(owner), RECORD)
    out["seconds"], out["micros"] = np.divmod(EPOCH_MICROSECONDS + time, 10**6)
    out["captured"], out["length"] = HEADERS, HEADERS + payload
    out["to_last"], out["by_last"] = 1 + is_down, 2 - is_down
    out["start"], out["total"], out["protocol"] = 0x0800_4500, 40 + payload, 0x4006_0000
    client, server = (10 << 24) + owner // 1000, 0xC633_6400 + owner % 200
    out["src"], out["dst"] = np.where(is_down, server, client), np.where(is_down, client, server)
    port = 40_000 + owner % 1000
    out["src_port"], out["dst_port"] = np.where(is_down, 443, port), np.where(is_down, port, 443)
    out["sequence"], out["acknowledged"] = own, seen
    out["flags"], out["window"] = 0x5000 | flags, 0xFFFF
    return out


def sizing(name: str, path: Path, count: int) -> tuple[Side, str]:
    """Our side, and the memory that it takes in words."""

    def is_right(text: bytes) -> bool:
        met = json.loads(text)["transfers"]
        return bool(met["count"] == count and 1.3 < met["p90_slowdown"] <= 1.5)

    words = [COMMAND, "size", path, "--json"]
    return Side(name, lambda _: output(*words), is_right), f"in {megabytes(*words):.0f} MB"


def beside_ns3(folder: Path) -> Race:
    capture, program, rate = folder / "few.pcap", folder / "ns3", 200 * 10**6
    # A smaller workload would be replayed several times on our side.
    starts, segments = downloads(25_000)
    write_capture(capture, starts, segments)
    modules = [
        f"-lns3-{name}"
        for name in ("core", "network", "internet", "point-to-point", "applications")
    ]
    output("g++", "-std=c++17", "-O1", Path(__file__).with_suffix(".cc"), "-o", program, *modules)
    lines = "".join(
        f"{start / 1e6} {count * SEGMENT}\n" for start, count in zip(starts, segments, strict=True)
    )
    theirs = Side(
        "ns-3, one replay",
        lambda _: (
            subprocess.run(
                [program, str(rate)], input=lines, capture_output=True, text=True, check=True
            ).stdout
        ),
        lambda text: int(text) == segments.sum() * SEGMENT,
    )
    # ns-3 is handed its transfers, so ours are found in the first round, which does not count.
    study = burstline.study(capture)
    ours = Side(
        "overflow",
        lambda _: study.overflow(capacity=f"{rate}bps"),
        lambda found: found.results[0].details["count"] == len(starts),
    )
    return Race("A replay of 25,000 transfers, from Python", ours, [(theirs, 100)])


def races(folder: Path, scale: int) -> Iterator[Race]:
    yield beside_ns3(folder)
    small, large, few = folder / "small.pcap", folder / "large.pcap", 100_000 * scale
    times, sizes = write_capture(small, *downloads(few))
    tenth, memory = sizing("Itself on a tenth of the packets", small, few)
    work = f"`size`, {len(times) / 1e6:.1f} million packets of TCP, {memory}"
    yield Race(work, tenth, [(tshark_binning(small, slots(times, sizes)), 3)])
    times, _ = write_capture(large, *downloads(10 * few))
    side, memory = sizing("size", large, 10 * few)
    work = f"`size`, {len(times) / 1e6:.0f} million packets in {10 * few:,} connections, {memory}"
    yield Race(work, side, [(tenth, 0.1)])
