"""What users stored with a release opens, whole. Each fixture was written by that release."""

import pickle
from pathlib import Path

import burstline
import pytest
from burstline._records import Record, Result

FIXTURES = Path(__file__).parent / "fixtures"


def load(name):
    return pickle.loads((FIXTURES / name).read_bytes())


def assert_whole(value, stored):
    """Every field that was stored is an attribute with that value, at any depth."""
    if isinstance(value, burstline.Model):
        assert value.to_dict() == stored
    elif isinstance(value, burstline.InputError):
        assert (str(value), value.cause) == (stored["message"], stored["cause"])
    elif isinstance(value, Record):
        for name, field in stored.items():
            assert_whole(getattr(value, name), field)
    elif isinstance(value, list):
        for item, field in zip(value, stored, strict=True):
            assert_whole(item, field)
    else:
        assert value == stored


def assert_usable(result):
    assert_whole(result, result._fields)
    assert pickle.loads(pickle.dumps(result)) == result
    if isinstance(result, Result):
        assert result.details().startswith(repr(result).splitlines()[0])
        assert "<table" in result._repr_html_() or "<p" in result._repr_html_()
        if result._fields.get("output") is None:
            assert len(result.to_frame()) > 0


def test_each_result_of_73c9502_opens():
    stored = load("results-73c9502.pickle")
    assert stored.pop("model").hurst == 0.8
    assert len(stored) == 11
    for result in stored.values():
        assert_usable(result)
    assert burstline.inspect(stored["fit"].model).mean_rate > 0
    assert burstline.bin(stored["generate"]).source.slots == 200
    again = burstline.bin(stored["bin"])
    assert again.amounts.tolist() == [1.25, 1.1, 1.2]
    assert [doubt.code for doubt in again.warnings] == ["assumed_amounts"]


def test_a_pickle_from_before_results_had_details_opens():
    model, binned, sized = load("results-1.pickle")
    assert (model.hurst, binned.amounts.tolist(), sized.capacity) == (0.8, [150, 0, 200], 75)
    assert burstline.inspect(binned).mean_rate == 75
    assert sized.details() == repr(sized)


def test_each_result_of_4f9d239_shows_what_it_showed():
    stored = load("results-4f9d239.pickle")
    assert len(stored["shown"]) == 19
    for name, shown in stored["shown"].items():
        result = stored["results"][name]
        assert (result.to_dict(), repr(result)) == (shown["fields"], shown["text"]), name
        if "csv" in shown:
            assert result.to_csv() == shown["csv"]
        if isinstance(result, Record):
            assert_usable(result)


def test_traces_models_and_errors_of_4f9d239_can_be_used():
    stored = load("results-4f9d239.pickle")["results"]
    assert stored["bin"].to_csv() == "time,amount\n0,5\n60,3\n120,\n180,4\n240,1\n"
    assert burstline.bin(stored["bin"]).warnings == stored["bin"].warnings
    assert burstline.bin(stored["generate"]).source.slots == 50
    assert burstline.inspect(stored["model"]).mean_rate == pytest.approx(325_000)
    assert (stored["error"].cause, stored["error"].choices) == ("ambiguous", ["in", "out"])
    assert (stored["warning"].code, stored["warning"].data["step"]) == ("assumed_amounts", 60)
    with pytest.raises(burstline.InputError, match="to_frame"):
        stored["plan"].to_csv()
