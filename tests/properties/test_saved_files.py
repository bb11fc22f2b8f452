"""Files as people save them give the clean file's result, or a message that names the cause."""

import json
import unicodedata

import pytest

from frameflow_io.epw import read_epw
from frameflow_io.series import read_series
from support import run

CASE = """# Presjek špalete
title = "Špaleta ž"
format = 1

[materials."žbuka fina"]
conductivity = 0.5

[[regions]]
material = "žbuka fina"
outline = [[0, 0], [1000, 0], [1000, 100], [0, 100]]

[boundaries]
interior = { lines = [[[0, 100], [1000, 100]]] }
exterior = { lines = [[[0, 0], [1000, 0]]] }
"""
WALL = """title = "Špaleta ž"
[interior]
temperature = 20
[exterior]
temperature = 0
[[layers]]
thickness = 100
conductivity = 0.5
"""
WINDOW = """title = "Špaleta ž"
width = 1000
height = 1000
frame = { u_f = 2, width = 100 }
glazing = { u_g = 1, psi_g = 0.05 }
"""
GEOMETRY = """Type;Priority;X1;Y1;X2;Y2;Material
Material;1;0;0;1000;100,0;žbuka fina
Boundary;2;0;100;1000;100;Interior
Boundary;3;0;0;1000;0;Exterior
"""
MATERIALS = "Material;Conductivity\nžbuka fina;0,5\n"
U = 1 / (0.13 + 0.1 / 0.5 + 0.04)  # exact, for a slab
U_W = 0.64 * 1 + 0.36 * 2 + 3.2 * 0.05  # ISO 10077-1's sum

FORMS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "windows line ends": lambda text: text.replace("\n", "\r\n").encode(),
    "old mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "separate accents": lambda text: text.replace(
        '"žbuka fina"]', unicodedata.normalize("NFD", '"žbuka fina"]')
    ).encode(),
    "capitals": lambda text: text.upper().encode(),
    "no-break spaces": lambda text: text.replace(" = ", "\xa0=\xa0").replace(";", "\xa0;").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


def answer(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize(
    ("command", "files", "field", "expected"),
    [
        ("solve", {"Špaleta 1.TOML": CASE}, "l2d", U),
        ("wall", {"vanjski zid.toml": WALL}, "u", U),
        ("window", {"prozor č.toml": WINDOW}, "u_w", U_W),
        ("solve", {"Ž geometry.CSV": GEOMETRY, "Ž Materials.csv": MATERIALS}, "l2d", U),
    ],
    ids=["case", "wall", "window", "tables"],
)
def test_a_file_gives_the_clean_result(tmp_path, form, command, files, field, expected):
    folder = tmp_path / "Moji crteži (2)"
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_bytes(form(text))
    assert answer(command, folder / next(iter(files)))[field] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("clean", "typed", "cause"),
    [
        ("format = 1", 'format = "1"', "Write format = 1, without quotes"),
        ("format = 1", "format = 0", "Write format = 1."),
        ("format = 1", "format = 2", "Upgrade frameflow"),
        ("= 0.5", "= 0,5", "decimals with a point"),
        ("= 0.5", "= .5", "as in 0.5"),
        ("= 0.5", '= "0.5"', "without quotes"),
        ("= 0.5", "= 0.5 W/mK", "Leave out the unit"),
        ("= 0.5", "= 0.5\nconductivity = 0.6", "each key and each table once"),
        ('"Špaleta ž"', "“Špaleta”", "straight quotes"),
        ('"Špaleta ž"', "2024", "Put it in quotes"),
        ("format = 1", "cavities.split = True", "small letters"),
        ("# Presjek špalete", "```toml", "begin with ```"),
    ],
)
def test_a_slip_of_typing_is_named(tmp_path, clean, typed, cause):
    (tmp_path / "case.toml").write_text(CASE.replace(clean, typed), encoding="utf-8")
    result = run("solve", tmp_path / "case.toml")
    assert result.exit_code == 2
    assert cause in result.stderr


HOURS = "time (h),air (°C)\n0,-1.5\n1,-1.5\n2,-1.5\n"
WEATHER = "DATA PERIODS,1\n1999,1,1,1,60,A7,-1.5,0\n1999,1,1,2,60,A7,-1.5,0\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", HOURS.replace("\n0,", "\nh,-\n0,")),
        ("a.csv", HOURS.replace("(", "（").replace(")", "）").replace("1.5", "１．５")),
        ("a.csv", f"```csv\n{HOURS}```\n"),
        ("a.epw", WEATHER.replace(",", ";").replace(".", ",")),
        ("a.epw", WEATHER.replace(",", "\t").replace("-", "−")),
        ("a.epw", WEATHER.replace(",1,1,", ",1.0,1.0,")),
        ("a.epw", '"' + WEATHER.strip().replace(",", '","').replace("\n", '"\n"').replace(".", ",") + '"'),
    ],
    ids=["units twice", "full width", "fenced", "semicolons", "tabs", "points", "quoted"],
)
def test_a_series_gives_the_clean_values(tmp_path, name, text):
    (tmp_path / name).write_text(text, encoding="utf-8")
    series = (read_epw if name.endswith("epw") else read_series)(tmp_path / name)
    assert (list(series.times), list(series.values), series.unit) == ([0, 3600, 7200], [-1.5] * 3, "°C")
