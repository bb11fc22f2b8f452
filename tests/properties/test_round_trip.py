"""A section that is saved as a case file loads as the same section."""

import dataclasses

import pytest
from hypothesis import given
from hypothesis import strategies as st

from frameflow import Material, load
from frameflow.loading.export import export
from properties.random_sections import moved, sections
from properties.seeded import seeded
from support import CASES

TEXT = st.text(st.characters(codec="utf-8"), max_size=12) | st.sampled_from(
    ["Zračni sloj", 'a "b" c', "x.y", "[\n  1,\n  2,\n]", "C:\\new", "a\xa0b", "\r\n"]
)


@seeded(40)
@given(sections(cavities=True), TEXT, TEXT, st.floats(0, 360), st.floats(1e-6, 1e6))
def test_a_random_section_survives(tmp_path, section, title, name, degrees, conductivity):
    section = dataclasses.replace(
        moved(section, degrees),
        title=title,
        probes={name: (degrees, -conductivity)},
        materials={**section.materials, f"own {name}": Material(conductivity, source=title)},
    )
    export(section, tmp_path / "case.toml")
    assert load(tmp_path / "case.toml") == section


@pytest.mark.parametrize("path", sorted((CASES / "validation").rglob("*.toml")), ids=lambda path: path.stem)
def test_a_validation_case_survives(tmp_path, path):
    export(load(path), tmp_path / "case.toml")
    assert load(tmp_path / "case.toml") == load(path)
