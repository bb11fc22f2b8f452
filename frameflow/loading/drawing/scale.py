"""Whether a drawing's size, in the units that it was read in, is plausible."""

from collections.abc import Sequence

import shapely

from frameflow.loading.drawing.settings import UNITS, DrawingSettings
from frameflow.loading.drawing.shapes import Shape, polygons_of
from frameflow.model.provenance import Provenance
from frameflow.model.section import Section
from frameflow_io.dxf.records import Drawing

# The longer side in mm. Either range is left by the usual section when inches and millimetres are mixed up.
_FRAME = (40.0, 3000.0)
_DETAIL = (15.0, 20_000.0)
_FRAME_KINDS = {"panel", "gasket", "glass", "cavity", "slightly-ventilated-cavity"}


def unit_name(length: float) -> str:
    return next((symbol for symbol, (mm, _) in UNITS.items() if mm == length), f"units of {length:g} mm")


def scale_record(
    drawing: Drawing, shapes: Sequence[Shape], settings: DrawingSettings, section: Section
) -> Provenance:
    """A note on the units, and a warning if the case does not state them and they look wrong."""
    if settings.units:
        return Provenance(notes=(f"The drawing is in {unit_name(drawing.unit)}, as the case says.",))
    reason = "as its header says" if drawing.header_unit else "as its header names no unit"
    read_as = f"read in {unit_name(drawing.unit)}, {reason}"
    record = Provenance(notes=(f"The drawing is {read_as}.",))
    if not shapes:
        return record
    left, bottom, right, top = shapely.total_bounds(polygons_of(shapes))
    size = max(right - left, top - bottom)
    is_frame = any(section.material(s.material).kind in _FRAME_KINDS for s in shapes if s.material)
    low, high = _FRAME if is_frame else _DETAIL
    if low <= size <= high:
        return record
    likely = [unit for unit in ("mm", "in", "m", "cm") if low <= size / drawing.unit * UNITS[unit][0] <= high]
    return record.adding(
        warnings=[
            f"the section measures {right - left:.5g} × {top - bottom:.5g} mm when it is {read_as}. "
            f"That is implausible for a {'frame' if is_frame else 'building detail'}. "
            f'State the units in the case file, such as units = "{likely[0] if likely else "mm"}".'
        ]
    )
