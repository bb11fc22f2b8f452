"""Files that grow during a run, and appear only when it has ended well."""

import csv
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.sax.saxutils import quoteattr

from frameflow_io.errors import FileError


@contextmanager
def draft_folder(folder: Path) -> Iterator[Path]:
    """A hidden folder to write in. Its files move to `folder` at the end, unless there was an error."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".frameflow-", dir=folder) as name:
            yield Path(name)
            moves = {p: folder / p.relative_to(name) for p in sorted(Path(name).rglob("*")) if p.is_file()}
            for target in moves.values():
                if target.is_dir():
                    raise IsADirectoryError(0, f"a folder has the name {target.name}")
                target.parent.mkdir(exist_ok=True)
            for draft, target in moves.items():
                draft.replace(target)
    except OSError as error:
        raise FileError(
            f"{folder} cannot be written: {error.strerror}. "
            "Free some space, close programs that hold its files, or choose another folder."
        ) from None


@contextmanager
def csv_rows(path: Path) -> Iterator[Callable[[Iterable[object]], object]]:
    """A function that adds a row to a CSV file, which is marked as UTF-8 for spreadsheets."""
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        yield csv.writer(stream).writerow


@contextmanager
def pvd_entries(path: Path) -> Iterator[Callable[[float, str], object]]:
    """A function that adds a time and a file, named from the same folder, to a ParaView collection."""
    with path.open("w", encoding="utf-8") as stream:
        stream.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            '<VTKFile type="Collection" version="0.1">\n<Collection>\n'
        )
        yield lambda time, file: stream.write(
            f'<DataSet timestep="{time:.12g}" part="0" file={quoteattr(file)}/>\n'
        )
        stream.write("</Collection>\n</VTKFile>\n")
