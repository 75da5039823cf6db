"""The way from xlwings Lite's scripts into the actions that need no files."""

from typing import Any, cast

from reserving.data.dates import DAY_ZERO
from reserving_addin import actions
from reserving_addin.actions.workbook import Box, Selection, Workbook
from reserving_addin.xlwings_workbook import XlwingsSheets, selection_of


class LiteWorkbook(XlwingsSheets):
    character_width = 5.6  # in points

    def day_zero(self) -> str:
        """Lite cannot tell, and its workbook is one that we made."""
        return str(DAY_ZERO)

    def selection(self) -> Selection | None:
        cells = self.book.selection
        sheet, last = cells.sheet, cells.sheet.used_range.last_cell
        rows = sheet.range((1, 1), (last.row, last.column)).options(ndim=2, err_to_str=True).value
        top, left, (height, width) = cells.row - 1, cells.column - 1, cells.shape
        if (height, width) == (1, 1):
            top, left, height, width = _region(rows, top, left)
        rows = [row[left : left + width] or [None] for row in rows[top : top + height]] or [[None]]
        return selection_of(
            sheet.range((top + 1, left + 1), (top + len(rows), left + len(rows[0]))), rows
        )

    def cells_near(self, box: Box) -> Selection:
        top, left, height, width = box
        sheet = self.book.selection.sheet
        last = sheet.used_range.last_cell
        end = min(top + height, last.row), min(left + width, last.column)
        cells = sheet.range((top + 1, left + 1), end)
        return selection_of(cells, cells.options(ndim=2, err_to_str=True).value)

    def choose(self, question: str, choices: list[str]) -> None:
        """A script cannot wait for an answer, so the choices are shown as a message."""

    def status(self, text: str) -> None:
        """Lite has no status bar. What is printed shows in its pane."""
        if text:
            print(text)

    def _enter(self, cells: Any, formula: str) -> None:
        cells[0, 0].formula = formula  # it spills


def _region(rows: list[list[Any]], row: int, column: int) -> tuple[int, int, int, int]:
    """The top, left, height and width of the block that blanks surround, which Lite cannot give."""
    filled = {
        (i, j)
        for i, cells in enumerate(rows)
        for j, cell in enumerate(cells)
        if cell not in (None, "")
    }
    top, left, bottom, right = row, column, row, column
    while True:
        ring = [(i, j) for i in (top - 1, bottom + 1) for j in range(left - 1, right + 2)]
        ring += [(i, j) for j in (left - 1, right + 1) for i in range(top, bottom + 1)]
        if not (touching := filled.intersection(ring)):
            return top, left, bottom - top + 1, right - left + 1
        down, across = zip(*touching, strict=True)
        top, left, bottom, right = (
            min(top, *down),
            min(left, *across),
            max(bottom, *down),
            max(right, *across),
        )


def press(name: str, book: Any) -> None:
    # The buttons that Lite offers use nothing but the selection and new sheets.
    if message := actions.press(name, cast(Workbook, LiteWorkbook(book))):
        book.app.alert(message, title="Reserving")
