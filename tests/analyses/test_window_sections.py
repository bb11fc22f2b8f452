"""Windows whose values come from solved sections. Reference values are those of ISO 10077-2's test frames."""

import json

import pytest

from frameflow.analyses import solve as solving
from frameflow.analyses.window.solve import solve_window
from frameflow.errors import InputError
from support import FRAMES, run

WOOD, PVC, BOX = (FRAMES / f"{name}.toml" for name in ("D4", "D7", "D8"))
KNOWN_GLAZING = {"u_g": 1.1, "psi_g": 0.06}


def window(**keys):
    return solve_window({"width": 1230, "height": 1480, "glazing": KNOWN_GLAZING, **keys}, tolerance=0.005)


@pytest.fixture
def solved(monkeypatch):
    """The sections that reach the solver."""
    sections, solve = [], solving.solve
    monkeypatch.setattr(solving, "solve", lambda section: sections.append(section) or solve(section))
    return sections


def test_each_section_is_solved_once(solved):
    respelled = FRAMES / ".." / FRAMES.name / WOOD.name
    frame = {"section": WOOD, "head": {"section": respelled}, "sill": {"section": PVC}}
    result = window(frame=frame, sizes=[[600, 1000], [900, 900]])
    assert len(solved) == 2
    sill, head, *_ = result.terms
    assert (sill.origin, sill.source, head.source) == ("computed", "D7.toml", "D4.toml")
    pvc, wood = result.sections["D7.toml"], result.sections["D4.toml"]
    assert (pvc.l2d, wood.l2d) == pytest.approx((0.285, 0.346), rel=0.03)
    assert (sill.value, head.value) == (pvc.u_f, wood.u_f)
    assert (result.fields[0].width, result.fields[0].height) == (1230 - 220, 1480 - 110 - 48)


def test_bounds_hold_the_value_from_a_finer_mesh():
    keys = {"width": 1230, "height": 1480, "glazing": KNOWN_GLAZING, "frame": {"section": WOOD}}
    low, high = solve_window(keys, tolerance=0.01).u_w_bounds
    assert low < solve_window(keys, tolerance=0.0005).u_w < high < low + 0.03


def test_given_numbers_win_and_disagreements_are_named():
    result = window(frame={"section": WOOD, "u_f": 2, "width": 130}, mullions=[{"section": WOOD}])
    assert (result.terms[0].value, result.terms[0].origin, result.fields[0].x) == (2, "given", 130)
    for words in ("u_f = 2 is used", "b_f = 110.0 mm", "mullion 1: D4.toml has an infill on one side only"):
        assert any(words in warning for warning in result.warnings)


def test_shutter_box_from_its_section():
    (box,) = window(frame={"u_f": 1, "width": 100}, shutter_box={"height": 177, "section": BOX}).additions
    assert box.value == pytest.approx(0.181 / 0.177, rel=0.03)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"frame": {"section": BOX}}, "gives no U_f"),
        ({"frame": {"section": "absent.dxf"}}, "absent.dxf: no such file"),
        ({"frame": {"section": WOOD}, "installation": {"junction": WOOD}}, "gives no psi_external"),
    ],
)
def test_sections_that_do_not_give_what_is_asked(keys, message):
    with pytest.raises(InputError, match=message):
        window(**keys)


def test_out_writes_the_sections_too(tmp_path):
    (tmp_path / "wood.toml").write_bytes(WOOD.read_bytes())
    path = tmp_path / "w.toml"
    path.write_text("width = 900\nheight = 900\nframe.section = 'wood.toml'\nglazing.build_up = '4'")
    assert run("window", path, "--out", tmp_path / "out", "--tolerance", 0.01).exit_code == 0
    files = {file.name: file for file in (tmp_path / "out").iterdir()}
    assert sorted(files) == ["w-1-wood.json", "w-1-wood.vtu", "w.json"]
    whole, section = (json.loads(files[name].read_text()) for name in ("w.json", "w-1-wood.json"))
    assert whole["u_f"] == section["u_f"]
