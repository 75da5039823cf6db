"""The user's settings file, which tells the VBA how to reach Python."""

import csv
import os
import sys
import uuid
from dataclasses import dataclass
from pathlib import Path

from reserving import __version__
from reserving.errors import ReservingError
from reserving_addin.excel.protocol import ARGUMENTS, START_LOG
from reserving_addin.home import home

# VBA reads the file, and the DLL takes the command, in the system's code page.
CODE_PAGE = "mbcs" if os.name == "nt" else "cp1252"


def settings_path() -> Path:
    return home() / "reserving.conf"


@dataclass(frozen=True)
class Settings:
    python: str
    #: The COM class of a server that `reserving addin serve` has started.
    server: str
    #: Whether Excel may start Python itself when there is no such server.
    may_start: bool

    @classmethod
    def for_this_python(cls, may_start: bool = True) -> "Settings":
        python = _spellable(sys.executable.replace("pythonw.exe", "python.exe"))
        # Excel must never find a server of another install, or one left from before an upgrade.
        server = uuid.uuid5(uuid.NAMESPACE_URL, f"{python}|{home()}|{__version__}".lower())
        return cls(python, f"{{{server}}}", may_start)

    @classmethod
    def saved(cls) -> "Settings | None":
        try:
            lines = settings_path().read_text(encoding=CODE_PAGE, errors="replace").splitlines()
        except OSError:
            return None
        found = {row[0]: row[1] for row in csv.reader(lines) if len(row) > 1}
        if not found.get("INTERPRETER_WIN"):
            return None
        may_start = found.get("START_PYTHON") != "no"
        return cls(found["INTERPRETER_WIN"], found.get("SERVER", ""), may_start)

    def to_bytes(self) -> bytes:
        rows = {
            "INTERPRETER_WIN": self.python,
            "SERVER": self.server,
            "START_PYTHON": "yes" if self.may_start else "no",
        }
        return "".join(f'"{key}","{value}"\r\n' for key, value in rows.items()).encode(CODE_PAGE)

    @property
    def command(self) -> str:
        """As the VBA's XLPyCommand makes it."""
        return f'"{self.python}" {ARGUMENTS} "{short_path(str(home()))}\\{START_LOG}"'


def short_path(path: str) -> str:
    """The old eight-letter form, where the disk keeps one."""
    if sys.platform != "win32":
        return path
    import ctypes

    short = ctypes.create_unicode_buffer(1024)
    return short.value if ctypes.windll.kernel32.GetShortPathNameW(path, short, 1024) else path


def _spellable(path: str) -> str:
    for form in (path, short_path(path)):
        if form.encode(CODE_PAGE, "replace").decode(CODE_PAGE) == form and "$(" not in form:
            return form
    raise ReservingError(
        f"Excel cannot start Python from {path}, as this Windows cannot spell that path. "
        "Install into a folder with a plainer name."
    )
