"""Links with directions and members, from a real Prometheus and from Python's own data."""

import json
import re
import subprocess
import urllib.parse
import urllib.request
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import burstline
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from test_commands import assert_typed
from test_fleet import CAPACITIES, HOUR, POLLS, WEEK, samples_in
from test_prometheus import END, needs_prometheus, serving

HOURS = 4 * 168
TIMES = END - HOUR * np.arange(HOURS, -1, -1)
# The hours before the end at which a description is edited, and at which the ports are renumbered.
EDITED, RENUMBERED = 5, 80
ALIAS = 'Peer \\"<b>\\"'


def rates(seed: int, level: float) -> Any:
    """Whole bytes a second, in each hour."""
    cycle = 0.6 + 0.4 * np.sin(np.arange(HOURS) * np.pi / 12)
    return np.round(level * cycle * np.random.default_rng(seed).uniform(0.9, 1, HOURS))


TRAFFIC = {
    name: [rates(2 * seed, levels[0]), rates(2 * seed + 1, levels[1])]
    for seed, (name, levels) in enumerate(
        {
            "xe-0/0/1": (2e8, 9e8),
            "xe-0/0/2": (1.2e9, 1e8),
            "xe-0/0/3": (1.2e9, 1e8),
            "xe-0/0/4": (3e8, 1e8),
            "xe-0/0/5": (3e8, 1e8),
            "xe-0/0/9": (0, 0),
            "xe-0/0/1.0": (2e8, 9e8),
            "lo0": (1e3, 1e3),
            "svi7": (1e6, 1e6),
        }.items()
    )
}
TRAFFIC["ae0"] = [TRAFFIC["xe-0/0/2"][side] + TRAFFIC["xe-0/0/3"][side] for side in (0, 1)]
# This bundle counts nothing itself.
TRAFFIC["ae1"] = TRAFFIC["xe-0/0/9"]


def index(port: str, hours_ago: int) -> int:
    return list(TRAFFIC).index(port) + (1 if hours_ago > RENUMBERED else 501)


def router() -> Iterator[str]:
    for port, both in TRAFFIC.items():
        counters = [np.r_[0, (own * HOUR).cumsum()] for own in both]
        for hour, time in enumerate(TIMES):
            ago = HOURS - hour
            alias = ALIAS if ago <= EDITED and port == "xe-0/0/1" else "Old"
            own = f'ifAlias="{alias}",ifIndex="{index(port, ago)}",ifName="{port}",instance="edge1"'
            is_away = ago < 3 and port in ("xe-0/0/3", "ae0")
            yield f"ifHCInOctets{{{own}}} {counters[0][hour]:.0f} {time}\n"
            yield f"ifHCOutOctets{{{own}}} {counters[1][hour]:.0f} {time}\n"
            speed = (20_000 if port.startswith("ae") else 10_000) - 10_000 * is_away
            yield f"ifHighSpeed{{{own}}} {speed} {time}\n"
            is_down = port == "xe-0/0/9" or (is_away and port != "ae0")
            yield f"ifOperStatus{{{own}}} {2 if is_down else 1} {time}\n"
            if port == "svi7":
                yield f'ifType_info{{{own},ifType="l3ipvlan"}} 1 {time}\n'
            if port in ("xe-0/0/2", "xe-0/0/3"):
                member = f'dot3adAggPortIndex="{index(port, ago)}",instance="edge1"'
                bundle = 0 if is_away else index("ae0", ago)
                yield f"dot3adAggPortAttachedAggID{{{member}}} {bundle} {time}\n"
            if higher := {"xe-0/0/4": "ae1", "xe-0/0/5": "ae1", "xe-0/0/1": "svi7"}.get(port):
                layers = f'ifStackHigherLayer="{index(higher, ago)}",'
                layers += f'ifStackLowerLayer="{index(port, ago)}",instance="edge1"'
                yield f"ifStackStatus{{{layers}}} 1 {time}\n"


