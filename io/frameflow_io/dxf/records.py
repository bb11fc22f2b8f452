"""What a DXF file holds, as plain records in millimetres."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Called with a limit's name, a count and what was counted. Raises if the count is past the limit.
Require = Callable[[str, float, str], None]

# Which islands of a fill are empty: every second one, all inside the outermost, or none.
Islands = Literal["alternate", "outermost", "none"]

Style = Literal["solid", "dashed", "centre"]  # of a line; a centre line has dashes and dots

HIDDEN = "frozen or switched off"


@dataclass(frozen=True, eq=False)
class Stroke:
    """A drawn curve, flattened. A closed one ends on its first point."""

    layer: str
    order: int  # in the drawing
    points: Array
    closed: bool
    style: Style = "solid"


@dataclass(frozen=True, eq=False)
class Fill:
    """A hatch or a filled face. Each ring ends on its first point."""

    layer: str
    order: int
    rings: tuple[Array, ...]
    islands: Islands = "alternate"


@dataclass(frozen=True)
class Remark:
    """An entity that could not be read, or not as it is drawn."""

    layer: str
    what: str
    at: tuple[float, float] | None
    unread: bool


@dataclass(frozen=True)
class Drawing:
    """The model space of a DXF file, with its blocks expanded."""

    header_unit: float | None  # mm in one drawing unit, if the header says
    unit: float  # mm in one drawing unit, as it was read
    strokes: tuple[Stroke, ...]
    fills: tuple[Fill, ...]
    left_out: Mapping[tuple[str, str], int]  # (layer, what) -> entities
    remarks: tuple[Remark, ...]
    warnings: tuple[str, ...]
