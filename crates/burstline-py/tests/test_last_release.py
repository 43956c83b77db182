"""What was written against release 0.1.0 still works. release_record.py made the fixtures."""

import ast
import functools
import inspect
import json
import pickle
import subprocess
import warnings
from pathlib import Path

import burstline
import burstline.errors
import burstline.results
import pytest
import release_record as release

FIXTURES = Path(__file__).parent / "fixtures"
OLD = json.loads((FIXTURES / "release-0.1.0.json").read_text())


@pytest.fixture(autouse=True)
def inputs(desk):
    release.write_inputs()


def fits(types, old_types):
    """A value that was only ever seen to be null may now be of any type."""
    return old_types == "NoneType" or types <= set(old_types.split("|"))


def assert_members(value, kind):
    """An object of this class has all the attributes that it had, and its methods work."""
    assert isinstance(value, getattr(burstline.results, kind))
    for name, old_types in OLD["classes"][kind].items():
        member = getattr(value, name)
        if old_types == "method":
            assert callable(member)
            # Those that take arguments have a test of their own.
            assert f"{kind}.{name}" in OLD["signatures"] or member() is not None
            continue
        assert fits({old_class(member)}, old_types), f"{kind}.{name} is {member!r}"
        if kind != "Model" and name != "amounts":
            assert value[name] is member
        for item in member if isinstance(member, list) else [member]:
            if old_class(item) in OLD["classes"]:
                assert_members(item, old_class(item))


def old_class(value):
    """The name of a value's class, or of the nearest one that the release had."""
    names = [base.__name__ for base in type(value).__mro__]
    return next((name for name in names if name in OLD["classes"]), names[0])


def old_parameters(name):
    """The positional names with their defaults, and the same for those that are only keywords."""
    parsed = ast.parse(f"def old({OLD['signatures'][name]}): ...").body[0].args

    def value(node):
        return inspect.Parameter.empty if node is None else ast.literal_eval(node)

    keywords = {
        each.arg: value(node)
        for each, node in zip(parsed.kwonlyargs, parsed.kw_defaults, strict=True)
    }
    return [each.arg for each in parsed.args], keywords


def test_every_public_name_is_there():
    assert set(OLD["names"]) <= set(burstline.__all__)
    assert all(hasattr(burstline, name) for name in OLD["names"])
    assert isinstance(burstline.__version__, str)


@pytest.mark.parametrize("name", OLD["signatures"])
def test_a_function_takes_the_arguments_that_it_took(name):
    signature = inspect.signature(functools.reduce(getattr, name.split("."), burstline))
    positional, keywords = old_parameters(name)
    required = [key for key, default in keywords.items() if default is inspect.Parameter.empty]
    signature.bind(*positional, **dict.fromkeys(required))
    signature.bind(**dict.fromkeys([*positional, *keywords]))
    assert list(signature.parameters)[: len(positional)] == positional
    for key, default in keywords.items():
        if default not in (None, inspect.Parameter.empty):
            assert signature.parameters[key].default == default


@pytest.mark.parametrize("name", release.CALLS)
def test_a_call_with_every_keyword_gives_the_result_that_it_gave(name):
    job = release.CALLS[name][0]
    _, keywords = old_parameters(job)
    if "**reading" in OLD["signatures"][job]:
        keywords |= dict.fromkeys(OLD["reading"]) | {"count": False}
    found = release.call(name, **keywords)
    assert_members(found, OLD["results"][name])
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_model_and_a_replay_work_as_they_did():
    model = burstline.Model(release.MODELS["bursts.json"], slot=0.01, unit="bytes")
    assert_members(model, "Model")
    model.save("saved.json")
    assert burstline.Model.load("saved.json") == burstline.Model.from_dict(model.to_dict()) == model
    assert model.copies(2).mean_rate == pytest.approx(602_000)
    found = burstline.replay([3, 0, 0, 0], capacity=[1, 2], buffer=0, slot=1, measure="overflow")
    assert found.tolist() == [0.5, 0.25]


def test_a_pickle_of_each_result_opens_and_can_be_used():
    stored = pickle.loads((FIXTURES / "release-0.1.0.pickle").read_bytes())
    for name, kind in OLD["results"].items():
        assert_members(stored[name], kind)
        assert repr(stored[name])
    assert stored["model"] == burstline.Model.load("noise.json")
    assert burstline.inspect(stored["fit"].model).mean_rate > 0
    assert burstline.bin(stored["generate"]).source.slots == 200
    again = burstline.bin(stored["bin"])
    assert again.amounts.tolist() == [1.25, 1.1, 1.2]
    assert [doubt.code for doubt in again.warnings] == ["assumed_amounts"]


def test_errors_and_warnings_keep_their_classes():
    assert burstline.errors.InputError is burstline.InputError
    assert burstline.errors.BurstlineWarning is burstline.BurstlineWarning
    with pytest.raises(ValueError, match="absent.csv") as raised:
        burstline.bin("absent.csv")
    assert isinstance(raised.value, burstline.InputError)
    with pytest.raises(TypeError, match="colour"):
        burstline.bin("trace.csv", colour=1)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        release.call("bin")
    (doubt,) = (each.message for each in caught)
    assert isinstance(doubt, burstline.BurstlineWarning) and isinstance(doubt, UserWarning)
    assert doubt.code == "assumed_amounts" and str(doubt).startswith("assumed_amounts: ")

    for original in raised.value, doubt:
        copy = pickle.loads(pickle.dumps(original))
        assert (type(copy), str(copy)) == (type(original), str(original))
    assert str(burstline.InputError("made by hand")) == "made by hand"
    assert burstline.BurstlineWarning("gaps: made by hand").code == "gaps"


@pytest.mark.parametrize("job", OLD["options"])
def test_a_command_has_the_options_that_it_had(job):
    assert set(OLD["options"][job].split()) <= set(release.options_of(job))


@pytest.mark.parametrize("line", OLD["json"])
def test_a_command_prints_the_fields_that_it_printed(line):
    if "bin made.pcap" in line:
        release.run("generate bursts.json --duration 1s -o made.pcap")
    found = release.json_types(json.loads(release.run(line + " --json")))
    for old_types, paths in OLD["json"][line].items():
        for path in paths.split():
            # Which doubts an answer raises may change, so such a list may now be empty.
            owner, is_item, _ = path.rpartition("[]")
            if is_item and owner.endswith(("warnings", "doubts")) and owner + "[]" not in found:
                continue
            assert path in found, f"{path} is gone"
            assert fits(found[path], old_types), f"{path} was {old_types}, and is {found[path]}"
    if "links.csv" in line:
        assert Path("links.csv").read_text().startswith(OLD["links_csv"])


def test_a_warning_in_json_and_the_status_of_bad_input_are_as_they_were():
    (doubt,) = json.loads(release.run(release.LINES[-1] + " --json"))["warnings"]
    assert doubt["code"] == "assumed_amounts" and "--as amounts" in doubt["message"]
    done = subprocess.run([release.COMMAND, "bin", "vague.csv"], capture_output=True, check=False)
    assert (done.returncode, done.stdout) == (2, b"")
