"""A DXF file's model space as strokes and fills on layers, with its blocks expanded."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.xclip import XClip

from frameflow_io.collector import collector_paused
from frameflow_io.dxf.blocks import placements, require_expandable
from frameflow_io.dxf.curves import FARTHEST, BadNumberError, Flattener, finite
from frameflow_io.dxf.document import open_document
from frameflow_io.dxf.entities import ANNOTATIONS, Figure, figure_of
from frameflow_io.dxf.records import HIDDEN, Array, Drawing, Fill, Remark, Require, Stroke, Style
from frameflow_io.errors import FileError

# $INSUNITS -> mm in one drawing unit.
_HEADER_UNITS = {1: 25.4, 2: 304.8, 3: 1_609_344.0, 4: 1.0, 5: 10.0, 6: 1e3, 7: 1e6, 8: 25.4e-6, 9: 0.0254}
_HEADER_UNITS |= {10: 914.4, 12: 1e-6, 13: 1e-3, 14: 100.0, 15: 1e4, 16: 1e5, 21: 304.8006, 22: 25.40005}
_CENTRE_LINE = re.compile(r"CENT(ER|RE)|DASH_?DOT|MITTE|STRICHPUNKT|ISO(04|08|10)W", re.IGNORECASE)
_DASHED_LINE = re.compile(r"HIDDEN|DASHED|PHANTOM|VERDECKT|ISO0[235]W", re.IGNORECASE)
_FLAT = 0.1  # mm; an entity whose z varies by more is not in the drawing's plane


@collector_paused()
def read_drawing(
    path: Path, *, unit: float | None, chord_error: float, megabytes: float, require: Require
) -> Drawing:
    """Read a drawing in millimetres. `unit` is the mm in one drawing unit, in place of the header's."""
    document, warnings = open_document(path, megabytes, require)
    header_unit = _HEADER_UNITS.get(document.header.get("$INSUNITS"))
    unit = unit or header_unit or 1.0
    walk = _Walk(document, chord_error, require)
    try:
        space = document.modelspace()
        require_expandable(space, require)
        walk.visit(space, _Context(np.diag([unit, unit, unit, 1.0]), unit, None, "CONTINUOUS"))
    except (DXFError, KeyError) as error:
        raise FileError(f"{path} is a damaged DXF file: {error}. Export it again.") from None
    shapes = tuple(walk.strokes), tuple(walk.fills)
    return Drawing(header_unit, unit, *shapes, dict(walk.left_out), tuple(walk.remarks), warnings)


@dataclass(frozen=True)
class _Layer:
    name: str
    frozen: bool = False
    off: bool = False
    line_type: str = "CONTINUOUS"


@dataclass(frozen=True, eq=False)
class _Context:
    """What a block reference hands down to its entities."""

    matrix: Array  # to millimetres in the drawing
    scale: float  # the most that it stretches a length
    layer: _Layer | None  # for entities on layer 0
    line_type: str  # for entities drawn BYBLOCK


