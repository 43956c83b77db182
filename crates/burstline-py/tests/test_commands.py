"""Each function against the command of its name."""

import datetime
import pickle
import re
import subprocess
import sys
import types
import typing
from pathlib import Path

import burstline
import numpy as np
import pandas as pd
import pytest
from burstline._options import Reading
from burstline._records import Record

CALLS = [
    ("size trace.csv --unit bytes --delay 50ms --target 1e-6 --link-rates 1Mbps,1Gbps --seed 3",
     {"unit": "bytes", "delay": "50ms", "target": 1e-6, "link_rates": ["1Mbps", 125e6], "seed": 3}),
    ("size bursts.json --buffer 0 --horizon 1 --method all --budget 1e7",
     {"buffer": 0, "horizon": datetime.timedelta(seconds=1), "method": "all", "budget": 1e7}),
    ("size trace.csv --each --capacity 4e5B/s --method replay --as amounts --from 1 --to 20",
     {"each": True, "capacity": 4e5, "method": "replay", "as_": "amounts", "from_": 1, "to": 20}),
    ("overflow trace.csv --capacity 4e5B/s --delay 10ms,1 --measure loss",
     {"capacity": np.float64(4e5), "delay": [np.timedelta64(10, "ms"), 1], "measure": "loss"}),
    ("inspect trace.csv --at 0.1,1 --threads 1", {"at": np.array([0.1, 1]), "threads": 1}),
    ("inspect bursts.json --capacity 6Mbps", {"capacity": "6Mbps"}),
    ("fit trace.csv --family ppbp --method moments", {"family": "ppbp", "method": "moments"}),
    ("generate bursts.json --duration 2s -o out.pcap --packet-size 500",
     {"duration": pd.Timedelta("2s"), "output": Path("out.pcap"), "packet_size": 500}),
    ("bin trace.csv --slot 70ms", {"slot": 0.07}),
    ("plan bursts.json --delay 50ms --growth 30% --years 1 --capacity 9Mbps --method gaussian",
     {"delay": 0.05, "growth": 0.3, "years": 1, "capacity": "9Mbps", "method": "gaussian"}),
    ("backtest trace.csv --delay 50ms --target 1% --folds 2 --method replay",
     {"delay": "50ms", "target": "1%", "folds": 2, "method": "replay"}),
]  # fmt: skip


