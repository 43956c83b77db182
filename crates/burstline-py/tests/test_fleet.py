"""The forecast of many links, with the real rrdtool, Prometheus and promtool."""

import csv
import io
import os
import stat
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import burstline
import numpy as np
import pandas as pd
import pytest
from conftest import COMMAND, ROOT
from test_commands import assert_typed
from test_prometheus import END, needs_prometheus, serving
from test_stores import START, needs_rrdtool, rrdtool

POLLS, CAPACITIES = (
    ROOT / f"samples/synthetic-{name}" for name in ("fleet.csv.gz", "capacities.csv")
)
HOUR, WEEK, YEAR = 3600, 7 * 86_400, 365.25 * 86_400
HOSTILE = ['a"b\\c', "=1+1", "two\nlines}", "twin", "twin"]


def growing(last, growth, weeks, step=HOUR):
    """Rates with a daily cycle, whose busy hour ends at `last`."""
    before = np.arange(-weeks * WEEK, 0, step)
    return last * (1 + growth) ** (before / YEAR) * (0.7 + 0.3 * np.sin(before * np.pi / 43_200))


def hourly(names):
    times = pd.date_range("2025-01-06", periods=168 * 10, freq="h")
    rates = [growing(8e8, 0.5 * number, 10) for number in range(len(names))]
    return pd.DataFrame(np.transpose(rates), index=times, columns=names)


def samples_in(path):
    lines = [line for line in Path(path).read_text().splitlines() if not line.startswith("#")]
    samples = {series: float(value) for series, value in (line.rsplit(" ", 1) for line in lines)}
    assert len(samples) == len(lines)
    return samples


def test_the_sample_fleet_shows_what_was_put_into_it(command):
    files = {"output": "fleet.csv", "report": "fleet.html"}
    found = burstline.forecast(POLLS, each=True, capacities=CAPACITIES, **files)
    assert found.to_dict() == command(f"forecast --each {POLLS} --capacities {CAPACITIES}")
    assert_typed(found, type(found))
    rows = {row.name: row for row in found.rows}
    assert list(rows)[:2] == ["cairo", "amsterdam"]
    for name, growth in {"amsterdam": 0.6, "berlin": 0.25, "geneva": 0.15, "madrid": -0.15}.items():
        assert rows[name].growth.estimate == pytest.approx(growth, abs=0.2)
    assert rows["berlin"].steps[0].change == pytest.approx(0.6, abs=0.1)
    for name, reason in {"dublin": "missing", "geneva": "high"}.items():
        assert reason in [week.set_aside for week in rows[name].history]
    assert "saturated" in [warning.code for warning in rows["cairo"].warnings]
    assert (rows["dublin"].direction, rows["paris"].members) == ("out", ["paris-1", "paris-2"])
    assert (rows["paris"].capacity, rows["rome"].capacity, len(rows)) == (2e10, 1e9, 10)
    words = [COMMAND, "forecast", "--each", POLLS, "--capacities", CAPACITIES, "--csv"]
    printed = subprocess.check_output(words, text=True)
    assert Path("fleet.csv").read_text() == found.to_csv() == printed
    assert "amsterdam" in Path("fleet.html").read_text(encoding="utf-8")
    table = found.to_frame().set_index("name")
    assert table.order_by["berlin"] == pd.Timestamp(rows["berlin"].order_by, unit="s").floor("D")
    assert pd.isna(table.runs_out_likely["madrid"]) and table.capacity["oslo"] == 1e10


def test_capacities_come_in_any_form_and_other_processes_give_the_same():
    polls, by_name = hourly(["a", "b, c", "#d"]), {"a": "1Gbps", "b, c": 9e8, "#d": 2e9}
    table = pd.DataFrame({"name": list(by_name), "capacity": list(by_name.values())})
    asked = {"each": True, "unit": "bit/s"}
    found = burstline.forecast(polls, capacities=by_name, **asked)
    assert {row.name: row.capacity for row in found.rows} == {**by_name, "a": 1e9}
    for capacities in (pd.Series(by_name), table, table.set_index("name")):
        assert burstline.forecast(polls, capacities=capacities, **asked) == found
    with ProcessPoolExecutor(2) as executor:
        assert burstline.forecast(polls, capacities=by_name, executor=executor, **asked) == found


