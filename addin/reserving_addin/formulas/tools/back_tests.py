"""The catalogue's methods, tried on what is already known."""

from collections.abc import Callable
from functools import partial
from typing import cast

import reserving
from reserving.data.arguments import premium_for
from reserving.data.cells import CellsLike, joined_text
from reserving.data.table import Table
from reserving.data.triangle import Triangle, with_premium
from reserving.diagnostics.back_testing import cut_back
from reserving.errors import ReservingError
from reserving.estimates.results import Result
from reserving.methods.shared.waiting import TOO_SLOW
from reserving_addin.formulas import arguments
from reserving_addin.formulas.machinery.declarations import Argument, Formula, Given, Kind
from reserving_addin.formulas.machinery.grammar import Method
from reserving_addin.formulas.methods import METHODS
from reserving_addin.formulas.tools.comparison import (
    INPUTS,
    NEEDED,
    TRIANGLE,
    fewer_runs,
    inputs_for,
    with_needed,
)
from reserving_addin.formulas.tools.finder import method_named

ARGUMENTS = (
    Argument("diagonals", Kind.VALUE, "How many of the last diagonals to hold back. Default 1."),
    Argument("methods", Kind.CELLS, 'The methods to try, such as "cl, bf, csr". Default: all.'),
    *(a for a in INPUTS if a.name == "premium" or a.kind is Kind.TRIANGLE),
    Argument(
        "lr",
        Kind.VALUE,
        'One loss ratio, as you would have set it then. Default "experience", from the '
        "earlier triangle.",
    ),
    Argument(
        "inflation",
        Kind.VALUE,
        "One yearly rate, past and future, as you would have set it then.",
        zero="ambiguous",
    ),
    NEEDED,
)


def _named(names: object) -> list[Method]:
    texts = joined_text(names)
    return [method_named(name.strip()) for name in texts.split(",") if name.strip()]


def _fit(method: Method, triangle: Triangle, given: Given) -> Result:
    rates = dict.fromkeys(("past", "future"), given.get("inflation"))
    result: Result = method.function(
        **inputs_for(method, triangle, {"lr": "experience", **rates, **given}),
        **fewer_runs(method, triangle),
        **{name: given[name] for name in ("systemic",) if name in given},
    )
    return result


def fit_upper(name: str, triangle: Triangle, **given: CellsLike) -> Result:
    """A method on the upper part of a square, which is of the measure that the method wants."""
    method = METHODS[name]
    return _fit(method, triangle, {method.main_measure: triangle, **given})


def refit(method: Method, whole: Triangle, given: Given, earlier: Triangle) -> Result:
    """`given` holds only triangles, which are cut back, and what does not go by origin."""
    return _fit(method, earlier, cut_back(given, whole, earlier))


def _left_out(_: Triangle) -> Result:
    raise ReservingError(f"It {TOO_SLOW}. To test it, name it in methods (--methods).")


def back_test(
    triangle: Triangle,
    diagonals: CellsLike = 1,
    methods: CellsLike = None,
    premium: CellsLike = None,
    **given: CellsLike,
) -> Table:
    if premium is not None:
        triangle = with_premium(triangle, premium_for(triangle, premium))
    given = with_needed(given)
    fits: dict[str, Callable[[Triangle], Result]] = {
        method.title: _left_out
        if methods is None and method.is_slow(triangle, errors=False)
        else partial(refit, method, triangle, given)
        for method in (METHODS.values() if methods is None else _named(methods))
    }
    return reserving.back_test(triangle, fits, diagonals=cast(int, diagonals))


FORMULAS = (
    Formula(
        "RES_BACKTEST",
        "Hold the last diagonals back, refit each method without them, and rank the "
        "methods by how near their forecast came.",
        (TRIANGLE, *ARGUMENTS),
        back_test,
        {"triangle": arguments.TAYLOR_ASHE, "methods": "cl, bf, gamma"},
    ),
)
