"""Files of format 1 keep working, and files of a newer format are refused.

The files in `format-1` are frozen. Their results are those of version 0.1.0: they show that a key has kept
its meaning, and other tests show that the values are right.
"""

import json
import shutil
from pathlib import Path

import meshio
import pytest

import frameflow
from support import EXAMPLES, run

FROZEN = Path(__file__).with_name("format-1")
COMMANDS = {"frame": "solve", "junction": "solve", "window": "window", "wall": "wall"}
# These follow the mesh or the wording, so only their presence and their type are promised.
FREE = {
    "version", "nodes", "heat_balance", "mesh_change", "lowest_at", "highest_at", "warnings", "notes",
    "found", "source", "inputs", "line", "box", "influences", "zones", "mould", "condensation",
}  # fmt: skip


def differences(stored, fresh, path="", is_free=False):
    """Where `fresh` lacks a field of `stored`, or gives another value."""
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key, value in stored.items():
            if key in fresh:
                yield from differences(value, fresh[key], f"{path}.{key}", is_free or key in FREE)
            else:
                yield f"{path}.{key} is gone"
    elif isinstance(stored, list) and isinstance(fresh, list) and (is_free or len(stored) == len(fresh)):
        for index, (old, new) in enumerate(zip(stored, fresh, strict=False)):
            yield from differences(old, new, f"{path}[{index}]", is_free)
    elif not (isinstance(fresh, type(stored)) if is_free else fresh == close_to(stored, path)):
        yield f"{path} was {stored!r}, and is {fresh!r}"


def close_to(value, path):
    if not isinstance(value, float):
        return value
    if any(word in path for word in ("temperature", "lowest", "highest", "delta_t", "probes")):
        return pytest.approx(value, abs=0.1)
    return pytest.approx(value, rel=0.01, abs=1e-3 if "psi" in path else 0)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_frozen_file_gives_its_stored_result(name):
    outcome = run(COMMANDS[name], FROZEN / f"{name}.toml", "--json")
    assert outcome.exit_code == 0, outcome.stderr
    stored = json.loads((FROZEN / f"{name}.json").read_bytes())
    assert list(differences(stored, json.loads(outcome.stdout))) == []


def test_the_files_and_the_arrays_keep_their_names(tmp_path):
    assert run("solve", FROZEN / "junction.toml", "--out", tmp_path).exit_code == 0
    endings = (".json", ".vtu", ".vapour.vtu", "-outlines.vtp", "-boundaries.vtp", "-paraview.py")
    assert {path.name for path in tmp_path.iterdir()} >= {f"junction{ending}" for ending in endings}
    stored, fresh = (meshio.read(folder / "junction.vtu") for folder in (FROZEN, tmp_path))
    assert fresh.point_data.keys() >= stored.point_data.keys() >= {"temperature"}
    assert fresh.cell_data.keys() >= stored.cell_data.keys() >= {"heat_flux", "conductivity", "material"}


def test_the_stored_result_can_be_viewed(tmp_path):
    pytest.importorskip("pyvista")
    outcome = run("view", FROZEN / "junction.json", "--screenshot", tmp_path / "view.png")
    if "needs OpenGL" in outcome.stderr and "Error" not in outcome.stderr:
        pytest.skip("there is no OpenGL")
    assert outcome.exit_code == 0, outcome.stderr
    assert (tmp_path / "view.png").read_bytes().startswith(b"\x89PNG")


def test_the_frozen_case_can_be_plotted(tmp_path):
    assert run("plot", FROZEN / "junction.toml", "--figure", "isotherms", "--out", tmp_path).exit_code == 0
    assert (tmp_path / "junction-isotherms.png").read_bytes().startswith(b"\x89PNG")


@pytest.fixture
def newer(tmp_path, monkeypatch):
    """A file of format 2, with a key that format 1 lacks, and files of format 1 that lead to it."""
    monkeypatch.chdir(tmp_path)
    Path("newer.toml").write_text("from_the_future = 1\nformat = 2\n")
    Path("newer.json").write_text('{"format": 2}')
    shutil.copy(FROZEN / "junction.vtu", "newer.vtu")
    shutil.copy(EXAMPLES / "aluminium-sash.dxf", "sash.dxf")
    window = "width = 900\nheight = 900\nglazing = { u_g = 1, psi_g = 0.05 }\n"
    Path("by-section.toml").write_text(window + 'frame.section = "newer.toml"\n')
    Path("by-junction.toml").write_text(
        window + 'frame = { u_f = 1, width = 90 }\ninstallation.junction = "newer.toml"\n'
    )


@pytest.mark.parametrize(
    "command",
    [
        "solve newer.toml", "check newer.toml", "plot newer.toml", "convert newer.toml out.toml",
        "window newer.toml", "wall newer.toml", "solve sash.dxf --case newer.toml",
        "batch sash.dxf --case newer.toml --out out", "window by-section.toml", "window by-junction.toml",
        "view newer.toml --screenshot a.png", "view newer.json --screenshot a.png",
        "view newer.vtu --screenshot a.png",
    ],
)  # fmt: skip
def test_a_newer_format_is_refused_by_name(newer, command):
    if command.startswith("view"):
        pytest.importorskip("pyvista")
    outcome = run(*command.split())
    name = "newer.toml" if ".toml" in command else "newer.json"
    assert outcome.exit_code == 2
    assert f"{name}: the file has format 2, and this frameflow reads format 1" in outcome.stderr


def test_a_newer_case_is_a_failed_row_of_a_batch(newer):
    (row,) = frameflow.solve_batch("newer.toml", "out").rows
    assert (row.status, row.name) == ("failed", "newer")
    assert "has format 2" in row.message


@pytest.mark.parametrize("function", ["load", "solve", "solve_transient", "solve_window", "solve_wall"])
def test_a_newer_dictionary_is_refused(function):
    with pytest.raises(frameflow.InputError, match="has format 2"):
        getattr(frameflow, function)({"from_the_future": 1, "format": 2})
