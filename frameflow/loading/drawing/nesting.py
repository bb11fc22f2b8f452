"""From closed outlines to parts: each counted once, with the outlines inside it as its holes."""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from frameflow.errors import place
from frameflow.loading.drawing.shapes import (
    Polygon,
    Shape,
    alike_pairs,
    depths_of,
    geometries,
    inner_point,
    nested_pairs,
    pieces_of,
    polygons_of,
    repair_at,
)
from frameflow.model.geometry import Point
from frameflow.model.provenance import Provenance, Repair

_LISTED = 3  # places in one sentence


def places(points: Sequence[Point]) -> str:
    more = f" and {len(points) - _LISTED} more" if len(points) > _LISTED else ""
    return ", ".join(place(*point) for point in points[:_LISTED]) + more


def parts_of(outlines: Sequence[Shape], reach: float, draws_cavities: bool) -> tuple[list[Shape], Provenance]:
    """The parts that the outlines of all layers make. Outlines within `reach` of each other are one."""
    by_layer: dict[str, list[Shape]] = defaultdict(list)
    hatches: dict[str, list[Shape]] = defaultdict(list)
    for shape in outlines:
        if shape.hatched:
            hatches[_substance(shape)].append(shape)
        else:
            by_layer[shape.layer].append(shape)
    parts, record = [shape for shape in outlines if shape.hatched], Provenance()
    rings = {substance: _Rings(shapes) for substance, shapes in hatches.items()}
    for layer, shapes in by_layer.items():
        traced = (
            rings[_substance(shapes[0])].traced_by(shapes, reach) if _substance(shapes[0]) in rings else {}
        )
        if len(traced) == len(shapes):  # the hatches say all that these contours do
            record = record.adding(
                repairs=[_dropped(shapes[index], hatch) for index, hatch in traced.items()]
            )
            continue
        shapes, repairs = _once(shapes, reach)
        others = [shape for shape in outlines if shape.layer != layer] if draws_cavities else None
        shapes, said = _with_holes(shapes, others, reach)
        parts += shapes
        record = record.adding(notes=said.notes, warnings=said.warnings, repairs=repairs)
    by_material: dict[str, list[Shape]] = defaultdict(list)
    for shape in parts:
        by_material[_substance(shape)].append(shape)
    parts = []
    for shapes in by_material.values():
        shapes, said = _without_contours(shapes, reach)
        shapes, repairs = _once(shapes, reach)
        parts += shapes
        record = record.adding(warnings=said.warnings, repairs=(*said.repairs, *repairs))
    return sorted(parts, key=lambda shape: shape.order), record


def _substance(shape: Shape) -> str:
    return shape.material or f"layer {shape.layer}"


class _Rings:
    """The outlines and islands of hatches."""

    def __init__(self, hatches: Sequence[Shape]) -> None:
        rings, owners = shapely.get_rings(polygons_of(hatches), return_index=True)
        self.tree = shapely.STRtree(shapely.polygons(rings))
        self.hatches = [hatches[owner] for owner in owners]

    def traced_by(self, contours: Sequence[Shape], reach: float) -> dict[int, Shape]:
        """For each contour that traces one of the rings, that ring's hatch."""
        shells = shapely.polygons(shapely.get_exterior_ring(polygons_of(contours)))
        near = np.unique(self.tree.query(shells)[1])
        pairs = zip(*alike_pairs(shells, self.tree.geometries[near], reach), strict=True)
        return {int(contour): self.hatches[near[ring]] for contour, ring in pairs}


def _dropped(shape: Shape, kept: Shape) -> Repair:
    at = shapely.get_coordinates(shape.polygon)[0]
    return repair_at("duplicate dropped", at, shape.polygon.length, shape.layer, kept.layer)


def _once(shapes: list[Shape], reach: float) -> tuple[list[Shape], list[Repair]]:
    """Of shapes that are alike, the one that ranks highest."""
    if len(shapes) < 2:
        return shapes, []
    shapes = sorted(shapes, key=lambda shape: (shape.priority, shape.order))
    polygons = polygons_of(shapes)
    copies = dict(zip(*(side.tolist() for side in alike_pairs(polygons, polygons, reach)), strict=True))
    repairs = [_dropped(shapes[copy], shapes[kept]) for copy, kept in copies.items()]
    return [shape for index, shape in enumerate(shapes) if index not in copies], repairs


