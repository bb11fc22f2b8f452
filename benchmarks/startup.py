"""Whole processes: a warm solve, the help text, and the first run from a folder that cannot be written."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.timing import EXAMPLES, medians, report

ROOT = Path(__file__).parents[1]
SOLVE = ["-m", "frameflow", "solve", str(EXAMPLES / "aluminium-sash.dxf")]
LIBRARIES = ("numba", "scipy.sparse", "shapely", "ezdxf")


def python(*arguments: str, **options) -> str:
    """Run Python, and give its standard error."""
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True, **options)
    return done.stderr


def first_runs(folder: Path) -> None:
    """From a copy in which a file takes the name of the cache folder, which stops even root writing there."""
    for package in ("frameflow", "solvers/frameflow_solvers", "io/frameflow_io"):
        copy = shutil.copytree(ROOT / package, folder / Path(package).name, ignore=lambda *_: ["__pycache__"])
        (copy / "__pycache__").touch()
    environment = os.environ | {"PYTHONPATH": str(folder), "XDG_CACHE_HOME": str(folder / "cache")}
    start = time.perf_counter()
    first = python(*SOLVE, cwd=folder, env=environment)
    report("First run, s", time.perf_counter() - start, most=45)
    second = python(*SOLVE, cwd=folder, env=environment)
    print(
        f"It says that it is compiling: {'compiling' in first}. The second run does: {'compiling' in second}"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        tasks = {
            "imports": partial(python, "-c", f"import {', '.join(LIBRARIES)}"),
            "solve": partial(python, *SOLVE),
            "solve --out": partial(python, *SOLVE, "--out", folder),
            "--help": partial(python, "-m", "frameflow", "--help"),
        }
        times = medians(tasks, 9)
        for name, seconds in times.items():
            print(f"  {name:14}{seconds:6.2f} s")
        report("A warm solve over the imports", times["solve"] / times["imports"], most=2)
        lines = python("-X", "importtime", "-m", "frameflow", "--help").splitlines()
        imported = {line.rpartition("|")[2].strip() for line in lines}
        report("Of those libraries, --help imports", len(imported.intersection(LIBRARIES)), most=0)
        first_runs(Path(folder))


if __name__ == "__main__":
    main()