def host() -> Iterator[str]:
    ports = {"bond0": "aa", "eth0": "aa", "eth1": "aa", "eth2": "bb", "lo": "00", "vethab1": "cc"}
    totals = np.r_[0, (rates(99, 5e7) * HOUR).cumsum()]
    for port, address in ports.items():
        own = f'device="{port}",instance="web1:9100"'
        for time, total in zip(TIMES, totals, strict=True):
            yield f"node_network_receive_bytes_total{{{own}}} {total:.0f} {time}\n"
            yield f"node_network_transmit_bytes_total{{{own}}} {2 * total:.0f} {time}\n"
            yield f"node_network_speed_bytes{{{own}}} 125000000 {time}\n"
            yield f'node_network_info{{{own},address="{address}",operstate="up"}} 1 {time}\n'


@pytest.fixture(scope="module")
def url(tmp_path_factory: pytest.TempPathFactory) -> Iterator[str]:
    with serving(tmp_path_factory.mktemp("prometheus"), [*router(), *host()]) as address:
        yield address


def assert_needs(found: Any, truth: Any) -> None:
    """Each whole week needs its second-highest hour."""
    whole = [week for week in found.history if TIMES[0] <= week.start <= END - WEEK]
    assert len(whole) >= 3
    for week in whole:
        first = int(week.start - TIMES[0]) // HOUR
        assert week.need == pytest.approx(np.sort(truth[first : first + 168])[-2], rel=1e-3)


@needs_prometheus
def test_a_server_needs_no_option_and_gives_one_right_row_for_each_link(
    url: str, command: Any
) -> None:
    found = burstline.forecast(url, each=True)
    assert found.to_dict() == command(f"forecast --each {url}")
    assert_typed(found, type(found))
    rows = {row.name: row for row in found.rows}
    assert {name: (row.capacity, row.direction, row.members) for name, row in rows.items()} == {
        "edge1 xe-0/0/1": (1.25e9, "out", []),
        "edge1 ae0": (2.5e9, "in", ["edge1 xe-0/0/2", "edge1 xe-0/0/3"]),
        "edge1 ae1": (2.5e9, "in", ["edge1 xe-0/0/4", "edge1 xe-0/0/5"]),
        "web1 bond0": (2.5e8, "out", ["web1 eth0", "web1 eth1"]),
        "web1 eth2": (1.25e8, "out", []),
    }
    port = rows["edge1 xe-0/0/1"]
    assert (port.description, port.labels["ifIndex"]) == ('Peer "<b>"', "501")
    assert (port.source.slots, port.source.missing_slots) == (HOURS, 0)
    for side in (0, 1):
        assert_needs(port.directions[side], TRAFFIC["xe-0/0/1"][side])
    assert_needs(rows["edge1 ae0"], TRAFFIC["ae0"][0])
    assert_needs(rows["edge1 ae1"], TRAFFIC["xe-0/0/4"][0] + TRAFFIC["xe-0/0/5"][0])
    bundle = rows["edge1 ae0"]
    assert bundle.order.adds_members
    assert 2 + bundle.order.count == np.ceil(bundle.recommended / 1.25e9)
    left = {it.name: it.reason for it in found.survey.left_out if it.reason != "member"}
    virtual = ["edge1 lo0", "edge1 svi7", "edge1 xe-0/0/1.0", "web1 lo", "web1 vethab1"]
    assert left == {"edge1 xe-0/0/9": "down", **dict.fromkeys(virtual, "virtual")}
    assert "1 down: edge1 xe-0/0/9" in repr(found)


