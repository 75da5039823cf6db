"""Which rows of a table are records. The others are totals, notes and prior years."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.data.cells import Cell
from reserving.reading.records.columns import Coded, Codes, Columns, combined
from reserving.reading.records.roles import Roles
from reserving.reading.records.tables import Table, could_be_origin, could_be_when
from reserving.reading.triangles.edges import is_prior, is_summary
from reserving.reading.words import vocabulary
from reserving.reading.words.ages import decoded, is_open_age
from reserving.reading.words.vocabulary import words

_TOTALS: list[Cell] = [
    "Total",
    "TOTAL",
    "total",
    "Totals",
    "Grand Total",
    "Grand total",
    "Subtotal",
    "Sum",
]
# A column with more values than this, in the sample, holds keys or remarks.
_FEW = 60


@dataclass(frozen=True)
class Records:
    table: Table
    roles: Roles
    columns: Columns
    origins: Coded
    times: Coded
    # The columns of text that were read, as written.
    texts: dict[int, Coded]
    # The column that follows a claim through time, if any, and some of its claims.
    key: int | None
    followed: Coded | None
    # The rows that are records, the rows of prior years, and the totals and notes.
    rows: Flags
    prior: Flags
    aside: Flags

    @cached_property
    def cell_codes(self) -> Codes:
        return combined([self.origins.codes, self.times.codes])

    def repeats(self, *more: Coded) -> int:
        """The records that share their origin, their time and these columns with an earlier one."""
        codes = combined([self.cell_codes, *(column.codes for column in more)])[self.rows]
        return len(codes) - len(np.unique(codes))

    def reading(self) -> list[tuple[str, str]]:
        aside = f"totals or notes in {self.columns.named_rows(self.aside)}"
        return [("Set aside", aside)] if self.aside.any() else []


def records_of(table: Table, roles: Roles, columns: Columns, wanted: list[int]) -> Records:
    """`wanted` are the columns of text that must be read, whatever they hold."""
    key = (
        roles.claims[0]
        if roles.claims
        else next((c for c in roles.texts if _follows_claims(table, roles, c)), None)
    )
    read = [
        c
        for c in dict.fromkeys([*roles.texts, *roles.dates * (not roles.is_listing), *wanted])
        if c in wanted
        or not roles.is_listing
        or vocabulary.SEGMENT.search(table.words[c])
        or len(set(table.sample(c))) <= _FEW
    ]
    some = [] if key is None else [*filter(None, dict.fromkeys(table.written(key))), *_TOTALS]
    columns.fetch(
        [roles.origin, roles.time, *read], roles.numbers, {} if key is None else {key: some}
    )
    origins, times = (
        _periods(columns.cells(c), table.words[c]) for c in (roles.origin, roles.time)
    )
    texts = {c: columns.written(c) for c in read}
    followed = None if key is None else columns.followed(key, some)

    has_origin = origins.where(could_be_origin)
    has_time = times.where(lambda cell: could_be_when(cell) or is_open_age(cell))
    placed = has_origin & has_time
    amounts = [columns.amounts(c) for c in roles.numbers]
    has_amount = np.logical_or.reduce([np.zeros_like(placed), *map(np.isfinite, amounts)])
    blank = origins.blank() & times.blank() & ~has_amount
    prior = origins.where(is_prior) & has_time
    notes = ~(has_origin | has_time | has_amount)
    totals = origins.where(is_summary) | times.where(lambda c: is_summary(c) and not is_open_age(c))
    for column in (*texts.values(), *([followed] if followed else [])):
        if (named := column.where(_is_total)).any():
            # One row headed Total is a sum, even if its years add up to something like a date.
            totals |= named & ~placed
            if named.sum() == 1 and not placed[named.argmax() + 1 :].any():
                totals |= named & any(_is_sum(values, named, placed) for values in amounts)
    if placed.any() and (after := len(placed) - int(placed[::-1].argmax())) < len(placed):
        below = np.s_[after:]
        for values in amounts:
            total = values[placed & np.isfinite(values) & ~totals].sum()
            totals[below] |= (
                np.isclose(values[below], total, rtol=1e-6) & ~(has_origin | has_time)[below]
            )
    aside = (notes | totals) & ~prior
    return Records(
        table,
        roles,
        columns,
        origins,
        times,
        texts,
        key,
        followed,
        ~(aside | prior),
        prior,
        aside & ~blank,
    )


def _is_total(cell: Cell) -> bool:
    return (
        type(cell) is str
        and len(words(cell).split()) < 4
        and bool(vocabulary.TOTAL.search(words(cell)))
    )


def _is_sum(values: Floats, row: Flags, rows: Flags) -> bool:
    """Whether one row holds the total of the others."""
    others = values[rows & ~row & np.isfinite(values)]
    return bool(len(others) > 1 and np.isclose(values[row][0], others.sum(), rtol=1e-4))


def _periods(column: Coded, heading: str) -> Coded:
    return column.renamed(decoded(column.cells, heading))


def _follows_claims(table: Table, roles: Roles, column: int) -> bool:
    """Whether each of its values comes several times, always with the same origin."""
    heading = table.words[column]
    if vocabulary.SEGMENT.search(heading) or vocabulary.REMARK.search(heading):
        return False
    pairs = [
        pair
        for pair in zip(table.written(column), table.sample(roles.origin), strict=True)
        if None not in pair
    ]
    values, origins = ({pair[k] for pair in pairs} for k in (0, 1))
    enough = len(values) > len(origins) or (roles.is_listing and len(values) > 3)
    return (
        enough
        and len(set(pairs)) == len(values)
        and len(pairs) >= 1.3 * len(values)
        and len(origins) > 1
    )
