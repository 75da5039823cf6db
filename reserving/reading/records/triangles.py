"""The triangles that a table gives."""

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from reserving.arrays import Floats, Ints
from reserving.data.cells import cell_text
from reserving.data.source import Source
from reserving.data.triangle import Triangle
from reserving.errors import AbsentError, ReservingError, counted, quoted
from reserving.reading.assembly.steps import assemble
from reserving.reading.found import Answer, Found, UnsettledError
from reserving.reading.options import Options
from reserving.reading.records.amounts import amounts_in, are_balances, case_basis
from reserving.reading.records.by_date import ByDate
from reserving.reading.records.by_label import REMEDY, cells_draft, shared_cell, summed
from reserving.reading.records.columns import Columns, combined
from reserving.reading.records.ledger import Ledger, clock_of, usable_rows
from reserving.reading.records.roles import roles_in
from reserving.reading.records.rows import Records, records_of
from reserving.reading.records.segmenting import (
    Segmenting,
    segments_of_cells,
    segments_of_ledger,
)
from reserving.reading.records.tables import Table, is_day
from reserving.reading.records.valuing import given_valuation, valued, without_far_dates
from reserving.reading.unused import refuse_or_note
from reserving.reading.words import vocabulary
from reserving.reading.words.vocabulary import basis_of, measure_among, measure_of, words

ALL = "all"


def table_triangles(table: Table, columns: Columns, options: Options) -> list[Found]:
    roles = roles_in(table, options)
    wanted = table.named(options, "segment_column")
    by_claim = _counts_wanted(options) or "large" in options
    records = records_of(table, roles, columns, wanted + roles.claims * by_claim)
    if not records.rows.any():
        return []
    said = options.get("basis") or next(
        filter(None, (basis_of(table.words[c]) for c in roles.numbers)), None
    )
    could_be_cells = not roles.is_listing or (said == "cumulative" and not by_claim)
    if could_be_cells and not _has_days(records):
        segmenting = segments_of_cells(records, options)
        repeats = records.repeats(*segmenting.columns.values())
        # A few rows that share a cell are a slip, which stops only their own segment.
        is_slip = 5 * repeats < records.rows.sum() and not (
            roles.is_listing or said == "incremental"
        )
        if not repeats or (is_slip and (records.key is None or segmenting.columns)):
            return list(_of_cells(records, segmenting, options))
        if not (roles.is_listing or records.key is not None):
            return list(
                _of_ledger(records, options, _repeats_add_up(records, segmenting, repeats, said))
            )
    return list(_of_ledger(records, options, []))


def _counts_wanted(options: Options) -> bool:
    """Claim numbers are the costliest column, so they are read only where they are needed."""
    if "measure" in options:
        return measure_of(words(options["measure"])) == "counts"
    return options.get("every", False)


def _has_days(records: Records) -> bool:
    """Whether it is dated by the day. One such date among periods is a slip."""
    roles = records.roles
    return any(records.table.holds(column, is_day, 0.2) for column in (roles.origin, roles.time))


def _repeats_add_up(
    records: Records, segmenting: Segmenting, repeats: int, said: str | None
) -> list[str]:
    """Rows that share a cell are payments only if something says so. Returns any warning."""
    table, columns = records.table, records.columns
    fault = shared_cell(records, segmenting.codes(), records.rows.nonzero()[0])
    usual = 5 * repeats >= records.rows.sum()
    if said == "incremental":
        return [] if usual else [f"{fault} They are added up. Remove one if it is a copy."]
    codes: list[Answer] = [
        {"segment_column": ",".join(table.names[k] for k in (*segmenting.columns, c))}
        for c in records.roles.numbers
        if usual
        and not measure_of(table.words[c])
        and 3 * len(columns.cells(c).cells) <= len(records.rows) + 2
        and not records.repeats(*segmenting.columns.values(), columns.cells(c))
    ]
    if (
        usual
        and not (codes or said)
        and vocabulary.TRANSACTION.search(table.words[records.roles.time])
    ):
        return []
    text = f"{fault} {REMEDY}"
    if said and not codes:
        raise ReservingError(text)
    raise UnsettledError(text, codes or [{"basis": "incremental"}])


def _layout(records: Records, kind: str) -> list[tuple[str, str]]:
    table, roles = records.table, records.roles
    by = f'by "{table.names[roles.origin]}" and "{table.names[roles.time]}"'
    return [*table.sheet.reading, ("Layout", f"{kind}, {by}"), *records.reading()]


