"""The command line. Results go to standard output, and everything else to standard error."""

import io
import sys

import typer

from reserving import ReservingError, __version__
from reserving_addin.cli import addin, choosing, reserves, workpapers

app = typer.Typer(
    help="Non-life claims reserving: reserves, data checks, workpapers and the spreadsheet add-in.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    workpapers.demo,
    reserves.run,
    reserves.check,
    choosing.methods,
    choosing.compare,
    choosing.backtest,
    reserves.formula,
    workpapers.workpaper,
    workpapers.refresh,
    workpapers.verify,
    workpapers.roll,
):
    app.command(context_settings={"ignore_unknown_options": command is reserves.formula})(command)
app.add_typer(addin.app, name="addin")


@app.callback(invoke_without_command=True)
def _version(version: bool = typer.Option(False, "--version", help="Print the version.")) -> None:
    if version:
        print(__version__)
        raise typer.Exit


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would redirect in its own code page, which loses most of the world's letters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        app(prog_name="reserving")
    except ReservingError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
