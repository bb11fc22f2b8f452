"""U-factors of tagged surfaces."""

from frameflow.analyses.result import Result


def with_u_factors(result: Result) -> Result:
    return result
