"""From a block of rows to a draft, with its title and its premium."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from reserving.arrays import Floats
from reserving.data.cells import Cell, cell_text
from reserving.data.periods import Period, parse_periods
from reserving.data.triangle import Triangle, check_size
from reserving.doubts import Doubt
from reserving.errors import ReservingError, quoted
from reserving.reading.assembly.basis import is_plainly_rising, shape_of
from reserving.reading.assembly.draft import Draft
from reserving.reading.assembly.steps import assemble
from reserving.reading.found import Found, Standing, UnsettledError, either
from reserving.reading.options import Options
from reserving.reading.sheet import Sheet, in_words
from reserving.reading.triangles.accounting import Accounts, lost_step
from reserving.reading.triangles.blocks import Block
from reserving.reading.triangles.edges import is_amount, is_header, is_origin, is_prior
from reserving.reading.triangles.evidence import could_be_turned
from reserving.reading.triangles.standing import are_factors, standing
from reserving.reading.unused import refuse_or_note
from reserving.reading.words.ages import is_development, parse_age, relative_year, with_last_age
from reserving.reading.words.vocabulary import (
    FACTORS,
    LOSS_RATIOS,
    basis_of,
    measure_among,
    premium_among,
    words,
)

_TITLE_ROWS = 6


def wide_triangles(
    sheet: Sheet, blocks: list[Block], options: Options, alone: bool
) -> Iterator[Found]:
    """`alone` says that no table and no other sheet could rival these."""
    alone = alone and sum(len(block.groups) for block in blocks) == 1
    for block in blocks:
        headings = {column: block.heading(column) for column in block.beside}
        premium = premium_among(headings, options.get("premium_column"))
        for ages in block.groups:
            label, lines = _titles(sheet, block, ages)
            title = " | ".join(filter(None, [*lines, label]))
            names = [label, *block.segment, *reversed(lines), sheet.name or ""]
            measure = measure_among(*(LOSS_RATIOS.sub("", words(name)) for name in names))
            right = max(ages[-1], lost_step(block, ages) or 0)
            if ages is block.groups[-1]:
                right = max(right, premium or 0)
            box, own = (
                block.box(right=right),
                block.box(None if ages is block.groups[0] else ages[0], right),
            )
            about = (label, " | ".join([*lines, *block.segment]), measure, sheet.span(box))
            yield Found(
                partial(_build, sheet, block, ages, premium, about, options),
                title,
                sheet.name,
                sheet.span(box),
                segment=block.segment,
                measure=measure,
                standing=Standing.LIKELY if alone else standing(block, ages, title),
                numbers=partial(_numbers, block, ages),
                box=sheet.placed(own),
            )


def _numbers(block: Block, ages: list[int]) -> Floats:
    cells = (block.column(column) for column in ages)
    return np.array([[c if type(c) is float else np.nan for c in column] for column in cells]).T


def _titles(sheet: Sheet, block: Block, ages: list[int]) -> tuple[str, list[str]]:
    """The text in a block's corner, and each cell of text above it, from the top."""
    k = block.groups.index(ages)
    start = block.groups[k - 1][-1] + 1 if k else max(block.left - 2, 0)
    label: Cell = None
    lines: list[Cell] = []
    if block.header is not None:
        if not k and block.labels is not None and block.top == block.header:
            label = block.age(block.labels)
        # An annual report heads each section in the column of ages: "Cumulative paid claims".
        between = range(start if k else block.left, ages[0])
        lines += [block.age(column) for column in between if column not in block.beside]
    if block.turned:
        top, left, _, right = block.box()
        left, above = max(left - 1, 0), top if not k else 0
    else:
        left, right, above = start, ages[-1], block.top
        lines += [
            cell for row in sheet.rows[above + 1 : block.rows[0]] for cell in row[left : right + 1]
        ]
        if block.header == above and not k and block.labels:
            lines.append(block.age(block.labels - 1))
    lines = [cell for cell in lines if not (is_development(cell) or is_prior(cell))]
    for row in range(above - 1, max(above - 1 - _TITLE_ROWS, -1), -1):
        cells = sheet.rows[row][left : right + 1]
        if _is_data(cells) and not (row == above - 1 and is_header(cells[2:])):
            break
        lines[:0] = cells
    else:
        lines[:0] = [sheet.above]
    texts = [cell_text(cell) for cell in lines if cell and type(cell) is not float]
    return label if isinstance(label, str) else "", texts


def _is_data(cells: list[Cell]) -> bool:
    """The last row of a block above, as against a title with a year or a unit in it."""
    amounts = sum(map(is_amount, cells))
    return amounts > 1 or (amounts == 1 and any(type(c) is str and is_origin(c) for c in cells))


