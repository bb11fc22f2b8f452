"""The tables of constants that ship in frameflow/data."""

import csv
from functools import cache
from pathlib import Path

from frameflow.names import fold


@cache
def data_table(name: str) -> tuple[dict[str, str], ...]:
    """The rows of data/NAME.csv."""
    with (Path(__file__).parents[1] / "data" / f"{name}.csv").open(encoding="utf-8", newline="") as stream:
        return tuple(csv.DictReader(stream))


@cache
def _aliases() -> dict[str, str]:
    return {fold(row["alias"]): fold(row["name"]) for row in data_table("aliases")}


def canonical(name: str) -> str:
    """The folded built-in name that `name` is an alias of, or else `name` folded."""
    return _aliases().get(fold(name), fold(name))
