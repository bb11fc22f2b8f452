"""The edges that tags and zones of emissivity mark."""

import numpy as np

from frameflow.engine.claims import REACH, along_lines, cut
from frameflow.errors import InputError, place
from frameflow.model.geometry import Points
from frameflow.model.section import Section
from frameflow_solvers.compiling import Flags, Floats, ints
from frameflow_solvers.tiling import Tiling


def cut_for_marks(tiling: Tiling, section: Section, origin: Floats) -> Tiling:
    """With the edges split where a mark begins or ends."""
    zones = section.cavities.emissivities
    lines = [line for tag in section.tags.values() for line in tag.lines]
    lines += [line for zone in zones for line in zone.lines]
    if not (lines or zones):
        return tiling
    areas = [np.array([*area, area[0]]) - origin for zone in zones for area in zone.areas]
    return cut(tiling, ints(np.arange(len(tiling.edges))), _local(tuple(lines), origin) + areas, areas)


def on_lines(tiling: Tiling, lines: tuple[Points, ...], origin: Floats) -> Flags:
    return along_lines(tiling, ints(np.arange(len(tiling.edges))), _local(lines, origin))[0]


def zoned_emissivities(tiling: Tiling, section: Section, origin: Floats) -> Floats:
    """For each edge, the emissivity that a zone gives it, or 0."""
    emissivity = np.zeros(len(tiling.edges))
    for zone in section.cavities.emissivities:
        taken = on_lines(tiling, zone.lines, origin)
        for area in _local(zone.areas, origin):
            taken |= _within(tiling, area)
        emissivity[taken] = zone.emissivity
    return emissivity


def require_marks(tiling: Tiling, section: Section, origin: Floats, is_cavity: Flags) -> None:
    """Refuse a zone that meets no surface, and a tag that misses the outline."""
    is_surface = np.append(is_cavity, True)[tiling.sides].any(axis=1)
    for zone in section.cavities.emissivities:
        hits = [(area, _within(tiling, np.array(area) - origin)) for area in zone.areas]
        hits += [(zone.lines[0], on_lines(tiling, zone.lines, origin))] if zone.lines else []
        for points, taken in hits:
            if not (taken & is_surface).any():
                raise InputError(
                    f"the emissivity of {zone.emissivity:g} at {place(*points[0])} meets no cavity's wall "
                    "and no outline. Move it, or remove it from [[cavities.emissivities]]."
                )
    for name, tag in section.tags.items():
        if not (on_lines(tiling, tag.lines, origin) & tiling.is_outline).any():
            raise InputError(
                f"tag '{name}' at {place(*tag.lines[0][0])} marks nothing. "
                f"Put its lines within {REACH} mm of the outline."
            )


def _local(lines: tuple[Points, ...], origin: Floats) -> list[Floats]:
    return [np.array(line) - origin for line in lines]


def _within(tiling: Tiling, area: Floats) -> Flags:
    import shapely

    shape = shapely.make_valid(shapely.Polygon(area)).buffer(REACH / 2, join_style="mitre")
    inside: Flags = shapely.intersects_xy(shape, tiling.middles)
    return inside
