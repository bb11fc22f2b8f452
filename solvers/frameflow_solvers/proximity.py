"""Which points lie near which segments."""

import numpy as np

from frameflow_solvers.compiling import Floats, Ints, ints

_OBLIQUE = np.array([0.8, 0.6])


def near_pairs(points: Floats, starts: Floats, ends: Floats, reach: float) -> tuple[Ints, Ints, Floats]:
    """Each pair of a point and a segment within `reach`, and how far along the segment it is, from 0 to 1."""
    along = points @ _OBLIQUE
    order = np.argsort(along)
    a, b = starts @ _OBLIQUE, ends @ _OBLIQUE
    first = np.searchsorted(along[order], np.minimum(a, b) - reach)
    counts = np.searchsorted(along[order], np.maximum(a, b) + reach, "right") - first
    segment = np.repeat(np.arange(len(starts)), counts)
    point = order[np.arange(len(segment)) + np.repeat(first - np.cumsum(counts) + counts, counts)]
    (px, py), (dx, dy) = (
        (points.take(point, 0) - starts.take(segment, 0)).T,
        (ends - starts).take(segment, 0).T,
    )
    fraction = ((px * dx + py * dy) / np.maximum(dx * dx + dy * dy, 1e-200)).clip(0, 1)
    near = (px - fraction * dx) ** 2 + (py - fraction * dy) ** 2 <= reach * reach
    return ints(point[near]), ints(segment[near]), fraction[near]
