"""Figures and cuts, on sections whose temperatures are known exactly."""

import csv
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import frameflow
from support import EXAMPLES, FRAMES, run


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


@pytest.mark.parametrize(
    ("glazing", "layers"), [("single", [(4, 1.0)]), ("double", [(4, 1.0), (16, 0.09), (4, 1.0)])]
)
def test_far_from_the_timber_sash_the_glass_is_one_dimensional(glazing, layers, tmp_path):
    """The expected values are those of resistances in series, from −10 °C (h = 23) to 22 °C (h = 7.7)."""
    name = f"timber-sash-{glazing}"
    result = frameflow.solve(EXAMPLES / f"{name}.toml")
    frameflow.save_figures(result, tmp_path, kinds=[], cuts=[((280, 0), (280, 80))])
    resistances = np.cumsum([1 / 23, *(d / 1000 / conductivity for d, conductivity in layers), 1 / 7.7])
    faces, exact = np.cumsum([15, *(d for d, _ in layers)]), -10 + 32 * resistances[:-1] / resistances[-1]
    glass = rows_of(tmp_path / f"{name}-cut-1.csv")
    assert column(glass, "y")[[0, -1]] == pytest.approx(faces[[0, -1]])
    assert column(glass, "temperature") == pytest.approx(
        np.interp(column(glass, "y"), faces, exact), abs=0.01
    )
    assert list(result.probes.values()) == pytest.approx(exact[[0, -1]], abs=0.01)
    assert not result.warnings


def test_plot_draws_everything_with_cuts_through_frame_and_glass(tmp_path):
    assert run("plot", EXAMPLES / "timber-sash-single.toml", "--out", tmp_path).exit_code == 0
    drawn = {path.stem.removeprefix("timber-sash-single-"): path for path in tmp_path.glob("*.png")}
    kinds = "materials surfaces isotherms heat-flow flux mesh surface-temperature cut-frame cut-glazing"
    assert set(drawn) == set(kinds.split())
    assert all(np.asarray(Image.open(path).convert("L")).std() > 10 for path in drawn.values())
    assert {row["material"] for row in rows_of(drawn["cut-glazing"].with_suffix(".csv"))} == {"glass"}
    assert "softwood" in {row["material"] for row in rows_of(drawn["cut-frame"].with_suffix(".csv"))}


@pytest.mark.parametrize("line", [((-10, -5), (110, 45)), ((0, 40), (0, 0)), ((20, 10), (80, 10))])
def test_a_cut_is_exact_across_along_and_between_layers(slab, line, tmp_path):
    frameflow.save_figures(slab, tmp_path, name="slab", kinds=[], cuts=[line])
    rows = rows_of(tmp_path / "slab-cut-1.csv")
    x, y = column(rows, "x"), column(rows, "y")
    exact = 20 / 0.7 * np.interp(y, [0, 10, 30, 40], [0.04, 0.06, 0.56, 0.57])
    assert column(rows, "temperature") == pytest.approx(exact, abs=1e-3)
    assert column(rows, "distance") == pytest.approx(np.hypot(x - line[0][0], y - line[0][1]), abs=1e-5)
    assert np.ptp(y) == pytest.approx(min(abs(line[1][1] - line[0][1]), 40))


def test_hostile_names_stay_text_in_figures(slab, hostile, tmp_path):
    kinds = ["materials", "surfaces", "isotherms"]
    frameflow.save_figures(slab, tmp_path, name="slab", kinds=kinds, formats="svg")
    for kind, names in zip(kinds, (hostile, hostile[:2], hostile[1:2]), strict=True):
        picture = ElementTree.parse(tmp_path / f"slab-{kind}.svg")
        texts = [element.text or "" for element in picture.iterfind(".//{*}text")]
        keyed = [text for text in texts if not text.startswith(kind.title())]  # all but the heading
        assert all(any(name in text for text in keyed) for name in names)
        assert picture.find(".//{*}script") is None


def test_the_dew_point_line_lies_where_the_slab_has_that_temperature(slab):
    """ISO 13788: air at 20 °C and 65 % has its dew point at 13.2 °C."""
    axes = frameflow.figure(slab, "isotherms", humidity=65).axes[0]
    (line,) = (lines for lines in axes.collections if len(getattr(lines, "levels", ())) == 1)
    assert line.get_paths()[0].vertices[:, 1] == pytest.approx(10 + 40 * (13.2 / 20 * 0.7 - 0.06), abs=0.08)


def test_figures_are_to_scale_and_zoom_on_the_frame(frame):
    near, whole = (frameflow.figure(frame, "materials", whole=each).axes[0] for each in (False, True))
    assert near.get_xlim()[0] < 0 < 110 < near.get_xlim()[1] < 200
    assert whole.get_xlim()[1] > 300
    assert np.ptp(near.transData.transform([(0, 0), (10, 10)]), axis=0).std() < 1e-6
    without_panel = replace(frame, other_run=None)  # its gas is of no special kind
    assert frameflow.figure(without_panel, "surfaces").axes[0].get_xlim()[1] < 200
    assert {"$b_f$ = 110", "$b_g$ = 190", "83", "28"} <= {text.get_text() for text in near.texts}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--figure", "isoterms"), "isotherms"),
        (("--figure", "humidity"), "relative_humidity"),
        (("--cut", "1,2,3"), "four numbers"),
        (("--cut", "0,500,100,500"), "misses the section"),
        (("--cut", "5,5,5,5"), "two different points"),
        (("--cut", "nan,0,5,5"), "cut"),
    ],
)
def test_a_bad_request_writes_nothing(options, words, tmp_path):
    done = run("plot", FRAMES / "D4.toml", "--tolerance", 0.05, "--out", tmp_path, *options)
    assert (done.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert words in done.stderr
