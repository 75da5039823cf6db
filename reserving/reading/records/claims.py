"""Adding transactions up into triangles, all on one grid."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reserving.arrays import Flags, Floats, Ints
from reserving.data.arguments import one_number
from reserving.data.cells import Cell
from reserving.data.dates import parse_date
from reserving.data.grid import Grid, grid_for
from reserving.data.periods import (
    GRAIN_NAMES,
    month_end,
    month_of,
    parse_period,
    parse_valuation,
    parse_year_end,
)
from reserving.data.source import Source
from reserving.data.triangle import Triangle
from reserving.errors import ReservingError, counted, listed
from reserving.reading.options import Options
from reserving.reading.records import by_claim
from reserving.reading.records.columns import NO_DATE, Coded, Codes, day_first, days


@dataclass(frozen=True)
class Listing:
    origins: Coded
    transactions: Coded
    # Paid, case and reported amounts, as far as there are any.
    amounts: dict[str, Floats]
    claims: Coded | None = None
    reports: Coded | None = None
    first_row: int = 1
    case_basis: str | None = "movement"
    reading: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class PlacedClaims:
    listing: Listing
    options: Options
    grid: Grid
    # The rows that count, and the cell (origin by age, flattened) and day of each.
    rows: Flags
    later: Flags
    cells: Ints
    origin_months: Codes
    days: Codes
    reading: tuple[tuple[str, str], ...]
    warnings: tuple[str, ...]

    def measures(self) -> list[str]:
        given = self.listing.amounts
        return ["paid", "case", "reported"] if len(given) > 1 else list(given)

    def triangle(
        self, measure: str, segment: tuple[str, ...], members: Callable[[], Ints] | None
    ) -> Triangle:
        rows = slice(None) if members is None else members()
        chosen = self.rows[rows]
        placed: Ints | slice = rows
        reading = [*self.reading, ("Measure", measure)]
        if segment:
            reading.append(("Segment", ", ".join(segment)))
        if measure not in self._worked:
            self._worked[measure] = self._amounts(measure)
        cells, whole, amounts, note = self._worked[measure]
        if not chosen.all():
            placed = np.flatnonzero(chosen) if isinstance(rows, slice) else rows[chosen]
        kept = amounts[placed]
        if note:
            reading.append(
                ("Large claims", f"{note}; {whole[placed].sum() - kept.sum():,.2f} set apart")
            )
        shape = self.grid.shape
        sums = np.bincount(cells[placed], kept, minlength=shape[0] * shape[1])
        later = self.later[rows]
        tie = f"{counted(len(kept), 'row')} placed, with a total of {sums.sum():,.2f}"
        if later.any():
            raw = self.listing.amounts.get(measure)
            total = "" if raw is None else f", with a total of {np.nansum(raw[rows][later]):,.2f}"
            tie += f"; {counted(int(later.sum()), 'row')} after the valuation set aside{total}"
        reading += [("Basis", "transactions, added up"), ("Reconciliation", tie)]
        source = Source(tuple(reading), self.warnings)
        return self.grid.triangle(sums.reshape(shape).cumsum(axis=1), source=source)

    @cached_property
    def _worked(self) -> dict[str, tuple[Ints, Floats, Floats, str]]:
        """Each measure's amounts, which all the segments share."""
        return {}

    def _amounts(self, measure: str) -> tuple[Ints, Floats, Floats, str]:
        """Each row's cell, its amount before and after large claims are treated, and how."""
        cells, whole = (
            self._counts() if measure == "counts" else (self.cells, self._movements(measure))
        )
        amounts, note = (
            self._large_claims(measure, whole) if "large" in self.options else (whole, "")
        )
        return cells, whole, amounts, note

    def _claims(self, purpose: str) -> Codes:
        claims = self.listing.claims
        if claims is None:
            raise ReservingError(f"{purpose} need a claim number on each row (--claim-column).")
        if (missing := claims.blank() & self.rows).any():
            raise ReservingError(
                f"{purpose} need a claim number, and {_rows(missing, self.listing)} has none. "
                "Fill it in."
            )
        return claims.codes

    def _movements(self, measure: str) -> Floats:
        given = self.listing.amounts
        if measure not in given:
            paid, case, reported = ("paid", "case", "reported")
            if measure == reported:
                return self._movements(paid) + self._movements(case)
            return self._movements(reported) - self._movements(case if measure == paid else paid)
        if measure == "paid" or self.listing.case_basis == "movement":
            return np.where(self.rows & ~np.isnan(given[measure]), given[measure], 0.0)
        if self.listing.case_basis is None:
            raise ReservingError(
                f"The {measure} amounts could be the movement on each row or the claim's balance "
                "after it. Give --case-basis movement or --case-basis balance."
            )
        stated = self.rows & ~np.isnan(given[measure])
        return by_claim.movements(given[measure], self._claims("Balances"), self.days, stated)

    def _counts(self) -> tuple[Ints, Floats]:
        """1 on each claim's first row, in the cell of its report date if the listing has one."""
        firsts = by_claim.firsts(self._claims("Counts"), self.days, self.rows)
        reports = self.listing.reports
        if reports is None:
            return self.cells, firsts.astype(float)
        year_end = parse_year_end(self.options.get("year_end"))
        order = day_first(
            [reports, self.listing.origins, self.listing.transactions], self.options.get("dates")
        )
        _, months, _ = days(reports, order, year_end, at_end=True)
        faulty = firsts & ((months < self.origin_months) | (months >= self.grid.valuation))
        if faulty.any():
            raise ReservingError(
                f"The report date in {_rows(faulty, self.listing)} is missing, before the origin "
                "or after the valuation. Mend it."
            )
        return self.grid.cells(self.origin_months, months), firsts.astype(float)

    def _large_claims(self, measure: str, amounts: Floats) -> tuple[Floats, str]:
        threshold = one_number(self.options["large"], "large claim threshold")
        if threshold <= 0:
            raise ReservingError(
                f"The large claim threshold is {threshold:g}. Give one above zero."
            )
        treatment = self.options.get("large_claims", "cap")
        claims = self._claims("Large claims")
        size = self._movements(self.measures()[-1])
        large = by_claim.ever_above(size, claims, self.days, self.rows, threshold)
        count = counted(len(np.unique(claims[large])), "claim")
        note = f"{count} above {threshold:,.15g} ({treatment})"
        if treatment in ("exclude", "only") or measure == "counts":
            kept = large if treatment in ("only", "excess") else ~large | (treatment == "cap")
            return np.where(kept, amounts, 0.0), note

        def capped(name: str) -> Floats:
            return by_claim.capped(self._movements(name), claims, self.days, self.rows, threshold)

        derived = measure == "case" and len(self.measures()) > 1
        within = capped("reported") - capped("paid") if derived else capped(measure)
        return within if treatment == "cap" else amounts - within, note