@needs_prometheus
def test_promtool_accepts_the_metrics_and_names_stay_text():
    polls = hourly(HOSTILE)
    polls["dead"] = np.nan
    found = burstline.forecast(polls, each=True, unit="bit/s", capacity="1Gbps", metrics="all.prom")
    one = burstline.forecast(polls["=1+1"], unit="bit/s", capacity="1Gbps", metrics="one.prom")
    for path in ("all.prom", "one.prom"):
        subprocess.run(["promtool", "check", "metrics"], input=Path(path).read_bytes(), check=True)
        order_by = samples_in(path)['burstline_order_by_timestamp_seconds{link="=1+1"}']
        assert order_by == one.order_by
    samples = samples_in("all.prom")
    assert samples['burstline_forecast_success{link="dead"}'] == 0
    assert samples['burstline_capacity_per_second{link="twin (2)",unit="bits"}'] == 1e9
    assert samples[r'burstline_runs_out_timestamp_seconds{link="a\"b\\c",bound="likely"}'] == np.inf
    assert {*found.to_frame().name} == {*HOSTILE, "dead"}
    lines = list(csv.reader(io.StringIO(found.to_csv())))
    assert len({len(line) for line in lines}) == 1 and "'=1+1" in [line[0] for line in lines]


def test_the_metrics_are_replaced_whole_or_not_at_all():
    hourly(["a"]).to_csv("polls.csv")
    words = [COMMAND, "forecast", "--each", "polls.csv", "--metrics", "a.prom"]
    subprocess.run(words, umask=0o022, capture_output=True, check=True)
    before = Path("a.prom").read_bytes()
    # The collector runs as another user.
    assert Path("a.prom").stat().st_mode & stat.S_IROTH
    full_disk = ["bash", "-c", 'trap "" XFSZ; ulimit -f 1; exec "$@"', "-", *words, "--growth=1"]
    for failing in ([*words, "--capacities", "lost.csv"], full_disk):
        assert subprocess.run(failing, capture_output=True, check=False).returncode
        assert Path("a.prom").read_bytes() == before
    assert sorted(os.listdir()) == ["a.prom", "polls.csv"]
    with pytest.raises(burstline.InputError, match="this is an input"):
        burstline.forecast("polls.csv", capacities="a.prom", metrics="a.prom")


@needs_rrdtool
def test_a_folder_of_rrd_files_is_read_far_enough_back():
    Path("rra").mkdir()
    Path("rra/broken.rrd").write_bytes(b"RRD\0")
    archives = [f"RRA:AVERAGE:0.5:{shape}" for shape in ("1:600", "6:700", "24:775", "288:797")]
    for name, growth in {"calm": 0, "busy": 1.5}.items():
        path, rates = f"rra/{name}.rrd", growing(1e8, growth, 12, 300)
        rrdtool("create", path, "--start", str(START), "DS:traffic_in:GAUGE:600:0:U", *archives)
        rrdtool("update", path, *(f"{START + 300 * n}:{it:.0f}" for n, it in enumerate(rates, 1)))
    found = burstline.forecast("rra", each=True, capacities={"calm": "1Gbps", "busy": "1Gbps"})
    busy, _, broken = found.rows
    assert (busy.name, busy.capacity, busy.source.slot) == ("rra/busy.rrd", 125e6, 7200)
    assert busy.growth.estimate == pytest.approx(1.5, abs=0.2) and broken.error
    assert busy.warnings[0].data["reason"] == "peaks_hidden"
    assert burstline.forecast("rra/busy.rrd", capacity="1Gbps").runs_out == busy.runs_out
    with pytest.raises(burstline.InputError, match="older averages with `last="):
        burstline.study("rra/busy.rrd").forecast()


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    """Two routers with the same ports. One port has no speed, and one was upgraded."""
    ports = {("r1", 1): (0, 1000), ("r1", 2): (0, 0), ("r2", 1): (2, 10_000)}
    times, traffic, speeds = np.arange(END - 6 * WEEK, END + 1, HOUR), [], []
    for (router, index), (growth, speed) in ports.items():
        labels = f'ifIndex="{index}",instance="{router}"'
        totals = np.r_[0, (growing(speed * 1e5 + 1e3, growth, 6) * HOUR).cumsum()]
        for time, total in zip(times, totals, strict=True):
            traffic.append(f'ifHCInOctets{{{labels},job="snmp"}} {total:.0f} {time}\n')
            now = speed if time > END - 2 * HOUR else speed // 10
            speeds.append(f'ifHighSpeed{{{labels},job="inventory"}} {now} {time}\n')
    with serving(tmp_path_factory.mktemp("prometheus"), traffic + speeds) as address:
        yield address


