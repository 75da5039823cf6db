"""Finding the triangles on a sheet by their labels.

A block hangs on a run of origin labels down a column, with its header above. The same search
runs on the sheet turned on its side. Only where neither finds anything are bare numbers taken.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise, product

from reserving.data.cells import Cell, cell_text, is_error
from reserving.data.periods import origin_number, parse_period, parse_periods, spans
from reserving.reading.words.ages import is_development, is_progression, parse_age
from reserving.reading.words.numbers import is_dash
from reserving.reading.words.vocabulary import PRIOR, SUMMARY, words

Grid = Sequence[Sequence[Cell]]


@dataclass
class Block:
    """The rows of one triangle. Positions are those of `grid`, which may be the sheet turned."""

    grid: Grid = field(repr=False)
    rows: list[int]
    # The column of origin labels, if any, and the first column to its right.
    labels: int | None
    left: int
    header: int | None
    # The row at which it starts: its header's, unless that belongs to a block above.
    top: int
    turned: bool = False
    segment: tuple[str, ...] = ()
    # The column at which the next block, or the sheet's edge, begins.
    right: int = 0


def is_amount(cell: Cell) -> bool:
    """Whether a cell stands where a number would."""
    return type(cell) is float or (cell is not None and is_error(cell))


def _has_nil_corner(rows: Grid) -> bool:
    """Whether a 0 stands between origins and ages: a blank corner, linked or passed by Lite."""
    if rows[0][0] != 0:
        return False
    across, down = rows[0][1:], [row[0] for row in rows[1:]]
    return any(
        len(origins) > 1 and None not in map(parse_period, origins[:2]) and _is_header(ages)
        for origins, ages in ((down, across), (across, down))
    )


def find_blocks(rows: Grid) -> list[Block]:
    if _has_nil_corner(rows):
        rows = [[None, *rows[0][1:]], *rows[1:]]
    turned = list(zip(*rows, strict=True))
    blocks: list[Block] = []
    heads: dict[bool, list[tuple[int, int]]] = {}
    for is_label, on_its_side in product((parse_period, origin_number), (False, True)):
        grid, columns = (turned, rows) if on_its_side else (rows, turned)
        if on_its_side not in heads:
            heads[on_its_side] = _heads(columns)
        for block in _labelled(grid, heads[on_its_side], is_label, on_its_side):
            if not any(_overlap(block, other) for other in blocks):
                blocks.append(block)
        if len(blocks) == 1 and len(blocks[0].rows) + 2 >= len(blocks[0].grid):
            break  # it fills the range, as it does in nearly every formula
    for block in blocks:
        block.right = _right_edge(block, blocks)
    return blocks or list(_bare(rows))


def _reach(block: Block) -> tuple[range, range]:
    """The sheet's rows and columns that a block surely covers."""
    first = block.grid[block.rows[0] if block.header is None else block.header]
    right = block.left
    while right < len(first) and first[right] is not None:
        right += 1
    down, across = range(block.top, block.rows[-1] + 1), range(block.left - 1, right)
    return (across, down) if block.turned else (down, across)


def _overlap(block: Block, other: Block) -> bool:
    if block.turned == other.turned and block.header is not None and other.header is not None:
        return False  # neighbours that touch, or segments that share a header
    pairs = zip(_reach(block), _reach(other), strict=True)
    return all(a.start < b.stop and b.start < a.stop for a, b in pairs)


def _right_edge(block: Block, blocks: list[Block]) -> int:
    edges = [
        other.left - 1
        for other in blocks
        if other.turned == block.turned
        and other.left > block.left
        and other.rows[0] <= block.rows[-1]
        and block.rows[0] <= other.rows[-1]
    ]
    return min(edges, default=len(block.grid[0]))


def _labelled(
    grid: Grid, heads: list[tuple[int, int]], is_label: Callable[[Cell], object], turned: bool
) -> Iterator[Block]:
    reached, ages, first_age = (-1, -1), None, (-1, -1)
    for column, row in heads:
        if (column, row) <= reached or is_label(grid[row][column]) is None:
            continue
        run = _run(grid, row, column, is_label)
        reached = (column, run[-1])
        if run == [ages] or (row, column) == first_age:
            continue  # one of the last block's ages
        header, shared = _header(grid, row, column)
        corner, *labels = grid[row][column:]
        if (
            header is None
            and corner == 0
            and is_progression([c for c in labels if type(c) is float])
        ):
            header, run = row, run[1:]  # a corner of 0 over origins 1, 2, 3
        if run and _holds_origins(grid, run, column, header, turned):
            top, ages = run[0] if header is None or shared else header, header
            first_age = (-1 if header is None else header, column + 1)
            for segment, rows in _segments(grid, run, column):
                yield Block(grid, rows, column, column + 1, header, top, turned, segment)


