"""Heat transfer at a surface, from its conditions. Coefficients are in W/(m²K), temperatures in °C."""

from typing import Any

import numpy as np

from frameflow.constants import KELVIN, STEFAN_BOLTZMANN

NATURAL_EXPONENT = 0.33


def natural_convection(difference: Any) -> Any:
    """h_c in a room, at so many K between the air and the surface."""
    return 1.59 * np.abs(difference) ** NATURAL_EXPONENT


def black_radiation(first: Any, second: Any) -> Any:
    """h_r between two black surfaces."""
    a, b = first + KELVIN, second + KELVIN
    return STEFAN_BOLTZMANN * (a * a + b * b) * (a + b)
