"""View factors against Hottel's crossed strings, and against rays that are cast one by one."""

import math

import numpy as np
import pytest

from frameflow_solvers.view_factors import grey_exchange, view_areas
from support import rectangle


def enclosure(outline, *islands):
    """The points and the walls, with the outline given anticlockwise like the islands."""
    rings = [np.array(outline, float), *(np.array(island, float)[::-1] for island in islands)]
    firsts = np.cumsum([0, *map(len, rings)])
    numbers = [first + np.arange(len(ring)) for first, ring in zip(firsts, rings, strict=False)]
    walls = np.concatenate([np.column_stack([own, np.roll(own, -1)]) for own in numbers])
    return np.concatenate(rings), walls.astype(np.int32)


def areas_of(points, walls):
    return view_areas(points, walls, np.arange(len(walls), dtype=np.int32), len(walls))


def cast(points, walls, count=120):
    """L·F by rays from `count` places on each wall, in `count` directions of equal weight."""
    z = points @ (1, 1j)
    starts, ways = z[walls[:, 0]], z[walls[:, 1]] - z[walls[:, 0]]
    steps, areas = (np.arange(count) + 0.5) / count, np.zeros((len(walls), len(walls)))
    for wall, (start, way) in enumerate(zip(starts, ways, strict=True)):
        rays = (way / abs(way) * np.exp(1j * np.arccos(2 * steps - 1)))[None, :, None]
        first = (starts - (start + steps * way)[:, None, None]) / rays  # with each ray along +x
        along = -first.imag / (ways / rays).imag
        distance = (first + along * ways / rays).real
        distance[(along < 0) | (along > 1) | (distance < 1e-9)] = np.inf
        areas[wall] = np.bincount(distance.argmin(axis=2).ravel(), minlength=len(walls)) * abs(way) / count**2
    return areas


def test_a_rectangle_has_its_crossed_strings():
    areas = areas_of(*enclosure(rectangle(0, 0, 4, 3)))
    assert areas[0] == pytest.approx([0, (4 + 3 - 5) / 2, 5 - 3, (4 + 3 - 5) / 2, 0], abs=1e-12)
    assert areas[1, 3] == pytest.approx(5 - 4, abs=1e-12)


def test_a_pair_in_the_shadow_of_a_fin_has_strings_that_bend_round_it():
    fin = [(0, 0), (4, 0), (4, 3), (0, 3), (0, 1.6), (1.5, 1.6), (1.5, 1.4), (0, 1.4)]
    uncrossed = 3 + 2 * math.hypot(1.5, 1.4) + 0.2
    assert areas_of(*enclosure(fin))[0, 2] == pytest.approx((2 * 5 - uncrossed) / 2, abs=1e-12)


def test_a_pair_sees_each_other_on_both_sides_of_an_island():
    areas = areas_of(*enclosure(rectangle(0, 0, 4, 4), rectangle(1, 1.5, 3, 2.5)))
    crossed, round_it = math.hypot(3, 1.5) + math.hypot(1, 2.5), 2 * math.hypot(3, 1.5) + 1
    assert areas[0, 2] == pytest.approx(2 * (2 * crossed - 4 - round_it) / 2, abs=1e-12)


def _star(seed):
    random = np.random.default_rng(seed)
    z = random.uniform(3, 10, 14) * np.exp(2j * np.pi * (np.arange(14) + random.uniform(0, 0.8, 14)) / 14)
    return np.column_stack([z.real, z.imag]), [(-2, -1), (0, -1.2), (-1, 1)], [(0.5, 0), (2, 0.3), (1, 1.5)]


COMB = [
    (0, 0),
    (3, 0),
    (9, 0),
    (9, 6),
    (7, 6),
    (7, 2),
    (5, 2),
    (5, 6),
    (4, 6),
    (4, 2),
    (2, 2),
    (2, 6),
    (0, 6),
]


@pytest.mark.parametrize("rings", [_star(1), _star(2), (COMB, rectangle(4, 0.5, 5, 1.5))])
def test_any_cavity_agrees_with_rays_and_loses_nothing(rings):
    points, walls = enclosure(*rings)
    areas, lengths = areas_of(points, walls), np.hypot(*(points[walls[:, 0]] - points[walls[:, 1]]).T)
    assert areas[:-1, :-1] / lengths[:, None] == pytest.approx(
        cast(points, walls) / lengths[:, None], abs=0.006
    )
    assert areas[:-1, :-1].sum(axis=1) == pytest.approx(lengths, rel=1e-10)
    assert (areas == areas.T).all()


def test_walls_on_a_grid_lose_nothing_however_they_are_turned():
    """Rounding decides on which side of a ray the corners in line with it fall."""
    points, walls = enclosure(COMB, rectangle(4, 0.5, 5, 1.5))
    upright = areas_of(points, walls)
    for angle in np.linspace(0.1, 6, 25):
        z = (points @ (1, 1j)) * np.exp(1j * angle) + 1000
        assert areas_of(np.column_stack([z.real, z.imag]), walls) == pytest.approx(upright, abs=1e-8)


def test_a_grey_body_in_a_grey_shell_has_the_exchange_of_two_surfaces():
    points, walls = enclosure(rectangle(0, 0, 4, 4), rectangle(1, 1, 2, 2))
    areas = view_areas(points, walls, np.repeat([0, 1], 4).astype(np.int32), 2)
    exact = 4 / (1 / 0.3 + 4 / 16 * (1 / 0.6 - 1))
    assert grey_exchange(areas, np.array([0.6, 0.3]))[0, 1] == pytest.approx(exact)
