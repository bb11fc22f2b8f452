"""Has a real ParaView open a result and take a screenshot of each field, and checks what they show.

    python dev.py benchmarks.paraview_pictures OUT [PVBATCH]

The section is a standard frame with two materials renamed, to show that such names stay text.
"""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

import frameflow

FRAME = Path(__file__).parents[1] / "cases" / "validation" / "iso10077-2" / "D3.toml"
RENAMED = {"pvc": "<script>alert(1)</script>", "steel": "a&b$x^$|"}
XVFB = ["xvfb-run", "-a", "-s", "-noreset -screen 0 1600x1000x24"]  # a reset can refuse the next connection
LEAST_COLOURED = 0.03  # of a picture; the scale alone has under 0.01


def saved(out: Path) -> Path:
    section = frameflow.load(FRAME)
    materials = {new: frameflow.Material(section.material(old).conductivity) for old, new in RENAMED.items()}
    regions = tuple(replace(r, material=RENAMED.get(r.material, r.material)) for r in section.regions)
    renamed = replace(section, materials={**section.materials, **materials}, regions=regions)
    frameflow.save(frameflow.solve(renamed), out, name="frame")
    return out / "frame-paraview.py"


def main(out: str, pvbatch: str = "pvbatch") -> int:
    if not shutil.which(pvbatch):
        sys.exit(f"{pvbatch} is not there. Install ParaView, and name its pvbatch as the second argument.")
    script, failures = saved(Path(out)), 0
    display = XVFB if shutil.which("xvfb-run") and not os.environ.get("DISPLAY") else []
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    for field in ("temperature", "heat_flux", "material"):
        picture = Path(out, f"{field}.png")
        picture.unlink(missing_ok=True)
        command = [*display, pvbatch, script, picture, field]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        pixels = np.asarray(Image.open(picture).convert("RGB")) if picture.exists() else np.zeros((1, 1, 3))
        coloured = (np.ptp(pixels, axis=2) > 15).mean()
        is_good = done.returncode == 0 and "ERR" not in done.stderr and coloured > LEAST_COLOURED
        print(f"{picture}: {coloured:.0%} coloured, {'ok' if is_good else 'FAILED'}\n{done.stderr}".strip())
        failures += not is_good
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if 2 <= len(sys.argv) <= 3 else __doc__)