@needs_prometheus
def test_a_server_gives_the_traffic_and_the_speeds(url, command):
    asked = {"query": "ifHCInOctets", "capacity_query": "ifHighSpeed"}
    found = burstline.forecast(url, each=True, **asked)
    flags = "--query ifHCInOctets --capacity-query ifHighSpeed"
    assert found.to_dict() == command(f"forecast --each {url} {flags}")
    assert [row.capacity for row in found.rows] == [1.25e9, 1.25e8, None]
    assert found.rows[0].name == "r2 1" and len(found.rows[0].history) == 6
    assert found.warnings[0].data["names"] == [found.rows[2].name]
    assert burstline.forecast(url, column="r2", **asked).runs_out == found.rows[0].runs_out


@needs_prometheus
@pytest.mark.parametrize("query", ["absent", "ifHighSpeed{a=}", "max(ifHighSpeed)"])
def test_a_bad_query_for_the_speeds_is_named(url, query):
    with pytest.raises(burstline.InputError, match="capacity_query="):
        burstline.forecast(url, each=True, query="ifHCInOctets", capacity_query=query)


@pytest.mark.parametrize("job", [["forecast"], ["size", "--method", "replay", "--target", "0.1"]])
def test_memory_hardly_grows_with_a_file_for_each_link(tmp_path, job):
    # A small program starts the command, since a child's peak counts the memory of its parent.
    peak = "import os, sys; print(os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], {}), 0)[2][2])"
    days = "".join(f"{day * 86_400},{900 + day % 7},{300 + day % 5}\n" for day in range(28))
    polls = f"time,in (bit/s),out (bit/s)\n{days}"

    def kilobytes(links):
        for number in range(links):
            (tmp_path / f"{number}.csv").write_text(polls)
        words = [sys.executable, "-S", "-c", peak, COMMAND, *job, "--each", tmp_path, "--json"]
        said = subprocess.run([*words, "--threads=2"], capture_output=True, check=True).stdout
        assert said.count(b'"error": null') == links
        return int(said.split()[-1]) // (1024 if sys.platform == "darwin" else 1)

    few, many = kilobytes(1000), kilobytes(5000)
    assert (many - few) / 4000 < 0.5


@needs_prometheus
def test_a_server_s_port_keeps_its_history_and_its_usual_speed(tmp_path: Path) -> None:
    times, lines = np.arange(END - 6 * WEEK, END + 1, HOUR), []
    totals = np.r_[0, (growing(1e8, 1, 6) * HOUR).cumsum()]
    for metric, values in {
        "ifHCInOctets": totals,
        "ifHighSpeed": np.where(times > END - 5 * HOUR, 1000, 2000),
    }.items():
        for time, value in zip(times, values, strict=True):
            alias = "new" if time > END - 48 * HOUR else "old"
            labels = f'ifAlias="{alias}",ifName="ae0",instance="r1"'
            lines.append(f"{metric}{{{labels}}} {value:.0f} {time}\n")
    with serving(tmp_path, lines) as address:
        asked = {"query": "ifHCInOctets", "capacity_query": "ifHighSpeed"}
        (row,) = burstline.forecast(address, each=True, **asked).rows
    assert (row.name, row.description, row.capacity) == ("r1 ae0", "new", 2.5e8)
    assert (row.source.slots, row.source.missing_slots) == (6 * 168, 0)
