"""Labels of development: ages such as 12, "12m" or "Dev 1", or calendar periods."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from reserving.data.cells import Cell
from reserving.data.dates import plain
from reserving.data.periods import Period, parse_period, parse_periods, spans
from reserving.reading.words.vocabulary import PREMIUM, SUMMARY, words

_AGE = re.compile(r"([a-z][a-z ._+-]*?)? ?([0-9]{1,4}(?:\.[0-9]+)?) ?([a-z][a-z. ]*)?\+?")
_INTERVAL = re.compile(r"([0-9]{1,4}) ?(?:-|\u2013|to|:) ?([0-9]{1,4})( ?[a-z]+)?")
_UNITS = {
    1: re.compile(r"\b(?:m|mos?|mths?|months?|monthly|mois|monate?|mes|meses)\b"),
    3: re.compile(r"\b(?:q|qtrs?|quarters?|quarterly|trimestres?|quartale?)\b"),
    6: re.compile(r"\b(?:h|half years?|semestres?|halbjahre?)\b"),
    12: re.compile(r"(?<!half )\b(?:y|dy|yrs?|years?|ans?|annees?|jahre?|anos?)\b"),
}


class Age(NamedTuple):
    number: float
    # Months in its unit, where the label names one.
    unit: int | None = None
    # Where an interval such as 12-24 starts.
    since: float | None = None


def unit_of(text: str) -> int | None:
    units = [months for months, pattern in _UNITS.items() if pattern.search(text)]
    return units[0] if len(units) == 1 else None


def parse_age(cell: Cell) -> Age | None:
    if isinstance(cell, float):
        return (
            Age(cell)
            if 0 <= cell < 1900 or (cell < 20_000 and cell % 12 == 0 and cell > 2200)
            else None
        )
    if not isinstance(cell, str):
        return None
    text = plain(cell)
    if match := _INTERVAL.fullmatch(text):
        since, number = float(match[1]), float(match[2])
        return Age(number, unit_of(match[3] or ""), since) if since < number < 1900 else None
    if (match := _AGE.fullmatch(text)) and float(match[2]) < 1900:
        affixes = words(f"{match[1] or ''} {match[3] or ''}")
        if not (SUMMARY.search(affixes) or PREMIUM.search(affixes)):
            return Age(float(match[2]), unit_of(affixes))
    return None


def is_development(cell: Cell) -> bool:
    if type(cell) is float and 0 <= cell < 1900:
        return True
    return parse_age(cell) is not None or parse_period(cell) is not None


def parse_ages(labels: Sequence[Cell]) -> list[Age] | None:
    """The ages of a whole header, or None if it holds calendar periods or anything else."""
    if any(type(label) is not float for label in labels) and parse_periods(labels):
        return None
    ages = [age for label in labels if (age := parse_age(label))]
    return ages if len(ages) == len(labels) else None


def is_progression(numbers: Sequence[float]) -> bool:
    """Whether numbers run as ages do: 1, 2, 3 or 12, 24, 36 or 6, 18, 30."""
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    return len(steps) == 1 and (step := steps.pop()) in (1, 3, 6, 12) and 0 <= numbers[0] <= step


def calendar_ends(periods: Sequence[Period], name_periods: bool, year_end: int) -> list[int]:
    """When each calendar label's period ends.

    2024-01 is the half-year that starts then if `name_periods`, and otherwise January itself.
    """
    points = [period for period in periods if period.kind in ("month", "start")]
    length = spans(points)[1] if points else 0
    ends = []
    for period in periods:
        if period.length:
            ends.append(spans([period], year_end)[0][0] + period.length)
        elif period.kind != "end" and name_periods:
            ends.append(period.month + length)
        else:
            ends.append(period.month + (period.kind == "month"))
    return ends
