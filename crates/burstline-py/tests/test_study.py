"""One reading and one fit, and many questions."""

import inspect
import os
from pathlib import Path

import burstline
import pytest
from burstline import _options

QUESTIONS = {
    "size": {"delay": "50ms", "link_rates": ["1Mbps", "1Gbps"]},
    "overflow": {"capacity": "4Mbps", "buffer": [0, "10kB"]},
    "plan": {"growth": "30%", "years": 1, "capacity": "9Mbps"},
    "backtest": {"buffer": 0, "folds": 1, "target": "1%"},
    "inspect": {"at": [0.1, 1]},
    "fit": {"family": "fgn"},
}


def test_a_study_gives_the_answers_of_the_functions_without_its_file(trace):
    shared = {"unit": "bytes", "seed": 3}
    alone = {
        name: getattr(burstline, name)(trace, **shared, **QUESTIONS[name]) for name in QUESTIONS
    }
    study = burstline.study(trace, **shared)
    os.remove(trace)
    for name, keywords in QUESTIONS.items():
        assert getattr(study, name)(**keywords) == alone[name], name
    assert study.size(**QUESTIONS["size"], seed=4).capacity != alone["size"].capacity
    assert (study.slot, study.unit, "3000 slots" in repr(study)) == (0.01, "bytes", True)


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_method_has_the_keywords_of_its_function(name):
    method, function = getattr(burstline.Study, name), getattr(burstline, name)
    shared = getattr(_options, method.__annotations__["options"].removeprefix("Unpack[")[:-1])
    own = {*inspect.signature(method).parameters, *shared.__annotations__} - {"self", "options"}
    many_links = {"size": {"each", "by", "capacities"}, "backtest": {"each", "capacities"}}.get(
        name, set()
    )
    assert own == set(inspect.signature(function).parameters) - {"source", "reading"} - many_links


def test_a_capture_is_read_for_the_shortest_delay(bursts):
    burstline.generate(bursts, duration="2min", output="link.pcap", snap_length=42)
    assert (
        burstline.study("link.pcap", delay="1ms").slot
        <= 0.25e-3
        < burstline.study("link.pcap").slot
    )


def test_a_report_is_written_and_never_over_the_input(bursts, desk, monkeypatch):
    study = burstline.study("bursts.json")
    found = study.report("page.html", delay="50ms", horizon="1s")
    assert "page.html" in repr(found) and "for bursts.json" in Path("page.html").read_text()
    monkeypatch.chdir(desk.parent)
    with pytest.raises(burstline.InputError, match="this is an input"):
        study.report(desk / "bursts.json")


def test_a_question_cannot_change_the_reading_or_fit_a_model(bursts):
    study = burstline.study(bursts)
    with pytest.raises(TypeError, match="slot"):
        study.size(slot="1s")
    with pytest.raises(burstline.InputError, match="model"):
        study.fit()
    with pytest.raises(burstline.InputError, match="call its methods"):
        burstline.size(study)
