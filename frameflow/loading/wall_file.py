"""Reading a wall file."""

import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from frameflow import schema
from frameflow.errors import located
from frameflow.model.wall import Wall

WallSource = Wall | str | os.PathLike[str] | Mapping[str, Any]


def load_wall(path: str | os.PathLike[str]) -> Wall:
    """The wall that a TOML file describes."""
    document = schema.read_document(Path(path), Wall)
    with located(Path(path)):
        return dataclasses.replace(schema.build(Wall, document), path=Path(path))


def as_wall(source: WallSource) -> tuple[Wall, str]:
    """The wall, and the file that its errors should name."""
    if isinstance(source, Mapping):
        return schema.build(Wall, schema.given_document(source, Wall)), ""
    return (source, "") if isinstance(source, Wall) else (load_wall(source), str(Path(source)))
