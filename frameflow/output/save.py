"""A result as files."""

import os
from pathlib import Path

from frameflow.analyses.result import Result
from frameflow.errors import InputError, located
from frameflow.output.vtk import fields_vtu
from frameflow.schema import to_document
from frameflow_io.documents import json_text
from frameflow_io.files import write_whole


def result_files(result: Result, name: str, *, report: bool = False) -> dict[str, bytes]:
    """The content of NAME.json and NAME.vtu, by file name."""
    if report:
        raise InputError("there is no report for this kind of result.")
    return {
        f"{name}.json": json_text(to_document(result)).encode(),
        f"{name}.vtu": fields_vtu(result.solution),
    }


def save(
    result: Result, folder: str | os.PathLike[str], name: str | None = None, *, report: bool = False
) -> list[Path]:
    """Write a result's files, all or none. They are named after the file that was solved, or `name`."""
    inputs = result.solution.layout.section.provenance.inputs
    with located():
        contents = result_files(result, name or (inputs[0].stem if inputs else "section"), report=report)
        files = {Path(folder, file): content for file, content in contents.items()}
        write_whole(files)
    return list(files)
