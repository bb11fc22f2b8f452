"""Figures as they stand in a report: small enough to embed, and sharp enough to print."""

import base64
import io

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from frameflow.output.fields import Fields, fields_of
from frameflow.output.figures.catalogue import KINDS, Line, drawn
from frameflow.output.figures.maps import TEMPERATURE_COLOURS, triangulation
from frameflow.output.figures.sheet import INK, Sheet, broken
from frameflow.output.report.page import Picture
from frameflow.output.room_air import room_air
from frameflow.output.section_picture import picture_bytes

_PRINTED = 0.86 * 25.4  # mm for each of a figure's inches
_DPI = 170  # of `picture_bytes`
_HALF, _FULL = (2.75, 4.3), (6.2, 2.3)  # inches for the axes of two figures in a row, or of one
_CURVE = (5.9, 1.75)
_WIDE = 1.7  # times its height, from which a view gets a row to itself
_THUMBNAIL = (192, 128)  # pixels


def picture(fields: Fields, kind: str | Line, caption: str = "") -> Picture:
    width, height = np.ptp(fields.focus, axis=0)
    is_curve = kind == "surface-temperature" or not isinstance(kind, str)
    room = _CURVE if is_curve else _FULL if width > _WIDE * height else _HALF
    image = Image.open(
        io.BytesIO(picture_bytes(drawn(Sheet(fields, fields.focus, room, room_air(fields.layout)), kind)))
    )
    caption = caption or KINDS[str(kind)][0]
    return Picture(
        _data_uri(image, 255), image.width / _DPI * _PRINTED, image.height / _DPI * _PRINTED, caption
    )


def thumbnail(fields: Fields) -> str:
    fields = fields_of(fields.result, 5000)
    figure = Figure(figsize=(_THUMBNAIL[0] / 100, _THUMBNAIL[1] / 100))
    axes = figure.add_axes((0.02, 0.02, 0.96, 0.96), aspect="equal")
    axes.tricontourf(triangulation(fields), fields.temperature, fields.isotherms, cmap=TEMPERATURE_COLOURS)
    axes.plot(*broken(fields.corners[fields.layout.tiling.edges]).T, color=INK, linewidth=0.3)
    axes.set(xlim=fields.focus[:, 0], ylim=fields.focus[:, 1])
    axes.set_axis_off()
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=100, facecolor="white")
    return _data_uri(Image.open(stream), 64)


def _data_uri(image: Image.Image, colours: int) -> str:
    """With a palette, a PNG has a third of the size. Its lightest colour is made white again."""
    reduced = image.convert("RGB").quantize(colours, Image.Quantize.FASTOCTREE)
    palette = np.array(reduced.getpalette()).reshape(-1, 3)
    palette[palette.sum(axis=1).argmax()] = 255
    reduced.putpalette(palette.ravel().tolist())
    stream = io.BytesIO()
    reduced.save(stream, "png")
    return "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()
