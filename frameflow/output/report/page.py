"""The parts that pages are made of, and their rendering. Every value is escaped."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from frameflow.constants import VERSION

_UNIT = re.compile(r"-?[\d.]+ (°C|%|(mm|m²K/W|K)\b)|W/\(m K\)")


@dataclass(frozen=True)
class Card:
    """A headline value."""

    symbol: str
    value: str
    unit: str
    remark: str = ""
    name: str = ""  # the user's, beside the symbol


@dataclass(frozen=True)
class Step:
    """One line of a calculation: symbol = formula = numbers = value."""

    what: str
    symbol: str
    formula: str
    numbers: str
    value: str


@dataclass(frozen=True)
class Swatch:
    """A cell with a colour before its text."""

    colour: str
    text: str


@dataclass(frozen=True)
class Bar:
    """A cell with a bar, from 0 to 1, behind its text."""

    length: float
    text: str
    room: float = 45.0  # mm for a length of 1


@dataclass(frozen=True)
class Symbol:
    """A cell in the product's own words, which may have subscripts."""

    words: str


Cell = str | Swatch | Bar | Symbol


@dataclass(frozen=True)
class Table:
    title: str
    heads: Sequence[str]
    align: str  # for each column: "<" text, ">" a number, "@" a place, "#" a hash
    rows: Sequence[Sequence[Cell]]
    remark: str = ""


@dataclass(frozen=True)
class Picture:
    source: str  # a data URI
    width: float  # mm, as printed
    height: float
    caption: str


def inputs_table(hashes: Iterable[tuple[str, str]]) -> Table:
    return Table("Inputs", ("File", "SHA-256"), "<#", list(hashes))


def symbols(text: str) -> Markup:
    """The product's own words, with U_f set as a subscript, and each number kept with its unit."""
    marked = re.sub(r"(?<![A-Za-z])(L2D|[A-Za-zΦΨθλ])_(\w+)", r"\1<sub>\2</sub>", str(escape(text)))
    return Markup(_UNIT.sub(r'<span class="unit">\g<0></span>', marked))


def bracketed(number: float, form: str = "g") -> str:
    """For after a minus sign."""
    return f"({number:{form}})" if number < 0 else f"{number:z{form}}"


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(Path(__file__).with_name("templates"))
    templates = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters["symbols"] = symbols
    return templates


def rendered(template: str, **values: Any) -> bytes:
    return _templates().get_template(template).render(version=VERSION, **values).encode(errors="replace")