@needs_prometheus
def test_a_servers_links_can_be_chosen_queried_and_summed(url: str) -> None:
    alone = burstline.forecast(url, column="edge1 xe-0/0/1")
    assert (alone.capacity, alone.direction) == (1.25e9, "out")
    assert burstline.forecast(url, column="xe-0/0/1", capacity=2e9).capacity == 2e9
    with pytest.raises(burstline.InputError, match="5 links"):
        burstline.forecast(url)
    chosen = [
        f'ifHC{way}Octets{{instance="edge1",ifName=~"lo0|xe-0/0/2"}}' for way in ("In", "Out")
    ]
    unlike = ['ifHCInOctets{ifName=~"lo0|xe-0/0/2"}', chosen[1]]
    for query in (chosen, unlike):
        rows = burstline.forecast(url, each=True, query=query).rows
        assert {row.name: len(row.directions) for row in rows} == {
            "edge1 lo0": 2,
            "edge1 xe-0/0/2": 2,
        }
    pairs = pd.DataFrame({"name": ["pair"], "members": ["xe-0/0/1 + ae1"], "spare": [1]})
    pair = next(
        it for it in burstline.forecast(url, each=True, capacities=pairs).rows if it.name == "pair"
    )
    assert pair.capacity == 1.25e9
    assert_needs(pair.directions[0], sum(TRAFFIC[f"xe-0/0/{port}"][0] for port in (1, 4, 5)))


def test_a_frame_has_directions_sums_additions_and_prices_in_any_process() -> None:
    times = pd.to_datetime(TIMES[:-1], unit="s")
    polls = pd.DataFrame(dict(zip(("in", "out"), TRAFFIC["xe-0/0/1"], strict=True)), times)
    day = (times[-1] + pd.Timedelta(weeks=9)).date()
    asked: Any = {"unit": "B/s", "capacity": 2e9, "add": {day: 3e9}, "link_rates": {"100Gbps": 9.5}}
    one = burstline.forecast(polls, **asked)
    assert (one.direction, one.cost, one.runs_out.likely) == (
        "out",
        9.5,
        pd.Timestamp(day).timestamp(),
    )
    with ProcessPoolExecutor(2) as executor:
        fleet = burstline.forecast(polls, each=True, executor=executor, **asked)
    (row,) = fleet.rows
    assert [own.weeks for own in row.directions] == [own.weeks for own in one.directions]
    assert (row.name, fleet.cost) == ("in+out", 9.5)
    both = burstline.forecast({"a": polls["in"], "b": polls["out"]}, sum=True, unit="B/s")
    assert_needs(both, polls.sum(axis=1).to_numpy())
    assert burstline.backtest(POLLS, column="dublin", ahead="8w").direction == "out"
    with pytest.raises(burstline.InputError, match="column="):
        burstline.study(polls).inspect()


@needs_prometheus
def test_the_alert_rules_and_the_dashboard_fit_the_metrics(tmp_path: Path) -> None:
    folder = ROOT / "monitoring"
    for words in ("check rules alerts.yml", "test rules alerts.test.yml"):
        subprocess.run(["promtool", *words.split()], cwd=folder, check=True)
    asked: Any = {"capacities": CAPACITIES, "link_rates": {"10Gbps": 11, "100Gbps": 90}}
    fleet = burstline.forecast(POLLS, each=True, metrics="a.prom", **asked)
    subprocess.run(["promtool", "check", "metrics"], input=Path("a.prom").read_bytes(), check=True)
    samples = samples_in("a.prom")
    for own in fleet.rows[0].directions:
        series = (
            f'burstline_need_per_second{{link="cairo",direction="{own.direction}",unit="bits"}}'
        )
        assert samples[series] == own.weeks[0].need
    written = {series.split("{")[0] for series in samples}
    assert {*re.findall(r"burstline_\w+", (folder / "alerts.yml").read_text())} <= written

    panels = json.loads((folder / "dashboard.json").read_text())["panels"]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    lines = [f"{series} {value} {END}\n" for series, value in samples.items()]
    with serving(tmp_path, lines) as address:
        for target in (target for panel in panels for target in panel["targets"]):
            query = {"query": target["expr"].replace("$link", ".*"), "time": END}
            with opener.open(f"{address}/api/v1/query?{urllib.parse.urlencode(query)}") as reply:
                assert json.load(reply)["data"]["result"], target
