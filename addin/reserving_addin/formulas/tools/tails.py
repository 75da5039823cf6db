"""Formulas that fit a tail to a triangle or a row of factors."""

from dataclasses import replace
from typing import Any

import reserving
from reserving.data.arguments import numbers
from reserving.data.cells import to_rows
from reserving.data.table import Table, finite
from reserving.development.pattern import Pattern, fitting_of
from reserving.errors import ReservingError
from reserving_addin.formulas.arguments import (
    EXCLUDE,
    FACTORS,
    TAYLOR_ASHE,
    TRIANGLE,
)
from reserving_addin.formulas.machinery.declarations import Argument, Formula, Kind


def _pattern(triangle: Any, tail: Any = "exponential", **options: Any) -> Pattern:
    rows = to_rows(triangle)
    if len(rows) > 1 and len(rows[0]) > 1:
        return reserving.fit_pattern(rows, tail=tail, **options)
    if options:
        raise ReservingError(
            "A row of factors has no ratios to average or exclude. Give a triangle."
        )
    return reserving.fit_pattern([[1.0]], factors=numbers(rows, "factor"), tail=tail)


def _fit(**given: Any) -> Table:
    tail = fitting_of(_pattern(**given)).tail
    rows = [
        [name, finite(value)] for name, value in {"Tail": tail.factor, **tail.statistics}.items()
    ]
    return Table(["Item", "Value"], [*rows, *(["Warning", note] for note in tail.warnings)])


_TAIL_ARGUMENTS = (
    replace(TRIANGLE, kind=Kind.CELLS, help="A triangle, or one row or column of factors."),
    Argument(
        "tail",
        Kind.VALUE,
        '"exponential" (the default), "inverse power", "weibull", "bondy" or "generalised bondy". '
        'Add "from 36" to fit from that age, and "for 20" to run 20 periods in place of 100.',
    ),
    FACTORS,
    EXCLUDE,
)

FORMULAS = (
    Formula(
        "TAIL_FACTOR",
        "The tail from a curve through the factors.",
        _TAIL_ARGUMENTS,
        lambda **given: _pattern(**given).tail,
        {"triangle": TAYLOR_ASHE},
    ),
    Formula(
        "TAIL_FIT",
        "The tail, with its curve's parameters, fit and warnings.",
        _TAIL_ARGUMENTS,
        _fit,
        {"triangle": TAYLOR_ASHE, "tail": "weibull"},
    ),
)
