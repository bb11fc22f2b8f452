"""The files for ParaView, read back by meshio and by VTK."""

import runpy
import subprocess
import sys

import meshio
import numpy as np
import pytest

from support import FRAMES

# Through the slab's layers in series, from 20 °C to 0 °C.
FLUX = 20 / (0.13 + 0.01 / 1 + 0.02 / 0.04 + 0.01 / 0.5 + 0.04)


@pytest.fixture
def pyvista():
    return pytest.importorskip("pyvista")


def test_meshio_reads_the_slabs_exact_fields(slab_folder, hostile):
    mesh = meshio.read(slab_folder / "slab.vtu")
    y = mesh.points[:, 1]
    exact = FLUX * np.interp(y, [0, 10, 30, 40], [0.04, 0.06, 0.56, 0.57])
    assert mesh.point_data["temperature"] == pytest.approx(exact, abs=1e-3)
    assert np.abs(mesh.cell_data["heat_flux"][0] - [0, -FLUX, 0]).max() < 1e-3 * FLUX
    assert np.ptp(mesh.point_data["stream_function"]) == pytest.approx(0.1 * FLUX, rel=1e-4)
    for name, conductivity in zip(hostile, (0.5, 0.04, 1), strict=True):
        own = mesh.cell_data["material"][0] == mesh.field_data[f"material: {name}"]
        assert set(mesh.cell_data["conductivity"][0][own]) == {conductivity}


def test_meshio_and_vtk_read_the_same_from_every_file(pyvista, frame_folder, slab_folder):
    paths = [*frame_folder.glob("*.vtu"), *slab_folder.glob("*.vtu")]
    assert len(paths) == 3
    for path in paths:
        mesh, grid = meshio.read(path), pyvista.read(path)
        assert grid.active_scalars_name == "temperature"
        assert np.array_equal(grid["temperature"], mesh.point_data["temperature"])
        assert np.array_equal(grid["heat_flux"], mesh.cell_data["heat_flux"][0])
        assert set(grid.field_data) == set(mesh.field_data)


def test_lines_carry_names_conditions_and_heat_flows(pyvista, slab_folder, hostile):
    lines = pyvista.read(slab_folder / "slab-boundaries.vtp").compute_cell_sizes()
    for name, length, values in (
        (f"in {hostile[0]}", 100, (20, 0.13, 0.1 * FLUX)),
        (f"=out {hostile[1]}", 100, (0, 0.04, -0.1 * FLUX)),
        ("adiabatic", 80, (np.nan, np.nan, 0)),
    ):
        own = lines["name"] == name
        assert lines["Length"][own].sum() == pytest.approx(length)
        found = [lines[key][own].mean() for key in ("air_temperature", "resistance", "heat_flow")]
        assert found == pytest.approx(values, rel=1e-5, nan_ok=True)
    outlines = pyvista.read(slab_folder / "slab-outlines.vtp").compute_cell_sizes()
    assert [outlines["Length"][outlines["name"] == name].sum() for name in hostile] == [220, 240, 220]


def test_lines_hold_no_numbers_as_text(slab_folder):
    """ParaView 5.11 crashes on a boundary's NaN in that form, although later readers take it."""
    assert b'format="ascii"' not in (slab_folder / "slab-boundaries.vtp").read_bytes()


def test_paraviews_script_holds_names_as_text(slab_folder, hostile, tmp_path):
    script = (slab_folder / "slab-paraview.py").read_text(encoding="utf-8")
    (tmp_path / "settings.py").write_text(script.rpartition("if RESULT:")[0], encoding="utf-8")
    assert runpy.run_path(tmp_path / "settings.py")["RESULT"]["materials"] == sorted(hostile)


def test_saving_without_a_report_loads_nothing_that_draws(tmp_path):
    code = (
        "import sys, frameflow; frameflow.save(frameflow.solve(sys.argv[1], tolerance=0.05), sys.argv[2]);"
        "print(*{'matplotlib', 'jinja2', 'pyvista'} & set(sys.modules), end='')"
    )
    command = [sys.executable, "-c", code, FRAMES / "D4.toml", tmp_path]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == ""
    assert (tmp_path / "D4.vtu").is_file()
