"""The data in the user's selection."""

import reserving
from reserving import ReservingError, Triangle
from reserving.data.cells import to_rows
from reserving.data.triangle import with_warnings
from reserving.reading.companions import companions
from reserving.reading.sheet import Sheet
from reserving_addin.actions.workbook import Selection, Workbook

_COMPANIONS = ("reported", "counts", "closed_counts")


def selected(book: Workbook) -> Selection:
    selection = book.selection()
    if selection is None:
        raise ReservingError("Select one cell inside the data, or one block of cells.")
    return selection


def sheet_of(selection: Selection) -> Sheet:
    top, left = selection["corner"]
    return Sheet(to_rows(selection["rows"]), corner=(top, left))


def triangles_in(book: Workbook) -> tuple[Triangle, dict[str, Triangle]]:
    """The one triangle selected; or the paid one, and the others by their arguments' names."""
    sheet = sheet_of(selected(book))
    try:
        paid = reserving.read_triangle(sheet, measure="paid")
    except ReservingError:
        return reserving.read_triangle(sheet), {}
    others, warnings = companions(
        lambda name: reserving.read_triangle(sheet, measure=name), _COMPANIONS
    )
    # They go with the paid triangle, since every sheet and workpaper shows its warnings.
    return with_warnings(paid, *warnings), others
