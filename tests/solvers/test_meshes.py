"""The overlay against shapely's, and the meshes against the tiling."""

import numpy as np
import pytest
import shapely

from frameflow_solvers.bisection import refine
from frameflow_solvers.compiling import ints
from frameflow_solvers.meshers import GRADING, delaunay_mesh, grid_mesh
from frameflow_solvers.overlay import VOID, overlay
from support import circle, rectangle

SNAP = 0.002


def laid(rings):
    order = ints(range(len(rings)))
    return overlay(np.concatenate(rings, dtype=float), ints([len(r) for r in rings]), order, order, SNAP)


def random_rings(seed, kind):
    rng = np.random.default_rng(seed)
    if kind == "triangles":
        return [rng.uniform(0, 30, (3, 2)) for _ in range(8)]
    if kind == "islands":
        return [np.array(circle(rng.uniform(1, 12), 7, rng.uniform(0, 30, 2))) for _ in range(12)]
    corners = rng.integers(0, 10, (10, 2))
    rings = [np.array(rectangle(*c, *c + rng.integers(1, 6, 2)), float) for c in corners]
    if kind == "rectangles":
        return rings
    angle = rng.uniform(0, 6)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    return [(ring @ turn).round(4 if kind == "rounded" else 15) for ring in rings]


@pytest.mark.parametrize("kind", ["triangles", "islands", "rectangles", "turned", "rounded"])
def test_each_polygon_shows_the_area_that_shapely_finds(kind):
    for seed in range(25):
        rings = random_rings(seed, kind)
        result = laid(rings)
        covered = shapely.Polygon()
        for index in reversed(range(len(rings))):
            polygon = shapely.Polygon(rings[index])
            shown = result.tiling.areas[result.polygon == index].sum()
            assert shown == pytest.approx(shapely.difference(polygon, covered, grid_size=1e-7).area, abs=0.05)
            covered = shapely.union(covered, polygon, grid_size=1e-7).buffer(0)
        mesh = delaunay_mesh(result.tiling, 20_000)
        assert np.bincount(mesh.face, mesh.areas) == pytest.approx(result.tiling.areas)


def test_an_enclosed_gap_is_a_void():
    result = laid(
        [rectangle(0, 0, 9, 1), rectangle(0, 0, 1, 9), rectangle(8, 0, 9, 9), rectangle(0, 8, 9, 9)]
    )
    assert result.tiling.areas[result.polygon == VOID] == pytest.approx([49])


@pytest.mark.parametrize("mesher", [grid_mesh, lambda tiling: delaunay_mesh(tiling, 10_000)])
def test_bisection_keeps_a_mesh_conforming_and_on_its_faces(mesher):
    tiling = laid([rectangle(0, 0, 100, 30), rectangle(10, 10, 10.5, 50), rectangle(40, 5, 60, 6)]).tiling
    mesh, rng = mesher(tiling), np.random.default_rng(0)
    for _ in range(5):
        mesh = refine(mesh, rng.uniform(0, 3.2, len(mesh.triangles)))
    assert mesh.areas.min() > 0
    assert np.bincount(mesh.face, mesh.areas) == pytest.approx(tiling.areas)
    assert np.bincount(mesh.tag, mesh.segment_lengths) == pytest.approx(tiling.lengths)
    lonely = np.flatnonzero(np.bincount(mesh.triangle_edges.ravel()) == 1)
    assert set(lonely) == set(mesh.segment_edge[tiling.is_outline[mesh.tag]])


def test_the_grid_is_graded():
    mesh = grid_mesh(laid([rectangle(0, 0, 1000, 30), rectangle(10, 10, 10.1, 20)]).tiling)
    ratios = np.exp(np.abs(np.diff(np.log(np.diff(np.unique(mesh.points[:, 0]))))))
    assert ratios.max() <= GRADING * (1 + 1e-9)
