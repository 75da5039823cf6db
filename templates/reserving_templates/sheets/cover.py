"""The cover: the basis, the headline figures, the overall check and the contents."""

from reserving_templates.exhibits.layout import Book, Line, entry
from reserving_templates.exhibits.style import AMOUNT, TEXT, Role, Style
from reserving_templates.studies.fields import BASIS
from reserving_templates.studies.figures import Figures


def add(book: Book, figures: Figures) -> None:
    sheet, b = book.sheet("Cover", "Basis and headline figures"), book.names
    sheet.put(0, 0, "Claims reserving workpaper", Style(Role.TITLE))
    sheet.widths = {0: 30, 1: 20, 2: 30, 3: 30}
    valuation = str(figures.main.valuation or "The origins have no dates")
    facts = figures.study.facts

    sheet.heading("Headline figures")
    headlines = [
        (
            f"{'Latest' if figures.measure == 'claims' else figures.measure.capitalize()} to date",
            "latest_total",
        )
    ]
    if len(figures.study.measures) > 1:
        headlines += [("Case reserves", "case_total"), ("IBNR", "ibnr_total")]
    headlines += [
        ("Selected ultimate", "ultimate_total"),
        ("Selected reserve", "reserve_total"),
        ("Present value", "present_value_total"),
    ]
    if figures.ranges.mack or figures.ranges.simulated:
        headlines.append(("Risk adjustment", "risk_adjustment"))
    sheet.facts(
        *(
            Line("", label, lambda name=name: str(getattr(b, name)), AMOUNT, Role.RESULT)
            for label, name in headlines
        ),
        Line("overall", "Overall check", lambda: str(b.all_checks), "General", Role.RESULT),
    )
    sheet.rules.append(("status", b.overall, b.overall))

    sheet.heading("Basis")
    choices = {"gross_or_net": ("Gross", "Net")}
    lines = [
        entry(name, name.replace("_", " ").capitalize(), TEXT, choices=choices.get(name, ()))
        for name in BASIS
    ]
    sheet.facts(
        *lines[:3],
        Line("valuation", "Valuation date", lambda: valuation, TEXT, Role.PLAIN),
        *lines[3:],
        Line(
            "",
            "Made",
            lambda: f"{facts['made']}, by reserving {facts['version']}",
            TEXT,
            Role.PLAIN,
        ),
    )
    sheet.heading("Notes")
    sheet.spans += [(sheet.row + k, 1) for k in range(5)]
    sheet.columns("Note", [1, 2, 3, 4], [entry("notes", "Text", TEXT)])


def add_contents(book: Book) -> None:
    sheet = book.sheets[0]
    sheet.heading(
        "Contents",
        "Blue on cream is an input. Black is a live formula, and bold a result. Italic on grey is "
        "a value from the Python core, which reserving refresh brings up to date.",
    )
    for other in book.sheets[1:]:
        sheet.put(sheet.row, 0, other.name, Style(Role.LINK, left=True))
        sheet.put(sheet.row, 1, other.purpose, Style(Role.PLAIN, TEXT, left=True))
        sheet.spans.append((sheet.row, 1))
        sheet.row += 1


def add_subtitle(book: Book, figures: Figures) -> None:
    """The line under every sheet's title. Its working stands out of the way, on the last sheet."""
    sheet, b = book.sheets[-1], book.names
    parts = [
        f'IF({{b.{name}}}="",""," | "&{{b.{name}}})'
        for name in ("entity", "segment", "currency", "units")
    ]
    dated = '" | at "&{b.valuation}' if figures.main.valuation else '""'
    sheet.heading("Under each sheet's title")
    sheet.facts(Line("subtitle", "Basis", lambda: "&".join([*parts, dated]).format(b=b), TEXT))
