"""Warnings on a frame whose U_f can be worked out, but may not be the one that the user means."""

from collections.abc import Iterator

import numpy as np

from frameflow.engine.claims import UNCLAIMED
from frameflow.engine.layout import Layout
from frameflow.errors import place
from frameflow.model.boundaries import built_in_boundary
from frameflow_solvers.compiling import Flags, Floats
from frameflow_solvers.graphs import components

_SMALLEST_STEP = 2.0  # mm
_SMALLEST_BREAK = 0.5  # mm
_LARGEST_GASKET = 200.0  # mm²
_BESIDE = 30.0  # mm from the panel's faces
_SEAL = 3.0  # mm by which a seal may stand out towards the wall


def missing_corners(layout: Layout, steps: float) -> Iterator[str]:
    """`steps` is how far the inside surface runs along the section's depth, in mm."""
    has_zone = any(
        built_in_boundary(c.name) == "interior-corner"
        or c.resistance == 0.2
        or c.stated.radiation == "enclosure"
        for c in layout.claiming.values()
    )
    if steps > _SMALLEST_STEP and not has_zone:
        remedy = "Draw the zones as the boundary 'interior-corner', or set 'corner_zones = true' in [frame]."
        if layout.section.frame.corner_zones is False:
            remedy = "That is as [frame] asks, so U_f is not the standard's."
        yield f"the inside surface has steps but no corner zone, where ISO 10077-2 takes 0.20 m²K/W. {remedy}"


def broken_surfaces(layout: Layout, cold: Flags, warm: Flags) -> Iterator[str]:
    """Outline that is unclaimed within a surface. A frame's ends each run from one air to the other."""
    tiling = layout.tiling
    is_end = tiling.is_outline & ~cold & ~warm
    run_of = components(len(tiling.points), tiling.edges[is_end])
    outside, inside = (np.isin(run_of[tiling.edges[:, 0]], run_of[tiling.edges[s]]) for s in (cold, warm))
    for name, own in (("outside", outside & ~inside), ("inside", inside & ~outside)):
        lengths = tiling.lengths * (own & is_end & (layout.condition == UNCLAIMED))
        if lengths.sum() > _SMALLEST_BREAK:
            yield (
                f"no boundary claims {lengths.sum():.3g} mm of the {name} surface, as at "
                f"{place(*tiling.middles[lengths.argmax()] + layout.origin)}, so no heat passes there. "
                "Draw the boundary along it, or 'adiabatic' if that is meant."
            )


def seal_at_wall(layout: Layout, toward_wall: Floats, solid: Flags, surface: Flags) -> Iterator[str]:
    """`toward_wall` has each edge's two ends, measured towards the wall."""
    reach = np.where(surface, toward_wall.max(axis=1), -np.inf)
    beyond = float(reach.max() - toward_wall[solid].max())
    if beyond > _SEAL and not layout.section.frame.width:
        edge = int(reach.argmax())
        yield (
            f"'{layout.faces[layout.tiling.sides[edge, 0]].material.name}' at "
            f"{place(*layout.tiling.middles[edge] + layout.origin)} reaches {beyond:.3g} mm past the frame. "
            "Its heat flow counts in U_f, and its width not in b_f. Leave it out, or give 'width' in [frame]."
        )


def overhang(layout: Layout, toward_cut: Floats, solid: Flags, from_panel: Floats) -> Iterator[str]:
    """A part that sets the sight line far from the panel. `from_panel` is each edge's distance in depth."""
    reach = np.where(solid, toward_cut.max(axis=1), -np.inf)
    beyond = float(reach.max() - reach[from_panel < _BESIDE].max())
    if _BESIDE / 2 < beyond < np.inf and not layout.section.frame.width:
        yield (
            f"b_f reaches to the part at {place(*layout.tiling.middles[reach.argmax()] + layout.origin)}, "
            f"{beyond:.3g} mm further than the frame does beside the panel. If it is a handle, leave it out."
        )


def undeclared_gaskets(layout: Layout, toward_cut: Floats, solid: Flags, panel: Flags) -> Iterator[str]:
    """Small parts on the panel that set the sight line only because their material states no kind."""
    tiling, section = layout.tiling, layout.section
    unstated = {name for name, material in section.materials.items() if material.kind is None}
    if not unstated or section.frame.width:
        return
    suspects = [
        index
        for index in np.unique(tiling.sides[panel]).tolist()
        if index >= 0
        and (material := layout.faces[index].material).name in unstated
        and material.kind == "rigid"
        and material.conductivity < 1
        and tiling.areas[index] < _LARGEST_GASKET
    ]
    own = np.isin(tiling.sides, suspects).any(axis=1)
    reach = toward_cut.max(axis=1)
    if own.any() and reach[own].max() > reach[solid & ~own].max(initial=-np.inf) + _SMALLEST_BREAK:
        face = next(f for f in tiling.sides[np.argmax(np.where(own, reach, -np.inf))] if f in suspects)
        yield (
            f"b_f reaches to the part of '{layout.faces[face].material.name}' at "
            f"{place(*tiling.centroids[face] + layout.origin)}. If that is a gasket, which does not count, "
            'give its material kind = "gasket".'
        )
