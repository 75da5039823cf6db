"""One module a sheet. Each adds itself only if the data supports it."""

from reserving.progress import reported
from reserving_templates.exhibits.layout import Book
from reserving_templates.sheets import (
    back_test,
    booking,
    cash_flows,
    change_log,
    checklist,
    checks,
    claims_development,
    cover,
    data,
    development,
    diagnostics,
    double_chain_ladder,
    further,
    indicators,
    inflation,
    joint_cape_cod,
    judgements,
    loss_ratios,
    mack,
    methods,
    movement,
    ranges,
    record,
    selection,
    sensitivities,
    separation,
)
from reserving_templates.studies.figures import Figures

_IN_ORDER = (
    cover,
    selection,
    booking,
    movement,
    data,
    indicators,
    development,
    methods,
    joint_cape_cod,
    loss_ratios,
    inflation,
    separation,
    double_chain_ladder,
    further,
    mack,
    ranges,
    diagnostics,
    back_test,
    sensitivities,
    cash_flows,
    claims_development,
    checklist,
    judgements,
    change_log,
    checks,
    record,
)


def lay_out(figures: Figures) -> Book:
    book = Book(
        max(float(abs(result.ultimate).sum()) for result in figures.methods.results.values())
    )
    for module in reported(_IN_ORDER, "Laying out sheets"):
        module.add(book, figures)
    cover.add_subtitle(book, figures)
    cover.add_contents(book)
    book.fill(figures.study)
    return book
