"""From a section to a file that loads as the same section."""

from pathlib import Path

from frameflow.errors import InputError, located
from frameflow.loading.case import case_bytes
from frameflow.loading.load import PathLike
from frameflow.model.section import Section
from frameflow_io.files import write_whole


def export(section: Section, path: PathLike) -> tuple[str, ...]:
    """Save a section as a case file (.toml), or as a workbook of rectangles (.xlsx).

    Returns a warning if the file has no place for some of the section's settings.
    """
    target = Path(path)
    with located(target):
        if target.suffix.lower() == ".toml":
            content, left_out = case_bytes(section), []
        elif target.suffix.lower() == ".xlsx":
            from frameflow.loading.spreadsheet.exporter import settings_left_out, tables_of
            from frameflow_io.workbooks import workbook_bytes

            content, left_out = workbook_bytes(tables_of(section)), settings_left_out(section)
        else:
            raise InputError("this kind of file cannot be written. End the name in .xlsx or .toml.")
        write_whole({target: content})
    if not left_out:
        return ()
    return (f"A workbook has no place for {', '.join(left_out)}. Give them with --case when you solve it.",)
