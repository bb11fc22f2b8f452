"""The parts of a problem that depend on its own solution, and which of them a section has."""

from typing import Protocol, Self

from frameflow.engine.cavity_shapes import Cavity
from frameflow.engine.equivalent_cavities import EquivalentCavities
from frameflow.engine.layout import Layout
from frameflow_solvers.diffusion import Diffusion
from frameflow_solvers.potential import Potential


class Term(Protocol):
    def applied(self, problem: Diffusion) -> Diffusion:
        """`problem` with this term's coefficients."""

    def updated(self, potential: Potential) -> tuple[Self, float]:
        """The term for these temperatures, and the largest relative change of its coefficients."""

    def describe(self) -> tuple[Cavity, ...]:
        """The cavities that it models, if any."""


def terms_of(layout: Layout) -> tuple[Term, ...]:
    return (EquivalentCavities.of(layout),) if any(face.material.is_cavity for face in layout.faces) else ()
