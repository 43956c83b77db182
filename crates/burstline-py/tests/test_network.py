"""A whole network, from Python and on its page."""

import pickle
import random

import burstline
import networkx as nx
import pandas as pd
import pytest
from conftest import ROOT
from test_commands import assert_typed

LINKS, DEMANDS = (ROOT / "samples/synthetic-network" / it for it in ("links.csv", "demands.csv"))
HOSTILE = ["</text></svg><script>window.ran=1</script>", "<img src=x onerror=window.ran=1>&amp;"]


def sizes(found):
    return {
        (link.source, link.target): (link.replay, link.worst.replay, link.recommended, link.verdict)
        for link in found.links
    }


def wide_frame():
    frame = pd.read_csv(DEMANDS, index_col="time", parse_dates=True).iloc[:100]
    return frame.rename(columns=lambda name: name.removesuffix(" (Mbit/s)"))


def test_the_function_and_the_command_agree(command):
    asked = {"failures": "all", "growth": 0.3, "ahead": "2y", "link_rates": ["40Gbps", "100Gbps"]}
    found = burstline.network(LINKS, DEMANDS, target="1%", **asked)
    flags = "--target 1% --failures all --growth 30% --ahead 2y --link-rates 40Gbps,100Gbps"
    assert found.to_dict() == command(f"network {LINKS} {DEMANDS} {flags}")
    assert_typed(found, type(found))
    assert pickle.loads(pickle.dumps(found)) == found
    table = found.to_frame()
    assert len(table) == 18
    assert table["worst.failure"][0] == tuple(found.links[0].worst.failure)


def test_the_csv_has_the_figures_of_each_direction(desk):
    found = burstline.network(LINKS, DEMANDS, output=desk / "sizes.csv")
    assert (desk / "sizes.csv").read_text() == found.to_csv()
    table = pd.read_csv(desk / "sizes.csv", float_precision="round_trip")
    table = table.rename(columns=lambda title: title.removesuffix(" (bit/s)"))
    assert sizes(found) == {
        (row.source, row.target): (row.replay, row.worst_replay, row.recommended, row.verdict)
        for row in table.itertuples()
    }


def test_graphs_and_frames_give_what_files_give(desk):
    wide, table = wide_frame(), pd.read_csv(LINKS)
    wide.to_csv("demands.csv")
    expected = sizes(burstline.network(LINKS, "demands.csv", unit="Mbit/s"))
    graph = nx.from_pandas_edgelist(table, edge_attr=True)
    nx.write_graphml(graph, "links.graphml")
    graphs = [graph, nx.DiGraph(graph), nx.MultiGraph(graph), nx.node_link_data(graph)]
    for links in [*graphs, table, table.set_index(["source", "target"]), "links.graphml"]:
        assert sizes(burstline.network(links, wide, unit="Mbit/s")) == expected

    ends = pd.MultiIndex.from_tuples([it.split(">") for it in wide], names=["source", "target"])
    by_pairs = wide.set_axis(ends, axis="columns")
    long = by_pairs.melt(ignore_index=False).reset_index()
    (desk / "folder").mkdir()
    for name, series in wide.items():
        series.rename("value").to_csv(f"folder/{name}.csv")
    stacked = long.set_index(["time", "source", "target"])["value"]
    for demands in [by_pairs, long, stacked, wide.reset_index(), dict(by_pairs.items()), "folder"]:
        assert sizes(burstline.network(graph, demands, unit="Mbit/s")) == expected


def test_numbered_nodes_and_bare_arrays():
    demands = {(0, 2): [8, 2, 4], "1>2": [1, 5, 1]}
    for given in [demands, pd.DataFrame(demands)]:
        found = burstline.network(nx.cycle_graph(4), given, as_="rates", failures="none")
        assert sizes(found)["1", "2"][0] == 6


def test_bad_input_names_its_place():
    graph = nx.Graph([("A", "B", {"weight": -1})])
    with pytest.raises(burstline.InputError, match="link A>B: the weight is -1"):
        burstline.network(graph, {"A>B": [1, 0]})
    with pytest.raises(burstline.InputError, match="the node 'Z'"):
        burstline.network(LINKS, {"Elm>Z": [1, 0]})
    with pytest.raises(burstline.InputError, match="`ahead=` needs `growth=`"):
        burstline.network(LINKS, DEMANDS, ahead="1y")
    with pytest.raises(burstline.InputError, match="links of type int"):
        burstline.network(7, DEMANDS)


@pytest.mark.parametrize("nodes", [12, 50])
def test_the_page_draws_every_link_in_its_colour(nodes, browser, desk):
    draw, names = random.Random(nodes), [*HOSTILE, *(f"town {n}" for n in range(2, nodes))]
    graph = nx.MultiGraph(nx.connected_watts_strogatz_graph(nodes, 4, 0.1, seed=1))
    graph.add_edge(0, 1)
    nx.set_edge_attributes(graph, f"{10 * nodes} Mbit/s", "capacity")
    pairs = [tuple(draw.sample(names, 2)) for _ in range(3 * nodes)]
    demands = {pair: [draw.uniform(10, 50) for _ in range(20)] for pair in pairs}
    graph, page = nx.relabel_nodes(graph, dict(enumerate(names))), desk / f"network-{nodes}.html"
    found = burstline.network(graph, demands, unit="Mbit/s", target=0.1, report=page)
    assert browser.faults(page, [*HOSTILE, "Sum of peaks"], ["Map of the network"]) == []

    def count(selector):
        return browser.evaluate(f"document.querySelectorAll('.map {selector}').length")

    too_small = sum(link.verdict == "too_small" for link in found.links)
    assert (count("circle"), count("g"), count("g.over")) == (nodes, len(found.links), too_small)
    assert 0 < too_small < len(found.links)


def test_a_limit_is_the_command_s(command, desk):
    (desk / "links.csv").write_text("source,target,capacity\nA,B,10\n")
    (desk / "demands.csv").write_text("time,A>B\n0,9\n1,2\n2,3\n")
    found = burstline.network("links.csv", "demands.csv", limit=0.8)
    assert (found.limit, found.links[0].verdict) == (0.8, "too_small")
    assert found.to_dict() == command("network links.csv demands.csv --limit 80%")


def test_counters_give_ranges_dates_and_costs_as_the_command_does(command, desk):
    counters = LINKS.with_name("counters.csv.gz")
    asked = {"lead_time": "90d", "link_rates": "40Gbps=3000,100Gbps=5000", "to": "3w"}
    found = burstline.network(LINKS, counters=counters, report=desk / "page.html", **asked)
    flags = "--lead-time 90d --link-rates 40Gbps=3000,100Gbps=5000 --to 3w"
    assert found.to_dict() == command(f"network {LINKS} --counters {counters} {flags}")
    assert_typed(found, type(found))
    assert pickle.loads(pickle.dumps(found)) == found
    assert all(link.worst.low < link.worst.replay < link.worst.high for link in found.links)
    assert found.cost == sum(link.cost or 0 for link in found.forecasts) > 0
    assert "What to order in each quarter" in (desk / "page.html").read_text()


def test_counters_may_be_a_frame():
    frame = pd.read_csv(LINKS.with_name("counters.csv.gz"), index_col="time", parse_dates=True)
    found = burstline.network(LINKS, counters=frame.iloc[:200])
    busiest = frame["Alder>Birch (Mbit/s)"].iloc[:200].quantile(0.99)
    assert found.links[0].replay == pytest.approx(1e6 * busiest, rel=0.03)
    assert found.counters.series == 32
