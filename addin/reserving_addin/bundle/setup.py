"""What Install.cmd runs, on the Python in the unzipped bundle. Upgrading is installing again."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

MANIFEST = "bundle.json"


class SetupError(Exception):
    """Not the core's own, since nothing but Python is trusted until the files are checked."""


def installed_folder() -> Path:
    """Uninstall.cmd names it too."""
    return Path(os.environ["LOCALAPPDATA"], "Programs", "reserving")


def install(bundle: Path, flags: list[str]) -> int:
    target = installed_folder()
    if bundle.resolve() == target.resolve():
        raise SetupError("This is the installed copy. Run Install.cmd where you unzipped it.")
    _refuse_if_running(target)
    new, old = (target.with_name(f"{target.name}-{age}") for age in ("new", "old"))
    for leftover in (new, old):
        shutil.rmtree(leftover, ignore_errors=True)
    print(f"Copying to {target}...", flush=True)
    try:
        _copy_checked(bundle, new)
        if target.exists():
            target.rename(old)
        try:
            new.rename(target)
            if _reserving(target, "install", *flags):
                raise SetupError("The add-in could not be put in Excel, for the reason above.")
        except BaseException:
            shutil.rmtree(target, ignore_errors=True)
            if old.exists():
                old.rename(target)
            raise
    finally:
        shutil.rmtree(new, ignore_errors=True)
    shutil.rmtree(old, ignore_errors=True)
    return _reserving(target, "doctor")


def _refuse_if_running(target: Path) -> None:
    """Windows lets nobody write to a program that is running."""
    try:
        with (target / "python" / "python.exe").open("r+b"):
            pass
    except PermissionError:
        raise SetupError(
            "The add-in is in use. Close Excel, and any window that runs reserving, and try again."
        ) from None
    except FileNotFoundError:
        pass


def _copy_checked(bundle: Path, target: Path) -> None:
    """By their bytes alone, which leaves behind the mark that Windows puts on a download."""
    manifest = (bundle / MANIFEST).read_bytes()
    for name, checksum in json.loads(manifest)["files"].items():
        data = (bundle / name).read_bytes() if (bundle / name).is_file() else None
        if data is None or hashlib.sha256(data).hexdigest() != checksum:
            raise SetupError(
                f"{name} is missing or changed. Unzip the whole bundle again, into a folder with a "
                "short name."
            )
        if name != "Install.cmd":
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            (target / name).write_bytes(data)
    (target / MANIFEST).write_bytes(manifest)


def _reserving(folder: Path, command: str, *flags: str) -> int:
    python = folder / "python" / "python.exe"
    arguments = ["-m", "reserving_addin", "addin", command, "--host", "excel", *flags]
    return subprocess.run([python, *arguments], cwd=folder.parent, check=False).returncode


if __name__ == "__main__":
    if hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        sys.exit(install(Path(sys.executable).parents[1], sys.argv[1:]))
    except (SetupError, OSError) as error:
        print(f"Error: {error} Nothing was installed.")
        sys.exit(2)
