"""Boundaries with convection and radiation apart, against heat balances that are solved here."""

import math

import pytest
from scipy.optimize import brentq

from frameflow import Boundary, InputError, Material, Region, Section, solve
from support import rectangle

TOP = [[(0, 20), (1000, 20)]]


def emitted(celsius):
    return 5.67e-8 * (celsius + 273.15) ** 4


def slab(top):
    """A square metre of 5 W/(m²K), held at 0 °C below."""
    return Section(
        materials={"board": Material(0.1, emissivity=0.6)},
        regions=[Region("board", rectangle(0, 0, 1000, 20))],
        boundaries={
            "top": Boundary(20, lines=TOP, **top),
            "below": Boundary(0, 0, lines=[[(0, 0), (1000, 0)]]),
        },
    )


@pytest.mark.parametrize(
    ("top", "convection", "emissivity", "surroundings"),
    [
        ({"convection": 3}, lambda _: 3, 0.6, 20),
        ({"convection": 3, "radiation": "enclosure"}, lambda _: 3, 0.6, 20),
        ({"convection": 0, "emissivity": 0.1}, lambda _: 0, 0.1, 20),
        ({"convection": 3, "radiant_temperature": -40}, lambda _: 3, 0.6, -40),
        ({"convection": 3, "radiant_temperature": 900}, lambda _: 3, 0.6, 900),
        ({"wind_speed": 2}, lambda _: 4 + 4 * 2, 0.6, 20),
        ({"wind_speed": 2, "convection": "forced", "radiation": "none"}, lambda _: 5.8 + 4 * 2, 0, 20),
        ({"convection": "natural"}, lambda t: 1.59 * abs(20 - t) ** 0.33, 0.6, 20),
    ],
)
def test_a_slab_meets_its_surface_balance(top, convection, emissivity, surroundings):
    def balance(t):
        return convection(t) * (20 - t) + emissivity * (emitted(surroundings) - emitted(t)) - 5 * t

    result = solve(slab(top))
    assert result.heat_flow["top"] == pytest.approx(5 * brentq(balance, -100, 1000), rel=1e-3)
    assert result.heat_balance < 1e-4
    assert (result.l2d is None) == (surroundings != 20)


@pytest.mark.parametrize(("radiation", "width"), [("enclosure", 0.1), ("surroundings", 0.1 * math.sqrt(5))])
def test_a_black_groove_that_sees_itself_takes_in_only_what_enters_its_mouth(radiation, width):
    groove = [(0, 110), (50, 10), (100, 110)]
    section = Section(
        materials={"metal": Material(1e5, emissivity=1)},
        regions=[Region("metal", [(0, 0), (100, 0), *groove[::-1]])],
        boundaries={
            "room": Boundary(20, convection=0, radiation=radiation, lines=[groove]),
            "below": Boundary(0, 0, lines=[[(0, 0), (100, 0)]]),
        },
    )
    assert solve(section).heat_flow["room"] == pytest.approx(width * (emitted(20) - emitted(0)), rel=1e-3)


def test_a_grey_hollow_has_the_apparent_emissivity_of_its_two_surface_network():
    """It reflects so well that its radiosity is even, as the network assumes."""
    arc = [(50 - 50 * math.cos(math.pi * k / 60), 60 - 50 * math.sin(math.pi * k / 60)) for k in range(61)]
    section = Section(
        materials={"metal": Material(1e5, emissivity=0.02)},
        regions=[Region("metal", [(-5, 0), (105, 0), (105, 60), *arc[::-1], (-5, 60)])],
        boundaries={
            "room": Boundary(20, convection=0, radiation="enclosure", lines=[arc]),
            "below": Boundary(0, 0, lines=[[(-5, 0), (105, 0)]]),
        },
    )
    resistance = (1 / 0.02 - 1) / (math.pi * 0.05) + 1 / 0.1
    assert solve(section).heat_flow["room"] == pytest.approx(
        (emitted(20) - emitted(0)) / resistance, rel=1e-3
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"resistance": 0.13, "convection": 3}, "either a resistance"),
        ({"resistance": 0.13, "emissivity": 0.5}, "already includes radiation"),
        ({"convection": "forced"}, "needs a wind_speed"),
    ],
)
def test_keys_that_contradict_each_other_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        Boundary(20, **keys)