def _build(
    sheet: Sheet,
    block: Block,
    ages: list[int],
    premium: int | None,
    about: tuple[str, str, str | None, str],
    options: Options,
) -> Triangle:
    grid, rows = block.grid, block.rows
    label, title, measure, span = about
    check_size(len(rows), len(ages))
    if (
        "basis" not in options
        and FACTORS.search(words(f"{title} {label}"))
        and are_factors(block, ages, title)
    ):
        raise ReservingError(
            f"The numbers at {span} are link ratios. Give the triangle of amounts."
        )
    increments = "incremental" in (options.get("basis"), basis_of(words(f"{title} {label}")))
    if "origins_run" not in options and not increments and could_be_turned(block):
        _ask_if_turned(np.where((numbers := _numbers(block, ages)) == 0, np.nan, numbers))
    down = np.array(rows)[:, None].repeat(len(ages), axis=1)
    across = np.array(ages)[None, :].repeat(len(rows), axis=0)
    draft = Draft(
        sheet,
        cells=[[cells[column] for column in ages] for cells in map(grid.__getitem__, rows)],
        places=(across, down) if block.turned else (down, across),
        origins=block.origins or None,
        development=_development(block, ages),
        development_heading="" if block.header is None else block.heading(ages[0]),
        label=label,
        title=title,
        measure=measure,
        reading=[("Block", in_words(span))],
    )
    if sheet.written:
        written = (sheet.written[i][j] for i, j in zip(*(p[0] for p in draft.places), strict=True))
        draft.in_percent = any(type(cell) is str and cell.endswith("%") for cell in written)
    turned = block.turned != ("origins_run" not in options and _turn_if_origins_run_across(draft))
    draft.reading.append(("Layout", f"origins {'across' if turned else 'down'}"))
    if premium is not None and turned == block.turned:
        draft.premium, draft.premium_heading = block.column(premium), block.heading(premium)
        draft.reading.append(("Premium", f'from "{draft.premium_heading}"'))
    elif "premium_column" in options:
        raise ReservingError(f"There is no column {quoted(options['premium_column'])}. Check it.")
    draft.warnings += refuse_or_note(options, "wide triangle")
    Accounts(draft, block, ages).settle(premium)
    if block.labels is None and block.header is not None:
        _doubt_a_header_of_amounts(draft)
    if (block.labels is None) != (block.header is None):
        _doubt_an_edge_of_counts(draft)
    elif block.labels is not None and block.header is not None:
        _doubt_a_corner_of_counts(draft, grid[block.header][block.labels])
    return assemble(draft, options)


def _development(block: Block, ages: list[int]) -> list[Cell] | None:
    labels = list(map(block.age, ages))
    if block.header is None or (relative_year(labels[0]) or 0) < 0:
        return None  # N-5 to N is a calendar, and the shape alone places the amounts
    return with_last_age(labels)


def _ask_if_turned(values: Floats) -> None:
    if not is_plainly_rising(values.T):
        return
    along, down = shape_of(values), shape_of(values.T)
    if down.steps > 5 and (along.falls or down.level[-1] > 1.3 * along.level[-1]):
        raise UnsettledError(
            "Both edges count 1, 2, 3, and the amounts grow down the columns rather than along the "
            "rows. Label the origins with their years, or give --origins-run across or "
            "--origins-run down.",
            either("origins_run", "across", "down"),
        )


def _doubt_a_header_of_amounts(draft: Draft) -> None:
    first = draft.cells[0]
    if (
        type((draft.development or [None])[0]) is float
        and first.count(None) == 1
        and first[-1] is None
    ):
        draft.warnings.append(
            Doubt(
                "The first row is taken as ages, though nothing stands under the last of them. "
                "If it is the oldest origin, add a row of ages above it."
            )
        )


def _doubt_an_edge_of_counts(draft: Draft) -> None:
    """A lone edge of 1, 2, 3 could be data, where the cells beside it are as small."""
    if draft.origins:
        edge, beside, taken = (
            draft.origins,
            [row[0] for row in draft.cells],
            "column is taken as origins",
        )
    else:
        edge, beside, taken = draft.development or [], draft.cells[0], "row is taken as ages"
    labels = [cell for cell in edge if type(cell) is float]
    if len(labels) < len(edge) or draft.warnings or not 0 < max(labels, default=0) <= len(labels):
        return
    if all(c % 1 == 0 and 0 <= c <= 3 * len(labels) for c in beside if type(c) is float):
        text = f"The first {taken}, but it could be small counts. Label both edges."
        draft.warnings.append(Doubt(text))


def _doubt_a_corner_of_counts(draft: Draft, corner: Cell) -> None:
    """With a number in the corner, and only small counts elsewhere, both edges could be data."""
    edges = [corner, *(draft.origins or ()), *(draft.development or ())]
    cells = [*edges, *(cell for row in draft.cells for cell in row if cell is not None)]
    if all(type(c) is float and c % 1 == 0 and 0 <= c <= 2 * len(edges) for c in cells):
        text = "The edges are taken as labels, but could be small counts."
        draft.warnings.append(Doubt(f"{text} Label both edges, with a word in the corner."))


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
