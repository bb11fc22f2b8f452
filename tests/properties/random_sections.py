"""Random sections: a slab between two airs, with rectangles and triangles of other materials in it."""

import dataclasses

import numpy as np
import shapely
from hypothesis import strategies as st

from frameflow import Boundary, Material, Region, Section
from frameflow.model.limits import Limits
from support import rectangle

CONDUCTIVITIES = st.sampled_from([0.025, 0.035, 0.13, 0.17, 0.3, 1.0, 2.3, 17.0, 50.0, 160.0])
RESISTANCES = st.sampled_from([0.13, 0.04, 0.25, 0.0])
NAMES = ("a", "b", "c")


def _steps(low, high):
    """Whole millimetres, so that edges and corners often meet, or tenths, so that they nearly do."""
    return st.integers(low, high).map(float) | st.integers(10 * low, 10 * high).map(lambda n: n / 10)


@st.composite
def _outlines(draw, width, depth):
    x, y = draw(_steps(0, width - 2)), draw(_steps(0, depth - 2))
    right, top = min(x + draw(_steps(1, width)), width), min(y + draw(_steps(1, depth)), depth)
    corners = rectangle(x, y, right, top)
    left_out = draw(st.sampled_from([None, None, None, 0, 1, 2, 3]))
    return tuple(corner for index, corner in enumerate(corners) if index != left_out)


@st.composite
def sections(draw, cavities=False):
    width, depth = draw(st.integers(10, 120)), draw(st.integers(10, 80))
    inlays = st.sampled_from(NAMES[1:] + ("cavity",) * cavities)
    regions = [Region("a", rectangle(0, 0, width, depth))]
    regions += draw(st.lists(st.builds(Region, inlays, _outlines(width, depth)), min_size=1, max_size=5))
    if cavities:  # skins, so that each cavity is closed
        regions += [Region("a", rectangle(0, y, width, y + 1)) for y in (0, depth - 1)]
    inside = [(draw(st.sampled_from([0, 0, width / 2])), depth), (width, depth)]
    if draw(st.booleans()):
        inside.append((width, depth / 2))
    cold = draw(st.integers(-30, 15))
    return Section(
        tolerance=0.01,
        limits=Limits(nodes=100_000),
        materials={name: Material(draw(CONDUCTIVITIES)) for name in NAMES},
        regions=regions,
        boundaries={
            "warm": Boundary(cold + draw(st.integers(1, 50)), draw(RESISTANCES), lines=[inside]),
            "cold": Boundary(cold, draw(RESISTANCES), lines=[[(0, 0), (width, 0)]]),
        },
        probes={"probe": (draw(_steps(0, width)), draw(_steps(0, depth)))},
    )


def moved(section, degrees=0, mirrored=False, shift=(0, 0)):
    cos, sin = np.round([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))], 15)
    matrix = np.array([[cos, -sin], [sin, cos]]) @ np.diag([-1 if mirrored else 1, 1])

    def move(points):
        return np.array(points) @ matrix.T + shift

    return dataclasses.replace(
        section,
        regions=[dataclasses.replace(region, outline=move(region.outline)) for region in section.regions],
        boundaries={
            name: dataclasses.replace(boundary, lines=map(move, boundary.lines))
            for name, boundary in section.boundaries.items()
        },
        probes={name: move(at) for name, at in section.probes.items()},
    )


def split(section, index, share, slant):
    """With one region in two pieces, cut at `share` of its width along a line that leans by `slant`."""
    region = section.regions[index]
    whole = shapely.Polygon(region.outline)
    left, bottom, right, top = whole.bounds
    x, lean = left + share * (right - left), slant * (top - bottom + 2) / 2
    half = shapely.Polygon([(-999, bottom - 1), (x - lean, bottom - 1), (x + lean, top + 1), (-999, top + 1)])
    pieces = [
        dataclasses.replace(region, outline=piece.exterior.coords[:-1], layer="split")
        for piece in shapely.get_parts([whole & half, whole - half])
        if piece.area
    ]
    regions = [*section.regions[:index], *pieces, *section.regions[index + 1 :]]
    return dataclasses.replace(section, regions=regions)
