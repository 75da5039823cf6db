"""The columns of a claim listing, held compactly enough for millions of rows."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reserving.arrays import Floats
from reserving.data.cells import Cell
from reserving.data.dates import parse_date
from reserving.data.periods import month_end, parse_period, spans
from reserving.errors import ReservingError, quoted
from reserving.reading.sheet import Sheet
from reserving.reading.words.numbers import is_dash

Codes = NDArray[np.int32]
NO_DATE = 0


@dataclass(frozen=True)
class Coded:
    """A column as its distinct cells, and which of them each row holds."""

    codes: Codes
    cells: Sequence[Cell]

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Coded":
        index: dict[Cell, int] = {}
        codes = [index.setdefault(cell, len(index)) for cell in cells]
        return cls(np.array(codes, dtype=np.int32), list(index))

    def blank(self) -> NDArray[np.bool_]:
        return np.array([cell is None for cell in self.cells], dtype=bool)[self.codes]


#: Given the columns wanted as labels and as amounts, returns them by position.
#: Among the amounts NaN is a blank, and infinity stands for anything that is not a number.
ColumnReader = Callable[
    [list[int], list[int], str | None], tuple[dict[int, Coded], dict[int, Floats]]
]


def amounts_of(cells: Sequence[Cell]) -> Floats:
    return np.array(
        [c if type(c) is float or c is None else 0.0 if is_dash(c) else np.inf for c in cells],
        dtype=float,
    )


def sheet_columns(sheet: Sheet, first: int) -> ColumnReader:
    def read(
        labels: list[int], amounts: list[int], _decimal: str | None
    ) -> tuple[dict[int, Coded], dict[int, Floats]]:
        rows = sheet.rows[first:]
        return (
            {c: Coded.of([row[c] for row in rows]) for c in labels},
            {c: amounts_of([row[c] for row in rows]) for c in amounts},
        )

    return read


def day_first(columns: Sequence[Coded], chosen: str | None) -> bool:
    """Whether 01/02/2024 is the first of February, as all the dates together show."""
    if chosen:
        return chosen == "day-first"
    proofs: dict[bool, Cell] = {}
    doubtful: Cell = None
    for cell in (cell for column in columns for cell in column.cells):
        if isinstance(cell, str) and not cell[:4].isdigit():
            first, second = parse_date(cell, True), parse_date(cell, False)
            if first and second and first != second:
                doubtful = cell
            elif first != second:
                proofs[first is not None] = cell
    if len(proofs) == 2:
        raise ReservingError(
            f"The dates mix day first ({quoted(proofs[True])}) and month first "
            f"({quoted(proofs[False])}). Write them all one way."
        )
    if doubtful and not proofs:
        raise ReservingError(
            f"The date {quoted(doubtful)} could be day first or month first, and no other settles "
            "it. Give --dates day-first or --dates month-first."
        )
    return False not in proofs


def days(column: Coded, day_first: bool, year_end: int, at_end: bool) -> tuple[Codes, Codes, int]:
    """Each row's day and month, and the longest period (such as a year) that stands for a date."""
    dates: list[dt.date | None] = []
    longest = 1
    for cell in column.cells:
        date = parse_date(cell, day_first)
        if date is None and (period := parse_period(cell)) and period.kind not in ("start", "end"):
            start, length = spans([period], year_end) if period.length else ([period.month], 1)
            date = month_end(start[0] + length) if at_end else month_end(start[0]) + dt.timedelta(1)
            longest = max(longest, length)
        dates.append(date)
    ordinals = np.array([d.toordinal() if d else NO_DATE for d in dates], dtype=np.int32)
    months = np.array([d.year * 12 + d.month - 1 if d else 0 for d in dates], dtype=np.int32)
    return ordinals[column.codes], months[column.codes], longest
