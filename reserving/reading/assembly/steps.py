"""From a draft to a triangle: the steps that every layout shares, in order."""

import re
from itertools import chain
from types import NoneType

import numpy as np

from reserving.arrays import Floats, Ints, last_true
from reserving.data.cells import LARGEST_AMOUNT, Cell, cell_text, is_error, not_a_number, too_large
from reserving.data.periods import (
    month_end,
    parse_grain,
    parse_period,
    parse_valuation,
    parse_year_end,
    period_label,
)
from reserving.data.regraining import rolled_up
from reserving.data.source import LEFT_OUT, PriorYears, Source
from reserving.data.triangle import Triangle, timeline_of, with_warnings
from reserving.doubts import Doubt
from reserving.errors import ReservingError, counted, each_origin, quoted
from reserving.reading.assembly import future
from reserving.reading.assembly.basis import INCREMENTAL, claimed_basis, tested_basis
from reserving.reading.assembly.draft import Draft
from reserving.reading.assembly.future import Cells
from reserving.reading.assembly.loss_ratios import into_money
from reserving.reading.assembly.placing import Placed, place
from reserving.reading.found import UnsettledError, either
from reserving.reading.options import Options
from reserving.reading.sheet import Sheet
from reserving.reading.words.numbers import is_dash, is_entry, is_not_available
from reserving.reading.words.titles import Stated, stated_in

_OFF_THE_DIAGONALS = (
    "If the year ends then, give --year-end. Otherwise label the ages in months: such as 6, 18, 30 "
    "if every diagonal is at that date, or 12, 24, 36 with --valuation if only the last one is."
)


def assemble(draft: Draft, options: Options) -> Triangle:
    titles = " | ".join(filter(None, (draft.title, draft.label)))
    stated = stated_in(titles) if titles else Stated()
    year_end = parse_year_end(options.get("year_end") or stated.year_end)
    grain = parse_grain(options["grain"]) if "grain" in options else None
    claimed = claimed_basis(draft, options)
    incremental = claimed is not None and claimed.basis == INCREMENTAL

    values, fillers = _amounts(draft)
    placed = place(draft, values, year_end, grain)
    cells = Cells(
        placed.take(values, np.nan),
        placed.take(fillers, 0),
        placed.take(draft.places[0], -1),
        placed.take(draft.places[1], -1),
        origins=placed.origins,
        ages=placed.ages,
    )
    valuation = _valuation(draft, cells, placed, stated, options, year_end)
    if valuation is None:
        if note := future.blank_future(cells, incremental or draft.by_payment):
            draft.reading.append(("Set aside", note))
        valuation = future.fold_part_period(cells)
    else:
        folded = future.fold_part_period(cells)
        if later := future.cut_at(
            cells, valuation, exact=folded is not None and folded > valuation
        ):
            draft.reading.append(("Set aside", f"{counted(later, 'value')} after the valuation"))
    basis = tested_basis(claimed, draft, cells.values)
    incremental = basis.basis == INCREMENTAL
    if fillers.any():
        future.settle_fillers(cells, incremental, draft.warnings)
    if doubt := future.zeros_before_the_data(cells):
        draft.warnings.insert(0, doubt)
    allowed = "missing_increments" in options and not options.keys() & {
        "grain",
        "development_grain",
    }
    missing = _accumulate(cells, valuation, allowed) if incremental else ()
    rows, premium = _trim(draft, cells, placed.rows, valuation)
    if valuation is None:
        _refuse_strays(cells, labelled=draft.origins is not None)
    into_money(draft, cells, premium, options.get("numbers"))
    if len(set(np.diff(cells.ages).tolist())) > 1 and (doubt := _odd_age(cells.ages)):
        draft.warnings.append(Doubt(doubt))
    prior_years = _prior_years(draft, incremental)
    assumed = stated.assumed and stated.valuation == valuation and "valuation" not in options
    if assumed and valuation:
        draft.warnings.append(
            Doubt(
                f"The valuation, {month_end(valuation)}, was assumed from a listing's last "
                "transaction. If it is another date, give it where the triangle is built."
            )
        )

    sheet = draft.sheet
    kept = rows.tolist()
    order = None if kept == sorted(kept) else tuple(rows.argsort().argsort().tolist())
    source = Source(
        reading=(
            *sheet.reading,
            *((("Sheet", sheet.name),) if sheet.name else ()),
            *draft.reading,
            *((("Measure", draft.measure),) if draft.measure else ()),
            ("Basis", f"{basis.basis}, {basis.why}"),
        ),
        warnings=tuple(draft.warnings),
        missing_increments=missing,
        order=order,
        places=_places(sheet, cells),
        shape=(sheet.lines[0][-1] + 1, sheet.lines[1][-1] + 1)
        if sheet.lines
        else (len(sheet.rows), len(sheet.rows[0])),
        corner=sheet.corner,
        without_claims=draft.without_claims,
        rows=None
        if len(kept) == len(draft.cells)
        else tuple(kept.index(row) if row in kept else LEFT_OUT for row in range(len(draft.cells))),
        prior_years=prior_years,
        valuation_assumed=assumed,
    )
    triangle = Triangle(
        cells.values,
        cells.origins,
        cells.ages,
        valuation=None if valuation is None else cells.origins.valuation(valuation),
        premium=premium,
        source=source,
    )
    if grain not in (None, triangle.grain) or "development_grain" in options:
        triangle = rolled_up(
            triangle,
            grain or triangle.grain,
            development_grain=options.get("development_grain"),
            year_end=options.get("year_end"),
            align=options.get("align", "period"),
        )
    elif options.get("align") == "valuation" and timeline_of(triangle).part_period.any():
        note = Doubt("--align has no effect, as the data holds no finer ages than these.")
        triangle = with_warnings(triangle, note)
    return triangle


