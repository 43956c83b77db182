"""Records what a release offers to programs, for test_last_release.py to hold later ones to.

Run it once, with that release's package installed and its command in BURSTLINE:

    python release_record.py fixtures/release-0.1.0

A record is never edited. It holds names and types, and no digits, which may change.
"""

import inspect
import json
import math
import os
import pickle
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import burstline

COMMAND = os.environ.get("BURSTLINE", str(Path(__file__).parents[3] / "target/debug/burstline"))
JOBS = ["size", "overflow", "plan", "backtest", "inspect", "fit", "generate", "bin"]

BURSTS = {
    "type": "ppbp",
    "arrival_rate": 100,
    "burst_rate": 5e4,
    "min_duration": 0.02,
    "shape": 1.5,
}
MODELS = {
    "bursts.json": [BURSTS, {"type": "constant", "rate": 1000}],
    "noise.json": [
        {"type": "fgn", "hurst": 0.8, "variance": 1e4},
        {"type": "farima", "d": 0.2, "variance": 1e4, "ar": [0.5], "ma": [0.1]},
        {"type": "constant", "rate": 1e5},
    ],
    "source.json": [{"type": "onoff", "peak_rate": 2, "on_to_off": 0.21, "off_to_on": 0.09}],
    "series.json": [
        {"type": "onoff-series", "peak_rate": 2, "mean_rate": 0.6, "decay": 0.5, "sources": 20}
    ],
}

# A rough precision keeps the simulations quick. A later line may read what an earlier one wrote.
LINES = [
    "size trace.csv --delay 50ms --target 1e-2 --precision 0.3 --link-rates 10Mbps,1Gbps",
    "size trace.csv --capacity 4Mbit/s --target 1e-2 --method replay --confidence 80%",
    "size trace.csv --buffer 10kB --target 1e-2 --method gaussian --report report.html",
    "size daily.csv --buffer 0 --target 1e-2 --method replay --measure congestion",
    "size bursts.json --delay 50ms --horizon 1s --method all --precision 0.3 --budget 1e6",
    "size --each ports.csv absent.csv --buffer 0 --target 1e-2 --method replay -o links.csv",
    "overflow trace.csv --capacity 3Mbit/s --delay 10ms,50ms --precision 0.3 --measure loss",
    "overflow bursts.json --capacity 5Mbit/s --buffer 10kB --method all --budget 1e7",
    "overflow noise.json --capacity 1.2e5 --buffer 500 --horizon 1s --method all --budget 1e7",
    "overflow source.json --capacity 1 --buffer 5 --service exponential --method all --budget 1e7",
    "plan bursts.json --delay 50ms --copies 1,2 --method gaussian --no-gaussian-rule",
    "plan trace.csv --delay 50ms --growth 30% --years 3 --capacity 6Mbit/s --method gaussian",
    "backtest trace.csv --delay 50ms --target 1e-2 --folds 2 --method replay",
    "inspect trace.csv --at 100ms,1s --from 1s --to 19s --seed 1 --threads 1",
    "inspect daily.csv --as amounts --time-column time --column bytes --time-unit s",
    "inspect bursts.json --capacity 5Mbit/s",
    "inspect series.json --at 10s",
    "fit trace.csv --family fgn -o fitted.json",
    "fit trace.csv --family ppbp --method moments --capacity 3Mbit/s",
    "generate noise.json --slots 100 -o made.npy",
    "generate bursts.json --duration 1s -o made.pcap --packet-size 500 --snap-length 64",
    "bin made.pcap --slot 100ms --overhead 24 --interface 0 --src 0.0.0.0/0 --dst 0.0.0.0/0",
    "bin made.pcap --slot 100ms --count",
    "bin vague.csv --unit bytes --date-order dmy --decimal comma",
]

QUICK = {"delay": "50ms", "target": 1e-2, "method": "gaussian"}
CALLS = {
    "size": ("size", "trace.csv", {**QUICK, "link_rates": ["1Gbps"]}),
    "size by all": ("size", "bursts.json", {"delay": 0.05, "method": "all", "budget": 1e6}),
    "size each": ("size", ["ports.csv", "absent.csv"], {**QUICK, "method": "replay", "each": True}),
    "overflow": ("overflow", "trace.csv", {"capacity": "3Mbit/s", "delay": [0.01], "budget": 1e6}),
    "plan": ("plan", "bursts.json", {**QUICK, "copies": [1, 2]}),
    "backtest": ("backtest", "trace.csv", {**QUICK, "method": "replay", "folds": 2}),
    "inspect": ("inspect", "daily.csv", {"at": ["1h"], "as_": "amounts"}),
    "fit": ("fit", "trace.csv", {"family": "ppbp", "method": "moments"}),
    "generate": ("generate", "bursts.json", {"slots": 200}),
    "bin": ("bin", "vague.csv", {"date_order": "dmy", "decimal": "comma"}),
    "hurst": ("hurst", [math.sin(slot * slot) for slot in range(1024)], {"method": "whittle"}),
}


