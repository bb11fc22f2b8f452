"""Flow between the loops of an outline, such as from a pipe to the surface around it.

A single-valued stream function carries no net flow through a closed loop. So each further loop that is not
wholly closed gets a channel: a unit flow along a chain of the first mesh's triangles, whose strength is one
more unknown. It is free of divergence on every finer mesh too.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from frameflow_solvers.compiling import Floats, Ints
from frameflow_solvers.diffusion import Surface
from frameflow_solvers.mesh import Mesh
from frameflow_solvers.sparse import Matrix, from_scipy, to_scipy
from frameflow_solvers.unknowns import Unknowns


@dataclass(frozen=True, eq=False)
class Channels:
    """SciPy CSR arrays with a column for each channel."""

    slope_x: Any  # by triangle of the first mesh: the gradient of the channel's local stream function
    slope_y: Any
    outflow: Any  # by segment of the first mesh, per length

    @property
    def count(self) -> int:
        return int(self.outflow.shape[1])


def dig_channels(mesh: Mesh, ends: Ints) -> Channels:
    """A channel for each row of `ends`, which names the segments where it enters and leaves."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    count = len(mesh.triangles)
    # Edges are the graph's first vertices, and triangles follow.
    triangle = len(mesh.edges) + np.repeat(np.arange(count), 3)
    graph = csr_array((np.ones(3 * count), (mesh.triangle_edges.ravel(), triangle)), (triangle[-1] + 1,) * 2)
    rows, columns, slopes = [], [], []
    for channel, (inlet, outlet) in enumerate(mesh.segment_edge[ends]):
        _, toward_outlet = breadth_first_order(graph, outlet, directed=False)
        path = [inlet]
        while path[-1] != outlet:
            path.append(toward_outlet[path[-1]])
        for t, (entry, leaving) in zip(
            np.array(path[1::2]) - len(mesh.edges), pairwise(path[::2]), strict=True
        ):
            # The flow runs parallel to the third edge, from the corner opposite the exit.
            sides = list(mesh.triangle_edges[t])
            start, end = mesh.points[mesh.triangles[t, [sides.index(leaving), sides.index(entry)]]]
            flow_x, flow_y = (end - start) / (2 * mesh.areas[t])
            rows.append(t)
            columns.append(channel)
            slopes.append((-flow_y, flow_x))
    slope_x, slope_y = (
        csr_array((slope, (rows, columns)), (count, len(ends))) for slope in np.array(slopes).T
    )
    density = (np.array([-1.0, 1.0]) / mesh.segment_lengths[ends]).ravel()
    outflow = csr_array((density, (ends.ravel(), np.arange(ends.size) // 2)), (len(mesh.segments), len(ends)))
    return Channels(slope_x, slope_y, outflow)


def bordered(
    matrix: Matrix, channels: Channels, mesh: Mesh, tensor: Floats, surface: Surface, unknowns: Unknowns
) -> Matrix:
    """`matrix` with the rows and columns of the channels, which are the first unknowns."""
    from scipy.sparse import csr_array, diags_array, eye_array

    inside = np.flatnonzero(np.diff(channels.slope_x.indptr)[mesh.root_triangle])
    sx, sy = channels.slope_x[mesh.root_triangle[inside]], channels.slope_y[mesh.root_triangle[inside]]
    xx, xy, yy = (diags_array(k * mesh.areas[inside]) for k in tensor[mesh.face[inside]].T)
    pull_x, pull_y = xx @ sx + xy @ sy, xy @ sx + yy @ sy
    outflow = channels.outflow[mesh.root_segment[surface.index]]
    drop = diags_array(surface.resistance) @ outflow
    own = sx.T @ pull_x + sy.T @ pull_y + outflow.T @ diags_array(surface.length) @ drop

    def operator(nodes: Ints, weights: Floats) -> Any:
        columns = unknowns.of_node[nodes]
        row, corner = np.nonzero(columns >= 0)
        return csr_array((weights[row, corner], (row, columns[row, corner])), (len(nodes), unknowns.count))

    corners = mesh.triangles[inside]
    opposite = mesh.points[np.roll(corners, -2, 1)] - mesh.points[np.roll(corners, -1, 1)]
    opposite /= 2 * mesh.areas[inside, None, None]
    rise = operator(
        np.column_stack([surface.start, surface.end]), np.tile([-1.0, 1.0], (len(surface.end), 1))
    )
    mixed = operator(corners, -opposite[..., 1]).T @ pull_x + operator(corners, opposite[..., 0]).T @ pull_y
    place = eye_array(channels.count, unknowns.count)
    border = (mixed + rise.T @ drop) @ place
    return from_scipy(to_scipy(matrix) + border + border.T + place.T @ csr_array(own) @ place)
