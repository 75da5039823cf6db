"""The command line. Results go to standard output, and everything else to standard error."""

import errno
import io
import os
import sys

import typer

from reserving import ReservingError, __version__
from reserving_addin.cli import addin, assurance, choosing, reserves, workpapers
from reserving_addin.cli.help import Command, Commands
from reserving_addin.cli.output import long_work_shown

app = typer.Typer(
    cls=Commands,
    help="Non-life claims reserving: reserves, data checks, workpapers and the spreadsheet add-in.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for heading, commands in {
    "Reserves": (workpapers.demo, reserves.run, reserves.check, reserves.formula),
    "Choosing a method": (choosing.methods, choosing.compare, choosing.backtest),
    "Workpapers": (workpapers.workpaper, workpapers.refresh, workpapers.roll, workpapers.summary),
    "Review and sign-off": (assurance.verify, assurance.sign, assurance.diff),
}.items():
    for command in commands:
        settings = {"ignore_unknown_options": command is reserves.formula}
        app.command(cls=Command, context_settings=settings, rich_help_panel=heading)(command)
app.add_typer(addin.app, name="addin", rich_help_panel="Spreadsheets")


@app.callback(invoke_without_command=True)
def _start(
    context: typer.Context,
    version: bool = typer.Option(False, "--version", help="Print the version."),
) -> None:
    context.with_resource(long_work_shown())
    if version:
        print(__version__)
        raise typer.Exit


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would redirect in its own code page, which loses most of the world's letters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        try:
            app(prog_name="reserving")
        finally:
            sys.stdout.flush()
    except ReservingError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EFBIG):
            raise
        print("Error: The output cannot be written, as the disk is full.", file=sys.stderr)
        os._exit(2)  # Python would try to write it again on the way out
