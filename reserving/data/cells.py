"""What one cell holds, whichever program it came from."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from reserving.errors import ReservingError, quoted

Cell = float | str | dt.date | None
Rows = list[list[Cell]]
#: What a user gives for an argument: one value, or cells as lists, an array or pandas.
CellsLike = object

# Far beyond any currency, and small enough that sums of squares stay finite.
LARGEST_AMOUNT = 1e100
# Stands for a formula in a file that no spreadsheet program has calculated.
UNCALCULATED = "#UNCALCULATED!"
# COM hands an error over as this number plus Excel's own code for it.
_COM_ERROR = -2146828288
_ERROR_CODES = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}
# A workbook cannot hold these, and a terminal would obey them.
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def clean(raw: object) -> Cell:
    """A blank becomes None, a number a float, and an error its text, such as "#N/A"."""
    if raw is None:
        return None
    if isinstance(raw, str):
        raw = raw if raw.isprintable() else _CONTROLS.sub(" ", raw)
        return raw.strip().strip("\u200b\ufeff") or None
    if isinstance(raw, bool):
        return "TRUE" if raw else "FALSE"
    if isinstance(raw, int) and 2000 <= raw - _COM_ERROR < 2100:
        return _ERROR_CODES.get(raw - _COM_ERROR, "#ERROR!")
    if isinstance(raw, (float, int, Real, Decimal)):
        try:
            number = float(raw)
        except (OverflowError, ValueError):
            return "#NUM!"
        return None if number != number else "#NUM!" if math.isinf(number) else number
    text = str(raw)
    if text in ("NaT", "<NA>", "--"):  # the blanks of pandas and of masked arrays
        return None
    if isinstance(raw, dt.datetime):
        return raw.date()
    return raw if isinstance(raw, dt.date) else text.strip() or None


def as_written(raw: object) -> Cell:
    """As `clean`, but a whole number that a float would round, such as a claim's, becomes text."""
    cell = clean(raw)
    if type(cell) is float and abs(cell) >= 2**53 and isinstance(raw, (Integral, Decimal)):
        return str(raw)
    return cell


def is_error(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return False
    return cell.startswith(("#N/A", "Err:")) or (cell[:1] == "#" and cell[-1] in "!?")


def to_rows(data: Any, clean: Callable[[object], Cell] = clean) -> Rows:
    """Clean cells in a rectangle, from a value, a list, lists of lists, an array or pandas."""
    if hasattr(data, "columns") and hasattr(data, "to_numpy"):
        data = _frame_rows(data)
    elif isinstance(data, Mapping) or (hasattr(data, "items") and hasattr(data, "to_numpy")):
        data = _labelled_rows(data)
    elif hasattr(data, "tolist"):
        data = (data.astype("datetime64[D]") if data.dtype.kind == "M" else data).tolist()
    if not _is_sequence(data):
        return [[clean(data)]]
    data = list(data)
    if not any(map(_is_sequence, data)):
        data = [data]
    rows: Rows = [
        # Nearly every cell is a blank or a finite float, and this is every formula's hot path.
        [c if c is None or (type(c) is float and c - c == 0) else clean(c) for c in row]
        if _is_sequence(row)
        else [clean(row)]
        for row in data
    ]
    width = max(1, *map(len, rows))
    return [row if len(row) == width else row + [None] * (width - len(row)) for row in rows]


def joined_text(data: CellsLike) -> str:
    """A list that may be typed in one cell or spread over several, with commas between."""
    return ",".join(cell_text(cell) for row in to_rows(data) for cell in row)


def _is_sequence(value: object) -> bool:
    if isinstance(value, (list, tuple)):
        return True
    scalar = isinstance(value, (str, bytes)) or getattr(value, "ndim", 1) == 0
    return not scalar and isinstance(value, Iterable)


def _counts_from_zero(labels: Any) -> bool:
    """Whether these are the labels that pandas makes up, which say nothing."""
    return getattr(labels, "name", None) is None and list(labels) == list(range(len(labels)))


def _frame_rows(frame: Any) -> list[list[object]]:
    body: list[list[object]] = frame.to_numpy(dtype=object).tolist()
    header = [
        " ".join(map(str, name)) if isinstance(name, tuple) else name for name in frame.columns
    ]
    if not _counts_from_zero(frame.index):
        header = [*frame.index.names, *header]
        labels = [key if isinstance(key, tuple) else (key,) for key in frame.index]
        body = [[*label, *row] for label, row in zip(labels, body, strict=True)]
    return body if _counts_from_zero(frame.columns) else [header, *body]


def _labelled_rows(data: Any) -> list[list[object]]:
    if hasattr(data, "to_numpy") and _counts_from_zero(data.index):
        return [[value] for value in data]
    return [[key, *(value if _is_sequence(value) else [value])] for key, value in data.items()]


def is_blank(data: object) -> bool:
    """Whether an argument was left out, or points at empty cells only."""
    if hasattr(data, "latest_age"):  # a triangle, which as a cell would be written out in full
        return False
    return data is None or all(cell is None for row in to_rows(data) for cell in row)


def not_a_number(cell: Cell, where: str, blank_allowed: bool = False) -> ReservingError:
    """The refusal of a cell that should hold a number."""
    if cell is None:
        return ReservingError(f"{where} is blank. Enter a number.")
    if cell == UNCALCULATED:
        return ReservingError(
            f"{where} holds a formula with no saved value. Open the workbook and save it again."
        )
    if is_error(cell):
        return ReservingError(f"{where} holds the error {cell}. Mend the formula in that cell.")
    kind = "date" if isinstance(cell, dt.date) else "text"
    advice = ", or leave the cell blank if it is unknown" if blank_allowed else ""
    return ReservingError(f"{where} holds the {kind} {quoted(cell)}. Enter a number{advice}.")


def too_large(number: float, where: str) -> ReservingError:
    return ReservingError(f"{where} is {number:g}, which is too large to be meant. Correct it.")


def cell_text(cell: object) -> str:
    """A label as text: 2021.0 is "2021"."""
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def address(row: int, column: int) -> str:
    """A1 notation for a position counted from zero."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row + 1}"


def column_number(letters: str) -> int:
    """A is 1, and AA is 27."""
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters)))
