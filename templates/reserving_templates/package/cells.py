"""The cells of a sheet's part."""

import re
from collections.abc import Iterator

from lxml import etree

from reserving.data.cells import UNCALCULATED, address, clean, is_error
from reserving_templates.package.parts import MAIN, Element, Package, remove
from reserving_templates.package.references import Spot, copied, spot_of
from reserving_templates.package.workbook import Workbook

Value = float | str | None
ROW, CELL, FORMULA, _VALUE, _INLINE, _TEXT = (MAIN + t for t in ("row", "c", "f", "v", "is", "t"))
#: Of a sheet's elements.
ORDER = [
    *("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetCalcPr"),
    *("sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState"),
    *("dataConsolidate", "customSheetViews", "mergeCells", "phoneticPr", "conditionalFormatting"),
    *("dataValidations", "hyperlinks", "printOptions", "pageMargins", "pageSetup", "headerFooter"),
    *("rowBreaks", "colBreaks", "customProperties", "cellWatches", "ignoredErrors", "smartTags"),
    "drawing",
]
_ESCAPED = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff])_")


def text_in(element: Element) -> str:
    """Of a string that may be in several runs, without its phonetic guide."""
    runs = (element.findall(_TEXT) if len(element) else []) or element.findall(f"{MAIN}r/{_TEXT}")
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), "".join(t.text or "" for t in runs))


def shared_strings(package: Package) -> list[str]:
    parts = package.linked(Workbook(package).part, "sharedStrings")
    return [text_in(item) for part in parts for item in package.xml(part).iter(f"{MAIN}si")]


def rows_in(sheet: Element) -> Iterator[tuple[int, Element]]:
    number = -1
    for row in sheet.iterfind(f"{MAIN}sheetData/{ROW}"):
        number = int(row.get("r", number + 2)) - 1
        yield number, row


def cells_in(sheet: Element) -> dict[Spot, Element]:
    """Each comes to hold its whole formula, where Excel writes one for a run of cells."""
    cells = {}
    for number, row in rows_in(sheet):
        spot = (number, -1)
        for cell in row.iterchildren(CELL):
            name = cell.get("r")
            spot = spot_of(name) if name else (number, spot[1] + 1)
            cells[spot] = cell
    if shared := sheet.findall(f"{MAIN}sheetData/{ROW}/{CELL}/{FORMULA}[@t='shared']"):
        spots = {cell: spot for spot, cell in cells.items()}
        found = [(spots[formula.getparent()], formula) for formula in shared]  # type: ignore[index]
        first = {formula.get("si"): (spot, formula.text) for spot, formula in found if formula.text}
        for (down, across), formula in found:
            (top, left), text = first[formula.get("si")]
            formula.attrib.clear()
            formula.text = copied(text, down - top, across - left)
    return cells


def content_of(cell: Element, strings: list[str]) -> tuple[Value, str]:
    """Its value, and its formula without the equals sign."""
    kind, formula, text = cell.get("t", "n"), "", None
    for child in cell:
        if (tag := child.tag) == _VALUE:
            text = child.text
        elif tag == FORMULA:
            formula = child.text or ""
        elif tag == _INLINE:
            text = text_in(child)
    if text is None:
        is_empty_text = kind == "str" and cell.find(_VALUE) is not None
        return (UNCALCULATED if formula and not is_empty_text else None), formula
    if kind == "n":
        return float(text), formula
    text = strings[int(text)] if kind == "s" else text
    return clean(text == "1" if kind == "b" else text), formula  # type: ignore[return-value]


def set_value(cell: Element, value: Value | bool) -> None:
    """What it holds, or what its formula shows. Text stays text."""
    for old in (*cell.findall(_VALUE), *cell.findall(_INLINE)):
        remove(old)
    cell.attrib.pop("t", "")
    has_formula = cell.find(FORMULA) is not None
    if value == UNCALCULATED or (value is None and not has_formula):
        return
    if isinstance(value, str) and not has_formula:
        cell.set("t", "inlineStr")
        etree.SubElement(etree.SubElement(cell, _INLINE), _TEXT).text = value
        return
    if isinstance(value, bool):
        cell.set("t", "b")
    elif not isinstance(value, float):
        cell.set("t", "e" if is_error(value) else "str")
    text = str(int(value)) if isinstance(value, bool) else "" if value is None else str(value)
    etree.SubElement(cell, _VALUE).text = text


def sheet_data(cells: dict[Spot, Element], rows: dict[int, dict[str, str]]) -> Element:
    """The cells at these spots, in rows with these attributes."""
    data = etree.Element(f"{MAIN}sheetData")
    made = {
        number: etree.SubElement(data, ROW, rows.get(number, {}) | {"r": str(number + 1)})
        for number in sorted(rows.keys() | {row for row, _ in cells})
    }
    for spot in sorted(cells):
        cells[spot].set("r", address(*spot))
        made[spot[0]].append(cells[spot])
    return data


def columns_in(sheet: Element) -> dict[int, dict[str, str]]:
    """The attributes of each column that has any."""
    return {
        column: {k: v for k, v in run.items() if k not in ("min", "max")}
        for run in sheet.iterfind(f"{MAIN}cols/{MAIN}col")
        for column in range(int(run.get("min", 1)) - 1, int(run.get("max", 1)))
    }


def column_runs(columns: dict[int, dict[str, str]]) -> Element:
    runs = etree.Element(f"{MAIN}cols")
    for column in sorted(columns):
        if columns.get(column - 1) != columns[column]:
            etree.SubElement(runs, f"{MAIN}col", columns[column], min=str(column + 1))
        runs[-1].set("max", str(column + 1))
    return runs
