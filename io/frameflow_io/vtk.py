"""Meshes, lines and their fields in VTK's XML formats.

meshio writes the meshes. It drops field data and has no arrays of text, so those are written here.
"""

import base64
import re
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from numpy.typing import NDArray

from frameflow_io.errors import FileError

Arrays = Mapping[str, NDArray[Any]]

_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def vtu_bytes(
    points: NDArray[Any],
    triangles: NDArray[Any],
    point_data: Arrays,
    cell_data: Arrays,
    field_data: Arrays | None = None,
    *,
    compressed: bool = False,
) -> bytes:
    """A .vtu of plane triangles. The first of the point arrays is the one that opens.

    Only the names in `field_data` may be a user's, because meshio does not escape the others.
    A file without field data can be `compressed`, to 40 % of the size, which takes far longer.
    """
    import meshio

    mesh = meshio.Mesh(
        _spatial(points),
        [("triangle", triangles)],
        {name: _spatial(values) for name, values in point_data.items()},
        {name: [_spatial(values)] for name, values in cell_data.items()},
    )
    try:
        with tempfile.TemporaryDirectory(prefix="frameflow-") as folder:  # meshio writes only to a path
            path = Path(folder, "mesh.vtu")
            meshio.vtu.write(path, mesh, compression="zlib" if compressed and not field_data else None)
            content = path.read_bytes()
    except OSError as error:
        raise FileError(
            f"a temporary file cannot be written: {error.strerror}. Free some space, or set TMPDIR."
        ) from None
    content = content.replace(b"<PointData>", f'<PointData Scalars="{next(iter(point_data))}">'.encode(), 1)
    if not field_data:
        return content
    return content.replace(b"<Piece ", _bytes(_group("FieldData", field_data)) + b"<Piece ", 1)


def vtp_bytes(points: NDArray[Any], lines: NDArray[Any], names: Sequence[str], cell_data: Arrays) -> bytes:
    """A .vtp of straight lines between pairs of points, with the text array `name`."""
    used, pairs = np.unique(lines.ravel(), return_inverse=True)
    file = Element("VTKFile", type="PolyData", version="0.1", byte_order=f"{sys.byteorder.title()}Endian")
    piece = SubElement(
        SubElement(file, "PolyData"), "Piece", NumberOfPoints=str(len(used)), NumberOfLines=str(len(lines))
    )
    piece.append(_group("Points", {"points": _spatial(points[used])}))
    piece.append(_group("Lines", {"connectivity": pairs, "offsets": np.arange(2, lines.size + 1, 2)}))
    piece.append(_group("CellData", cell_data))
    text = "".join(f"{_plain(name)}\0" for name in names).encode()
    array = SubElement(piece[-1], "Array", type="String", Name="name", format="binary")
    array.text = _encoded(text)
    return b'<?xml version="1.0"?>\n' + _bytes(file)


def _spatial(values: NDArray[Any]) -> NDArray[Any]:
    """VTK's vectors have three components."""
    return np.pad(values, ((0, 0), (0, 1))) if values.ndim == 2 and values.shape[1] == 2 else values


def _group(tag: str, arrays: Arrays) -> Element:
    group = Element(tag)
    for name, values in arrays.items():
        kind = f"{_TYPES[values.dtype.kind]}{8 * values.itemsize}"
        array = SubElement(group, "DataArray", type=kind, Name=_plain(name), format="binary")
        array.set("NumberOfTuples", str(len(values)))
        if values.ndim == 2:
            array.set("NumberOfComponents", str(values.shape[1]))
        array.text = _encoded(values.tobytes())
    return group


def _encoded(data: bytes) -> str:
    """Binary, and not compressed. Numbers as text would not do: ParaView 5.11 crashes on some with NaN."""
    return base64.b64encode(len(data).to_bytes(4, sys.byteorder) + data).decode()


def _plain(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def _bytes(element: Element) -> bytes:
    indent(element)
    return tostring(element, "unicode").encode() + b"\n"
