"""Installing the extension with LibreOffice's own unopkg."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from reserving.errors import ReservingError
from reserving_addin.libreoffice.build import build_oxt
from reserving_templates.saved.whole_files import write_whole

IDENTIFIER = "org.reserving.addin"
_FILE, _MODULE = "reserving.oxt", "Reserving"


def unopkg() -> str | None:
    folders = [
        *(Path(path).resolve().parent for path in [shutil.which("soffice")] if path),
        Path(os.environ.get("PROGRAMFILES", "C:/Program Files")) / "LibreOffice" / "program",
        Path("/Applications/LibreOffice.app/Contents/MacOS"),
    ]
    # The one beside soffice comes first: Debian's on the PATH is a script, far from the extensions.
    return shutil.which("unopkg", path=os.pathsep.join(map(str, folders))) or shutil.which("unopkg")


def is_present() -> bool:
    return unopkg() is not None


def profile() -> Path:
    """The user's LibreOffice profile. As in LibreOffice, the variable UserInstallation moves it."""
    if url := os.environ.get("UserInstallation"):  # noqa: SIM112
        return _path_of(url)
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"]) / "LibreOffice" / "4"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "LibreOffice" / "4"
    return Path(os.environ.get("XDG_CONFIG_HOME", Path.home() / ".config")) / "libreoffice" / "4"


def office_environment() -> dict[str, str]:
    """On Linux, LibreOffice takes the first python3 on the PATH for its own, even a virtual one."""
    return (
        {**os.environ, "PATH": os.pathsep.join([os.defpath, os.environ.get("PATH", "")])}
        if sys.platform == "linux"
        else dict(os.environ)
    )


def run_unopkg(action: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    program = unopkg()
    if program is None:
        raise ReservingError("LibreOffice was not found. Install it, or put soffice on the PATH.")
    # unopkg refuses root, except for all users.
    shared = ["--shared"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    return subprocess.run(
        [program, action, *shared, *arguments],
        capture_output=True,
        text=True,
        errors="replace",
        stdin=subprocess.DEVNULL,
        env=office_environment(),
        check=False,
    )


def _change(action: str, *arguments: str) -> None:
    done = run_unopkg(action, *arguments)
    if done.returncode:
        said = " ".join((done.stderr + done.stdout).split())[-400:]
        raise ReservingError(
            f"LibreOffice could not {action} the extension. Close LibreOffice, and check that its "
            f"Python support is installed (libreoffice-script-provider-python). It said: {said}"
        )


def _path_of(url: str) -> Path:
    return Path(url2pathname(urlparse(url).path))


def installed_folder() -> Path | None:
    """Where LibreOffice has unpacked the extension, if it is installed and enabled."""
    listing = run_unopkg("list").stdout
    found = re.search(
        rf"{IDENTIFIER}\n.*\n.*\$UNO_(USER|SHARED)_PACKAGES_CACHE/(\S+)\n.*: yes", listing
    )
    if found is None:
        return None
    if url := os.environ.get(f"UNO_{found[1]}_PACKAGES_CACHE"):
        return _path_of(url) / found[2]
    shared = Path(unopkg() or "").resolve().parents[1] / "share"
    return (profile() / "user" if found[1] == "USER" else shared) / "uno_packages/cache" / found[2]


def install() -> str:
    with tempfile.TemporaryDirectory() as folder:
        extension = Path(folder) / _FILE
        extension.write_bytes(build_oxt())
        _change("add", "--force", str(extension))
    return "Installed for LibreOffice. Restart LibreOffice."


def uninstall() -> str:
    folder = installed_folder()
    if IDENTIFIER in run_unopkg("list").stdout:
        _change("remove", IDENTIFIER)
    # unopkg leaves a working copy, and a shared install's own. Each has a folder to itself.
    copies = [*profile().glob(f"user/extensions/tmp/extensions/*/{_FILE}"), *filter(None, [folder])]
    for copy in copies:
        if copy.name == _FILE and copy.parent.name.endswith("_"):
            shutil.rmtree(copy.parent, ignore_errors=True)
    # The formulas are a module in the user's Standard library, which unopkg knows nothing of.
    library = profile() / "user" / "basic" / "Standard"
    index = library / "script.xlb"
    if index.exists():
        entry = rf'\s*<library:element library:name="{_MODULE}"\s*/>'.encode()
        write_whole(index, re.sub(entry, b"", index.read_bytes()), overwrite=True)
    (library / f"{_MODULE}.xba").unlink(missing_ok=True)
    (profile() / "user/pack/basic/Standard" / f"{_MODULE}.pack").unlink(missing_ok=True)
    return "Removed from LibreOffice."
