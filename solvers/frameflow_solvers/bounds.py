"""Two-sided bounds on the dissipation Σ ambient·inflow, and where their gap lies.

Any continuous potential gives an upper bound, and any conservative flux a lower one. Both are evaluated
from the fields themselves, so they hold however early the iteration stopped.
"""

from dataclasses import dataclass

import numpy as np

from frameflow_solvers.compiling import Floats, Ints, floats, kernel
from frameflow_solvers.potential import Potential
from frameflow_solvers.stream import Stream


@dataclass(frozen=True, eq=False)
class Bounds:
    lower: float
    upper: float
    gaps: Floats  # each triangle's share of the gap
    scale: float  # the factor on the stream function that gives the lower bound
    dissipation: Floats  # in each face: the mean of the two fields'


def bounds(potential: Potential, stream: Stream) -> Bounds:
    equations = potential.equations
    mesh, surface, conductivity = equations.mesh, equations.surface, equations.problem.conductivity
    a, b = potential.values[surface.start] - surface.ambient, potential.values[surface.end] - surface.ambient
    drop = surface.resistance * stream.outflow / surface.length
    upper = float(surface.conductance @ (a * a + a * b + b * b)) / 3
    on_edges = np.zeros(len(mesh.edges))
    a, b = a - drop, b - drop
    on_edges[mesh.segment_edge[surface.index]] = surface.conductance * (a * a + a * b + b * b) / 3

    gaps, by_face = np.empty(len(mesh.triangles)), np.zeros((len(conductivity), 2))
    _integrate(
        mesh.points, mesh.triangles, mesh.triangle_edges, mesh.face, mesh.root_triangle, floats(conductivity),
        potential.values, stream.values, stream.channel_slopes(), on_edges, gaps, by_face,
    )  # fmt: skip
    driven = -float((surface.ambient - surface.ambient.min()) @ stream.outflow)
    spent = float(by_face[:, 1].sum() + drop @ stream.outflow)
    scale = driven / spent if spent > 0 else 0.0
    dissipation = (by_face[:, 0] + scale**2 * by_face[:, 1]) / 2
    return Bounds(scale * driven, upper + float(by_face[:, 0].sum()), gaps, scale, dissipation)


@kernel
def _integrate(
    points: Floats,
    triangles: Ints,
    triangle_edges: Ints,
    face: Ints,
    root: Ints,
    tensor: Floats,
    u: Floats,
    psi: Floats,
    channel_slopes: Floats,
    on_edges: Floats,
    gaps: Floats,
    by_face: Floats,
) -> None:
    for t in range(len(triangles)):
        a, b, c = np.uint32(triangles[t, 0]), np.uint32(triangles[t, 1]), np.uint32(triangles[t, 2])
        f = np.uint32(face[t])
        ux, uy = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1]
        vx, vy = points[c, 0] - points[a, 0], points[c, 1] - points[a, 1]
        doubled = ux * vy - uy * vx
        inverse, area = 1 / doubled, doubled / 2
        du, dv = (u[b] - u[a]) * inverse, (u[c] - u[a]) * inverse
        gx, gy = du * vy - dv * uy, dv * ux - du * vx
        du, dv = (psi[b] - psi[a]) * inverse, (psi[c] - psi[a]) * inverse
        qx, qy = dv * ux - du * vx, dv * uy - du * vy
        if len(channel_slopes):
            qx += channel_slopes[root[t], 1]
            qy -= channel_slopes[root[t], 0]
        xx, xy, yy = tensor[f, 0], tensor[f, 1], tensor[f, 2]
        weight = area / (xx * yy - xy * xy)
        kx, ky = xx * gx + xy * gy, xy * gx + yy * gy
        by_face[f, 0] += area * (kx * gx + ky * gy)
        by_face[f, 1] += weight * (yy * qx * qx - 2 * xy * qx * qy + xx * qy * qy)
        ex, ey = qx + kx, qy + ky
        gap = weight * (yy * ex * ex - 2 * xy * ex * ey + xx * ey * ey)
        for k in range(3):
            gap += on_edges[np.uint32(triangle_edges[t, k])]
        gaps[t] = gap
