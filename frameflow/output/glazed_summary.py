"""A glazed frame's lines of the summary."""

from frameflow.analyses.result import Result


def glazed_rows(result: Result) -> list[tuple[str, str, str]]:
    return []
