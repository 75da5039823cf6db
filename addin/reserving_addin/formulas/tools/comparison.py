"""Every method that the data allows, side by side."""

import shlex
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reserving.data.arguments import by_origin, yes_or_no
from reserving.data.cells import CellsLike, cell_text
from reserving.data.table import Table, Value, finite
from reserving.data.triangle import Triangle, with_history, with_premium, with_source, with_values
from reserving.doubts import doubts_among, with_level
from reserving.errors import ReservingError, listed
from reserving.estimates.guard import is_outlier, plain_ladder
from reserving.estimates.results import Result, known_se, warnings_of, workings_of
from reserving.estimates.uncertainty import most_runs
from reserving.methods.shared.requirements import alike
from reserving.methods.shared.waiting import TOO_SLOW, USUAL_RUNS
from reserving.reading import as_triangle
from reserving_addin.formulas import arguments
from reserving_addin.formulas.machinery.declarations import (
    Argument,
    Formula,
    Given,
    Kind,
    listed_numbers,
)
from reserving_addin.formulas.machinery.grammar import Method
from reserving_addin.formulas.methods import METHODS

_TYPED = (Kind.VALUE, Kind.NUMBERS, Kind.CELLS)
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
TRIANGLE = replace(
    arguments.TRIANGLE,
    help="The triangle; or a claim listing, for the claim-level methods too.",
    with_claims=True,
)
NEEDED = Argument(
    "needed",
    Kind.VALUE,
    'What some methods cannot run without, as in "variation=0.05 columns=Injury,Region".',
)
SLOW = Argument(
    "slow", Kind.VALUE, '"yes" to run even the simulations that could take a minute or more.'
)
_TO_ASK = 'For it, give slow as "yes" (--slow yes) or use its own formula with fewer runs.'


def settings_in(text: str) -> dict[str, CellsLike]:
    """Words of the form name=value."""
    try:
        pairs = [word.partition("=") for word in shlex.split(text.replace(";", " "))]
    except ValueError:
        raise ReservingError(f"There is an open quote in {text}. Close it.") from None
    return {name.lower(): listed_numbers(value) for name, _, value in pairs}


def with_needed(given: Given) -> dict[str, CellsLike]:
    settings = settings_in(cell_text(given.get("needed")))
    known = {a.name for m in METHODS.values() for a in m.options if a.required and a.kind in _TYPED}
    if settings.keys() - known or "" in settings.values():
        raise ReservingError(
            f"Write what is needed as name=value. The names are {listed(sorted(known), 20)}."
        )
    return {name: value for name, value in given.items() if name != "needed"} | settings


def inputs_for(method: Method, triangle: Triangle, given: Given) -> dict[str, CellsLike]:
    """A method's arguments, from what is known. The triangle is paid unless it says otherwise."""
    known = {name: value for name, value in given.items() if value is not None}
    history = triangle.source.history
    if method.is_on_claims:
        if isinstance(history, str):
            raise ReservingError(history)
        known["claims"] = history
    elif history is not None:
        triangle = with_history(triangle, None)
    known.setdefault("reported" if triangle.source.measure == "reported" else "paid", triangle)
    known["triangle"] = known.get(method.measure) if method.measure else triangle
    premium = known.pop("premium", None)
    if method.is_on_claims:
        volumes = triangle.premium if premium is None else premium
        known |= {"premium": volumes, "exposure": volumes}
    if missing := [a.name for a in method.arguments if a.required and known.get(a.name) is None]:
        names = (method.measure if name == "triangle" else name for name in missing)
        raise ReservingError(f"It needs {listed(names)}.")
    if method.is_on_claims:
        premium = None
    elif known[first := method.arguments[0].name] is not triangle:
        # It takes the main triangle's premium, and the order in which premium is given.
        other = alike(triangle, known[first], "reported")
        source = replace(triangle.source, reading=other.source.reading)
        known[first] = with_source(with_values(triangle, other.values), source)
    if premium is not None and {"premium", "exposure"} & {a.name for a in method.arguments}:
        # As the triangle's own, it is no option that some method would find to have no effect.
        unknown = np.ones(len(triangle.origins), dtype=bool)
        known[first] = with_premium(
            as_triangle(known[first]), by_origin(premium, triangle, "premium", unknown)
        )
    # Any other optional triangle or rate would turn a method into one of its variants.
    shared = ("past", "future") if {"past", "future"} <= known.keys() else ()
    own = ("exposure", "retention") * method.is_on_claims
    wanted = [
        a.name
        for a in method.arguments
        if a.required or a.name in own or (a.name in shared and a.kind is Kind.NUMBERS)
    ]
    return {name: known[name] for name in wanted if known.get(name) is not None}


def fewer_runs(method: Method, triangle: Triangle) -> dict[str, CellsLike]:
    """Where the usual number would be refused. Side by side, the user cannot ask for fewer."""
    most = most_runs(triangle)
    return {"runs": most} if method.duration and most < USUAL_RUNS else {}


def results(
    triangle: Triangle, given: Given, patient: bool = True
) -> Iterator[tuple[Method, Result | str]]:
    """Each method's result, or why it has none."""
    for method in METHODS.values():
        try:
            inputs = inputs_for(method, triangle, given)
            if not patient and method.is_slow(triangle, errors=False):
                raise ReservingError(f"It {TOO_SLOW}. {_TO_ASK}")
            yield method, method.run(**inputs, **fewer_runs(method, triangle))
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


def _note(method: Method, warnings: tuple[str, ...], said_by: dict[str, str]) -> list[str]:
    """Each warning is said once, beside the first method that has it."""
    own = [text for text in warnings if said_by.setdefault(text, method.title) == method.title]
    earlier = {said_by[text]: None for text in doubts_among(warnings) if text not in own}
    return [*map(with_level, own), *[f"See the doubts of {listed(earlier)}."] * bool(earlier)]


def compare(triangle: Triangle, slow: CellsLike = "no", **given: CellsLike) -> Table:
    ran: list[list[Value]] = []
    refused: list[list[Value]] = []
    ladder, said_by = plain_ladder(triangle), dict[str, str]()
    patient = yes_or_no(slow, "choice of slow methods")
    for method, outcome in results(triangle, with_needed(given), patient):
        errors = patient or not method.is_slow(triangle, errors=True)
        try:
            if isinstance(outcome, str):
                raise ReservingError(outcome)
            # A method that starts from reported amounts is put on the same footing as the rest.
            reserve = outcome.total_ultimate - float(triangle.latest.sum())
            if is_layer := workings_of(outcome).is_layer:
                reserve = outcome.total_reserve
            figures = [reserve, known_se(outcome) if errors else None, *fit_statistics(outcome)]
            far = ladder is not None and is_outlier(reserve, float(ladder.reserve.sum()), triangle)
            note = [
                *["Outlier."] * (far and not is_layer),
                *_note(method, warnings_of(outcome, errors), said_by),
                *[f"Its error {TOO_SLOW}. {_TO_ASK}"] * (not errors),
            ]
            ran.append([method.title, *figures, " ".join(note) or None])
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
        "the actual ones as a share of them, and its warnings or why it could not run. Each "
        "warning is said once, and outliers are marked.",
        (TRIANGLE, *INPUTS, NEEDED, SLOW),
        compare,
        {"triangle": arguments.SWISS_RE, "lr": 0.98},
    ),
)
