"""ISO 13786:2017: how a plane layered wall answers a temperature that swings as a sine."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from frameflow.model.durations import HOUR


@dataclass(frozen=True, kw_only=True)
class PeriodicResponse:
    period: float  # h
    periodic_transmittance: float  # |Y12|, W/(m²K)
    decrement_factor: float
    time_shift: float  # h from the outside air's peak to that of the heat flux into the room
    interior_admittance: float  # |Y11|, W/(m²K)
    exterior_admittance: float  # |Y22|
    interior_heat_capacity: float  # κ1, J/(m²K)
    exterior_heat_capacity: float  # κ2


def layer_matrix(resistance: float, capacity: float, period: float) -> NDArray[np.complex128]:
    """Z of a layer of d/λ in m²K/W and ρcd in J/(m²K), for a period in s. A surface has no capacity."""
    kd = (1 + 1j) * math.sqrt(math.pi * resistance * capacity / period)
    sinh_over_kd = cmath.sinh(kd) / kd if kd else 1
    z21 = -2j * math.pi / period * capacity * sinh_over_kd
    return np.array([[cmath.cosh(kd), -resistance * sinh_over_kd], [z21, cmath.cosh(kd)]])


def periodic_response(layers: Sequence[tuple[float, float]], period: float) -> PeriodicResponse:
    """`layers` are resistance and capacity from the inside air to the outside air, surfaces included."""
    z = np.identity(2, dtype=complex)
    for resistance, capacity in layers:
        z = layer_matrix(resistance, capacity, period) @ z
    z11, z12, _, z22 = map(complex, z.ravel())
    return PeriodicResponse(
        period=period / HOUR,
        periodic_transmittance=1 / abs(z12),
        decrement_factor=sum(resistance for resistance, _ in layers) / abs(z12),
        time_shift=cmath.phase(-z12) / math.tau % 1 * period / HOUR,
        interior_admittance=abs(z11 / z12),
        exterior_admittance=abs(z22 / z12),
        interior_heat_capacity=period / math.tau * abs((z11 - 1) / z12),
        exterior_heat_capacity=period / math.tau * abs((z22 - 1) / z12),
    )
