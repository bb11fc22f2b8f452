"""Dates and times of day, as people and spreadsheets write them."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress

from frameflow_io.cells import Cell

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(
    r"(?:(?<=\d)t|(?<![\d:+]))(?P<h>\d{1,4}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))?\s*(?P<half>[ap])?(?(half)\.?m\.?)"
    r"\s*(?:z|utc|gmt)?(?P<zone>[+-]\d\d(?::?\d\d)?)?$",
    re.ASCII,
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")


def split_clock(text: str) -> tuple[str, dt.timedelta | None]:
    """The text before a time of day, and that time; in UTC where it has an offset."""
    text = " ".join(text.casefold().split())
    clock = _CLOCK.search(text)
    if not clock:
        return text, None
    hours = int(clock["h"]) % 12 + 12 * (clock["half"] == "p") if clock["half"] else int(clock["h"])
    time = dt.timedelta(
        hours=hours, minutes=int(clock["m"]), seconds=float((clock["s"] or "0").replace(",", "."))
    )
    if zone := (clock["zone"] or "").replace(":", ""):
        time -= dt.timedelta(hours=int(zone[:3]), minutes=int(zone[0] + (zone[3:] or "0")))
    return text[: clock.start()].strip(" ,"), time


def date_readings(text: str) -> dict[str, dt.date]:
    """What a date can mean, under "day-first" and "month-first"; under "" where its form leaves no choice."""
    text = _WEEKDAY.sub("", text.casefold())
    orders: dict[str, Sequence[str | int]] = {}
    if parts := re.fullmatch(r"(\d{4})[-/. ]+(\d\d?)[-/. ]+(\d\d?)\.?|(\d{4})(\d\d)(\d\d)", text):
        orders[""] = [part for part in parts.groups() if part]
    elif parts := re.fullmatch(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4}|\d\d)\.?", text):
        orders[""] = parts.group(3, 2, 1)
    elif parts := re.fullmatch(r"(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)", text):
        orders = {"day-first": parts.group(3, 2, 1), "month-first": parts.group(3, 1, 2)}
    elif (name := re.search("|".join(_MONTHS), text)) and (
        parts := re.fullmatch(r"\D*(\d\d?)\D+(\d{4}|\d\d)\.?", text)
    ):
        orders[""] = (parts[2], _MONTHS.index(name[0]) + 1, parts[1])
    found = {}
    for order, (year, month, day) in orders.items():
        with suppress(ValueError):
            century = 0 if int(year) > 99 else 1900 if int(year) > 68 else 2000
            found[order] = dt.date(century + int(year), int(month), int(day))
    return found


def is_date(cell: Cell) -> bool:
    return isinstance(cell.value, dt.date) or bool(date_readings(split_clock(cell.text)[0]))


def read_dates(cells: Sequence[Cell], order: str | None) -> list[dt.datetime]:
    """A column of dates, each with or without a time. One that can be read in one way settles the others."""
    texts, clocks = zip(*(split_clock(cell.text) for cell in cells), strict=True)
    readings = {text: date_readings(text) for text in set(texts)}
    orders = {order} if order else {"day-first", "month-first"}
    for cell, text in zip(cells, texts, strict=True):
        if not readings[text]:
            raise cell.error("is not a date. Write it as 2025-07-01 06:00.")
        if "" not in readings[text]:
            if not orders & set(readings[text]):
                raise cell.error(
                    f"is not a {min(orders)} date, as the others are. Write dates as 2025-07-01."
                )
            orders &= set(readings[text])
    dates = []
    for cell, text, clock in zip(cells, texts, clocks, strict=True):
        first, *other = sorted({date for own, date in readings[text].items() if own in ("", *orders)})
        if other:
            raise cell.error(
                f"can mean {first.isoformat()} or {other[0].isoformat()}. "
                'Add dates = "day-first" or dates = "month-first" beside the file\'s name.'
            )
        try:
            dates.append(dt.datetime.combine(first, dt.time()) + (clock or dt.timedelta()))
        except OverflowError:
            raise cell.error("is out of the calendar's range. Correct the year.") from None
    return dates
