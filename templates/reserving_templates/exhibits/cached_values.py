"""Putting each formula's value into the file, for readers that do not calculate."""

import re
from collections.abc import Iterable
from functools import partial
from importlib.util import find_spec
from typing import Any
from xml.sax.saxutils import escape

from reserving.data.cells import column_number
from reserving.errors import ReservingError
from reserving.progress import report, reported
from reserving_templates.package.cells import Value
from reserving_templates.package.drawings import cache_values
from reserving_templates.package.parts import Package
from reserving_templates.package.references import Area
from reserving_templates.package.workbook import Workbook

_CALCULATING = "Calculating sheets"
# A formula's cell, as it is first written.
_FORMULA = re.compile(r'<c r="([A-Z]+)(\d+)"([^>]*)>(<f>[^<]*</f>)<v/>')


def with_values(package: Package) -> Package:
    """Without formualizer the file has no values, and calculates when it is opened.

    Its own recalculate_xlsx_bytes refuses as many formulas as a monthly workpaper has.
    """
    report(0.0, _CALCULATING)
    if (engine := _evaluated(package.to_bytes(packed=False))) is None:
        report(1.0, _CALCULATING)
        return package

    def values_in(area: Area) -> list[Value]:
        found = (engine.get_value(area.sheet, row + 1, column + 1) for row, column in area.spots())
        return [value if isinstance(value, str | None) else float(value) for value in found]

    for sheet, part in reported(Workbook(package).sheets.items(), _CALCULATING):
        filled = _FORMULA.sub(partial(_with_value, engine, sheet), package.read(part).decode())
        package.write(part, filled.encode())
        for drawing in package.linked(part, "drawing"):
            for chart in package.linked(drawing, "chart"):
                cache_values(package.edit(chart), values_in)
    return package


def calculated(
    data: bytes, places: Iterable[tuple[str, int, int]]
) -> dict[tuple[str, int, int], Any]:
    """What those cells of a file calculate to, by sheet, row and column from 0."""
    if (engine := _evaluated(data)) is None:
        return {}
    return {place: engine.get_value(place[0], place[1] + 1, place[2] + 1) for place in places}


def _evaluated(data: bytes) -> Any:
    """None where formualizer is not installed."""
    if find_spec("formualizer") is None:
        return None
    import formualizer

    engine = formualizer.load_workbook_bytes(data)
    engine.evaluate_all()
    return engine


def _with_value(engine: Any, sheet: str, cell: re.Match[str]) -> str:
    letters, row, attributes, formula = cell.groups()
    value = engine.get_value(sheet, int(row), column_number(letters))
    if isinstance(value, str):
        kind, text = ' t="str"', escape(value)
    elif value is None or type(value) in (int, float):
        kind, text = "", repr(value or 0)
    else:
        raise ReservingError(
            f"The workpaper's formula at {sheet}!{letters}{row} gives an error on this "
            "data. Check the data and the selections."
        )
    return f'<c r="{letters}{row}"{attributes}{kind}>{formula}<v>{text}</v>'
