"""Finding the cells and names of a workbook that call our formulas."""

import re
from collections.abc import Iterable

from reserving.data.cells import address
from reserving_addin.actions.workbook import Box, FormulaCell, Workbook
from reserving_addin.formulas import FORMULAS

# Text, and the quoted name of a sheet or a file.
_QUOTED = re.compile(r'"(?:[^"]|"")*"|\'(?:[^\']|\'\')*\'')


def _pattern(names: Iterable[str]) -> re.Pattern[str]:
    # A name that belongs to one sheet is given as Sheet!name, and used bare.
    uses = (rf"{re.escape(name.rpartition('!')[2])}(?![\w!])" for name in names)
    calls = rf"(?:{'|'.join(FORMULAS)})\s*\("
    return re.compile(rf"(?i)(?<!\w)(?:{'|'.join([calls, *uses])})")


def _matches(pattern: re.Pattern[str], formula: str) -> bool:
    return pattern.search(_QUOTED.sub('""', formula)) is not None


def calls_us(formula: str, names: Iterable[str] = ()) -> bool:
    return _matches(_pattern(names), formula)


def our_names(book: Workbook) -> dict[str, str]:
    """The defined names that call us, even through other names, with their formulas."""
    defined, ours = book.defined_names(), dict[str, str]()
    while more := {n: f for n, f in defined.items() if n not in ours and calls_us(f, ours)}:
        ours |= more
    return ours


def our_cells(book: Workbook, names: Iterable[str] = ()) -> list[FormulaCell]:
    """The formulas that call us, or use one of those names."""
    pattern = _pattern(names)
    return [cell for cell in book.formulas(pattern.pattern) if _matches(pattern, cell["formula"])]


def span(box: Box) -> str:
    top, left, height, width = box
    first, last = address(top, left), address(top + height - 1, left + width - 1)
    return first if first == last else f"{first}:{last}"
