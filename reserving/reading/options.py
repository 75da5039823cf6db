"""The choices that settle what a range or a file cannot say for itself."""

from typing import TypedDict, cast

from reserving.data.arguments import one_cell, one_word
from reserving.data.cells import Cell, CellsLike, cell_text, clean
from reserving.errors import ReservingError, listed

_WORDS = {
    "basis": ("cumulative", "incremental"),
    "decimal": (".", ","),
    "dates": ("day-first", "month-first"),
    "align": ("period", "valuation"),
    "origin": ("accident", "underwriting", "report"),
    "case_basis": ("movement", "balance"),
    "large_claims": ("cap", "excess", "exclude", "only"),
}


class ReadOptions(TypedDict, total=False):
    """See "Options" in docs/reading.md. Each is also a flag of the command line."""

    sheet: CellsLike
    range: CellsLike
    measure: CellsLike
    segment: CellsLike
    basis: CellsLike
    valuation: CellsLike
    year_end: CellsLike
    grain: CellsLike
    development_grain: CellsLike
    align: CellsLike
    encoding: CellsLike
    decimal: CellsLike
    dates: CellsLike
    origin_column: CellsLike
    development_column: CellsLike
    transaction_column: CellsLike
    amount_column: CellsLike
    case_column: CellsLike
    claim_column: CellsLike
    premium_column: CellsLike
    segment_column: CellsLike
    origin: CellsLike
    case_basis: CellsLike
    large: CellsLike
    large_claims: CellsLike
    skip_unplaced: CellsLike


class Options(TypedDict, total=False):
    """The options once they are `checked`, and two that only the reader's own callers set."""

    sheet: str
    range: str
    measure: str
    segment: str
    basis: str
    valuation: Cell
    year_end: Cell
    grain: str
    development_grain: str
    align: str
    encoding: str
    decimal: str
    dates: str
    origin_column: str
    development_column: str
    transaction_column: str
    amount_column: str
    case_column: str
    claim_column: str
    premium_column: str
    segment_column: str
    origin: str
    case_basis: str
    large: str
    large_claims: str
    skip_unplaced: str
    #: Whether every triangle is wanted, and not just one.
    every: bool
    #: The basis to take where the data states none, and on whose word.
    unstated_basis: tuple[str, str]


def checked(options: ReadOptions) -> Options:
    """The options that were given, each as one clean value."""
    if unknown := options.keys() - ReadOptions.__optional_keys__:
        raise TypeError(f"Unknown option {listed(sorted(unknown))}")
    given: dict[str, Cell] = {}
    for name, value in options.items():
        cell = None if value is False else one_cell(value, name.replace("_", " "))
        if cell is None:
            continue
        if name in _WORDS:
            given[name] = one_word(cell, name.replace("_", " "), _WORDS[name])
        else:
            given[name] = clean(cell) if name in ("valuation", "year_end") else cell_text(cell)
    if "large_claims" in given and "large" not in given:
        raise ReservingError("Large claims need a threshold. Give it as large (--large).")
    return cast(Options, given)
