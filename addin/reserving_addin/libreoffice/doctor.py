"""The checks of an install for LibreOffice."""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from reserving_addin.doctor import REINSTALL, Link
from reserving_addin.libreoffice.build import build_oxt
from reserving_addin.libreoffice.install import installed_folder, unopkg


def links() -> Iterator[Link]:
    yield Link(
        "LibreOffice is found", "" if unopkg() else "Install it, or put soffice on the PATH."
    )
    if not unopkg():
        return
    if (folder := installed_folder()) and not (folder / "settings.json").is_file():
        folder = None  # LibreOffice lists it, but its files have gone
    yield Link("The extension is installed", "" if folder else REINSTALL)
    if folder:
        with zipfile.ZipFile(io.BytesIO(build_oxt())) as wanted:
            names = set(wanted.namelist()) - {"settings.json"}
            current = all(
                (folder / name).is_file() and (folder / name).read_bytes() == wanted.read(name)
                for name in names
            )
        yield Link("It has this version's formulas and buttons", "" if current else REINSTALL)
        yield _python_link(
            json.loads((folder / "settings.json").read_text(encoding="utf-8"))["python"]
        )


def _python_link(python: str) -> Link:
    what = f"Python computes a formula, started from {python}"
    if Path(python).parent != Path(sys.executable).parent:
        return Link(what, f"It is another Python than this one. {REINSTALL}")
    request = json.dumps({"formula": "CL_IBNR", "values": [[[100, 200], [120, None]]]})
    try:
        done = subprocess.run(
            [python, "-P", "-m", "reserving_addin.libreoffice.worker"],
            input=request,
            capture_output=True,
            text=True,
            timeout=120,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return Link(what, f"It does not start ({error}). {REINSTALL}")
    if done.stdout.strip() != json.dumps({"value": 120.0}):
        return Link(
            what, f"Install reserving again with pip. It said: {(done.stdout + done.stderr)[-300:]}"
        )
    return Link(what)
