"""Which rows of a table are records. The others are totals, notes and prior years."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.data.cells import Cell
from reserving.reading.records.columns import Coded, Codes, Columns, combined, is_date
from reserving.reading.records.roles import Roles
from reserving.reading.records.tables import Table, could_be_origin, could_be_when
from reserving.reading.triangles.edges import is_prior, is_summary
from reserving.reading.words import vocabulary
from reserving.reading.words.ages import decoded, is_open_age
from reserving.reading.words.vocabulary import words

_TOTALS: list[Cell] = ["Total", "TOTAL", "total", "Totals", "Grand Total", "Grand total"]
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

    def reading(self, layout: str) -> list[tuple[str, str]]:
        origin, time = self.table.names[self.roles.origin], self.table.names[self.roles.time]
        aside = ("Set aside", f"totals or notes in {self.columns.named_rows(self.aside)}")
        return [
            ("Layout", f'{layout}, by "{origin}" and "{time}"'),
            *[aside] * bool(self.aside.any()),
        ]


def records_of(
    table: Table, roles: Roles, columns: Columns, wanted: list[int], by_claim: bool
) -> Records:
    """`wanted` are the columns of text that must be read, whatever they hold."""
    codes = [
        c for c in roles.numbers if len(roles.numbers) > 1 and table.holds(c, _is_long_number, 1)
    ]
    codes = [c for c in codes if not vocabulary.measure_of(table.words[c]) and roles.is_listing]
    keys = roles.claims or [c for c in (*roles.texts, *codes) if _follows_claims(table, roles, c)]
    key = keys[0] if keys else None
    useful = (
        [c for c in roles.texts if _could_part(table, c)]
        if roles.is_listing
        else roles.texts + roles.dates
    )
    read = sorted({*useful, *wanted})
    some = {c: [*filter(None, dict.fromkeys(table.written(c))), *_TOTALS] for c in keys[:1]}
    columns.fetch([roles.origin, roles.time, *read, *roles.claims * by_claim], roles.numbers)
    origins, times = (
        _periods(columns.cells(c), table.words[c]) for c in (roles.origin, roles.time)
    )
    texts = {c: columns.written(c) for c in read}
    followed = None if key is None else columns.followed(key, some[key])
    if not roles.is_listing and 5 * table.sample(roles.origin).count(None) > 2 * len(
        table.sample(roles.origin)
    ):
        # A pivot table names each origin, and each segment, just once.
        named = ~origins.blank()
        texts = {c: t.filled_down() if (t.blank() | named).all() else t for c, t in texts.items()}
        origins = origins.filled_down(~times.blank())
    labels = [*texts.values(), *([followed] if followed else [])]
    rows, prior, aside = _sorted_rows(
        origins, times, labels, list(map(columns.amounts, roles.numbers))
    )
    if roles.claims and any(map(_is_total, table.sample(roles.claims[0]))):
        subtotals = columns.written(roles.claims[0]).where(_is_total)  # such as "C1000 Total"
        rows, aside = rows & ~subtotals, aside | subtotals
    return Records(table, roles, columns, origins, times, texts, key, followed, rows, prior, aside)


def _is_long_number(cell: Cell) -> bool:
    return type(cell) is float and cell >= 1000 and cell.is_integer()


def _could_part(table: Table, column: int) -> bool:
    """Keys and remarks cannot, and they are the costliest columns of a large file."""
    return (
        bool(vocabulary.SEGMENT.search(table.words[column]))
        or len(set(table.sample(column))) <= _FEW
    )


def _sorted_rows(
    origins: Coded, times: Coded, labels: list[Coded], amounts: list[Floats]
) -> tuple[Flags, Flags, Flags]:
    """The records, the rows of prior years, and the totals and notes."""
    has_origin = origins.where(could_be_origin)
    has_time = times.where(lambda cell: could_be_when(cell) or is_open_age(cell))
    has_amount = np.logical_or.reduce([np.zeros_like(has_time), *map(np.isfinite, amounts)])
    placed, unlabelled = has_origin & has_time, ~(has_origin | has_time)
    totals = origins.where(lambda cell: not is_date(cell) and is_summary(cell))
    totals |= times.where(
        lambda cell: not (is_date(cell) or is_open_age(cell)) and is_summary(cell)
    )
    named = np.logical_or.reduce([totals, *(column.where(_is_total) for column in labels)])
    totals |= named & ~placed
    # A closing row may have no label, or years that add up to something like a date.
    filled = placed | has_amount
    last = len(filled) - 1 - int(filled[::-1].argmax())
    if unlabelled[last] or named[last]:
        totals[last] |= any(_is_sum(values, last, placed & ~totals) for values in amounts)
    prior = origins.where(lambda cell: not is_date(cell) and is_prior(cell)) & has_time
    aside = (totals | (unlabelled & ~has_amount)) & ~prior
    blank = origins.blank() & times.blank() & ~has_amount
    return ~(aside | prior), prior, aside & ~blank


def _is_total(cell: Cell) -> bool:
    return (
        type(cell) is str
        and len(words(cell).split()) < 4
        and bool(vocabulary.TOTAL.search(words(cell)))
    )


def _is_sum(values: Floats, row: int, rows: Flags) -> bool:
    """Whether one row holds the total of those before it."""
    others = values[:row][rows[:row] & np.isfinite(values[:row])]
    return bool(len(others) > 1 and np.isclose(values[row], others.sum(), rtol=1e-4))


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
