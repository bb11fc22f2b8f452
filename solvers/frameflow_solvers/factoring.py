"""The exact factors L·D·Lᵀ of a symmetric positive definite matrix, in minimum-degree order."""

from typing import NamedTuple

import numpy as np

from frameflow_solvers.compiling import Floats, Ints, Unsigned, kernel
from frameflow_solvers.errors import SolverError
from frameflow_solvers.sparse import Matrix, mirrored


class Factor(NamedTuple):
    """Column k of L belongs to the unknown `order[k]`, and `rows` names unknowns too."""

    order: Unsigned
    starts: Unsigned
    rows: Unsigned
    values: Floats
    inverse_pivots: Floats


def factor(matrix: Matrix, order: Unsigned | None = None) -> Factor:
    """Factor `matrix`. The `order` of a matrix with a like pattern saves finding one."""
    matrix, size = mirrored(matrix), len(matrix.diagonal)
    order, starts = _good_order(matrix) if order is None else order, np.zeros(size + 1, np.uint32)
    work = np.full((5, size), -1, np.int32)
    _count_columns(matrix.starts, matrix.columns, order, starts, work)
    result = Factor(order, starts, np.empty(starts[-1], np.uint32), np.empty(starts[-1]), np.empty(size))
    if not _factor(matrix, result, work, np.zeros(size)):
        raise SolverError("the equations are singular")
    return result


def _good_order(matrix: Matrix) -> Unsigned:
    size = len(matrix.diagonal)
    order, starts = np.empty(size, np.uint32), np.zeros(size + 1, np.uint32)
    room = 8 * len(matrix.columns) + size + 1
    while not _minimum_degree(
        matrix.starts,
        matrix.columns.astype(np.int32),
        np.empty(room, np.int32),
        np.full((9, size + 1), -1, np.int32),
        order,
        starts,
    ):
        room *= 4
    return order


@kernel
def _minimum_degree(
    first: Unsigned, near: Ints, pool: Ints, work: Ints, order: Unsigned, starts: Unsigned
) -> bool:
    """Eliminate the unknown with the fewest neighbours, again and again. False if `pool` is too small.

    An eliminated unknown stands for the clique of its neighbours, which it lists in `pool`. `near` lists,
    for each live unknown, the live unknowns and the cliques beside it. Degrees are estimated from above,
    as by Amestoy, Davis and Duff (1996).
    """
    size = len(order)
    count, degree, head, after, before = work[0], work[1], work[2], work[3], work[4]
    step_of, member, seen, beyond = work[5], work[6], work[7], work[8]
    for i in range(size):
        count[i] = first[i + 1] - first[i]
        degree[i] = min(count[i], size)
        after[i] = head[degree[i]]
        before[after[i]] = i
        head[degree[i]] = i
    least = end = 0
    for step in range(size):
        while head[least] < 0:
            least += 1
        pivot = head[least]
        head[least] = after[pivot]
        before[after[pivot]] = -1
        if end + size > len(pool):
            return False
        begin = end
        member[pivot] = step
        for k in range(first[pivot], first[pivot] + count[pivot]):
            j = near[k]
            if step_of[j] < 0:
                if member[j] != step:
                    member[j], pool[end] = step, j
                    end += 1
            elif count[j] >= 0:
                for m in range(starts[step_of[j]], starts[step_of[j] + 1]):
                    if member[pool[m]] != step:
                        member[pool[m]], pool[end] = step, pool[m]
                        end += 1
                count[j] = -1  # absorbed in the pivot's clique
        order[step], starts[step + 1], step_of[pivot], count[pivot] = pivot, end, step, end - begin
        for m in range(begin, end):
            i = pool[m]
            for k in range(first[i], first[i] + count[i]):
                j = near[k]
                if seen[j] != step:
                    seen[j], beyond[j] = step, count[j]
                beyond[j] -= 1
        for m in range(begin, end):
            i = pool[m]
            kept, estimate = np.int64(first[i]), end - begin - 1
            for k in range(first[i], first[i] + count[i]):
                j = near[k]
                if member[j] == step or count[j] < 0:
                    continue
                if step_of[j] >= 0 and beyond[j] == 0:
                    count[j] = -1
                    continue
                estimate += 1 if step_of[j] < 0 else beyond[j]
                near[kept] = j
                kept += 1
            near[kept] = pivot
            count[i] = kept + 1 - first[i]
            if before[i] < 0:
                head[degree[i]] = after[i]
            else:
                after[before[i]] = after[i]
            before[after[i]] = before[i]
            degree[i] = min(estimate, size - step)
            after[i], before[i] = head[degree[i]], -1
            before[after[i]] = i
            head[degree[i]] = i
            least = min(least, degree[i])
    return True


@kernel
def _count_columns(first: Unsigned, columns: Unsigned, order: Unsigned, starts: Unsigned, work: Ints) -> None:
    """Find where each column of the factor starts, and leave the elimination tree in `work`."""
    step_of, parent, seen = work[0], work[1], work[2]
    for step in range(len(order)):
        step_of[order[step]] = step
    for step in range(len(order)):
        seen[step] = step
        for k in range(first[order[step]], first[order[step] + 1]):
            j = step_of[columns[k]]
            while j < step and seen[j] != step:
                if parent[j] < 0:
                    parent[j] = step
                starts[j + 1] += 1
                seen[j] = step
                j = parent[j]
    for step in range(len(order)):
        starts[step + 1] += starts[step]


@kernel
def _factor(matrix: Matrix, result: Factor, work: Ints, row: Floats) -> bool:
    """Row by row, each a triangular solve along the elimination tree. False if a pivot is not positive."""
    first, columns, entries, diagonal = matrix
    order, starts, rows, values, inverse_pivots = result
    size = len(order)
    step_of, parent, seen, filled, path = work[0], work[1], work[2], work[3], work[4]
    for step in range(size):
        seen[step], filled[step] = -1, starts[step]
    for step in range(size):
        i = order[step]
        top = size
        seen[step] = step
        for k in range(first[i], first[i + 1]):
            j = step_of[columns[k]]
            if j > step:
                continue
            row[columns[k]] += entries[k]
            length = 0
            while seen[j] != step:
                path[length], seen[j] = j, step
                length += 1
                j = parent[j]
            while length:
                top -= 1
                length -= 1
                path[top] = path[length]
        pivot = diagonal[i]
        for m in range(top, size):
            j = path[m]
            known = row[order[j]]
            row[order[j]] = 0.0
            for k in range(np.uint64(starts[j]), np.uint64(filled[j])):
                row[rows[k]] -= values[k] * known
            rows[filled[j]], values[filled[j]] = i, known * inverse_pivots[j]
            pivot -= known * values[filled[j]]
            filled[j] += 1
        if not pivot > 0:
            return False
        inverse_pivots[step] = 1 / pivot
    return True
