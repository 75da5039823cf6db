"""Tables whose rows add up: payments, running totals, or each claim's positions."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from reserving.arrays import Ints
from reserving.data.source import Source
from reserving.data.triangle import Triangle
from reserving.errors import AbsentError, counted, quoted
from reserving.reading.found import Found
from reserving.reading.options import Options
from reserving.reading.records.amounts import Amounts, amounts_in, are_balances, case_basis
from reserving.reading.records.by_date import ByDate
from reserving.reading.records.by_label import summed
from reserving.reading.records.columns import Codes
from reserving.reading.records.ledger import Ledger, clock_of, usable_rows
from reserving.reading.records.rows import Records
from reserving.reading.records.segmenting import (
    segments_of_ledger,
)
from reserving.reading.records.tables import is_day
from reserving.reading.records.valuing import up_to_valuation, valued, without_far_dates
from reserving.reading.unused import refuse_or_note
from reserving.reading.words.vocabulary import measure_of, words

ALL = "all"
#: Makes the triangle of a measure from some rows.
_Placer = Callable[[str, Ints | slice, Source], Triangle]


def counts_wanted(options: Options) -> bool:
    """Claim numbers are the costliest column, so they are read only where they are needed."""
    if "measure" in options:
        return measure_of(words(options["measure"])) == "counts"
    return options.get("every", False)


def listing_triangles(records: Records, options: Options) -> Iterator[Found]:
    sheet = records.table.sheet
    amounts = amounts_in(records, options)
    segmenting = segments_of_ledger(records, options, amounts.types)
    measures, place = _placed(records, amounts, segmenting.codes(), options)
    if counts_wanted(options) and records.roles.claims:
        measures.append("counts")
    elif counts_wanted(options) and "measure" in options:
        raise AbsentError("Counts need a claim number. Name its column with --claim-column.")
    reading = [*sheet.reading, *([("Sheet", sheet.name)] if sheet.name else [])]
    reading += [*records.reading("claim listing"), *amounts.reading]
    warnings = [*amounts.warnings, *refuse_or_note(options, "claim listing")]

    def build(measure: str, segment: tuple[str, ...], rows: Callable[[], Ints] | None) -> Triangle:
        said = (*reading, ("Measure", measure), *segmenting.notes(segment))
        mixed = segmenting.mixed_currencies() if rows is None else ()
        source = Source(said, (*mixed, *warnings, *segmenting.doubts(segment)))
        return place(measure, slice(None) if rows is None else rows(), source)

    groups = sorted(segmenting.groups("(blank)").items()) if segmenting.columns else []
    for segment, rows in [*groups, ((ALL,) * bool(groups), None)]:
        for measure in measures:
            yield Found(
                partial(build, measure, segment, rows),
                ", ".join(segmenting.constants[:3]),
                sheet.name,
                heading=measure,
                segment=segment,
                measure=measure,
                is_total=rows is None and bool(segment),
            )


def _placed(
    records: Records, amounts: Amounts, segments: list[Codes], options: Options
) -> tuple[list[str], _Placer]:
    """The measures of amounts that there are, and how each is made into a triangle."""
    clock, warnings = clock_of(records, options), amounts.warnings
    usable = usable_rows(records, amounts, clock, options)
    if not clock.by_age:
        usable = without_far_dates(clock, usable, records.columns, options, warnings)
    balances = are_balances(records, amounts, clock.days, segments, options)
    # Positions are known at their own dates alone, where transactions fill any grid.
    positions = balances and not any(map(is_day, records.times.cells))
    dated = None if clock.by_age or positions else valued(clock, usable, options, warnings)
    rows = dated.rows if dated else usable
    if positions and "valuation" in options and not clock.by_age:
        rows, *_ = up_to_valuation(clock, usable, options, [])
    blank = rows & np.logical_and.reduce(list(map(np.isnan, amounts.values.values())))
    if amounts.types is None and blank.any():
        named = records.columns.named_rows(blank)
        warnings.append(f"In the listing, {named} has no amount, and counts as nil.")
    basis = case_basis(amounts, positions or (balances and "paid" not in amounts.values), options)
    ledger = Ledger(records, amounts, options, clock, rows, segments, balances, basis)
    if dated:
        return ledger.measures(), ByDate(ledger, dated, usable & ~rows).triangle
    if not clock.by_age and (gone := _dropped_out(ledger)):
        name = quoted(records.table.names[records.roles.time])
        warnings.append(
            f"{counted(gone, 'claim')} had no row at the last {name}. Each keeps its last position."
        )
    return ledger.measures(), partial(summed, ledger)


def _dropped_out(ledger: Ledger) -> int:
    claims, days = ledger.holders(ledger.rows)[ledger.rows], ledger.days[ledger.rows]
    return len(np.setdiff1d(claims, claims[days == days.max()]))
