"""A network's counters from a real Prometheus, and from files that the real rrdtool writes."""

import burstline
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from test_prometheus import END, needs_prometheus, serving
from test_stores import needs_rrdtool, rrdtool

SAMPLE = ROOT / "samples/synthetic-network"
POLLS = 400
TIMES = END - 300 * np.arange(POLLS, -1, -1)


@pytest.fixture
def rates():
    """The sample's figures in Mbit/s, as five-minute polls."""
    frame = pd.read_csv(SAMPLE / "counters.csv.gz", index_col="time").interpolate().iloc[:POLLS]
    frame.index = pd.to_datetime(TIMES[:-1], unit="s")
    return frame.rename(columns=lambda name: name.removesuffix(" (Mbit/s)"))


@pytest.fixture
def ports(rates, desk):
    """The octets that each port has received and sent. links.csv names the ports."""
    links = pd.read_csv(SAMPLE / "links.csv")
    links["port"] = "to" + links.target
    edges = pd.DataFrame({"source": sorted({*links.source, *links.target}), "target": "*"})
    links = pd.concat([links, edges.assign(port="edge")])
    links.to_csv(desk / "links.csv", index=False)

    def octets(name):
        return np.r_[0, (rates[name] * 300e6 / 8).cumsum()].astype(np.int64)

    return {
        (near, port): (octets(f"{far}>{near}"), octets(f"{near}>{far}"))
        for near, far, port in zip(links.source, links.target, links.port, strict=True)
    }


def assert_as_from_a_table(found, rates):
    table = burstline.network(SAMPLE / "links.csv", counters=rates, unit="Mbit/s")
    in_bits = [8 * link.worst.replay for link in found.links]
    assert in_bits == pytest.approx([link.worst.replay for link in table.links], rel=1e-3)
    assert found.counters.unpolled == []


@needs_prometheus
def test_counters_may_come_from_a_server(rates, ports, desk):
    lines = [
        f'{metric}{{instance="{node}",ifName="{port}"}} {total} {moment}\n'
        for side, metric in enumerate(["ifHCInOctets", "ifHCOutOctets"])
        for (node, port), sides in ports.items()
        for moment, total in zip(TIMES, sides[side], strict=True)
    ]
    with serving(desk, lines) as url:
        assert_as_from_a_table(burstline.network("links.csv", counters=url, to=END), rates)


@needs_rrdtool
def test_counters_may_come_from_rrd_files(rates, ports, desk):
    for (node, port), sides in ports.items():
        path = desk / "rrd" / node / f"{port}.rrd"
        path.parent.mkdir(parents=True, exist_ok=True)
        sources = [f"DS:{name}:COUNTER:600:0:U" for name in ("INOCTETS", "OUTOCTETS")]
        start = ["--start", str(TIMES[0] - 1), "--step", "300"]
        rrdtool("create", path, *start, *sources, f"RRA:AVERAGE:0.5:1:{POLLS}")
        rrdtool("update", path, *(":".join(map(str, row)) for row in np.c_[(TIMES, *sides)]))
    assert_as_from_a_table(burstline.network("links.csv", counters="rrd"), rates)
