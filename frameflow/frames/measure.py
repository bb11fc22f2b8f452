"""The widths b_f and b_p and the panel's U_p, read off a section as ISO 10077-2 defines them."""

from dataclasses import dataclass

import numpy as np

from frameflow.constants import MM
from frameflow.engine.layout import Layout
from frameflow.errors import place
from frameflow.frames import doubts
from frameflow.model.boundaries import Condition
from frameflow.standards.iso10077_2 import LEAST_VISIBLE
from frameflow.standards.surface_coefficients import black_radiation, natural_convection
from frameflow_solvers.compiling import Flags, Floats

WIDEST_FRAME = 600.0  # mm; what is wider is a window in its wall

_FILLET = 2.0  # mm by which a rounded corner may end a surface short of the frame's edge
_SLIP = 1.0  # mm by which a boundary may miss the corner of the cut
_ROUNDS = 30  # in which a panel's surface temperatures settle


@dataclass(frozen=True)
class Panel:
    thickness: float  # mm
    u_p: float  # W/(m²K)
    b_p: float  # mm from the frame's sight line to the cut


@dataclass(frozen=True)
class FrameMeasures:
    b_f: float  # mm
    panels: tuple[Panel, ...]  # two for a mullion

    @property
    def b_p(self) -> float:
        return sum(panel.b_p for panel in self.panels)

    @property
    def u_p(self) -> float:
        return sum(panel.u_p * panel.b_p for panel in self.panels) / self.b_p


def measure_frame(layout: Layout) -> tuple[FrameMeasures | None, list[str]]:
    """The measures, if the section is a frame with a panel, and warnings."""
    layout = layout.filled or layout
    tiling, kinds = layout.tiling, np.array([face.material.kind for face in layout.faces] + [""])
    if "panel" not in kinds or len(layout.air_temperatures) != 2:
        return None, []
    cold, warm = (layout.facing(temperature) for temperature in layout.air_temperatures)
    depth, across = (tiling.points @ layout.axes.T)[tiling.edges].transpose(2, 0, 1)
    is_cut = (kinds[tiling.sides[:, 0]] == "panel") & tiling.is_outline & ~cold & ~warm
    is_cut &= np.abs(across[:, 1] - across[:, 0]) < 0.02 * tiling.lengths
    is_solid = np.isin(kinds, ("rigid", "foam", "glass"))
    solid = is_solid[tiling.sides[:, 0]] | is_solid[tiling.sides[:, 1]]
    cuts = [(way, cut) for way in (-1, 1) if (cut := is_cut & (way * (depth[:, 1] - depth[:, 0]) < 0)).any()]
    if not solid.any():
        return None, []
    panels, reaches = [], {}
    warnings = list(doubts.broken_surfaces(layout, cold, warm))
    for way, cut in cuts:
        end = (way * across[cut]).max()
        cut = cut & (way * across[:, 0] > end - 1)
        middle, b_p = (depth[cut].min() + depth[cut].max()) / 2, end - (way * across[solid]).max()
        faces = np.unique(tiling.sides[cut, 0])
        if b_p > 0.01 and all((side & np.isin(tiling.sides[:, 0], faces)).any() for side in (cold, warm)):
            if not _is_faced(way * across - end, b_p, tiling.lengths, cold, warm):
                return None, [_unfaced(layout, faces[0]), *warnings]
            on_panel = np.isin(tiling.sides[:, 0], faces) | np.isin(tiling.sides[:, 1], faces)
            warnings += doubts.undeclared_gaskets(layout, way * across, solid, on_panel)
            from_panel = np.maximum(
                depth.min(axis=1) - depth[cut].max(), depth[cut].min() - depth.max(axis=1)
            )
            warnings += doubts.overhang(layout, way * across, solid, from_panel)
            panels.append(_panel(layout, cut, cold, warm, round(float(b_p), 6)))
            halves = solid[:, None] & (depth <= middle), solid[:, None] & (depth >= middle)
            reaches[way] = [(way * across[half]).max(initial=-np.inf) for half in halves]
    if not panels:
        return None, [_unfaced(layout, list(kinds).index("panel"))]
    for way in {-1, 1} - reaches.keys():
        reaches[way] = [_wall_side(way * across, solid, side) for side in (cold, warm)]
        warnings += doubts.seal_at_wall(layout, way * across, solid, cold | warm)
    b_f = layout.section.frame.width or round(float(np.add(reaches[-1], reaches[1]).max()), 6)
    if not b_f > 0:
        return None, ["there is no U_f, because the frame's width is unclear. Give it as 'width' in [frame]."]
    warnings += (
        f"only {panel.b_p:.4g} mm of panel is visible. Lengthen it to ISO 10077-2's {LEAST_VISIBLE:g} mm."
        for panel in panels
        if panel.b_p < LEAST_VISIBLE - 0.5
    )
    warnings += doubts.missing_corners(layout, float(np.abs(depth[warm, 1] - depth[warm, 0]).sum()))
    return FrameMeasures(b_f, tuple(panels)), warnings


