import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frameflow.errors import InputError
from frameflow.model.optics import Optics
from frameflow.standards.sun import sun_shares

SHARE = st.floats(0, 1)
PANES = st.builds(lambda r, t: Optics(reflectance=r, transmittance=(1 - r) * t), SHARE, SHARE)


@given(st.lists(PANES, min_size=1, max_size=8))
def test_the_shares_of_any_stack_sum_to_one(panes):
    shares = sun_shares(panes)
    parts = [shares.reflected, *shares.absorbed, shares.transmitted]
    assert sum(parts) == pytest.approx(1, abs=1e-6)
    assert min(parts) >= 0


def test_three_panes_against_following_every_ray():
    r, t = np.array([0.08, 0.3, 0.15]), np.array([0.8, 0.5, 0.6])
    inward, outward, absorbed, reflected, through = np.array([1.0, 0, 0]), np.zeros(3), np.zeros(3), 0, 0
    for _ in range(200):
        absorbed += (1 - r - t) * (inward + outward)
        onward, back = t * inward + r * outward, r * inward + t * outward
        reflected, through = reflected + back[0], through + onward[-1]
        inward, outward = np.append(0, onward[:-1]), np.append(back[1:], 0)
    shares = sun_shares([Optics(reflectance=a, transmittance=b) for a, b in zip(r, t, strict=True)])
    assert (shares.reflected, *shares.absorbed, shares.transmitted) == pytest.approx(
        (reflected, *absorbed, through)
    )


def test_an_absorptance_alone_is_opaque():
    assert Optics(absorptance=0.6).shares == pytest.approx((0.4, 0.6, 0))


@pytest.mark.parametrize("shares", [(None, None, 0.8), (0.5, None, 0.8), (0.1, 0.1, 0.7)])
def test_incomplete_or_impossible_optics_are_refused(shares):
    with pytest.raises(InputError, match="transmittance"):
        Optics(**dict(zip(("reflectance", "absorptance", "transmittance"), shares, strict=True)))
