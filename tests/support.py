"""What many tests share."""

import os
from pathlib import Path

import pytest
from click.testing import CliRunner

from frameflow.cli import main

ROOT = Path(__file__).parents[1]
CASES = ROOT / "cases"
EXAMPLES = CASES / "examples"
FRAMES = CASES / "validation" / "iso10077-2"
BENCHMARKS = ROOT / "benchmarks" / "sections"


def third_party(relative):
    """A file that other people own, and that the project therefore does not hold. Skips without it."""
    path = Path(os.environ.get("FRAMEFLOW_REFERENCE", ROOT.parent / "shared" / "reference")) / relative
    if not path.exists():
        pytest.skip(f"the third-party file {relative} is not here")
    return path


def rectangle(x1, y1, x2, y2):
    return ((x1, y1), (x2, y1), (x2, y2), (x1, y2))


def run(*arguments):
    """Run the command line in this process. The result has exit_code, stdout and stderr."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
