"""frameflow against its peers: from polygons in memory to an L2D within 0.1 %, on one thread."""

import itertools
import re
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

import frameflow
from benchmarks import peer_solvers
from benchmarks.peer_solvers import COLD, WARM, Meshing, Polygons
from benchmarks.timing import SECTIONS, medians, report, seconds

ACCURACY = 1e-3
REPEATS = 15
ANGLES, AREAS, CORNERS = (0, 5, 10, 15, 20, 25, 30), (0, 100, 25, 6, 1.5), (0, 1, 0.5, 0.25, 0.1)
CELLS = (2.0, 1.0, 0.5, 0.4, 0.25, 0.2)  # mm; finer grids take FiPy over ten seconds
ELEMENT_PEERS = {"NGSolve": peer_solvers.ngsolve_results, "scikit-fem": peer_solvers.skfem_results}
LADDERS = ([2, 3, 4], [2, 2, 2, 2], [3, 3, 3])  # raise the order, or halve the mesh size

Task = Callable[..., float]  # which may be given the seconds after which to give up


def frameflow_task(polygons: Polygons) -> float:
    section = frameflow.Section(
        materials={f"m{i}": frameflow.Material(k) for i, k in enumerate(polygons.conductivity.tolist())},
        regions=[
            frameflow.Region(f"m{i}", rings[0].tolist(), [hole.tolist() for hole in rings[1:]])
            for i, rings in enumerate(polygons.rings)
        ],
        boundaries={
            "interior": frameflow.Boundary(lines=[polygons.lines[WARM].tolist()]),
            "exterior": frameflow.Boundary(lines=[polygons.lines[COLD].tolist()]),
        },
    )
    return frameflow.solve(section).l2d


def read(name: str) -> tuple[Polygons, float]:
    path = SECTIONS / f"{name}.toml"
    section = frameflow.load(path)
    polygons = Polygons(
        [[np.array(ring) for ring in (region.outline, *region.holes)] for region in section.regions],
        np.array([section.material(region.material).conductivity for region in section.regions]),
        {
            mark: np.array(section.boundaries[side].lines[0])
            for mark, side in ((WARM, "interior"), (COLD, "exterior"))
        },
    )
    interval = re.search(r"between ([\d.]+) and ([\d.]+)", path.read_text(encoding="utf-8"))
    return polygons, (float(interval[1]) + float(interval[2])) / 2


def until_two_agree(results: Iterable[float], patience: float) -> float:
    """The first result within 0.1 % of the one before it, or NaN. A further step would double the time."""
    deadline = time.perf_counter() + patience / 2
    for earlier, later in itertools.pairwise(results):
        if abs(earlier / later - 1) <= ACCURACY:
            return later
        if time.perf_counter() > deadline:
            break
    return np.nan


def fastest(families: Iterable[Iterable[tuple[str, Task]]], truth: float) -> tuple[str, Task] | None:
    """The fastest setting that is accurate. Within a family, each setting costs more than the one before."""
    accurate: list[tuple[float, str, Task]] = []
    for family in families:
        for label, task in family:
            result: list[float] = []
            best = min((entry[0] for entry in accurate), default=np.inf)
            took = seconds(lambda: result.append(task(patience=best)))  # noqa: B023
            if abs(result[0] / truth - 1) <= ACCURACY:
                accurate.append((took, label, task))
                break
            if took > best:
                break
    finalists = {label: task for _, label, task in sorted(accurate, key=lambda entry: entry[0])[:5]}
    if len(finalists) < 2:
        return next(iter(finalists.items()), None)
    times = medians(finalists, 5)
    return min(finalists.items(), key=lambda item: times[item[0]])


def element_settings(peer: str, polygons: Polygons, hindsight: bool) -> Iterator[list[tuple[str, Task]]]:
    def task(meshing: Meshing, orders: list[int], patience: float = np.inf) -> float:
        results = ELEMENT_PEERS[peer](polygons, meshing, orders)
        return next(results) if hindsight else until_two_agree(results, patience)

    for orders, corner, angle in itertools.product(([3], [2]) if hindsight else LADDERS, CORNERS, ANGLES):
        meshings = [Meshing(angle, area, corner) for area in AREAS]
        yield [(f"order {orders}, {meshing}", partial(task, meshing, orders)) for meshing in meshings]


def compare(name: str) -> dict[str, float]:
    polygons, truth = read(name)
    chosen = {"frameflow": ("its defaults", partial(frameflow_task, polygons))}
    for peer in ELEMENT_PEERS:
        chosen[peer] = fastest(element_settings(peer, polygons, True), truth)
        chosen[f"{peer}, refining"] = fastest(element_settings(peer, polygons, False), truth)
    times = medians({peer: setting[1] for peer, setting in chosen.items()}, REPEATS)
    grids = [
        (f"cells of {cell} mm", lambda cell=cell, **_: peer_solvers.fipy_result(polygons, cell))
        for cell in CELLS
    ]
    chosen["FiPy"] = fastest([grids], truth) or (f"{grids[-1][0]}, which still miss 0.1 %", grids[-1][1])
    times |= medians({"FiPy": chosen["FiPy"][1]}, 1)
    print(name)
    for peer, (label, task) in chosen.items():
        ratio, error = times[peer] / times["frameflow"], task() / truth - 1
        print(f"  {peer:22}{times[peer] * 1e3:8.1f} ms {ratio:7.2f}x  error {error:+.3%}  {label}")
    return {peer: took / times["frameflow"] for peer, took in times.items()}


def main() -> None:
    ratios = [compare(path.stem) for path in sorted(SECTIONS.glob("*.toml"))]
    mean = {peer: statistics.geometric_mean(r[peer] for r in ratios) for peer in ratios[0]}
    peers = [*ELEMENT_PEERS, "FiPy"]
    report("Speed over the fastest peer", min(mean[peer] for peer in peers), least=1)
    report("Speed over scikit-fem", mean["scikit-fem"], least=1.5)
    report(
        "Time over any peer on the worst section",
        max(1 / r[peer] for r in ratios for peer in peers),
        most=1.5,
    )
    report(
        "Speed over the fastest peer that refines",
        min(mean[f"{p}, refining"] for p in ELEMENT_PEERS),
        least=2,
    )


if __name__ == "__main__":
    main()
