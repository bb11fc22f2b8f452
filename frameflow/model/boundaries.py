"""Boundaries: what a user states, and the condition that follows from it."""

import dataclasses
import math
from dataclasses import dataclass

from frameflow.constants import KELVIN
from frameflow.errors import InputError
from frameflow.model.geometry import Points, as_points
from frameflow.model.tables import canonical
from frameflow.names import fold
from frameflow.schema import require_range

# ISO 10077-2: name -> air temperature in °C, surface resistance in m²K/W, and the rank in an overlap.
BUILT_IN = {
    "interior": (20.0, 0.13, 0),
    "interior-corner": (20.0, 0.20, 1),
    "exterior": (0.0, 0.04, 0),
    "adiabatic": (0.0, math.inf, 2),
}


@dataclass(frozen=True)
class Boundary:
    """Air, and the outline that faces it. What is None comes from the built-in boundary of the same name."""

    temperature: float | None = None  # °C
    resistance: float | None = None  # m²K/W; 0 fixes the surface temperature, inf is adiabatic
    _: dataclasses.KW_ONLY
    lines: tuple[Points, ...] = ()  # each claims the outline within 0.01 mm
    areas: tuple[Points, ...] = ()  # closed shapes of air; each claims the outline that it touches
    priority: int | None = None  # the higher wins where two boundaries claim the same outline
    heat_flux: float | None = None  # W/m² into the section, besides what the air gives
    relative_humidity: float | None = None  # %

    def __post_init__(self) -> None:
        require_range("temperature", self.temperature, -KELVIN, 1e4)
        if self.resistance not in (0, math.inf):
            require_range("resistance", self.resistance, 0)
            require_range("resistance, unless it is 0,", self.resistance, 1e-9)
        require_range("heat_flux", self.heat_flux, -1e9, 1e9)
        require_range("relative_humidity", self.relative_humidity, 0, 100)
        object.__setattr__(self, "lines", tuple(as_points("a line", line, 2) for line in self.lines))
        object.__setattr__(self, "areas", tuple(as_points("an area", area, 3) for area in self.areas))


@dataclass(frozen=True)
class Condition:
    """A boundary with its defaults filled in."""

    name: str
    temperature: float
    resistance: float
    priority: int
    stated: Boundary

    @property
    def has_air(self) -> bool:
        return self.resistance < math.inf


def built_in_boundary(name: str) -> str | None:
    """The built-in boundary that `name` means, whatever its spelling."""
    return next((known for known in BUILT_IN if fold(known) == canonical(name)), None)


def conditions_of(boundaries: dict[str, Boundary]) -> tuple[Condition, ...]:
    """Each boundary's condition. By default the corner zone faces the air of `interior`."""
    interior = next(
        (b for name, b in boundaries.items() if built_in_boundary(name) == "interior"), Boundary()
    )
    conditions = []
    for name, stated in boundaries.items():
        known = built_in_boundary(name)
        if known == "interior-corner" and stated.temperature is None:
            humidity = (
                interior.relative_humidity if stated.relative_humidity is None else stated.relative_humidity
            )
            stated = dataclasses.replace(stated, temperature=interior.temperature, relative_humidity=humidity)
        conditions.append(_condition(name, known, stated))
    return tuple(conditions)


def _condition(name: str, known: str | None, stated: Boundary) -> Condition:
    airless = stated.resistance == math.inf or (
        stated.heat_flux is not None and stated.temperature is None and stated.resistance is None
    )
    if known is None and not airless and None in (stated.temperature, stated.resistance):
        missing = "temperature" if stated.temperature is None else "resistance"
        raise InputError(f"boundary '{name}' has no {missing}. Give its temperature and its resistance.")
    temperature, resistance, priority = BUILT_IN[known] if known else (0.0, math.inf, 0)
    return Condition(
        name,
        float(temperature if stated.temperature is None else stated.temperature),
        float(resistance if stated.resistance is None else stated.resistance),
        priority if stated.priority is None else stated.priority,
        stated,
    )
