"""The files of a window's result."""

import re

from frameflow.analyses.window.result import WindowResult
from frameflow.schema import to_document
from frameflow_io.documents import json_text


def window_files(result: WindowResult, name: str) -> dict[str, bytes]:
    """NAME.json, and each solved section's files as NAME-NUMBER-SECTION."""
    files = {f"{name}.json": json_text(to_document(result)).encode()}
    for number, (source, section) in enumerate(result.sections.items(), 1):
        from frameflow.output.save import result_files

        stem = re.sub(r"\.[^.]*$", "", source)
        files |= result_files(section, f"{name}-{number}-{stem}")
    return files
