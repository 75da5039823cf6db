"""The claims development table, in the form that IFRS 17 accounts use."""

from reserving.data.triangle import timeline_of
from reserving_templates.exhibits.layout import Book, Line
from reserving_templates.exhibits.style import Role
from reserving_templates.studies.figures import Figures


def add(book: Book, figures: Figures) -> None:
    if figures.measure == "reported":
        return
    sheet, b = (
        book.sheet(
            "Claims development",
            "Past estimates of each origin's ultimate, and the liability today",
        ),
        book.names,
    )
    main = figures.main
    sheet.widths[0] = 36
    last = timeline_of(main).latest_column.tolist()
    sheet.heading(
        "Estimates of undiscounted cumulative claims",
        "Enter the ultimates booked at earlier valuations; each roll adds one. This follows the "
        "usual form of the disclosure, and is no claim of compliance with any standard.",
    )
    sheet.grid(
        Line("estimates", "Origin", lambda j, i: j < last[i], role=Role.INPUT),
        [f"At {age} months" for age in main.ages],
        main.origins,
    )

    def moved(i: int) -> str:
        first = b.estimates[0, i]
        return f'IF({first}="","",{b.ultimate.part(i)}-{first})'

    lines = [
        Line("", "Current estimate", b.ultimate.part, role=Role.RESULT),
        Line("", "Change since the first estimate", moved),
        Line("", "Cumulative payments" if figures.measure == "paid" else "Latest", b.latest.part),
        Line("", "Liability, undiscounted", b.reserve.part, role=Role.RESULT),
    ]
    sheet.rows("Origin", main.origins, lines)
    lines = [
        Line("all_origins", "All origins, undiscounted", lambda: str(b.reserve_total)),
        Line(
            "discounting",
            "Effect of discounting",
            lambda: f"{b.present_value_total}-{b.reserve_total}",
        ),
    ]
    if "risk_adjustment" in book.blocks:
        lines.append(Line("adjustment", "Risk adjustment", lambda: str(b.risk_adjustment)))
    parts = [line.name for line in lines]
    total = Line(
        "",
        "Liability for incurred claims",
        lambda: "+".join(str(getattr(b, name)) for name in parts),
        role=Role.RESULT,
    )
    sheet.heading("Liability")
    sheet.facts(*lines, total)
