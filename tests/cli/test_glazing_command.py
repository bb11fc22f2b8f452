import json

import pytest

from support import run


def test_summary_states_one_decimal_and_each_layer():
    text = run("glazing", "4-16Ar-e4").stdout
    assert "U_g = 1.1 W/(m²K)" in text
    assert "ε_n 0.03 on face 3" in text
    assert "90 % argon, 10 % air" in text


def test_json_with_options_as_people_type_them():
    """ISO 10077-1 tabulates 1.5 for this unit."""
    done = run("glazing", "4-12", "argon-e4", "--emissivity", "0,1", "--fill", "90%", "--json")
    result = json.loads(done.stdout)
    assert result["u_g"] == pytest.approx(1.5, abs=0.05)
    assert (len(result["gaps"]), len(result["temperatures"])) == (1, 4)


def test_a_roof_light_loses_more():
    flat, upright = (json.loads(run("glazing", "4-16Ar-e4", "--slope", s, "--json").stdout) for s in (0, 90))
    assert flat["u_g"] > 1.3 * upright["u_g"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["4-16Ne-4"], "unknown gas"),
        (["4--16-4"], "negative"),
        (["4-16Ar-4", "--fill", "120"], "fill"),
        (["4-16-e4", "--emissivity", "low"], "not a number"),
        (["4-16-e4", "--emissivity", "nan"], "emissivity"),
    ],
)
def test_bad_input(arguments, message):
    done = run("glazing", *arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
