"""Testing the proposed blocks. Of those that want the same cells, the best attested is kept."""

from itertools import pairwise
from statistics import median

from reserving.data.periods import origin_number, parse_period, parse_periods
from reserving.reading.found import Standing
from reserving.reading.sheet import Box
from reserving.reading.triangles.blocks import Block, bare_blocks, labelled_blocks, sort_columns
from reserving.reading.triangles.edges import Grid, is_amount, is_origin, steps_between
from reserving.reading.words.ages import is_development, parse_age
from reserving.reading.words.vocabulary import DEVELOPMENT, FACTORS, ORIGIN, words


def attested_blocks(rows: Grid, origins: str | None) -> list[Block]:
    """`origins` is "down" or "across", if the user has said."""
    columns = list(zip(*rows, strict=True))
    whole = Box(0, 0, len(rows) - 1, len(columns) - 1)
    proposed: list[Block] = []
    for turned in (False, True) if origins is None else (origins == "across",):
        grid, other = (columns, rows) if turned else (rows, columns)
        for block in filter(_passes, labelled_blocks(grid, other, turned)):
            if not proposed and _weight(block) == _BEST and _fills(block, whole):
                return [block]  # as in nearly every formula
            proposed.append(block)
    for block in bare_blocks(
        *((columns, whole.turned()) if origins == "across" else (rows, whole))
    ):
        block.turned = origins == "across"
        proposed += [block] * _passes(block)
    # One row or one column says little, whatever its labels, if a staircase runs through it.
    stairs = [
        b for b in proposed if b.run is None and standing(b, b.groups[0], "") is Standing.LIKELY
    ]
    proposed = [
        b for b in proposed if not (_is_slight(b) and any(_clash(b, stair) for stair in stairs))
    ]
    kept: list[Block] = []
    for block in sorted(proposed, key=_rank):
        if not any(_clash(block, other) for other in kept):
            kept.append(block)
    return sorted(kept, key=lambda block: (block.turned, block.left, block.rows[0]))


def _passes(block: Block) -> bool:
    if block.run and not _labels_hold(block):
        return False
    sort_columns(block)
    return bool(block.groups) and not _is_plain_table(block)


def _fills(block: Block, whole: Box) -> bool:
    """Whether too little of the sheet is left for a rival."""
    box = block.box()
    return box.top + box.left + whole.bottom - box.bottom + whole.right - box.right < 3


def _labels_hold(block: Block) -> bool:
    """Whether a run labels the amounts beside it, rather than being amounts or an index itself."""
    assert block.run
    dated, typed = block.run.dated, all(type(label) is str for label in block.origins)
    if block.header is not None:
        if _is_first_age(block) or _origins_stand_further_right(block):
            return False
        # Small counts repeat, and so does a long table's column. Origins and ages do not.
        ages = [age for c in range(block.left, block.right) if type(age := block.age(c)) is float]
        if 2 * sum(a == b for a, b in pairwise(ages)) > len(ages):
            return False
        alone = len(block.rows) < min(len(block.run.rows), 2)
        return dated or typed or (_in_step(block) and not alone)
    if typed or not any(type(label) is float for label in block.origins):
        return len(block.rows) > 1 or len(block.grid) == 1
    if len(block.rows) < 2 or not _in_step(block) or parse_periods(block.column(block.left)):
        return False
    return not _is_part_of_bare_amounts(block) and (dated or _counts_from_one(block))


def _in_step(block: Block) -> bool:
    """Whether at least half of the origins follow the one before: 2019, 2020, 2022, 2023."""
    steps = steps_between(block.origins)
    return 2 * max(steps.count(1), steps.count(-1)) >= len(steps)


def _is_first_age(block: Block) -> bool:
    """Whether the run stands under "Month 1" with "Month 2" beside it, and so is amounts."""
    assert block.run and block.header is not None
    corner = block.age(block.left - 1)
    neighbours = block.grid[block.header][max(block.left - 2, 0) : block.left + 1]
    if type(corner) is not str or not (age := parse_age(corner)):
        return False
    name = corner.rstrip("0123456789")
    return any(
        type(c) is str and c.rstrip("0123456789") == name and parse_age(c) != age
        for c in neighbours
    )


def _origins_stand_further_right(block: Block) -> bool:
    """As when the run is a row number or a segment's code."""
    assert block.run
    for column in range(block.left, block.right):
        if is_development(block.age(column)):
            break
        cells = block.column(column)
        if not block.run.dated and all(map(is_origin, cells)) and 1 in steps_between(cells):
            return True
        if parse_periods(cells) and (not block.run.dated or 1 in steps_between(cells)):
            return True
    return False


def _is_part_of_bare_amounts(block: Block) -> bool:
    """As the first column of [1951, 2464], [1961] is: its newest row has nothing beside it."""
    assert block.run
    grid, column, steps = block.grid, block.run.column, set(steps_between(block.origins))
    ends_hold = all(
        any(cell is not None for cell in grid[row][block.left : block.right])
        for row in (block.rows[0], block.rows[-1])
    )
    surely_years = block.run.dated and steps in ({1}, {-1}) and len(block.rows) > 2
    if surely_years and not block.turned:
        return False
    below = block.rows[-1] + 1
    amounts_go_on = len(block.rows) < 3 and below < len(grid) and type(grid[below][column]) is float
    amounts_to_left = column > 0 and any(map(is_amount, block.column(column - 1)))
    too_few_steps = 3 * steps_between(block.origins).count(1) < 2 * (len(block.rows) - 1)
    uneven = block.run.dated and too_few_steps and steps != {-1} and max(map(abs, steps)) > 3
    return not ends_hold or amounts_go_on or uneven or (amounts_to_left and not surely_years)


