"""Lengths of time, which always carry their unit."""

import re

from frameflow.errors import InputError

HOUR = 3600.0
DAY = 24 * HOUR

UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), HOUR),
    **dict.fromkeys(("d", "day", "days"), DAY),
    **dict.fromkeys(("week", "weeks"), 7 * DAY),
    **dict.fromkeys(("year", "years"), 365 * DAY),
}


def seconds(name: str, text: object, *, may_be_zero: bool = False) -> float:
    """The seconds in a text such as "15 min"."""
    parts = re.fullmatch(r"(\d{1,12}(?:\.\d+|,\d{1,2})?)\s*([a-z]+)", str(text).strip().casefold(), re.ASCII)
    if not parts or parts[2] not in UNITS:
        raise InputError(
            f'{name} is {text!r}. Give a time with its unit, in quotes: "30 s", "15 min", "1 h" or "2 d".'
        )
    value = float(parts[1].replace(",", ".")) * UNITS[parts[2]]
    if value < 1e-6 and not may_be_zero:
        raise InputError(f"{name} is {text!r}. Give a time of a microsecond or more.")
    return value


def unit_for(span: float) -> tuple[str, float]:
    """The unit in which people would give so many seconds, and the seconds in it."""
    name = "d" if span > 5 * DAY else "h" if span >= HOUR else "min" if span >= 120 else "s"
    return name, UNITS[name]


def duration_text(span: float) -> str:
    name, size = unit_for(span)
    return f"{span / size:.6g} {name}"
