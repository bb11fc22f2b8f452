"""Placing several drawings as the parts of one section."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from itertools import combinations

import shapely

from frameflow.errors import InputError, located, place
from frameflow.loading.case import Case
from frameflow.loading.drawing.importer import add_parts, read_parts
from frameflow.loading.drawing.layers import unused_keys
from frameflow.loading.drawing.parts import Parts
from frameflow.loading.drawing.shapes import inner_point, pieces_of, thickness
from frameflow.loading.sources import Part
from frameflow.model.section import Section

_PLAUSIBLE = (6.0, 3000.0)  # mm, the longer side of a part; outside it, its units may be wrong
_Matrix = tuple[tuple[float, float], tuple[float, float]]


def assemble(case: Case) -> Section:
    """The case's parts, and its own drawing if it has one, repaired together. A later part wins a tie."""
    section = case.typed_section()
    parts = {"drawing": Part(drawing=case.drawing, crop=case.crop)} if case.drawing else {}
    if case.crop and not case.drawing:
        raise InputError(
            "'crop' applies to the case's own drawing, and it has none. Give each part its crop."
        )
    parts |= {f"parts.{name}": part for name, part in case.parts.items()}
    placed = {name: _placed(name, part, case, section) for name, part in parts.items() if not part.omit}
    unused = list(unused_keys({layer.name for each in placed.values() for layer in each.layers}, case))
    is_whole = len(placed) == len(parts)  # else a key may be meant for a part that is left out
    provenance = section.provenance.adding(
        notes=[
            *(f"{name} is left out." for name in parts if name not in placed),
            *(sentence for sentence, slip in unused if not (slip and is_whole)),
        ],
        warnings=[*(sentence for sentence, slip in unused if slip and is_whole), *_clashes(placed, case)],
    )
    return add_parts(list(placed.values()), case, dataclasses.replace(section, provenance=provenance))


def _placed(name: str, part: Part, case: Case, section: Section) -> Parts:
    settings = dataclasses.replace(
        case, units=part.units or case.units, layers={**case.layers, **part.layers}, crop=part.crop
    )
    with located(name):
        if part.drawing.suffix.lower() != ".dxf":
            raise InputError(f"{part.drawing} is not a .dxf drawing, as each part of an assembly must be.")
        found = read_parts(part.drawing, settings, section).placed(_matrix(part), part.shift)
    # A key of the case need not match a layer of every part, and a part may be smaller than a section.
    moot = [f"'{key}' in [{table}]" for table in ("layers", "priorities") for key in getattr(case, table)]
    if _PLAUSIBLE[0] <= _size(found) <= _PLAUSIBLE[1]:
        moot.append("the section measures")

    def own(sentences: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(f"{name}: {sentence}" for sentence in sentences if not sentence.startswith(tuple(moot)))

    record = found.provenance
    record = dataclasses.replace(record, notes=own(record.notes), warnings=own(record.warnings))
    return dataclasses.replace(found, provenance=record)


def _size(part: Parts) -> float:
    left, bottom, right, top = shapely.GeometryCollection([shape.polygon for shape in part.shapes]).bounds
    return float(max(right - left, top - bottom))


def _matrix(part: Part) -> _Matrix:
    angle = math.radians(part.turn)
    cos, sin = round(math.cos(angle), 15), round(math.sin(angle), 15)  # so that right angles are exact
    x, y = (-1 if part.mirror == axis else 1 for axis in "xy")
    return (x * cos, -y * sin), (x * sin, y * cos)


def _clashes(placed: Mapping[str, Parts], case: Case) -> Iterator[str]:
    """Rigid parts cannot overlap, so where they do, one is probably misplaced."""
    rigid = {
        name: shapely.union_all(
            [
                s.polygon
                for s in each.shapes
                if case.material(str(s.material)).kind in ("rigid", "glass", "panel")
            ]
        )
        for name, each in placed.items()
    }
    for one, other in combinations(rigid, 2):
        pieces = pieces_of(shapely.intersection(rigid[one], rigid[other]))
        if deep := [piece for piece in pieces if thickness(piece) > case.repair_gap]:
            yield (
                f"{one} and {other} overlap by {sum(p.area for p in deep):.1f} mm² of rigid material, "
                f"as at {place(*inner_point(deep[0]))}. Check their shift, turn and mirror."
            )
