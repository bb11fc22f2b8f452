"""LBNL's sample models, against the results that THERM stored in them."""

import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest

from frameflow import solve
from frameflow.standards.iso15099 import effective_conductivity
from support import third_party

NO_RADIATION = "[[cavities.emissivities]]\nemissivity = 1e-6\ncavities = [[250, -145]]"


@pytest.mark.parametrize(
    ("name", "cavities", "stored", "allowed"),
    [
        ("Spacer_CMA.thmx", None, {"SpacerInteriorTag": 45.045}, 0.01),
        ("sample-sill.thmz", None, {"Frame": 2.018, "Edge": 2.340}, 0.03),
        ("sample-sill_CMA.thmx", None, {"Frame": 1.3047, "Edge": 0.7945}, 0.03),
        ("sample-sill_CMA.thmx", "stored", {"Frame": 1.3047, "Edge": 0.7945}, 0.03),
    ],
)
def test_u_factors(name, cavities, stored, allowed):
    result = solve(third_party(f"therm/{name}"), cavities=cavities)
    for tag, value in stored.items():
        assert result.u_factors[tag] == pytest.approx(value, rel=allowed)
        assert result.tags[tag].projections["y"].therm == pytest.approx(value, abs=0.0005)


def test_the_cavities_have_the_conductivities_that_therm_found():
    cavities = solve(third_party("therm/sample-sill_CMA.thmx")).cavities
    found = sorted(cavity.conductivity for cavity in cavities)
    assert found == pytest.approx([0.035653, 0.038554, 0.044626, 0.150632], rel=0.015)


def test_the_shade_agrees_once_its_cavity_has_no_radiation(tmp_path):
    path = third_party("therm/ID50_CS_single.thmz")
    assert "may lack the radiation" in solve(path).warnings[0]
    (tmp_path / "case.toml").write_text(NO_RADIATION)
    assert solve(path, case=tmp_path / "case.toml").u_factors["ShadeInETag"] == pytest.approx(4.334, rel=0.01)


def test_therms_own_field_shows_that_it_left_that_radiation_out():
    def nodes(name, keys):
        with zipfile.ZipFile(third_party("therm/ID50_CS_single.thmz")) as archive:
            listed = ElementTree.fromstring(archive.read(name)).find("Case/Nodes")
        return np.array([[float(node.findtext(key)) for key in keys] for node in listed])

    points, field = nodes("Mesh.xml", "xy"), nodes("SteadyStateMeshResults.xml", ("Temperature", "X-flux"))
    middle = np.hypot(*(points - points.mean(axis=0)).T) < 0.005
    conductivity = -field[middle, 1].mean() / np.polyfit(points[middle, 0], field[middle, 0], 1)[0]
    convection_alone = effective_conductivity(16.33, 21.1, "horizontal", (294.0, 255.4), (1e-9, 1e-9))
    assert conductivity == pytest.approx(convection_alone, rel=0.03)


def test_the_unsolved_shade_is_eleven_cells_of_the_solved_one():
    many, one = (solve(third_party(f"therm/{name}")) for name in ("CS03.thmx", "ID50_CS_single.thmz"))
    assert len(many.cavities) == 11
    assert many.u_factors["Edge"] == pytest.approx(one.u_factors["ShadeInETag"], rel=0.01)
