"""Whole runs, each against a yardstick measured in the same minute. Linux only.

python -m benchmarks.speed [MOST CLAIMS]
"""

import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.exports import draw_export
from benchmarks.forecast import scenario
from benchmarks.markdown import print_table
from tests.helpers import PERIOD
from weibull_core.field.simulate import Scenario, standard_fleet

_FEW, _PARTS = 500, 200
# The child reports its own peak: the figure that wait4 gives would include the parent's.
_COMMAND = """
import atexit, sys
status = lambda: open("/proc/self/status").read()
atexit.register(lambda: sys.stderr.write(status().split("VmHWM:")[1].split()[0]))
from xlwings_addin.cli import main
main()
"""


def run(*arguments: object) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", *map(str, arguments)], capture_output=True, text=True, check=True
    )
    return time.perf_counter() - start, done.stderr


def fleet_of(claims: int) -> Scenario:
    return scenario(2, standard_fleet(units=10 * claims), claims)


def command_for(count: int, folder: Path) -> tuple[list[object], Path]:
    truth, path = fleet_of(count), folder / f"{count}.csv"
    truth.claims(0).astype({"mileage": int}).to_csv(path, index=False)
    return [_COMMAND, "forecast", path, "--units", truth.fleet.units, *PERIOD, "--delay", 1], path


def export_of(count: int, path: Path) -> tuple[list[object], int]:
    """The flags and the number of claims. The nth part has an nth of the first one's."""
    shares = 1 / np.arange(1, _PARTS + 1)
    export = draw_export(0, units=2 * count, counts=count * shares / shares.sum())
    export.claims.astype({"mileage": int}).to_csv(path, index=False)
    fleet = export.fleet
    flags = [path, "--units", fleet.units, "--produced", fleet.produced_from, fleet.produced_to]
    flags += ["--data-cut", fleet.data_cut, "--warranty-months", fleet.warranty_months]
    return [*flags, "--warranty-km", fleet.warranty_km], len(export.claims)


def reading(path: Path) -> list[object]:
    return [f"import pandas; pandas.read_csv({str(path)!r})"]


def side_by_side(repeats: int, *commands: Sequence[object]) -> list[float]:
    """Median seconds of each. They take turns, so that a slow minute hits all alike."""
    times = [[run(*command)[0] for command in commands] for _ in range(repeats)]
    return [median(own) for own in zip(*times, strict=True)]


def rows(folder: Path, most: int, repeats: int) -> Iterator[list[object]]:
    book = ["-o", folder / "report.xlsx"]
    few, _ = command_for(_FEW, folder)
    run(*few, *book)  # writes the bytecode
    ours, pandas = side_by_side(repeats, [*few, *book], ["import pandas"])
    yield row(f"{_FEW} claims to a workbook", ours, "Python imports pandas", pandas, 4)
    many, path = command_for(most // 10, folder)
    ours, json, pandas = side_by_side(repeats, [*many, *book], [*many, "--json"], reading(path))
    yield row(f"{most // 10:,} claims to a workbook", ours, "pandas reads the CSV", pandas, 5)
    yield row(f"{most // 10:,} claims to JSON", json, "pandas reads the CSV", pandas, 3)
    flags, count = export_of(most // 10, path)
    studies = {key: [_COMMAND, key, *flags, *book] for key in ("parts", "reserve")}
    *each, pandas = side_by_side(max(repeats // 2, 1), *studies.values(), reading(path))
    for key, seconds in zip(studies, each, strict=True):
        name = f"{count:,} claims of {_PARTS} parts, `{key}` to a workbook"
        yield row(name, seconds, "pandas reads the CSV", pandas, 25)
    seconds, memory = run(*command_for(most, folder)[0], *book)
    name = f"{most:,} claims to a workbook"
    yield row(name, seconds, f"{most // 10:,} claims", ours, 12)
    yield row(f"{name}, memory", int(memory) / 1024, "1 GB", 1024, 1, "MB")


def row(
    name: str, ours: float, yardstick: str, theirs: float, limit: float, unit: str = "s"
) -> list[object]:
    a, b = (f"{value:,.{2 if unit == 's' else 0}f} {unit}" for value in (ours, theirs))
    verdict = "met" if ours / theirs <= limit else "**missed**"
    return [name, a, f"{yardstick}: {b}", f"{ours / theirs:.2f}", f"at most {limit}: {verdict}"]


def main() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    most = int(sys.argv[1]) if sys.argv[1:] else 10**6
    repeats = 7 if most >= 10**6 else 1
    with TemporaryDirectory() as name:
        print_table(
            ["Run", "Ours", "Yardstick", "Ratio", "Target"], rows(Path(name), most, repeats)
        )


if __name__ == "__main__":
    main()
