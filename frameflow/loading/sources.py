"""The keys of a case file that name its geometry."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class Sources:
    drawing: Path | None = None
