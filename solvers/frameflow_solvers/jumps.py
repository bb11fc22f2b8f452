"""Where to refine when there are no bounds: the flux that the triangles fail to pass on."""

import numpy as np

from frameflow_solvers.compiling import Floats, floats
from frameflow_solvers.diffusion import fluxes
from frameflow_solvers.potential import Potential


def flux_jumps(potential: Potential) -> Floats:
    """For each triangle, a measure of its error's energy, up to a constant factor."""
    equations, values = potential.equations, potential.values
    mesh, problem, surface = equations.mesh, equations.problem, equations.surface
    qx, qy = fluxes(mesh, problem, values).T
    x, y = mesh.points[:, 0][mesh.triangles], mesh.points[:, 1][mesh.triangles]
    dx, dy = np.roll(x, -2, 1) - np.roll(x, -1, 1), np.roll(y, -2, 1) - np.roll(y, -1, 1)
    edges = mesh.triangle_edges.ravel()
    jump = floats(np.bincount(edges, (qx[:, None] * dy - qy[:, None] * dx).ravel()))
    jump[mesh.segment_edge] += equations.inflows(values) + equations.exchanged(values)
    jump[mesh.segment_edge[surface.index[surface.resistance == 0]]] = 0
    conductivity = ((problem.conductivity[:, 0] + problem.conductivity[:, 2]) / 2)[mesh.face]
    result = (jump**2 / np.bincount(edges, np.repeat(conductivity, 3)))[mesh.triangle_edges] @ np.ones(3)
    if problem.source is not None:
        result += (problem.source[mesh.face] * mesh.areas) ** 2 / conductivity
    return floats(result)
