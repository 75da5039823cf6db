"""From a laid-out book to the bytes of an xlsx file, with every formula's value in it."""

import io
import tempfile
from functools import partial
from typing import Any
from urllib.parse import quote
from zipfile import ZipFile

from openpyxl.cell import Cell
from openpyxl.formatting.rule import ColorScaleRule, FormulaRule
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.writer.excel import ExcelWriter

from reserving.data.cells import address
from reserving.errors import ReservingError
from reserving.progress import reported
from reserving_templates.exhibits import charts, colours, pages, style
from reserving_templates.exhibits.blocks import Block
from reserving_templates.exhibits.cached_values import with_values
from reserving_templates.exhibits.layout import Book, Sheet
from reserving_templates.exhibits.sheet_data import sheet_data, with_data
from reserving_templates.exhibits.style import Font, Role
from reserving_templates.package.parts import Package
from reserving_templates.package.workbook import Workbook


def workbook_bytes(book: Book) -> bytes:
    return package_of(book).to_bytes()


def package_of(book: Book) -> Package:
    workbook = style.new_workbook()
    writer = _Writer(book, book.largest)
    sheets = reported(book.sheets, "Writing sheets")
    rows = [writer.write(sheet, workbook.create_sheet(sheet.name)) for sheet in sheets]
    names = {f"input_{name}": block for name, block in book.inputs.items()}
    names |= {
        name: book.blocks[name] for name in (*book.kept, *book.exported) if name in book.blocks
    }
    for name, block in names.items():
        workbook.defined_names[name] = DefinedName(name, attr_text=str(block))
    stream = io.BytesIO()
    try:
        ExcelWriter(workbook, ZipFile(stream, "w")).save()
    except Exception as error:
        # openpyxl writes each sheet to a temporary file, through lxml.
        if not (isinstance(error, OSError) or str(error).startswith("IO_")):
            raise
        raise ReservingError(
            f"Cannot write to the temporary folder {tempfile.gettempdir()}. If the disk is full, "
            "make room."
        ) from None
    package = Package(stream.getvalue())
    for sheet, own, part in zip(book.sheets, rows, Workbook(package).sheets.values(), strict=True):
        package.write(part, with_data(package.read(part), sheet, own))
    return with_values(package)


class _Writer:
    def __init__(self, book: Book, largest: float) -> None:
        self.book = book
        self.amounts = style.amount_format(largest)
        self.width = max(len(f"{largest:,.0f}") + 1, 10.5)
        self.styles: dict[tuple[style.Style, bool], int] = {}

    def write(self, sheet: Sheet, target: Any) -> str:
        """All but the grid of cells, which it gives as XML."""
        for (row, column), (value, look, _) in sheet.cells.items():
            if (row, column) in sheet.files:
                link = Hyperlink(address(row, column), target=quote(sheet.files[row, column]))
            elif look.role is Role.LINK:
                link = Hyperlink(address(row, column), location=f"'{value}'!A1")
            else:
                continue
            target.cell(row + 1, column + 1).hyperlink = link
        page = pages.best_page(sheet, sheet.usual_width or self.width)
        self._guides(sheet, target)
        for chart in sheet.charts:
            is_alone = sum(other.place[0] == chart.place[0] for other in sheet.charts) == 1
            anchor = charts.anchor(chart, page.widths[: page.columns], is_alone)
            target.add_chart(charts.native(chart, self.book, self.amounts), anchor)
        target.sheet_view.showGridLines = False
        target.freeze_panes = address(sheet.frozen, int(sum(page.widths) > 170))
        page.set_up(target)
        return sheet_data(sheet, page, partial(self._style_number, target))

    def _style_number(self, target: Any, look: style.Style, is_first: bool) -> int:
        if (number := self.styles.get((look, is_first))) is None:
            cell = Cell(target, 1, 1)
            style.apply(look._replace(first=True) if is_first else look, cell, self.amounts)
            number = self.styles[look, is_first] = cell.style_id
        return number

    def _guides(self, sheet: Sheet, target: Any) -> None:
        for block, choices in sheet.choices:
            listed = choices() if callable(choices) else '"' + ",".join(choices) + '"'
            validation = DataValidation(
                "list", listed, allow_blank=True, showErrorMessage=True, sqref=block.area
            )
            target.add_data_validation(validation)
        for kind, block, decider in sheet.rules:
            first = address(decider.top, decider.left)
            rules = target.conditional_formatting
            if kind == "struck":
                rules.add(
                    block.area,
                    FormulaRule([f'TRIM({first})<>""'], font=Font(strike=True, color=colours.GREY)),
                )
            elif kind == "void":
                rules.add(block.area, style.alarm(f'LEFT({first},4)="VOID"', colours.RED))
            elif kind == "outside":
                rules.add(block.area, style.alarm(f'LEFT({first},6)<>"Inside"', colours.RED))
            elif kind == "status":
                style.mark_status(target, block.area, first)
            else:
                low, middle, high = colours.HEAT
                for j in range(block.width):
                    column = Block(block.sheet, block.top, block.left + j, block.height, 1)
                    rules.add(
                        column.area,
                        ColorScaleRule(
                            "min", None, low, "percentile", 50, middle, "max", None, high
                        ),
                    )
