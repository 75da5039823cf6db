"""Putting a draft on the time line: its origins oldest first, and its ages in months."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from reserving.arrays import Flags, Floats, Ints, last_true
from reserving.data.cells import Cell, cell_text
from reserving.data.periods import (
    GRAIN_NAMES,
    Origins,
    dated_origins,
    numbered_origins,
    origin_number,
    parse_period,
    parse_periods,
    period_label,
)
from reserving.data.triangle import check_size
from reserving.errors import ReservingError, listed, quoted
from reserving.reading.assembly.draft import Draft
from reserving.reading.words.ages import Age, calendar_ends, decoded, parse_ages, unit_of

_UNKNOWN = Origins((), (), 12, dated=False)
_Number = TypeVar("_Number", np.float64, np.int64)


@dataclass
class Placed:
    """A draft's cells by origin and age. `rows` and `columns` lead back to the draft's own."""

    origins: Origins
    ages: Ints
    rows: Ints
    # For each cell, the draft's column, or -1 for none. None where the columns keep their order.
    columns: Ints | None
    # Whether the labels give the ages in months, rather than merely count the periods.
    in_months: bool = True

    def take(self, cells: NDArray[_Number], absent: float) -> NDArray[_Number]:
        if self.columns is None:
            return cells.take(self.rows, axis=0)
        taken = cells[self.rows[:, None], self.columns]
        taken[self.columns < 0] = absent
        return taken


def place(draft: Draft, values: Floats, year_end: int, grain: int | None) -> Placed:
    solid = np.abs(values) > 0
    draft.origins = draft.origins and list(decoded(draft.origins))
    draft.development = draft.development and list(
        decoded(draft.development, draft.development_heading)
    )
    origins = _dated(draft, year_end)
    rows = _oldest_first(draft, origins, solid)
    labels = [draft.origins[row] for row in rows] if draft.origins else None
    if origins is not None and rows != sorted(rows):
        origins = origins.taken(rows)
    ages = (
        [Age(j + 1.0) for j in range(values.shape[1])]
        if draft.development is None
        else parse_ages(draft.development)
    )
    if ages is None:
        return _by_calendar(draft, origins, np.array(rows), solid, year_end)

    unit = unit_of(draft.development_heading) if draft.development_heading else None
    order = _age_order(draft, ages)
    placed = Placed(origins or _UNKNOWN, np.empty(0, dtype=int), np.array(rows), None)
    if order != sorted(order):
        placed.columns = np.tile(order, (len(rows), 1))
    if origins is None and (shifts := _right_aligned(placed.take(values, np.nan))):
        draft.reading.append(("Development", "by calendar period, as every row ends together"))
        shifted = np.arange(len(order)) + np.array(shifts)[:, None]
        placed.columns = np.where(shifted < len(order), np.array(order)[shifted % len(order)], -1)
    shape = np.abs(placed.take(values, np.nan)) > 0
    placed.ages, step, placed.in_months = _months(
        [ages[j] for j in order], unit, shape, origins, grain
    )
    if origins is None:
        names: list[Cell] = labels or [float(k + 1) for k in range(len(rows))]
        placed.origins = numbered_origins(names, grain or step)
    return placed


def _dated(draft: Draft, year_end: int) -> Origins | None:
    if not draft.origins:
        return None
    origins = dated_origins(draft.origins, year_end)
    if origins is None:
        if all(map(parse_period, draft.origins)):
            kinds = {
                period[::2]: label for label in draft.origins if (period := parse_period(label))
            }
            raise ReservingError(
                f"The origins {listed(map(quoted, kinds.values()))} are different kinds of "
                "period. Label them all alike."
            )
        return None
    if ends := parse_periods(draft.origin_ends or ()):
        length = ends[0].month - origins.starts[0]
        if ends[0].kind == "end" and length in GRAIN_NAMES:
            labels = tuple(period_label(start, length) for start in origins.starts)
            return Origins(labels, origins.starts, length, dated=True)
    return origins


def _oldest_first(draft: Draft, origins: Origins | None, solid: Flags) -> list[int]:
    count = len(solid)
    numbers = origins.starts if origins else [origin_number(label) for label in draft.origins or ()]
    if numbers and None not in numbers:
        rows = sorted(range(count), key=lambda row: numbers[row] or 0)
        for a, b in pairwise(rows):
            # Two origins of one age are fine; two triangles run together are not.
            if numbers[a] == numbers[b] and (
                b != a + 1 or last_true(solid[a]) != last_true(solid[b]) or solid[a, -1]
            ):
                raise ReservingError(
                    f"Origin {cell_text((draft.origins or [])[a])} has two rows. "
                    "Remove one, or give each triangle a range of its own. If this is a long "
                    "table, name its columns (--origin-column, --development-column)."
                )
    elif solid[0, -1] or not solid[-1, -1] or (np.diff(last_true(solid)) < 0).any():
        return list(range(count))
    else:
        rows = list(range(count - 1, -1, -1))
    if rows != sorted(rows):
        draft.reading.append(("Order", "origins sorted, oldest first"))
    return rows


def _age_order(draft: Draft, ages: list[Age]) -> list[int]:
    if ages[0].since:
        raise ReservingError(
            f"Headings such as {quoted((draft.development or [''])[0])} belong to link ratios. "
            "Give the triangle of amounts."
        )
    sizes = [age.number * (age.unit or 1) for age in ages]
    order = sorted(range(len(ages)), key=sizes.__getitem__)
    for a, b in pairwise(order):
        if sizes[a] == sizes[b]:
            raise ReservingError(f"Age {ages[a].number:g} is given twice. Mend the labels.")
    return order


def _right_aligned(values: Floats) -> list[int] | None:
    """How far each row is pushed right, if all end in the last column and start one later."""
    if len(values) < 3 or math.isnan(values[-1, -1]) or np.isnan(values[:, -1]).any():
        return None
    firsts: list[int] = np.isnan(values).argmin(axis=1).tolist()
    return firsts if all(later > earlier for earlier, later in pairwise(firsts)) else None


def _stair(solid: Flags, origins: Origins | None) -> int:
    """The development periods in one origin period, as the staircase shows them."""
    count, width = solid.shape
    if width <= count and (count < 2 or solid[-2, 1:2].all()) and not solid[-2:, 2:].any():
        return 1
    rows = np.flatnonzero(solid.any(axis=1))
    lasts = last_true(solid)[rows].tolist()
    places = [origins.starts[row] // origins.grain for row in rows] if origins else rows.tolist()
    steps = [
        (a - b) / (later - earlier)
        for (a, b), (earlier, later) in zip(pairwise(lasts), pairwise(places), strict=True)
        if b < width - 1 and later > earlier
    ]
    stair, times = Counter(steps).most_common(1)[0] if steps else (1, 0)
    return int(stair) if stair in (2, 4, 12, 3, 6) and times > max(len(steps) / 2, 1) else 1


def _months(
    ages: list[Age], unit: int | None, solid: Flags, origins: Origins | None, grain: int | None
) -> tuple[Ints, int, bool]:
    """Ages in months; the origin grain that they imply; and whether the labels gave months."""
    stair = _stair(solid, origins)
    numbers = [age.number for age in ages]
    gap = min((b - a for a, b in pairwise(numbers)), default=max(numbers[0], 1))
    grain = origins.grain if origins else grain
    if all(age.unit for age in ages) and len({age.unit for age in ages}) > 1:
        numbers, size = [age.number * (age.unit or 1) for age in ages], 1
    elif any(number % 1 for number in numbers):
        size = 12
    elif gap > 1:
        size = ages[0].unit or 1
    elif ages[0].unit or (unit and not (grain and stair > 1)):
        size = ages[0].unit or unit or 1
        if not ages[0].unit and grain and size != grain and len(solid) > 2:
            size = grain  # the heading spoke of the origins
    else:
        size = (grain or 12) // stair if (grain or 12) % stair == 0 else grain or 12
    months = [number * size for number in numbers]
    step = round(min((b - a for a, b in pairwise(months)), default=months[0] or size))
    if months[0] == 0:
        months = [month + step for month in months]
    if step < 1 or any(abs(month - round(month)) > 0.05 for month in months):
        raise ReservingError(f"The ages {listed(numbers)} are not whole months. Mend the labels.")
    implied = next((g for g in (step * stair, step) if g in GRAIN_NAMES), 12)
    return np.array([round(month) for month in months]), implied, gap != 1 or numbers[0] % 1 > 0


def _by_calendar(
    draft: Draft, origins: Origins | None, rows: Ints, solid: Flags, year_end: int
) -> Placed:
    labels = draft.development or []
    periods = parse_periods(labels) or [p for label in labels if (p := parse_period(label))]
    if len(periods) < len(labels):
        raise ReservingError(
            f"The labels {listed(map(quoted, labels))} mix ages and calendar periods. Use one kind."
        )
    if origins is None:
        raise ReservingError(
            "Development is by calendar period, but the origins have no dates. Label them with "
            "their years, or label the development with ages."
        )
    starts = np.array(origins.starts)[:, None]
    on_first_day = starts == np.array([period.month for period in periods])
    given = draft.places[0][rows] >= 0
    filled = given & np.array([[cell is not None for cell in draft.cells[row]] for row in rows])
    ends = np.array(calendar_ends(periods, bool((on_first_day & filled).any()), year_end))
    if len(set(ends.tolist())) < len(ends):
        raise ReservingError("A calendar period is given twice. Mend the labels.")
    cell_ages = ends - starts
    if (early := (cell_ages <= 0) & solid[rows]).any():
        i, j = np.argwhere(early)[0]
        raise ReservingError(
            f"Origin {origins.labels[i]} has an amount at {cell_text(labels[j])}, before it "
            "begins. Mend that cell or its labels, or give the year end (--year-end)."
        )
    if not (used := filled & (cell_ages > 0)).any():
        raise ReservingError("No amounts fall within the origins' lives. Check the labels.")
    ages = np.unique(cell_ages[used])
    # A period with no rows at all still passed, if the periods are evenly spaced.
    step = math.gcd(origins.grain, *np.diff(ends).tolist())
    if (
        not (np.diff(ages) % step).any()
        and (np.diff(np.sort(ends))[-1:] >= np.diff(np.sort(ends))[:-1]).all()
    ):
        ages = np.arange((ages[0] - 1) % step + 1, ages[-1] + 1, step)
    check_size(len(rows), len(ages))
    columns = np.full((len(rows), len(ages)), -1)
    i, j = np.nonzero(np.isin(cell_ages, ages))
    columns[i, ages.searchsorted(cell_ages[i, j])] = j
    draft.reading.append(("Development", "by calendar period"))
    return Placed(origins, ages, rows, columns)
