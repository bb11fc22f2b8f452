"""A solve by radiosity against the solve of the same frame by equivalent conductivities."""

from collections.abc import Iterator
from functools import partial

import frameflow
from benchmarks.timing import EXAMPLES, medians, report

FRAMES = EXAMPLES.parent / "validation" / "iso10077-2"
GLAZING = {"aluminium-frame": "4e-16Ar-4-16Ar-e4", "pvc-frame": "4e-12Ar-4-12Ar-e4"}
METHODS = ("equivalent", "radiosity")


def frames() -> Iterator[tuple[str, frameflow.Section, dict[str, str]]]:
    """Each is read beforehand, so that the time which both methods share does not flatter the ratio."""
    for number in range(1, 11):
        yield f"D.{number}", frameflow.load(FRAMES / f"D{number}.toml"), {}
    yield "aluminium-sash", frameflow.load(EXAMPLES / "aluminium-sash.dxf"), {}
    for name, build_up in GLAZING.items():
        section = frameflow.load(EXAMPLES / f"{name}.dxf")
        yield name, section, {"interior": "+x"}
        yield f"{name}, glazed", section, {"interior": "+x", "glazing": build_up}


def main() -> None:
    print(f"{'Frame':<24}{'Equivalent, ms':>15}{'nodes':>9}{'Radiosity, ms':>15}{'nodes':>9}{'Ratio':>7}")
    ratios = []
    for name, section, options in frames():
        tasks = {method: partial(frameflow.solve, section, cavities=method, **options) for method in METHODS}
        times = medians(tasks, 5)
        ratios.append(times["radiosity"] / times["equivalent"])
        cells = "".join(f"{1000 * times[method]:>15.0f}{tasks[method]().nodes:>9,}" for method in METHODS)
        print(f"{name:<24}{cells}{ratios[-1]:>7.1f}")
    report("Radiosity over equivalent conductivity, at worst", max(ratios), most=5)


if __name__ == "__main__":
    main()
