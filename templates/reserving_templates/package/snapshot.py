"""All that a workbook shows and calculates, as plain data that can be stored and compared."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from reserving.progress import reported
from reserving_templates.package.cells import (
    Value,
    cells_in,
    columns_in,
    content_of,
    rows_in,
    shared_strings,
    text_in,
)
from reserving_templates.package.drawings import Drawing, drawings_on
from reserving_templates.package.parts import MAIN, Package, is_on
from reserving_templates.package.references import Area, Place, Spot, area_of, mentions, spot_of
from reserving_templates.package.styles import Look, Styles
from reserving_templates.package.workbook import BUILT_IN, Workbook

PRINT_AREA = f"{BUILT_IN}Print_Area"
# Anything narrower or lower cannot be read, and is as good as hidden.
_LEAST_WIDTH, _LEAST_HEIGHT = 0.6, 3.0


class Entry(NamedTuple):
    value: Value = None
    formula: str = ""
    look: Look = Look()

    @property
    def is_filled(self) -> bool:
        return self.value is not None or bool(self.formula)


BLANK = Entry()


@dataclass
class SheetState:
    cells: dict[Spot, Entry] = field(default_factory=dict)
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    comments: dict[Spot, str] = field(default_factory=dict)
    drawings: list[Drawing] = field(default_factory=list)
    print_area: str = ""
    orientation: str = ""

    def filled_in(self, area: Area) -> list[Spot]:
        spots = area.spots() if area.size < len(self.cells) else self.cells
        return [s for s in spots if area.holds(*s) and self.cells.get(s, BLANK).is_filled]


@dataclass
class Snapshot:
    sheets: dict[str, SheetState]
    #: Each one's formula. A name that belongs to one sheet is Sheet!name.
    names: dict[str, str]
    calculation: str = ""

    def at(self, place: Place) -> Entry:
        sheet = self.sheets.get(place[0])
        return sheet.cells.get(place[1:], BLANK) if sheet else BLANK

    def area(self, name: str) -> Area | None:
        """The cells that a name stands for, if it stands for one block."""
        area = _one_area(self.names.get(name, ""))
        return area if area and area.sheet in self.sheets else None

    def values_in(self, area: Area) -> list[Value]:
        return [self.at((area.sheet, *spot)).value for spot in area.spots()]


@lru_cache(maxsize=4096)
def _one_area(formula: str) -> Area | None:
    areas = mentions(formula, "").areas
    return areas[0] if len(areas) == 1 else None


def snapshot_of(package: Package, without: str = "") -> Snapshot:
    """`without` is a sheet to leave out."""
    book = Workbook(package)
    looks, strings, tabs = Styles(package).looks, shared_strings(package), book.tabs
    sheets = {
        name: _state(package, name, part, looks, strings)
        for name, part in reported(book.sheets.items(), "Reading sheets")
        if name != without
    }
    for name, sheet in sheets.items():
        sheet.is_hidden = tabs[name].get("state", "visible") != "visible"
    names = {}
    for scope, name, element in book.names:
        if name == PRINT_AREA and scope in sheets:
            areas = mentions(element.text or "", scope).areas
            sheets[scope].print_area = ",".join(area.cells for area in areas)
        elif not name.startswith("_xl"):
            names[f"{scope}!" * bool(scope) + name] = element.text or ""
    return Snapshot(sheets, names, book.calculation)


def _state(
    package: Package, name: str, part: str, looks: list[Look], strings: list[str]
) -> SheetState:
    root, sheet = package.xml(part), SheetState()
    for spot, cell in cells_in(root).items():
        sheet.cells[spot] = Entry(*content_of(cell, strings), looks[int(cell.get("s", 0))])
    for number, row in rows_in(root):
        if is_on(row, "customHeight"):
            sheet.heights[number] = float(row.get("ht", 15))
        if is_on(row, "hidden") or sheet.heights.get(number, 15) < _LEAST_HEIGHT:
            sheet.hidden_rows.add(number)
    for number, column in columns_in(root).items():
        if column.get("customWidth") in ("1", "true"):
            sheet.widths[number] = float(column.get("width", 9))
        if column.get("hidden") in ("1", "true") or sheet.widths.get(number, 9) < _LEAST_WIDTH:
            sheet.hidden_columns.add(number)
    merges = root.iterfind(f"{MAIN}mergeCells/*")
    sheet.merged = [area_of(merge.get("ref", "A1"), name) for merge in merges]
    for comments in package.linked(part, "comments"):
        for comment in package.xml(comments).iter(f"{MAIN}comment"):
            text = " ".join(text_in(comment[0]).split()) if len(comment) else ""
            sheet.comments[spot_of(comment.get("ref", "A1").partition(":")[0])] = text
    sheet.drawings = [drawing for *_, drawing in drawings_on(package, part)]
    setup = root.find(f"{MAIN}pageSetup")
    sheet.orientation = "portrait" if setup is None else setup.get("orientation", "portrait")
    return sheet
