"""JUS U.J5.530 (1997): the damping and the time lag of the daily summer swing in a wall or a roof."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

INSIDE_COEFFICIENT = {"wall": 8.0, "roof": 6.0}  # α_i, W/(m²K)
OUTSIDE_COEFFICIENT = 11.5  # α_e


@dataclass(frozen=True)
class DampingTerms:
    """One layer's part in the damping."""

    s: float  # heat absorption of the material, W/(m²K)
    d: float  # thermal inertia, R·S
    u: float  # heat absorption of the layer's outer face, W/(m²K)


def is_counted(thickness: float, conductivity: float) -> bool:
    """The thin-layer rule, for a thickness in mm."""
    return thickness >= 20 or conductivity < 0.1


def heat_absorption(conductivity: float, volumetric_capacity: float) -> float:
    """S in W/(m²K), from λ and ρc."""
    return 0.0085 * math.sqrt(conductivity * volumetric_capacity)


def damping_terms(layers: Sequence[tuple[float, float]], inside: float) -> list[DampingTerms]:
    """`layers` are R and S from the inside, and `inside` is α_i."""
    terms, u = [], inside
    for r, s in layers:
        u = s if r * s >= 1 else (r * s**2 + u) / (1 + r * u)
        terms.append(DampingTerms(s, r * s, u))
    return terms


def damping(terms: Sequence[DampingTerms], inside: float) -> float:
    """ν: the outside air's amplitude over the inside surface's."""
    before = [inside, *(term.u for term in terms[:-1])]
    product = math.prod((t.s + u) / (t.s + t.u) for t, u in zip(terms, before, strict=True))
    outside = (OUTSIDE_COEFFICIENT + terms[-1].u) / OUTSIDE_COEFFICIENT
    return 0.9 * math.exp(sum(term.d for term in terms) / math.sqrt(2)) * product * outside


def time_lag(terms: Sequence[DampingTerms], inside: float) -> float:
    """η in hours."""
    first, last = terms[0].u, terms[-1].u
    inner = math.degrees(math.atan(inside / (inside + math.sqrt(2) * first)))
    outer = math.degrees(math.atan(last / (last + math.sqrt(2) * OUTSIDE_COEFFICIENT)))
    return (40.5 * sum(term.d for term in terms) - inner + outer) / 15
