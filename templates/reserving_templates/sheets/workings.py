"""Blocks that several method sheets lay out in the same way."""

from collections.abc import Callable

from reserving.data.triangle import timeline_of
from reserving_templates.exhibits.blocks import Names
from reserving_templates.exhibits.layout import Line, Sheet
from reserving_templates.exhibits.style import Role
from reserving_templates.studies.figures import Figures


def main_names(sheet: Sheet, figures: Figures) -> Names:
    """The blocks of the main triangle's development sheet."""
    return Names(sheet.book.blocks, f"{figures.measure}_")


def past_grid(sheet: Sheet, figures: Figures, line: Line, *beside: Line) -> None:
    """A grid by origin and age, with formulas up to each origin's latest."""
    last, content = timeline_of(figures.main).latest_column.tolist(), line.content
    assert content is not None
    within = line._replace(content=lambda i, j: content(i, j) if j <= last[i] else None)
    sheet.grid(within, figures.main.origins, figures.study.ages, *beside)


def increment(b: Names, data: str) -> Callable[[int, int], str]:
    def formula(i: int, j: int) -> str:
        amounts = getattr(b, data)
        return f"{amounts[i, j]}-{amounts[i, j - 1]}" if j else str(amounts[i, j])

    return formula


def volume_factor(b: Names, data: str, j: int, weights: str | None = None) -> str:
    """The volume average from column j, of the ratios with weight or else of all."""
    start, end = getattr(b, data).column(j), getattr(b, data).column(j + 1)
    counted = weights or f"--({b.column}>{b.link_number[j]})"
    return f"SUMPRODUCT({counted},{end})/SUMPRODUCT({counted},{start})"


def inflated_future(sheet: Sheet, figures: Figures, result: str) -> None:
    """The sheet's `real` ultimates, along its `developed` row and in future money."""
    b, last = sheet.names, timeline_of(figures.main).latest_column.tolist()

    def payment(i: int, k: int) -> str | None:
        index = f"INDEX({b.future_index},{b.step[k]}-{b.column[i]})"
        return (
            f"{b.real[i]}*({b.developed[k]}-{b.developed[k - 1]})*{index}" if k > last[i] else None
        )

    sheet.heading("Payments to come, in the money of their own periods")
    ultimate = Line(
        "result",
        "Ultimate",
        lambda i: f"{sheet.book.names.latest[i]}+SUM({b.future.row(i)})",
        role=Role.RESULT,
    )
    sheet.grid(
        Line("future", "Origin", payment),
        figures.main.origins,
        figures.study.runoff_ages.tolist(),
        ultimate,
    )
    sheet.book.blocks[result] = b.result
