"""Every result with rows gives them as the same CSV, from Python and from the command."""

import csv
import io
import subprocess

import burstline
import pytest
from conftest import COMMAND

QUICK = {"delay": "50ms", "target": 0.01, "method": "gaussian"}


@pytest.mark.parametrize(
    ("name", "keywords", "column", "figures"),
    [
        ("size", QUICK, "recommended (bit/s)", lambda found: [8 * found.recommended]),
        (
            "size",
            {"capacity": "4Mbps", "method": "replay"},
            "recommended (bytes)",
            lambda found: [found.recommended],
        ),
        (
            "overflow",
            {"capacity": "4e5B/s", "delay": "10ms,50ms", "method": "replay"},
            "probability",
            lambda found: [row.probability for row in found.results],
        ),
        (
            "plan",
            {**QUICK, "growth": "30%", "years": 2},
            "capacity (bit/s)",
            lambda found: [8 * row.capacity for row in found.rows],
        ),
        ("backtest", QUICK, "achieved", lambda found: [fold.achieved for fold in found.folds]),
        (
            "inspect",
            {"at": "100ms,1s"},
            "covariance ((bit/s)^2)",
            lambda found: [64 * it.covariance for it in found.at],
        ),
    ],
)
def test_a_table_has_the_figures_of_its_result(desk, trace, name, keywords, column, figures):
    found = getattr(burstline, name)(trace, output="table.csv", **keywords)
    rows = csv.DictReader(io.StringIO(found.to_csv()))
    assert [float(row[column]) for row in rows] == figures(found)

    flags = [f"--{keyword}={value}" for keyword, value in keywords.items()]
    printed = subprocess.check_output([COMMAND, name, trace, *flags, "--csv"], text=True)
    assert printed == found.to_csv() == (desk / "table.csv").read_text()


def test_many_links_have_bits_in_their_csv_and_their_own_units_in_their_frame():
    table = b"time,a (bytes/s),b (bit/s)\n0,5,7\n1,5,7\n2,5,7\n3,5,7\n"
    found = burstline.size(table, each=True, buffer=0, target=0.25, method="replay")
    rows = csv.DictReader(io.StringIO(found.to_csv()))
    assert [float(row["mean_rate (bit/s)"]) for row in rows] == [40, 7]
    frame = found.to_frame()
    assert (list(frame.unit), list(frame.mean_rate)) == (["bytes", "bits"], [5, 7])
