"""The embeddable Python that python.org publishes as a zip."""

import hashlib
import io
import re
import struct
import zipfile
from dataclasses import dataclass
from pathlib import Path

from reserving.errors import ReservingError

_WHICH = (
    'Download the "Windows embeddable package (64-bit)" of Python 3.11 or later from python.org.'
)
_AMD64 = 0x8664


@dataclass(frozen=True)
class Embedded:
    name: str
    sha256: str
    #: Such as "3.12".
    version: str
    files: dict[str, bytes]

    @property
    def path_file(self) -> str:
        """It lists all the folders that this Python imports from."""
        return f"python{self.version.replace('.', '')}._pth"


def read_embedded(path: Path, sha256: str | None) -> Embedded:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ReservingError(f"Cannot read {path}: {error.strerror}. {_WHICH}") from None
    found = hashlib.sha256(data).hexdigest()
    if sha256 is not None and sha256.strip().lower() != found:
        raise ReservingError(
            f"The SHA-256 of {path.name} is {found}, not the one given. Download it again."
        )
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = {name: archive.read(name) for name in archive.namelist() if "/" not in name}
        (minor,) = re.findall(r"(?m)^python3(\d+)\._pth$", "\n".join(files))
        (header,) = struct.unpack_from("<I", files["python.exe"], 0x3C)
        (machine,) = struct.unpack_from("<H", files["python.exe"], header + 4)
    except (zipfile.BadZipFile, ValueError, KeyError, struct.error):
        raise ReservingError(f"{path.name} is not an embeddable Python. {_WHICH}") from None
    # Python is a process of its own, so the 64-bit one serves 32-bit Excel too.
    if machine != _AMD64 or int(minor) < 11:
        raise ReservingError(f"{path.name} is not for AMD64, or is older than 3.11. {_WHICH}")
    return Embedded(path.name, found, f"3.{minor}", files)
