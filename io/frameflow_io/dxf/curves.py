"""Curves as chains of points that stay within a chord error of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from frameflow_io.dxf.records import Array, Require

FARTHEST = 1e11  # drawing units
_WIDEST_STEP = math.pi / 4  # so that the smallest circle is still an octagon


class BadNumberError(ValueError):
    """A coordinate, radius or angle that is not finite, or is absurdly large."""


def finite(values: Any) -> Array:
    """`values` as an array, unless one of them is NaN or absurdly large."""
    array = np.asarray(values, dtype=float)
    if array.size and not np.abs(array).max() < FARTHEST:
        raise BadNumberError(f"{array[~(np.abs(array) < FARTHEST)][0]:g}")
    return array


def sweep_between(start: float, end: float) -> float:
    """The anticlockwise angle in radians. Angles that differ by whole turns give one whole turn."""
    finite((start, end))
    sweep = (end - start) % math.tau
    return math.tau if sweep < 1e-9 and abs(end - start) > 1 else sweep


@dataclass(frozen=True)
class Flattener:
    """Flattens curves to `chord_error`, in the curves' own units."""

    chord_error: float
    require: Require

    def _steps(self, radius: float, sweep: float) -> int:
        step = min(math.sqrt(8 * self.chord_error / radius), _WIDEST_STEP) if radius else math.tau
        steps = max(1, math.ceil(abs(sweep) / step - 1e-6))
        if abs(sweep) > math.tau - 1e-9:
            steps += -steps % 4  # a circle keeps its full width and height
        self.require("points", steps, "points on one curve")
        return steps

    def ellipse(self, centre: Any, major: Any, minor: Any, start: float, sweep: float) -> Array:
        """Points of centre + major·cos t + minor·sin t."""
        centre, major, minor = finite((centre, major, minor))
        steps = self._steps(max(math.hypot(*major), math.hypot(*minor)), sweep)
        angles = start + np.arange(steps + 1)[:, None] * (sweep / steps)
        points: Array = centre + np.cos(angles) * major + np.sin(angles) * minor
        if sweep > math.tau - 1e-9:
            points[-1] = points[0]
        return points

    def arc(self, centre: Any, radius: float, start: float, sweep: float) -> Array:
        return self.ellipse((centre[0], centre[1]), (radius, 0), (0, radius), start, sweep)

    def polyline(self, vertices: Any, closed: bool) -> Array:
        """`vertices` has rows of x, y and bulge: the tangent of a quarter of the next arc's angle."""
        rows = finite(vertices).reshape(-1, 3)
        if closed:
            rows = np.concatenate((rows, rows[:1]))
        pieces, done, count = [], 0, 0
        for index in np.flatnonzero(np.abs(rows[:-1, 2]) > 1e-9).tolist():
            arc = self._bulge(rows[index, :2], rows[index + 1, :2], float(rows[index, 2]))
            pieces += [rows[done : index + 1, :2], arc]
            done, count = index + 1, count + len(arc)
            self.require("points", count, "points on one polyline")
        return np.concatenate([*pieces, rows[done:, :2]])

    def _bulge(self, start: Array, end: Array, bulge: float) -> Array:
        """The arc's points between its ends."""
        chord, sweep = complex(*(end - start)), 4 * math.atan(bulge)
        to_centre = chord * complex(0.5, (1 - bulge**2) / (4 * bulge))
        steps = self._steps(abs(to_centre), sweep)
        offsets = -to_centre * np.expm1(1j * sweep / steps * np.arange(1, steps))
        return np.column_stack((start[0] + offsets.real, start[1] + offsets.imag))

    def spline(self, curve: Any) -> Array:
        """An ezdxf B-spline in three dimensions. Each knot is sampled, so kinks stay sharp."""
        controls = finite([point.xyz for point in curve.control_points])
        finite(curve.weights())
        bends = np.linalg.norm(np.diff(controls, 2, axis=0), axis=1)
        self.require("points", float(np.sqrt(bends / self.chord_error).sum()), "points on one spline")
        knots = np.unique(finite(curve.knots())[curve.degree : curve.count + 1])
        spans = [self._span(curve, start, end) for start, end in pairwise(knots)]
        points = np.concatenate([spans[0][:1], *(span[1:] for span in spans)])
        fewer = shapely.simplify(shapely.linestrings(points), 0.75 * self.chord_error)
        return finite(shapely.get_coordinates(fewer, include_z=True))

    def _span(self, curve: Any, start: float, end: float) -> Array:
        steps = 8
        while True:
            points = finite([point.xyz for point in curve.points(np.linspace(start, end, steps + 1))])
            chords, halves = points[2::2] - points[:-2:2], points[1::2] - points[:-2:2]
            twice_areas = np.linalg.norm(np.cross(chords, halves), axis=1)
            if (twice_areas <= self.chord_error * np.linalg.norm(chords, axis=1)).all():
                return points
            steps *= 2
            self.require("points", steps, "points on one spline")


def loop_of(edges: Sequence[Array]) -> Array:
    """A hatch's edges as one closed ring, each edge turned to follow the one before."""
    chain = [edges[0]]
    if len(edges) > 1:
        distances = np.linalg.norm(edges[0][[-1, 0], None] - edges[1][[0, -1]], axis=2).min(axis=1)
        chain = [edges[0][::-1] if distances[1] < distances[0] - 1e-9 else edges[0]]
    for edge in edges[1:]:
        last = chain[-1][-1]
        chain.append(edge if math.dist(last, edge[0]) <= math.dist(last, edge[-1]) else edge[::-1])
    return np.concatenate([*chain, chain[0][:1]])
