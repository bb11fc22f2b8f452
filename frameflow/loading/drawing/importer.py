"""From DXF drawings to a section: in one step, or in two with the parts placed in between."""

import dataclasses
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import shapely

from frameflow.errors import InputError, located
from frameflow.loading.drawing.parts import Mark, Parts
from frameflow.loading.drawing.ranking import ranked, yielded
from frameflow.loading.drawing.settings import DrawingSettings, require_valid
from frameflow.loading.drawing.shapes import Polygon, Shape, inner_point, pieces_of
from frameflow.loading.drawing.survey import survey
from frameflow.model.boundaries import Boundary
from frameflow.model.geometry import Points
from frameflow.model.section import Region, Section


def import_drawing(path: Path, settings: DrawingSettings, section: Section) -> Section:
    """`section` with the drawing's regions under its own, and the drawing's boundaries added."""
    parts = read_parts(path, settings, section)
    with located(path):
        return add_parts([parts], settings, section)


def read_parts(path: Path, settings: DrawingSettings, section: Section) -> Parts:
    """The drawing's closed parts and boundary marks, not yet repaired. `Parts.placed` moves them."""
    parts = survey(path, settings, section)
    problems = parts.problems
    if not (problems or parts.shapes or (parts.marks and section.regions)):
        problems = (nothing_found(settings),)
    if problems:
        doubts = [f"Also, {warning}" for warning in parts.provenance.warnings]
        raise InputError("\n".join([f"{path}: {problems[0]}", *problems[1:], *doubts]))
    return parts


def nothing_found(settings: DrawingSettings) -> str:
    where = "inside the crop" if settings.crop else "in the drawing's model space"
    return f"there is no closed outline of a material {where}. 'frameflow check' lists what was left out."


def add_parts(drawings: Sequence[Parts], settings: DrawingSettings, section: Section) -> Section:
    """Rank and repair the parts of all the drawings together, and put them under the section's regions."""
    require_valid(settings)
    shapes = ranked([shape for parts in drawings for shape in parts.shapes])
    record = section.provenance
    for parts in drawings:
        record = record.adding(**vars(parts.provenance))
    if shapes:
        materials = [section.material(str(shape.material)) for shape in shapes]
        shapes, repairs = yielded(shapes, materials, settings.repair_gap)
        record = record.adding(repairs=repairs)
    marks = [mark for parts in drawings for mark in parts.marks]
    section.limits.require("points", sum(shapely.get_num_coordinates(s.polygon) for s in shapes), "points")
    return dataclasses.replace(
        section,
        regions=(*map(_region, shapes), *section.regions),
        boundaries=_boundaries(marks, section),
        provenance=record,
    )


def _points(line: Any) -> Points:
    return tuple(map(tuple, shapely.get_coordinates(line).tolist()))


def _region(shape: Shape) -> Region:
    outline, *holes = (_points(ring)[:-1] for ring in shapely.get_rings(shape.polygon))
    return Region(str(shape.material), outline, tuple(holes), layer=shape.layer)


def _boundaries(marks: Sequence[Mark], section: Section) -> dict[str, Boundary]:
    boundaries = dict(section.boundaries)
    for name in dict.fromkeys(mark.boundary for mark in marks):
        drawn = [mark.geometry for mark in marks if mark.boundary == name]
        lines = [_points(line) for line in drawn if line.geom_type == "LineString"]
        areas = [
            _points(piece)[:-1] for g in drawn for area in pieces_of(g) for piece in _without_holes(area)
        ]
        stated = boundaries.get(name, Boundary())
        boundaries[name] = dataclasses.replace(
            stated, lines=(*stated.lines, *lines), areas=(*stated.areas, *areas)
        )
    return boundaries


def _without_holes(area: Polygon) -> Iterator[Polygon]:
    """The polygon in pieces, cut through each of its holes."""
    if not area.interiors:
        yield area
        return
    x, _ = inner_point(shapely.Polygon(area.interiors[0]))
    left, bottom, right, top = area.bounds
    for half in (shapely.box(left, bottom, x, top), shapely.box(x, bottom, right, top)):
        for piece in pieces_of(shapely.intersection(area, half)):
            yield from _without_holes(piece)
