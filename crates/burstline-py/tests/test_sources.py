"""Arrays, series and tables, against the files that hold the same."""

import io

import burstline
import numpy as np
import pandas as pd
import pytest

MINUTES = pd.date_range("2024-03-05 10:00", periods=4, freq="min", tz="Europe/Berlin")


def amounts(source, **options):
    return burstline.bin(source, **options).to_dict()["amounts"]


def test_an_array_is_read_as_its_npy_file_is(bursts, command):
    drawn = burstline.generate(bursts, slots=2000, seed=5).amounts
    command("generate bursts.json --slots 2000 --seed 5 -o drawn.npy")
    assert np.array_equal(drawn, np.load("drawn.npy"))
    found = burstline.size(drawn, slot="10ms", unit="bytes", delay="50ms")
    assert found.to_dict() == command("size drawn.npy --slot 10ms --unit bytes --delay 50ms")


@pytest.mark.parametrize(
    "source",
    [
        [3, None, 1],
        np.array([3, 0, np.nan, 0, 1], dtype=">f4")[::2],
        np.ma.array([3, 9, 1], mask=[0, 1, 0]),
        pd.Series([3, None, 1], dtype="Int64"),
        pd.Series([3, None, 1], name="bytes"),
        pd.Series([3, None, 1], pd.period_range("2024-01-01", periods=3, freq="D")),
        pd.Series([3, None, 1], pd.to_timedelta([0, 5, 10], "ms")),
        pd.Series([3, None, 1], [0.0, 0.5, 1.0]),
        pd.Series([1, None, 3], MINUTES[2::-1]),
        pd.DataFrame({"when": MINUTES[:3], "bytes": [3, None, 1]}),
        io.StringIO("3\nNaN\n1\n"),
    ],
)
def test_a_missing_value_is_never_zero(source):
    assert amounts(source) == [3, None, 1]


def test_a_series_gives_its_times_its_unit_and_its_meaning():
    binned = burstline.bin(pd.Series([8, 24, 16, 8], MINUTES.as_unit("s"), name="In (kbit/s)"))
    assert (binned.source.unit, binned.source.read_as, binned.slot) == ("bits", "rates", 60)
    assert binned.to_frame().index.equals(MINUTES.tz_convert("UTC").as_unit("ns"))
    assert binned.amounts[1] == 24e3 * 60
    counter = pd.Series(np.array([0, 3, 4, 9], np.uint64) + 2**63, MINUTES, name="ifHCInOctets")
    assert amounts(counter) == [3, 1, 5]
    assert amounts(pd.Series([5, 2, 7, 1], MINUTES), from_=MINUTES[2]) == [7, 1]


def test_a_frame_takes_its_own_labels_for_columns():
    table = pd.DataFrame([[4, 7], [2, 8], [3, 5], [1, 6]])
    assert amounts(table, column=1, time_column="none") == [7, 8, 5, 6]
    assert amounts(table.set_index(MINUTES), column=0) == [4, 2, 3, 1]
    links = burstline.size(
        table.set_index(MINUTES), each=True, buffer=0, target=0.25, method="replay"
    )
    assert [(row.name, row.capacity * 60) for row in links.rows] == [
        ("0", pytest.approx(3)),
        ("1", pytest.approx(7)),
    ]


def test_binned_traffic_is_sized_as_its_file_is(bursts):
    burstline.generate(bursts, slots=500, output="link.pcap", snap_length=42)
    goal = {"delay": "50ms", "target": 1e-2, "method": "replay"}
    binned = burstline.bin("link.pcap", slot="7ms")
    sized = burstline.size(binned, **goal)
    assert sized == burstline.size("link.pcap", slot="7ms", **goal)
    rates = sized.capacity * np.array([1.001, 0.99])
    enough, short = burstline.replay(binned, capacity=rates, buffer=0.05 * rates)
    assert enough <= 1e-2 < short


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ([], "empty"),
        (None, "real numbers"),
        (7, "real numbers"),
        (np.array([1j]), "real numbers"),
        (pd.Series(MINUTES), "real numbers"),
        ([1.0, np.inf], "row 2"),
        (np.zeros((2, 2, 2)), "neither a series nor a table"),
        (pd.Series([1, 2], pd.DatetimeIndex(["2024-01-01", None])), "row 2: there is no time"),
        (pd.Series([5, 1, 2], [0, 1, 7]), "times or the numbers of rows"),
        ({"a": [1, 2]}, "each=True"),
    ],
)
def test_what_cannot_be_traffic_is_refused(source, words):
    with pytest.raises(burstline.InputError, match=words):
        burstline.bin(source)


def test_the_parts_give_what_the_commands_do():
    noise = burstline.Model([{"type": "fgn", "hurst": 0.8, "variance": 1}])
    drawn = burstline.generate(noise, slots=50_000)
    both = burstline.inspect(drawn).hurst
    assert burstline.hurst(drawn) == both.wavelet
    assert burstline.hurst(drawn.amounts, method="whittle") == both.whittle
    assert both.whittle.estimate == pytest.approx(0.8, abs=0.01)
    assert burstline.replay([5, 3, 0, 0], capacity=[[2], [4]], buffer=[0, 2]).tolist() == [
        [0.75, 0.5],
        [0.25, 0],
    ]
