"""A command's files and flags, as the catalogue's arguments."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import reserving
from reserving import ReservingError, Triangle
from reserving.data.cells import CellsLike
from reserving.reading.companions import companions
from reserving.reading.opening import cells_in_file
from reserving_addin.cli.flags import Typed, flag, given, reading_options
from reserving_addin.cli.output import progress_bar, warn
from reserving_addin.formulas.machinery.declarations import Argument, Kind, listed_numbers

File = Annotated[Path, typer.Argument(help="A CSV, Parquet or workbook file.", show_default=False)]

# Options that pick out the main triangle, and so say nothing of another.
_PLACES = ("sheet", "range", "measure", "amount_column")


def read(file: Path, flags: Typed) -> Triangle:
    with progress_bar(f"Reading {file.name}") as report:
        return reserving.read_triangle(file, progress=report, **reading_options(flags))


def read_beside(file: Path, flags: Typed, measure: str) -> Triangle:
    """Another measure of the same segment, in the same file."""
    return read(file, {**flags, **dict.fromkeys(_PLACES), "measure": measure})


def read_main(file: Path, flags: Typed, measure: str) -> Triangle:
    """The triangle that the flags pick, or failing a choice, the one of this measure."""
    if measure != "triangle" and not given(flags, _PLACES):
        try:
            return read_beside(file, flags, measure)
        except ReservingError:
            pass  # the file may hold just the one, untitled
    return read(file, flags)


def cells(argument: Argument, text: str) -> object:
    """Text as a formula would get it: a file is its cells, and "1.5,,1.1" a row with a blank."""
    if argument.kind is not Kind.VALUE and re.search(r"\.[A-Za-z]{3,7}$", text):
        return cells_in_file(Path(text))
    if argument.kind is Kind.VALUE or argument.name == "exclude":
        return text
    return listed_numbers(text)


def values_of(arguments: Iterable[Argument], file: Path, flags: Typed) -> dict[str, CellsLike]:
    """The arguments that the flags give. A triangle is a file, or a measure in the main file."""
    values: dict[str, CellsLike] = {}
    for argument in arguments:
        text = flags.get(argument.name)
        if argument.kind is Kind.TRIANGLE and text and Path(text).is_file():
            values[argument.name] = read_main(
                Path(text), {**flags, **dict.fromkeys(_PLACES)}, argument.name.replace("_", " ")
            )
        elif argument.kind is Kind.TRIANGLE and (text or argument.required):
            try:
                values[argument.name] = read_beside(
                    file, flags, text or argument.name.replace("_", " ")
                )
            except ReservingError as refusal:
                raise ReservingError(
                    f"{flag(argument.name)} must name a file, or a measure in {file.name}. "
                    f"{refusal}"
                ) from None
        elif text is not None:
            values[argument.name] = cells(argument, text)
        elif argument.required:
            raise ReservingError(f"This method needs {flag(argument.name)}. {argument.help}")
    return values


def with_companions(
    arguments: Sequence[Argument], file: Path, flags: Typed, paid: Triangle
) -> dict[str, CellsLike]:
    """As `values_of`, with any other measures that a file of paid amounts also holds."""
    values = values_of(arguments, file, flags)
    if paid.source.measure != "paid":
        return values
    names = [
        a.name
        for a in arguments
        if a.kind is Kind.TRIANGLE and a.name not in (*values, "estimates")
    ]
    found, warnings = companions(partial(read_beside, file, flags), names)
    warn(warnings)
    return values | found
