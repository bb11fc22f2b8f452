import json

import pytest

from support import EXAMPLES, run

WALLS = EXAMPLES / "walls"


def test_json_has_the_fixed_names():
    result = json.loads(run("wall", WALLS / "insulated-wall.toml", "--json", "--depth", 20).stdout)
    assert {"u", "heat_flux", "temperatures", "damping", "time_lag"} <= set(result)
    assert result["depths"][-1] == {"depth": 20, "temperature": pytest.approx(18.3402, abs=1e-4)}


@pytest.mark.parametrize(
    ("name", "line"),
    [("tank", "379.643 W/m"), ("timber-frame", "limits 3.304 and 3.435"), ("flat-roof", "dry again in Jul")],
)
def test_the_summary_has_the_published_figures(name, line):
    assert line in run("wall", WALLS / f"{name}.toml").stdout


def test_the_report_keeps_names_as_text(tmp_path):
    text = (WALLS / "insulated-wall.toml").read_text(encoding="utf-8").replace("blocks", "<b>$x^$")
    (tmp_path / "w.toml").write_text(text, encoding="utf-8")
    assert run("wall", tmp_path / "w.toml", "--out", tmp_path / "out", "--report").exit_code == 0
    names = {path.name for path in (tmp_path / "out").iterdir()}
    assert names == {"w.json", "w.html", "w.png", "w-vapour.png", "w-sweep.png"}
    assert "&lt;b&gt;$x^$" in (tmp_path / "out" / "w.html").read_text(encoding="utf-8")


def test_a_misspelt_key_names_the_file_and_the_remedy(tmp_path):
    (tmp_path / "w.toml").write_text("[[layers]]\nthicknes = 5\n")
    result = run("wall", tmp_path / "w.toml")
    assert result.exit_code == 2
    assert "w.toml" in result.stderr
    assert "Did you mean 'thickness'" in result.stderr
