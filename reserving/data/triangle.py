"""The run-off triangle."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, pairwise
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from reserving.arrays import Flags, Floats, Ints, frozen, last_true
from reserving.data.cells import LARGEST_AMOUNT, CellsLike, clean, not_a_number, to_rows, too_large
from reserving.data.dates import MONTH_NAMES
from reserving.data.periods import (
    Label,
    Origins,
    dated_origins,
    month_end,
    numbered_origins,
    parse_grain,
    parse_valuation,
)
from reserving.data.source import LEFT_OUT, Source
from reserving.data.table import Table, Value, blanked, grid
from reserving.data.timeline import Timeline
from reserving.errors import ReservingError, counted, each_origin, listed

if TYPE_CHECKING:
    import pandas as pd

    from reserving.data.history import ClaimHistory

MOST_PERIODS = 1200

_NO_SOURCE = Source()


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Triangle:
    """Cumulative amounts by origin (rows, oldest first) and age in months. NaN is unknown.

    This takes values just as they are. For a labelled range, a DataFrame, a file or
    increments, use `read_triangle`.

    A `valuation` before the end of the last diagonal's period makes that diagonal a part period.

    >>> Triangle([[100, 150], [120]], origins=[2023, 2024]).latest
    array([150., 120.])
    """

    values: Floats
    origins: tuple[Label, ...]
    ages: Ints
    #: Months in an origin period.
    grain: int
    #: The end of the latest diagonal, or None if the origins have no dates.
    valuation: dt.date | None
    #: Premium or exposure by origin (NaN where blank), if the data came with any.
    premium: Floats | None
    latest: Floats
    latest_age: Ints
    source: Source

    _timeline: Timeline

    def __init__(
        self,
        values: CellsLike,
        origins: Sequence[object] | Origins | None = None,
        ages: Sequence[int] | Ints | None = None,
        *,
        grain: int | str | None = None,
        valuation: object = None,
        premium: Sequence[float] | Floats | None = None,
        source: Source = _NO_SOURCE,
    ) -> None:
        amounts = _amounts(values)
        count, width = amounts.shape
        check_size(count, width)
        timeline = _origins(origins, count, 12 if grain is None else parse_grain(grain))
        months = _ages(ages, width, timeline.grain)
        known = ~np.isnan(amounts)
        column = last_true(known)
        latest = amounts[np.arange(count), column]
        if np.isnan(latest).any():
            empty = timeline.labels[int(np.isnan(latest).argmax())]
            raise ReservingError(f"Origin {empty} has no values. Enter one, or leave it out.")
        if (np.abs(amounts) > LARGEST_AMOUNT).any():
            row, age = np.argwhere(np.abs(amounts) > LARGEST_AMOUNT)[0]
            raise too_large(amounts[row, age], f"Origin {timeline.labels[row]}, age {months[age]}")
        starts = np.array(timeline.starts, dtype=np.int64)
        latest_age = months[column]
        if valuation is None:
            valued_at = int((starts + latest_age).max())
        else:
            valued_at = _valued_at(valuation, timeline, np.append(0, months)[column])
            latest_age = np.minimum(latest_age, valued_at - starts)
        vars(self).update(
            values=frozen(amounts),
            origins=timeline.labels,
            ages=frozen(months),
            grain=timeline.grain,
            valuation=month_end(valued_at) if timeline.dated else None,
            premium=_premium(premium, count),
            latest=frozen(latest),
            latest_age=frozen(latest_age),
            source=source,
            _timeline=Timeline(
                timeline,
                frozen(starts),
                months,
                frozen(column),
                latest_age,
                valued_at,
                valuation is not None,
            ),
        )

    @property
    def incremental(self) -> Floats:
        """The amount of each period: unknown wherever either of its ends is."""
        return np.diff(self.values, axis=1, prepend=0.0)

    @property
    def ratios(self) -> Floats:
        """Link ratios over whole periods. One that starts from zero is NaN."""
        whole = whole_values(self)
        with np.errstate(all="ignore"):
            ratios = whole[:, 1:] / whole[:, :-1]
        return np.where(np.isfinite(ratios), ratios, np.nan)

    def to_frame(self, incremental: bool = False) -> "pd.DataFrame":
        """A labelled DataFrame, which `read_triangle` reads back."""
        return self.table(incremental).to_frame()

    def table(self, incremental: bool = False) -> Table:
        """A labelled table. Its corner carries what the labels cannot, so that it reads back."""
        corner = "Incremental" if incremental else "Cumulative"
        timeline = self._timeline
        if (at := timeline.stated_valuation) is not None:
            corner += f" at period {at:g}" if isinstance(at, float) else f" at {at}"
            corner += " (assumed)" * self.source.valuation_assumed
        if timeline.part_period.any():
            corner += ", part period"
        if timeline.origins.dated and self.grain == 12 and timeline.starts[0] % 12:
            corner += f", year end {MONTH_NAMES[timeline.starts[0] % 12 - 1]}"
        values = self.incremental if incremental else self.values
        header: list[int | str] = self.ages.tolist()
        if self.premium is not None:
            values, header = np.column_stack([values, self.premium]), [*header, "Premium"]
        return grid(corner, self.origins, header, values)

    def __repr__(self) -> str:
        size = f"{counted(len(self.origins), 'origin')} by {counted(len(self.ages), 'age')}"
        return f"Triangle of {size}\n{self.table()}"


# What follows is for the product's own packages. As members, these would be public.


def timeline_of(triangle: Triangle) -> Timeline:
    return triangle._timeline


def whole_values(triangle: Triangle) -> Floats:
    """The values, without those of a part-period last diagonal."""
    if not triangle._timeline.valuation_given:
        return triangle.values
    return np.where(triangle.ages <= triangle.latest_age[:, None], triangle.values, np.nan)


def origins_named(triangle: Triangle, marked: Flags) -> str:
    """For a message."""
    return listed(compress(triangle.origins, marked.tolist()))


def each_marked(triangle: Triangle, marked: Flags) -> str:
    """As the subject of a message."""
    return each_origin(compress(triangle.origins, marked.tolist()))


def cells_named(triangle: Triangle, flags: Flags) -> str:
    rows, columns = flags.nonzero()
    more = f" and {counted(len(rows) - 1, 'other cell')}" * (len(rows) > 1)
    return timeline_of(triangle).where(rows[0], columns[0]) + more


def links_reached(triangle: Triangle) -> int:
    """How many whole steps the oldest origin has taken."""
    return int(triangle.ages.searchsorted(triangle.latest_age.max(), side="right")) - 1


def holds_claims(triangle: Triangle) -> bool:
    return bool((np.abs(triangle.values) > 0).any())


def links_from_zero(values: Floats) -> Flags:
    """The links that grow from zero, and so have no ratio. Takes a batch."""
    return np.asarray((values[..., :-1] == 0) & (np.abs(values[..., 1:]) > 0))


def users_rows(source: Source, origins: int) -> list[int]:
    """For each row of the user's own range, the origin that it holds."""
    return list(source.rows or np.argsort(source.order or range(origins)).tolist())


