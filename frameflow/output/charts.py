"""Line charts as PNG files, and a page that shows them beside a summary."""

import base64
import html
import io
import warnings
from collections.abc import Callable, Mapping
from typing import Any

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # users' names stay text
    "axes.grid": True,
    "grid.alpha": 0.25,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "font.size": 9,
}


def chart(title: str, draw: Callable[..., None], rows: int = 1, share_x: bool = False) -> bytes:
    """The PNG of a figure whose axes, one above another, `draw` is given."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(8, 1.6 + 2.6 * rows), layout="constrained")
        draw(*figure.subplots(rows, 1, sharex=share_x, squeeze=False)[:, 0])
        figure.suptitle(title[:110])
        stream = io.BytesIO()
        figure.savefig(stream, format="png", dpi=130)
    return stream.getvalue()


def legend_beside(axes: Any) -> None:
    """Name the first sixteen labelled lines, to the right of the axes."""
    lines = [line for line in axes.get_lines() if not line.get_label().startswith("_child")][:16]
    if lines:
        axes.legend(lines, [line.get_label()[:32] for line in lines], loc="upper left", bbox_to_anchor=(1, 1))


def chart_page(title: str, summary: str, cautions: tuple[str, ...], charts: Mapping[str, bytes]) -> bytes:
    """One HTML file that needs no other."""
    body = [f"<h1>{html.escape(title)}</h1>"]
    body += [f"<p><strong>Warning:</strong> {html.escape(caution)}</p>" for caution in cautions]
    body.append(f"<pre>{html.escape(summary)}</pre>")
    for name, png in charts.items():
        body.append(
            f'<img alt="{html.escape(name)}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        )
    style = "body{font-family:sans-serif;margin:2em}pre{white-space:pre-wrap}img{max-width:100%}"
    head = f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{html.escape(title)}</title>'
    return "\n".join([head, f"<style>{style}</style>", *body, "</html>\n"]).encode()
