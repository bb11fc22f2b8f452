"""`psi = true` demands the second run. It must not turn a frame's own solid foot into an opaque infill."""

import pytest

from frameflow import Region, Section, solve
from support import rectangle

FRAME = [
    Region("softwood", [(0, 0), (78, 0), (78, 50), (18, 50), (18, 68), (0, 68)]),
    Region("softwood", rectangle(48, 50, 78, 68)),
    Region("epdm", rectangle(18, 58, 21, 68)),
    Region("epdm", rectangle(45, 58, 48, 68)),
]


@pytest.mark.parametrize(
    ("infill", "glazing"),
    [([], {"build_up": "4-16Ar-e4"}), (["panel"], {"build_up": "4-16-4"}), (["xps"], {})],
)
def test_demanding_psi_changes_nothing_where_it_is_found_anyway(infill, glazing):
    regions = [*FRAME, *(Region(material, rectangle(21, 55, 45, 270)) for material in infill)]
    found, demanded = (
        solve(Section(regions=regions, interior="+x", tolerance=0.02, glazing=glazing | {"psi": psi}))
        for psi in (None, True)
    )
    assert found.b_f == 68
    assert (demanded.u_f, demanded.psi_g, demanded.psi_p) == (found.u_f, found.psi_g, found.psi_p)
