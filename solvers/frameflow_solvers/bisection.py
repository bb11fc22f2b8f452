"""Local refinement by newest-vertex bisection."""

import numpy as np

from frameflow_solvers.compiling import Flags, Floats, Ints, ints, kernel
from frameflow_solvers.mesh import Mesh, connect

_HALVE, _QUARTER = 1.5, 3.0  # wanted pieces from which a triangle is cut in two, and in four
_AGAIN = 6.0  # wanted pieces from which another step pays
_MOST_STEPS = 3


def refine(mesh: Mesh, pieces: Floats, corners: int = 0) -> Mesh:
    """Cut each triangle into about so many `pieces`, four at most, and leave no node hanging.

    The gradient may be infinite at the first `corners` nodes. A piece there keeps much of its triangle's
    error, so it is cut again if many more pieces are wanted. That spares a round of solving.
    """
    for _ in range(_MOST_STEPS - 1):
        mesh, parent = _bisected(mesh, pieces)
        pieces, wanted = np.zeros(len(parent)), pieces
        if _inherit(wanted, parent, mesh.triangles, corners, pieces) < _AGAIN:
            return mesh
    return _bisected(mesh, pieces)[0]


@kernel
def _inherit(wanted: Floats, parent: Ints, triangles: Ints, corners: int, pieces: Floats) -> float:
    """Fill in the `pieces` still wanted of the triangles at corners, and give the most."""
    most, first = 0.0, 0
    for end in range(1, len(parent) + 1):
        if end < len(parent) and parent[end] == parent[first]:
            continue
        for t in range(first, end):
            if min(triangles[t, 0], triangles[t, 1], triangles[t, 2]) < corners:
                pieces[t] = wanted[parent[t]] / (end - first) ** 0.5
                most = max(most, pieces[t])
        first = end
    return most


def _bisected(mesh: Mesh, pieces: Floats) -> tuple[Mesh, Ints]:
    marked = np.zeros(len(mesh.edges), bool)
    added = _mark(mesh.triangle_edges, pieces, marked)
    cut = np.flatnonzero(marked)
    middle = np.full(len(mesh.edges), -1, np.int32)
    middle[cut] = len(mesh.points) + np.arange(len(cut))
    parents = mesh.edges.take(cut, 0)
    middles = (mesh.points.take(parents[:, 0], 0) + mesh.points.take(parents[:, 1], 0)) / 2
    points = np.concatenate([mesh.points, middles])

    triangles = np.empty((len(mesh.triangles) + added, 3), np.int32)
    parent = np.empty(len(triangles), np.int32)
    _bisect(mesh.triangles, mesh.triangle_edges, middle, triangles, parent)

    halfway = middle.take(mesh.segment_edge)
    halved = np.flatnonzero(halfway >= 0)
    source = np.concatenate([np.arange(len(halfway)), halved])
    segments = mesh.segments.take(source, 0)
    segments[halved, 1] = segments[len(halfway) :, 0] = halfway[halved]
    edges, triangle_edges, segment_edge = connect(len(points), triangles, segments)
    finer = Mesh(
        points, triangles, mesh.face.take(parent), edges, triangle_edges, segments, segment_edge,
        mesh.tag.take(source), mesh.root_triangle.take(parent),
        mesh.root_segment.take(source), ints(parents), mesh,
    )  # fmt: skip
    return finer, parent


def refine_everywhere(mesh: Mesh) -> Mesh:
    return refine(mesh, np.full(len(mesh.triangles), 4.0))


@kernel
def _mark(triangle_edges: Ints, pieces: Floats, marked: Flags) -> int:
    """Mark the edges to cut, and count the triangles that this adds."""
    for t in range(len(pieces)):
        for k in range(3 if pieces[t] >= _QUARTER else 1 if pieces[t] >= _HALVE else 0):
            marked[triangle_edges[t, k]] = True
    while True:
        added, changes = 0, 0
        for t in range(len(pieces)):
            first = int(marked[triangle_edges[t, 0]])
            others = int(marked[triangle_edges[t, 1]]) + int(marked[triangle_edges[t, 2]])
            if others > 2 * first:
                marked[triangle_edges[t, 0]] = True
                changes += 1
            added += first + others
        if changes == 0:
            return added


@kernel
def _bisect(triangles: Ints, triangle_edges: Ints, middle: Ints, children: Ints, parent: Ints) -> None:
    n = 0
    for t in range(len(triangles)):
        a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
        m = middle[triangle_edges[t, 0]]
        if m < 0:
            children[n, 0], children[n, 1], children[n, 2], parent[n] = a, b, c, t
            n += 1
            continue
        for half in range(2):
            p, q = (a, b) if half == 0 else (c, a)
            k = middle[triangle_edges[t, 2 - half]]
            if k < 0:
                children[n, 0], children[n, 1], children[n, 2], parent[n] = m, p, q, t
                n += 1
            else:
                children[n, 0], children[n, 1], children[n, 2], parent[n] = k, m, p, t
                children[n + 1, 0], children[n + 1, 1], children[n + 1, 2], parent[n + 1] = k, q, m, t
                n += 2
