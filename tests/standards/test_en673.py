import csv

import pytest

from frameflow.errors import InputError
from frameflow.standards.en673 import mixture, nusselt, solve_glazing
from support import ROOT


def tabulated():
    """U_g to one decimal by EN 673, as ISO 10077-1 tabulates it for three fillings."""
    with (ROOT / "tests" / "data" / "en673-ug.csv").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            for column, gas in (("air", ""), ("argon_90", "Ar"), ("krypton_90", "Kr")):
                parts = row["build_up"].split("-")
                parts[1::2] = [gap + gas for gap in parts[1::2]]
                if row[column]:
                    yield "-".join(parts), float(row["normal_emissivity"]), float(row[column])


def test_every_tabulated_value():
    misses = [abs(solve_glazing(text, emissivity=e).u_g - u_g) for text, e, u_g in tabulated()]
    assert len(misses) == 71
    assert max(misses) < 0.06


@pytest.mark.parametrize(("text", "u_g"), [("4-16Ar-e4", 1.120), ("4e-16Ar-4-16Ar-e4", 0.575)])
def test_agrees_with_an_independent_implementation(text, u_g):
    assert solve_glazing(text).u_g == pytest.approx(u_g, abs=5e-4)


def test_single_pane_is_three_resistances_in_series():
    result = solve_glazing("4")
    total = 0.04 + 0.004 + 1 / 7.7
    assert result.u_g == pytest.approx(1 / total)
    assert result.temperatures == pytest.approx((20 * 0.04 / total, 20 * 0.044 / total))


def test_coating_in_the_room_lowers_the_surface_coefficient():
    """By hand: ε_n = 0.2 gives ε = 0.21983."""
    assert 1 / solve_glazing("4e(0.2)").interior_resistance == pytest.approx(
        3.6 + 4.1 * 0.21983 / 0.837, 1e-5
    )


def test_unlike_gaps_share_15_kelvin_by_resistance_and_carry_one_flux():
    result = solve_glazing("4-24-4-18Kr-e6")
    first, second = result.gaps
    assert first.temperature_difference + second.temperature_difference == pytest.approx(15)
    assert first.temperature_difference / first.resistance == pytest.approx(
        second.temperature_difference / second.resistance
    )
    faces = result.temperatures
    assert (faces[4] - faces[3]) / second.resistance == pytest.approx(20 * result.u_g)
    assert (20 - faces[5]) / result.interior_resistance == pytest.approx(20 * result.u_g)


@pytest.mark.parametrize(
    ("slope", "a", "n"),
    [
        (0, 0.16, 0.28),
        (22.5, 0.13, 0.295),
        (45, 0.10, 0.31),
        (67.5, 0.0675, 0.345),
        (90, 0.035, 0.38),
        (180, 1, 0),
    ],
)
def test_nusselt_number_by_slope(slope, a, n):
    """By hand: 20 mm of air across 15 K has Gr·Pr = 14479."""
    assert nusselt(mixture({"air": 100}), 20, 15, slope) == pytest.approx(a * 14479**n, 1e-4)


def test_mixture_is_the_mean_by_volume():
    gas = mixture({"argon": 50, "xenon": 40, "air": 10})
    assert gas.conductivity == pytest.approx(0.5 * 0.01684 + 0.4 * 0.00529 + 0.1 * 0.02496)


@pytest.mark.parametrize("slope", [-1, 181, float("nan")])
def test_impossible_slope(slope):
    with pytest.raises(InputError, match="slope"):
        solve_glazing("4-16-4", slope=slope)
