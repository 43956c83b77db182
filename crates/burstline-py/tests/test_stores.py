"""Files that the real rrdtool and pyarrow write."""

import datetime
import decimal
import gzip
import random
import shutil
import subprocess
from pathlib import Path

import burstline
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

START = 1_735_689_600
POLLS = 2000
needs_rrdtool = pytest.mark.skipif(
    not shutil.which("rrdtool"), reason="rrdtool is missing; scripts/install-test-tools installs it"
)


def rrdtool(*words):
    return subprocess.run(["rrdtool", *words], capture_output=True, text=True, check=True).stdout


def port_file(path, names=("traffic_in", "traffic_out"), polls=POLLS, functions=("MAX", "AVERAGE")):
    """A port that is polled every five minutes, with two days of fine rows and more of coarse."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    sources = [f"DS:{name}:COUNTER:600:0:U" for name in names]
    shapes = ["24:775", "1:600", "6:700"]
    archives = [f"RRA:{function}:0.5:{shape}" for function in functions for shape in shapes]
    rrdtool("create", path, "--start", str(START - 1), "--step", "300", *sources, *archives)
    counters = np.random.default_rng(1).integers(1e6, 9e6, (polls + 1, len(names))).cumsum(axis=0)
    rows = [[START + 300 * poll, *row] for poll, row in enumerate(counters)]
    # An hour of polls is lost.
    del rows[polls - 50 : polls - 38]
    rrdtool("update", path, *(":".join(map(str, row)) for row in rows))
    return path


def fetched(path, step, start):
    """The amounts of the second series, as rrdtool gives them."""
    end = (START + 300 * POLLS) // step * step - 1
    text = rrdtool("fetch", path, "AVERAGE", "-r", str(step), "-s", str(start), "-e", str(end))
    return [float(line.split()[2]) * step for line in text.splitlines()[2:]]


def reasons(result):
    return [warning.data["reason"] for warning in result.warnings]


@needs_rrdtool
@pytest.mark.parametrize(
    ("stretch", "step", "slots", "doubts"),
    [
        ({}, 300, 600, ["older_left_out"]),
        ({"last": "1d"}, 300, 288, []),
        ({"last": "3d", "slot": "30min"}, 1800, 144, ["averaged"]),
        ({"from_": START + 86_400, "slot": "30min"}, 1800, 285, ["averaged"]),
        ({"from_": "2020-01-01", "slot": "30min"}, 1800, 333, ["averaged"]),
    ],
)
def test_an_rrd_file_gives_the_finest_averages_that_cover_the_stretch(stretch, step, slots, doubts):
    found = burstline.bin(port_file("port.rrd"), column="traffic_out", **stretch)
    assert (found.slot, len(found.amounts), found.source.unit) == (step, slots, "bytes")
    np.testing.assert_allclose(found.amounts, fetched("port.rrd", step, int(found.start)), 1e-9)
    assert reasons(found) == [*doubts, "missing_slots"]


@needs_rrdtool
def test_a_folder_gives_a_link_for_each_port(command):
    port_file("rrd/core/port-1.rrd", ("INOCTETS", "OUTOCTETS", "INERRORS"), polls=400)
    port_file("rrd/edge.rrd", ("ds0", "ds1"), polls=400)
    port_file("rrd/core/ucd_cpu.rrd", ("user", "system", "nice", "idle"), polls=400)
    port_file("rrd/core/netstats-tcp.rrd", ("tcpActiveOpens",), polls=400)
    Path("rrd/edge.html").write_text("<html>")
    found = command("size --each rrd --method replay --target 5%")
    columns = [
        (row["name"], [own["source"]["column"] for own in row["directions"]])
        for row in found["rows"]
    ]
    assert columns == [
        ("rrd/core/port-1.rrd", ["INOCTETS", "OUTOCTETS"]),
        ("rrd/edge.rrd", ["ds0", "ds1"]),
    ]
    assert burstline.size("rrd", each=True, method="replay", target="5%").to_dict() == found
    with pytest.raises(burstline.InputError, match="this is an input"):
        burstline.size("rrd", each=True, output="rrd/edge.rrd")


@needs_rrdtool
def test_an_rrd_file_is_not_taken_for_what_it_is_not():
    packed = gzip.compress(Path(port_file("port.rrd")).read_bytes())
    with pytest.raises(burstline.InputError) as refusal:
        burstline.bin(packed)
    assert refusal.value.choices == ["traffic_in", "traffic_out"]
    with pytest.raises(burstline.InputError, match="keeps rates"):
        burstline.bin(packed, column=1, as_="counter")
    peaks = burstline.bin(port_file("peaks.rrd", functions=["MAX"]), column=1, last="5d")
    assert peaks.slot == 300


@needs_rrdtool
def test_an_rrd_file_that_keeps_no_single_polls_says_so():
    rrdtool("tune", port_file("port.rrd", functions=["AVERAGE"]), "DELRRA:1")
    found = burstline.bin("port.rrd", column="traffic_in")
    assert (found.slot, reasons(found)) == (1800, ["only_averages", "missing_slots"])


@needs_rrdtool
@pytest.mark.parametrize("source", ["usage:GAUGE", "ds0:GAUGE", "mem_bytes:GAUGE", "idle:COUNTER"])
def test_a_cpu_or_a_memory_is_no_link(source: str) -> None:
    archive = "RRA:AVERAGE:0.5:1:600"
    rrdtool("create", "host.rrd", "--start", str(START), f"DS:{source}:600:0:U", archive)
    rrdtool("update", "host.rrd", *(f"{START + 300 * poll}:{poll}" for poll in range(1, 50)))
    with pytest.raises(burstline.InputError, match="holds no traffic"):
        burstline.bin("host.rrd")
    assert burstline.bin("host.rrd", unit="bytes").slot == 300


LIBRENMS = ["1:2016", "6:1440", "24:1440", "288:1440"]
CACTI = ["1:600", "6:700", "24:775", "288:797"]


def bursty_file(shapes: list[str], functions: list[str]) -> np.ndarray:
    """Writes nine weeks of polls, of which one in thirty is a burst, and gives their rates."""
    chance = np.random.default_rng(4)
    rates = daily_rates([1000] * 63)
    rates += (chance.random(len(rates)) < 1 / 30) * chance.normal(3000, 300, len(rates)).round()
    archives = [f"RRA:{function}:0.5:{shape}" for function in functions for shape in shapes]
    rrdtool("create", "port.rrd", "--start", str(START), "DS:traffic_in:GAUGE:600:0:U", *archives)
    rrdtool("update", "port.rrd", *(f"{START + 300 * n}:{it:.0f}" for n, it in enumerate(rates, 1)))
    return rates


@needs_rrdtool
@pytest.mark.parametrize("shapes", [LIBRENMS, CACTI])
def test_the_peaks_that_an_rrd_keeps_give_the_need_of_its_polls(shapes: list[str]) -> None:
    rates = bursty_file(shapes, ["AVERAGE", "MAX"])
    need = np.quantile(rates, 0.99)
    found = burstline.forecast("port.rrd")
    assert [week.need for week in found.history[:-1]] == pytest.approx([need] * 9, rel=0.08)
    assert found.weeks[0].need == pytest.approx(need, rel=0.05)
    polls = burstline.bin("port.rrd", last="60d").amounts / 300
    assert np.quantile(polls, 0.99) == pytest.approx(need, rel=0.03)
    hours, truth = polls.reshape(-1, 24), rates[-len(polls) :].reshape(-1, 24)
    assert hours.mean(axis=1) == pytest.approx(truth.mean(axis=1))
    assert hours.max(axis=1) == pytest.approx(truth.max(axis=1))


@needs_rrdtool
def test_a_forecast_allows_for_the_peaks_that_an_rrd_does_not_keep() -> None:
    rates = bursty_file(LIBRENMS, ["AVERAGE"])
    found = burstline.forecast("port.rrd")
    assert found.weeks[0].need == pytest.approx(np.quantile(rates, 0.99), rel=0.15)
    assert "limit" not in found.warnings[0].message


TIMES = pd.date_range("2025-03-29 12:00", periods=1500, freq="min", tz="Europe/Berlin")
AMOUNTS = np.random.default_rng(2).integers(1000, 9000, len(TIMES))


@pytest.mark.parametrize(
    "how",
    [
        {},
        {"compression": "zstd", "row_group_size": 100},
        {"compression": "gzip", "data_page_version": "2.0"},
        {"compression": "lz4", "use_dictionary": False},
        {"compression": None, "use_deprecated_int96_timestamps": True},
        {"coerce_timestamps": "ms", "version": "1.0"},
    ],
)
def test_parquet_from_pandas_gives_its_series(how):
    values = pd.array(AMOUNTS, dtype="Int64")
    values[700] = pd.NA
    pd.DataFrame({"rx_bytes": values}, TIMES).to_parquet("port.parquet", **how)
    found = burstline.bin("port.parquet", as_="amounts")
    assert (found.start, found.slot, found.source.unit) == (TIMES[0].timestamp(), 60, "bytes")
    np.testing.assert_array_equal(found.amounts, values.to_numpy(float, na_value=np.nan))


@pytest.mark.parametrize(
    ("times", "values"),
    [
        (TIMES.as_unit("ns"), pa.array(AMOUNTS, pa.float32())),
        (TIMES.tz_convert(None).as_unit("s"), pa.array(AMOUNTS, pa.uint16())),
        (TIMES.as_unit("ms").asi8, [decimal.Decimal(f"{amount}.00") for amount in AMOUNTS]),
        ([time.isoformat() for time in TIMES], pa.array(AMOUNTS, pa.uint32())),
    ],
)
def test_parquet_of_any_types_gives_the_same(times, values):
    table = {"time": times, "bytes": values, "tags": [["a", "b"]] * len(TIMES)}
    pq.write_table(pa.table(table), "port.parquet")
    found = burstline.bin("port.parquet", as_="amounts")
    assert (found.start, found.slot) == (TIMES[0].timestamp(), 60)
    np.testing.assert_array_equal(found.amounts, AMOUNTS)


def test_parquet_keeps_durations_and_every_digit_of_a_counter():
    index = pd.Index([datetime.timedelta(seconds=10 * step) for step in range(len(TIMES))])
    counter = np.uint64(2**63) + AMOUNTS.cumsum().astype(np.uint64)
    pd.DataFrame({"ifHCInOctets": counter}, index).to_parquet("port.parquet")
    found = burstline.bin("port.parquet")
    assert found.slot == 10
    np.testing.assert_array_equal(found.amounts, AMOUNTS[1:])


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
@pytest.mark.parametrize("name", ["time", "time_ms"])
def test_arrow_notes_the_unit_of_a_duration(unit: str, name: str) -> None:
    times = (np.arange(len(AMOUNTS)) * np.timedelta64(10, "s")).astype(f"m8[{unit}]")
    halves = AMOUNTS.astype(np.float16)
    pq.write_table(pa.table({"bytes": halves, name: times}), "port.parquet")
    found = burstline.bin("port.parquet", as_="amounts")
    assert found.slot == 10
    np.testing.assert_array_equal(found.amounts, halves)


def test_periods_of_pandas_are_dates_or_are_refused() -> None:
    def binned(length: str) -> burstline.results.Binned:
        periods = pd.period_range("2025-03-24", periods=len(AMOUNTS), freq=length)
        pd.DataFrame({"bytes": AMOUNTS}, periods).to_parquet("port.parquet")
        return burstline.bin("port.parquet", as_="amounts")

    for length, slot in {"s": 1, "5min": 300, "h": 3600, "D": 86_400}.items():
        found = binned(length)
        assert (found.start, found.slot) == (pd.Timestamp("2025-03-24").timestamp(), slot)
    with pytest.raises(burstline.InputError, match="looks like times"):
        binned("M")


def test_a_long_parquet_table_holds_a_link_for_each_label():
    ports = [pd.DataFrame({"time": TIMES, "port": name, "bytes": AMOUNTS}) for name in ("a1", "b2")]
    table = pd.concat(ports).sort_values("time").astype({"port": "category"})
    table.to_parquet("ports.parquet", index=False)
    rows = burstline.size("ports.parquet", each=True, method="replay", as_="amounts").rows
    assert [row.source.total for row in rows] == [AMOUNTS.sum()] * 2


def test_parquet_that_cannot_be_read_is_refused(capfd):
    table = pa.table({"time": TIMES[:12], "port": ["a"] * 12, "bytes": AMOUNTS[:12]})
    pq.write_table(table, "brotli.parquet", compression="brotli")
    with pytest.raises(burstline.InputError, match="write it with snappy"):
        burstline.bin("brotli.parquet")
    pq.write_table(
        pa.table({"bytes": pa.nulls(12_000_000, pa.int8())}),
        "endless.parquet",
        max_rows_per_page=10**7,
    )
    with pytest.raises(burstline.InputError, match="claims 12000000 rows"):
        burstline.bin("endless.parquet")
    pq.write_table(table, "whole.parquet", compression=None, store_schema=False)
    whole, chance = Path("whole.parquet").read_bytes(), random.Random(3)
    causes = set()
    for _ in range(1000):
        altered = bytearray(whole)
        altered[chance.randrange(5, len(whole))] = chance.randrange(256)
        try:
            burstline.bin(bytes(altered))
        except burstline.InputError as error:
            causes.add(error.cause)
    assert "unreadable" in causes and "other" not in causes
    assert capfd.readouterr().err == ""
    with pytest.raises(burstline.InputError, match="cut short"):
        burstline.bin(whole[:-100])


def capped_file(rates, maximum=1000, polls_in_row=1):
    """A file whose counter has these rates. No poll is made where the rate is NaN."""
    source = f"DS:traffic_in:DERIVE:400:0:{maximum}"
    archive = f"RRA:AVERAGE:0.5:{polls_in_row}:{len(rates) // polls_in_row}"
    rrdtool("create", "port.rrd", "--start", str(START - 1), "--step", "300", source, archive)
    counters = np.nancumsum(300 * rates).astype(int)
    polls = [f"{START + 300 * (at + 1)}:{counters[at]}" for at in np.flatnonzero(~np.isnan(rates))]
    rrdtool("update", "port.rrd", f"{START}:0", *polls)
    return "port.rrd"


def daily_rates(peaks):
    """Whole rates for a day with each of these peaks, which fall at noon."""
    shape = 0.6 - 0.4 * np.cos(2 * np.pi * np.arange(288) / 288)
    noise = np.random.default_rng(1).normal(1, 0.04, 288 * len(peaks))
    return (np.outer(peaks, shape).ravel() * noise).round()


@needs_rrdtool
def test_rates_above_the_maximum_count_as_the_maximum():
    rates = daily_rates([800, 1000, 1200, 1500, 700])
    found = burstline.bin(capped_file(rates))
    assert found.amounts == pytest.approx(300 * np.minimum(rates, 1000))
    (warning,) = found.warnings
    assert (warning.code, warning.data["time"]) == ("saturated", 300 * (rates > 1000).sum())
    assert "rrdtool tune FILE --maximum traffic_in:U" in warning.message
    for calm in ({"last": "20h"}, {"to": "1d"}, {"from_": START + 4 * 86_400}):
        assert "above_maximum" not in reasons(burstline.bin("port.rrd", **calm))


@needs_rrdtool
def test_averages_of_polls_above_the_maximum_count_as_the_maximum():
    found = burstline.bin(capped_file(daily_rates([1500] * 5), polls_in_row=24))
    assert "above_maximum" in reasons(found)
    assert (found.source.missing_slots, found.amounts.max()) == (0, 7200 * 1000)


@needs_rrdtool
@pytest.mark.parametrize(
    ("peak", "maximum", "lost"),
    [
        pytest.param(850, 1000, slice(280, 300), id="at night"),
        pytest.param(700, 1000, slice(420, 440), id="at a peak well below the maximum"),
        pytest.param(880, 1000, slice(144, 250), id="from a peak into the night"),
        pytest.param(880, 1000, slice(144, 420), id="from one peak to the next"),
        pytest.param(880, "U", slice(420, 440), id="with no maximum"),
    ],
)
def test_an_outage_stays_missing(peak, maximum, lost):
    rates = daily_rates([peak] * 3)
    rates[lost] = np.nan
    found = burstline.bin(capped_file(rates, maximum))
    assert np.isnan(found.amounts[lost]).all()
    assert "above_maximum" not in reasons(found)
