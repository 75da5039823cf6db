"""The product's own files, for the builds that carry a copy of it."""

from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

_PACKAGES = ("reserving", "reserving_templates", "reserving_addin")


def own_files() -> Iterator[tuple[str, bytes]]:
    """Each one's path from the folder of packages, and what it holds."""
    for package in _PACKAGES:
        root = Path(str(files(package)))
        for path in sorted(root.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                yield path.relative_to(root.parent).as_posix(), path.read_bytes()
