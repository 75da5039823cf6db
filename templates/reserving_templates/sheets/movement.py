"""After a roll: restated history, actual against expected, and the analysis of change."""

from typing import Any

from reserving.data.table import Table
from reserving_templates.exhibits.layout import Book, Chart, Line, given
from reserving_templates.exhibits.style import AMOUNT, GENERAL, PERCENT, Role
from reserving_templates.studies.figures import Figures

#: The columns of the record "prior", which has a row for each origin of this study.
PRIOR = ("is_old", "latest", "ultimate", "restated", "expected", "rolled")


def add(book: Book, figures: Figures) -> None:
    study = figures.study
    if "prior" not in study.records:
        return
    sheet, b = (
        book.sheet("Movement", "From the last workpaper's reserve to this one's", "was "),
        book.names,
    )
    was: Any = sheet.names
    prior = dict(zip(PRIOR, zip(*study.records["prior"], strict=True), strict=True))
    sheet.widths[0] = 44

    def old(values: object) -> str:
        return f"SUMPRODUCT({was.is_old},{values})"

    steps = {
        "Opening reserve": lambda: f"{was.ultimate_total}-{was.latest_total}+{was.dropped}",
        "Origins no longer in the data": lambda: f"-{was.dropped}",
        "Expected run-off": lambda: f"-{was.expected_total}",
        "Actual less expected": lambda: f"-{was.surprise_total}",
        "History restated": lambda: f"-{was.restated_total}",
        "Earlier origins' ultimates, on new data": lambda: (
            f"{old(was.rolled)}-{was.ultimate_total}"
        ),
        "New origins' ultimates": lambda: f"{was.rolled_total}-{old(was.rolled)}",
        "New origins' claims to date": lambda: f"{old(b.latest)}-{b.latest_total}",
        "Changes of judgement since the roll": lambda: f"{b.ultimate_total}-{was.rolled_total}",
    }
    formulas = list(steps.values())
    sheet.heading(
        "Analysis of change",
        f"From {study.facts['prior_source']}, valued at {study.facts['prior_valuation']}. The "
        "total is the closing reserve.",
    )
    sheet.columns(
        "Step",
        list(steps),
        [Line("step", "Reserve", lambda k: formulas[k](), role=Role.RESULT, total=True)],
        "steps",
    )
    sheet.facts(
        Line("", "Closing reserve, as selected", lambda: str(b.reserve_total)),
        Line("gap", "Difference", lambda: f"{was.step_total}-{b.reserve_total}"),
        Line(
            "dropped",
            "Opening reserve of origins that have gone",
            lambda: study.facts["prior_dropped"],
            role=Role.VALUE,
        ),
    )
    book.blocks["movement_gap"] = was.gap

    def actual(i: int) -> str:
        return f"{was.is_old[i]}*({b.latest[i]}-{was.latest[i]}-{was.restated[i]})"

    sheet.heading(
        "Actual against expected",
        "Expected is the last reserve's run-off, along its own pattern, up to this valuation.",
    )
    lines = [
        given("is_old", "In the last workpaper", prior["is_old"], "0", Role.PLAIN),
        given("latest", "Latest then", prior["latest"], total=True),
        given("restated", "Restated by", prior["restated"], total=True),
        Line("actual", "Actual since", actual, total=True),
        given("expected", "Expected", prior["expected"], total=True),
        Line(
            "surprise",
            "Actual less expected",
            lambda i: f"{was.actual[i]}-{was.expected[i]}",
            role=Role.RESULT,
            total=True,
        ),
        Line(
            "",
            "Actual over expected",
            lambda i: f'IF({was.expected[i]}=0,"",{was.actual[i]}/{was.expected[i]})',
            PERCENT,
        ),
        given("ultimate", "Ultimate then", prior["ultimate"], total=True),
        given("rolled", "Ultimate at the roll", prior["rolled"], total=True),
    ]
    sheet.columns("Origin", figures.main.origins, lines, "origins")
    sheet.draw(
        Chart(
            "bar",
            "Actual and expected by origin",
            "was origins",
            {"Actual": "was actual", "Expected": "was expected"},
        )
    )
    sheet.heading("Restated history")
    if "restated" in study.records:
        rows = study.records["restated"]
        sheet.table(
            Table(["Data", "Origin", "Age", "Was", "Is"], rows),
            formats=[GENERAL, GENERAL, AMOUNT, AMOUNT],
        )
    else:
        sheet.note("None: every amount in the last workpaper is unchanged.")
