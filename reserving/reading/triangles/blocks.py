"""Proposing the blocks of a sheet that could be triangles. `evidence` tests them.

A labelled block hangs on a run of origins. The same search runs on the sheet turned on its side.
A bare block is any island of numbers.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise

from reserving.data.cells import Cell, cell_text, is_error
from reserving.data.periods import parse_period
from reserving.reading.sheet import Box
from reserving.reading.triangles.edges import (
    Grid,
    Run,
    headers_above,
    is_amount,
    is_header,
    is_summary,
    origin_runs,
    steps_between,
)
from reserving.reading.words.ages import is_development, is_open_age, is_progression, parse_age
from reserving.reading.words.numbers import is_dash, is_entry
from reserving.reading.words.vocabulary import SUMMARY, measure_of, words


@dataclass(eq=False)
class Block:
    """The rows of one triangle. Positions are those of `grid`, which may be the sheet turned."""

    grid: Grid = field(repr=False)
    rows: list[int]
    # The column of origin labels, if any, and the first column to its right.
    labels: int | None
    left: int
    # The column after the last that touches its amounts.
    right: int
    header: int | None
    # The row at which it starts: its header's, unless that belongs to a block above.
    top: int
    turned: bool = False
    segment: tuple[str, ...] = ()
    run: Run | None = None
    # The columns of development. Several triangles may share one column of origins.
    groups: list[list[int]] = field(default_factory=list)
    # The other columns that hold something in its rows.
    beside: list[int] = field(default_factory=list)

    @cached_property
    def origins(self) -> list[Cell]:
        return [] if self.labels is None else self.column(self.labels)

    @cached_property
    def steps(self) -> list[int]:
        """The periods from each origin to the next."""
        return steps_between(self.origins)

    @property
    def is_segment(self) -> bool:
        """Whether it is one of several whose rows follow each other under one header."""
        if self.run is None or self.header is None or not self.run.dated:
            return False
        origins = {self.grid[row][self.run.column] for row in self.run.rows}
        shared = len(self.run.rows) > len(self.rows) and self.run.rows[0] - self.header < 4
        return shared and len(origins) > 1

    def used(self, columns: list[int]) -> list[int]:
        return [column for column in columns if any(map(is_amount, self.column(column)))]

    def column(self, column: int) -> list[Cell]:
        return [self.grid[row][column] for row in self.rows]

    def age(self, column: int) -> Cell:
        return None if self.header is None else self.grid[self.header][column]

    def solid(self, column: int) -> set[int]:
        """The rows with an amount other than zero, which may stand for a blank."""
        return {row for row in self.rows if (c := self.grid[row][column]) and is_amount(c)}

    def heading(self, column: int) -> str:
        """The words over a column, from a header that may take two rows or more."""
        top = self.rows[0] if self.header is None else self.header
        rows = [top - 1] if self.header is None else range(top - 1, min(top + 3, self.rows[0]))
        cells = (self.grid[row][column] for row in rows if row >= 0)
        return words(" ".join(cell for cell in cells if type(cell) is str))

    def box(self, left: int | None = None, right: int | None = None) -> Box:
        """On the sheet as it stands. Without columns given, all that is its own."""
        first = self.left if self.labels is None else self.labels
        box = Box(
            self.top, first if left is None else left, self.rows[-1], right or self.groups[-1][-1]
        )
        return box.turned() if self.turned else box

    def has_room_for(self, column: int, last: int) -> bool:
        """Whether a column is the staircase's next step: it fills just some of the last's rows."""
        filled = {row for row in self.rows if is_entry(self.grid[row][column])}
        return bool(filled) and filled < self.solid(last)


def labelled_blocks(grid: Grid, columns: Grid, turned: bool) -> Iterator[Block]:
    for run in origin_runs(grid, columns):
        for segment, rows in _segments(grid, run):
            left = run.column + 1
            if (right := _reach(grid, rows, left)) is None:
                continue
            headers, shared = headers_above(grid, run.rows[0], run.column, slice(left, right))
            header = _fitting(grid, headers, rows, slice(left, right))
            top = rows[0] if header is None or shared or rows[0] != run.rows[0] else header
            yield Block(grid, rows, run.column, left, right, header, top, turned, segment, run)


def _reach(grid: Grid, rows: list[int], left: int) -> int | None:
    """The first blank column after the amounts, or None if there are no amounts."""
    seen = False
    for column in range(left, len(grid[0])):
        if seen and all(grid[row][column] is None for row in rows):
            return column
        seen = seen or any(is_amount(grid[row][column]) for row in rows)
    return len(grid[0]) if seen else None


def _fitting(grid: Grid, headers: list[int], rows: list[int], over: slice) -> int | None:
    """Of two header rows, the calendar's if the newest origin starts further right."""
    if len(headers) == 2:
        oldest, newest = (
            next((k for k, c in enumerate(grid[row][over]) if c and is_amount(c)), 0)
            for row in (rows[0], rows[-1])
        )
        for row in headers:
            if (sum(bool(parse_period(c)) for c in grid[row][over]) > 1) == (oldest != newest):
                return row
    return headers[0] if headers else None


