"""frameflow solve."""

from pathlib import Path

import click

from frameflow.cli.options import (
    PATH,
    json_option,
    out_option,
    overrides,
    report_option,
    section_options,
    show,
)


@click.command("solve")
@click.argument("file", type=PATH)
@section_options
@out_option
@report_option
@json_option
def command(
    file: Path,
    case: Path | None,
    interior: str | None,
    tolerance: float | None,
    cavities: str | None,
    glazing: str | None,
    out: Path | None,
    report: bool,
    as_json: bool,
) -> None:
    """Solve a section: a drawing, a case file, tables or a THERM model."""
    from frameflow.loading.load import read_case, section_of

    section = section_of(read_case(file, case, overrides(interior, tolerance, cavities, glazing)))

    from frameflow.analyses.solve import solve
    from frameflow.output.save import save
    from frameflow.output.summary import summary

    result = solve(section)
    if out or report:
        for path in save(result, out or Path(), file.stem, report=report):
            click.echo(f"wrote {path}", err=True)
    show(result, lambda: summary(result), as_json, result.warnings)
    if not result.tolerance_met:
        raise SystemExit(1)
