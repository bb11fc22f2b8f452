"""From a section of solids to one whose cavities and surfaces are explicit, by ISO 10077-2."""

import dataclasses

from frameflow.model.frame_settings import FrameSettings
from frameflow.model.section import Section


def prepare(section: Section) -> Section:
    """The section with its panel, cavities and surfaces as the standard asks. It has no `interior`.

    A section without `interior` is changed only as far as its settings ask.
    """
    settings = dataclasses.replace(section.frame, width=None)
    if section.interior is None and settings == FrameSettings() and not section.cavities.split:
        return section
    from frameflow.frames.steps import prepared

    return prepared(section)
