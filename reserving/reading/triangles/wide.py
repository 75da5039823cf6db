"""From a block of rows to a draft: which columns are development, and what is set aside."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from reserving.data.cells import Cell, cell_text, not_a_number
from reserving.data.periods import Period, parse_periods
from reserving.data.triangle import Triangle, check_size
from reserving.errors import ReservingError, listed, quoted
from reserving.reading.assembly.draft import Draft
from reserving.reading.assembly.steps import assemble
from reserving.reading.options import Options
from reserving.reading.sheet import Box, Found, Sheet
from reserving.reading.triangles.blocks import Block, find_blocks, is_amount, is_summary
from reserving.reading.words import vocabulary
from reserving.reading.words.ages import is_development, parse_age
from reserving.reading.words.vocabulary import measure_among, measure_of, words


@dataclass
class _Columns:
    # One list for each triangle: several may share their origin labels.
    development: list[list[int]] = field(default_factory=list)
    # The headings of all other columns that hold something.
    others: dict[int, str] = field(default_factory=dict)


def wide_triangles(sheet: Sheet, options: Options) -> Iterator[Found]:
    for block in find_blocks(sheet.rows):
        columns = _columns(block)
        for ages in columns.development:
            title = _title(sheet, block, ages, ages is columns.development[0])
            measure = measure_among(title, *block.segment, sheet.name)
            left = block.left if block.labels is None else block.labels
            right = ages[-1]
            if ages is columns.development[-1]:
                right = max(right, vocabulary.premium_among(columns.others) or 0)
            box = Box(block.top, left, block.rows[-1], right)
            span = sheet.span(box.turned() if block.turned else box)
            build = partial(_build, sheet, block, columns, ages, title, measure, span, options)
            yield Found(build, title, sheet.name, span, None, block.segment, measure)


def _heading(block: Block, column: int) -> str:
    """The words over a column, from a header that may take two rows or more."""
    top = block.rows[0] if block.header is None else block.header
    rows = [top - 1] if block.header is None else range(top - 1, min(top + 3, block.rows[0]))
    texts = [cell for row in rows if row >= 0 and type(cell := block.grid[row][column]) is str]
    return words(" ".join(texts)) if texts else ""


def _columns(block: Block) -> _Columns:
    grid = block.grid
    columns = _Columns()
    group: list[int] = []
    seen: set[Cell] = set()
    ended = False
    for column in range(block.left, block.right):
        label = None if block.header is None else grid[block.header][column]
        if label is not None and is_development(label):
            if label in seen:
                columns.development.append(group)
                group, seen = [], set()
            group.append(column)
            seen.add(label)
        elif grid[block.rows[0]][column] is None and all(
            grid[r][column] is None for r in block.rows
        ):
            ended = bool(group)
        else:
            heading = _heading(block, column)
            if block.header is None and not (ended or (heading and _stands_beside(heading))):
                group.append(column)
            else:
                columns.others[column] = heading
    if group and not (block.header is None and _is_plain_table(block, group)):
        columns.development.append(group)
    if len(columns.development) > 1 and len(group) == 1:
        columns.development[-2:] = [
            columns.development[-2] + group
        ]  # a mistyped age, refused later
    return columns


def _stands_beside(heading: str) -> bool:
    return bool(vocabulary.SUMMARY.search(heading)) or measure_of(heading) == "premium"


def _is_plain_table(block: Block, group: list[int]) -> bool:
    """Whether every column has a heading of its own, and the rows make no staircase."""
    if not all(_heading(block, column) for column in group):
        return False
    return all(block.grid[row][group[-1]] is not None for row in (block.rows[0], block.rows[-1]))


def _title(sheet: Sheet, block: Block, ages: list[int], first: bool) -> str:
    """The text above a block, and in its corner."""
    top = block.top
    left = max(block.left - 2, 0) if first else ages[0]
    down, across = (top, block.rows[0] - 1), (left, ages[-1])
    if block.turned:
        down, across = (block.left - 1, block.left - 1), (max(top - 1, 0), block.rows[-1])
    lines: list[str] = []
    for row in range(down[1], max(down[0] - 7, -1), -1):
        cells = sheet.rows[row][across[0] : across[1] + 1]
        if row < down[0] and sum(map(is_amount, cells)) > 1:
            break
        if (
            row < down[0]
            and block.labels is not None
            and cells
            and is_amount(cells[-1] or cells[1 % len(cells)])
        ):
            break
        texts = [cell for cell in cells if cell is not None and type(cell) is not float]
        lines[:0] = [cell_text(cell) for cell in texts if row < down[0] or not is_development(cell)]
    else:
        lines[:0] = [sheet.above] if sheet.above else []
    return " | ".join(lines)


def _build(
    sheet: Sheet,
    block: Block,
    columns: _Columns,
    ages: list[int],
    title: str,
    measure: str | None,
    span: str,
    options: Options,
) -> Triangle:
    grid, rows = block.grid, block.rows
    check_size(len(rows), len(ages))
    down = np.array(rows)[:, None].repeat(len(ages), axis=1)
    across = np.array(ages)[None, :].repeat(len(rows), axis=0)
    draft = Draft(
        sheet,
        cells=[[cells[column] for column in ages] for cells in map(grid.__getitem__, rows)],
        places=(across, down) if block.turned else (down, across),
        origins=None if block.labels is None else [grid[row][block.labels] for row in rows],
        development=None if block.header is None else [grid[block.header][c] for c in ages],
        development_heading="" if block.header is None else _heading(block, ages[0]),
        title=title,
        measure=measure,
        reading=[("Block", span)],
    )
    turned = block.turned != _turn_if_origins_run_across(draft)
    draft.reading.append(("Layout", f"origins {'across' if turned else 'down'}"))
    premium = vocabulary.premium_among(columns.others, options.get("premium_column"))
    if premium is not None and turned == block.turned:
        draft.premium = [grid[row][premium] for row in rows]
        draft.reading.append(("Premium", f'from "{columns.others[premium]}"'))
    elif "premium_column" in options:
        raise ReservingError(f"There is no column {quoted(options['premium_column'])}. Check it.")
    aside = _other_columns(sheet, block, columns, ages, premium) + _other_rows(draft, block, ages)
    if aside:
        draft.reading.append(("Set aside", listed(aside, 12)))
    return assemble(draft, options)


def _turn_if_origins_run_across(draft: Draft) -> bool:
    """With periods on both edges, the origins are the edge whose periods come first."""
    if not (draft.origins and draft.development) or parse_age(draft.development[0]):
        return False
    down, across = parse_periods(draft.origins), parse_periods(draft.development)
    if not (down and across):
        return False
    cells = [
        (down[i], across[j])
        for i, row in enumerate(draft.cells)
        for j, cell in enumerate(row)
        if type(cell) is float and cell
    ]
    if all(_not_before(b, a) for a, b in cells) or not all(_not_before(a, b) for a, b in cells):
        return False
    draft.cells = [list(row) for row in zip(*draft.cells, strict=True)]
    draft.places = (draft.places[0].T, draft.places[1].T)
    draft.origins, draft.development = draft.development, draft.origins
    return True


def _not_before(calendar: Period, origin: Period) -> bool:
    end = calendar.month + (calendar.length or calendar.kind != "end")
    return end > origin.month - (
        12 if origin.kind == "end" and calendar.kind != "end" else origin.kind == "end"
    )


def _place(sheet: Sheet, block: Block, row: int, column: int) -> str:
    return sheet.cell(*((column, row) if block.turned else (row, column)))


def _other_columns(
    sheet: Sheet, block: Block, columns: _Columns, ages: list[int], premium: int | None
) -> list[str]:
    """Name the columns set aside, and refuse one that looks like development with a bad label."""
    aside = []
    line = "row" if block.turned else "column"
    for column, heading in columns.others.items():
        if column == premium:
            continue
        filled = [row for row in block.rows if is_amount(block.grid[row][column])]
        known = _stands_beside(heading)
        next_step = (
            column == ages[-1] + 1
            and 2 * len(filled) <= len(block.rows)
            and block.rows[0] in filled
        )
        # Just before the ages, a column that alone holds some origin's amount is the first age.
        first = column == ages[0] - 1 and (
            not heading or any(all(block.grid[row][c] is None for c in ages) for row in filled)
        )
        within = first or ages[0] < column < ages[-1]
        if filled and not known and (within or next_step) and block.header is not None:
            label = block.grid[block.header][column]
            raise ReservingError(
                f"The {line} at {_place(sheet, block, block.header, column)} holds amounts, but "
                f"{'it has no age' if label is None else f'{quoted(label)} is not an age'}. "
                f"Give it one, or leave the {line} out."
            )
        aside.append(f'{line} "{heading}"' if heading else f"a {line} with no heading")
    return aside


def _other_rows(draft: Draft, block: Block, ages: list[int]) -> list[str]:
    """Name the rows that touch the block, and refuse one that looks like an origin."""
    if block.labels is None:
        return []
    grid, aside = block.grid, []
    line = "column" if block.turned else "row"
    for step, edge in ((-1, block.rows[0]), (1, block.rows[-1])):
        length = sum(grid[edge][column] is not None for column in ages)
        row = edge + step
        while 0 <= row < len(grid) and row != block.header:
            label, amounts = grid[row][block.labels], [grid[row][column] for column in ages]
            count = sum(map(is_amount, amounts))
            if not count or (block.segment and not is_summary(label)):
                break
            if not is_summary(label) and row == edge + step and is_amount(amounts[0]):
                lengths = [sum(grid[r][column] is not None for column in ages) for r in block.rows]
                shrinking = (lengths[0] >= lengths[-1]) == (step == 1)
                if (count <= length) if shrinking else (step == -1 and not _is_ages(amounts)):
                    where = _place(draft.sheet, block, row, block.labels)
                    if is_amount(label) and type(label) is str:
                        raise not_a_number(label, f"The origin at {where}")
                    fault = f"{quoted(label)} is not an origin" if label else "it has no origin"
                    raise ReservingError(
                        f"The {line} at {where} holds amounts, but {fault}. "
                        f"Mend its label, or leave the {line} out."
                    )
            if isinstance(label, str) and vocabulary.PRIOR.search(words(label)):
                draft.warnings.append(
                    f"The {line} {quoted(label)} is set aside, as it mixes origins of many ages. "
                    "Any reserve for it is not included."
                )
            aside.append(f"{line} {quoted(label)}" if label else f"a {line} with no label")
            row += step
    return aside


def _is_ages(cells: list[Cell]) -> bool:
    return all(cell is not None and is_development(cell) for cell in cells) and cells[0] in (
        0,
        1,
        3,
        6,
        12,
    )
