"""Growth curves, trends and tails."""

from dataclasses import replace
from typing import Any

import reserving
from reserving.data.arguments import numbers
from reserving.data.cells import to_rows
from reserving.data.table import Table, finite
from reserving.development.pattern import Pattern
from reserving.errors import ReservingError
from reserving_addin.formulas.arguments import (
    EXCLUDE,
    EXPOSURE,
    FACTORS,
    PREMIUM,
    SWISS_RE,
    TAYLOR_ASHE,
    TRIANGLE,
)
from reserving_addin.formulas.declarations import Argument, Formula, Kind
from reserving_addin.formulas.grammar import Effort, Method

_GROWTH = (
    Argument("curve", Kind.VALUE, '"loglogistic" (the default) or "weibull".'),
    Argument(
        "max_age", Kind.VALUE, "The age in months at which development stops. Default: never."
    ),
)
_CLARK = "Clark (2003), CAS Forum, Fall."

METHODS = (
    Method(
        prefix="CLARK_LDF",
        title="Clark's LDF method",
        function=reserving.clark_ldf,
        effort=Effort.FITTED,
        purposes=("tail",),
        arguments=(TRIANGLE, *_GROWTH),
        example={"triangle": TAYLOR_ASHE, "max_age": 240},
        stochastic=True,
        use="For a smooth pattern with its own tail. It takes holes, uneven ages and a part "
        "period.",
        assumes="Increments are over-dispersed Poisson about one growth curve.",
        source=_CLARK,
    ),
    Method(
        prefix="CLARK_CAPECOD",
        title="Clark's Cape Cod method",
        function=reserving.clark_cape_cod,
        effort=Effort.FITTED,
        purposes=("tail",),
        arguments=(TRIANGLE, PREMIUM, *_GROWTH),
        example={"triangle": SWISS_RE, "curve": "weibull"},
        stochastic=True,
        use="As Clark's LDF method, with three parameters in all, and so a smaller error.",
        assumes="As Clark's LDF method, with one loss ratio for all origins.",
        source=_CLARK,
    ),
    Method(
        prefix="PTF",
        title="Barnett-Zehnwirth trend model",
        function=reserving.barnett_zehnwirth,
        effort=Effort.FITTED,
        measure="paid",
        arguments=(
            TRIANGLE,
            EXPOSURE,
            Argument(
                "level_breaks",
                Kind.CELLS,
                'The origins at which a new level starts, "all", or "none" (the default).',
            ),
            Argument(
                "age_breaks",
                Kind.CELLS,
                'The ages after which the trend changes, "none", or "all" (the default).',
            ),
            Argument(
                "calendar_breaks",
                Kind.CELLS,
                'The calendar periods after which the trend changes, "all", or "none" (the '
                "default).",
            ),
            Argument(
                "future",
                Kind.VALUE,
                "The future calendar trend a year. Default: the last one fitted.",
                zero="ambiguous",
            ),
        ),
        example={"triangle": TAYLOR_ASHE, "age_breaks": "24, 48"},
        stochastic=True,
        use="Where the calendar trend has changed. Test each break by its parameter's error.",
        assumes="Log increments per unit of exposure are normal, about straight lines in age and "
        "time.",
        source="Barnett and Zehnwirth (2000), PCAS 87.",
    ),
)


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
    tail = _pattern(**given)._tail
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
