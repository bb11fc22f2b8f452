"""Meshes and their fields as VTK files."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frameflow_io.errors import FileError

Arrays = Mapping[str, NDArray[Any]]


def vtu_bytes(points: NDArray[Any], triangles: NDArray[Any], point_data: Arrays, cell_data: Arrays) -> bytes:
    """A .vtu of plane triangles. meshio does not escape the arrays' names, so keep users' text out."""
    import meshio

    mesh = meshio.Mesh(
        _spatial(points),
        [("triangle", triangles)],
        point_data={name: _spatial(values) for name, values in point_data.items()},
        cell_data={name: [_spatial(values)] for name, values in cell_data.items()},
    )
    try:
        with tempfile.TemporaryDirectory() as folder:  # meshio writes only to a path
            mesh.write(Path(folder, "mesh.vtu"))
            return Path(folder, "mesh.vtu").read_bytes()
    except OSError as error:
        raise FileError(
            f"the folder for temporary files cannot be written: {error}. Free some space."
        ) from None


def _spatial(values: NDArray[Any]) -> NDArray[Any]:
    return np.column_stack([values, np.zeros(len(values))]) if values.ndim == 2 else values
