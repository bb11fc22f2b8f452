"""Which part wins where two overlap."""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from frameflow.loading.drawing.shapes import (
    THINNEST,
    TOUCH,
    Shape,
    depths_of,
    inner_point,
    nested_pairs,
    pieces_of,
    polygons_of,
    repair_at,
    thickness,
)
from frameflow.model.materials import Properties
from frameflow.model.provenance import Repair

FOIL = 0.25  # mm; a part that is on average no thicker is a foil
SOFT_KINDS = ("gasket", "foam")
_RIGID_KINDS = ("rigid", "panel", "glass")


def ranked(shapes: Sequence[Shape]) -> list[Shape]:
    """Lowest first: by priority, then by depth of nesting, then in the order given."""
    depths = depths_of(len(shapes), *nested_pairs(polygons_of(shapes)))
    return [shapes[i] for i in sorted(range(len(shapes)), key=lambda i: (shapes[i].priority, depths[i]))]


def yielded(
    shapes: Sequence[Shape], materials: Sequence[Properties], gap: float
) -> tuple[list[Shape], list[Repair]]:
    """Cut gaskets and foams back from the rigid parts that they overlap, and any part back from a foil.

    A part does not yield to one that it lies wholly in, nor to one of lower priority.
    """
    polygons = polygons_of(shapes)
    soft = np.array([material.kind in SOFT_KINDS for material in materials])
    rigid = np.array([material.kind in _RIGID_KINDS for material in materials])
    foil = (thickness(polygons) <= FOIL) & (soft | rigid)
    priorities = np.array([shape.priority for shape in shapes])
    weak, firm = shapely.STRtree(polygons).query(polygons)
    yields = ~foil[weak] & ((soft[weak] & rigid[firm]) | (foil[firm] & (weak > firm)))
    yields &= priorities[weak] == priorities[firm]
    weak, firm = weak[yields], firm[yields]
    overlaps = shapely.intersection(polygons[weak], polygons[firm])
    shares = shapely.area(overlaps) / shapely.area(polygons[weak])
    real = (thickness(overlaps) > TOUCH / 4) & (shares < 0.999)
    cutters, repairs = defaultdict(list), []
    for one, other, overlap in zip(weak[real].tolist(), firm[real].tolist(), overlaps[real], strict=True):
        cutters[one].append(polygons[other])
        for piece in pieces_of(overlap):
            if (depth := thickness(piece)) > TOUCH / 4:
                layers = shapes[one].layer, shapes[other].layer
                repairs.append(repair_at("overlap removed", inner_point(piece), depth, *layers))
    result = []
    for index, shape in enumerate(shapes):
        if index not in cutters:
            result.append(shape)
            continue
        for piece in pieces_of(shapely.difference(shape.polygon, shapely.union_all(cutters[index]))):
            if thickness(piece) < max(gap / 2, THINNEST):
                repairs.append(repair_at("sliver removed", inner_point(piece), piece.length / 2, shape.layer))
            else:
                result.append(dataclasses.replace(shape, polygon=shapely.simplify(piece, TOUCH / 4)))
    return result, repairs