def _heads(columns: Grid) -> list[tuple[int, int]]:
    """The column and row of each cell where labels could start: anywhere but under a number."""
    return [
        (column, row)
        for column, cells in enumerate(columns[:-1])
        for row, cell in enumerate(cells)
        if cell is not None and (not row or type(cells[row - 1]) is not float)
    ]


def _run(grid: Grid, first: int, column: int, is_label: Callable[[Cell], object]) -> list[int]:
    """The rows of a stretch of labels down a column, across blank rows."""
    run = [first]
    for row in range(first + 1, len(grid)):
        label, beside = grid[row][column : column + 2]
        if label is not None and is_label(label) is not None:
            run.append(row)
        elif label is not None or beside is not None:
            break
    return run


def _is_header(cells: Sequence[Cell]) -> bool:
    """Whether cells label development. Plain numbers must run as ages do, and not as amounts."""
    numbers = [cell for cell in cells if type(cell) is float and cell < 1900]
    if not all(
        is_development(cell) for cell in cells if type(cell) is float and not 0 <= cell < 1900
    ):
        return False
    if len(numbers) < 2:
        others = any(cell not in numbers and is_development(cell) for cell in cells if cell)
        return others or (bool(numbers) and (numbers[0] <= 12 or numbers[0] % 12 == 0))
    steps = [abs(later - earlier) for earlier, later in pairwise(numbers)]
    regular = sum(step in (0.25, 0.5, 1, 2, 3, 4, 6) or step % 12 == 0 for step in steps)
    young = min(numbers) <= 24 or not any(number % 12 for number in numbers)
    return young and 2 * regular >= len(steps)


def _header(grid: Grid, first: int, column: int) -> tuple[int | None, bool]:
    """The nearest row of ages or periods above a run, and whether an earlier block has it too."""
    shared = headed = False
    for row in range(first - 1, -1, -1):
        corner, cells = grid[row][column], grid[row][column + 1 :]
        named = words(corner) if isinstance(corner, str) else ""
        if corner is not None and (parse_period(corner) or origin_number(corner) is not None):
            shared = shared or any(map(is_amount, cells))
        elif type(corner) is not float and not PRIOR.search(named) and _is_header(cells):
            if not (SUMMARY.search(named) and shared):
                return (None, False) if shared and headed else (row, shared)
        elif any(map(is_amount, [corner, *cells])) and not is_summary(corner):
            break
        elif not shared:
            headed = headed or sum(isinstance(cell, str) for cell in cells) > 1
    return None, False


