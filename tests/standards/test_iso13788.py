import numpy as np
import pytest

from frameflow.standards import iso13788
from frameflow.standards.iso13788 import Climate


def test_saturation_pressure_matches_the_standards_table():
    assert iso13788.saturation_pressure([-10, 0, 10, 20]) == pytest.approx([259, 611, 1227, 2337], abs=0.6)


def test_dew_point_and_mould_limit_of_room_air():
    # The figures that handbooks give for 20 °C and 50 %.
    assert iso13788.dew_point(20, 50) == pytest.approx(9.27, abs=0.005)
    assert iso13788.mould_limit(20, 50) == pytest.approx(12.62, abs=0.005)


def test_saturation_temperature_inverts_the_pressure_over_ice_and_water():
    temperatures = np.linspace(-40, 60, 21)
    pressures = iso13788.saturation_pressure(temperatures)
    assert iso13788.saturation_temperature(pressures) == pytest.approx(temperatures)
    assert np.isfinite(iso13788.dew_point(20, 0))


def test_one_condensing_plane_by_hand():
    climate = Climate(np.array([2200.0, 500.0, 450.0]), 1200, 300)
    pressures, rates = iso13788.glaser(np.array([0.0, 1.0, 5.0]), climate)
    assert pressures == pytest.approx([1200, 500, 300])
    assert rates * 1e10 == pytest.approx([0, 2 * (700 / 1 - 200 / 4), 0])


def test_a_wet_plane_dries_to_both_sides():
    climate = Climate(np.array([2400.0, 2000.0, 1900.0]), 1200, 1000)
    positions = np.array([0.0, 1.0, 5.0])
    assert not iso13788.glaser(positions, climate)[1].any()
    assert iso13788.glaser(positions, climate, wet=[1])[1][1] * 1e10 == pytest.approx(-2 * (800 + 1000 / 4))


def test_the_year_starts_with_the_first_month_that_condenses():
    winter = Climate(np.array([2200.0, 500.0, 450.0]), 1200, 300)
    summer = Climate(np.array([2400.0, 2000.0, 1900.0]), 1200, 1000)
    start, held = iso13788.monthly_balance(np.array([0.0, 1.0, 5.0]), [winter] + [summer] * 10 + [winter])
    gain, loss = 2e-10 * 650 * 86400, 2e-10 * 1050 * 86400  # by hand, in a day
    assert start == 11
    assert held[[11, 0, 1, 2], 1] == pytest.approx([31 * gain, 62 * gain, 62 * gain - 28 * loss, 0])
