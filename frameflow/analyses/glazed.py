"""A frame with its panel and with its glazing."""

from frameflow.analyses.result import Result
from frameflow.analyses.steady import solve_steady
from frameflow.frames.prepare import prepare
from frameflow.model.section import Section


def solve_frame(section: Section) -> Result:
    return solve_steady(prepare(section))
