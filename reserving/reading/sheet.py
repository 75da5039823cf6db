"""A sheet of cells."""

import datetime as dt
import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from reserving.data.cells import Rows, address, as_written, column_number, to_rows
from reserving.data.dates import DAY_ZERO
from reserving.errors import AbsentError, ReservingError, quoted

# Blank lines are kept this far from a filled one, which is further than any title is sought.
_MARGIN = 4
_FEW_CELLS = 20_000
_MOST_CELLS = 50_000_000

#: The true number of each row, and of each column, that a sheet has kept.
Lines = tuple[Sequence[int], Sequence[int]]


class Box(NamedTuple):
    """A rectangle, by its first and last row and column."""

    top: int
    left: int
    bottom: int
    right: int

    def turned(self) -> "Box":
        return Box(self.left, self.top, self.right, self.bottom)

    def meets(self, other: "Box") -> bool:
        down = self.top <= other.bottom and other.top <= self.bottom
        return down and self.left <= other.right and other.left <= self.right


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
    # Set where long blank stretches are closed up, so that work follows the filled cells.
    lines: Lines | None = None
    # The rows before any text became numbers. The codes 1.1 and 1.10 differ only here.
    written: Rows | None = None

    def position(self, row: int, column: int) -> tuple[int, int]:
        """Counted from the sheet's own first cell, with every blank line."""
        top, left = self.corner or (0, 0)
        if self.lines:
            row, column = self.lines[0][row], self.lines[1][column]
        return top + row, left + column

    def placed(self, box: Box) -> Box:
        return Box(*self.position(box.top, box.left), *self.position(box.bottom, box.right))

    def row_number(self, row: int) -> int:
        return self.position(row, 0)[0] + 1

    def cell(self, row: int, column: int) -> str:
        """A position as messages name it."""
        row, column = self.position(row, column)
        if self.corner is None:
            return f"row {row + 1}, column {column + 1} of the range"
        return f"cell {address(row, column)}"

    def span(self, box: Box) -> str:
        """As the option `range` takes it."""
        corners = self.position(box.top, box.left), self.position(box.bottom, box.right)
        if self.corner is None:
            return ":".join(f"R{row + 1}C{column + 1}" for row, column in corners)
        return ":".join(address(*corner) for corner in corners)

    def box(self, reference: str) -> Box:
        """The cells kept within B4:L14, or within R2C1:R9C5 counted from the first cell."""
        text = reference.replace("$", "").upper()
        top, left = self.corner or (0, 0)
        number = "([1-9][0-9]{0,6})"
        if match := re.fullmatch(f"R{number}C{number}:R{number}C{number}", text):
            down, across = ([int(match[k]) - 1, int(match[k + 2]) - 1] for k in (1, 2))
        elif self.corner and (
            match := re.fullmatch(":".join([f"([A-Z]{{1,3}}){number}?"] * 2), text)
        ):
            down = [int(match[2] or 1) - 1 - top, int(match[4] or 10**7) - 1 - top]
            across = [column_number(match[k]) - 1 - left for k in (1, 3)]
        else:
            like = "B4:L14" if self.corner else "R2C1:R9C5, counted from the first cell given"
            raise ReservingError(
                f"The range {quoted(reference)} is not usable. Give two corners, such as {like}."
            )
        rows, columns = self.lines or (range(len(self.rows)), range(len(self.rows[0])))
        return Box(
            bisect_left(rows, min(down)),
            bisect_left(columns, min(across)),
            bisect_left(rows, max(down) + 1) - 1,
            bisect_left(columns, max(across) + 1) - 1,
        )

    def cropped(self, box: Box) -> "Sheet":
        if box.top > box.bottom or box.left > box.right:
            raise AbsentError("The range is empty. Give the cells that hold the triangle.")
        down, across = slice(box.top, box.bottom + 1), slice(box.left, box.right + 1)
        above: list[str] = []
        for row in reversed(self.rows[max(box.top - 4, 0) : box.top]):
            cells = [cell for cell in row[max(box.left - 1, 0) : box.right + 1] if cell is not None]
            if any(not isinstance(cell, str) or cell.isdigit() for cell in cells):
                break
            above[:0] = map(str, cells)
        rows, columns = self.lines or (range(len(self.rows)), range(len(self.rows[0])))
        return replace(
            self,
            rows=[row[across] for row in self.rows[down]],
            lines=(rows[down], columns[across]),
            above=" ".join(above),
        )


def in_words(span: str) -> str:
    """A range within a formula's cells, as a person would say it."""
    return re.sub(r"R(\d+)C(\d+):R(\d+)C(\d+)", r"rows \1 to \3, columns \2 to \4", span)


def sheet_from(rows: Rows) -> Sheet:
    """Of a formula's range, or of what Python gives."""
    if len(rows) * len(rows[0]) < _FEW_CELLS:
        return Sheet(rows)
    filled = {k: row for k, row in enumerate(rows) if row.count(None) < len(row)}
    return closed_up(filled, len(rows), len(rows[0]))


def closed_up(filled: Mapping[int, Sequence[object]], height: int = 1, width: int = 1) -> Sheet:
    """The sheet that has just these rows, by number."""
    width = max([width, *map(len, filled.values())])
    used: Iterable[int] = range(width)
    if width > 60:
        used = {
            c for row in filled.values() for c, cell in enumerate(row) if cell not in (None, "")
        }
    rows, columns = kept_lines([*filled, height - 1], [*used, width - 1])
    cells = [filled.get(number, ()) for number in rows]
    if len(columns) < width:
        cells = [[row[c] for c in columns if c < len(row)] for row in cells]
    cells[0] = [*cells[0], *[None] * (len(columns) - len(cells[0]))]
    return Sheet(to_rows(cells, as_written), lines=(rows, columns))


def kept_lines(rows: Iterable[int], columns: Iterable[int]) -> Lines:
    """The lines to keep, given those that are filled."""
    down, across = _near(rows), _near(columns)
    if len(down) * len(across) > _MOST_CELLS:
        raise ReservingError(
            f"A sheet has cells in {len(down):,} rows and {len(across):,} columns, which is too "
            "large. Copy the data to a file of its own."
        )
    return down, across


def _near(filled: Iterable[int]) -> list[int]:
    kept = [0]
    for line in sorted(set(filled)):
        after = kept[-1] + 1
        kept += range(after, min(after + _MARGIN, line + 1))
        kept += range(max(kept[-1] + 1, line - _MARGIN), line + 1)
    return kept
