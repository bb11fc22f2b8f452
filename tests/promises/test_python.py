"""Python does what the command line and the files do, through `frameflow` alone."""

import json
import tomllib
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest

import frameflow
from frameflow import InputError, Material, Region, Section, load
from support import EXAMPLES, FRAMES, run

FROZEN = Path(__file__).with_name("format-1")


def keys_of(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "path", [FROZEN / "frame.toml", FROZEN / "junction.toml", EXAMPLES / "sunlit-slab-edge.toml"], ids=str
)
def test_a_dictionary_is_the_same_section_as_its_file(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    keys = keys_of(path)
    assert load(keys) == load(path.name)
    assert keys == keys_of(path)
    own = {field.name for field in fields(Section)} & keys.keys()
    assert "drawing" in keys or Section(**{name: keys[name] for name in own}) == load(path)


def test_dictionaries_take_classes_arrays_and_none():
    outline = np.array([[0, 0], [9, 0], [9, 9]])
    typed = Section(materials={"a": Material(2.0)}, regions=[Region("a", outline)], frame={"width": 9.0})
    keys = {
        "materials": {"a": Material(np.float64(2))},
        "regions": [{"material": "a", "outline": outline}],
        "frame": {"width": np.int64(9), "throat": None},
    }
    assert load(keys) == typed == Section(**keys)
    assert replace(typed, cavities={"method": "Radiosity"}).cavities.method == "radiosity"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"frame": {"widht": 9}}, "unknown key 'frame.widht'. Did you mean 'width'"),
        ({"frame": {"width": -9}}, "frame: width is -9"),
        ({"glazing": "4-16-4"}, "'glazing' is '4-16-4'. Give a dictionary"),
        ({"cavities": None}, "'cavities' is None"),
        ({"materials": {"a": 0.5}}, "'materials.a' is 0.5"),
        ({"boundaries": [1]}, "'boundaries' is .1.. Give a dictionary by name"),
        ({"regions": {"material": "pvc"}}, "'regions' is .* Give a list"),
        ({"regions": [{"material": "pvc"}]}, r"'regions\[1\].outline' is missing"),
    ],
)
def test_a_wrong_table_is_an_input_error(keys, message):
    with pytest.raises(InputError, match=message):
        Section(**keys)


def test_the_options_apply_to_a_path_a_dictionary_and_a_section():
    path, options = (
        FRAMES / "D9.toml",
        {"tolerance": np.float64(0.02), "cavities": "radiosity", "interior": "-y"},
    )
    for source in (path, keys_of(path), load(path)):
        section = load(source, **options)
        assert (section.tolerance, section.cavities.method, section.interior) == (0.02, "radiosity", "-y")


@pytest.mark.parametrize(
    ("command", "function", "source"),
    [
        ("solve", "solve", FRAMES / "D9.toml"),
        ("check", "check", FRAMES / "D9.toml"),
        ("glazing", "solve_glazing", "4-16Ar-e4"),
        ("window", "solve_window", EXAMPLES / "door.toml"),
        ("wall", "solve_wall", FROZEN / "wall.toml"),
    ],
)
def test_to_json_is_what_the_command_prints(command, function, source):
    assert frameflow.to_json(getattr(frameflow, function)(source)) == run(command, source, "--json").stdout


def test_a_wall_and_a_window_as_dictionaries():
    for name in ("wall", "window"):
        solver, path = getattr(frameflow, f"solve_{name}"), FROZEN / f"{name}.toml"
        given, read = (json.loads(frameflow.to_json(solver(source))) for source in (keys_of(path), path))
        assert given | {"inputs": {}} == read | {"inputs": {}}


def test_the_wrong_kind_of_value_is_named(tmp_path):
    with pytest.raises(InputError, match="Use save_wall"):
        frameflow.save(frameflow.solve_wall(FROZEN / "wall.toml"), tmp_path)
    with pytest.raises(InputError, match="is no result"):
        frameflow.to_json(Section())
    with pytest.raises(InputError, match="None is no section"):
        frameflow.solve(None)
