"""A slow, distant link for the Linux kernel's own TCP, between network namespaces.

    near ── veth ── router ── tun ── relay ── tun ── far

The router sends each way through a `tbf`. The relay holds each packet for half of its round trip,
which is its server's port less `BASE_PORT`, in milliseconds. It stands in for netem, which many
kernels lack.
"""

import ctypes
import fcntl
import heapq
import os
import select
import socket
import struct
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

NEAR, FAR = "192.0.2.10", "198.51.100.10"
ROUTER_MAC, CLIENT_MAC = "00:00:5e:00:53:01", "00:00:5e:00:53:0a"
BASE_PORT = 5000
BUFFER_SECONDS = 0.05
# Two full frames, so that a timer that fires late wastes no tokens.
LEAST_BUCKET = 3028
TUNSETIFF, BARE_TUN = 0x400454CA, 0x1001
CLONE_NEWNET = 0x40000000


@dataclass(frozen=True)
class Link:
    """The names of its namespaces."""

    near: str
    router: str
    far: str


def run(line: str) -> None:
    subprocess.run(line.split(), check=True)


def socket_in(namespace: str) -> socket.socket:
    """A socket stays in the namespace in which it was made."""
    libc = ctypes.CDLL(None, use_errno=True)
    with open("/proc/thread-self/ns/net") as home, open(f"/run/netns/{namespace}") as there:
        if libc.setns(there.fileno(), CLONE_NEWNET):
            raise OSError(ctypes.get_errno(), "setns")
        try:
            return socket.socket()
        finally:
            libc.setns(home.fileno(), CLONE_NEWNET)


def open_tun(name: str) -> int:
    descriptor = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
    fcntl.ioctl(descriptor, TUNSETIFF, struct.pack("16sH", name.encode(), BARE_TUN))
    return descriptor


def relay() -> None:
    """Runs in the router's namespace, until it is stopped."""
    inner, outer = open_tun("wan"), open_tun("server")
    print("ready", flush=True)
    waiting: list[tuple[float, int, bytes]] = []
    while True:
        pause = max(0.0, waiting[0][0] - time.monotonic()) if waiting else None
        for source in select.select([inner, outer], [], [], pause)[0]:
            packet = os.read(source, 2048)
            if packet[0] == 0x45 and packet[9] == socket.IPPROTO_TCP:
                round_trip = (min(struct.unpack_from("!2H", packet, 20)) - BASE_PORT) / 1000
                target = outer if source == inner else inner
                heapq.heappush(waiting, (time.monotonic() + round_trip / 2, target, packet))
        while waiting and waiting[0][0] <= time.monotonic():
            _, target, packet = heapq.heappop(waiting)
            os.write(target, packet)


@contextmanager
def started(namespace: str, *words: str) -> Iterator[None]:
    """A program that has written its first line, and is stopped at the end."""
    command = ["ip", "netns", "exec", namespace, *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        try:
            assert process.stdout is not None
            process.stdout.readline()
            yield
        finally:
            process.terminate()


def connect(link: Link, rate: float | None) -> None:
    near, router, far = (f"ip -n {name}" for name in (link.near, link.router, link.far))
    for step in [
        f"{router} link set server netns {link.far}",
        f"{router} link add lan address {ROUTER_MAC} type veth peer name client netns {link.near}",
        f"{near} link set client address {CLIENT_MAC}",
        *(f"{router} link set {name} addrgenmode none txqueuelen 10000" for name in ("lan", "wan")),
        f"{near} link set client addrgenmode none",
        f"{far} link set server addrgenmode none txqueuelen 10000",
        f"{router} address add 192.0.2.1/24 dev lan",
        f"{router} address add 198.51.100.1/24 dev wan",
        f"{near} address add {NEAR}/24 dev client",
        f"{far} address add {FAR}/24 dev server",
        *(f"{router} link set {name} up" for name in ("lan", "wan")),
        f"{near} link set client up",
        f"{far} link set server up",
        f"{near} route add default via 192.0.2.1",
        f"{far} route add default dev server",
        f"ip netns exec {link.router} sysctl -qw net.ipv4.ip_forward=1",
    ]:
        run(step)
    if rate is None:
        return
    bucket = max(LEAST_BUCKET, rate / 8 * 0.0002)
    port = f"rate {rate:.0f} burst {bucket:.0f} limit {rate / 8 * BUFFER_SECONDS:.0f}"
    for name in ("lan", "wan"):
        run(f"tc -n {link.router} qdisc add dev {name} root tbf {port}")


@contextmanager
def link_of(rate: float | None, capture: Path | None) -> Iterator[Link]:
    """A link of so many bit/s, or of no limit. `capture` gets its packets, as the client sees them."""
    link = Link(*(f"burstline-{os.getpid()}-{role}" for role in ("near", "router", "far")))
    with ExitStack() as stack:
        for name in (link.near, link.router, link.far):
            run(f"ip netns add {name}")
            stack.callback(run, f"ip netns delete {name}")
        stack.enter_context(started(link.router, sys.executable, __file__))
        connect(link, rate)
        if capture is not None:
            options = [
                "-i",
                "client",
                "-s",
                "80",
                "-B",
                "65536",
                "-Z",
                "root",
                "--immediate-mode",
                "-w",
            ]
            stack.enter_context(started(link.near, "tcpdump", *options, str(capture), "tcp"))
        yield link


if __name__ == "__main__":
    relay()
