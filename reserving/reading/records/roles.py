"""What each column of a table is: by its heading, if what it holds agrees, or else by a guess."""

from dataclasses import dataclass
from itertools import pairwise

from reserving.data.cells import Cell
from reserving.data.dates import parse_date
from reserving.data.periods import month_of, origin_number, parse_period
from reserving.errors import ReservingError
from reserving.reading.found import Answer, UnsettledError
from reserving.reading.options import Options
from reserving.reading.records.tables import Table, could_be_origin, could_be_when, is_day, is_time
from reserving.reading.words import vocabulary
from reserving.reading.words.ages import parse_age
from reserving.reading.words.vocabulary import measure_of

_ORIGINS = {
    "accident": vocabulary.ORIGIN,
    "underwriting": vocabulary.UNDERWRITING,
    "report": vocabulary.REPORT,
}
KEYS = ("origin_column", "development_column", "transaction_column")
_GUESSED_FROM = 2000


@dataclass(frozen=True)
class Roles:
    origin: int
    # The age, calendar period or date of each record.
    time: int
    # Whether the headings make each row a transaction, rather than a cell of a triangle.
    is_listing: bool
    claims: list[int]
    numbers: list[int]
    # Text and codes, which may name segments.
    texts: list[int]
    dates: list[int]


def is_table(table: Table, options: Options) -> bool:
    """Whether it has the columns that the user named, or else an origin and a time."""
    if named := [str(options.get(key)) for key in KEYS if key in options]:
        return any(table.column(name) is not None for name in named)
    return is_named(table, {}) or bool(_guesses(table, *_by_heading(table, {})))


def is_named(table: Table, options: Options) -> bool:
    """Whether headings or the user give the origin and the time, so that neither is a guess."""
    return any(key in options for key in KEYS) or all(_by_heading(table, {}))


def roles_in(table: Table, options: Options) -> Roles:
    origins, times = _by_heading(table, options)
    if "origin" in options and times and not origins:
        raise ReservingError(
            f"No column gives the {options['origin']} date. Name it with --origin-column."
        )
    if not (origins and times):
        known = "are not all known" if table.headed else "have no headings"
        raise UnsettledError(
            f"The columns {table.listed(list(table.names))} {known}. Name the origin "
            "(--origin-column), and the age or the date of each row (--development-column or "
            "--transaction-column). By what they hold, the best guess comes first.",
            [
                {key: name for key, name in guess.items() if key not in options}
                for guess in _guesses(table, origins, times)
            ],
            is_guess=True,
        )
    dated = [c for c in origins if vocabulary.TIME.search(table.words[c])]
    origin = table.only(dated or origins, "origin", "origin_column")
    # An age and a calendar period say the same, but only the period tells a mid-year valuation.
    calendars = [c for c in times if table.holds(c, is_time)] or times
    given = {
        c
        for key in ("amount_column", "case_column", "premium_column")
        for c in table.named(options, key)
    }
    free = [c for c in table.names if c not in (origin, *times)]
    numbers = [c for c in free if c in given or _is_measure(table, c)]
    claims = table.named(options, "claim_column") or [
        c for c in table.matching(vocabulary.CLAIM) if c in free and c not in numbers
    ]
    if (
        all(measure_of(table.words[c]) == "premium" for c in numbers)
        and "claim_column" not in options
    ):
        # With no other amount, a column of numbers headed Claim is the claims.
        bare = [c for c in claims if " " not in table.words[c] and table.holds_numbers(c)]
        numbers, claims = numbers + bare, [c for c in claims if c not in bare]
    segments = table.named(options, "segment_column")
    numbers = [c for c in numbers if c not in (*claims, *segments)]
    rest = [c for c in free if c not in (*numbers, *claims) and table.names[c]]
    dates = [c for c in rest if c not in segments and table.holds(c, is_time, 0.9)]
    is_listing = _is_listing(table, options, origin, calendars[0], bool(claims))
    if is_listing or table.holds(calendars[0], is_day):
        table.only(calendars, "transaction date", "transaction_column")
    return Roles(
        origin,
        calendars[0],
        is_listing,
        claims,
        numbers,
        [c for c in rest if c not in dates],
        dates,
    )


