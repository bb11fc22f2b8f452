"""The [tags] tables: surfaces whose U-factor is wanted."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Tag:
    length: float | None = None
