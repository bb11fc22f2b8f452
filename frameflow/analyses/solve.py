"""Solve a section, or the file that holds one."""

import dataclasses
from pathlib import Path
from typing import Any

from frameflow import schema
from frameflow.analyses.glazed import solve_frame
from frameflow.analyses.result import Result
from frameflow.analyses.u_factors import with_u_factors
from frameflow.errors import InputError, located
from frameflow.loading.load import PathLike, read_case, section_of
from frameflow.model.overrides import overrides
from frameflow.model.section import Section


def solve(
    section_or_path: Section | PathLike,
    *,
    tolerance: float | None = None,
    interior: str | None = None,
    cavities: str | None = None,
    glazing: str | None = None,
    case: PathLike | None = None,
) -> Result:
    """The steady heat flow through a section. The keywords do what the command line's options do."""
    keys = overrides(interior, tolerance, cavities, glazing)
    if not isinstance(section_or_path, Section):
        section = section_of(read_case(Path(section_or_path), Path(case) if case else None, keys))
    elif case is None:
        section = _overridden(section_or_path, schema.checked(keys, Section))
    else:
        raise InputError("a case file applies to a file, not to a section. Pass it to frameflow.load.")
    with located(next(iter(section.provenance.inputs), "")):
        if section.transient is not None:
            raise InputError("the case has a [transient] table. Use frameflow.solve_transient for it.")
        return with_u_factors(solve_frame(section))


def _overridden(section: Section, keys: dict[str, Any]) -> Section:
    tables = {
        k: dataclasses.replace(getattr(section, k), **v) for k, v in keys.items() if isinstance(v, dict)
    }
    return dataclasses.replace(section, **(keys | tables)) if keys else section