def _prior_years(draft: Draft, incremental: bool) -> PriorYears | None:
    if draft.prior is None:
        return None
    label, amounts = draft.prior
    prior = PriorYears(label, sum(amounts) if incremental else amounts[-1])
    draft.reading.append(("Prior years", f"{quoted(label)} stands at {prior.amount:,.2f}"))
    draft.warnings.append(
        Doubt(
            f"The row {quoted(label)} is set aside, as it mixes origins of many ages. "
            "Any reserve for it is not included."
        )
    )
    return prior


def _places(sheet: Sheet, cells: Cells) -> tuple[Ints, Ints]:
    if sheet.lines is None:
        return cells.rows, cells.columns
    rows, columns = sheet.lines
    return np.append(rows, -1)[cells.rows], np.append(columns, -1)[cells.columns]


def _amounts(draft: Draft) -> tuple[Floats, Ints]:
    """The numbers, and the fillers that stand for some. Any other text is refused."""
    fillers = np.zeros(draft.places[0].shape, dtype=int)
    numbers = draft.cells
    if set(map(type, chain(*numbers))) - {float, NoneType}:
        numbers = [list(row) for row in numbers]
        for i, row in enumerate(numbers):
            for j, cell in enumerate(row):
                if cell is None or type(cell) is float:
                    continue
                if _is_remark(draft.cells[i], j):
                    row[j] = None
                    draft.reading.append(("Set aside", f"the remark {quoted(cell)}"))
                    continue
                if not (is_dash(cell) or is_not_available(cell)):
                    raise not_a_number(cell, _where(draft, i, j), blank_allowed=True)
                row[j], fillers[i, j] = None, future.DASH if is_dash(cell) else future.NOT_AVAILABLE
    values = np.array(numbers, dtype=float)
    if (np.abs(values) > LARGEST_AMOUNT).any():
        i, j = np.argwhere(np.abs(values) > LARGEST_AMOUNT)[0].tolist()
        raise too_large(values[i, j], _where(draft, i, j))
    if np.isnan(values).all():
        raise ReservingError("The triangle has labels but no amounts. Check the range.")
    return values, fillers


