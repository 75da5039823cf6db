"""Building the bundle."""

import hashlib
import io
import json
import re
import tempfile
import zipfile
from collections.abc import Iterator
from importlib import metadata
from importlib.resources import files
from pathlib import Path
from string import Template

from reserving import __version__
from reserving_addin.bundle.embedded import Embedded
from reserving_addin.bundle.setup import MANIFEST
from reserving_addin.bundle.wheels import distribution, windows_wheels
from reserving_addin.own_files import own_files

File = tuple[str, bytes]

_PACKAGES = "python/packages"
# With no "import site", this Python ignores the user's own packages, and so pywin32's path file.
_IMPORT_PATH = (".", "packages", r"packages\win32", r"packages\win32\lib")
# xlwings PRO may not be passed on. The rest is bulk that no formula uses.
_LEFT_OUT = re.compile(
    r"xlwings/(pro/|xlwingslib)|(pandas|scipy|pyarrow)/(.*/)?tests/|pyarrow/(include|src)/"
    r"|(?i:pythonwin)/|(adodbapi|isapi|win32comext/mapi)/|.*\.(chm|lib|pyi|pxd|pyx|pth)$|[^/]*\.data/(scripts|headers)/"
)
_LICENCE = re.compile(r"(?i)(?:^|/)(licen[cs]e|copying|notice)(?![^/]*\.py$)[^/]*$")


def build_bundle(python: Embedded, wheels: Path | None) -> bytes:
    built, checksums = io.BytesIO(), {}
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        zipfile.ZipFile(built, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as bundle,
    ):
        fetched = windows_wheels(python.version, Path(folder), wheels)
        for name, data in _contents(python, fetched):
            bundle.writestr(name, data)
            checksums[name] = hashlib.sha256(data).hexdigest()
        manifest = {
            "reserving": __version__,
            "python": {"file": python.name, "sha256": python.sha256},
            "wheels": {w.name: hashlib.sha256(w.read_bytes()).hexdigest() for w in fetched},
            "files": checksums,
        }
        bundle.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return built.getvalue()


def _contents(python: Embedded, wheels: list[Path]) -> Iterator[File]:
    facts = {"version": __version__, "python": python.name, "sha256": python.sha256}
    for script in (files(__package__) / "scripts").iterdir():
        text = Template(script.read_text("ascii")).substitute(facts)
        yield script.name, text.replace("\n", "\r\n").encode()
    library = python.path_file.replace("._pth", ".zip")
    path_file = "\r\n".join([library, *_IMPORT_PATH, ""]).encode()
    for name, data in (python.files | {python.path_file: path_file}).items():
        yield f"python/{name}", data
        if _LICENCE.search(name):
            yield f"licences/python/{name}", data
    yield from _our_own()
    for wheel in wheels:
        yield from _unpacked(wheel)


def _our_own() -> Iterator[File]:
    yield from ((f"{_PACKAGES}/{name}", data) for name, data in own_files())
    installed = metadata.distribution("reserving")
    about, licence = (installed.read_text(name) or "" for name in ("METADATA", "licenses/LICENSE"))
    yield f"{_PACKAGES}/reserving-{__version__}.dist-info/METADATA", about.encode()
    yield "licences/reserving/LICENSE", licence.encode()


def _unpacked(wheel: Path) -> Iterator[File]:
    about, licences = distribution(wheel), dict[str, bytes]()
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            if name.endswith("/") or _LEFT_OUT.match(name):
                continue
            data = archive.read(name)
            yield _place(name), data
            if _LICENCE.search(name) and data not in licences.values():
                licences[f"{len(licences) + 1}-{name.rpartition('/')[2]}"] = data
    # A wheel with no file for its licence states it among its particulars.
    for name, data in (
        licences or {"METADATA": (about.read_text("METADATA") or "").encode()}
    ).items():
        yield f"licences/{about.name}/{name}", data


def _place(name: str) -> str:
    """xlwings's DLLs and pywin32's go beside python.exe, where they are looked for."""
    beside = re.fullmatch(r"(?:[^/]*\.data/data|pywin32_system32)/(.*)", name)
    return (
        f"python/{beside[1]}"
        if beside
        else f"{_PACKAGES}/{re.sub(r'^[^/]*[.]data/[^/]*/', '', name)}"
    )
