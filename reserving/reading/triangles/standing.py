"""How much a block's numbers look like claims data."""

from itertools import pairwise

from reserving.reading.found import Standing
from reserving.reading.triangles.blocks import Block
from reserving.reading.triangles.edges import is_amount
from reserving.reading.words.ages import parse_age
from reserving.reading.words.vocabulary import FACTORS, words


def standing(block: Block, columns: list[int], title: str) -> Standing:
    first_age = parse_age(block.age(columns[0]))
    if are_factors(block, columns, title) or (first_age and first_age.since):
        return Standing.SCRAP
    rows = [[block.grid[row][column] for column in columns] for row in block.rows]
    # The future may be blank, or filled with zeros.
    lengths = [sum(map(is_amount, filter(None, row))) for row in rows]
    if _is_staircase(lengths) or _is_staircase([sum(map(is_amount, row)) for row in rows]):
        return Standing.LIKELY
    tiny = lengths == [2, 1]
    if (
        block.run is None
        or block.header is None
        or not (block.is_segment or len(block.used(columns)) > 1)
    ):
        return Standing.POSSIBLE if tiny else Standing.SCRAP
    ragged = len(rows) > 2 and min(lengths) < len(columns) > 2
    return Standing.LIKELY if block.is_segment or tiny or ragged else Standing.POSSIBLE


def _is_staircase(lengths: list[int]) -> bool:
    """Whether the rows get steadily shorter, or steadily longer."""
    steps = [later - earlier for earlier, later in pairwise(lengths)]
    shorter, longer = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
    return max(shorter, longer) >= max(2, 3 * min(shorter, longer))


def are_factors(block: Block, columns: list[int], title: str) -> bool:
    """Small numbers that sink towards 1 as they age: 1.82, 1.31, 1.14, 1.04."""
    rows = ([block.grid[row][column] for column in columns] for row in block.rows)
    lines = [numbers for row in rows if (numbers := [c for c in row if type(c) is float and c])]
    longest = max(lines, key=len, default=[])
    if not longest or not 0.8 < longest[-1] < 2 or not any(number % 1 for number in longest):
        return False
    numbers = [number for line in lines for number in line]
    sinks = len(longest) > 1 and 12 > longest[0] > longest[-1] and min(numbers) > 0.8
    return sorted(numbers)[len(numbers) // 2] < 2.5 and (
        sinks or FACTORS.search(words(title)) is not None
    )
