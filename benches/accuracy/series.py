"""Measured series, and the queue that judges advice about them."""

import gzip
import math
from dataclasses import dataclass
from pathlib import Path

import numba
import numpy as np
from numpy.typing import NDArray

Amounts = NDArray[np.float64]

# A need is found to this share of itself.
TOLERANCE = 1e-3
# A tenth of a series must have so many slots to be worth sizing.
FEWEST_SLOTS = 700
# The delays, in slots, that are tried for a target at the edge of the data.
FAR_DELAYS = (2, 20)


@dataclass(frozen=True)
class Series:
    """One amount for each line of a text file, or the second column of a .csv.gz of polls."""

    name: str
    amounts: Amounts
    is_polled: bool

    @classmethod
    def read(cls, path: Path) -> "Series":
        name = path.name.split(".")[0]
        if path.suffix != ".gz":
            return cls(name, np.loadtxt(path), False)
        with gzip.open(path, "rt") as lines:
            return cls(name, np.loadtxt(lines, delimiter=",", skiprows=1, usecols=1), True)

    @property
    def source(self) -> str:
        """Series whose names start with the same word were measured together."""
        return self.name.split("-")[0]

    def tenths(self) -> list[tuple[Amounts, Amounts]]:
        """Each tenth that has traffic, with the other nine."""
        length = len(self.amounts) // 10
        cuts = [slice(i * length, (i + 1) * length) for i in range(10) if length >= FEWEST_SLOTS]
        pairs = [(self.amounts[cut], np.delete(self.amounts, cut)) for cut in cuts]
        return [(seen, unseen) for seen, unseen in pairs if seen.max() > 0]


def edge_target(seen: Amounts) -> float:
    """The target that lets one slot overflow, whatever the rounding."""
    return math.nextafter(1 / len(seen), 1)


@numba.njit
def need(amounts: Amounts, target: float, delay: float, buffer: float = 0.0) -> float:
    """The least capacity at which at most `target` of the slots pass the delay and the buffer."""
    low, high = 0.0, amounts.max()
    while high - low > TOLERANCE * high > 0:
        capacity, queue, over = (low + high) / 2, 0.0, 0
        for amount in amounts:
            queue = max(queue + amount - capacity, 0.0)
            over += queue > delay * capacity + buffer
        low, high = (capacity, high) if over > target * len(amounts) else (low, capacity)
    return high
