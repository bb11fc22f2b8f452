"""Timing tasks in turn, so that a change in the machine's speed meets all of them alike."""

import statistics
import time
from collections.abc import Callable, Mapping
from pathlib import Path

SECTIONS = Path(__file__).parent / "sections"
EXAMPLES = Path(__file__).parents[1] / "cases" / "examples"


def seconds(task: Callable[[], object]) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def medians(tasks: Mapping[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """Each task's median time in seconds, after one run to warm it."""
    rounds = [{name: seconds(task) for name, task in tasks.items()} for _ in range(repeats + 1)]
    return {name: statistics.median(times[name] for times in rounds[1:]) for name in tasks}


def report(what: str, value: float, *, least: float | None = None, most: float | None = None) -> None:
    """Print a figure beside its target."""
    met = value >= least if least is not None else most is not None and value <= most
    target = f"at least {least:g}" if least is not None else f"at most {most:g}"
    print(f"{what}: {value:.2f} (target {target}: {'met' if met else 'MISSED'})")
