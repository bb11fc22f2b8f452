"""The options that override a case file."""

from typing import Any


def overrides(
    interior: str | None, tolerance: float | None, cavities: str | None, glazing: str | None
) -> dict[str, Any]:
    """The options as keys of a case file."""
    keys = {
        "interior": interior,
        "tolerance": tolerance,
        "cavities": None if cavities is None else {"method": cavities},
        "glazing": None if glazing is None else {"build_up": glazing},
    }
    return {key: value for key, value in keys.items() if value is not None}
