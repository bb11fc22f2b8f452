"""ISO 15099:2003: the effective conductivity of a frame cavity. Lengths are mm, and temperatures K."""

import math
from typing import Literal

from frameflow.constants import MM, STEFAN_BOLTZMANN
from frameflow.standards.iso10077_2 import view_factor

Flow = Literal["horizontal", "up", "down"]

JAMB_HEIGHT = 1000.0  # mm
_GRAVITY = 9.81  # m/s²
_AIR_DENSITY = 101325 * 28.97 / 8314.462  # kg/m³ times K


def air_conductivity(kelvin: float) -> float:
    return 2.8733e-3 + 7.76e-5 * kelvin


def rayleigh(d: float, delta_t: float, kelvin: float) -> float:
    """Ra of air between two walls `d` apart."""
    viscosity, heat_capacity = 3.7233e-6 + 4.94e-8 * kelvin, 1002.737 + 1.2324e-2 * kelvin
    buoyancy = _GRAVITY * (_AIR_DENSITY / kelvin) ** 2 * heat_capacity * delta_t * (d * MM) ** 3
    return buoyancy / (kelvin * viscosity * air_conductivity(kelvin))


def nusselt(flow: Flow, ra: float, aspect: float) -> float:
    """Nu of a rectangle whose height is `aspect` times its width."""
    if flow == "down" or ra < 1e-3:
        return 1.0
    if flow == "up":
        return _upward(ra, aspect)
    if aspect < 0.5:
        return _flat(ra, aspect)
    if aspect > 5:
        return _tall(ra, aspect)
    return _flat(ra, 0.5) + (_tall(ra, 5.0) - _flat(ra, 0.5)) * (aspect - 0.5) / 4.5


def _flat(ra: float, aspect: float) -> float:
    conducting, layered = 2.756e-6 * ra**2 * aspect**8, 0.623 * ra**0.2 * aspect**-0.4
    return float(1 + (conducting**-0.386 + layered**-0.386) ** -2.59)


def _tall(ra: float, aspect: float) -> float:
    middle = math.cbrt(1 + (0.104 * ra**0.293 / (1 + (6310 / ra) ** 1.36)) ** 3)
    return float(max(middle, 0.242 * (ra / aspect) ** 0.273, 0.0605 * math.cbrt(ra)))


def _upward(ra: float, aspect: float) -> float:
    if aspect >= 1:
        return 1.0
    turbulent = max(math.cbrt(ra / 5830) - 1, 0)
    if aspect < 0.2:
        return 1 + 1.44 * max(1 - 1708 / ra, 0) + turbulent
    critical, k2 = math.exp(0.721 * aspect + 7.46), math.cbrt(ra) / 450.5
    cellular = max(1 - critical / ra, 0) * (1.40 + 2 * k2 ** (1 - math.log(k2)))
    return float(1 + cellular + turbulent * (1 - math.exp(-0.95 * max(math.cbrt(ra / critical) - 1, 0))))


def effective_conductivity(
    d: float,
    b: float,
    flow: Flow,
    walls: tuple[float, float],
    emissivities: tuple[float, float],
    height: float | None = None,
) -> float:
    """λ_eff in W/(m K) of an unventilated rectangle, `d` along the heat flow and `b` across it.

    `walls` are the temperatures of the two that face each other along the flow. A jamb has a `height`.
    """
    kelvin = (walls[0] + walls[1]) / 2
    aspect = (height or b) / d if flow == "horizontal" else d / b
    convection = nusselt(flow, rayleigh(d, abs(walls[0] - walls[1]), kelvin), aspect)
    resistance = 1 / emissivities[0] + 1 / emissivities[1] - 2 + 1 / view_factor(d, b)
    return float(
        convection * air_conductivity(kelvin) + 4 * STEFAN_BOLTZMANN * kelvin**3 / resistance * d * MM
    )
