"""Which unknown each node has, level by level."""

from dataclasses import dataclass

import numpy as np

from frameflow_solvers.compiling import Flags, Floats, Ints, kernel
from frameflow_solvers.mesh import Mesh

HELD = -1


@dataclass(frozen=True, eq=False)
class Unknowns:
    of_node: Ints  # HELD, or a number that several nodes may share
    count: int
    parents: Ints  # of the unknowns that this level added

    def refined(self, mesh: Mesh, is_tied: Flags) -> "Unknowns":
        """On the next finer mesh. A node added on a tiling edge that `is_tied` follows its parents."""
        follows = np.zeros(len(mesh.points), bool)
        follows[mesh.segments[:, 0][is_tied.take(mesh.tag)]] = True
        of_node, parents = np.empty(len(mesh.points), np.int32), np.empty_like(mesh.parents)
        of_node[: len(self.of_node)] = self.of_node
        added = _number(mesh.parents, follows, self.count, of_node, parents)
        return Unknowns(of_node, self.count + added, parents[:added])

    def picked(self, at_nodes: Floats) -> Floats:
        """The value at one of each unknown's nodes."""
        values = np.zeros(self.count + 1)
        values[self.of_node] = at_nodes
        return values[:-1]

    def spread(self, values: Floats) -> Floats:
        """Node values, with 0 at the held nodes."""
        return np.append(values, 0.0).take(self.of_node)


@kernel
def _number(node_parents: Ints, follows: Flags, count: int, of_node: Ints, parents: Ints) -> int:
    old, added = len(of_node) - len(node_parents), 0
    for n in range(len(node_parents)):
        a, b = of_node[node_parents[n, 0]], of_node[node_parents[n, 1]]
        if follows[old + n]:
            of_node[old + n] = a
        else:
            of_node[old + n], parents[added, 0], parents[added, 1] = count + added, a, b
            added += 1
    return added
