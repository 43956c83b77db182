"""No folder of the library uses one that docs/architecture.md lists after it."""

import re


def without_tests(code):
    return re.sub(r"//.*", "", code.partition("#[cfg(test)]\nmod tests {")[0])


def test_data_flows_one_way(root):
    table = re.findall(
        r"^\| (`\w+/`.*?) \|", (root / "docs/architecture.md").read_text(), re.MULTILINE
    )
    order = re.findall(r"`(\w+)/`", " ".join(table))
    source = root / "crates/burstline/src"
    files = [path.relative_to(source) for path in source.glob("*/**/*.rs")]
    assert {file.parts[0] for file in files} == set(order)

    # Modules of one file, such as `effort`, serve every folder. Any other name from the crate's root would
    # hide its folder.
    helpers = {path.stem for path in source.glob("*.rs")} | {"Error", "Result"}
    faults = []
    for file in files:
        if "tests" in str(file):
            continue
        allowed = helpers | set(order[: order.index(file.parts[0]) + 1])
        code = without_tests((source / file).read_text())
        used = re.findall(r"\bcrate::(\w+)", code)
        for group in re.findall(r"\bcrate::\{(.*?)\}", code, re.DOTALL):
            used += re.findall(r"\w+", group)
        faults += [f"{file} uses {name}" for name in used if name not in allowed]
    assert faults == []
