"""Sun in a stack of panes, with every reflection between them."""

from collections.abc import Sequence
from dataclasses import dataclass

from frameflow.model.optics import Optics


@dataclass(frozen=True)
class SunShares:
    """Where the irradiance goes. The shares sum to 1."""

    reflected: float
    absorbed: tuple[float, ...]  # in each layer
    transmitted: float


def sun_shares(panes: Sequence[Optics]) -> SunShares:
    """The sun meets `panes` in order. Each is alike from both sides, and nothing returns from behind."""
    behind = [0.0]  # the reflectance of all that lies behind each gap, from the last gap to the open air
    passing = []  # what leaves each pane's back, for 1 that falls on its front
    for pane in reversed(panes):
        r, _, t = pane.shares
        passing.append(t / (1 - r * behind[-1]) if t else 0.0)
        behind.append(r + t * passing[-1] * behind[-1])
    reflected, falling, absorbed = behind.pop(), 1.0, []
    for pane in panes:
        leaving = falling * passing.pop()
        absorbed.append(pane.shares[1] * (falling + leaving * behind.pop()))
        falling = leaving
    return SunShares(reflected, tuple(absorbed), falling)