def _is_remark(row: list[Cell], column: int) -> bool:
    """Whether text stands by itself in the empty future, clear of its row's amounts."""
    cell, amounts = row[column], [k for k, cell in enumerate(row) if type(cell) is float]
    is_text = type(cell) is str and is_entry(cell) and not is_error(cell)
    return is_text and bool(amounts) and amounts[-1] < column and None in row[amounts[-1] : column]


def _where(draft: Draft, i: int, j: int) -> str:
    position = draft.sheet.cell(int(draft.places[0][i, j]), int(draft.places[1][i, j]))
    if draft.origins is None or draft.development is None:
        return position[0].upper() + position[1:]
    label = draft.development[j]
    when = f"{'at' if parse_period(label) else 'age'} {cell_text(label)}"
    name = f"Origin {cell_text(draft.origins[i])}, {when}"
    return f"{name} ({position})" if draft.sheet.corner else name


def _valuation(
    draft: Draft, cells: Cells, placed: Placed, stated: Stated, options: Options, year_end: int
) -> int | None:
    """The valuation that the user or the title gives, on the time line."""
    given: Cell = options.get("valuation")
    if isinstance(given, str) and re.fullmatch("[0-9]{1,3}", given):
        given = float(given)  # the number of a period, as a command gives it
    origins = cells.origins
    number = (
        given
        if isinstance(given, float) and given < 1900
        else stated.period
        if given is None
        else None
    )
    if number is not None and not origins.dated:
        return round((number + 1) * origins.grain)
    if given is not None:
        valuation = parse_valuation(given, year_end)
        if not origins.dated:
            # The newest origin is then the period that holds the valuation.
            last = valuation - 1 - (valuation - 1 - year_end) % origins.grain
            starts = tuple(start + last - origins.starts[-1] for start in origins.starts)
            if starts[0] < 1900 * 12:
                raise ReservingError("The origins would begin before 1900. Give their grain.")
            labels = (
                origins.labels
                if draft.origins
                else tuple(period_label(start, origins.grain) for start in starts)
            )
            cells.origins = origins = type(origins)(labels, starts, origins.grain, dated=True)
    elif stated.valuation is not None and origins.dated:
        valuation = stated.valuation
        _test_on_the_amounts(valuation, cells, stated.part_period)
    else:
        return None
    if (cells.ends == valuation).any() or valuation > cells.ends.max():
        return valuation
    split = (
        draft.origins is not None
        and (first := parse_period(draft.origins[0]))
        and first.kind == "split"
    )
    has_year_end = "year_end" in options or stated.year_end
    if stated.part_period or (
        given is not None and placed.in_months and (has_year_end or not split)
    ):
        return valuation
    raise ReservingError(
        f"The valuation, {month_end(valuation)}, is not the end of a period. {_OFF_THE_DIAGONALS}"
    )


def _test_on_the_amounts(valuation: int, cells: Cells, part_period: bool) -> None:
    """A date in a title may be that of anything, such as the exchange rates."""
    solid, ends = np.abs(cells.values) > 0, cells.ends
    if part_period or not solid.any():
        return
    last = int(ends[solid].max())
    origins_after = (np.array(cells.origins.starts) >= valuation) & solid.any(axis=1)
    if origins_after.any():
        fault = f"origin {cells.origins.labels[int(origins_after.argmax())]} comes after it"
    elif not (ends == valuation).any() and valuation < ends.max():
        fault = f"that is not the end of a period. {_OFF_THE_DIAGONALS.rstrip('.')}"
    else:
        return
    dates = [last, *[valuation] * bool((ends == valuation).any())]
    raise UnsettledError(
        f"The title gives the date {month_end(valuation)}, but {fault}. "
        "Give the valuation (--valuation).",
        either("valuation", *(str(month_end(end)) for end in dates)),
    )


