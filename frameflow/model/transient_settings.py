"""The [transient] table."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TransientSettings:
    hours: float