def write_inputs():
    """Synthetic files in this folder, made without burstline so that every release sees the same."""
    draw = random.Random(1).random
    level, amounts = 0.0, []
    for _ in range(2000):
        level = 0.8 * level - math.log(1 - draw())
        amounts.append(round(600 * level))
    files = {
        "trace.csv": ["time,bytes", *(f"{i / 100},{x}" for i, x in enumerate(amounts))],
        "ports.csv": [
            "time,in_bytes,out_bytes",
            *(f"{i / 100},{x},{amounts[-i]}" for i, x in enumerate(amounts)),
        ],
        "daily.csv": [
            "time,bytes",
            *(
                f"{1_709_251_200 + 300 * i},{x + round(9000 * math.sin(math.pi * i / 288) ** 2)}"
                for i, x in enumerate(amounts)
            ),
        ],
        "vague.csv": ["when;value", "01/03/2024;1,250", "02/03/2024;1,100", "03/03/2024;1,200"],
    }
    for name, components in MODELS.items():
        model = {"format": 1, "slot": 0.01, "unit": "bytes", "components": components}
        files[name] = [json.dumps(model)]
    for name, lines in files.items():
        Path(name).write_text("\n".join(lines) + "\n")


def run(line):
    done = subprocess.run([COMMAND, *line.split()], capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"{line}: {done.stderr}"
    return done.stdout


def options_of(job):
    """Each spelling of each option in the help, followed by = if it takes a value."""
    listed = re.findall(r"^ {2,6}(?:(-\w), )?(--[\w-]+)( <)?", run(f"{job} --help"), re.MULTILINE)
    return sorted(name + "=" * bool(value) for *names, value in listed for name in names if name)


def json_types(value, path="", found=None):
    """The names of the types at each path. The items of a list share the path `name[]`."""
    found = {} if found is None else found
    found.setdefault(path, set()).add(type(value).__name__)
    if isinstance(value, dict):
        for name, field in value.items():
            json_types(field, f"{path}.{name}", found)
    elif isinstance(value, list):
        for item in value:
            json_types(item, f"{path}[]", found)
    return found


def call(name, **more):
    job, source, keywords = CALLS[name]
    return getattr(burstline, job)(source, **{**more, **keywords})


def fields_of(line):
    """The paths of a command's JSON, grouped by their types."""
    groups = {}
    for path, types in json_types(json.loads(run(line + " --json"))).items():
        # Which kind of model suits a trace best is part of the answer, and may change.
        if not (".csv" in line and re.search(r"\.components\[\]\.(?!type)", path)):
            groups.setdefault("|".join(sorted(types)), []).append(path)
    return {types: " ".join(filter(None, paths)) for types, paths in groups.items()}


def parameters_of(function):
    """Each parameter as a signature writes it, without its annotation."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty))[1:-1]


def note_members(value, classes):
    """Adds the types of an object's attributes, and its methods, to those known of its class."""
    if isinstance(value, list):
        for item in value:
            note_members(item, classes)
    elif type(value).__module__.startswith("burstline"):
        members = classes.setdefault(type(value).__name__, {})
        for name in dir(value):
            if name == "_repr_html_" or not name.startswith("_"):
                member = getattr(value, name)
                members.setdefault(name, set()).add(type(member).__name__)
                note_members(member, classes)


def record():
    """The names and types that this release offers, and a result of each kind."""
    results, classes = {name: call(name) for name in CALLS}, {}
    results["model"] = burstline.Model.load("noise.json")
    note_members(list(results.values()), classes)
    functions = [*JOBS, "hurst", "replay", "Model"]
    methods = ["from_dict", "load", "save", "copies"]
    surface = {
        "names": burstline.__all__,
        "signatures": {name: parameters_of(getattr(burstline, name)) for name in functions}
        | {f"Model.{name}": parameters_of(getattr(burstline.Model, name)) for name in methods},
        "reading": list(burstline._options.Reading.__annotations__),
        "results": {name: type(result).__name__ for name, result in results.items()},
        "classes": {
            name: {member: "|".join(sorted(types)) for member, types in members.items()}
            for name, members in classes.items()
        },
        "options": {job: " ".join(options_of(job)) for job in [*JOBS, "completions", "man"]},
        "json": {line: fields_of(line) for line in LINES},
        "links_csv": Path("links.csv").read_text().splitlines()[0],
    }
    return surface, results


if __name__ == "__main__":
    stem = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as desk:
        os.chdir(desk)
        write_inputs()
        surface, results = record()
    Path(f"{stem}.json").write_text(json.dumps(surface, indent=1) + "\n")
    Path(f"{stem}.pickle").write_bytes(pickle.dumps(results, protocol=4))
