"""Symmetric sparse matrices, and the matrix of a network of conductances."""

from typing import Any, NamedTuple

import numpy as np

from frameflow_solvers.compiling import Floats, Ints, Unsigned, floats, kernel


class Matrix(NamedTuple):
    """Compressed rows of the entries off the diagonal, which may repeat, and the diagonal."""

    starts: Unsigned
    columns: Unsigned
    values: Floats
    diagonal: Floats


def network_matrix(edges: Ints, conductance: Floats, unknown: Ints, leak: Floats) -> Matrix:
    """The matrix of conductances along `edges`, and of a `leak` from each unknown to zero.

    `unknown` numbers each node. Nodes may share a number, and those with -1 are held at zero.
    """
    starts = np.zeros(len(leak) + 2, np.uint32)
    columns, values = np.empty(2 * len(edges), np.uint32), np.empty(2 * len(edges))
    diagonal = leak.copy()
    _fill(edges, conductance, unknown, starts, columns, values, diagonal)
    return Matrix(starts[:-1], columns[: starts[-1]], values[: starts[-1]], diagonal)


@kernel
def _fill(
    edges: Ints,
    conductance: Floats,
    unknown: Ints,
    starts: Unsigned,
    columns: Unsigned,
    values: Floats,
    diagonal: Floats,
) -> None:
    for e in range(len(edges)):
        a, b = unknown[edges[e, 0]], unknown[edges[e, 1]]
        if a != b and a >= 0 and b >= 0:
            starts[a + 2] += 1
            starts[b + 2] += 1
    for i in range(2, len(starts)):
        starts[i] += starts[i - 1]
    for e in range(len(edges)):
        a, b = unknown[edges[e, 0]], unknown[edges[e, 1]]
        if a == b:
            continue
        if a >= 0:
            diagonal[a] += conductance[e]
        if b >= 0:
            diagonal[b] += conductance[e]
        if a >= 0 and b >= 0:
            i, j = starts[a + 1], starts[b + 1]
            columns[i], values[i], columns[j], values[j] = b, -conductance[e], a, -conductance[e]
            starts[a + 1], starts[b + 1] = i + 1, j + 1


def to_scipy(matrix: Matrix) -> Any:
    from scipy.sparse import csr_array, diags_array

    size = len(matrix.diagonal)
    rest = csr_array(
        (matrix.values, matrix.columns.astype(np.int32), matrix.starts.astype(np.int32)),
        (size, size),
        copy=True,
    )
    rest.sum_duplicates()
    return rest + diags_array(matrix.diagonal)


def from_scipy(matrix: Any) -> Matrix:
    from scipy.sparse import diags_array

    diagonal = floats(matrix.diagonal())
    rest = (matrix - diags_array(diagonal)).tocsr()
    return Matrix(rest.indptr.astype(np.uint32), rest.indices.astype(np.uint32), floats(rest.data), diagonal)
