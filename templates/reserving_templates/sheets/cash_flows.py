"""The selected reserve by future period, its present value and the risk adjustment."""

from reserving.estimates.cash_flows import future_periods
from reserving.estimates.distributions import probability
from reserving_templates.exhibits.layout import Book, Chart, Line, Sheet, entry, given
from reserving_templates.exhibits.style import FACTOR, FIGURE, PERCENT, WHOLE, Role
from reserving_templates.sheets.inflation import period_labels
from reserving_templates.sheets.ranges import lognormal
from reserving_templates.sheets.workings import main_names
from reserving_templates.studies.figures import Figures


def add(book: Book, figures: Figures) -> None:
    sheet, b = (
        book.sheet(
            "Cash flows", "The selected reserve by period, discounted and adjusted for risk"
        ),
        book.names,
    )
    labels = period_labels(figures)

    def flow(k: int) -> str:
        untimed = f"+SUM({b.untimed})" if k == 0 else ""
        return f"SUMPRODUCT(--({b.flow_period}={b.period_number[k]}),{b.flow_by_age}){untimed}"

    def discount(k: int) -> str:
        return f'1/(1+IF({b.spot_rate[k]}="",{b.discount_rate},{b.spot_rate[k]}))^{b.years[k]}'

    note = (
        "Each amount falls in the middle of its period. A spot rate takes the place of "
        "the flat rate."
    )
    if figures.measure != "paid":
        note += " These are payments only if the triangle is of paid amounts."
    sheet.heading("By future period", note)
    sheet.facts(entry("discount_rate", "Flat discount rate", "0.00%"))
    lines = [
        given("period_number", "Number", range(1, len(labels) + 1), WHOLE, Role.PLAIN),
        Line("flow", "Cash flow", flow, role=Role.RESULT, total=True),
        given("years", "Years ahead", figures.selection.years.tolist(), FIGURE, Role.PLAIN),
        entry("spot_rate", "Spot rate", "0.00%"),
        Line("discount", "Discount factor", discount, FACTOR),
        Line(
            "present_value",
            "Present value",
            lambda k: f"{b.flow[k]}*{b.discount[k]}",
            role=Role.RESULT,
            total=True,
        ),
    ]
    sheet.columns("Period", labels, lines, "periods")
    book.tie("Cash flows", "flow", figures.selection.cash_flows)
    book.tie("Present value", "present_value_total", [figures.selection.present_value])
    _risk_adjustment(sheet, figures)
    sheet.draw(
        Chart(
            "bar",
            "Cash flow by period",
            "periods",
            {"Cash flow": "flow", "Present value": "present_value"},
        )
    )
    _by_age(sheet, figures)


def _risk_adjustment(sheet: Sheet, figures: Figures) -> None:
    b = sheet.names
    probability(figures.study.value("confidence"), "confidence level")
    sheet.heading(
        "Risk adjustment",
        "A log-normal margin on the present value, with the error scaled down as the reserve is "
        "by discounting.",
    )
    lines = [entry("confidence", "Confidence level", PERCENT)]
    if figures.ranges.mack or figures.ranges.simulated:
        source = "Mack" if figures.ranges.mack else next(iter(figures.ranges.simulated))

        def error() -> str:
            whole = b.mack_se_total if figures.ranges.mack else b.range_errors.part(0)
            return (
                f"{whole}*IF({b.reserve_total}=0,1,ABS({b.present_value_total}/{b.reserve_total}))"
            )

        def margin() -> str:
            value = b.present_value_total
            return f"{lognormal(value, b.discounted_error, b.confidence)}-{value}"

        def implied() -> str:
            spread = f"SQRT(LN(1+({b.discounted_error}/{b.present_value_total})^2))"
            level = (
                f"_xlfn.NORM.S.DIST(LN({b.carried_total}/{b.present_value_total})/{spread}+"
                f"{spread}/2,TRUE)"
            )
            return f'IF(COUNT({b.carried})=0,"",IFERROR({level},""))'

        lines += [
            Line("discounted_error", f"Error, from {source}", error),
            Line("risk_adjustment", "Risk adjustment", margin, role=Role.RESULT),
            Line("", "Confidence that the carried reserve gives", implied, PERCENT),
        ]
    sheet.facts(*lines)


def _by_age(sheet: Sheet, figures: Figures) -> None:
    b, main, triangle = sheet.names, main_names(sheet, figures), figures.main
    ages, latest = figures.study.runoff_ages.tolist(), triangle.latest_age.tolist()
    periods = (future_periods(triangle, figures.study.runoff_ages) + 1).tolist()

    def flow(i: int, k: int) -> str | None:
        now = main.developed_now[i]
        before = main.developed[k - 1] if k and ages[k - 1] >= latest[i] else now
        return (
            f"IF({now}=1,0,{b.reserve[i]}*({main.developed[k]}-{before})/(1-{now}))"
            if ages[k] > latest[i]
            else None
        )

    sheet.heading(
        "Workings: each origin's reserve along the pattern",
        "A reserve for which the pattern has no time left falls in the first period.",
    )
    untimed = Line(
        "untimed", "No timing", lambda i: f"IF({main.developed_now[i]}=1,{b.reserve[i]},0)"
    )
    sheet.grid(Line("flow_by_age", "Origin", flow), triangle.origins, ages, untimed)
    sheet.heading("Workings: the number of each cell's future period")
    numbers = Line(
        "flow_period",
        "Origin",
        lambda i, k: periods[i][k] if ages[k] > latest[i] else None,
        WHOLE,
        Role.PLAIN,
    )
    sheet.grid(numbers, triangle.origins, ages)
