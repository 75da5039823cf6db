"""CSV and TSV files: the encoding, the separator and the rows."""

import codecs
import csv
import io
import re
from dataclasses import dataclass

from reserving.data.cells import Rows, to_rows
from reserving.errors import ReservingError, quoted
from reserving.reading.sheet import Sheet

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "cp936", "mac_roman"]
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_MOST_CELLS = 50_000_000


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
    return ","


def text_sheet(text: Text, whole: bool = True) -> Sheet:
    reader = csv.reader(
        io.StringIO(text.content, newline=""), delimiter=text.separator, skipinitialspace=True
    )
    try:
        lines = list(reader)
    except csv.Error as error:
        raise ReservingError(
            f"Line {reader.line_num} is not valid CSV ({error}). Mend it."
        ) from None
    if not whole:
        del lines[-1]
    widths = [len(line) for line in lines if line]
    if len(lines) * max(widths, default=0) > _MOST_CELLS:
        raise ReservingError(f"The file has over {_MOST_CELLS:,} cells. Keep just the data in it.")
    if whole:
        _refuse_cut_short(text.content, lines, widths)
    if len(widths) > 2 and set(widths[1:]) == {widths[0] + 1} and lines[0] and lines[1][-1]:
        lines[0].insert(0, "")  # R writes no heading over its row names
    rows: Rows = to_rows(lines or [[]])
    reading = (
        f"{text.encoding.removesuffix('-sig')} text, separated by {_SEPARATORS[text.separator]}"
    )
    return Sheet(rows, corner=(0, 0), separator=text.separator, reading=(("File", reading),))


def _refuse_cut_short(content: str, lines: list[list[str]], widths: list[int]) -> None:
    open_quote = content.count('"') % 2 and lines and re.search(r'(^|[,;\t|\n])"[^"]*\Z', content)
    short_line = len(widths) > 2 and len(set(widths[:-1])) == 1 and widths[-1] < widths[0]
    if open_quote or (short_line and not content.endswith(("\n", "\r"))):
        raise ReservingError(
            f"The file stops in the middle of line {len(lines):,}, so it seems to be cut short. "
            "Export it again."
        )
