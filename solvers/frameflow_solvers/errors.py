"""The errors of this package."""


class SolverError(Exception):
    """A numerical method did not reach its answer."""


class SelfCrossingError(SolverError):
    """A ring crosses itself."""

    def __init__(self, ring: int, x: float, y: float) -> None:
        super().__init__(ring, x, y)
        self.ring, self.x, self.y = ring, x, y
