"""What a result says about its glazing."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class GlazedDetails:
    build_up: str | None = None
