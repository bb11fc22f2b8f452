"""2D heat flow through window frames and building details.

The names in `__all__` are the public interface. Submodules are private and may change.
Each name is imported when it is first used, because the libraries behind them are slow to load.
"""

import importlib
from typing import TYPE_CHECKING

from frameflow.constants import VERSION
from frameflow.errors import ConvergenceError, FrameflowError, InputError

if TYPE_CHECKING:
    from frameflow.analyses.result import Result as Result
    from frameflow.analyses.solve import solve as solve
    from frameflow.loading.load import load as load
    from frameflow.model.boundaries import Boundary as Boundary
    from frameflow.model.materials import Material as Material
    from frameflow.model.section import Region as Region
    from frameflow.model.section import Section as Section
    from frameflow.output.save import save as save
    from frameflow.standards.iso10077_2 import cavity_conductivity as cavity_conductivity

_HOMES = {
    "Boundary": "model.boundaries",
    "Material": "model.materials",
    "Region": "model.section",
    "Result": "analyses.result",
    "Section": "model.section",
    "cavity_conductivity": "standards.iso10077_2",
    "load": "loading.load",
    "save": "output.save",
    "solve": "analyses.solve",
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
