"""A sheet of cells, and a triangle found on one."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from reserving.data.cells import Rows, address, column_number
from reserving.data.dates import DAY_ZERO
from reserving.data.triangle import Triangle
from reserving.errors import ReservingError, quoted


@dataclass(frozen=True)
class Sheet:
    rows: Rows
    name: str | None = None
    # The sheet's row and column of the first cell. A formula's range has none.
    corner: tuple[int, int] | None = None
    # Text above a chosen range, which may still be its title.
    above: str = ""
    separator: str | None = None
    reading: tuple[tuple[str, str], ...] = ()
    # What a workbook file counts its serial dates from.
    day_zero: dt.date = DAY_ZERO

    def row_number(self, row: int) -> int:
        return row + 1 + (self.corner[0] if self.corner else 0)

    def cell(self, row: int, column: int) -> str:
        """A position as messages name it."""
        if self.corner is None:
            return f"row {row + 1}, column {column + 1} of the range"
        return f"cell {address(row + self.corner[0], column + self.corner[1])}"

    def span(self, top: int, left: int, bottom: int, right: int) -> str:
        if self.corner is None:
            return f"rows {top + 1} to {bottom + 1}, columns {left + 1} to {right + 1}"
        row, column = self.corner
        return f"{address(top + row, left + column)}:{address(bottom + row, right + column)}"

    def cropped(self, reference: str) -> "Sheet":
        match = re.fullmatch(
            r"([A-Z]{1,3})([1-9][0-9]*)?:([A-Z]{1,3})([1-9][0-9]*)?",
            reference.replace("$", "").upper(),
        )
        if match is None or self.corner is None:
            raise ReservingError(
                f"The range {quoted(reference)} is not usable. "
                "Give a file, and two corners such as B4:L14."
            )
        left, right = sorted((column_number(match[1]), column_number(match[3])))
        top, bottom = sorted((int(match[2] or 1), int(match[4] or len(self.rows))))
        rows = [row[left - 1 : right] or [None] for row in self.rows[top - 1 : bottom]]
        above: list[str] = []
        for row in reversed(self.rows[max(top - 5, 0) : top - 1]):
            cells = [cell for cell in row[max(left - 2, 0) : right] if cell is not None]
            if any(not isinstance(cell, str) or cell.isdigit() for cell in cells):
                break
            above[:0] = map(str, cells)
        return replace(
            self, rows=rows or [[None]], corner=(top - 1, left - 1), above=" ".join(above)
        )


@dataclass(frozen=True)
class Found:
    """A triangle that could be read. It is only built, and checked, if it is the one chosen."""

    build: Callable[[], Triangle]
    title: str = ""
    sheet: str | None = None
    range: str | None = None
    # The column of a table that holds its amounts.
    heading: str | None = None
    segment: tuple[str, ...] = ()
    measure: str | None = None
    # A listing's segments added together.
    is_total: bool = False
