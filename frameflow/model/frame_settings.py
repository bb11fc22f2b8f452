"""The [frame] and [glazing] tables."""

from dataclasses import dataclass

from frameflow.schema import require_range


@dataclass(frozen=True, kw_only=True)
class FrameSettings:
    width: float | None = None  # b_f in mm, where the drawing cannot show it

    def __post_init__(self) -> None:
        require_range("width", self.width, 0, above=True)


@dataclass(frozen=True, kw_only=True)
class GlazingSettings:
    build_up: str | None = None
