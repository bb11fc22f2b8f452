"""Draws the README's picture. From the checkout's root: python dev.py docs.images.overview"""

import io
from pathlib import Path

from PIL import Image

import frameflow

HERE = Path(__file__).parent

result = frameflow.solve(HERE.parents[1] / "cases/examples/aluminium-frame.dxf", interior="+x")
parts = []
for kind in ("materials", "isotherms", "heat-flow"):
    stream = io.BytesIO()
    frameflow.figure(result, kind).savefig(stream, dpi=110)
    parts.append(Image.open(stream))
picture = Image.new("RGB", (sum(part.width + 30 for part in parts), max(p.height for p in parts)), "white")
for index, part in enumerate(parts):
    picture.paste(part, (sum(earlier.width + 30 for earlier in parts[:index]), 0))
picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(HERE / "overview.png")
