"""The Windows wheels of all that the product needs, whatever system fetches them."""

import subprocess
import sys
import zipfile
from collections.abc import Iterable
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from reserving.errors import ReservingError


def windows_wheels(python: str, folder: Path, source: Path | None) -> list[Path]:
    """Fetch them into an empty folder, with pip: from its usual index, or from `source` alone.

    pip would judge what each wheel needs by this machine, so that is followed here, wave by wave.
    """
    if find_spec("pip") is None:
        raise ReservingError("Making a bundle needs pip. Run: python -m ensurepip")
    wanted, fetched = _for_windows(metadata.requires("reserving") or [], python), set[str]()
    while wave := {name: one for name, one in wanted.items() if name not in fetched}:
        before = set(folder.iterdir())
        _download(map(_pinned, wave.values()), python, folder, source)
        fetched |= wave.keys()
        for wheel in set(folder.iterdir()) - before:
            wanted = _for_windows(distribution(wheel).requires or [], python) | wanted
    return sorted(folder.iterdir())


def distribution(wheel: Path) -> metadata.Distribution:
    inside = zipfile.Path(wheel).iterdir()
    return metadata.PathDistribution(next(p for p in inside if p.name.endswith(".dist-info")))  # type: ignore[arg-type,unused-ignore]


def _for_windows(requirements: Iterable[str], python: str) -> dict[str, Requirement]:
    windows = {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "python_version": python,
        "python_full_version": f"{python}.0",
        "extra": "",
    }
    return {
        canonicalize_name(one.name): one
        for one in map(Requirement, requirements)
        if one.marker is None or one.marker.evaluate(windows)
    }


def _pinned(requirement: Requirement) -> str:
    """The version in use here, so that a colleague's figures are those of whoever made the zip."""
    try:
        own = metadata.version(requirement.name)
    except metadata.PackageNotFoundError:
        own = None
    suits = own is not None and requirement.specifier.contains(own, prereleases=True)
    return f"{requirement.name}=={own}" if suits else f"{requirement.name}{requirement.specifier}"


def _download(names: Iterable[str], python: str, folder: Path, source: Path | None) -> None:
    command = [sys.executable, "-m", "pip", "download", "--no-deps", "--dest", str(folder)]
    command += ["--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:"]
    command += ["--no-index", "--find-links", str(source)] * (source is not None)
    done = subprocess.run(
        [*command, *names], capture_output=True, text=True, errors="replace", check=False
    )
    if done.returncode:
        said = [line for line in done.stderr.splitlines() if line.startswith("ERROR")] or [
            "pip failed"
        ]
        raise ReservingError(
            f"Not every package could be had for Windows and Python {python}. "
            f"{said[-1].removeprefix('ERROR: ')[:300]}. Check the network or the folder of wheels, "
            f"or give the embeddable Python {sys.version_info.major}.{sys.version_info.minor}, "
            "like this one."
        )
