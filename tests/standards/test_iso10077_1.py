"""Expected values are those that ISO 10077-1 tabulates, or its formulas worked by hand."""

import pytest

from frameflow.errors import InputError
from frameflow.standards import iso10077_1


@pytest.mark.parametrize(("thickness", "resistance"), [(6, 0.127), (12, 0.173), (50, 0.179)])
def test_air_gap_resistance(thickness, resistance):
    assert iso10077_1.air_gap_resistance(thickness) == pytest.approx(resistance, abs=5e-4)


@pytest.mark.parametrize(
    ("frame", "row"),
    [
        ("wood", [0.06, 0.08, 0.05, 0.06]),
        ("pvc", [0.06, 0.08, 0.05, 0.06]),
        ("metal-with-break", [0.08, 0.11, 0.06, 0.08]),
        ("metal-without-break", [0.02, 0.05, 0.01, 0.04]),
    ],
)
def test_default_psi_g(frame, row):
    both = (False, True)
    assert [iso10077_1.default_psi_g(frame, improved_spacer=i, coated=c) for i in both for c in both] == row


@pytest.mark.parametrize(
    ("material", "clearance", "panes", "gaps", "coated", "psi_gb"),
    [
        ("metal", 2, 2, 1, False, 0.03),
        ("metal", 3.9, 2, 1, True, 0.07),
        ("metal", 4, 2, 1, True, 0.04),
        ("plastic", 6, 2, 1, False, 0.0),
        ("metal", 2, 3, 1, True, 0.03),
        ("plastic", 2, 3, 2, True, 0.03),
    ],
)
def test_default_psi_gb(material, clearance, panes, gaps, coated, psi_gb):
    assert iso10077_1.default_psi_gb(material, clearance, panes=panes, gaps=gaps, coated=coated) == psi_gb


@pytest.mark.parametrize(
    ("clearance", "panes", "gaps", "coated"),
    [(1.9, 2, 1, True), (4, 3, 1, False), (4, 2, 2, True), (4, 4, 1, True)],
)
def test_bars_outside_the_table(clearance, panes, gaps, coated):
    with pytest.raises(InputError, match="Give psi_gb"):
        iso10077_1.default_psi_gb("metal", clearance, panes=panes, gaps=gaps, coated=coated)


def test_shutter_classes():
    classes = ("very-high", "high", "average", "low", "tight")
    added = [iso10077_1.shutter_added_resistance(0.2, name) for name in classes]
    assert added == pytest.approx([0.08, 0.14, 0.22, 0.30, 0.36])