def _by_heading(table: Table, options: Options) -> tuple[list[int], list[int]]:
    """The columns that could be the origin, and those that could be the time."""
    origins = table.named(options, "origin_column")
    times = table.named(options, "transaction_column") or table.named(options, "development_column")
    for pattern in (vocabulary.TRANSACTION, vocabulary.DEVELOPMENT):
        times = times or [
            c
            for c in table.matching(pattern)
            if c not in origins
            and not vocabulary.PREVIOUS.search(table.words[c])
            and (table.holds(c, is_time) or _holds_ages(table, c))
            and not (
                table.holds_numbers(c)
                and _names_amounts(table.words[c], pattern is vocabulary.TRANSACTION)
            )
        ]
    kinds = [_ORIGINS[options["origin"]]] if "origin" in options else list(_ORIGINS.values())
    for columns in (*map(table.matching, kinds), _bare_times(table) * ("origin" not in options)):
        origins = origins or [
            c for c in columns if c not in times and table.holds(c, could_be_origin)
        ]
    if origins and not times:
        times = [c for c, text in table.words.items() if text == "date" and c not in origins]
    return origins, [c for c in times if c not in origins]


def _bare_times(table: Table) -> list[int]:
    return [c for c, text in table.words.items() if vocabulary.TIME.fullmatch(text)]


def _holds_ages(table: Table, column: int) -> bool:
    """And not factors, under a heading such as "Dev factor"."""
    return table.holds(column, could_be_when) and not vocabulary.FACTORS.search(table.words[column])


def _names_amounts(heading: str, is_transaction: bool) -> bool:
    """Such as "Paid as at valuation"."""
    return (
        not is_transaction
        and measure_of(heading) in ("paid", "reported", "case")
        and not heading.endswith(("lag", "delay", "age", "year", "period"))
    )


def _is_measure(table: Table, column: int) -> bool:
    heading = table.words[column]
    if not (table.names[column] and table.holds_numbers(column)):
        return False
    if vocabulary.CLAIM.search(heading) or _counts_the_rows(table.sample(column)):
        return False
    is_code = vocabulary.SEGMENT.search(heading) or vocabulary.REMARK.search(heading)
    is_when = vocabulary.TIME.search(heading.replace("to date", "")) and table.holds(
        column, is_time, 0.9
    )
    return not (
        is_when or vocabulary.TIME.fullmatch(heading) or (is_code and not measure_of(heading))
    )


def _counts_the_rows(cells: list[Cell]) -> bool:
    numbers = [cell for cell in cells if type(cell) is float]
    return (
        len(numbers) > 4 and numbers[0] in (0, 1) and {b - a for a, b in pairwise(numbers)} == {1}
    )


def _is_listing(table: Table, options: Options, origin: int, time: int, has_claims: bool) -> bool:
    if "transaction_column" in options or "development_column" in options:
        return "transaction_column" in options
    heading = table.words[time]
    if not (vocabulary.TRANSACTION.search(heading) or heading == "date"):
        return False
    by_day = any(is_day(cell) for c in (origin, time) for cell in set(table.sample(c)))
    return by_day or has_claims or any(word in heading for word in ("date", "datum", "fecha"))


def _guesses(table: Table, origins: list[int], times: list[int]) -> list[Answer]:
    """The pairs of columns that behave as an origin and a time do, the likeliest first."""
    if len(table.sample(min(table.names), 6)) < 6 or not any(map(table.holds_numbers, table.names)):
        return []
    cells = {c: table.sample(c, _GUESSED_FROM) for c, name in table.names.items() if name}
    months = {
        c: _months(cells[c])
        for c in cells
        if table.holds(c, is_time, 0.9)
        and not (
            _is_measure(table, c)
            and (measure_of(table.words[c]) or table.holds(c, _has_pence, 0.5))
        )
    }
    counted = [c for c in cells if c not in months and _runs_as_ages(cells[c])]
    ranked = []
    for origin in origins or [*months, *counted * table.headed]:
        if len(set(cells.get(origin, ())) - {None}) < 2:
            continue
        repeats = 3 * len(set(cells[origin])) <= 2 * len(cells[origin]) or table.holds(
            origin, is_day
        )
        for time in times or [*months, *counted]:
            if time == origin or not repeats:
                continue
            if time in months and origin in months:
                lags = [b - a for a, b in zip(months[origin], months[time], strict=True) if a and b]
                if len(set(lags)) < 2 or 20 * sum(lag < 0 for lag in lags) > len(lags):
                    continue
            elif time not in counted or not (
                origin in months or table.holds(origin, lambda c: origin_number(c) is not None)
            ):
                continue
            key = "transaction_column" if table.holds(time, is_day, 0.1) else "development_column"
            latest = sum(months.get(time, ()))
            rank = (origin not in months, -latest, origin, time)
            ranked.append((rank, {"origin_column": table.names[origin], key: table.names[time]}))
    return [answer for _, answer in sorted(ranked, key=lambda pair: pair[0])]


def _has_pence(cell: Cell) -> bool:
    return type(cell) is float and cell % 1 != 0 and round(cell, 2) == cell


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
    used = len(cells) - cells.count(None)
    return 5 * steps.count(min(steps)) >= 4 * len(steps) and filled >= max(
        1.5 * len(ages), 0.8 * used
    )
