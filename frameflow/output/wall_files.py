"""The files of a wall's result."""

from frameflow.analyses.wall import WallResult
from frameflow.output.charts import chart_page
from frameflow.output.wall_charts import wall_charts
from frameflow.output.wall_summary import wall_summary
from frameflow.schema import to_document
from frameflow_io.documents import json_text


def wall_files(result: WallResult, name: str, report: bool = False) -> dict[str, bytes]:
    """NAME.json, the charts, and with `report` NAME.html."""
    charts = wall_charts(result, name)
    files = {f"{name}.json": json_text(to_document(result)).encode(), **charts}
    if report:
        files[f"{name}.html"] = chart_page(
            result.title or name, wall_summary(result), result.warnings, charts
        )
    return files
