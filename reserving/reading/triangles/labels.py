"""Whether a run of cells labels the amounts beside it, or is amounts or an index itself."""

from string import digits

from reserving.data.cells import cell_text
from reserving.data.periods import origin_number, parse_periods
from reserving.reading.triangles.blocks import Block
from reserving.reading.triangles.edges import Run, is_amount, is_origin, steps_between
from reserving.reading.words.ages import is_development, parse_age


def labels_hold(block: Block, run: Run) -> bool:
    numeric = any(type(label) is float for label in block.origins)
    if block.header is not None:
        if _is_first_age(block) or _origins_stand_further_right(block, run):
            return False
        # Small counts repeat too, which leaves each in a segment by itself.
        alone = len(block.rows) < min(len(run.rows), 2)
        return run.dated or not numeric or (in_step(block) and not alone)
    if not numeric:
        return len(block.rows) > 1 or len(block.grid) == 1
    if len(block.rows) < 2 or not in_step(block) or parse_periods(block.column(block.left)):
        return False
    return not _is_part_of_bare_amounts(block, run) and (run.dated or _counts_from_one(block))


def in_step(block: Block) -> bool:
    """Whether at least half of the origins follow the one before: 2019, 2020, 2022, 2023."""
    steps = block.steps
    return 2 * max(steps.count(1), steps.count(-1)) >= len(steps)


def _is_first_age(block: Block) -> bool:
    """Whether the run stands under "Month 1" with "Month 2" beside it, and so is amounts."""
    corner = block.age(block.left - 1)
    if type(corner) is not str or not parse_age(corner):
        return False
    neighbours = {block.age(max(block.left - 2, 0)), block.age(block.left)} - {corner}
    return corner.rstrip(digits) in (cell_text(cell).rstrip(digits) for cell in neighbours)


def _origins_stand_further_right(block: Block, run: Run) -> bool:
    """As when the run is a row number or a segment's code."""
    for column in range(block.left, block.right):
        if is_development(block.age(column)):
            break
        cells = block.column(column)
        dated, follow_on = bool(parse_periods(cells)), 1 in steps_between(cells)
        if (
            dated and follow_on
            if run.dated
            else dated or (follow_on and all(map(is_origin, cells)))
        ):
            return True
    return False


def _is_part_of_bare_amounts(block: Block, run: Run) -> bool:
    """As the first column of [1951, 2464], [1961] is: its newest row has nothing beside it."""
    grid, steps = block.grid, block.steps
    surely_years = run.dated and set(steps) in ({1}, {-1}) and len(steps) > 1
    if surely_years and not block.turned:
        return False
    ends = (grid[row][block.left : block.right] for row in (block.rows[0], block.rows[-1]))
    empty_end = any(set(cells) == {None} for cells in ends)
    below = [row[run.column] for row in grid[block.rows[-1] + 1 : block.rows[-1] + 2]]
    amounts_below = len(steps) < 2 and any(map(is_amount, below))
    amounts_to_left = run.column > 0 and any(map(is_amount, block.column(run.column - 1)))
    far_apart = max(map(abs, steps)) > 3 and 3 * steps.count(1) < 2 * len(steps)
    return empty_end or amounts_below or far_apart or (amounts_to_left and not surely_years)


def _counts_from_one(block: Block) -> bool:
    """With no header, 1, 2, 3 down the side are origins. Along the top they are ages."""
    return not block.turned and min(origin_number(label) or 0 for label in block.origins) <= 1