def assert_typed(value, hint):
    """The annotations are true, and cover every field of the JSON."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is types.UnionType:
        if value is not None:
            assert_typed(value, arguments[0])
        return
    assert isinstance(value, origin or hint), f"{value!r} is no {hint}"
    if origin is list:
        for item in value:
            assert_typed(item, arguments[0])
    elif isinstance(value, Record):
        hints = typing.get_type_hints(type(value))
        assert set(value.to_dict()) - {"amounts"} <= set(hints)
        for name, own in hints.items():
            assert_typed(getattr(value, name), own)


@pytest.mark.parametrize(("line", "keywords"), CALLS, ids=[line[:20] for line, _ in CALLS])
def test_python_and_the_command_give_the_same_json(line, keywords, command, trace):
    name, source = line.split()[:2]
    found = getattr(burstline, name)(source, **keywords)
    assert found.to_dict() == command(line)
    assert_typed(found, type(found))
    copy = pickle.loads(pickle.dumps(found))
    assert (copy, repr(copy)) == (found, repr(found))
    assert "<table>" in found._repr_html_()
    if name != "generate":
        assert len(found.to_frame()) > 0


@pytest.mark.parametrize("name", sorted({line.split()[0] for line, _ in CALLS}))
def test_every_option_of_the_command_is_a_keyword(name):
    shown = subprocess.check_output([sys.executable, "-m", "burstline", name, "--help"], text=True)
    options = set(re.findall(r"^ +(?:-\w, )?--([\w-]+)", shown, re.MULTILINE))
    keywords = set(getattr(burstline, name).__annotations__)
    if "reading" in keywords:
        keywords |= set(Reading.__annotations__)
    given = {keyword.rstrip("_").replace("_", "-") for keyword in keywords}
    assert options - given <= {"help", "json", "csv", "details"}
    assert given - options <= {"source", "return", "reading", "read-as", "executor"}


def test_the_stubs_match_the_module(root):
    checked = [sys.executable, "-m", "mypy.stubtest", "burstline._native"]
    subprocess.run(checked, cwd=root / "crates/burstline-py/python", check=True)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"delay": 1, "buffer": 0}, "give `delay=` or `buffer=`"),
        ({"delay": "5 parsecs"}, "`delay=`: '5 parsecs' is not a time"),
        ({"delay": object()}, "`delay=` cannot be"),
        ({"delay": 1, "target": float("nan")}, "not a number"),
        ({"delay": 1, "as_": "rows"}, "`as_=`"),
        ({"delay": 1, "seed": -1}, "`seed=`: '-1' must be a whole number"),
        ({"delay": 1, "seed": 2**64}, "too large"),
        ({"delay": 1, "report": "-"}, "goes to a file"),
        ({"delay": 1, "threads": 0}, "from 1 to 1024"),
        ({"delay": 1, "port": 70_000}, "`port=`: '70000' is too large"),
        ({"delay": 1, "by": "src"}, "`each=True`"),
        ({"each": True, "report": "page.html"}, "one link"),
        ({"each": True, "method": "all"}, "one method"),
        ({"delay": 1, "executor": 4}, "Dask client"),
        ({"delay": 1, "report": "no/such/page.html"}, "no such folder"),
    ],
)
def test_bad_input_is_a_value_error_in_terms_of_keywords(keywords, words, trace):
    with pytest.raises(burstline.InputError, match=words):
        burstline.size(trace, **keywords)


def test_a_file_keeps_its_name_and_an_unknown_keyword_is_a_type_error(trace):
    with pytest.raises(ValueError, match="^my--file.pcap: no such file"):
        burstline.size("my--file.pcap", delay=1)
    with pytest.raises(TypeError, match="dealy"):
        burstline.size(trace, dealy=1)


def test_an_error_gives_its_cause_its_place_and_its_choices():
    Path("two.csv").write_text("time,in,out\n0,4,70\n1,2,80\n2,3,50\n")
    Path("bad.csv").write_text("time,bytes\n0,4\n1,2oo\n2,3\n")
    with pytest.raises(burstline.InputError, match="`column=`") as raised:
        burstline.bin("two.csv")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.cause, error.option, error.choices) == ("ambiguous", "column", ["in", "out"])
    assert burstline.bin("two.csv", **{error.option: error.choices[1]}).amounts[0] == 70
    failure = burstline.size("bad.csv", each=True).rows[0].failure
    assert (failure.cause, failure.place.file, failure.place.line) == ("unreadable", "bad.csv", 3)


def test_a_warning_has_its_figures_and_names_keywords(command):
    Path("polls.csv").write_text("0,4\n60,2\n120,3\n")
    with pytest.warns(burstline.BurstlineWarning, match='`as_="rates"`') as caught:
        found = burstline.bin("polls.csv")
    assert 'as_="rates"' in found.warnings[0].message
    assert pickle.loads(pickle.dumps(caught[0].message)).data == found.warnings[0].data
    assert 60 in found.warnings[0].data.values()
    assert found.to_dict() == command("bin polls.csv")


def test_a_result_opens_with_its_answer_and_keeps_the_rest_for_details(trace):
    found = burstline.size(trace, unit="bytes", method="replay", delay="1ms")
    answer = repr(found).splitlines()[0]
    assert answer.startswith("The recommended capacity is") and found.goal.delay == 0.001
    shown, folded = found._repr_html_().split("<details>")
    assert shown.splitlines()[1] == f"<p><strong>{answer}</strong></p>"
    assert "below_resolution" in shown and "below_resolution" in found.details()
    assert "95th percentile" in folded and "95th percentile" in found.details()
    assert "95th percentile" not in shown + repr(found)


def test_warnings_point_at_the_callers_line(bursts):
    with pytest.warns(burstline.BurstlineWarning) as caught:
        found = burstline.overflow(bursts, capacity=1e5, buffer=0, horizon=1, method="gaussian")
    assert caught[0].message.code == found.warnings[0].code == "overloaded"
    assert caught[0].filename == __file__


def test_users_text_stays_text_in_a_notebook():
    hostile = "<img src=x onerror=alert(1)>"
    model = burstline.Model([{"type": "constant", "rate": 1}], unit=hostile)
    links = burstline.size({hostile: model, "<b>": "<i>"}, each=True, delay=1)
    for shown in (model, links):
        assert "&lt;img" in shown._repr_html_()
        assert not re.search("<(img|b>|i>)", shown._repr_html_())


def test_a_model_is_saved_loaded_and_pickled(bursts):
    assert burstline.Model.load("bursts.json") == pickle.loads(pickle.dumps(bursts)) == bursts
    assert (bursts.mean_rate, bursts.copies(2).mean_rate) == pytest.approx((3e5, 6e5))
    with pytest.raises(burstline.InputError, match="component 1: hurst"):
        burstline.Model([{"type": "fgn", "hurst": np.float32(1), "variance": 1}])
