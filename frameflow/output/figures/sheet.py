"""What all figures share: axes to scale, outlines, a colour bar and a key."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from frameflow.output.fields import Fields
from frameflow.output.room_air import RoomAir
from frameflow.output.section_picture import Entry
from frameflow_solvers.compiling import Floats

INK = "#1c232b"
DEW = "#c400a8"
STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # users' names stay text
    "text.usetex": False,
    "font.size": 8.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.edgecolor": "#8a939c",
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 12),
    "xtick.color": "#59636e",
    "ytick.color": "#59636e",
    "legend.frameon": False,
}
HALO = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
_LONGEST_LABEL = 56
_MOST_ENTRIES = 24  # in a column of a key


@dataclass(frozen=True, eq=False)
class Sheet:
    """What to draw, and how large."""

    fields: Fields
    view: Floats  # the lower left and upper right corners, mm
    room: tuple[float, float]  # inches that the axes may take
    air: RoomAir | None

    @property
    def span(self) -> float:
        return float(np.ptp(self.view, axis=0).max())

    def shows(self, points: Any) -> Any:
        return ((points >= self.view[0] - 1e-6) & (points <= self.view[1] + 1e-6)).all(axis=-1)

    def axes(self, margin: float = 0.03) -> Axes:
        """To scale. Where the view cuts the section, it runs on to the edge."""
        low, high = self.view[0] - margin * self.span, self.view[1] + margin * self.span
        size = high - low
        inches = size * (np.array(self.room) / size).min()
        grown = np.maximum(1.0 / inches, 1)  # a thin section still has room for its ticks
        low, high = low - size * (grown - 1) / 2, high + size * (grown - 1) / 2
        axes = blank_axes(*(inches * grown))
        axes.set(
            xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="x, mm", ylabel="y, mm"
        )
        return axes

    def outline(self, axes: Axes, colour: str = INK) -> None:
        tiling = self.fields.layout.tiling
        lines = self.fields.corners[tiling.edges]
        for own, width in ((~tiling.is_outline, 0.4), (tiling.is_outline, 0.8)):
            axes.plot(*broken(lines[own]).T, color=colour, linewidth=width, solid_capstyle="round", zorder=3)


def broken(lines: Floats) -> Floats:
    """Separate straight lines as one path, which is far quicker to draw."""
    return np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)


def blank_axes(width: float, height: float) -> Axes:
    """Axes of so many inches, on a figure with room for their labels."""
    figure = Figure(figsize=(width + 1.7, height + 1.5))
    total = figure.get_size_inches()
    return figure.add_axes((0.7 / total[0], 1.1 / total[1], width / total[0], height / total[1]))


def colour_bar(axes: Axes, colours: Any, label: str, **options: Any) -> Any:
    width = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
    bar = axes.figure.colorbar(colours, cax=axes.inset_axes((1 + 0.1 / width, 0, 0.12 / width, 1)), **options)
    bar.set_label(label)
    bar.outline.set_visible(False)
    return bar


def key_below(axes: Axes, entries: Sequence[Entry], columns: int = 1) -> None:
    shown = entries[: _MOST_ENTRIES * columns]
    legend = axes.legend(
        [handle for handle, _ in shown],
        ["-"] * len(shown),  # matplotlib would drop a label that starts with an underscore
        title=f"{len(shown)} of {len(entries)}" if len(shown) < len(entries) else None,
        loc="upper left",
        bbox_to_anchor=(0, 0),
        bbox_transform=axes.transAxes + ScaledTranslation(-0.45, -0.4, axes.figure.dpi_scale_trans),
        ncols=columns,
    )
    for text, (_, label) in zip(legend.get_texts(), shown, strict=True):
        text.set_text(shortened(label))


def shortened(label: str, most: int = _LONGEST_LABEL) -> str:
    label = "".join(letter if letter.isprintable() else " " for letter in label)
    return label if len(label) <= most else f"{label[: most // 2]}…{label[-most // 2 :]}"
