"""Run a command in this checkout's own environment, which is made on first use.

    python dev.py frameflow solve cases/examples/aluminium-sash.dxf
    python dev.py pytest -n 2

The command is a Python module. The environment is .venv, and follows changes to pyproject.toml.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
EXTRAS = {
    "pytest": "test,view",
    "playwright": "test,view",
    "ruff": "lint",
    "mypy": "lint",
    "lint-imports": "lint",
    "benchmarks": "peers",
}


def install(extras: str) -> None:
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extras or 'plain'}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT} ...", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    target = f".[{extras}]" if extras else "."
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target]
    if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed. See pip's message above.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("frameflow needs Python 3.11 or newer.")
    if not arguments:
        sys.exit(__doc__)
    command, *rest = arguments
    install(EXTRAS.get(command.partition(".")[0], ""))
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process would parse the whole checkout again
    is_script = command == "lint-imports"  # it has no module to run
    return subprocess.call([PYTHON.with_name(command), *rest] if is_script else [PYTHON, "-m", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
