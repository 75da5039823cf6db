"""Long tables: one row for each origin and age, with any measures and segments."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from reserving.data.cells import Cell, cell_text
from reserving.data.periods import origin_number, parse_period
from reserving.data.triangle import Triangle, check_size
from reserving.errors import ReservingError, quoted
from reserving.reading.assembly.draft import Draft
from reserving.reading.assembly.steps import assemble
from reserving.reading.options import Options
from reserving.reading.records.tables import Header
from reserving.reading.sheet import Found, Sheet
from reserving.reading.triangles.blocks import is_amount, is_summary
from reserving.reading.words import vocabulary
from reserving.reading.words.ages import is_development, parse_age
from reserving.reading.words.numbers import is_dash, is_not_available
from reserving.reading.words.vocabulary import measure_among, measure_of, words


def long_triangles(sheet: Sheet, header: Header, options: Options) -> Iterator[Found]:
    rows, aside = _records(sheet, header)
    if not rows:
        return
    # An age and a calendar period say the same, but only the period tells a mid-year valuation.
    first = sheet.rows[rows[0]]
    dated = [c for c in header.times if parse_age(first[c]) is None]
    time = (dated or header.times)[0]
    spoken_for = {header.origin, *header.times, *header.named(options, "segment_column")}
    for pattern in (vocabulary.PERIOD_END, vocabulary.PREVIOUS):
        spoken_for.update(header.matching(pattern))
    free = [c for c, name in enumerate(header.names) if name and c not in spoken_for]
    measures = [c for c in free if _is_measure(header.words[c], [sheet.rows[r][c] for r in rows])]
    segments = header.named(options, "segment_column") or [
        c for c in free if c not in measures and len({sheet.rows[r][c] for r in rows}) > 1
    ]
    header.named(options, "premium_column")
    headings = {c: header.words[c] for c in measures}
    premium = vocabulary.premium_among(headings, options.get("premium_column"))
    claims = [c for c in measures if measure_of(headings[c]) != "premium" and c != premium]
    wants_premium = measure_of(words(options.get("measure"))) == "premium"
    amounts = (
        header.named(options, "amount_column")
        or (measures if wants_premium else claims)
        or measures
    )

    groups: dict[tuple[str, ...], list[int]] = {}
    for row in rows:
        groups.setdefault(tuple(cell_text(sheet.rows[row][c]) for c in segments), []).append(row)
    for segment, members in groups.items():
        for column in amounts:
            measure = measure_among(header.names[column], *segment, sheet.name)
            draft = partial(_draft, sheet, header, members, time, column, premium, aside)
            build = partial(_build, draft, measure, segment, options)
            yield Found(build, "", sheet.name, None, header.names[column], segment, measure)


def _records(sheet: Sheet, header: Header) -> tuple[list[int], list[int]]:
    """The rows that are records, and those set aside: totals, notes and repeated headers."""
    records: list[int] = []
    aside: list[int] = []
    for row in range(header.row + 1, len(sheet.rows)):
        cells = sheet.rows[row]
        if cells.count(None) == len(cells):
            continue
        total = cells[header.times[0]] is None and any(map(is_summary, cells))
        is_record = any(map(is_amount, cells)) or parse_period(cells[header.origin])
        (
            records if is_record and not total and not is_summary(cells[header.origin]) else aside
        ).append(row)
    return records, aside


def _is_measure(heading: str, cells: list[Cell]) -> bool:
    if vocabulary.CLAIM.search(heading) or heading in ("index", "row", "unnamed 0"):
        return False
    known = [
        cell for cell in cells if not (cell is None or is_dash(cell) or is_not_available(cell))
    ]
    numeric = bool(known) and 2 * sum(map(is_amount, known)) >= len(known)
    is_code = vocabulary.SEGMENT.search(heading) or vocabulary.TIME.fullmatch(heading)
    return numeric and not (is_code and not measure_of(heading))


def _build(
    make: "partial[Draft]", measure: str | None, segment: tuple[str, ...], options: Options
) -> Triangle:
    draft = make()
    draft.measure = measure
    if segment:
        draft.title += " | " + " | ".join(segment)
        draft.reading.append(("Segment", ", ".join(segment)))
    return assemble(draft, options)


def _draft(
    sheet: Sheet,
    header: Header,
    rows: list[int],
    time: int,
    column: int,
    premium: int | None,
    aside: list[int],
) -> Draft:
    grid = sheet.rows
    origins = _labels(sheet, rows, header.origin, "an origin period")
    times = _labels(sheet, rows, time, "an age or a calendar period")
    check_size(len(origins), len(times))
    cells: list[list[Cell]] = [[None] * len(times) for _ in origins]
    down = np.full((len(origins), len(times)), -1)
    premiums: list[list[Cell]] = [[] for _ in origins]
    for row in rows:
        i, j = origins[grid[row][header.origin]], times[grid[row][time]]
        if down[i, j] >= 0:
            raise ReservingError(
                f"Rows {sheet.row_number(int(down[i, j]))} and {sheet.row_number(row)} both hold "
                f"origin {cell_text(grid[row][header.origin])} at {cell_text(grid[row][time])}. "
                "Remove one, name the column that tells them apart (--segment-column), or if "
                "they are transactions to add up, name their date (--transaction-column)."
            )
        cells[i][j], down[i, j] = grid[row][column], row
        if premium is not None and grid[row][premium]:
            premiums[i].append(grid[row][premium])

    above = [cell for row in grid[: header.row] for cell in row if isinstance(cell, str)]
    stated = ["incremental"] if header.matching(vocabulary.PREVIOUS) else []
    layout = f'long table of "{header.names[column]}", by "{header.names[header.origin]}"'
    draft = Draft(
        sheet,
        cells,
        places=(down, np.full_like(down, column)),
        origins=list(origins),
        development=list(times),
        development_heading=header.words[time],
        title=" | ".join(filter(None, [sheet.above, *above, header.names[column], *stated])),
        by_payment=bool(vocabulary.TRANSACTION.search(header.words[time])),
        reading=[("Layout", f'{layout} and "{header.names[time]}"')],
    )
    for end in header.matching(vocabulary.PERIOD_END)[:1]:
        draft.origin_ends = [grid[int(row)][end] for row in down.max(axis=1)]
    if premium is not None and premium != column:
        draft.premium = [max(found, key=_size, default=None) for found in premiums]
        draft.reading.append(("Premium", f'from "{header.names[premium]}"'))
        if any(len(set(found)) > 1 for found in premiums):
            draft.warnings.append(
                f"{quoted(header.names[premium])} varies within an origin. Its largest is used."
            )
    if aside:
        numbers = ", ".join(str(sheet.row_number(row)) for row in aside[:10])
        draft.reading.append(("Set aside", f"totals or notes in row {numbers}"))
    return draft


def _size(cell: Cell) -> float:
    return cell if isinstance(cell, float) else np.inf  # text wins, so that it is refused


def _labels(sheet: Sheet, rows: list[int], column: int, kind: str) -> dict[Cell, int]:
    labels: dict[Cell, int] = {}
    for row in rows:
        label = sheet.rows[row][column]
        if label not in labels:
            if not (is_development(label) or origin_number(label) is not None):
                raise ReservingError(
                    f"The label at {sheet.cell(row, column)} "
                    f"{'is blank, and needs' if label is None else f'holds {quoted(label)}, not'} "
                    f"{kind}. Mend it, or if the rows are transactions, name their date "
                    "(--transaction-column)."
                )
            labels[label] = len(labels)
    return labels
