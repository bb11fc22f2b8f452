"""Assemblies of part drawings, and the variants of a case. Expected places are worked out by hand."""

import json

import ezdxf
import pytest
import shapely

from frameflow.errors import InputError
from frameflow.loading.case import read_keys
from frameflow.loading.load import load
from support import rectangle, run


def drawing(path, layer, outline):
    document = ezdxf.new(units=4)
    document.modelspace().add_lwpolyline(outline, close=True, dxfattribs={"layer": layer})
    document.saveas(path)


def case(folder, text):
    drawing(folder / "block.dxf", "PVC", rectangle(0, 0, 40, 20))
    drawing(folder / "seal.dxf", "rubber", rectangle(0, 0, 10, 20))
    (folder / "case.toml").write_text(text)
    return folder / "case.toml"


def bounds(section):
    return {region.material: shapely.Polygon(region.outline).bounds for region in section.regions}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("shift = [5, 7]", (5, 7, 45, 27)),
        ("turn = 90", (-20, 0, 0, 40)),
        ('mirror = "x"', (-40, 0, 0, 20)),
        ('mirror = "y"\nturn = 90\nshift = [100, 0]', (100, 0, 120, 40)),
        ('units = "cm"\nshift = [1, 0]', (1, 0, 401, 200)),
    ],
)
def test_a_part_is_mirrored_then_turned_then_shifted(tmp_path, keys, expected):
    section = load(case(tmp_path, f'[parts.frame]\ndrawing = "block.dxf"\n{keys}'))
    assert bounds(section)["pvc"] == pytest.approx(expected, abs=1e-9)


def test_parts_are_repaired_together(tmp_path):
    text = """drawing = "block.dxf"
    layers.rubber = "epdm"
    priorities.pvc = 0
    parts.seal = {drawing = "seal.dxf", shift = [39, 0]}
    parts.spare = {drawing = "absent.dxf", omit = true}
    """
    section = load(case(tmp_path, text))
    assert bounds(section)["epdm"] == pytest.approx((40, 0, 49, 20))  # the gasket yields
    assert [path.name for path in section.provenance.inputs] == ["case.toml", "block.dxf", "seal.dxf"]
    assert not section.provenance.warnings


def test_a_part_that_seems_to_be_in_inches_is_a_warning(tmp_path):
    drawing(tmp_path / "small.dxf", "PVC", rectangle(0, 0, 3, 2))
    (warning,) = load(case(tmp_path, 'parts.a.drawing = "small.dxf"')).provenance.warnings
    assert warning.startswith("parts.a:") and "units" in warning


def test_rigid_parts_that_overlap_are_a_warning(tmp_path):
    text = 'parts.a.drawing = "block.dxf"\nparts.b = {drawing = "block.dxf", shift = [35, 0]}'
    (warning,) = load(case(tmp_path, text)).provenance.warnings
    assert "parts.a and parts.b overlap by 100.0 mm²" in warning


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('parts.seal.drawing = "seal.dxf"', "parts.seal: .*unknown layer 'rubber'"),
        ('parts.seal.drawing = "absent.dxf"', "parts.seal: .*no such file"),
        ("parts.seal.turn = 3", "'parts.seal.drawing' is missing"),
        ("variants.tolerance = [0.01, 0.02]", "variants of tolerance.*frameflow batch"),
        ("variants.tolerance = 0.01", "not a list of options"),
        ("variants.tolerance = [0.01, 0.01]", "listed twice"),
        ("variants.tolerence = [0.01]", "Did you mean 'tolerance'"),
        ("[[variants.mesh]]\ntolerance = 0.01", "has no name"),
    ],
)
def test_faults(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(case(tmp_path, text))


def test_a_key_varies_whether_it_is_quoted_or_not(tmp_path):
    text = '[variants]\n"parts.a.drawing" = ["x.dxf"]\nparts.b.drawing = ["y.dxf"]'
    variants = read_keys(case(tmp_path, text))["variants"]
    assert variants["parts.a.drawing"][0].keys == {"parts": {"a": {"drawing": tmp_path / "x.dxf"}}}
    assert variants["parts.b.drawing"][0].keys == {"parts": {"b": {"drawing": tmp_path / "y.dxf"}}}


def test_check_gives_the_account_of_an_assembly_with_a_faulty_part(tmp_path):
    path = case(
        tmp_path, 'parts.frame.drawing = "block.dxf"\nparts.seal = {drawing = "odd.dxf", shift = [40, 0]}'
    )
    drawing(tmp_path / "odd.dxf", "Teil 7", rectangle(0, 0, 10, 20))
    result = run("check", path, "--json", "--out", tmp_path / "out")
    account = json.loads(result.stdout)
    assert result.exit_code == 2
    assert {layer["name"]: layer["area"] for layer in account["layers"]} == {"PVC": 800, "Teil 7": 200}
    assert account["extent"] == [[0, 0], [50, 20]]
    assert account["problems"][0].startswith("parts.seal: unknown layer 'Teil 7'")
    assert (tmp_path / "out" / "case-check.png").exists()
    form = tmp_path / "out" / "case-layers.toml"
    form.write_text(form.read_text().replace('"Teil 7" = ""', '"Teil 7" = "epdm"'))
    assert {region.material for region in load(form).regions} == {"pvc", "epdm"}


def test_a_part_is_warned_of_its_own_unused_keys_only(tmp_path):
    text = """layers.rubber = "epdm"
    parts.frame = {drawing = "block.dxf", layers = {PVCC = "pvc"}}
    parts.seal = {drawing = "seal.dxf", shift = [40, 0]}"""
    record = load(case(tmp_path, text)).provenance
    assert record.warnings == ("parts.frame: 'PVCC' in [layers] matches no layer. Did you mean 'PVC'?",)
    assert not any("matches no layer" in note for note in record.notes)
