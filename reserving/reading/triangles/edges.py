"""The two edges of a triangle: a run of origins down a column, and a header of ages."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from reserving.data.cells import Cell, is_error
from reserving.data.periods import origin_number, parse_period, parse_periods, spans
from reserving.reading.words.ages import decoded, is_development, relative_year
from reserving.reading.words.vocabulary import PRIOR, SUMMARY, TOTAL, words

Grid = Sequence[Sequence[Cell]]
LabelKind = Callable[[Cell], object]

_UP_TO = re.compile(r"^[<≤]\D*\d{4}")


class Run(NamedTuple):
    """Cells down a column that could all be origins of one kind."""

    column: int
    rows: list[int]
    # Periods or N-5 to N, as against the 1, 2, 3 that could be anything.
    dated: bool


def is_amount(cell: Cell) -> bool:
    """Whether a cell stands where a number would."""
    return type(cell) is float or (cell is not None and is_error(cell))


def is_prior(label: Cell) -> bool:
    """Such as "Prior", "2018 and earlier", "<2019" or "2018-"."""
    if type(label) is float:
        return -2100 < label < -1900  # a minus after the digits makes a negative number
    return isinstance(label, str) and bool(PRIOR.search(words(label)) or _UP_TO.search(label))


def is_summary(label: Cell) -> bool:
    return is_prior(label) or (isinstance(label, str) and bool(SUMMARY.search(words(label))))


def _period(cell: Cell) -> object:
    return None if type(cell) is str and _UP_TO.search(cell) else parse_period(cell)


def _years_back(cell: Cell) -> int | None:
    years = relative_year(cell)
    return years if years is not None and years <= 0 else None


def is_origin(cell: Cell) -> bool:
    return any(kind(cell) is not None for kind in (_period, _years_back, origin_number))


def steps_between(labels: Sequence[Cell]) -> list[int]:
    """The periods from each origin to the next: 1 for 2021 to 2022, and 0 if it is not known."""
    if periods := parse_periods(decoded(labels)):
        starts, grain = spans(periods)
        return [(b - a) // grain for a, b in pairwise(starts)]
    numbers = [origin_number(label) or _years_back(label) or 0 for label in labels]
    return [b - a for a, b in pairwise(numbers)]


def origin_runs(grid: Grid, columns: Grid) -> Iterator[Run]:
    # Labels do not start under a number, unless that is first in its column: a corner of 0, say.
    heads = [
        (column, row)
        for column, cells in enumerate(columns[:-1])
        for row, cell in enumerate(cells)
        if cell is not None
        and (row < 2 or type(cells[row - 1]) is not float or type(cells[row - 2]) is not float)
    ]
    for kind in (_period, _years_back, origin_number):
        reached = (-1, -1)
        for column, row in heads:
            cells = columns[column]
            above = cells[row - 1] if row else None
            is_new = (column, row) > reached or (above == 0 and cells[row] == 1)
            if kind is origin_number and above and type(above) is float:
                continue  # small amounts would start too many
            if is_new and kind(cells[row]) is not None:
                rows = _stretch(grid, row, column, kind)
                reached = (column, rows[-1])
                yield Run(column, rows, kind is not origin_number)


def _stretch(grid: Grid, first: int, column: int, kind: LabelKind) -> list[int]:
    """It crosses blank rows and subtotals only to carry on where it left off."""
    rows = [first]
    for row in range(first + 1, len(grid)):
        label, beside = grid[row][column : column + 2]
        if (label is None and beside is None) or _is_subtotal(label):
            continue
        if label is None or kind(label) is None:
            break
        if (blanks := row - rows[-1] - 1) > 0:
            *before, step = steps_between([*(grid[r][column] for r in rows[-3:]), label])
            turns_back = step * sum(before[-1:]) < 0
            if turns_back or not 0 < abs(step) <= (blanks + 1 if blanks < 3 else 1):
                break
        rows.append(row)
    return rows


def _is_subtotal(label: Cell) -> bool:
    return type(label) is str and TOTAL.search(words(label)) is not None


def is_header(cells: Sequence[Cell]) -> bool:
    """Whether cells label development. Plain numbers must run as ages do, and not as amounts."""
    labels = [cell for cell in cells if cell is not None]
    if len(labels) > 2:
        labels = [cell for cell in labels if cell not in (999, 9999)]  # a last age with no end
    if not all(is_development(cell) for cell in labels if type(cell) is float):
        return False
    numbers = [cell for cell in labels if type(cell) is float and cell < 1900]
    if len(numbers) < 2:
        others = any(cell not in numbers and is_development(cell) for cell in labels)
        if numbers and sum(map(bool, map(parse_period, labels))) == 1:
            return False  # an age and a year, as in a row of a long table
        return others or (bool(numbers) and (numbers[0] <= 12 or numbers[0] % 12 == 0))
    steps = [abs(later - earlier) for earlier, later in pairwise(numbers)]
    regular = sum(step in (0.25, 0.5, 1, 2, 3, 4, 6) or step % 12 == 0 for step in steps)
    young = min(numbers) <= 24 or not any(number % 12 for number in numbers)
    return young and 2 * regular >= len(steps)


def headers_above(grid: Grid, first: int, column: int, over: slice) -> tuple[list[int], bool]:
    """The header rows above a run, nearest first, and whether an earlier block has them too."""
    shared = headed = False
    for row in range(first - 1, -1, -1):
        corner, cells = grid[row][column], grid[row][over]
        if corner is not None and corner != 0 and is_origin(corner):
            shared = shared or any(map(is_amount, cells))
        elif not is_prior(corner) and not (type(corner) is float and corner) and is_header(cells):
            if shared and headed:
                break
            if not (shared and is_summary(corner)):
                # Schedule P has a row of years, and another that numbers the columns.
                twice = row > 0 and is_header(grid[row - 1][over])
                return [row, row - 1] if twice else [row], shared
        elif any(map(is_amount, cells)) and not is_summary(corner):
            # One strange row may stand between, such as "Legacy". It is accounted for later.
            if row < first - 1 or corner is None:
                break
        elif not shared:
            headed = headed or sum(isinstance(cell, str) for cell in cells) > 1
    return [], False