def _odd_age(ages: Ints) -> str | None:
    """One age out of step with many is likely mistyped, and would move the valuation."""
    steps = np.diff(ages).tolist()
    usual = max(steps, key=steps.count, default=1)
    odd = [age for age in ages.tolist() if (age - ages[0]) % usual]
    if len(odd) != 1 or len(steps) < 4:
        return None
    return f"Age {odd[0]} is out of step with the others, which are {usual} months apart. Check it."


def _accumulate(
    cells: Cells, valuation: int | None, gaps_allowed: bool
) -> tuple[tuple[int | str, int], ...]:
    """Returns the origin and age of each increment that is missing."""
    known = ~np.isnan(cells.values)
    begins = cells.ends - np.diff(cells.ages, prepend=0)
    past = begins < (valuation or cells.ends[known].max())
    # A long table has no row where nothing was paid, from its first period on.
    nil = past & (cells.rows < 0) & (cells.ends >= cells.ends[known].min())
    cells.values[nil] = 0.0
    known |= nil
    gaps = ~known & np.logical_or.accumulate(known[:, ::-1], axis=1)[:, ::-1]
    if gaps.any() and not gaps_allowed:
        raise ReservingError(
            f"{cells.where(gaps)} has no increment, so its later totals are unknown. "
            "Enter 0 only if nothing moved. If it is unknown, give cumulative amounts, or use "
            'De Vylder\'s method (DEVYLDER) on the range itself, titled "Incremental".'
        )
    cells.values = np.where(gaps, 0.0, cells.values).cumsum(axis=1)
    return tuple((cells.origins.labels[i], int(cells.ages[j])) for i, j in np.argwhere(gaps))


def _trim(
    draft: Draft, cells: Cells, rows: Ints, valuation: int | None
) -> tuple[Ints, Floats | None]:
    """Drop origins and ages with no amounts. Returns the draft's rows kept, and their premium."""
    known = ~np.isnan(cells.values)
    origins, ages = np.asarray(known.any(axis=1)), np.asarray(known.any(axis=0))
    premium = None
    if draft.premium is not None:
        given = [draft.premium[row] for row in rows]
        for label, cell, kept in zip(cells.origins.labels, given, origins, strict=True):
            if kept and not (cell is None or type(cell) is float or is_not_available(cell)):
                raise not_a_number(cell, f"The premium of origin {label}")
        premium = np.array([cell if type(cell) is float else np.nan for cell in given])
    if origins.all() and ages[-1]:
        return rows, premium
    begun = np.array(cells.origins.starts) < (valuation or cells.ends[known].max())
    if empty := [cells.origins.labels[i] for i in (~origins & begun).nonzero()[0]]:
        draft.warnings.append(
            Doubt(
                f"{each_origin(empty)} has no amounts and is left out. Enter 0 if it has no claims."
            )
        )
        if premium is not None and (premium[~origins & begun] > 0).any():
            draft.without_claims = tuple(empty)
    cells.keep(origins, np.logical_or.accumulate(ages[::-1])[::-1])
    return rows[origins], None if premium is None else premium[origins]


def _refuse_strays(cells: Cells, labelled: bool) -> None:
    """Refuse shapes that no triangle has: a total row, or a second triangle, with no label."""
    lasts = last_true(~np.isnan(cells.values))
    jumps = lasts[1:] - lasts[:-1] >= 2
    if not jumps.any():
        return
    ends = np.array(cells.origins.starts) + cells.ages[lasts]
    alone = (ends == ends.max()) & (np.count_nonzero(ends == ends.max()) == 1)
    if labelled and not (jumps & alone[1:]).any():
        return
    row = 1 + int((jumps & alone[1:] if labelled else jumps).argmax())
    raise ReservingError(
        f"Origin {quoted(cells.origins.labels[row])} has amounts to age {cells.ages[lasts[row]]}, "
        "well past the origin before it. If it is a total, a projection or another triangle, "
        "leave it out. If not, label the origins and give the valuation."
    )
