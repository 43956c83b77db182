"""How the fitted model does on measured series: within the data, beyond them, and as traffic.

    BURSTLINE=target/release/burstline python benches/accuracy/model.py FILE...

It needs NumPy and Numba. docs/accuracy.md says what the figures mean.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from series import FAR_DELAYS, Amounts, Series, edge_target, need

BINARY = os.environ.get("BURSTLINE", "target/release/burstline")
GENERATED_SLOTS = 200_000
# The model is compared with replay at buffers of so many mean slots, and at each of these targets
# that lets so many slots overflow.
DEPTHS, TARGETS, FEWEST_OVER = (1, 10, 100), (1e-2, 1e-3), 5


def burstline(*arguments: object) -> Any:
    words = [BINARY, *map(str, arguments), "--json"]
    return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)


def ask(command: str, amounts: Amounts, folder: Path, *options: object) -> Any:
    np.save(folder / "trace.npy", amounts)
    return burstline(command, folder / "trace.npy", "--as", "amounts", *options)


def fit_and_describe(series: Series, folder: Path) -> Path:
    model, drawn = folder / "model.json", folder / "drawn.npy"
    fitted = ask("fit", series.amounts, folder, "-o", model)
    burstline("generate", model, "--slots", GENERATED_SLOTS, "-o", drawn)
    amounts = np.load(drawn)
    print(
        f"{series.name:28} negative {np.mean(amounts < 0):6.1%}",
        f"deviation over the trace's {amounts.std() / series.amounts.std():.2f}",
        *(warning["code"] for warning in fitted["warnings"]),
    )
    return model


def errors_within_the_data(series: Series, model: Path) -> list[float]:
    """How far the capacities of the saved model are from those that the series needed."""
    slots, errors = len(series.amounts), []
    for buffer in np.multiply(DEPTHS, series.amounts.mean()):
        for target in (it for it in TARGETS if it * slots >= FEWEST_OVER):
            goal = ("--buffer", buffer, "--target", target, "--horizon", slots)
            found = burstline("size", model, *goal)["capacity"]
            errors.append(abs(found / need(series.amounts, target, 0.0, buffer) - 1))
    return errors


def beyond_the_data(series: Series, folder: Path) -> list[tuple[float, float]]:
    """The model's capacity from each tenth, and its replay, over what the rest needed."""
    ratios = []
    for seen, unseen in series.tenths():
        for delay in FAR_DELAYS:
            target = edge_target(seen)
            found = ask("size", seen, folder, "--delay", delay, "--target", target)
            truth = need(unseen, target, delay)
            ratios.append((found["capacity"] / truth, need(seen, target, delay) / truth))
    return ratios


def main() -> None:
    ratios: dict[bool, list[tuple[float, float]]] = {}
    errors: dict[bool, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder:
        for series in (Series.read(Path(name)) for name in sys.argv[1:]):
            model = fit_and_describe(series, Path(folder))
            errors.setdefault(series.is_polled, []).extend(errors_within_the_data(series, model))
            ratios.setdefault(series.is_polled, []).extend(beyond_the_data(series, Path(folder)))
    for is_polled, pairs in ratios.items():
        print(f"\n{'Polls' if is_polled else 'Fine series'}, {len(pairs)} cases: the quartiles of")
        capacity, replay = np.quantile(pairs, [0.25, 0.5, 0.75], axis=0).round(2).T
        print(f"  capacity / truth {capacity}\n  replay / truth   {replay}")
        median, worse = np.quantile(errors[is_polled], [0.5, 0.9])
        cases = len(errors[is_polled])
        print(f"Within the data, {cases} cases: error {median:.1%}, 90th percentile {worse:.1%}")


if __name__ == "__main__":
    main()