class _Walk:
    """Collects the entities of a layout and of the blocks in it."""

    def __init__(self, document: Any, chord_error: float, require: Require) -> None:
        self.chord_error, self.require = chord_error, require
        self.layers = {
            entry.dxf.name.casefold(): _Layer(
                decode_dxf_unicode(entry.dxf.name), entry.is_frozen(), entry.is_off(), entry.dxf.linetype
            )
            for entry in document.layers
        }
        self.strokes: list[Stroke] = []
        self.fills: list[Fill] = []
        self.remarks: list[Remark] = []
        self.left_out: Counter[tuple[str, str]] = Counter()
        self.figures: dict[tuple[int, float], Figure | None] = {}
        self.points = 0

    def visit(self, entities: Iterable[Any], context: _Context) -> None:
        for entity in entities:
            kind, layer = entity.dxftype(), self._layer(entity, context)
            if reason := _reason_to_leave_out(entity, kind, layer):
                self.left_out[layer.name, reason] += 1
                continue
            try:
                (self._expand if kind == "INSERT" else self._collect)(entity, layer, context)
            except BadNumberError as error:
                raise FileError(
                    f"a {kind} on layer '{layer.name}' (handle {entity.dxf.handle}) has the number {error}. "
                    f"Delete it or draw it again, within ±{FARTHEST:g} mm."
                ) from None
            except (DXFError, ValueError, ArithmeticError, IndexError, TypeError, AttributeError):
                self._unread(layer, f"damaged {kind}")

    def _layer(self, entity: Any, context: _Context) -> _Layer:
        name = _attribute(entity, "layer", 8) or "0"
        if name == "0" and context.layer:
            return context.layer
        if name.casefold() not in self.layers:
            self.layers[name.casefold()] = _Layer(decode_dxf_unicode(name))
        return self.layers[name.casefold()]

    def _expand(self, reference: Any, layer: _Layer, context: _Context) -> None:
        block, name = reference.block(), reference.dxf.name
        if block is None or (block.block.is_xref and not len(block)):
            self._unread(layer, f"reference to the missing or external block '{name}'")
            return
        if reference.has_extension_dict and XClip(reference).is_clipping_enabled:
            self._unread(layer, f"clipped reference to the block '{name}'")
            return
        if reference.attribs:
            self.left_out[layer.name, "text"] += len(reference.attribs)
        line_type, scale = _line_type(reference, layer, context), None
        for placement in placements(reference):
            matrix = finite(placement @ context.matrix)
            scale = scale or float(f"{np.linalg.norm(matrix[:3, :2], 2):.9g}")
            self.visit(block, _Context(matrix, scale, layer, line_type))

    def _collect(self, entity: Any, layer: _Layer, context: _Context) -> None:
        key = id(entity), context.scale
        if key not in self.figures:
            self.figures[key] = figure_of(entity, Flattener(self.chord_error / context.scale, self.require))
        figure = self.figures[key]
        if figure is None or not figure.chains:
            self._unread(layer, entity.dxftype())
            return
        if len(figure.chains[0]) < 2:
            self.left_out[layer.name, "point"] += 1
            return
        self.points += sum(map(len, figure.chains))
        self.require("points", self.points, "points, with curves flattened,")
        chains = [finite(chain @ context.matrix[:3, :3] + context.matrix[3, :3]) for chain in figure.chains]
        heights = chains[0][:, 2].tolist()
        if figure.wide or max(heights) - min(heights) > _FLAT:
            what = "polyline with a width" if figure.wide else f"{entity.dxftype()} that is not flat"
            self.remarks.append(Remark(layer.name, what, (chains[0][0, 0], chains[0][0, 1]), unread=False))
        order = len(self.strokes) + len(self.fills)
        if figure.islands:
            self.fills.append(Fill(layer.name, order, tuple(c[:, :2] for c in chains), figure.islands))
        else:
            style = _style(_line_type(entity, layer, context))
            self.strokes.append(Stroke(layer.name, order, chains[0][:, :2], figure.closed, style))

    def _unread(self, layer: _Layer, what: str) -> None:
        self.remarks.append(Remark(layer.name, what, None, unread=True))


def _attribute(entity: Any, name: str, code: int) -> Any:
    """A common attribute, also of an entity that ezdxf keeps only as its raw tags."""
    if hasattr(entity, "xtags"):
        return next((tag.value for tag in entity.xtags if tag.code == code), None)
    return entity.dxf.get(name) if entity.dxf.hasattr(name) else None


def _reason_to_leave_out(entity: Any, kind: str, layer: _Layer) -> str | None:
    # A reference on a layer that is only switched off still shows what it has on other layers.
    if layer.frozen or (layer.off and kind != "INSERT"):
        return HIDDEN
    if kind in ANNOTATIONS:
        return ANNOTATIONS[kind]
    if layer.name.casefold() == "defpoints" and kind != "INSERT":
        return "construction line"
    return "invisible" if _attribute(entity, "invisible", 60) else None


def _style(line_type: str) -> Style:
    if _CENTRE_LINE.search(line_type):
        return "centre"
    return "dashed" if _DASHED_LINE.search(line_type) else "solid"


def _line_type(entity: Any, layer: _Layer, context: _Context) -> str:
    own = str(_attribute(entity, "linetype", 6) or "BYLAYER").upper()
    return {"BYLAYER": layer.line_type, "BYBLOCK": context.line_type}.get(own, own)
