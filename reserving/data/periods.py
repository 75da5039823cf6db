"""Periods and their labels.

Time is a count of months: January 2024 starts at 2024 * 12 and the year ends at 2025 * 12.
"""

import datetime as dt
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from reserving.data.cells import Cell, cell_text, clean
from reserving.data.dates import MONTHS, full_year, may_be_date, parse_date, plain
from reserving.errors import ReservingError, quoted

Label = int | str

GRAIN_NAMES = {12: "year", 6: "half-year", 3: "quarter", 1: "month"}
_GRAIN_WORDS = {
    12: "y|years?|yearly|annual|12",
    6: "h|s|half|half.?years?|half.?yearly|semester|6",
    3: "q|quarters?|quarterly|3",
    1: "m|months?|monthly|1",
}

_PREFIX = re.compile(r"^(?:[aucrpf]y|uw[y ]?|(?:accident|origin|underwriting|year|yr)\b|\W)+")
_SPLIT_YEAR = re.compile(r"(\d{4}) ?[-/\u2013] ?(\d{4}|\d\d)")
_PART = re.compile(r"(\d{4})\W*([qths])(\d)")
_PART_FIRST = re.compile(r"(?:([qths])(\d)|(\d)([qths]))\W*(\d{4}|\d\d)")
_MONTH = re.compile(r"(\d{4})(?:[-/. ]|m)(\d\d?|[a-z]+)")
_MONTH_FIRST = re.compile(r"(\d\d?)[-/.](\d{4})|([a-z]+)\W*(\d{4}|\d\d)")


class Period(NamedTuple):
    """What a label says of time.

    A "span" (2024Q1), a "year" or a "split" year (2023/24) has a start and a length. A "month"
    may stand for a longer period. A date is the "start" or the "end" of one.
    """

    kind: Literal["year", "split", "span", "month", "start", "end"]
    month: int
    length: int = 0


_YEARS = {float(year): Period("year", year * 12, 12) for year in range(1900, 2201)}


