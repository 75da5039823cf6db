"""The choices that settle what a range or a file cannot say for itself."""

from typing import Any, TypedDict

from reserving.data.arguments import one_cell, one_word
from reserving.data.cells import cell_text, clean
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

    sheet: Any
    range: Any
    measure: Any
    segment: Any
    basis: Any
    valuation: Any
    year_end: Any
    grain: Any
    development_grain: Any
    align: Any
    encoding: Any
    decimal: Any
    dates: Any
    origin_column: Any
    development_column: Any
    transaction_column: Any
    amount_column: Any
    case_column: Any
    claim_column: Any
    premium_column: Any
    segment_column: Any
    origin: Any
    case_basis: Any
    large: Any
    large_claims: Any
    skip_unplaced: Any


Options = dict[str, Any]


def checked(options: ReadOptions) -> Options:
    """The options that were given, each as one clean value."""
    if unknown := options.keys() - ReadOptions.__optional_keys__:
        raise TypeError(f"Unknown option {listed(sorted(unknown))}")
    given: Options = {}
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
    return given
