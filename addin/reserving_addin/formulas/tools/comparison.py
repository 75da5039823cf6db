"""Every method that the data allows, side by side."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reserving.data.cells import CellsLike
from reserving.data.table import Table, Value, finite
from reserving.data.triangle import Triangle, with_values
from reserving.errors import ReservingError, listed
from reserving.estimates.results import Result, known_se
from reserving.methods.shared.requirements import alike
from reserving_addin.formulas import arguments
from reserving_addin.formulas.machinery.declarations import Formula, Given, Kind
from reserving_addin.formulas.machinery.grammar import Method
from reserving_addin.formulas.methods import METHODS

#: What may be given beside the triangle.
INPUTS = tuple(
    replace(
        argument,
        required=False,
        zero="ambiguous" if argument.name in ("past", "future") else "skipped",
    )
    for argument in (
        arguments.PREMIUM,
        arguments.LR,
        arguments.COUNTS,
        arguments.REPORTED,
        arguments.CLOSED_COUNTS,
        arguments.PAST,
        arguments.FUTURE,
    )
)


def inputs_for(method: Method, triangle: Triangle, given: Given) -> dict[str, CellsLike]:
    """A method's arguments, from what is known. The triangle is paid unless it says otherwise."""
    known = {name: value for name, value in given.items() if value is not None}
    known.setdefault("reported" if triangle.source.measure == "reported" else "paid", triangle)
    known["triangle"] = known.get(method.measure) if method.measure else triangle
    known.setdefault("exposure", known.get("premium"))
    if missing := [a.name for a in method.arguments if a.required and known.get(a.name) is None]:
        names = (method.measure if name == "triangle" else name for name in missing)
        raise ReservingError(f"It needs {listed(names)}.")
    if known[first := method.arguments[0].name] is not triangle:
        # It takes the main triangle's premium, and the order in which premium is given.
        known[first] = with_values(triangle, alike(triangle, known[first], "reported").values)
    # Any other optional triangle or rate would turn a method into one of its variants.
    shared = (
        "premium",
        "exposure",
        *(("past", "future") if {"past", "future"} <= known.keys() else ()),
    )
    wanted = [
        a.name
        for a in method.arguments
        if a.required or (a.name in shared and a.kind is Kind.NUMBERS)
    ]
    return {name: known[name] for name in wanted if known.get(name) is not None}


def results(triangle: Triangle, given: Given) -> Iterator[tuple[Method, Result | str]]:
    """Each method's result, or why it has none."""
    for method in METHODS.values():
        try:
            yield method, method.run(**inputs_for(method, triangle, given))
        except ReservingError as refusal:
            yield method, str(refusal)


def fit_statistics(result: Result) -> list[Value]:
    """The mean, median, range and interquartile range of fitted over actual increments, less 1."""
    with np.errstate(all="ignore"):
        errors = result.fitted / result.triangle.incremental - 1
    errors = errors[np.isfinite(errors)]
    if not len(errors):
        return [None] * 4
    least, lower, median, upper, most = np.quantile(errors, [0, 0.25, 0.5, 0.75, 1]).tolist()
    return [finite(value) for value in (float(errors.mean()), median, most - least, upper - lower)]


def compare(triangle: Triangle, **given: CellsLike) -> Table:
    ran: list[list[Value]] = []
    refused: list[list[Value]] = []
    for method, outcome in results(triangle, given):
        try:
            if isinstance(outcome, str):
                raise ReservingError(outcome)
            # A method that starts from reported amounts is put on the same footing as the rest.
            reserve = outcome.total_ultimate - float(triangle.latest.sum())
            figures = [reserve, known_se(outcome), *fit_statistics(outcome)]
            ran.append([method.title, *figures, " ".join(outcome.warnings) or None])
        except ReservingError as refusal:
            refused.append([method.title, *[None] * 6, f"Not run. {refusal}"])
    header = [
        "Method",
        "Reserve",
        "SE",
        "Mean error",
        "Median error",
        "Range",
        "Interquartile range",
        "Note",
    ]
    return Table(header, ran + refused)


FORMULAS = (
    Formula(
        "RES_COMPARE",
        "Every method side by side: its reserve, its error, how far its fitted increments are from "
        "the actual ones as a share of them, or why it could not run.",
        (arguments.TRIANGLE, *INPUTS),
        compare,
        {"triangle": arguments.SWISS_RE, "lr": 0.98},
    ),
)
