"""A THERM model as plain records. Lengths are mm, temperatures °C, and the rest SI."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Point = tuple[float, float]
Gravity = Literal["-y", "+y", "-x", "+x", "z"]


@dataclass(frozen=True, kw_only=True)
class Material:
    name: str
    kind: Literal["solid", "glass", "gap", "cavity"] = "solid"
    conductivity: float | None = None  # of a cavity, the one that THERM found
    emissivity: float | None = None  # of a cavity, only where it replaces that of the walls
    transmittance: float = 0.0  # of long waves
    cavity_model: str = ""  # "ISO15099", "CEN", or another of THERM's
    is_ventilated: bool = False
    gas: str = "Air"


@dataclass(frozen=True)
class Polygon:
    number: str
    material: Material
    points: tuple[Point, ...]


@dataclass(frozen=True, kw_only=True)
class Condition:
    name: str
    temperature: float = 0.0
    film: float = 0.0  # W/(m²K); the whole of it where there is no radiation, and inf to fix the temperature
    flux: float = 0.0  # W/m²
    radiation: Literal["black body", "enclosure"] | None = None
    radiant_temperature: float = 0.0
    emissivity: float = 1.0  # of the surroundings
    view_factor: float = 1.0
    unread: tuple[str, ...] = ()  # what else the file says of it


@dataclass(frozen=True, kw_only=True)
class Segment:
    condition: Condition | None  # None for the wall of a frame cavity
    ends: tuple[Point, Point]
    tag: str
    emissivity: float | None


@dataclass(frozen=True)
class TagResult:
    u_factors: Mapping[str, float]  # by THERM's name of the projection, in lower case
    lengths: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Model:
    title: str
    polygons: tuple[Polygon, ...]
    segments: tuple[Segment, ...]
    gravity: Gravity
    jamb_height: float | None
    results: Mapping[str, TagResult]  # by tag, for the model as it is stored
    warnings: tuple[str, ...]  # on what is left out


def gravity_of(cross_section: str) -> Gravity | None:
    """THERM's gravity for a type of cross-section."""
    words = cross_section.casefold()
    if "jamb" in words or "vertical" in words:
        return "z"
    return "-y" if any(word in words for word in ("sill", "head", "horizontal")) else None
