"""Synthetic transfers, run through the kernel's TCP on a link of `kernel_link`."""

import asyncio
import random
import socket
import struct
import time
from dataclasses import dataclass
from pathlib import Path

from kernel_link import BASE_PORT, FAR, Link, link_of, socket_in

SECONDS = 20
# A run on too slow a link is given up so long after its last transfer was asked for.
PATIENCE = 40
MEAN_RATE = 8e6
SMALLEST, LARGEST, SHAPE = 15_000, 3_000_000, 1.2
ROUND_TRIPS = (10, 25, 60)
# A request says how much it carries, and how much it asks for.
REQUEST = struct.Struct("!II92x")


@dataclass(frozen=True)
class Workload:
    name: str
    congestion_control: str = "cubic"
    is_upload: bool = False
    receive_buffer: int | None = None


@dataclass(frozen=True)
class Transfer:
    asked: float
    size: int
    round_trip: int


def transfers(workload: Workload, seed: int) -> list[Transfer]:
    """Poisson arrivals of heavy-tailed sizes."""
    draw = random.Random(f"{workload.name} {seed}")
    sizes: list[int] = []
    while 8 * sum(sizes) < MEAN_RATE * SECONDS:
        sizes.append(min(int(SMALLEST * draw.paretovariate(SHAPE)), LARGEST))
    return [Transfer(draw.uniform(0, SECONDS), size, draw.choice(ROUND_TRIPS)) for size in sizes]


def new_socket(namespace: str, workload: Workload) -> socket.socket:
    made = socket_in(namespace)
    made.setblocking(False)
    made.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    made.setsockopt(socket.IPPROTO_TCP, socket.TCP_CONGESTION, workload.congestion_control.encode())
    if workload.receive_buffer is not None:
        made.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, workload.receive_buffer)
    return made


async def receive(connection: socket.socket, size: int) -> bytes:
    parts = []
    while size > 0:
        parts.append(await asyncio.get_running_loop().sock_recv(connection, min(size, 1 << 18)))
        if not parts[-1]:
            raise ConnectionError("the connection ended early")
        size -= len(parts[-1])
    return b"".join(parts)


class Run:
    """One workload on one link."""

    def __init__(self, link: Link, workload: Workload) -> None:
        self.link = link
        self.workload = workload
        # When the last byte of each upload arrived, by the client's port.
        self.uploaded: dict[int, float] = {}

    async def answer(self, connection: socket.socket, port: int) -> None:
        with connection:
            carried, wanted = REQUEST.unpack(await receive(connection, REQUEST.size))
            await receive(connection, carried)
            self.uploaded[port] = time.monotonic()
            await asyncio.get_running_loop().sock_sendall(connection, bytes(wanted))

    async def serve(self, round_trip: int) -> None:
        with new_socket(self.link.far, self.workload) as listener:
            listener.bind((FAR, BASE_PORT + round_trip))
            listener.listen(1000)
            answers = []
            while True:
                connection, (_, port) = await asyncio.get_running_loop().sock_accept(listener)
                answers.append(asyncio.create_task(self.answer(connection, port)))

    async def time_of(self, transfer: Transfer) -> float:
        """The seconds from the connection's start to the last byte."""
        loop = asyncio.get_running_loop()
        await asyncio.sleep(0.3 + transfer.asked)
        carried, wanted = (transfer.size, 100) if self.workload.is_upload else (0, transfer.size)
        with new_socket(self.link.near, self.workload) as connection:
            start = time.monotonic()
            await loop.sock_connect(connection, (FAR, BASE_PORT + transfer.round_trip))
            await loop.sock_sendall(connection, REQUEST.pack(carried, wanted) + bytes(carried))
            await receive(connection, wanted)
            if self.workload.is_upload:
                return self.uploaded[connection.getsockname()[1]] - start
            return time.monotonic() - start

    async def times(self, asked: list[Transfer]) -> list[float]:
        servers = [asyncio.create_task(self.serve(round_trip)) for round_trip in ROUND_TRIPS]
        clients = asyncio.gather(*map(self.time_of, asked))
        found = await asyncio.wait_for(clients, SECONDS + PATIENCE)
        # The last packets must reach the capture.
        await asyncio.sleep(0.3)
        for server in servers:
            server.cancel()
        return found


def times_on(
    workload: Workload, seed: int, rate: float | None, capture: Path | None
) -> list[float]:
    """Each transfer's seconds on a link of so many bit/s, or of no limit."""
    with link_of(rate, capture) as link:
        return asyncio.run(Run(link, workload).times(transfers(workload, seed)))
