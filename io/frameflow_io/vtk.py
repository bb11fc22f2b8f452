"""Meshes, lines and their fields in VTK's XML formats.

meshio writes neither line sets, text arrays nor field data, and does not escape names. It reads these .vtu.
"""

import base64
import re
import zlib
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from numpy.typing import NDArray

Arrays = Mapping[str, NDArray[Any]]

_TRIANGLE = 5  # VTK's cell type
_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def vtu_bytes(
    points: NDArray[Any],
    triangles: NDArray[Any],
    point_data: Arrays,
    cell_data: Arrays,
    field_data: Arrays | None = None,
) -> bytes:
    """A .vtu of plane triangles. The first of the point arrays is the one that opens."""
    file, grid = _file("UnstructuredGrid")
    if field_data:
        group = SubElement(grid, "FieldData")
        for name, values in field_data.items():
            _add_array(group, name, values).set("NumberOfTuples", str(len(values)))
    piece = SubElement(grid, "Piece", NumberOfPoints=str(len(points)), NumberOfCells=str(len(triangles)))
    cells: Arrays = {
        "connectivity": triangles.ravel().astype(np.int32),
        "offsets": np.arange(3, triangles.size + 1, 3, dtype=np.int32),
        "types": np.full(len(triangles), _TRIANGLE, np.uint8),
    }
    _add_groups(piece, Points={"points": points}, Cells=cells, CellData=cell_data, PointData=point_data)
    if point_data:
        piece[-1].set("Scalars", _plain(next(iter(point_data))))
    return _bytes(file)


def vtp_bytes(points: NDArray[Any], lines: NDArray[Any], names: Sequence[str], cell_data: Arrays) -> bytes:
    """A .vtp of straight lines between pairs of points, with the text array `name`."""
    used, pairs = np.unique(lines.ravel(), return_inverse=True)
    file, data = _file("PolyData")
    piece = SubElement(data, "Piece", NumberOfPoints=str(len(used)), NumberOfLines=str(len(lines)))
    cells = {
        "connectivity": pairs.astype(np.int32),
        "offsets": np.arange(2, lines.size + 1, 2, dtype=np.int32),
    }
    _add_groups(piece, Points={"points": points[used]}, Lines=cells, CellData=cell_data)
    text = SubElement(piece[-1], "Array", type="String", Name="name", format="binary")
    text.text = _packed("".join(f"{_plain(name)}\0" for name in names).encode())
    return _bytes(file)


def _file(kind: str) -> tuple[Element, Element]:
    file = Element(
        "VTKFile", type=kind, version="0.1", byte_order="LittleEndian", compressor="vtkZLibDataCompressor"
    )
    return file, SubElement(file, kind)


def _add_groups(piece: Element, **groups: Arrays) -> None:
    for tag, arrays in groups.items():
        group = SubElement(piece, tag)
        for name, values in arrays.items():
            is_plane_vector = values.ndim == 2 and values.shape[1] == 2
            _add_array(group, name, np.pad(values, ((0, 0), (0, 1))) if is_plane_vector else values)


def _add_array(group: Element, name: str, values: NDArray[Any]) -> Element:
    kind = f"{_TYPES[values.dtype.kind]}{8 * values.itemsize}"
    array = SubElement(group, "DataArray", type=kind, Name=_plain(name), format="binary")
    if values.ndim == 2:
        array.set("NumberOfComponents", str(values.shape[1]))
    array.text = _packed(values.astype(values.dtype.newbyteorder("<"), copy=False).tobytes())
    return array


def _packed(data: bytes) -> str:
    """One compressed block, after a header of the number of blocks and their sizes."""
    block = zlib.compress(data, 1)
    header = np.array([1, len(data), len(data), len(block)], "<u4")
    return (base64.b64encode(header.tobytes()) + base64.b64encode(block)).decode()


def _plain(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def _bytes(file: Element) -> bytes:
    indent(file)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(file, "unicode").encode() + b"\n"
