"""Hand over: a copy for someone without the add-in, in which our formulas are values."""

import datetime as dt
import tempfile
from pathlib import Path

from reserving import ReservingError, __version__
from reserving.data.table import Value
from reserving.errors import counted, listed
from reserving_addin.actions.calls import our_cells, our_names, span
from reserving_addin.actions.new_sheet import NewSheet
from reserving_addin.actions.places import beside, own_file, where
from reserving_addin.actions.workbook import FormulaCell, Workbook
from reserving_templates.saved.whole_files import write_whole

_KINDS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def hand_over(book: Workbook) -> str:
    own = own_file(book)
    kind = own.suffix.lower() or ".xlsx"
    if kind not in _KINDS:
        raise ReservingError(f"Save {own.name} as a workbook first, such as an xlsx file.")
    book.calculate()
    names = our_names(book)
    cells = our_cells(book, names)
    if not cells and not names:
        return "This workbook calls none of our formulas, so it can be handed over as it is."
    if locked := {cell["sheet"]: None for cell in cells if cell["protected"]}:
        raise ReservingError(
            f"Sheet {listed(locked)} is protected, so its formulas cannot become values. "
            "Unprotect it, and press Hand over again."
        )
    output = beside(book, "values", kind)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        draft = Path(folder) / output.name
        book.open_copy(str(draft))
        try:
            errors = book.make_values(cells, list(names))
            _record(own.name, cells, names).add_to(book)
        finally:
            book.close_copy()
        write_whole(output, draft.read_bytes())
    said = [f"{where(book, output)} In it, {counted(len(cells), 'formula')} of ours became values."]
    if errors:
        said.append(f"These show an error, which the copy keeps: {listed(errors)}.")
    book.open(str(output))
    return "\n\n".join(said)


def _record(source: str, cells: list[FormulaCell], names: dict[str, str]) -> NewSheet:
    note = f"From {source}, on {dt.date.today():%Y-%m-%d}. These cells now hold fixed values."
    sheet = NewSheet("Reserving formulas", note, 17, 11, 35, 18)  # one printed page across
    version = f"reserving {__version__}"
    rows: list[list[Value]] = [["Sheet", "Cells", "Formula", "Calculated by"]]
    rows += [[cell["sheet"], span(cell["box"]), cell["formula"], version] for cell in cells]
    rows += [["A name, now removed", name, formula, version] for name, formula in names.items()]
    sheet.table(rows, wrap=True)
    return sheet