def parse_period(cell: Cell) -> Period | None:
    """The period that a label names: 2021, AY2021, 2020/21, 2021Q3, 2021-07 or a date."""
    if isinstance(cell, float):
        if cell in _YEARS:
            return _YEARS[cell]
        if 195000 < cell < 210000 and 1 <= cell % 100 <= 12 and cell.is_integer():
            return Period("month", int(cell // 100 * 12 + cell % 100) - 1)
        if not may_be_date(cell):
            return None
    if isinstance(cell, str):
        if len(cell) > 40 or not any(map(str.isdigit, cell)):
            return None
        if named := _named_period(_PREFIX.sub("", plain(cell)).rstrip("* ")):
            return named
    # Of the two readings of 01/07/2024, only one begins or ends a month.
    for day_first in (True, False):
        date = parse_date(cell, day_first)
        if date is None:
            continue
        if date.day == 1:
            return Period("start", month_of(date))
        if date == month_end(month_of(date) + 1):
            return Period("end", month_of(date) + 1)
    return None


def _named_period(text: str) -> Period | None:
    if re.fullmatch(r"[0-9]{4}", text):
        return parse_period(float(text))
    split = _SPLIT_YEAR.fullmatch(text)
    if split and str(int(split[1]) + 1).endswith(split[2]):
        return _dated("split", split[1], 1, 12)
    if match := _PART.fullmatch(text):
        return _dated("span", match[1], int(match[3]), 3 if match[2] in "qt" else 6)
    if match := _PART_FIRST.fullmatch(text):
        length = 3 if (match[1] or match[4]) in "qt" else 6
        return _dated("span", match[5], int(match[2] or match[3]), length)
    if match := _MONTH.fullmatch(text):
        year, month = match[1], match[2]
    elif match := _MONTH_FIRST.fullmatch(text):
        year, month = match[2] or match[4], match[1] or match[3]
    else:
        return None
    return _dated("month", year, int(month) if month.isdigit() else MONTHS.get(month, 0), 1)


def _dated(
    kind: Literal["split", "span", "month"], year: str, number: int, length: int
) -> Period | None:
    if not (1900 <= full_year(year) <= 2200 and 1 <= number <= 12 // length):
        return None
    start = full_year(year) * 12 + (number - 1) * length
    return Period(kind, start, 0 if kind == "month" else length)


def parse_periods(labels: Sequence[Cell]) -> list[Period] | None:
    """The periods of a whole row or column of labels, or None unless every one is a period."""
    periods = []
    for label in labels:
        period = parse_period(label)
        if period is None:
            return None
        periods.append(period)
    kinds = {(kind, length) for kind, _, length in periods}
    if kinds == {("split", 12), ("month", 0)}:  # 2003-04 among 2003-03 and 2003-05 is a month
        again = [
            _dated("month", str(p.month // 12), (p.month // 12 + 1) % 100, 1)
            if p.kind == "split"
            else p
            for p in periods
        ]
        return None if None in again else [period for period in again if period]
    return periods if len(kinds) == 1 else None


def spans(periods: Sequence[Period], year_end: int = 12) -> tuple[list[int], int]:
    """The start of each period and their common length, in months."""
    kind, _, length = periods[0]
    months = [period.month for period in periods]
    if not length:
        gaps = (b - a for a, b in pairwise(sorted(set(months))))
        length = math.gcd(12, *gaps)
    if kind == "end":
        shift = -length
    elif kind == "month":  # March, June, September and December close a longer period
        shift = 1 - length if months[0] % 3 == 2 else 0
    elif kind == "split":
        shift = year_end % 12
    else:  # a fiscal year takes the name of the year in which it ends
        shift = year_end - 12 if kind == "year" else 0
    return [month + shift for month in months], length


@dataclass(frozen=True)
class Origins:
    """Origin periods on one time line. Undated ones are laid out as if from year 1."""

    labels: tuple[Label, ...]
    starts: tuple[int, ...]
    grain: int
    dated: bool

    def taken(self, rows: Iterable[int]) -> "Origins":
        labels, starts = zip(*((self.labels[i], self.starts[i]) for i in rows), strict=True)
        return Origins(labels, starts, self.grain, self.dated)

    def valuation(self, end: int) -> dt.date | float:
        """A point on the time line as a user gives it: a date, or the number of a period."""
        return month_end(end) if self.dated else end / self.grain - 1


def dated_origins(labels: Sequence[Cell], year_end: int = 12) -> Origins | None:
    periods = parse_periods(labels)
    if not periods:
        return None
    starts, grain = spans(periods, year_end)
    if periods[0].kind in ("month", "start", "end"):
        names = tuple(period_label(start, grain) for start in starts)
    else:
        names = tuple(map(as_label, labels))
    return Origins(names, tuple(starts), grain, dated=True)


def numbered_origins(labels: Sequence[Cell], grain: int) -> Origins:
    """Origins without dates: in the order of their numbers if they have any, or as given."""
    numbers = [origin_number(label) for label in labels]
    if None in numbers:
        numbers = list(range(1, len(labels) + 1))
    starts = tuple((number or 0) * grain for number in numbers)
    return Origins(tuple(map(as_label, labels)), starts, grain, dated=False)


def origin_number(label: Cell) -> int | None:
    """The 3 of a label such as 3, "AY3" or "Year 3"."""
    if isinstance(label, str):
        match = re.fullmatch(r"[0-9]{1,4}", _PREFIX.sub("", plain(label)))
        label = float(match[0]) if match else None
    if isinstance(label, float) and label.is_integer() and 0 <= label < 1900:
        return int(label)
    return None


def as_label(cell: Cell) -> Label:
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell_text(cell)


def period_label(start: int, length: int) -> Label:
    """A label that reads back as the same period."""
    year, month = divmod(start, 12)
    if length == 12:
        return year if month == 0 else f"{year}-{month + 1:02}-01"
    if length in (3, 6) and month % length == 0:
        return f"{year}{'Q' if length == 3 else 'H'}{month // length + 1}"
    return f"{year}-{month + 1:02}" + ("" if length == 1 else "-01")


def month_of(date: dt.date) -> int:
    return date.year * 12 + date.month - 1


def month_end(end: int) -> dt.date:
    """The last day before the month `end` starts."""
    return dt.date(end // 12, end % 12 + 1, 1) - dt.timedelta(1)


def parse_valuation(valuation: object, year_end: int = 12) -> int:
    """The end of the month, quarter or year that a valuation names."""
    cell = clean(valuation)
    period = parse_period(cell)
    if period is None:
        raise ReservingError(
            f"The valuation {quoted(cell)} is not the end of a month. "
            'Give a date such as 2024-12-31, or a period such as 2024 or "2024Q2".'
        )
    if period.kind in ("start", "end"):
        return period.month
    if period.kind == "month":
        return period.month + 1
    (start,), length = spans([period], year_end)
    return start + length


def parse_grain(grain: object) -> int:
    """Months in a "year", "half-year", "quarter" or "month"."""
    text = plain(cell_text(clean(grain)))
    for months, words in _GRAIN_WORDS.items():
        if re.fullmatch(words, text):
            return months
    raise ReservingError(
        f'The grain {quoted(text)} is not known. Use "year", "half-year", "quarter" or "month".'
    )


def parse_year_end(year_end: object) -> int:
    """The month, 1 to 12, in which the year ends: December unless given."""
    cell = clean(year_end)
    if cell is None:
        return 12
    text = plain(cell_text(cell))
    if date := parse_date(cell):
        return date.month
    month = int(text) if re.fullmatch(r"[0-9]{1,2}", text) else MONTHS.get(text.strip("0123 "), 0)
    if not 1 <= month <= 12:
        raise ReservingError(
            f'The year end {quoted(cell)} is not a month. Give 1 to 12, or a name such as "June".'
        )
    return month
