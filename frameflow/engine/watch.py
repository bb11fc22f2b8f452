"""The values at single places that must be steady before refinement stops."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from frameflow.constants import MM
from frameflow.engine.claims import REACH
from frameflow.engine.layout import Layout
from frameflow.errors import InputError, place
from frameflow_solvers.compiling import Flags, Floats, Ints, ints
from frameflow_solvers.potential import Potential

STEADY = 0.02  # K


@dataclass(frozen=True, eq=False)
class Reading:
    values: Floats  # at the probes, then the lowest on the watched surface if there is one
    triangles: Ints  # at and around those places


@dataclass(frozen=True, eq=False)
class Watch:
    layout: Layout
    points: Floats  # in the mesh's coordinates
    surface: Flags  # the edges whose lowest value is watched
    steady: float = STEADY

    @classmethod
    def of(cls, layout: Layout) -> Self:
        """The probes, and the surfaces that face any air but the coldest."""
        surface = np.zeros(len(layout.condition), bool)
        for temperature in layout.air_temperatures[1:]:
            surface |= layout.facing(temperature)
        return cls(
            layout, layout.in_mesh(np.array(list(layout.section.probes.values())).reshape(-1, 2)), surface
        )

    def read(self, potential: Potential) -> Reading:
        mesh = potential.equations.mesh
        triangles, weights, outside = mesh.locate(self.points)
        for stray in np.flatnonzero(outside > REACH * MM):
            name, at = list(self.layout.section.probes.items())[stray]
            raise InputError(
                f"probe '{name}' at {place(*at)} lies outside the section. Move it onto a material."
            )
        values = (potential.values[mesh.triangles[triangles]] * weights).sum(axis=1)
        is_near = np.zeros(len(mesh.points), bool)
        is_near[mesh.triangles[triangles]] = True
        if self.surface.any():
            nodes = mesh.segments[self.surface.take(mesh.tag)].ravel()
            lowest = nodes[potential.values[nodes].argmin()]
            values, is_near[lowest] = np.append(values, potential.values[lowest]), True
        return Reading(values, ints(np.flatnonzero(is_near.take(mesh.triangles.ravel())) // 3))
