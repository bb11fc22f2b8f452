"""A junction's lines of the summary."""

from frameflow.analyses.result import Result


def junction_rows(result: Result) -> list[tuple[str, str, str]]:
    return []


def junction_blocks(result: Result) -> list[str]:
    return []
