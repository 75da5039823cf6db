"""Numbers written as text, in any usual locale."""

import re
from collections.abc import Iterable

from reserving.data.cells import Cell, Rows
from reserving.reading.found import UnsettledError, either

_CURRENCY = re.compile(r"(?:US|[ACR])?\$|[€£¥₹]|\b(?:USD|EUR|GBP|CHF|CAD|AUD|kr)\b")
_GAPS = re.compile(r"[\s'\u2019]")
_SHAPE = re.compile(r"(\(?)([-+]?) ?([0-9.,][0-9.,\s'\u2019]*)([eE][-+]?[0-9]{1,2})?(-?)(%?)(\)?)")
_DASHES = frozenset(("-", "--", "\u2013", "\u2014", "\u2212"))
_NOT_AVAILABLE = frozenset(("na", "n/a", "n.a", "nan", "null", "none", "xxx", "xxxx"))
# Schedule P numbers its lines, as in "2. 2015", and leads the eye along them with points.
# A year may also carry a footnote, as in "2022 (restated)".
_DRESSED_YEAR = re.compile(
    r"[0-9]{1,2}\. +((?:19|20)\d\d)|((?:19|20)\d\d) ?(?:\((?:\w|restated)\)|[¹²³])"
)
_LEADERS = re.compile(r"^\.{2,}|\.{2,}$")


def _digits(decimal: str) -> re.Pattern[str]:
    group = rf"[{',' if decimal == '.' else '.'}_]"
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:(?:{group}[0-9]{{3}})+|(?:,[0-9]{{2}})+,[0-9]{{3}})"
    return re.compile(rf"({whole})(?:[{decimal}]([0-9]+))?")


_DIGITS = {decimal: _digits(decimal) for decimal in ".,"}


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and _CURRENCY.sub("", cell).strip() in _DASHES


def is_not_available(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower().strip(". ") in _NOT_AVAILABLE


def is_entry(cell: Cell) -> bool:
    """As against a blank, or a zero, a dash or NA that may stand for one."""
    return bool(cell) and not (type(cell) is str and (is_dash(cell) or is_not_available(cell)))


def currencies_in(cells: Iterable[Cell]) -> list[str]:
    """The signs and codes written with some numbers."""
    found = (_CURRENCY.search(cell) for cell in cells if type(cell) is str)
    return sorted({match[0] for match in found if match})


def readings(text: str) -> dict[str, float]:
    """The number that text holds, for each decimal mark under which it is one."""
    if text.isdigit() and text.isascii() and text[0] != "0" and len(text) < 200:
        return dict.fromkeys(_DIGITS, float(text))
    if text[4:5] == text[7:8] == "-":  # a date, of which a listing has thousands
        return {}
    text = _LEADERS.sub("", text).strip()
    if year := _DRESSED_YEAR.fullmatch(text):
        return dict.fromkeys(_DIGITS, float(year[1] or year[2]))
    shape = _SHAPE.fullmatch(_CURRENCY.sub("", text).replace("\u2212", "-").strip())
    if shape is None or bool(shape[1]) != bool(shape[7]):
        return {}
    opening, sign, digits, exponent, trailing, percent, _ = shape.groups()
    minuses = len(opening) + (sign == "-") + len(trailing)
    digits = _GAPS.sub("_", digits.strip())
    found = {}
    for decimal, pattern in _DIGITS.items():
        if minuses < 2 and (match := pattern.fullmatch(digits)):
            whole = re.sub(r"\D", "", match[1]) or "0"
            number = float(f"{whole[:200]}.{match[2] or 0}{exponent or ''}")
            found[decimal] = number * (-1 if minuses else 1) / (100 if percent else 1)
    if len(found) == 2 and found["."] != found[","] and re.search("^[^R]*[$£]", text):
        del found[","]
    return found


def decimal_mark(numbers: Iterable[dict[str, float]], separator: str | None = None) -> str | None:
    """The mark that some `readings` prove, or else the one that a file's separator implies."""
    proven = {next(iter(found)) for found in numbers if len(found) == 1}
    if proven:
        return proven.pop() if len(proven) == 1 else None
    return "." if separator == "," else None


def parse_numbers(
    texts: Iterable[str], decimal: str | None, separator: str | None = None
) -> dict[str, float]:
    """The number in each text that holds one. All of them together settle the decimal mark."""
    parsed = {text: found for text in texts if (found := readings(text))}
    mark = decimal or decimal_mark(parsed.values(), separator)
    numbers = {}
    for text, found in parsed.items():
        if mark in found:
            numbers[text] = found[mark]
        elif len(set(found.values())) > 1:
            # Outside files with semicolons, 1,234 is all but always a thousand and more.
            if "." in text or separator == ";":
                raise UnsettledError(
                    f'The number "{text}" could be {found["."]:g} or {found[","]:g}. Give the '
                    'decimal mark (--decimal "." or --decimal ","), or store it as a number.',
                    either("decimal", *(",." if separator == ";" else ".,")),
                )
            numbers[text] = found["."]
        elif decimal is None:
            numbers[text] = next(iter(found.values()))
    return numbers


def with_numbers(rows: Rows, decimal: str | None, separator: str | None = None) -> Rows:
    """The rows, with numbers in place of the text that holds them."""
    texts = dict.fromkeys([cell for row in rows for cell in row if type(cell) is str])
    numbers = parse_numbers(texts, decimal, separator) if texts else None
    if not numbers:
        return rows
    return [
        [numbers.get(cell, cell) if type(cell) is str else cell for cell in row] for row in rows
    ]
