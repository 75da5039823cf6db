"""Expand table: giving a formula the cells that its result needs, where results do not spill."""

from reserving import ReservingError
from reserving.data.cells import address
from reserving_addin.actions.calls import calls_us, span
from reserving_addin.actions.workbook import Workbook


def expand(book: Workbook) -> str | None:
    cell = book.selected_formula()
    if cell is None or not calls_us(cell["formula"]):
        raise ReservingError("Select a cell that holds one of our formulas, such as CL_TABLE.")
    top, left, height, width = cell["box"]
    size = book.result_size(cell)
    if size is None:
        raise ReservingError(
            f"The formula in {address(top, left)} gives an error. Press Explain error."
        )
    if size == [1, 1] == [height, width]:
        return "That formula gives one value, so there is nothing to expand."
    box = [top, left, *size]
    for i, j in book.filled(cell["sheet"], box):
        if i >= top + height or j >= left + width:
            raise ReservingError(
                f"The table needs {span(box)}, and {address(i, j)} is not empty. "
                "Clear those cells, or move the formula."
            )
    book.enter_table(cell, box)
    return None