def _of_cells(records: Records, segmenting: Segmenting, options: Options) -> Iterator[Found]:
    table, sheet = records.table, records.table.sheet
    headings = {c: table.words[c] for c in records.roles.numbers}
    named = table.named(options, "premium_column")
    premium = named[0] if named else vocabulary.premium_among(headings)
    claims = [c for c, text in headings.items() if measure_of(text) != "premium" and c != premium]
    asked = words(options.get("measure"))
    amounts = (
        table.named(options, "amount_column")
        or (list(headings) if measure_of(asked) == "premium" else claims)
        or list(headings)
    )
    amounts = [
        c for c in amounts if headings[c] == asked or _develops(records, segmenting, c)
    ] or amounts
    unused = refuse_or_note(options, "long table")
    cells = cache(records.columns.cells)
    prior = records.prior.nonzero()[0].tolist()

    def build(
        segment: tuple[str, ...], rows: Callable[[], Ints], column: int, measure: str | None
    ) -> Triangle:
        draft = cells_draft(records, rows(), column, cells(column), premium)
        draft.measure = measure
        draft.title = " | ".join(filter(None, [draft.title, *segmenting.constants, *segment]))
        draft.reading[:0] = [
            *_layout(records, f'long table of "{table.names[column]}"'),
            *segmenting.reading,
        ]
        draft.reading += [("Segment", ", ".join(segment))] * bool(segment)
        draft.warnings += [*segmenting.doubts(segment), *unused]
        names = list(segmenting.columns.values())
        if own := [row for row in prior if tuple(cell_text(c.at(row)) for c in names) == segment]:
            own.sort(key=lambda row: (len(text := cell_text(records.times.at(row))), text))
            found = [cell for row in own if type(cell := cells(column).at(row)) is float]
            draft.prior = cell_text(records.origins.at(own[0])), found or [0.0]
        return assemble(draft, options)

    numbers = {c: cache(partial(records.columns.amounts, c)) for c in amounts}
    for segment, rows in segmenting.groups("").items():
        for column in amounts:
            measure = measure_among(headings[column], *segment, sheet.name, *segmenting.constants)
            yield Found(
                partial(build, segment, rows, column, measure),
                ", ".join(segmenting.constants[:3]),
                sheet.name,
                heading=table.names[column],
                segment=segment,
                measure=measure,
                numbers=numbers[column] if measure_of(headings[column]) else None,
            )


def _develops(records: Records, segmenting: Segmenting, column: int) -> bool:
    """A company's code is a number too, but it is the same at every age."""
    if measure_of(records.table.words[column]):
        return True
    rows = combined([records.origins.codes, *(c.codes for c in segmenting.columns.values())])[
        records.rows
    ]
    values: Floats = records.columns.amounts(column)[records.rows]
    order = rows.argsort(kind="stable")
    return bool(((np.diff(rows[order]) == 0) & (values[order][1:] != values[order][:-1])).any())


def _of_ledger(records: Records, options: Options, warnings: list[str]) -> Iterator[Found]:
    sheet = records.table.sheet
    amounts = amounts_in(records, options)
    segmenting = segments_of_ledger(records, options, amounts.types)
    segments = segmenting.codes()
    clock = clock_of(records, options)
    rows = usable = usable_rows(records, amounts, clock, options)
    if not clock.by_age:
        rows = usable = without_far_dates(clock, usable, records.columns, options, amounts.warnings)
    balances = are_balances(records, amounts, clock.days, segments, options)
    # Positions are known at their own dates alone, where transactions fill any grid.
    at_valuations = balances and not any(map(is_day, records.times.cells))
    by_label = clock.by_age or at_valuations
    if not by_label:
        dated = valued(clock, usable, options, amounts.warnings)
        rows = dated.rows
    elif "valuation" in options and not clock.by_age:
        rows = usable & (clock.days <= given_valuation(options, clock.day_first, [])[0])
        if not rows.any():
            raise ReservingError("Every row is dated after the valuation. Check the date.")
    blank = np.logical_and.reduce([np.isnan(values) for values in amounts.values.values()])
    if amounts.types is None and (nil := rows & blank).any():
        warnings.append(
            f"In the listing, {records.columns.named_rows(nil)} has no amount, and counts as nil."
        )
    basis = case_basis(
        amounts, at_valuations or (balances and "paid" not in amounts.values), options
    )
    ledger = Ledger(records, amounts, options, clock, rows, segments, balances, basis)
    place = partial(summed, ledger) if by_label else ByDate(ledger, dated, usable & ~rows).triangle
    warnings = [*amounts.warnings, *warnings, *refuse_or_note(options, "claim listing")]
    if at_valuations and not clock.by_age:
        warnings += _left_open(ledger)
    measures = ledger.measures()
    if _counts_wanted(options) and records.roles.claims:
        measures.append("counts")
    elif _counts_wanted(options) and "measure" in options:
        raise AbsentError("Counts need a claim number. Name its column with --claim-column.")
    reading = [*_layout(records, "claim listing"), *amounts.reading, *segmenting.reading]
    reading[len(sheet.reading) : len(sheet.reading)] = [("Sheet", sheet.name)] if sheet.name else []

    def build(
        measure: str, segment: tuple[str, ...], members: Callable[[], Ints] | None
    ) -> Triangle:
        said = [*reading, ("Measure", measure), *[("Segment", ", ".join(segment))] * bool(segment)]
        doubts = [*warnings, *segmenting.doubts(segment)]
        if members is None:
            doubts[:0] = segmenting.mixed_currencies()
        return place(
            measure,
            slice(None) if members is None else members(),
            Source(tuple(said), tuple(doubts)),
        )

    groups = sorted(segmenting.groups("(blank)").items()) if segmenting.columns else []
    for segment, members in [*groups, ((ALL,) * bool(groups), None)]:
        for measure in measures:
            yield Found(
                partial(build, measure, segment, members),
                ", ".join(segmenting.constants[:3]),
                sheet.name,
                heading=measure,
                segment=segment,
                measure=measure,
                is_total=members is None and bool(segment),
            )


def _left_open(ledger: Ledger) -> list[str]:
    """A claim that drops out of the positions keeps its last, which is right only if it closed."""
    claims, last = ledger.holders(ledger.rows), ledger.days[ledger.rows].max()
    gone = np.setdiff1d(claims[ledger.rows], claims[ledger.rows & (ledger.days == last)])
    if not len(gone):
        return []
    name = quoted(ledger.records.table.names[ledger.records.roles.time])
    return [
        f"{counted(len(gone), 'claim')} had no row at the last {name}. Each keeps its last "
        f"position."
    ]
