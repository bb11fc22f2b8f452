"""From a section of solids to one whose cavities and surfaces are explicit, by ISO 10077-2."""

from frameflow.errors import InputError
from frameflow.model.section import Section


def prepare(section: Section) -> Section:
    """The section with its cavities, surfaces and panel as the standard asks. It has no `interior`."""
    if section.interior is None:
        return section
    raise InputError("cavities and surfaces cannot be found from 'interior'. Draw the boundaries.")
