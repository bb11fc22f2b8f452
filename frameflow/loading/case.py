"""The case file: a section's own keys, and those that say where its geometry comes from."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from frameflow import schema
from frameflow.constants import FORMAT
from frameflow.errors import located
from frameflow.loading.drawing.settings import DrawingSettings
from frameflow.loading.sources import Sources
from frameflow.model.provenance import Provenance
from frameflow.model.section import Section
from frameflow_io.documents import toml_bytes


@dataclass(frozen=True, kw_only=True)
class Case(Section, DrawingSettings, Sources):
    """Everything that a case file can say."""

    def typed_section(self) -> Section:
        """The section as it is typed, without any file's geometry."""
        return Section(**{field.name: getattr(self, field.name) for field in dataclasses.fields(Section)})


def case_document(path: Path, shared: Path | None, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The checked keys for `path`: those of the `shared` case, then its own, then the overrides."""
    own = schema.read_document(path, Case) if path.suffix.lower() == ".toml" else {"drawing": path}
    base = schema.read_document(shared, Case) if shared else {}
    return schema.merged(schema.merged(base, own), schema.checked(overrides, Case))


def build_case(document: Mapping[str, Any], path: Path, shared: Path | None) -> Case:
    with located(shared if shared and path.suffix.lower() != ".toml" else path):
        case = schema.build(Case, document)
    return dataclasses.replace(case, provenance=Provenance(inputs=(path, shared) if shared else (path,)))


def case_bytes(section: Section) -> bytes:
    """A case file that loads as `section`."""
    return toml_bytes({"format": FORMAT, **schema.to_document(section, defaults=False)})
