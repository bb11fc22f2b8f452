"""`frameflow view`."""

import sys

import numpy as np
import pytest
from PIL import Image

from frameflow.output.fields import fields_of
from support import run


def test_a_screenshot_shows_each_material(slab, slab_folder, tmp_path):
    pytest.importorskip("pyvista")
    done = run("view", slab_folder / "slab.json", "--screenshot", tmp_path / "view.png")
    if "needs OpenGL" in done.stderr and "Error" not in done.stderr:
        pytest.skip("there is no OpenGL")
    assert done.exit_code == 0, done.stderr
    pixels = np.asarray(Image.open(tmp_path / "view.png").convert("RGB")).astype(int)
    areas = [
        (np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=2) <= 1).sum()
        for colour in fields_of(slab).colours.values()
    ]
    assert np.sort(areas) / sum(areas) == pytest.approx([0.25, 0.25, 0.5], abs=0.03)


def test_without_the_extra_it_says_what_to_install(slab_folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvista", None)
    done = run("view", slab_folder / "slab.vtu")
    assert done.exit_code == 1
    assert "pip install pyvista" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_offers_a_screenshot(slab_folder, monkeypatch):
    pytest.importorskip("pyvista")
    monkeypatch.delenv("DISPLAY", raising=False)
    done = run("view", slab_folder / "slab.vtu")
    assert done.exit_code == 1
    assert "--screenshot" in done.stderr


def test_a_damaged_file_is_bad_input(slab_folder, tmp_path):
    pytest.importorskip("pyvista")
    (tmp_path / "cut.vtu").write_bytes((slab_folder / "slab.vtu").read_bytes()[:1500])
    done = run("view", tmp_path / "cut.vtu", "--screenshot", tmp_path / "view.png")
    assert done.exit_code == 2
    assert "damaged" in done.stderr
    assert not (tmp_path / "view.png").exists()


def test_a_full_disk_is_not_taken_for_a_lack_of_opengl(slab_folder, tmp_path):
    pytest.importorskip("pyvista")
    resource = pytest.importorskip("resource")
    picture, before = tmp_path / "view.png", resource.getrlimit(resource.RLIMIT_FSIZE)
    picture.write_bytes(b"earlier")
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, before[1]))
    try:
        done = run("view", slab_folder / "slab.json", "--field", "mesh", "--screenshot", picture)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    if "needs OpenGL" in done.stderr and "Error" not in done.stderr:
        pytest.skip("there is no OpenGL")
    assert (done.exit_code, picture.read_bytes()) == (2, b"earlier")
    assert "Free some space" in done.stderr
