"""The summary that stands beside a portfolio's workpapers."""

from collections.abc import Sequence

import numpy as np

from reserving import Portfolio, Table
from reserving.data.table import blanked
from reserving_templates.exhibits.layout import Book, Line, given
from reserving_templates.exhibits.style import TEXT, Role
from reserving_templates.exhibits.xlsx import workbook_bytes


def summary_bytes(portfolio: Portfolio, files: Sequence[str | None], source: str) -> bytes:
    book = Book(float(np.nansum(np.abs(portfolio.latest) + np.abs(portfolio.reserve))))
    sheet, b = (
        book.sheet("Summary", "The selected reserve of each segment, as its workpaper was made"),
        book.names,
    )
    sheet.widths[0] = 36
    missing = f" The total lacks {len(portfolio.unusable)} of them, which could not be run." * bool(
        portfolio.unusable
    )
    sheet.heading(
        "Segments",
        f"From {source}. These are values, and do not follow later changes to the "
        f"workpapers.{missing}",
    )
    lines = [
        given("latest", "Latest", blanked(portfolio.latest), total=True),
        given("reserve", "Reserve", blanked(portfolio.reserve), total=True),
        Line(
            "ultimate",
            "Ultimate",
            lambda i: files[i] and f"{b.latest[i]}+{b.reserve[i]}",
            role=Role.RESULT,
            total=True,
        ),
        given("", "Workpaper", [name or "Not run" for name in files], TEXT, Role.PLAIN, width=40),
    ]
    sheet.columns("Segment", portfolio.segments, lines)
    if notes := [[row[0], row[-1]] for row in portfolio.table().rows if row[-1]]:
        sheet.heading("Notes")
        sheet.table(Table(["Segment", "Note"], notes))
    book.fill(None)
    return workbook_bytes(book)
