"""The [cavities] table: how heat crosses air cavities."""

from dataclasses import dataclass
from typing import Literal

from frameflow.schema import require_choice

Method = Literal["equivalent"]
Direction = Literal["flux", "depth"]
Temperatures = Literal["iterated", "fixed"]


@dataclass(frozen=True, kw_only=True)
class CavitySettings:
    method: Method = "equivalent"
    direction: Direction = "flux"  # each cavity's own main axis of flow, or the section's depth for all
    temperatures: Temperatures = "iterated"  # from the field, or 10 K and 283 K for all
    split: bool = False  # also divide drawn cavities at their throats

    def __post_init__(self) -> None:
        require_choice("method", self.method, Method)
        require_choice("direction", self.direction, Direction)
        require_choice("temperatures", self.temperatures, Temperatures)