def in_users_order(triangle: Triangle, by_origin: Floats) -> list[list[Value]]:
    """A bare column in the order of the user's own range, so that it lines up beside it."""
    values, rows = blanked(by_origin), users_rows(triangle.source, len(by_origin))
    while rows[-1] == LEFT_OUT:
        rows.pop()
    return [[0.0 if origin == LEFT_OUT else values[origin]] for origin in rows]


def with_values(
    triangle: Triangle, values: Floats, keep_premium: bool = True, holes: bool = False
) -> Triangle:
    """Other amounts in the same cells, or with more `holes` before the latest."""
    timeline, unknown = triangle._timeline, np.isnan(values) & ~np.isnan(triangle.values)
    if holes:
        unknown &= np.arange(values.shape[1]) == timeline.latest_column[:, None]
    if unknown.any():
        where = timeline.where(*np.argwhere(unknown)[0])
        raise ReservingError(f"The adjusted amount at {where} is not a number. Check the data.")
    return Triangle(
        values,
        timeline.origins,
        triangle.ages,
        valuation=timeline.stated_valuation,
        premium=triangle.premium if keep_premium else None,
        source=triangle.source,
    )


def refilled(triangle: Triangle, values: Floats, premium: Floats | None) -> Triangle:
    """As `with_values`, unchecked, for amounts that are known to fill just the same cells."""
    latest = values[np.arange(len(values)), triangle._timeline.latest_column]
    return _amended(triangle, values=frozen(values), latest=frozen(latest), premium=premium)


