"""CSV and TSV files: the encoding, the separator and the rows."""

import codecs
import csv
import io
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace

from reserving.errors import ReservingError, quoted
from reserving.reading.sheet import Sheet, closed_up

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "cp936", "mac_roman"]
#: The rows of a large file from which its layout is worked out.
FIRST_ROWS = 2100
_SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    "&": "ampersands",
    ",": "commas",
    " ": "spaces",
}


@dataclass(frozen=True)
class Text:
    content: str
    encoding: str
    separator: str


def decode(data: bytes, encoding: str | None, whole: bool = True) -> Text:
    """A file's text. With `whole` false, the data is only its beginning."""
    encoding = encoding or _encoding(data, whole)
    try:
        content = codecs.getincrementaldecoder(encoding)().decode(data, final=whole)
    except (LookupError, UnicodeError, TypeError):
        raise ReservingError(
            f"The file is not text in the encoding {quoted(encoding)}, or is cut short. "
            "Give the right one (--encoding), or save it as CSV in UTF-8."
        ) from None
    content = content.lstrip("\ufeff").rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x19]", content):
        raise ReservingError("The file is neither text nor a workbook. Save it as CSV or xlsx.")
    return Text(content, encoding, _separator(content))


def _encoding(data: bytes, whole: bool) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, final=whole)
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        # A few accents cannot tell code pages apart, so the western one wins where it reads well.
        matches = from_bytes(data[:200_000], cp_isolation=_CODE_PAGES)
        plausible = [name for match in matches for name in match.could_be_from_charset]
        return "cp1252" if "cp1252" in plausible or not plausible else plausible[0]
    return "utf-8"


def _separator(content: str) -> str:
    if declared := re.match(r'"?sep=([\t;|,])', content):
        return declared[1]
    unquoted = re.sub(r'"[^"]*"', "0", content[:100_000])
    lines = [line for line in unquoted.splitlines() if re.search(r"\d", line)]
    # A comma may be a decimal mark, so any other separator that most lines hold comes first.
    for separator in "\t;|":
        if 2 * sum(separator in line for line in lines) >= max(len(lines), 1):
            return separator
    if 2 * sum(bool(re.search(r"\d *& *[-\d&]", line)) for line in lines) > len(lines):
        return "&"  # a table copied from a paper's source
    # As R and fixed-width reports write it. A comma there only parts thousands.
    spaced = sum(bool(re.search(r"\S +[-\d(]", line)) for line in lines)
    commas = sum(bool(re.search(r",(?!\d{3}\b)", line)) for line in lines)
    return " " if 2 * spaced > len(lines) > 4 * commas else ","


def text_sheet(text: Text, whole: bool = True) -> Sheet:
    filled, widths, count = {}, [], 0
    for count, line in enumerate(_lines(text), 1):
        if line:
            widths.append(len(line))
        if any(line):
            filled[count - 1] = line
        if not whole and len(filled) > FIRST_ROWS:
            break
    if not whole:
        filled.pop(count - 1, None)
    elif text.separator != " ":
        _refuse_cut_short(text.content, count, widths)
    first, second = filled.get(0), filled.get(1, [""])
    if len(widths) > 2 and set(widths[1:]) == {widths[0] + 1} and first and second[-1]:
        first.insert(0, "")  # R writes no heading over its row names
    reading = (
        f"{text.encoding.removesuffix('-sig')} text, separated by {_SEPARATORS[text.separator]}"
    )
    return replace(
        closed_up(filled), corner=(0, 0), separator=text.separator, reading=(("File", reading),)
    )


def _lines(text: Text) -> Iterator[list[str]]:
    content = text.content
    if text.separator == " " and re.search(r"\d  +[-\d(]", content) and '"' not in content:
        yield from _in_columns(content.splitlines())
        return
    if text.separator == " ":
        content = re.sub(r" +(?=[\r\n]|\Z)", "", content)
        # The words before a row's numbers are one label, such as Accident year.
        content = re.sub(
            r"(?m)^ *([^\W\d]+(?: [^\W\d]+)+)(?=(?: [\d.,]+){3,}\r?$)", r'"\1"', content
        )
    if text.separator == "&":
        content = re.sub(r"\\\\|\\hline", "", content)
    reader = csv.reader(
        io.StringIO(content, newline=""), delimiter=text.separator, skipinitialspace=True
    )
    try:
        yield from reader
    except csv.Error as error:
        raise ReservingError(
            f"Line {reader.line_num} is not valid CSV ({error}). Mend it."
        ) from None


def _in_columns(lines: list[str]) -> Iterator[list[str]]:
    """Text that is lined up with spaces. Only its position shows which cell of a row is blank."""
    fields = [list(re.finditer(r"\S+", line)) for line in lines]
    numeric = [row for row in fields if 2 * sum(f[0][-1].isdigit() for f in row) >= len(row) > 1]
    inked = {place for row in numeric for field in row for place in range(*field.span())}
    starts = sorted(place for place in inked if place - 1 not in inked) or [0]
    for row in fields:
        cells = [""] * len(starts)
        for field in row:
            column = max(bisect_right(starts, field.end() - 1) - 1, 0)
            cells[column] = f"{cells[column]} {field[0]}".lstrip()
        yield cells


def _refuse_cut_short(content: str, lines: int, widths: list[int]) -> None:
    open_quote = content.count('"') % 2 and lines and re.search(r'(^|[,;\t|\n])"[^"]*\Z', content)
    short_line = len(widths) > 2 and len(set(widths[:-1])) == 1 and widths[-1] < widths[0]
    if open_quote or (short_line and not content.endswith(("\n", "\r"))):
        raise ReservingError(
            f"The file stops in the middle of line {lines:,}, so it seems to be cut short. "
            "Export it again."
        )
