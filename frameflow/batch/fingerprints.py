"""Telling whether anything has changed: the content of files, the settings and the program."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from frameflow.constants import VERSION


def file_digest(path: Path) -> str:
    """The SHA-256 of the file's content, or "" where it cannot be read."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb", buffering=0) as stream:
            digest = hashlib.sha256()
            while chunk := stream.read(1 << 16):
                digest.update(chunk)
            return digest.hexdigest()
    except (OSError, ValueError):
        return ""


@cache
def program_digest() -> str:
    """The version, and a digest of the code, data and templates: installs from git can share a version."""
    digest = hashlib.sha256()
    for package in ("frameflow", "frameflow_solvers", "frameflow_io"):
        spec = find_spec(package)
        folder = Path(spec.origin or "").parent if spec else Path(package)
        files = (
            *folder.rglob("*.py"),
            *folder.glob("data/*.csv"),
            *folder.glob("output/report/templates/*.*"),
        )
        for name in sorted(path.relative_to(folder).as_posix() for path in files):
            if not name.startswith("cases/"):
                digest.update(name.encode() + (folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{VERSION}+{digest.hexdigest()[:12]}"