def _rows(flags: Flags, listing: Listing) -> str:
    numbers = flags.nonzero()[0]
    shown = listed((numbers[:8] + listing.first_row).tolist(), 8)
    return f"row {shown}" + (f" ({len(numbers):,} rows in all)" if len(numbers) > 8 else "")


def place_claims(listing: Listing, options: Options) -> PlacedClaims:
    year_end = parse_year_end(options.get("year_end"))
    order = day_first([listing.origins, listing.transactions], options.get("dates"))
    origin_days, origin_months, origin_span = days(listing.origins, order, year_end, at_end=False)
    paid_days, paid_months, paid_span = days(listing.transactions, order, year_end, at_end=True)

    blank_amounts = np.logical_and.reduce([np.isnan(a) for a in listing.amounts.values()])
    dated = (origin_days != NO_DATE) & (paid_days != NO_DATE)
    empty = blank_amounts & listing.origins.blank() & listing.transactions.blank()
    faults = {
        "has no usable date": ~dated & ~empty,
        "is dated before its origin": dated & (paid_days < origin_days),
        "has an amount that is not a number": dated
        & np.logical_or.reduce([np.isinf(a) for a in listing.amounts.values()]),
    }
    reasons = [f"{_rows(rows, listing)} {fault}" for fault, rows in faults.items() if rows.any()]
    warnings = []
    if reasons:
        if "skip_unplaced" not in options:
            raise ReservingError(
                f"Some of the listing cannot be placed: {'; '.join(reasons)}. "
                "Mend those rows, or leave them out (--skip-unplaced)."
            )
        warnings.append(f"Left out of the listing: {'; '.join(reasons)}.")
    usable = dated & ~np.logical_or.reduce(list(faults.values()))
    if not usable.any():
        raise ReservingError("The listing has no rows with both dates. Check the range.")

    if "valuation" in options:
        last_day, end = _valuation(options["valuation"], order, year_end, warnings)
    else:
        last_day, end = int(paid_days[usable].max()), int(paid_months[usable].max()) + 1
    rows = usable & (paid_days <= last_day)
    if not rows.any():
        raise ReservingError("Every row is dated after the valuation. Check the date.")
    if (nil := rows & blank_amounts).any():
        warnings.append(f"In the listing, {_rows(nil, listing)} has no amount, and counts as nil.")
    first = int(origin_months[rows].min())
    periods = (
        options.get("grain", 12),
        options.get("development_grain"),
        options.get("align", "period"),
    )
    grid = grid_for(first, end, year_end, *periods)
    if "valuation" not in options and grid.whole_end > end:
        # Quiet last months are no sign of a mid-period valuation if others were as quiet.
        active = np.bincount(paid_months[rows] - first).nonzero()[0]
        if np.diff(active).max(initial=0) > grid.whole_end - end or len(active) == 1:
            grid = grid_for(first, grid.whole_end, year_end, *periods)
        warnings.append(
            f"The last transaction is on {dt.date.fromordinal(last_day)}, and the valuation is "
            f"taken as {month_end(grid.valuation)}. Give the valuation if it is another date."
        )
    if origin_span > grid.origins.grain or paid_span > grid.step:
        raise ReservingError(
            f"The listing is dated by {GRAIN_NAMES[max(origin_span, paid_span)]}, which cannot be "
            "split more finely. Use a longer grain."
        )
    cells = grid.cells(origin_months, paid_months)
    later = usable & ~rows
    return PlacedClaims(
        listing,
        options,
        grid,
        rows,
        later,
        cells,
        origin_months,
        paid_days,
        listing.reading,
        tuple(warnings),
    )


def _valuation(given: Cell, day_first: bool, year_end: int, warnings: list[str]) -> tuple[int, int]:
    """The last day that counts, and the end of its month on the time line."""
    period = parse_period(given)
    date = parse_date(given, day_first)
    if period is not None or date is None:
        end = parse_valuation(given, year_end)
        return month_end(end).toordinal(), end
    warnings.append(f"The valuation, {date}, is within a month. Ages run to the month's end.")
    return date.toordinal(), month_of(date) + 1
