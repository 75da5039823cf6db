"""Where the tables of a sheet lie."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from reserving.data.cells import Cell, address, cell_text
from reserving.reading.records.tables import SAMPLE, Table, is_time
from reserving.reading.sheet import Sheet
from reserving.reading.triangles.edges import is_amount
from reserving.reading.words.ages import is_development, is_progression

_ROWS_TO_SEARCH = 30


def tables_on(sheet: Sheet, is_table: Callable[[Table], bool]) -> list[Table]:
    """Those of the proposed tables that pass the test."""
    tables: list[Table] = []
    for row in _openings(sheet):
        for table in _proposed(sheet, row):
            above = next((one for one in tables if one.box.meets(table.box)), None)
            # Its own records, or its header again on a new page, start no other table.
            if above and not (
                table.headed and table.names != above.names and _is_blank(above, row - 1)
            ):
                continue
            if is_table(table := replace(table, end=_end(table))):
                tables = [replace(one, end=row) if one is above else one for one in tables]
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
        if _are_headings(own, [sheet.rows[row + 1][c] for c in columns]):
            yield Table(sheet, row + 1, len(sheet.rows), {c: cell_text(cells[c]) for c in columns})
        elif is_first and 2 < len(own) < 30 and None not in own and any(map(is_time, own)):
            letters = {c: address(*sheet.position(0, c)).rstrip("0123456789") for c in columns}
            yield Table(sheet, row, len(sheet.rows), letters, headed=False)


def _are_headings(cells: list[Cell], below: list[Cell]) -> bool:
    """As against a record, a row of ages, or the words over a wide triangle's ages."""
    texts = sum(type(cell) is str and not is_time(cell) for cell in cells)
    if texts < 3 or sum(map(is_development, cells)) > max(texts // 3, 1):
        return False
    over_ages = None in cells[1:] and _heads_a_triangle(below)
    return not (over_ages or any(map(is_time, cells[:3])))


def _side_by_side(sheet: Sheet, row: int) -> list[list[int]]:
    """The columns of each table. Those beyond a blank one are its own only if they are as long."""
    near = sheet.rows[row : row + 6]
    filled = [any(line[c] is not None for line in near) for c in range(len(near[0]))]
    groups = groupby(range(len(filled)), filled.__getitem__)
    stretches = [list(columns) for used, columns in groups if used]
    if len(stretches) == 1:
        return stretches
    by_length: dict[int, list[int]] = {}
    for columns in stretches:
        if {type(near[0][c]) for c in columns if near[0][c] is not None} == {str}:
            lines = enumerate(sheet.rows[row + 2 : row + SAMPLE])
            ends = (k for k, line in lines if all(line[c] is None for c in columns))
            by_length.setdefault(next(ends, SAMPLE), []).extend(columns)
    joined = list(by_length.values())
    return joined + [columns for columns in stretches if columns not in joined]


def _is_blank(table: Table, row: int) -> bool:
    cells = table.sheet.rows[row]
    return all(cells[c] is None for c in table.names)


def _end(table: Table) -> int:
    """A table goes on over blank rows and notes, as far as the last rows that look like its own."""
    rows, left = table.sheet.rows, min(table.names)
    unlabelled = (row for row in range(table.first, len(rows)) if rows[row][left] is None)
    breaks = [table.first - 1, *(row for row in unlabelled if _is_blank(table, row)), len(rows)]
    parts = [range(above + 1, below) for above, below in pairwise(breaks) if below > above + 1]
    if len(parts) > 1 and not any(is_amount(c) for row in parts[0][:5] for c in rows[row]):
        del parts[0]  # a row of units, or a section's title
    if len(parts) < 2:
        return parts[0].stop if parts else len(rows)
    kinds, end = _usual_kinds(table, parts[0]), parts[0].stop
    for part in parts[1:]:
        if any(_heads_a_triangle(rows[row][left:]) for row in part[:5]):
            break
        for row in part[:SAMPLE]:
            cells = rows[row]
            # Just under it, a row with every cell filled is its own even if one of them is faulty.
            is_whole = part.start == end + 1 and None not in map(cells.__getitem__, kinds)
            if is_whole or all(kind(cells[column]) for column, kind in kinds.items()):
                end = part.stop
                break
    return end


def _usual_kinds(table: Table, rows: range) -> dict[int, Callable[[Cell], bool]]:
    """What nearly every record has in a column, for those columns that are so regular."""
    kinds: dict[int, Callable[[Cell], bool]] = {}
    for column in table.names:
        cells = [table.sheet.rows[row][column] for row in rows[:SAMPLE]]
        for kind in (_is_text, is_amount, is_time):
            if 10 * sum(map(kind, cells)) >= 8 * len(cells):
                kinds[column] = kind
    return kinds


def _is_text(cell: Cell) -> bool:
    return type(cell) is str


def _heads_a_triangle(cells: list[Cell]) -> bool:
    numbers = [cell for cell in cells if type(cell) is float]
    years = len(numbers) > 3 and is_progression([number - numbers[0] for number in numbers])
    return years or (len(numbers) > 2 and is_progression(numbers))
