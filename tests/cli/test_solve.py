"""frameflow solve, as a user meets it."""

import json
import subprocess
import sys

import meshio
import numpy as np
import pytest

from support import EXAMPLES, FRAMES, run

D4 = (FRAMES / "D4.toml").read_text(encoding="utf-8")


def test_a_drawing_gives_a_summary_json_and_fields(tmp_path):
    outcome = run("solve", EXAMPLES / "aluminium-sash.dxf", "--out", tmp_path)
    result = json.loads((tmp_path / "aluminium-sash.json").read_text())
    grid = meshio.read(tmp_path / "aluminium-sash.vtu")
    assert outcome.exit_code == 0
    assert f"{result['l2d']:.4f}" in outcome.stdout
    assert "mesh's error only" in outcome.stdout
    assert len(grid.points) == result["nodes"]
    assert grid.points.max(axis=0) == pytest.approx([85, 302, 0])
    assert {"heat_flux", "conductivity", "material"} <= set(grid.cell_data)
    assert np.ptp(grid.point_data["stream_function"]) == pytest.approx(
        result["heat_flow"]["interior"], rel=2e-3
    )
    far = grid.points[grid.cells[0].data].mean(axis=1)[:, 1] > 280
    assert grid.cell_data["heat_flux"][0][far, 0] == pytest.approx(-20 * result["u_p"], rel=0.01)


def test_json_is_all_that_standard_output_holds():
    outcome = run("solve", EXAMPLES / "aluminium-sash.dxf", "--json", "--tolerance", "0.01")
    assert json.loads(outcome.stdout)["tolerance"] == 0.01
    assert "warning:" in outcome.stderr


def test_a_tolerance_that_is_not_reached_exits_with_1(tmp_path):
    (tmp_path / "a.toml").write_text(D4 + "\n[limits]\nnodes = 2000\n", encoding="utf-8")
    outcome = run("solve", tmp_path / "a.toml", "--tolerance", "1e-6", "--json")
    assert outcome.exit_code == 1
    assert json.loads(outcome.stdout)["tolerance_met"] is False


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "no such file"),
        (D4.replace("ity = 0.13", "ty = 0.13"), "softwood.conductivty'. Did you mean 'conductivity'?"),
        (D4.replace("conductivity = 0.13", "conductivity = 0"), "materials.softwood: conductivity is 0"),
        (D4.replace("conductivity = 0.13", "conductivity = nan"), "materials.softwood: conductivity is nan"),
        (D4.replace("conductivity = 0.13", "conductivity = 0,13"), "decimals with a point"),
        (D4.replace("= 0.13\n", '= "low"\n', 1), "'materials.softwood.conductivity' is 'low'"),
        (D4.replace('"epdm"', '"epdn"'), "unknown material 'epdn'. Did you mean 'epdm'?"),
        (D4.replace("[[300, 46]", "[[1e300, 46]"), "regions[1]: the outline has the point (1e+300, 46)"),
        (D4[D4.index("[[regions]]") :], "no boundary"),
        (D4 + '[[regions]]\nmaterial = "steel"\noutline = [[0, -9], [5, -9], [5, -5]]', "'steel' at ("),
        ("format = 2\n" + D4, "format 2"),
    ],
)  # fmt: skip
def test_bad_input_names_its_cause_and_writes_nothing(tmp_path, text, words):
    if text:
        (tmp_path / "frame.toml").write_text(text, encoding="utf-8")
    outcome = run("solve", tmp_path / "frame.toml", "--out", tmp_path / "out")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert words in outcome.stderr
    assert "frame.toml" in outcome.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "cp1250"])
def test_a_case_file_as_windows_saves_it_gives_the_same_result(tmp_path, encoding):
    path = tmp_path / "Okvir č. 4" / "Fenêtre bois.TOML"
    path.parent.mkdir()
    text = D4.replace("conductivity", "Conductivity").replace('"softwood"', '"Soft wood"')
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    results = [json.loads(run("solve", file, "--json").stdout) for file in (path, FRAMES / "D4.toml")]
    assert results[0]["l2d"] == results[1]["l2d"]


def test_a_full_disk_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    run("solve", FRAMES / "D4.toml", "--out", tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    room = iter([True])

    def sync(_):
        if not next(room, False):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", sync)
    outcome = run("solve", FRAMES / "D4.toml", "--out", tmp_path, "--tolerance", "0.01")
    assert outcome.exit_code == 2
    assert "No space left" in outcome.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_help_imports_no_heavy_library():
    traced = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "frameflow", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.split("|")[-1].strip().partition(".")[0] for line in traced.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numba", "numpy", "scipy", "shapely", "ezdxf", "matplotlib"}
