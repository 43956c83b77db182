"""`microbursts` beside tshark, and beside itself on ten times the packets and a million flows."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from files import COMMAND, Whole, megabytes, output, packets, slots, tshark_binning, write_capture
from race import Race, Side

BUFFER = 32_000
# In bytes for each microsecond. The traffic has about 2, so at the second port all is one burst.
USUAL_RATE, OVERLOADED_RATE = 3, 1
MILLION = 10**6


def truth(times: Whole, sizes: Whole, rate: int) -> tuple[int, int]:
    """The number of microbursts and the highest backlog, by Lindley's formula in whole numbers."""
    before = np.cumsum(sizes) - sizes - rate * (times - times[0])
    waiting = before - np.minimum.accumulate(before)
    peaks = np.maximum.reduceat(waiting + sizes, np.flatnonzero(waiting == 0))
    return int((peaks > BUFFER).sum()), int(peaks.max())


def ours(name: str, path: Path, times: Whole, sizes: Whole, rate: int) -> tuple[Side, str]:
    """Our side, and the memory that it takes in words."""
    count, peak = truth(times, sizes, rate)
    port = ["--capacity", f"{8 * rate}Mbps", "--buffer", BUFFER]
    words = [COMMAND, "microbursts", path, *port, "--json"]

    def is_right(text: bytes) -> bool:
        found = json.loads(text)
        worst = found["bursts"][0]
        is_near = abs(worst["peak_queue"] / peak - 1) < 1e-6
        return bool(found["count"] == count and is_near and worst["flows"][0]["dst_port"] == 443)

    return Side(name, lambda _: output(*words), is_right), f"in {megabytes(*words):.0f} MB"


def races(folder: Path, scale: int) -> Iterator[Race]:
    small, large, few = folder / "small.pcap", folder / "large.pcap", 2 * MILLION * scale
    times, sizes = packets(10 * few)
    first = times[:few], sizes[:few]
    write_capture(small, *first)
    side, memory = ours("microbursts", small, *first, USUAL_RATE)
    tshark = tshark_binning(small, slots(*first))
    yield Race(f"`microbursts`, {2 * scale} million packets, {memory}", side, [(tshark, 10)])

    write_capture(small, *first, flows=MILLION)
    write_capture(large, times, sizes, flows=MILLION)
    for rate, what in [(USUAL_RATE, ""), (OVERLOADED_RATE, " all in one burst,")]:
        tenth, _ = ours("Itself on a tenth of the packets", small, *first, rate)
        side, memory = ours("microbursts", large, times, sizes, rate)
        work = f"`microbursts`, {20 * scale} million packets of a million flows,{what} {memory}"
        yield Race(work, side, [(tenth, 0.1)])