def _counts_from_one(block: Block) -> bool:
    """With no header, 1, 2, 3 down the side are origins. Along the top they are ages."""
    return not block.turned and min(origin_number(label) or 0 for label in block.origins) <= 1


def _is_plain_table(block: Block) -> bool:
    """Whether every column has a heading of its own, and the rows make no staircase."""
    columns = block.groups[0]
    if block.header is not None or not all(map(block.heading, columns)):
        return False
    return all(block.grid[row][columns[-1]] is not None for row in (block.rows[0], block.rows[-1]))


_BEST = 6


def _weight(block: Block) -> int:
    """Each edge counts for what it could hardly be by chance."""
    if block.run is None:
        origins = 0
    elif len(block.rows) == 1 or not _in_step(block):
        origins = 1
    else:
        origins = 3 if block.run.dated else 2
    if block.header is None:
        return origins
    first = block.age(block.groups[0][0])
    by_calendar = parse_period(first) is not None and parse_age(first) is None
    # Years along the top with 1, 2, 3 down the side are origins, and not a calendar.
    return origins + (0 if by_calendar and not (block.run and block.run.dated) else 3)


def _used(block: Block, columns: list[int]) -> list[int]:
    return [column for column in columns if any(map(is_amount, block.column(column)))]


def _is_slight(block: Block) -> bool:
    is_segment = block.run is not None and block.run.dated and len(block.run.rows) > len(block.rows)
    return not is_segment and min(len(block.rows), len(_used(block, block.groups[0]))) < 2


def _rank(block: Block) -> tuple[int, bool, int]:
    size = len(block.rows) * sum(map(len, block.groups))
    return -_weight(block), block.turned != _is_named_across(block), -size


def _is_named_across(block: Block) -> bool:
    """With 1, 2, 3 on both edges: "Origin" over the top one, and "Development" over the other."""
    top, left, *_ = block.box()
    if block.header is None or len(block.rows) < 2 or block.labels is None or not top:
        return False
    places = (top - 1, left + 1), (top, left)
    over, corner = (
        words(block.grid[c][r] if block.turned else block.grid[r][c]) for r, c in places
    )
    return bool(ORIGIN.search(over) and not DEVELOPMENT.search(over) and not ORIGIN.search(corner))


def _clash(block: Block, other: Block) -> bool:
    if block.run and other.run and block.turned == other.turned and block.header == other.header:
        return block.box().meets(other.box()) and not set(block.rows).isdisjoint(other.rows)
    return block.box().meets(other.box())


def could_be_turned(block: Block) -> bool:
    """Whether both edges merely count, so that only the amounts can tell which is which."""
    if block.run is None or block.run.dated or block.header is None:
        return False
    ages = list(map(block.age, block.groups[0]))
    return all(type(age) is float for age in (*ages, *block.origins)) and set(
        steps_between(ages)
    ) == {1}


def standing(block: Block, columns: list[int], title: str) -> Standing:
    rows = [[block.grid[row][column] for column in columns] for row in block.rows]
    if are_factors(block, columns, title) or (
        (age := parse_age(block.age(columns[0]))) and age.since
    ):
        return Standing.SCRAP
    labelled = block.run is not None and block.header is not None and len(_used(block, columns)) > 1
    for filled in (is_amount, lambda cell: bool(cell) and is_amount(cell)):
        lengths = [sum(map(filled, row)) for row in rows]
        shorter, longer = (
            sum(sign * (a - b) > 0 for a, b in pairwise(lengths)) for sign in (1, -1)
        )
        if max(shorter, longer) >= max(2, 3 * min(shorter, longer)):
            return Standing.LIKELY
    tiny = lengths == [2, 1]
    one_of_several = block.run is not None and len(block.run.rows) > len(block.rows)
    # A new segment with one origin has one amount.
    labelled |= (
        one_of_several
        and block.header is not None
        and block.header + 1 in (block.run.rows if block.run else ())
    )
    if labelled and (one_of_several or tiny or (len(rows) > 2 and min(lengths) < len(columns) > 2)):
        return Standing.LIKELY
    return Standing.POSSIBLE if labelled or tiny else Standing.SCRAP


def are_factors(block: Block, columns: list[int], title: str) -> bool:
    """Small numbers that sink towards 1 as they age: 1.82, 1.31, 1.14, 1.04."""
    rows = ([block.grid[row][column] for column in columns] for row in block.rows)
    lines = [numbers for row in rows if (numbers := [c for c in row if type(c) is float and c])]
    longest = max(lines, key=len, default=[])
    if not longest or not 0.8 < longest[-1] < 2 or not any(number % 1 for number in longest):
        return False
    numbers = [number for line in lines for number in line]
    sinks = len(longest) > 1 and longest[0] > longest[-1] and min(numbers) > 0.8
    return median(numbers) < 2.5 and (sinks or FACTORS.search(words(title)) is not None)
