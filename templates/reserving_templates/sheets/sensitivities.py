"""The selected reserve on lower and upper assumptions."""

from functools import partial

from reserving_templates.exhibits.layout import Book, Chart, Line, entry, given
from reserving_templates.exhibits.style import PERCENT, Role
from reserving_templates.studies.fields import SHOCKS
from reserving_templates.studies.figures import Figures
from reserving_templates.studies.sensitivities import Shocks, shocked_reserve

_SIDES = ("lower", "upper")
_MEANINGS = {
    "development": "Factors less 1, changed by",
    "tail": "Added to the tail",
    "loss_ratio": "Loss ratios, changed by",
    "inflation": "Extra inflation a year",
}


def add(book: Book, figures: Figures) -> None:
    sheet, b = book.sheet("Sensitivities", "The selected reserve on other assumptions"), book.names
    study = figures.study
    sheet.widths[0] = 34
    shocks = [name for name in SHOCKS if name != "loss_ratio" or "premium" in study.inputs]
    sheet.heading(
        "Assumptions",
        "The figures that come with a new workpaper are only a start. Enter your own, and refresh.",
    )
    sheet.facts(
        *(
            entry(f"{side}_{name}", f"{_MEANINGS[name]} ({side})", PERCENT)
            for name in shocks
            for side in _SIDES
        )
    )

    def reserves(side: str) -> list[float | None]:
        sizes = {name: study.number(f"{side}_{name}") or 0.0 for name in shocks}
        cases = [*({name: size} for name, size in sizes.items()), sizes]
        return [
            figures.omitted.attempt(
                f"The {side} assumptions", partial(shocked_reserve, figures.methods, Shocks(**case))
            )
            for case in cases
        ]

    def change(side: str) -> Line:
        def formula(k: int) -> str:
            reserve = getattr(b, f"{side}_reserve")[k]
            return f'IF({reserve}="","",{reserve}-{b.reserve_total})'

        return Line(f"{side}_change", f"Change, {side}", formula, role=Role.RESULT)

    sheet.heading(
        "Selected reserve",
        "The same methods and weights are rerun. An override does not move, except for inflation, "
        "and nor does a method that fits its own factors.",
    )
    labels = [*(name.replace("_", " ").capitalize() for name in shocks), "All together"]
    lines = [given(f"{side}_reserve", side.capitalize(), reserves(side)) for side in _SIDES]
    sheet.columns("Assumption", labels, [*lines, *map(change, _SIDES)], "shocks")
    sheet.draw(
        Chart(
            "bar",
            "Change in the reserve",
            "shocks",
            {side.capitalize(): f"{side}_change" for side in _SIDES},
        )
    )
