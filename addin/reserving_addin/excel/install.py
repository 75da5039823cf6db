"""Installing the add-in for the current Windows user."""

import os
from pathlib import Path

from reserving.errors import ReservingError
from reserving_addin.excel.build import build_xlam
from reserving_addin.excel.protocol import START_LOG
from reserving_addin.excel.settings import Settings, settings_path
from reserving_addin.excel.vba import PROJECT
from reserving_templates.saved.whole_files import write_whole


def is_present() -> bool:
    return (
        "APPDATA" in os.environ and (Path(os.environ["APPDATA"]) / "Microsoft" / "Excel").is_dir()
    )


def addin_path() -> Path:
    """Excel opens whatever is in XLSTART, and trusts that folder, so no registry key is needed."""
    if "APPDATA" not in os.environ:
        raise ReservingError(
            "The Excel add-in runs on Windows only. Use --host libreoffice, or for a Mac: "
            "reserving addin build --host lite."
        )
    return Path(os.environ["APPDATA"]) / "Microsoft" / "Excel" / "XLSTART" / f"{PROJECT}.xlam"


def install(served: bool | None = None) -> str:
    """If `served`, Excel starts no process. An upgrade keeps that choice unless it is given."""
    addin, before = addin_path(), Settings.saved()
    if served is None:
        served = before is not None and not before.may_start
    settings = Settings.for_this_python(may_start=not served)
    # The add-in goes first: if Excel has it open, nothing is changed.
    for path, data in ((addin, build_xlam()), (settings_path(), settings.to_bytes())):
        write_whole(path, data, overwrite=True, make_folder=True)
    first = "Excel will start no process, so run reserving addin serve first. " * served
    return f"Installed for Excel: {addin}. {first}Restart Excel."


def uninstall() -> str:
    addin, settings = addin_path(), settings_path()
    try:
        addin.unlink(missing_ok=True)
    except PermissionError:
        raise ReservingError("Excel has the add-in open. Close Excel and try again.") from None
    for path in (settings, settings.with_name(START_LOG)):
        path.unlink(missing_ok=True)
    return "Removed from Excel."
