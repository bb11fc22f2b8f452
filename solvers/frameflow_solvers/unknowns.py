"""Which unknown each node has, level by level."""

from dataclasses import dataclass

import numpy as np

from frameflow_solvers.compiling import Flags, Floats, Ints
from frameflow_solvers.mesh import Mesh

HELD = -1


@dataclass(frozen=True, eq=False)
class Unknowns:
    of_node: Ints  # HELD, or a number that several nodes may share
    count: int
    parents: Ints  # of the unknowns that this level added

    def refined(self, mesh: Mesh, is_tied: Flags) -> "Unknowns":
        """On a finer mesh. A node added on a tiling edge that `is_tied` follows its parents."""
        assert mesh.coarser is not None
        old = len(mesh.coarser.points)
        if old > len(self.of_node):
            between = self.refined(mesh.coarser, is_tied)
            last = between.refined(mesh, is_tied)
            return Unknowns(last.of_node, last.count, np.concatenate([between.parents, last.parents]))
        parents = self.of_node.take(mesh.parents)
        is_new = np.ones(len(mesh.points), bool)
        is_new[mesh.segments[:, 0][is_tied.take(mesh.tag)]] = False
        is_new = is_new[old:]
        added = np.where(is_new, np.cumsum(is_new, dtype=np.int32) + np.int32(self.count - 1), parents[:, 0])
        parents = parents.compress(is_new, 0)
        return Unknowns(np.concatenate([self.of_node, added]), self.count + len(parents), parents)

    def gathered(self, at_nodes: Floats) -> Floats:
        """Sums over each unknown's nodes."""
        return np.asarray(np.bincount(self.of_node + 1, at_nodes, self.count + 1)[1:], np.float64)

    def picked(self, at_nodes: Floats) -> Floats:
        """The value at one of each unknown's nodes."""
        values = np.zeros(self.count + 1)
        values[self.of_node] = at_nodes
        return values[:-1]

    def spread(self, values: Floats) -> Floats:
        """Node values, with 0 at the held nodes."""
        return np.append(values, 0.0).take(self.of_node)
