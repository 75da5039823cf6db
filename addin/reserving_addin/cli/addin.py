"""The commands that build, install and remove the add-in."""

import os
import signal
import sys
from contextlib import suppress
from enum import StrEnum
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from reserving import ReservingError, __version__
from reserving_templates.saved.whole_files import refuse_replacing, write_whole

app = typer.Typer(
    help="Build, install, check or remove the spreadsheet add-in.", no_args_is_help=True
)


class Host(StrEnum):
    excel = "excel"
    libreoffice = "libreoffice"


class Target(StrEnum):
    excel = "excel"
    libreoffice = "libreoffice"
    lite = "lite"


HostFlag = Annotated[Host | None, typer.Option(help="Default: every one that is found.")]


def _module(host: str, name: str) -> Any:
    return import_module(f"reserving_addin.{host}.{name}")


def _hosts(host: Host | None) -> list[Host]:
    found = [host] if host else [one for one in Host if _module(one, "install").is_present()]
    if not found:
        raise ReservingError(
            "Neither Excel for Windows nor LibreOffice was found. "
            "Install one and start it once, or name it with --host."
        )
    return found


@app.command()
def build(
    host: Annotated[Target, typer.Option(help="The program to build for.")] = Target.excel,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A file or folder.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing file.")] = False,
) -> None:
    """Write the add-in without installing it. For lite it is a workbook, for Mac and the web."""
    from reserving_addin.excel.build import build_xlam
    from reserving_addin.libreoffice.build import build_oxt
    from reserving_addin.lite.build import build_lite

    name, make = {
        Target.excel: ("reserving.xlam", build_xlam),
        Target.libreoffice: ("reserving.oxt", build_oxt),
        Target.lite: ("reserving-lite.xlsx", build_lite),
    }[host]
    path = _named(output, name)
    write_whole(path, make(), overwrite=force)
    print(f"Wrote {path}")


@app.command()
def bundle(
    python: Annotated[
        Path, typer.Argument(help="python.org's Windows embeddable package (64-bit), as a zip.")
    ],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A file or folder.")] = None,
    sha256: Annotated[
        str | None, typer.Option(help="Refuse a Python with another checksum.")
    ] = None,
    wheels: Annotated[
        Path | None, typer.Option(help="Take packages from this folder, and use no network.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing file.")] = False,
) -> None:
    """Write one zip that installs the Excel add-in on a machine with no Python."""
    from reserving_addin.bundle.build import build_bundle
    from reserving_addin.bundle.embedded import read_embedded

    path = _named(output, f"reserving-{__version__}-windows.zip")
    refuse_replacing(path, python, force)
    embedded = read_embedded(python, sha256)
    print("Fetching the packages for Windows...", file=sys.stderr)
    write_whole(path, build_bundle(embedded, wheels), overwrite=force)
    print(f"Wrote {path}, with {embedded.name} (SHA-256 {embedded.sha256}).")


def _named(output: Path | None, name: str) -> Path:
    return output if output and not output.is_dir() else (output or Path()) / name


@app.command()
def install(
    host: HostFlag = None,
    served: Annotated[
        bool | None,
        typer.Option(help="Excel starts no process, and waits for serve. Default: as before."),
    ] = None,
) -> None:
    """Install the add-in for the current user, or upgrade it."""
    hosts = _hosts(host)
    if served is not None and Host.excel not in hosts:
        raise ReservingError("--served is for Excel. Leave it out, or give --host excel.")
    for one in hosts:
        print(_module(one, "install").install(*[served] * (one is Host.excel)))


@app.command()
def serve() -> None:
    """Answer Excel's formulas from this process, so that Excel need start none. Ctrl+C ends it."""
    from reserving_addin.excel import server
    from reserving_addin.excel.settings import Settings

    if os.name != "nt":
        raise ReservingError("This serves Excel for Windows, and runs only there.")
    settings = Settings.saved()
    if settings is None or settings.server != Settings.for_this_python().server:
        raise ReservingError(
            "The add-in is not installed from this Python and version. "
            "Run: reserving addin install --served."
        )
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would not notice it while it waits
    server.serve(settings.server, "Serving Excel. Leave this window open, or press Ctrl+C to stop.")


@app.command()
def uninstall(host: HostFlag = None) -> None:
    """Remove the add-in, its settings and its log."""
    from reserving_addin.home import home, log_path

    for one in _hosts(host):
        print(_module(one, "install").uninstall())
    with suppress(OSError):
        log_path().unlink(missing_ok=True)
        home().rmdir()  # only if it is empty


@app.command()
def doctor(host: HostFlag = None) -> None:
    """Check each link from the spreadsheet to Python. Exits 1 if one is broken."""
    broken = False
    for one in _hosts(host):
        for link in _module(one, "doctor").links():
            fault = f"\n      {link.fault}" * bool(link.fault)
            print(f"{link.verdict:4}  {one}: {link.what}{fault}", flush=True)
            broken |= link.verdict == "FAIL"
    raise typer.Exit(int(broken))
