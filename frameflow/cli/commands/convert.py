"""`frameflow convert`."""

from pathlib import Path

import click

from frameflow.cli.options import PATH, warn


@click.command("convert")
@click.argument("file", type=PATH)
@click.argument("target", metavar="OUT.xlsx|OUT.toml", type=PATH)
@click.option("--case", type=PATH, metavar="FILE.toml", help="Settings to apply to the drawing.")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def command(file: Path, target: Path, case: Path | None, force: bool) -> None:
    """Save a section as a workbook of rectangles, or as a case file."""
    from frameflow.errors import InputError
    from frameflow.loading.export import export
    from frameflow.loading.load import load

    if target.exists() and not force:
        raise InputError(f"{target} exists, and may hold your edits. Name another file, or add --force.")
    section = load(file, case=case)
    warn((*section.provenance.warnings, *export(section, target)))
    click.echo(f"Wrote {target}.")
