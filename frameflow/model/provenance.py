"""Where a section came from, and what was done to it on the way."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from frameflow.model.geometry import Point


@dataclass(frozen=True)
class Repair:
    """One change to the geometry as it was drawn."""

    kind: str  # such as "gap closed"
    at: Point  # mm
    size: float  # mm
    detail: str  # which layers or materials


@dataclass(frozen=True)
class Provenance:
    inputs: tuple[Path, ...] = ()  # every file that was read, the one that the user named first
    notes: tuple[str, ...] = ()  # decisions that need no action
    warnings: tuple[str, ...] = ()  # what may make the result wrong
    repairs: tuple[Repair, ...] = ()

    def adding(
        self,
        *,
        inputs: Iterable[Path] = (),
        notes: Iterable[str] = (),
        warnings: Iterable[str] = (),
        repairs: Iterable[Repair] = (),
    ) -> "Provenance":
        return dataclasses.replace(
            self,
            inputs=tuple(dict.fromkeys((*self.inputs, *inputs))),
            notes=tuple(dict.fromkeys((*self.notes, *notes))),
            warnings=tuple(dict.fromkeys((*self.warnings, *warnings))),
            repairs=(*self.repairs, *repairs),
        )
