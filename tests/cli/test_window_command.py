import json
import subprocess
import sys

from support import EXAMPLES, run


def test_summary_has_the_rounded_value_the_shares_and_the_sizes():
    lines = [" ".join(line.split()) for line in run("window", EXAMPLES / "window.toml").stdout.splitlines()]
    assert "U_w 1.2 W/(m²K) (1.181)" in lines
    assert "frame U_f 1.850 0.557 m² 1.030 48 % given" in lines
    assert "600 × 1000 1.5 (1.549)" in lines


def test_json_is_what_out_writes(tmp_path):
    printed = json.loads(run("window", EXAMPLES / "door.toml", "--json", "--out", tmp_path).stdout)
    assert printed == json.loads((tmp_path / "door.json").read_text())
    assert printed["format"] == 1
    assert printed["u_w"] < printed["u_w_installed"]


def test_summary_of_a_double_window_with_everything_around_it(tmp_path):
    more = """
        [inner_window]
        gap = 50
        frame = { u_f = 2.0, width = 70 }
        glazing = { build_up = "4" }
        [shutter]
        permeability = "very high"
        [shutter_box]
        height = 200
        u_sb = 0.9
    """
    path = tmp_path / "double.toml"
    path.write_text((EXAMPLES / "window.toml").read_text(encoding="utf-8") + more, encoding="utf-8")
    text = run("window", path).stdout
    for part in (
        "Outer window: U_w = 1.181",
        "R_s = 0.179",
        "single glazing",
        "ΔR = 0.080",
        "with shutter box",
    ):
        assert part in text


def test_an_error_names_the_file_and_writes_nothing(tmp_path):
    path = tmp_path / "narrow.toml"
    path.write_text("width = 200\nheight = 900\nframe = {u_f = 2, width = 112}\nglazing = {build_up = '4'}")
    done = run("window", path, "--out", tmp_path / "out")
    assert (done.exit_code, done.stdout) == (2, "")
    assert "narrow.toml: the frame does not fit" in done.stderr
    assert not (tmp_path / "out").exists()


def test_a_window_of_numbers_does_not_load_the_solver():
    script = (
        "import sys; from frameflow.cli import main; main(sys.argv[1:], standalone_mode=False); "
        "sys.exit('numba' in sys.modules or 'shapely' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "window", EXAMPLES / "window.toml"], capture_output=True
    )
    assert done.returncode == 0
