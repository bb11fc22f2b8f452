"""Reading THERM's XML safely, and the values and results that both of its formats hold."""

import math
from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from frameflow_io.errors import FileError
from frameflow_io.files import RAISE_IT, decode_text
from frameflow_io.therm.records import TagResult

RESAVE = "Open the model in THERM and save it again."


def parse(data: bytes, where: Path, cells: int) -> Element:
    """The document's root, without namespaces. It may have as many elements as a table has `cells`."""
    content = decode_text(data, where).lstrip()
    if not content:
        raise FileError(f"{where} is empty. {RESAVE}")
    if (count := content.count("<") - content.count("</")) > cells:
        raise FileError(f"{where} has {count:,} XML elements, over the limit cells = {cells}. {RAISE_IT}")
    try:
        root = fromstring(content, forbid_dtd=True)
    except DefusedXmlException:
        raise FileError(
            f"{where} declares XML entities, which can expand past the size limit and which THERM never "
            f"writes. {RESAVE}"
        ) from None
    except ParseError as error:
        raise FileError(f"{where} is damaged or is no THERM model: XML {error}. {RESAVE}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def text(element: Element, key: str) -> str:
    """The attribute or the child's text at `key`, or ""."""
    return (element.get(key) or element.findtext(key) or "").strip()


def number(element: Element, key: str, default: float | None = None) -> float:
    typed = text(element, key)
    if not typed and default is not None:
        return default
    try:
        value = float(typed)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        name = text(element, "Name") or text(element, "ID")
        owner = f"{element.tag} '{name}'" if name else f"a {element.tag}"
        found = f"{key} = {typed[:30]!r}, which is no number" if typed else f"no {key}"
        raise FileError(f"{owner} has {found}. {RESAVE}")
    return value


def positive(element: Element, key: str) -> float | None:
    """The number at `key`. THERM writes -1 or 0 for one that is not set."""
    value = number(element, key, 0.0)
    return value if value > 0 else None


def unknown(element: Element, known: Iterable[str]) -> tuple[str, ...]:
    """The names of the children that are not `known`."""
    return tuple(sorted({child.tag for child in element}.difference(known)))


def unread(elements: Iterable[Element], known: Iterable[str]) -> list[str]:
    """A warning for each kind of child that is not `known`."""
    known = tuple(known)
    found = {(element.tag, child) for element in elements for child in unknown(element, known)}
    return [f"<{child}> in <{parent}> is not read" for parent, child in sorted(found)]


def tag_results(case: Element | None) -> dict[str, TagResult]:
    results = {}
    for tag in () if case is None else case.iterfind("U-factors"):
        rows = {text(row, "Length-type").casefold(): row for row in tag.iterfind("Projection")}
        u_factors, lengths = (
            {name: value for name, row in rows.items() if (value := _stored(row.find(key))) is not None}
            for key in ("U-factor", "Length")
        )
        results[text(tag, "Tag")] = TagResult(u_factors, lengths)
    return results


def _stored(element: Element | None) -> float | None:
    """A result, which may be "NA"."""
    try:
        value = math.nan if element is None else float(element.get("value") or element.text or "")
    except ValueError:
        return None
    return abs(value) if math.isfinite(value) else None


def other_cases(cases: list[Element], solved: Element | None) -> list[str]:
    """A warning on the stored cases that are not the model as it is drawn."""
    names = [
        " ".join(filter(None, (text(case, key) for key in ("ModelType", "GlazingCase", "SpacerCase"))))
        for case in cases
        if case is not solved and case.find("U-factors") is not None
    ]
    if not names:
        return []
    return [f"only the model as it is stored is solved, and not THERM's other cases: {', '.join(names)}"]
