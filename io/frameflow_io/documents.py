"""TOML and JSON documents as plain dictionaries."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from frameflow_io.errors import FileError
from frameflow_io.files import decode_text, read_bytes


def read_toml(path: Path) -> dict[str, Any]:
    text = decode_text(read_bytes(path), path)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise FileError(f"{path}: brackets are nested too deeply. Check the lists of points.") from None
    except ValueError as error:
        raise FileError(f"{path} is not valid TOML: {error}.{_advice(text, str(error))}") from None


def _advice(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    if not place:
        return " Check that every bracket and quote is closed."
    line = text.split("\n")[int(place[1]) - 1].strip()
    if re.search(r"=\s*-?\d+,\d", line):
        remedy = "Write decimals with a point."
    elif "\\" in line:
        remedy = "Write paths with / or in single quotes."
    elif re.search("[“”„‘’]", line):
        remedy = "Use straight quotes."
    else:
        remedy = "Put text in quotes, and names with spaces or accents too."
    return f" The line reads: {line[:80]}\n{remedy}"


def toml_bytes(document: Mapping[str, Any]) -> bytes:
    import tomli_w

    text = tomli_w.dumps(document)
    # tomli-w gives each coordinate a line; a point reads better on one.
    return re.sub(r"\[\n\s+(-?[\d.e+-]+),\n\s+(-?[\d.e+-]+),\n\s*\]", r"[\1, \2]", text).encode()


def json_text(document: Mapping[str, Any]) -> str:
    """Strict JSON in ASCII, which every console and reader takes."""
    return json.dumps(document, indent=2, allow_nan=False) + "\n"