def _segments(grid: Grid, run: Run) -> Iterator[tuple[tuple[str, ...], list[int]]]:
    """Split a run whose origins repeat: by the columns to its left, then where it starts again."""
    column = run.column
    labels = [grid[row][column] for row in run.rows]
    # Only the columns that touch the origins can name their segment.
    start = column
    while start and any(grid[row][start - 1] is not None for row in run.rows):
        start -= 1
    if len(set(labels)) == len(labels):
        first, last = grid[run.rows[0]][start:column], grid[run.rows[-1]][start:column]
        yield (
            tuple(a for a, b in zip(first, last, strict=True) if type(a) is str and a == b),
            run.rows,
        )
        return
    keys: list[list[str]] = []
    for other in range(start, column):
        names = [cell_text(grid[row][other]) for row in run.rows]
        for k in range(1, len(names)):
            names[k] = names[k] or names[k - 1]  # a pivot table names each segment once
        if 1 < len(set(names)) < len(names):
            keys.append(names)
    groups: dict[tuple[str, ...], list[list[int]]] = {}
    for k, row in enumerate(run.rows):
        parts = groups.setdefault(tuple(names[k] for names in keys), [[]])
        if len(parts[-1]) > 1 and labels[k] == grid[parts[-1][0]][column]:
            parts.append([])
        parts[-1].append(row)
    for segment, parts in groups.items():
        for rows in parts:
            yield segment, rows


def sort_columns(block: Block) -> None:
    """Into development, and what stands beside it."""
    group: list[int] = []
    seen: set[Cell] = set()
    apart = False
    edge = len(block.grid[0]) if block.run else block.right
    for column in range(block.left, edge):
        label, touches = block.age(column), column < block.right
        is_age = label is not None and is_development(label) and not is_open_age(label)
        if not is_age and not any(block.grid[row][column] is not None for row in block.rows):
            apart = bool(group)
        elif block.header is None:
            joins = touches and not apart and _is_unheaded_age(block, column, group)
            (group if joins else block.beside).append(column)
        elif group and not apart and _is_last_age(block, column, group[-1]):
            group.append(column)
        elif is_age and (label in seen or apart) and _starts_another(block, column, group):
            block.groups.append(group)
            group, seen, apart = [column], {label}, False
        elif is_age and (not apart or _carries_on(block, [*group[-2:], column])):
            group.append(column)
            seen.add(label)
            apart = False
        elif group and _holds_other_origins(block, column):
            break
        else:
            block.beside.append(column)
    block.groups += [group] if group else []


def stands_beside(heading: str) -> bool:
    return bool(SUMMARY.search(heading)) or measure_of(heading) == "premium"


def _is_unheaded_age(block: Block, column: int, group: list[int]) -> bool:
    """With no header, every column is, but for the likes of Premium or a column of remarks."""
    if stands_beside(heading := block.heading(column)):
        # Or the words may be a title, which happens to stand over this column.
        own = block.solid(column)
        if group:
            before = block.solid(group[-1])
            return own < before or (own == before and len(own) < len(block.rows))
        others = any(map(block.heading, range(column + 1, block.right)))
        return not (others or (measure_of(heading) == "premium" and len(heading.split()) < 4))
    cells = block.column(column)
    if any(map(is_amount, cells)) or not any(map(is_entry, cells)):
        return True
    return block.has_room_for(column, group[-1]) if group else block.run is None


def _is_last_age(block: Block, column: int, last: int) -> bool:
    """ "10+" is. "Ult" is only if it goes on with the staircase, and is not filled for all."""
    label = block.age(column)
    if column != last + 1 or label is None or not is_open_age(label):
        return False
    return (type(label) is str and is_development(label)) or block.has_room_for(column, last)


