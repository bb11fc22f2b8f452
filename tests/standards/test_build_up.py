import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frameflow.errors import InputError
from frameflow.standards.build_up import Gap, Pane, parse_build_up
from frameflow.standards.en673 import transmittance

SPELLINGS = {
    "4-16-4": [
        "4/16/4",
        "4 16 4",
        " 4 – 16 – 4 ",
        "4+16+4",
        "4x16x4",
        "4mm / 16 mm air / 4mm",
        "4-16 Luft-4",
    ],
    "4-16(Ar 90%)-4": [
        *("4-16 argon-4", "4-16AR-4", "4/Ar16/4", "4-16Ar90-4", "4-16 (90% argon)-4", "4 16 argon 4"),
        *("4-16mm Argon 90 %-4", "4 16 90% Ar 4", "4-16Ar90+air10-4"),
    ],
    "4-16(Ar 90%)-e(0.03)4": ["4-16Ar-e4", "4/16Ar/E4", "4 16Ar e4", "4/16 Ar/4 Low-E", "4-16Ar-lowE 4"],
    "4e(0.03)-16-4": ["4e-16-4", "4 low-e/16/4", "Low E 4-16-4"],
    "6.4-15.5(Xe 90%)-4": ["6,4-15,5Xe-4", "6.4x15.5xenonx4"],
    "4-12(Ar 60% Kr 30%)-4": ["4-12Ar60Kr30-4", "4/12(60% Ar/30% Kr)/4", "4-12 Ar60/Kr30-4"],
    "4-12(SF6 70%)-e(0.1)4": ["4-12SF6 70%-e(0,1)4"],
    "8.76-16-6.38": ["44.2-16-33,1"],
}


@pytest.mark.parametrize(("meant", "typed"), [(m, t) for m, all_ in SPELLINGS.items() for t in (m, *all_)])
def test_spellings(meant, typed):
    assert str(parse_build_up(typed)) == meant


def test_layers_run_from_the_outside():
    unit = parse_build_up("6e-16Ar-4-12-e(0.1)4", emissivity=0.05, fill=80)
    assert unit.layers == (
        Pane(6, None, 0.05),
        Gap(16, {"argon": 80, "air": 20}),
        Pane(4),
        Gap(12, {"air": 100}),
        Pane(4, 0.1, None),
    )
    assert (unit.thickness, unit.warnings) == (42, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4--16-4", "negative"),
        ("4/-16/4", "negative"),
        ("4-0-4", "thickness of gap 1"),
        ("4-16Ne-4", "unknown gas 'ne' in gap 1"),
        ("4-16 argn-4", "Did you mean 'argon'"),
        ("4-16", "begin and end with a pane"),
        ("", "missing"),
        ("4-16-", "missing"),
        ("4-16e-4", "Put the e on a pane"),
        ("4Ar-16-4", "pane 1"),
        ("4+4-16-4", "pane 1"),
        ("44/2-16-44/2", "one kind of separator"),
        ("442-16-4", "thickness of pane 1"),
        ("4-16ArKr-4", "unknown gas"),
        ("4-16Ar+Kr-4", "share in per cent"),
        ("4-16Ar80Kr30-4", "110 %"),
        ("4-16Ar0.9-4", "Write 90"),
        ("4-16-4 low-e-16-4", "which face"),
        ("4-16-e(3)4", "emissivity of pane 2"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse_build_up(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("4-16-4e", "faces the room"),
        ("e4-16-4", "faces the outside"),
        ("44.2-16-4", "laminated"),
        ("44-16-4", "unusual"),
        ("4-0.016-4", "millimetres"),
    ],
)
def test_likely_slips_are_named(text, warning):
    (given_warning,) = parse_build_up(text).warnings
    assert warning in given_warning


def test_fill_as_a_fraction_is_read_aloud():
    unit = parse_build_up("4-16Ar-4", fill=0.8)
    assert unit.gaps[0].gases == {"argon": 80, "air": 20}
    assert "80 %" in unit.warnings[0]


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(
    st.lists(st.sampled_from([*"-/+ e.,()%x04", "16", "Ar", "-4-", "low-e", "mm"]), max_size=9).map("".join)
)
def test_any_text_gives_a_value_or_an_input_error(text):
    try:
        unit = parse_build_up(text)
    except InputError:
        return
    assert 0 < transmittance(unit).u_g < 7
