"""Labels of development: ages such as 12, "12m" or "Dev 1", or calendar periods."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from reserving.data.cells import Cell, cell_text
from reserving.data.dates import plain
from reserving.data.periods import Period, parse_period, parse_periods, period_label, spans
from reserving.reading.words.vocabulary import PREMIUM, SUMMARY, words

_AGE = re.compile(r"([a-z][a-z ._+-]*?)? ?([0-9]{1,4}(?:\.[0-9]+)?) ?([a-z][a-z. ]*)?\+?")
_INTERVAL = re.compile(r"([0-9]{1,4}) ?(?:-|\u2013|to|:) ?([0-9]{1,4})( ?[a-z]+)?")
_UNITS = {
    1: re.compile(r"\b(?:m|mos?|mths?|months?|monthly|mois|monate?|mes|meses)\b"),
    3: re.compile(r"\b(?:q|qtrs?|quarters?|quarterly|trimestres?|quartale?)\b"),
    6: re.compile(r"\b(?:h|half years?|semestres?|halbjahre?)\b"),
    12: re.compile(r"(?<!half )\b(?:y|dy|yrs?|years?|ans?|annees?|jahre?|anos?)\b"),
}
_SPELLED = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen",
    "un deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze",
    "ein zwei drei vier funf sechs sieben acht neun zehn elf zwolf dreizehn vierzehn funfzehn",
    "un dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce quince",
)
_NUMBER_WORDS = {word: k for line in _SPELLED for k, word in enumerate(line.split(), 1)}
# An annual report's "Two years later", and its "At end of accident year".
_LATER = re.compile(
    r"(?:after )?(\w+) (\w+) (?:later|on|after|apres|plus tard|spater|danach|despues|mas tarde)"
    r"|(?:after|nach|apres) (\w+) (\w+)"
)
_AT_FIRST = re.compile(
    r"(?:.* )?(?:end of|fin de|fin del|final del|ende des|cierre del) (?:\w+ ){0,3}"
    r"(?:year|exercice|annee|\w*jahre?s|ano|ejercicio)(?: .*)?|(?:in the )?(?:same year"
    r"|year of \w+)"
    r"|at (?:the )?(?:\w+ )?year end"
)
_OPEN = re.compile(
    r"ult\w*\.?|tail|later|thereafter|9999?|>=? ?\d+\D*|\d+ ?\w* ?(?:& ?\+|\+|-ult\w*|(?:&|and|or"
    r"|et|und|y) \w+)"
)
_RELATIVE = re.compile(r"(?:(?:year|annee|ay) )?[nty](?: ?([-+\u2013\u2212]) ?([0-9]{1,2}))?")
_PERIOD_CODE = re.compile(r"((?:19|20)[0-9]{2})[-/. ]?0?([1-4])")
# Solvency II's codes for rows and columns, such as C0010.
_TEMPLATE_CODE = re.compile(r"[crz][0-9]{4}")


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
    return _age_in(cell) if len(cell) < 80 else None


@lru_cache(maxsize=4096)
def _age_in(label: str) -> Age | None:
    text = plain(label)
    if _TEMPLATE_CODE.fullmatch(text):
        return None
    if (years := relative_year(label)) is not None:
        return Age(abs(years))
    if _AT_FIRST.fullmatch(words(label)) and not re.search(r"\d{4}", text):
        return Age(0, 12)
    if match := _LATER.fullmatch(words(label)):
        count, unit = filter(None, match.groups())
        later = int(count) if re.fullmatch("[0-9]+", count) else _NUMBER_WORDS.get(count)
        return Age(later, unit_of(unit)) if later and unit_of(unit) else None
    if match := _INTERVAL.fullmatch(text):
        since, number = float(match[1]), float(match[2])
        return Age(number, unit_of(match[3] or ""), since) if since < number < 1900 else None
    if (match := _AGE.fullmatch(text)) and float(match[2]) < 1900:
        affixes = words(f"{match[1] or ''} {match[3] or ''}")
        if not (SUMMARY.search(affixes) or PREMIUM.search(affixes)):
            return Age(float(match[2]), unit_of(affixes))
    return None


def relative_year(cell: Cell) -> int | None:
    """The -5 of N-5, the 0 of N and the 2 of N+2."""
    match = _RELATIVE.fullmatch(plain(cell)) if isinstance(cell, str) else None
    return int(match[2] or 0) * (1 if match[1] == "+" else -1) if match else None


def is_open_age(cell: Cell) -> bool:
    """Whether a label stands for all that is later: "Ult", "10+", "5 & +" or 9999."""
    return _OPEN.fullmatch(plain(cell_text(cell))) is not None


def with_last_age(labels: list[Cell]) -> list[Cell]:
    """The labels, with one step past the others in place of "Ult" or 9999."""
    ends = [c for c in labels if is_open_age(c) and not (type(c) is str and parse_age(c))]
    rest = [label for label in labels if label not in ends]
    if len(ends) != 1 or not rest:
        return labels
    last: Cell
    if ages := sorted(parse_ages(rest) or (), key=lambda age: age.number):
        number = 2 * ages[-1].number - (ages[-2].number if len(ages) > 1 else 0) or 1.0
        units = {1: "months", 3: "quarters", 6: "half years", 12: "years"}
        last = f"{number:g} {units[ages[-1].unit]}" if ages[-1].unit else float(number)
    elif (periods := parse_periods(rest)) and periods[0].length:
        last = str(period_label(max(periods).month + periods[0].length, periods[0].length))
    else:
        return labels
    return [last if label in ends else label for label in labels]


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


def decoded(labels: Sequence[Cell], heading: str = "") -> Sequence[Cell]:
    """The labels, with codes such as 2024-02 spelled out if they count half-years or quarters."""
    codes = {}
    for label in labels:
        match = _PERIOD_CODE.fullmatch(cell_text(label))
        if match is None and parse_period(label):
            return labels
        if match:
            codes[label] = match[1], int(match[2])
    parts, years = {part for _, part in codes.values()}, {year for year, _ in codes.values()}
    # Months would not stop at February or April in every year.
    shown = {2: 6, 4: 3}.get(max(parts, default=0)) if len(years) > 1 and len(parts) > 1 else None
    length = unit_of(heading) if unit_of(heading) in (1, 3, 6) else shown
    if length not in (3, 6) or 2 * len(codes) < len(labels) or max(parts) * length > 12:
        return labels
    if {period and period.kind for period in map(parse_period, codes)} == {"split"}:
        return labels
    letter = "Q" if length == 3 else "H"
    return [f"{codes[c][0]}{letter}{codes[c][1]}" if c in codes else c for c in labels]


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
