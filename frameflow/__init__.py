"""2D heat flow through window frames and building details.

The names in `__all__` are the public interface. Submodules are private and may change.
Each name is imported when it is first used, because the libraries behind them are slow to load.
"""

import importlib
from typing import TYPE_CHECKING

from frameflow.constants import VERSION
from frameflow.errors import ConvergenceError, FrameflowError, InputError

if TYPE_CHECKING:
    from frameflow.analyses.check import Check as Check
    from frameflow.analyses.check import check as check
    from frameflow.analyses.result import Result as Result
    from frameflow.analyses.solve import solve as solve
    from frameflow.analyses.transient import TransientResult as TransientResult
    from frameflow.analyses.transient import solve_transient as solve_transient
    from frameflow.analyses.wall import WallResult as WallResult
    from frameflow.analyses.wall import solve_wall as solve_wall
    from frameflow.analyses.wall_section import wall_section as wall_section
    from frameflow.analyses.window.result import WindowResult as WindowResult
    from frameflow.analyses.window.solve import solve_window as solve_window
    from frameflow.batch.run import solve_batch as solve_batch
    from frameflow.loading.export import export as export
    from frameflow.loading.load import load as load
    from frameflow.model.boundaries import Boundary as Boundary
    from frameflow.model.frame_settings import FrameSettings as FrameSettings
    from frameflow.model.frame_settings import GlazingSettings as GlazingSettings
    from frameflow.model.frame_settings import Spacer as Spacer
    from frameflow.model.junction_settings import Flank as Flank
    from frameflow.model.junction_settings import JunctionSettings as JunctionSettings
    from frameflow.model.junction_settings import MoistureSettings as MoistureSettings
    from frameflow.model.materials import Material as Material
    from frameflow.model.section import Region as Region
    from frameflow.model.section import Section as Section
    from frameflow.model.wall import Wall as Wall
    from frameflow.model.wall import WallLayer as WallLayer
    from frameflow.model.wall import WallSide as WallSide
    from frameflow.output.check_files import save_check as save_check
    from frameflow.output.figures.catalogue import figure as figure
    from frameflow.output.figures.catalogue import save_figures as save_figures
    from frameflow.output.save import save as save
    from frameflow.output.transient_files import save_transient as save_transient
    from frameflow.output.wall_files import save_wall as save_wall
    from frameflow.standards.en673 import solve_glazing as solve_glazing
    from frameflow.standards.iso10077_2 import cavity_conductivity as cavity_conductivity

_HOMES = {
    "Boundary": "model.boundaries",
    "Check": "analyses.check",
    "Flank": "model.junction_settings",
    "FrameSettings": "model.frame_settings",
    "GlazingSettings": "model.frame_settings",
    "JunctionSettings": "model.junction_settings",
    "Material": "model.materials",
    "MoistureSettings": "model.junction_settings",
    "Region": "model.section",
    "Result": "analyses.result",
    "Section": "model.section",
    "Spacer": "model.frame_settings",
    "TransientResult": "analyses.transient",
    "Wall": "model.wall",
    "WallLayer": "model.wall",
    "WallResult": "analyses.wall",
    "WallSide": "model.wall",
    "WindowResult": "analyses.window.result",
    "cavity_conductivity": "standards.iso10077_2",
    "check": "analyses.check",
    "export": "loading.export",
    "figure": "output.figures.catalogue",
    "load": "loading.load",
    "save": "output.save",
    "save_check": "output.check_files",
    "save_figures": "output.figures.catalogue",
    "save_transient": "output.transient_files",
    "save_wall": "output.wall_files",
    "solve": "analyses.solve",
    "solve_batch": "batch.run",
    "solve_glazing": "standards.en673",
    "solve_transient": "analyses.transient",
    "solve_wall": "analyses.wall",
    "solve_window": "analyses.window.solve",
    "wall_section": "analyses.wall_section",
}

__version__ = VERSION
__all__ = ["ConvergenceError", "FrameflowError", "InputError"]
__all__ += _HOMES


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'frameflow' has no attribute '{name}'")
    return getattr(importlib.import_module(f"frameflow.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