def _is_faced(from_cut: Floats, b_p: float, lengths: Floats, cold: Flags, warm: Flags) -> bool:
    """Whether air lies on all of the panel's two faces and on none of its cut, as U_p·b_p takes it to."""
    spans = np.diff(np.clip(from_cut, -b_p, 0))[:, 0]
    on_cut = (cold | warm) & (from_cut > -0.01).all(axis=1)
    return bool(
        lengths[on_cut].sum() < _SLIP and all(abs(spans[s].sum()) > b_p - _SLIP for s in (cold, warm))
    )


def _unfaced(layout: Layout, face: int) -> str:
    return (
        f"there is no U_f, because the panel at {place(*layout.tiling.centroids[face] + layout.origin)} does "
        "not stand out of the frame with the inside on all of one face, the outside on all of the other, and "
        "an adiabatic cut. Let both boundaries end at the cut."
    )


def _wall_side(toward_wall: Floats, solid: Flags, surface: Flags) -> float:
    """How far the frame shows toward the wall on one surface."""
    shown, whole = float(toward_wall[surface].max()), float(toward_wall[solid].max())
    return whole if shown > whole - _FILLET else shown


def _panel(layout: Layout, cut: Flags, cold: Flags, warm: Flags, b_p: float) -> Panel:
    tiling = layout.tiling
    faces = tiling.sides[cut, 0]
    conductivity = np.array([layout.faces[face].material.conductivity for face in faces])
    resistance = float((tiling.lengths[cut] * MM / conductivity).sum())
    surfaces = []
    for side in (cold, warm):
        own = np.flatnonzero(side & np.isin(tiling.sides[:, 0], faces))
        edge = own[layout.condition[own] == np.bincount(layout.condition[own], tiling.lengths[own]).argmax()][
            0
        ]
        condition = layout.section.conditions[layout.condition[edge]]
        surfaces.append((condition, layout.faces[tiling.sides[edge, 0]].material.emissivity))
    return Panel(round(float(tiling.lengths[cut].sum()), 6), _transmittance(resistance, surfaces), b_p)


def _transmittance(resistance: float, surfaces: list[tuple[Condition, float]]) -> float:
    """Of a plane panel between its cold and its warm surface, each with its material's emissivity."""
    (cold, _), (warm, _) = surfaces
    outside, inside = cold.resistance, warm.resistance
    for _ in range(_ROUNDS if cold.is_nonlinear or warm.is_nonlinear else 0):
        flux = (warm.temperature - cold.temperature) / (outside + resistance + inside)
        outside = _surface_resistance(*surfaces[0], cold.temperature + flux * outside)
        inside = _surface_resistance(*surfaces[1], warm.temperature - flux * inside)
    return 1 / (outside + resistance + inside)


def _surface_resistance(condition: Condition, emissivity: float, surface: float) -> float:
    if not condition.is_nonlinear:
        return condition.resistance
    stated, air = condition.stated, condition.temperature
    convection = (
        natural_convection(air - surface) if stated.convection == "natural" else stated.fixed_convection
    )
    radiation = stated.radiates * (stated.emissivity or emissivity) * black_radiation(air, surface)
    return float(1 / (convection + radiation))
