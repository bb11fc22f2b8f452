"""Tagged U-factors in the summary."""

from frameflow.analyses.result import Result


def therm_blocks(result: Result) -> list[str]:
    return []
