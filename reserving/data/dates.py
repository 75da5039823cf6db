"""Dates as people and spreadsheets write them."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from reserving.data.cells import Cell

#: The date whose serial number is 0: in most workbooks, and in those set to the 1904 system.
DAY_ZERO, DAY_ZERO_1904 = dt.date(1899, 12, 30), dt.date(1904, 1, 1)
_day_zero = ContextVar("day_zero", default=DAY_ZERO)

MONTH_NAMES = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
]
_MONTH_WORDS = [
    "jan|january|janv|janvier|januar|ene|enero",
    "feb|february|fev|fevr|fevrier|februar|febrero",
    "mar|march|mars|marz|mrz|marzo",
    "apr|april|avr|avril|abr|abril",
    "may|mai|mayo",
    "jun|june|juin|juni|junio",
    "jul|july|juil|juillet|juli|julio",
    "aug|august|aout|ago|agosto",
    "sep|sept|september|septembre|septiembre",
    "oct|october|octobre|okt|oktober|octubre",
    "nov|november|novembre|noviembre",
    "dec|december|decembre|dez|dezember|dic|diciembre",
]
MONTHS = {word: k for k, words in enumerate(_MONTH_WORDS, 1) for word in words.split("|")}

TIME_OF_DAY = r"[ tT]\d{1,2}:\d\d.*$"
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d|(?<=\D)\d)\2(\d\d|(?<=\D)\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)")
_DAY_NAME = re.compile(r"(\d\d?)(?:st|nd|rd|th|er)?\W*(?:de )?([a-z]+)\W*(?:de )?(\d{4}|\d\d)")
_NAME_DAY = re.compile(r"([a-z]+)\W*(\d\d?)(?:st|nd|rd|th)?\W+(\d{4})")


def plain(text: str) -> str:
    """Lower case, without accents."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in parts if not unicodedata.combining(letter))
    return text.lower()


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 50 else 1900)


@contextmanager
def serials_from(day_zero: dt.date) -> Iterator[None]:
    """Within this, serial numbers are dates as a workbook with that day zero counts them."""
    token = _day_zero.set(day_zero)
    try:
        yield
    finally:
        _day_zero.reset(token)


def may_be_date(number: float) -> bool:
    """Whether a number is a spreadsheet's serial from 1950 to 2099, or shaped like 20241231."""
    return 18264 <= number < 73051 or (19e6 < number < 21e6 and number.is_integer())


def parse_date(cell: Cell, day_first: bool = True) -> dt.date | None:
    """The date in a cell, if any. `day_first` settles only dates such as 01/02/2024."""
    if cell is None or isinstance(cell, dt.date):
        return cell
    if isinstance(cell, float):
        if not may_be_date(cell):
            return None
        if cell > 1e6:
            return parse_date(f"{cell:.0f}")
        return _day_zero.get() + dt.timedelta(int(cell))
    text = re.sub(TIME_OF_DAY, "", plain(cell))
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = int(match[1]), int(match[3]), int(match[4])
    elif match := _YEAR_LAST.fullmatch(text):
        year, month, day = full_year(match[4]), int(match[3]), int(match[1])
        if not day_first and match[2] != ".":  # nobody writes month first with points
            month, day = day, month
    elif match := _DAY_NAME.fullmatch(text):
        year, month, day = full_year(match[3]), MONTHS.get(match[2], 0), int(match[1])
    elif match := _NAME_DAY.fullmatch(text):
        year, month, day = int(match[3]), MONTHS.get(match[1], 0), int(match[2])
    else:
        return None
    try:
        return dt.date(year, month, day) if 1900 <= year <= 2200 else None
    except ValueError:
        return None