def _with_holes(
    shapes: list[Shape], others: list[Shape] | None, reach: float
) -> tuple[list[Shape], Provenance]:
    """One layer's parts. With `others`, a nested outline is a hole only where those shapes fill it."""
    polygons = polygons_of(shapes)
    inner, outer = nested_pairs(polygons)
    if not len(inner):
        return shapes, Provenance()
    nested, layer = sorted(set(inner.tolist())), shapes[0].layer
    depths = depths_of(len(shapes), inner, outer)
    if others is None:
        holes = {index for index in nested if depths[index] % 2}
    else:
        holes = {nested[i] for i in _filled([polygons[index] for index in nested], others, reach)}
    cut_from: dict[int, list[Polygon]] = defaultdict(list)
    for small, large in zip(inner.tolist(), outer.tolist(), strict=True):
        if small in holes and large not in holes:
            cut_from[large].append(polygons[small])
    parts = [
        dataclasses.replace(shape, polygon=piece)
        for index, shape in enumerate(shapes)
        if index not in holes
        for piece in _cut(shape.polygon, cut_from[index])
    ]
    notes, warnings = [], []
    if holes:
        at = places([inner_point(polygons[index]) for index in sorted(holes)])
        notes.append(f"Layer '{layer}': the outlines inside others, at {at}, are holes.")
    if solid := [index for index in nested if index not in holes and depths[index] % 2]:
        at = places([inner_point(polygons[index]) for index in solid])
        warnings.append(
            f"layer '{layer}': the outlines inside others, at {at}, are not holes, "
            "because the drawing draws its cavities. Put a chamber on a cavity layer."
        )
    return parts, Provenance(notes=tuple(notes), warnings=tuple(warnings))


def _filled(outlines: list[Polygon], others: list[Shape], reach: float) -> list[int]:
    """Which of the outlines are filled by shapes that lie in them."""
    tree = shapely.STRtree(polygons_of(others))
    filled = []
    for index, outline in enumerate(outlines):
        within = tree.geometries[tree.query(shapely.buffer(outline, 5 * reach), "covers")]
        if shapely.difference(outline, shapely.union_all(within)).area < min(
            reach * outline.length, outline.area / 2
        ):
            filled.append(index)
    return filled


def _cut(polygon: Polygon, holes: list[Polygon]) -> list[Polygon]:
    if not holes:
        return [polygon]
    direct = shapely.Polygon(polygon.exterior, [*polygon.interiors, *(hole.exterior for hole in holes)])
    if direct.is_valid and not shapely.get_num_interior_rings(holes).any():
        return [direct]
    return pieces_of(shapely.difference(polygon, shapely.union_all(holes)))


def _without_contours(shapes: list[Shape], reach: float) -> tuple[list[Shape], Provenance]:
    """One material's parts, without those whose outline only traces a hatch or one of its islands."""
    hatches, contours = [s for s in shapes if s.hatched], [s for s in shapes if not s.hatched]
    if not (hatches and contours):
        return shapes, Provenance()
    traced = _Rings(hatches).traced_by(contours, reach)
    repairs, warnings = [], []
    for index, hatch in traced.items():
        contour = contours[index]
        repairs.append(_dropped(contour, hatch))
        holes = shapely.polygons(geometries(list(contour.polygon.interiors)))
        if covered := [at for at in map(inner_point, holes) if shapely.contains_xy(hatch.polygon, *at)]:
            warnings.append(
                f"layer '{contour.layer}': a hatch covers the outlines at {places(covered)}, "
                "so they are not holes. If they are chambers, leave them out of the hatch."
            )
    kept = hatches + [shape for index, shape in enumerate(contours) if index not in traced]
    return kept, Provenance(warnings=tuple(warnings), repairs=tuple(repairs))