def _holds_origins(
    grid: Grid, run: list[int], column: int, header: int | None, turned: bool
) -> bool:
    """Whether a run labels the amounts beside it, rather than being amounts or an index itself."""
    labels = [grid[row][column] for row in run]
    beside = [grid[row][column + 1] for row in run]
    over = None if header is None else grid[header][column + 1]
    if not any(is_amount(cell) for row in run for cell in grid[row][column + 1 :]):
        return False
    periods = parse_periods(labels)
    if periods:
        starts, grain = spans(periods)
        steps = [abs(b - a) // grain for a, b in pairwise(starts)]
    else:
        numbers = [origin_number(label) or 0 for label in labels]
        steps = [abs(b - a) for a, b in pairwise(numbers)]
    consecutive = 2 * steps.count(1) >= len(steps) - steps.count(0) and (1 in steps or not steps)
    if header is not None:
        if over is None or not is_development(over):
            # The origins may stand further right, past an index or a segment.
            for later in range(column + 1, len(grid[0])):
                if is_development(grid[header][later]):
                    break
                cells = [grid[row][later] for row in run]
                if parse_periods(cells) or (not periods and None not in map(origin_number, cells)):
                    return False
        numeric = any(type(label) is float and parse_period(label) is None for label in labels)
        return consecutive or not numeric
    if all(type(label) is not float for label in labels):
        return len(run) > 1 or len(grid) == 1
    if not consecutive or len(run) < 2 or parse_periods(beside):
        return False
    after = grid[run[-1] + 1][column] if run[-1] + 1 < len(grid) else None
    inside = column > 0 and any(is_amount(grid[row][column - 1]) for row in run) and not periods
    # A bare triangle's newest origin has nothing beside its first amount.
    filled = None not in (beside[0], beside[-1]) or (bool(periods) and len(run) > 2 and not turned)
    ordinal = not periods and (turned or min(numbers) > 1)
    return filled and not (inside or ordinal or (type(after) is float and len(run) < 3))


def _segments(
    grid: Grid, run: list[int], column: int
) -> Iterator[tuple[tuple[str, ...], list[int]]]:
    """Split a run whose origins repeat: by the columns to its left, then where it starts again."""
    labels = [grid[row][column] for row in run]
    if len(set(labels)) == len(labels):
        first, last = grid[run[0]][:column], grid[run[-1]][:column]
        yield tuple(a for a, b in zip(first, last, strict=True) if type(a) is str and a == b), run
        return
    keys: list[list[str]] = []
    for other in range(column):
        names = [cell_text(grid[row][other]) for row in run]
        for k in range(1, len(names)):
            names[k] = names[k] or names[k - 1]  # a pivot table names each segment once
        if 1 < len(set(names)) < len(names):
            keys.append(names)
    groups: dict[tuple[str, ...], list[list[int]]] = {}
    for k, row in enumerate(run):
        parts = groups.setdefault(tuple(names[k] for names in keys), [[]])
        if len(parts[-1]) > 1 and labels[k] == grid[parts[-1][0]][column]:
            parts.append([])
        parts[-1].append(row)
    for segment, parts in groups.items():
        for rows in parts:
            yield segment, rows


def _bare(grid: Grid) -> Iterator[Block]:
    """Blocks of numbers whose origins are names, or are not labelled at all."""
    holds = [any(map(is_amount, cells)) for cells in grid]
    for top, bottom in _stretches(holds):
        columns = list(zip(*grid[top:bottom], strict=True))
        for first, right in _stretches([column.count(None) < len(column) for column in columns]):
            left = next((c for c in range(first, right) if _holds_amounts(columns[c])), None)
            if left is None:
                continue
            rows = [
                r for r in range(top, bottom) if any(c is not None for c in grid[r][left:right])
            ]
            header = None
            if len(rows) > 1 and _leads_with_ages(
                grid[rows[0]][left:right], grid[rows[1]][left:right]
            ):
                header = rows.pop(0)
            elif top and not holds[top - 1] and parse_age(grid[top - 1][left]):
                header = top - 1
            labels = left - 1 if left > first else None
            if labels is not None:
                rows = [row for row in rows if not is_summary(grid[row][labels])]
            elif bottom < len(grid) and grid[bottom][left] is not None:
                # Text where the newest origin's amount belongs is a fault, not a footnote.
                rows += [bottom] * any(map(is_amount, grid[rows[-1]][left + 1 : right]))
            if rows:
                yield Block(
                    grid,
                    rows,
                    labels,
                    left,
                    header,
                    rows[0] if header is None else header,
                    right=right,
                )


def is_summary(label: Cell) -> bool:
    return isinstance(label, str) and bool(
        SUMMARY.search(words(label)) or PRIOR.search(words(label))
    )


def _holds_amounts(column: Sequence[Cell]) -> bool:
    texts = [c for c in column if not (type(c) is float or c is None or is_error(c) or is_dash(c))]
    return 2 * len(texts) <= len(column) - column.count(None) > len(texts)


def _stretches(flags: Sequence[bool]) -> Iterator[tuple[int, int]]:
    start = 0
    for flag, group in groupby(flags):
        stop = start + len(list(group))
        if flag:
            yield start, stop
        start = stop


def _leads_with_ages(first: Sequence[Cell], second: Sequence[Cell]) -> bool:
    numbers = [cell for cell in first if type(cell) is float]
    if not is_progression(numbers):
        return False
    # Counts of 1, 2, 3 are data if the next row is shorter, as it is in a triangle.
    return numbers[1] - numbers[0] > 1 or len(numbers) > 3 or second[len(numbers) - 1] is not None
