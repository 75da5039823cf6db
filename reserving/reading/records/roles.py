"""What each column of a table is: by its heading, if what it holds agrees, or else by a guess."""

import re
from dataclasses import dataclass
from itertools import pairwise

from reserving.data.cells import Cell
from reserving.errors import ReservingError
from reserving.reading.found import UnsettledError
from reserving.reading.options import Options
from reserving.reading.records.guessing import guesses
from reserving.reading.records.tables import Table, could_be_origin, could_be_when, is_day, is_time
from reserving.reading.words import vocabulary
from reserving.reading.words.vocabulary import measure_of

_ORIGINS = {
    "accident": vocabulary.ORIGIN,
    "underwriting": vocabulary.UNDERWRITING,
    "report": vocabulary.REPORT,
}
KEYS = ("origin_column", "development_column", "transaction_column")
_AMOUNTS = ("amount_column", "case_column", "premium_column")
_BARE_TIME = re.compile(f"^{vocabulary.TIME.pattern}$")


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
    return is_named(table, {}) or bool(guesses(table, *_by_heading(table, {})))


def is_named(table: Table, options: Options) -> bool:
    """Whether headings or the user give the origin and the time, so that neither is a guess."""
    return any(key in options for key in KEYS) or all(_by_heading(table, {}))


def roles_in(table: Table, options: Options) -> Roles:
    origins, times = _by_heading(table, options)
    if not (origins and times):
        raise _unknown(table, origins, times, options)
    dated = [c for c in origins if vocabulary.TIME.search(table.words[c])]
    origin = table.only(dated or origins, "origin", "origin_column")
    # An age and a calendar period say the same, but only the period tells a mid-year valuation.
    calendars = [c for c in times if table.holds(c, is_time)] or times
    time = calendars[0]
    free = [c for c in table.names if c not in (origin, *times)]
    numbers, claims = _amounts_and_claims(table, free, options)
    is_listing = _is_listing(table, options, origin, time, bool(claims))
    if is_listing or table.holds(time, is_day):
        table.only(calendars, "transaction date", "transaction_column")
    rest = [c for c in free if c not in (*numbers, *claims) and table.names[c]]
    segments = table.named(options, "segment_column")
    dates = [c for c in rest if c not in segments and table.holds(c, is_time, 0.9)]
    texts = [c for c in rest if c not in dates]
    return Roles(origin, time, is_listing, claims, numbers, texts, dates)


def _unknown(
    table: Table, origins: list[int], times: list[int], options: Options
) -> ReservingError:
    if "origin" in options and times:
        return ReservingError(
            f"No column gives the {options['origin']} date. Name it with --origin-column."
        )
    found = guesses(table, origins, times)
    known = "are not all known" if table.headed else "have no headings"
    return UnsettledError(
        f"The columns {table.listed(list(table.names))} {known}. Name the origin "
        "(--origin-column), and the age or the date of each row (--development-column or "
        f"--transaction-column).{' By what they hold, the best guess comes first.' * bool(found)}",
        [{key: name for key, name in guess.items() if key not in options} for guess in found],
        is_guess=True,
    )


def _amounts_and_claims(
    table: Table, free: list[int], options: Options
) -> tuple[list[int], list[int]]:
    given = [c for key in _AMOUNTS for c in table.named(options, key)]
    claims = table.named(options, "claim_column")
    codes = [*claims, *table.named(options, "segment_column")]
    numbers = [c for c in free if c not in codes and (c in given or _is_measure(table, c))]
    if claims:
        return numbers, claims
    claims = [c for c in table.matching(vocabulary.CLAIM) if c in free and c not in numbers]
    if all(measure_of(table.words[c]) == "premium" for c in numbers):
        # With no other amount, a column of numbers headed Claim is the claims.
        numbers += [c for c in claims if " " not in table.words[c] and table.holds_numbers(c)]
    return numbers, [c for c in claims if c not in numbers]


def _by_heading(table: Table, options: Options) -> tuple[list[int], list[int]]:
    """The columns that could be the origin, and those that could be the time."""
    origins = table.named(options, "origin_column")
    times = table.named(options, "transaction_column") or table.named(options, "development_column")
    for pattern in (vocabulary.TRANSACTION, vocabulary.DEVELOPMENT):
        times = times or [
            c for c in table.matching(pattern) if c not in origins and _is_when(table, c)
        ]
    kinds = (
        [_ORIGINS[options["origin"]]] if "origin" in options else [*_ORIGINS.values(), _BARE_TIME]
    )
    for pattern in kinds:
        matches = (c for c in table.matching(pattern) if c not in times)
        origins = origins or [c for c in matches if table.holds(c, could_be_origin)]
    if origins and not times:
        times = [c for c, text in table.words.items() if text == "date"]
    return origins, [c for c in times if c not in origins]


def _is_when(table: Table, column: int) -> bool:
    """The word is not enough: "Dev factor" and "Paid at valuation" hold no ages."""
    heading = table.words[column]
    if any(
        p.search(heading)
        for p in (vocabulary.PREVIOUS, vocabulary.FACTORS, vocabulary.YEAR_TO_DATE)
    ):
        return False
    is_amount = (
        measure_of(heading) and vocabulary.POSITION.search(heading) and table.holds_numbers(column)
    )
    return table.holds(column, could_be_when) and not is_amount


def _is_measure(table: Table, column: int) -> bool:
    heading = re.sub("(?:year )?to date", "", table.words[column])
    if not (table.names[column] and table.holds_numbers(column)) or vocabulary.CLAIM.search(
        heading
    ):
        return False
    if _BARE_TIME.search(heading) or (
        vocabulary.TIME.search(heading) and table.holds(column, is_time, 0.9)
    ):
        return False
    if not measure_of(heading) and table.holds(column, _is_year, 1):
        return False
    is_code = vocabulary.SEGMENT.search(heading) or vocabulary.REMARK.search(heading)
    return bool(measure_of(heading)) or not (is_code or _counts_the_rows(table.sample(column)))


def _is_year(cell: Cell) -> bool:
    return type(cell) is float and 1950 < cell < 2100 and cell.is_integer()


def _counts_the_rows(cells: list[Cell]) -> bool:
    numbers = [cell for cell in cells if type(cell) is float]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    return len(numbers) > 4 and numbers[0] in (0, 1) and steps == {1}


def _is_listing(table: Table, options: Options, origin: int, time: int, has_claims: bool) -> bool:
    if "transaction_column" in options or "development_column" in options:
        return "transaction_column" in options
    heading = table.words[time]
    if not (vocabulary.TRANSACTION.search(heading) or heading == "date"):
        return False
    by_day = any(is_day(cell) for c in (origin, time) for cell in set(table.sample(c)))
    return by_day or has_claims or any(word in heading for word in ("date", "datum", "fecha"))
