"""Workpapers, beside openpyxl writing and saving as many styled cells."""

import io
from functools import partial

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill

import reserving
from reserving_addin.workpapers import CATALOGUE
from reserving_templates.drafting import new_draft
from reserving_templates.sheets import lay_out
from reserving_templates.studies.first_study import new_study
from tests.benchmarks.measuring import least_times, made_up, peak_megabytes, report


def workpaper(triangle, **options):
    return new_draft(
        new_study({"paid": triangle}, "data.csv", {"past": 0.03, "future": 0.03, **options}),
        CATALOGUE,
    ).figures


def cells_in(figures):
    return sum(len(sheet.cells) for sheet in lay_out(figures).sheets)


def plain(count):
    book = openpyxl.Workbook()
    font, fill, right = (
        Font(name="Calibri", size=10),
        PatternFill("solid", "FFFBE8"),
        Alignment("right"),
    )
    for k in range(count):
        cell = book.active.cell(k // 12 + 1, k % 12 + 1, k * 1.5)
        cell.font, cell.fill, cell.alignment, cell.number_format = font, fill, right, "#,##0"
    book.save(io.BytesIO())


def monthly(size):
    return workpaper(made_up(size, grain="month"))


def run():
    ashe = reserving.Triangle(reserving.example("taylor_ashe").values, premium=[8e6] * 10)
    bare, without, whole = least_times(
        partial(plain, cells_in(workpaper(ashe))),
        partial(workpaper, ashe, bayesian="no"),
        partial(workpaper, ashe),
        rounds=20,
    )
    report("A 10x10 workpaper", whole / bare, " times openpyxl", most=3)
    report("The same, with `--bayesian no`", without / bare, " times", most=3)
    times = least_times(partial(monthly, 60), partial(monthly, 120), rounds=1)
    growth = cells_in(monthly(120)) / cells_in(monthly(60))
    report(
        "A 120x120 monthly workpaper, over a 60x60",
        times[1] / times[0] / growth,
        " times the time a cell",
        most=1.2,
    )
    report(
        "The 120x120, whole process",
        peak_megabytes(f"from {__name__} import monthly; monthly(120)"),
        " MB",
        most=1000,
    )
