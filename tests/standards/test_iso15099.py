"""ISO 15099's frame cavities: the formulas, and the directions of gravity."""

import pytest

from frameflow import Boundary, Region, Section, solve
from frameflow.model.cavity_settings import CavitySettings
from frameflow.standards.iso15099 import effective_conductivity, nusselt, rayleigh
from support import rectangle


def test_rayleigh_of_air_at_ten_degrees():
    """With ρ = 1.247, c = 1006, μ = 1.771e-5 and λ = 0.02485 from tables of air."""
    tabled = 9.81 * 1.247**2 * 1006 * 10 * 0.02**3 / (283.15 * 1.771e-5 * 0.02485)
    assert rayleigh(20, 10, 283.15) == pytest.approx(tabled, rel=0.002)


@pytest.mark.parametrize(
    ("flow", "ra", "aspect", "expected"),
    [
        ("down", 1e6, 0.1, 1),
        ("up", 1e6, 1, 1),
        ("up", 1700, 0.1, 1),  # below the onset of convection
        ("up", 8 * 5830, 0.1, 1 + 1.44 * (1 - 1708 / 46640) + 1),
        ("horizontal", 1e6, 40, 6.05),  # 0.0605·Ra^⅓
        ("horizontal", 1e4, 1, 1.41),  # by an independent implementation
    ],
)
def test_nusselt_worked_by_hand(flow, ra, aspect, expected):
    assert nusselt(flow, ra, aspect) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("aspect", [0.5, 5])
def test_the_middle_range_joins_its_neighbours(aspect):
    below, above = (nusselt("horizontal", 3e4, aspect * factor) for factor in (1 - 1e-9, 1 + 1e-9))
    assert below == pytest.approx(above)


def test_a_thin_gap_is_still_air_and_two_parallel_plates():
    plates = 4 * 5.67e-8 * 283**3 / (1 / 0.9 + 1 / 0.2 - 1)
    found = effective_conductivity(2, 1e5, "horizontal", (278, 288), (0.9, 0.2))
    assert found == pytest.approx(0.024834 + 0.002 * plates, rel=1e-4)


def _cavity(material="cavity", **settings):
    """30 mm along x and 90 mm along y, between 20 °C at -x and 0 °C at +x."""
    return solve(
        Section(
            regions=[Region(material, rectangle(0, 0, 30, 90))],
            boundaries={
                "interior": Boundary(20, 0, lines=[[(0, 0), (0, 90)]]),
                "exterior": Boundary(0, 0, lines=[[(30, 0), (30, 90)]]),
            },
            cavities=CavitySettings(method="iso15099", **settings),
        )
    )


@pytest.mark.parametrize(
    ("settings", "flow", "height"),
    [
        ({}, "horizontal", None),
        ({"gravity": "-x"}, "up", None),
        ({"gravity": "+x"}, "down", None),
        ({"gravity": "z"}, "horizontal", 1000),
        ({"gravity": "z", "jamb_height": 200}, "horizontal", 200),
    ],
)
def test_gravity_decides_the_flow(settings, flow, height):
    conductivity = effective_conductivity(30, 90, flow, (293.15, 273.15), (0.9, 0.9), height)
    assert _cavity(**settings).l2d == pytest.approx(conductivity * 90 / 30, rel=1e-4)


def test_a_ventilated_cavity_conducts_twice_as_well():
    assert _cavity("slightly-ventilated-cavity").l2d == pytest.approx(2 * _cavity().l2d)
