"""A solution's fields for ParaView."""

import numpy as np

from frameflow.engine.refinement import Solution
from frameflow_io.vtk import vtu_bytes
from frameflow_solvers.diffusion import fluxes


def fields_vtu(solution: Solution) -> bytes:
    """In the drawing's millimetres. `material` counts the names in alphabetical order."""
    layout, stage = solution.layout, solution.stage
    mesh, problem = stage.mesh, stage.problem
    point_data = {"temperature": stage.potential.values}
    if stage.stream is not None:
        point_data["stream_function"] = stage.stream.values
    _, material = np.unique([face.material.name for face in layout.faces], return_inverse=True)
    cell_data = {
        "heat_flux": fluxes(mesh, problem, stage.potential.values),
        "conductivity": problem.conductivity[mesh.face, 0],
        "material": material[mesh.face].astype(np.int32),
    }
    return vtu_bytes(layout.in_drawing(mesh.points), mesh.triangles, point_data, cell_data)
