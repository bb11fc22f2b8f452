"""What a result says about a tagged surface."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TagDetails:
    heat_flow: float
