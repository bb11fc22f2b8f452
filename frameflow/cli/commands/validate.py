"""frameflow validate."""

import click

from frameflow.cli.options import json_option, show


@click.command("validate")
@json_option
def command(as_json: bool) -> None:
    """Solve the standards' test cases, and compare with their reference values."""
    from frameflow.validation import validate, validation_table

    validation = validate()
    show(validation, lambda: validation_table(validation), as_json)
    if not validation.passed:
        raise SystemExit(1)
