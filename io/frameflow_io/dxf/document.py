"""Opening a DXF file, and refusing those that are cut short, damaged or something else."""

import io
import re
from pathlib import Path

from ezdxf import recover
from ezdxf.audit import AuditError
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import dxf_stream_info
from ezdxf.lldxf.tagger import binary_tags_loader

from frameflow_io.dxf.records import Require
from frameflow_io.errors import FileError
from frameflow_io.files import decode_text, read_bytes

_BINARY = b"AutoCAD Binary DXF"
_AGAIN = "Export it again from the CAD program."
_COMMON_ENTITIES = b"LINE ARC CIRCLE ELLIPSE SPLINE POLYLINE LWPOLYLINE HATCH SOLID INSERT POINT TEXT MTEXT"
_GUESSED_NUMBERS = (AuditError.INVALID_FLOATING_POINT_VALUE, AuditError.INVALID_INTEGER_VALUE)


def open_document(path: Path, megabytes: float, require: Require) -> tuple[Document, tuple[str, ...]]:
    """The file's document, and a warning if it had to be mended."""
    data = read_bytes(path, megabytes)
    binary = data.startswith(_BINARY)
    if not binary:
        data = _plain_text(data, path)
    _require_whole(data, path, binary)
    _require_few(data, b"\0" if binary else b"\n", require)
    warnings: tuple[str, ...] = ()
    try:
        document = Document.load(binary_tags_loader(data)) if binary else _parsed(data)
    except Exception as error:  # on a damaged file, ezdxf raises errors of every kind
        if binary:
            raise FileError(f"{path} is a damaged binary DXF file: {error!r}. {_AGAIN}") from None
        document, warnings = _recovered(data, path)
    if b"$INSUNITS" not in data:
        document.header["$INSUNITS"] = 0  # ezdxf gives a file without a header its own default, metres
    return document, warnings


def _plain_text(data: bytes, path: Path) -> bytes:
    """The bytes without a byte-order mark, carriage returns or padding."""
    if re.match(rb"AC\d[\d.]{2}", data):
        raise FileError(f"{path} is a DWG file with another name. Save it as DXF from the CAD program.")
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = decode_text(data, path).encode()
    data = data.removeprefix(b"\xef\xbb\xbf").strip(b" \t\r\n\0\x1a")
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") + b"\n"
    is_padded = re.search(rb"\nSECTION[ \t]", data[:10_000])
    return re.sub(rb"(?<![ \t])[ \t]+\n", b"\n", data) if is_padded else data


def _require_whole(data: bytes, path: Path, binary: bool) -> None:
    if not binary and not re.match(rb"(0|999)\s*\n", data):
        what = "is not a DXF file" if data.strip() else "is empty"
        raise FileError(f"{path} {what}. Save the drawing as DXF from the CAD program.")
    end = rb"\0EOF\0" if binary else rb"\n\s*0\s*\n\s*EOF\s*\n"
    if not (re.search(end, data[-256:]) or re.search(end, data)):
        raise FileError(f"{path} is truncated: it ends before its EOF mark. Copy or export it again.")


def _require_few(data: bytes, separator: bytes, require: Require) -> None:
    """Count in the raw bytes, because parsing a file that is past the limits takes minutes."""
    entities = sum(data.count(separator + name + separator) for name in _COMMON_ENTITIES.split())
    require("entities", entities, "entities")
    points = (b"\n 10\n", separator + b"VERTEX" + separator)
    require("points", max(map(data.count, points)), "points")


def _parsed(data: bytes) -> Document:
    encoding = dxf_stream_info(io.TextIOWrapper(io.BytesIO(data), "latin-1")).encoding
    try:
        text = data.decode()  # many programs write UTF-8 whatever their header says
    except UnicodeDecodeError:
        text = data.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    return Document.read(io.StringIO(text))


def _recovered(data: bytes, path: Path) -> tuple[Document, tuple[str, ...]]:
    try:
        document, auditor = recover.read(io.BytesIO(data))
    except Exception as error:
        raise FileError(f"{path} is a damaged DXF file: {str(error).rstrip('.')}. {_AGAIN}") from None
    for entry in (*auditor.errors, *auditor.fixes):
        if entry.code in _GUESSED_NUMBERS:
            found = re.sub(r'^recovered | as "[^"]*"$', "", entry.message)
            raise FileError(f"{path} is a damaged DXF file: {found}. {_AGAIN}")
    first = "".join(f" {entry.message}" for entry in auditor.fixes[:3])
    warning = f"{path.name} is damaged, and was read as far as it could be mended.{first}"
    return document, (f"{warning} Compare the picture from 'frameflow check' with the drawing.",)
