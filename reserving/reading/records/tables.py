"""Where the tables of a sheet lie, and what each of their columns holds."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

from reserving.data.cells import Cell, address, cell_text
from reserving.data.periods import origin_number, parse_period
from reserving.errors import AbsentError, listed, quoted
from reserving.reading.found import UnsettledError, either
from reserving.reading.options import Options, flag
from reserving.reading.records.columns import is_date
from reserving.reading.sheet import Box, Sheet
from reserving.reading.triangles.edges import is_amount
from reserving.reading.words.ages import is_development, is_progression, parse_age, relative_year
from reserving.reading.words.numbers import is_dash, is_not_available
from reserving.reading.words.vocabulary import heading_words

#: What a column holds is judged on this many rows, in a file of any size.
SAMPLE = 200
_ROWS_TO_SEARCH = 30


def is_time(cell: Cell) -> bool:
    """A date or a period, as against an age or a count."""
    return is_date(cell) or parse_period(cell) is not None


def could_be_origin(cell: Cell) -> bool:
    return is_time(cell) or origin_number(cell) is not None or relative_year(cell) is not None


def could_be_when(cell: Cell) -> bool:
    return is_time(cell) or parse_age(cell) is not None


def is_day(cell: Cell) -> bool:
    """A date within a month, which cannot be the label of a period."""
    return is_date(cell) and parse_period(cell) is None


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    # The rows of its records: the first, and the one after the last.
    first: int
    end: int
    # Each column's heading as written. Without a header, its letter.
    names: dict[int, str]
    headed: bool = True

    @cached_property
    def words(self) -> dict[int, str]:
        return {c: heading_words(name) if self.headed else "" for c, name in self.names.items()}

    @property
    def box(self) -> Box:
        return Box(self.first - self.headed, min(self.names), self.end - 1, max(self.names))

    def sample(self, column: int, size: int = SAMPLE) -> list[Cell]:
        return [
            row[column] for row in self.sheet.rows[self.first : min(self.first + size, self.end)]
        ]

    def written(self, column: int) -> list[Cell]:
        rows = self.sheet.written or self.sheet.rows
        return [row[column] for row in rows[self.first : min(self.first + SAMPLE, self.end)]]

    def holds(self, column: int, test: Callable[[Cell], object], share: float = 0.5) -> bool:
        cells = [
            cell
            for cell in self.sample(column)
            if not (
                cell is None or (type(cell) is str and (is_dash(cell) or is_not_available(cell)))
            )
        ]
        passing = {cell for cell in set(cells) if test(cell)}
        return bool(cells) and sum(cell in passing for cell in cells) >= share * len(cells)

    def holds_numbers(self, column: int) -> bool:
        return self.holds(column, is_amount)

    def matching(self, pattern: re.Pattern[str]) -> list[int]:
        return [c for c, text in self.words.items() if pattern.search(text)]

    def column(self, name: str) -> int | None:
        exact = (c for c, own in self.names.items() if own == name)
        alike = (
            c for c, own in self.names.items() if own and heading_words(own) == heading_words(name)
        )
        return next(exact, next(alike, None))

    def named(self, options: Options, option: str) -> list[int]:
        """The columns that an option names. Only segment_column may name several."""
        if option not in options:
            return []
        given = str(options.get(option))
        several = option == "segment_column" and self.column(given) is None
        columns = []
        for name in given.split(",") if several else [given]:
            if (column := self.column(name)) is None:
                raise AbsentError(
                    f"There is no column {quoted(name.strip())} ({flag(option)}). "
                    f"The columns are {self.listed(list(self.names))}."
                )
            columns.append(column)
        return columns

    def listed(self, columns: list[int]) -> str:
        return listed((quoted(self.names[c]) for c in columns if self.names[c]), 20)

    def only(self, columns: list[int], role: str, option: str) -> int:
        if len(columns) > 1:
            raise UnsettledError(
                f"The columns {self.listed(columns)} could each be the {role}. "
                f"Name one with {flag(option)}.",
                either(option, *(self.names[c] for c in columns)),
            )
        return columns[0]


def tables_on(sheet: Sheet, is_table: Callable[[Table], bool]) -> list[Table]:
    """Those of the proposed tables that pass the test."""
    tables: list[Table] = []
    for row in _openings(sheet):
        for table in _proposed(sheet, row):
            above = next((t for t in tables if t.box.meets(table.box)), None)
            if above and (
                not table.headed or table.names == above.names or not _is_blank(above, row - 1)
            ):
                continue  # its own records, or its header again on a new page
            if is_table(table := replace(table, end=_end(table))):
                tables = [replace(t, end=row) if t is above else t for t in tables]
                tables.append(table)
    return tables


def _openings(sheet: Sheet) -> Iterator[int]:
    """The rows where a table could start: near the top, or soon after a blank row."""
    since = 0
    for row, cells in enumerate(sheet.rows[:-1]):
        since = 0 if cells.count(None) == len(cells) else since + 1
        if since and (row < _ROWS_TO_SEARCH or since < 6):
            yield row


def _proposed(sheet: Sheet, row: int) -> Iterator[Table]:
    cells = sheet.rows[row]
    if len(cells) - cells.count(None) < 3:
        return
    is_first = not row or sheet.rows[row - 1].count(None) > len(cells) - 3
    if not is_first and list(map(type, cells)).count(str) < 3:
        return
    for columns in _side_by_side(sheet, row):
        own = [cells[c] for c in columns]
        texts = sum(type(cell) is str and not is_time(cell) for cell in own)
        if (
            texts >= 3
            and sum(map(is_development, own)) <= max(texts // 3, 1)
            and not any(map(is_time, own[:3]))
        ):
            # A second row of ages makes these the words over a wide triangle.
            if not is_progression(
                [c for k in columns if type(c := sheet.rows[row + 1][k]) is float][:4] or [0]
            ) or all(own[1:]):
                yield Table(
                    sheet, row + 1, len(sheet.rows), {c: cell_text(cells[c]) for c in columns}
                )
        elif is_first and len(own) > 2 and None not in own and any(map(is_time, own)):
            letters = {c: address(*sheet.position(0, c)).rstrip("0123456789") for c in columns}
            yield Table(sheet, row, len(sheet.rows), letters, headed=False)


def _side_by_side(sheet: Sheet, row: int) -> list[list[int]]:
    """The columns of each table. Those beyond a blank one are its own only if they are as long."""
    near = sheet.rows[row : row + 6]
    filled = [any(line[c] is not None for line in near) for c in range(len(near[0]))]
    stretches = [
        list(group) for used, group in groupby(range(len(filled)), filled.__getitem__) if used
    ]
    if len(stretches) == 1:
        return stretches
    by_length: dict[int, list[int]] = {}
    for columns in stretches:
        if any(near[0][c] is not None for c in columns) and not any(
            type(near[0][c]) is float for c in columns
        ):
            rows = enumerate(sheet.rows[row + 2 : row + SAMPLE])
            length = next((k for k, line in rows if all(line[c] is None for c in columns)), SAMPLE)
            by_length.setdefault(length, []).extend(columns)
    return [
        *by_length.values(),
        *(columns for columns in stretches if columns not in by_length.values()),
    ]


def _is_blank(table: Table, row: int) -> bool:
    return all(table.sheet.rows[row][c] is None for c in table.names)


def _end(table: Table) -> int:
    """A table goes on over blank rows and notes, as far as the last rows that look like its own."""
    rows, first = table.sheet.rows, min(table.names)
    blanks = [
        r for r in range(table.first, len(rows)) if rows[r][first] is None and _is_blank(table, r)
    ]
    parts = [
        range(a + 1, b) for a, b in pairwise([table.first - 1, *blanks, len(rows)]) if b > a + 1
    ]
    if len(parts) < 2:
        return parts[0].stop if parts else len(rows)
    kinds = {}
    for column in table.names:
        own = [_kind(rows[row][column]) for row in parts[0][:SAMPLE]]
        usual = max(set(own), key=own.count)
        if usual and 5 * own.count(usual) >= 4 * len(own):
            kinds[column] = usual
    end = parts[0].stop
    for part in parts[1:]:
        if any(_heads_a_triangle(rows[row][first:]) for row in part[:5]):
            break
        # Just under it, a row with every cell filled is its own even if one of them is faulty.
        near = part.start == end + 1
        fits = (
            all(kind == (its := _kind(rows[r][c])) or (near and its) for c, kind in kinds.items())
            for r in part[:SAMPLE]
        )
        end = part.stop if any(fits) else end
    return end


def _kind(cell: Cell) -> str | None:
    if cell is None:
        return None
    if type(cell) is float:
        return "number"
    return "time" if is_time(cell) else "text"


def _heads_a_triangle(cells: list[Cell]) -> bool:
    numbers = [cell for cell in cells if type(cell) is float]
    years = len(numbers) > 3 and is_progression([number - numbers[0] for number in numbers])
    return years or (len(numbers) > 2 and is_progression(numbers))
