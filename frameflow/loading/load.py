"""From any input file to a section."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from frameflow.errors import InputError, located
from frameflow.loading.case import Case, build_case, case_document
from frameflow.model.section import Section

PathLike = str | os.PathLike[str]


def load(path: PathLike, *, case: PathLike | None = None) -> Section:
    """Read a drawing or a case file. `case` names a case file whose settings apply to it."""
    return section_of(read_case(Path(path), Path(case) if case else None, {}))


def read_case(path: Path, shared: Path | None, overrides: Mapping[str, Any]) -> Case:
    return build_case(case_document(path, shared, overrides), path, shared)


def section_of(case: Case) -> Section:
    """The case's section, with the geometry of the files that it names."""
    if case.drawing is None:
        return case.typed_section()
    with located(case.drawing):
        raise InputError("this kind of file cannot be read. Use a .toml case file.")
