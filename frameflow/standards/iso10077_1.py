"""ISO 10077-1: the formulas and default values for whole windows and doors. Lengths are in millimetres."""

from frameflow.errors import InputError
from frameflow.model.tables import data_table
from frameflow.standards.build_up import BuildUp, Gap, Pane
from frameflow.standards.en673 import transmittance

SURFACE_RESISTANCES = 0.13 + 0.04  # m²K/W, inside and outside


def default_psi_g(frame: str, *, improved_spacer: bool, coated: bool) -> float:
    """Ψ_g in W/(m K) of double or triple glazing."""
    wanted = (frame, "improved" if improved_spacer else "metal")
    (row,) = (row for row in data_table("glazing_edges") if (row["frame"], row["spacer"]) == wanted)
    return float(row["coated" if coated else "uncoated"])


def default_psi_gb(material: str, clearance: float, *, panes: int, gaps: int, coated: bool) -> float:
    """Ψ_gb in W/(m K) of bars that lie in so many `gaps` of a unit, `clearance` from the glass."""
    column = "coated" if coated else "uncoated"
    values = [
        float(row[column])
        for row in data_table("glazing_bars")
        if (row["material"], int(row["panes"]), int(row["gaps"])) == (material, panes, gaps)
        and float(row["clearance"]) <= clearance
        and row[column]
    ]
    if not values:
        raise InputError(
            f"the standard has no Ψ_gb for bars {clearance:g} mm from the glass in {gaps} gap(s) of {column} "
            f"glazing with {panes} pane(s). It covers double and coated triple glazing, from 2 mm. "
            "Give psi_gb."
        )
    return min(values)


def bar_length(width: float, height: float, vertical: int, horizontal: int, bar_width: float) -> float:
    """l_gb of a grid of bars in a pane of this visible size. Each crossing counts once."""
    return vertical * height + horizontal * (width - vertical * bar_width)


def air_gap_resistance(thickness: float, emissivity: float | None = None) -> float:
    """R_s in m²K/W between two glazings. `emissivity` is the normal one of a coating on one of the faces."""
    unit = BuildUp((Pane(4, None, emissivity), Pane(4)), (Gap(thickness, {"air": 100}),))
    return transmittance(unit).gaps[0].resistance


def in_series(outer: float, gap_resistance: float, inner: float) -> float:
    """U of a double window, or U_g of a coupled one, from the U of the two parts and the R_s between."""
    for u in (outer, inner):
        if u > 7.5:
            raise InputError(f"U = {u:.3g} W/(m²K) is too high for one of two layers in series. Check it.")
    return 1 / (1 / outer + 1 / inner + gap_resistance - SURFACE_RESISTANCES)


def shutter_added_resistance(resistance: float, permeability: str) -> float:
    """ΔR in m²K/W of a closed shutter and the air behind it, from the shutter's own R_sh."""
    (row,) = (row for row in data_table("shutters") if row["permeability"] == permeability)
    return float(row["factor"]) * resistance + float(row["constant"])


def with_shutter(u_w: float, added_resistance: float) -> float:
    """U_ws in W/(m²K)."""
    return 1 / (1 / u_w + added_resistance)
