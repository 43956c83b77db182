"""Our loss beside that of Linux's token-bucket filter, for the same packets.

    sudo BURSTLINE=target/release/burstline python3 benches/accuracy/tbf.py

It needs iproute2, and takes a minute. It makes two network namespaces, and removes them again.
Synthetic packets enter a router in one, and leave through a `tbf` for the other, which discards
them. The kernel stamps each as it enters the router, and those are the packets that we replay.

A `tbf` has a bucket as well as a queue, and the two together are our buffer. But the packet at the
head of its queue counts whole until it has all its tokens, where ours counts only what is left to
send. On average that takes half a packet from its buffer, so we take that from ours.
"""

import json
import os
import random
import socket
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

BINARY = os.environ.get("BURSTLINE", "target/release/burstline")
SECONDS = 15
# Bit/s, and the bytes of the queue.
PORTS = [(2_500_000, 15_000), (3_500_000, 22_000), (4_000_000, 8_000)]
# Two full frames, so that a timer that fires late wastes no tokens.
BUCKET = 3028
SIZES = [64, 576, 1514, 1514]
IPV4, SO_TIMESTAMPNS = 0x0800, 35
ROUTER_MAC = "02:00:00:00:00:01"
# No host has this address, so the second namespace discards what it gets.
NOBODYS_MAC = "02:00:00:00:00:02"


def stream() -> Iterator[tuple[float, int]]:
    """The seconds and the sizes of about 2 Mbit/s of packets, in bursts of heavy-tailed length."""
    draw, now = random.Random(1), 0.0
    while now < SECONDS:
        now += draw.expovariate(1 / 0.03)
        for _ in range(min(int(4 * draw.paretovariate(1.5)), 60)):
            now += draw.expovariate(1 / 0.0007)
            yield now, draw.choice(SIZES)


def frame(size: int) -> bytes:
    ends = socket.inet_aton("192.0.2.2") + socket.inet_aton("198.51.100.2")
    fields = struct.pack("!BBHIBB", 0x45, 0, size - 14, 0, 64, socket.IPPROTO_UDP)
    checksum = -sum(struct.unpack("!9H", fields + ends)) % 0xFFFF
    ethernet = bytes.fromhex((ROUTER_MAC + NOBODYS_MAC).replace(":", "")) + struct.pack("!H", IPV4)
    udp = struct.pack("!4H", 9, 9, size - 34, 0)
    return (ethernet + fields + struct.pack("!H", checksum) + ends + udp).ljust(size, b"\0")


def send() -> None:
    """Runs in the router's namespace. Prints the nanosecond and the size of each packet sent."""
    with (
        socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender,
        socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as tap,
    ):
        sender.bind(("sender", 0))
        tap.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        tap.bind(("entry", IPV4))
        tap.settimeout(5)
        start = time.monotonic() + 0.5
        for due, size in stream():
            time.sleep(max(0.0, start + due - time.monotonic()))
            sender.send(frame(size))
            seen, [(_, _, stamp)], _, _ = tap.recvmsg(2048, 64)
            print("{}.{:09},{}".format(*struct.unpack("ll", stamp), len(seen)))
        # The queue must be empty before its counters are read.
        time.sleep(0.5)


def run(line: str, *more: object) -> str:
    words = [*line.split(), *map(str, more)]
    return subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True).stdout


def connect(router: str, sink: str) -> None:
    for step in [
        f"link add sender type veth peer name entry address {ROUTER_MAC}",
        f"link add exit type veth peer name end netns {sink}",
        # Without IPv6 addresses, the kernel sends nothing of its own through the filter.
        *(f"link set {name} addrgenmode none" for name in ["sender", "entry", "exit"]),
        *(f"link set {name} up" for name in ["sender", "entry", "exit"]),
        "address add 192.0.2.1/24 dev entry",
        "address add 198.51.100.1/24 dev exit",
        f"neighbour add 198.51.100.2 lladdr {NOBODYS_MAC} dev exit",
    ]:
        run(f"ip -n {router} {step}")
    run(f"ip -n {sink} link set end up")
    run(f"ip netns exec {router} sh -c", "echo 1 > /proc/sys/net/ipv4/ip_forward")


def compare(router: str, rate: int, limit: int, table: Path) -> None:
    run(f"tc -n {router} qdisc add dev exit root tbf rate {rate} burst {BUCKET} limit {limit}")
    rows = run(f"ip netns exec {router}", sys.executable, __file__, "send")
    [kernel] = json.loads(run(f"tc -n {router} -s -j qdisc show dev exit"))
    run(f"tc -n {router} qdisc del dev exit root")
    sizes = [int(row.split(",")[1]) for row in rows.split()]
    if kernel["packets"] + kernel["drops"] != len(sizes):
        raise SystemExit(f"{len(sizes)} packets were sent, and the filter counts {kernel}")
    table.write_text("time,bytes\n" + rows)
    # A long packet is at the head for longer, so the mean is weighted by size.
    half_a_packet = sum(size * size for size in sizes) / sum(sizes) / 2
    port = f"--capacity {rate}bps --buffer {limit + BUCKET - half_a_packet:.0f}"
    question = f"{port} --as events --measure loss --method packets --json".split()
    [ours] = json.loads(run("", BINARY, "overflow", table, *question))["results"]
    lost = 1 - kernel["bytes"] / sum(sizes)
    cells = [
        f"{rate / 1e6} Mbit/s, {limit // 1000} kB",
        f"{len(sizes):,}",
        f"{lost:.2%} ({kernel['drops']})",
        f"{ours['probability']:.2%} ({ours['details']['dropped_packets']})",
        f"{ours['probability'] / lost - 1:+.1%}",
    ]
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    names, made = [f"burstline-{os.getpid()}-{role}" for role in ["router", "sink"]], []
    try:
        for name in names:
            run(f"ip netns add {name}")
            made.append(name)
        connect(*names)
        print("| Port | Packets | Bytes that the kernel lost (packets) | Ours | Difference |")
        print("| --- " * 5 + "|")
        with tempfile.TemporaryDirectory() as folder:
            for rate, limit in PORTS:
                compare(names[0], rate, limit, Path(folder, "sent.csv"))
    finally:
        for name in made:
            run(f"ip netns delete {name}")


if __name__ == "__main__":
    send() if sys.argv[1:] == ["send"] else main()