def with_premium(triangle: Triangle, premium: Floats) -> Triangle:
    source = replace(triangle.source, without_claims=())
    return _amended(triangle, premium=premium, source=source)


def with_warnings(triangle: Triangle, *more: str) -> Triangle:
    source = triangle.source
    return with_source(triangle, replace(source, warnings=(*source.warnings, *more)))


def with_reading(triangle: Triangle, *notes: tuple[str, str]) -> Triangle:
    source = triangle.source
    return with_source(triangle, replace(source, reading=(*source.reading, *notes)))


def with_history(triangle: Triangle, history: "ClaimHistory | str | None") -> Triangle:
    return with_source(triangle, replace(triangle.source, history=history))


def with_source(triangle: Triangle, source: Source) -> Triangle:
    return _amended(triangle, source=source)


def _amended(triangle: Triangle, **fields: object) -> Triangle:
    other = object.__new__(Triangle)
    vars(other).update(vars(triangle), **fields)
    return other


def check_size(origins: int, ages: int) -> None:
    for count, noun in ((origins, "origins"), (ages, "ages")):
        if count > MOST_PERIODS:
            raise ReservingError(
                f"The triangle has {count:,} {noun}, and the limit is {MOST_PERIODS:,}. "
                "Check the range, or use longer periods."
            )


def _amounts(values: CellsLike) -> Floats:
    if type(values) is np.ndarray and values.ndim == 2 and values.dtype.kind in "fiu":
        amounts = values.astype(np.float64)
    else:
        rows = to_rows(values)
        for i, row in enumerate(rows, 1):
            for j, cell in enumerate(row, 1):
                if cell is not None and not isinstance(cell, float):
                    raise not_a_number(cell, f"Row {i}, column {j}", blank_allowed=True)
        amounts = np.array(rows, dtype=np.float64)
    if amounts.size == 0:
        raise ReservingError("The triangle is empty. Give at least one amount.")
    return amounts


def _origins(origins: Sequence[object] | Origins | None, count: int, grain: int) -> Origins:
    if not isinstance(origins, Origins):
        labels = [clean(label) for label in (range(1, count + 1) if origins is None else origins)]
        origins = dated_origins(labels) or numbered_origins(labels, grain)
    if len(origins.labels) != count:
        raise ReservingError(
            f"There are {counted(len(origins.labels), 'origin')} for {counted(count, 'row')}. "
            "Give one origin for each row."
        )
    if any(later < earlier for earlier, later in pairwise(origins.starts)):
        raise ReservingError("The origins are out of order. Put the oldest first.")
    return origins


def _ages(ages: Sequence[int] | Ints | None, width: int, grain: int) -> Ints:
    if ages is None:
        return np.arange(1, width + 1, dtype=np.int64) * grain
    months = ages.tolist() if isinstance(ages, np.ndarray) else list(ages)
    whole = set(map(type, months)) == {int} or all(
        isinstance(a, Real) and a % 1 == 0 for a in months
    )
    if not whole or len(months) != width or any(b <= a for a, b in pairwise([0, *months, 20_000])):
        raise ReservingError(
            f"The ages do not fit the {counted(width, 'column')}. "
            "Give one for each, in whole months, rising from above zero."
        )
    return np.array(months, dtype=np.int64)


def _valued_at(valuation: object, timeline: Origins, age_before_latest: Ints) -> int:
    if timeline.dated:
        end = parse_valuation(valuation)
    elif isinstance(valuation, (int, float)) and 0 <= valuation < 1900:
        end = round((valuation + 1) * timeline.grain)
    else:
        raise ReservingError(
            "A valuation date needs origins with dates. Label the origins, "
            "or give the number of the latest period as the valuation."
        )
    late = np.array(timeline.starts) + age_before_latest >= end
    if late.any():
        raise ReservingError(
            f"Origin {timeline.labels[int(late.argmax())]} has values after the valuation. "
            "Leave them out, or use read_triangle, which sets them aside."
        )
    return end


def _premium(premium: Sequence[float] | Floats | None, count: int) -> Floats | None:
    if premium is None:
        return None
    amounts = _amounts(premium).ravel()
    if len(amounts) != count:
        raise ReservingError(
            f"The premium has {counted(len(amounts), 'value')} for {counted(count, 'origin')}. "
            "Give one for each origin."
        )
    return frozen(amounts)