def _starts_another(block: Block, column: int, group: list[int]) -> bool:
    """Reported beside paid under one row of origins, as against a mistyped age."""
    if not group or column + 1 == len(block.grid[0]) or block.age(column + 1) is None:
        return False
    if column > 4 and not any(c in block.beside or c in group for c in range(column - 4, column)):
        return False  # too far off
    ages = list(map(block.age, group))
    return (
        block.age(column) in ages
        and block.age(column + 1) in ages[1:]
        and bool(block.solid(column))
    )


def _carries_on(block: Block, columns: list[int]) -> bool:
    """Whether ages go on in step across a blank column, as in 12, blank, 24, blank, 36."""
    labels = list(map(block.age, columns))
    between = range(columns[-2] + 1, columns[-1])
    if len(between) > 2 or any(map(block.age, between)) or len(set(map(type, labels))) > 1:
        return False
    if all(map(parse_period, labels)):
        return set(steps_between(labels)) in ({1}, {-1})
    numbers = [age.number for label in labels if (age := parse_age(label))]
    steps = {b - a for a, b in pairwise(numbers)}
    return len(numbers) == len(labels) and len(steps) == 1 and is_header(labels)


def _holds_other_origins(block: Block, column: int) -> bool:
    labels = [cell for cell in block.column(column) if parse_period(cell)]
    return len(labels) > 1 and set(steps_between(labels)) in ({1}, {-1})


def bare_blocks(grid: Grid, within: Box) -> Iterator[Block]:
    """Blocks of numbers whose origins are names, or are not labelled at all."""
    across = slice(within.left, within.right + 1)
    holds = [any(map(is_amount, row[across])) for row in grid[within.top : within.bottom + 1]]
    for top, bottom in _stretches(holds, within.top):
        columns = list(zip(*(row[across] for row in grid[top:bottom]), strict=True))
        filled = [column.count(None) < len(column) for column in columns]
        for first, right in _stretches(filled, within.left):
            island = Box(top, first, bottom - 1, right - 1)
            if island != within:
                yield from bare_blocks(grid, island)
                continue
            left = next(
                (c for c in range(first, right) if _holds_amounts(columns[c - first])), None
            )
            if left is not None and (block := _bare_block(grid, island, left)):
                yield block


def _bare_block(grid: Grid, island: Box, left: int) -> Block | None:
    top, first, bottom, _ = island
    right = island.right + 1
    rows = list(range(top, bottom + 1))
    header = None
    if len(rows) > 1 and _leads_with_ages(grid[top][left:right], grid[top + 1][left:right]):
        header = rows.pop(0)
    elif top and all(type(c) is str and parse_age(c) for c in grid[top - 1][left:right][:2]):
        header = top - 1
    labels = left - 1 if left > first else None
    if labels is not None:
        rows = [row for row in rows if not is_summary(grid[row][labels])]
    elif bottom + 1 < len(grid) and grid[bottom + 1][left] is not None:
        # Text where the newest origin's amount belongs is a fault, not a footnote.
        rows += [bottom + 1] * any(map(is_amount, grid[bottom][left + 1 : right]))
    if not rows:
        return None
    return Block(grid, rows, labels, left, right, header, rows[0] if header is None else header)


def _holds_amounts(column: Sequence[Cell]) -> bool:
    texts = [c for c in column if not (type(c) is float or c is None or is_error(c) or is_dash(c))]
    return 2 * len(texts) <= len(column) - column.count(None) > len(texts)


def _stretches(flags: Sequence[bool], start: int) -> Iterator[tuple[int, int]]:
    for flag, group in groupby(flags):
        stop = start + len(list(group))
        if flag:
            yield start, stop
        start = stop


def _leads_with_ages(first: Sequence[Cell], second: Sequence[Cell]) -> bool:
    numbers = [cell for cell in first if type(cell) is float]
    if len(numbers) > 3 and is_open_age(numbers[-1]):
        numbers.pop()
    if not is_progression(numbers):
        return False
    # Counts of 1, 2, 3 are data if the next row is shorter, as it is in a triangle.
    return numbers[1] - numbers[0] > 1 or len(numbers) > 3 or second[len(numbers) - 1] is not None
