"""With headings that say nothing: the columns that behave as an origin and a time do."""

from itertools import pairwise, product

from reserving.data.cells import Cell
from reserving.data.dates import parse_date
from reserving.data.periods import month_of, origin_number, parse_period
from reserving.reading.found import Answer
from reserving.reading.records.tables import Table, is_day, is_time
from reserving.reading.words.ages import parse_age
from reserving.reading.words.vocabulary import TIME, measure_of

_FEWEST_ROWS = 6
# Enough to reach a second origin in a sorted monthly table.
_MOST_ROWS = 2000


def guesses(table: Table, origins: list[int], times: list[int]) -> list[Answer]:
    """The likeliest first. `origins` or `times` may be known already."""
    if table.end - table.first < _FEWEST_ROWS or not any(map(table.holds_numbers, table.names)):
        return []
    cells = {c: table.sample(c, _MOST_ROWS) for c, name in table.names.items() if name}
    months = {c: _months(cells[c]) for c in cells if _holds_dates(table, c)}
    ages = [c for c in cells if c not in months and _runs_as_ages(cells[c])]
    numbered = [c for c in ages if table.headed and table.holds(c, _is_numbered)]
    origins = [c for c in origins or [*months, *numbered] if _comes_round(table, c)]
    pairs = [
        (origin, time)
        for origin, time in product(origins, times or [*months, *ages])
        if origin != time and (time in ages or _follows(months.get(origin), months.get(time)))
    ]
    # A payment's date is the latest on its row.
    pairs.sort(key=lambda pair: (pair[0] not in months, -sum(months.get(pair[1], ())), pair))
    return [{"origin_column": table.names[o], _key(table, t): table.names[t]} for o, t in pairs]


def _key(table: Table, time: int) -> str:
    return "transaction_column" if table.holds(time, is_day, 0.1) else "development_column"


def _is_numbered(cell: Cell) -> bool:
    return origin_number(cell) is not None


def _holds_dates(table: Table, column: int) -> bool:
    """An amount of 45,000 is a serial date too, but its heading or its pence give it away."""
    heading = table.words[column].replace("to date", "")
    named = measure_of(heading) and not TIME.search(heading)
    has_pence = table.holds(column, lambda c: type(c) is float and c % 1 and round(c, 2) == c)
    return table.holds(column, is_time, 0.75) and not (
        table.holds_numbers(column) and (named or has_pence)
    )


def _comes_round(table: Table, column: int) -> bool:
    """Origins are few and repeat, unless they are the days of losses."""
    cells = table.sample(column, _MOST_ROWS)
    distinct = len(set(cells) - {None})
    return distinct > 1 and (3 * distinct <= 2 * len(cells) or table.holds(column, is_day))


def _follows(origins: list[int] | None, times: list[int] | None) -> bool:
    """Whether nearly every time is in its origin or later, and not always by as much."""
    if origins is None or times is None:
        return False
    lags = [time - origin for origin, time in zip(origins, times, strict=True) if origin and time]
    return len(set(lags)) > 1 and 20 * sum(lag < 0 for lag in lags) <= len(lags)


def _months(cells: list[Cell]) -> list[int]:
    def month(cell: Cell) -> int:
        date = parse_date(cell) or parse_date(cell, day_first=False)
        period = None if date else parse_period(cell)
        return month_of(date) if date else period.month if period else 0

    known = {cell: month(cell) for cell in set(cells)}
    return [known[cell] for cell in cells]


def _runs_as_ages(cells: list[Cell]) -> bool:
    """A few values in even steps from near zero, which come round again and fill the column."""
    known = {cell: age.number for cell in set(cells) if (age := parse_age(cell))}
    ages = sorted(set(known.values()))
    steps = [b - a for a, b in pairwise(ages)]
    filled = sum(cell in known for cell in cells)
    if not steps or min(steps) not in (1, 3, 6, 12) or ages[0] > 2 * min(steps):
        return False
    even = 5 * steps.count(min(steps)) >= 4 * len(steps)
    return even and filled >= max(1.5 * len(ages), 0.8 * (len(cells) - cells.count(None)))
