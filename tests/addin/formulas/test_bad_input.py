"""Every formula answers for a sound book, names a bad cell, and survives any cells at all."""

import math
import re
import subprocess
import sys
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reserving import ReservingError, simulate_claims
from reserving_addin.formulas import FORMULAS, METHODS
from reserving_addin.formulas.machinery.declarations import Kind
from reserving_addin.formulas.reference import example_arguments
from tests.support.triangles import labelled, refused

NUMBERS = [0, 0, 1, -1, 0.5, 2, 12, -300, 1e-300, 1e-12, 1e14, 1e99, 1e300]
WRONG = [None, "", "x", "#N/A", True, math.nan, math.inf, "2021-03-31", "1e5"]
SHOWS = [
    "summary",
    "cashflow",
    "projection",
    "parameters",
    "fitted",
    "residuals",
    "warnings",
    "percentiles",
]
SLOW = ("CSR", "CAY", "DCL_STUDY", "RES_COMPARE", "RES_BACKTEST")


@st.composite
def triangles(draw, count, width):
    """Random numbers come from one seed, since hypothesis would favour repeats of one value."""
    random = Random(draw(st.integers(0, 10**6)))
    scale = random.choice([1, 1, 1, 1, 1e-200, 1e-9, 1e12, 1e90])
    odd, rate = (
        random.choice([[0], [0], [None], [-40, -900], NUMBERS, WRONG]),
        random.choice([0, 0, 0.1, 0.3, 1]),
    )
    rows = [["Cumulative", *range(12, 12 * width + 1, 12), "Premium"]]
    for i in range(count):
        total, cells = 0, []
        for j in range(min(count - i, width)):
            step = random.uniform(50, 150) * 0.6**j * scale
            value = random.choice(odd) if random.random() < rate else step
            total += value if type(value) in (int, float) and math.isfinite(value) else 0
            cells.append(total if type(value) in (int, float) and math.isfinite(value) else value)
        rows.append([2015 + i, *cells, *[None] * (width - len(cells)), 400 * scale])
    return rows


@st.composite
def listings(draw):
    """A few claims, with some cells odd, of any size, and perhaps some rows gone."""
    random = Random(draw(st.integers(0, 10**6)))
    book = simulate_claims(
        years=random.randint(2, 4), claims=random.choice([1, 3, 12]), seed=random.randint(1, 99)
    )
    header, *rows = book.listing.to_rows()
    odd, rate = (
        random.choice([[0], [None], [-40, -9000], NUMBERS, WRONG]),
        random.choice([0, 0.1, 1]),
    )
    scale = random.choice([1, 1, 1e-200, 1e90])
    for row in rows:
        row[3:5] = [random.choice(odd) if random.random() < rate else scale * x for x in row[3:5]]
    return [header, *(row for row in rows if random.random() > rate / 3)]


@st.composite
def arguments_of(draw, formula):
    count = draw(st.integers(1, 6))
    width = draw(st.sampled_from([count, count, count, 1, max(count - 2, 1)]))
    usual, values = example_arguments(formula), []
    spoilt = draw(st.sampled_from([None, None, *formula.arguments]))
    for k, argument in enumerate(formula.arguments):
        value = usual[k] if k < len(usual) else None
        if argument is spoilt:
            cell = st.sampled_from(NUMBERS + WRONG)
            value = draw(
                cell
                | st.lists(st.lists(cell, min_size=1, max_size=1), min_size=1, max_size=count)
                | triangles(count, width)
            )
        elif argument.kind in (Kind.TRIANGLE, Kind.TRIANGLES) or argument.name == "triangle":
            value = draw(triangles(count, width)) if value or draw(st.booleans()) else None
        elif argument.kind is Kind.CLAIMS:
            value = draw(listings())
        elif argument.name in ("runs", "show"):
            value = 30 if argument.name == "runs" else draw(st.sampled_from(SHOWS))
        values.append(value)
    return values


def assert_finite(result):
    cells = [cell for row in result for cell in row] if isinstance(result, list) else [result]
    assert result is not None and {type(cell) for cell in cells} <= {float, int, str, type(None)}
    assert all(math.isfinite(cell) for cell in cells if isinstance(cell, float))


def sound_book(seed, count, scale):
    """Triangles that belong together, by the names of their arguments."""
    random, ages = np.random.default_rng(seed), np.arange(count)

    def grown(first, decay, noise=0.15):
        steps = first * decay**ages * random.uniform(1 - noise, 1 + noise, (count, count))
        return steps.cumsum(axis=1)

    paid, counts = grown(4000 * scale, 0.5), np.ceil(grown(40_000, 0.2, 0.05))
    reported = paid * (1 + 0.5 ** (ages + 1) * random.uniform(0.8, 1.2, paid.shape))
    squares = {
        "paid": paid,
        "triangle": paid,
        "reported": reported,
        "new_claims": 0.5 * (reported + reported[:, :1]),
        "gross_claims": 10 * reported,
        "others": grown(900 * scale, 0.6),
        "counts": counts,
        "closed_counts": np.floor(counts * (1 - 0.5 ** (ages + 1))),
    }
    premium = random.uniform(9000, 11000, count) * scale
    earlier = [row[: count - i - 1] for i, row in enumerate(paid[:-1].tolist())]
    squares["after"] = paid
    return {
        "before": labelled(earlier),
        "shares": [[1 / count] * count],
        "benchmark": [(1 + 0.5 ** ages[1:]).tolist()],
    } | {
        name: labelled([row[: count - i] for i, row in enumerate(square.tolist())], premium=premium)
        for name, square in squares.items()
    }


def on_book(formula, book, show="summary"):
    """Its example, with the book in place of the example's data."""
    usual = dict(zip((a.name for a in formula.arguments), example_arguments(formula), strict=False))
    book = book | ({"benchmark": 0.97} if formula.name.startswith("MATTHEWS") else {})
    usual = {name: book.get(name, value) for name, value in usual.items() if value is not None}
    usual |= {"runs": 200, "show": show, "premium": None, "exposure": None, "delta": None}
    return [usual.get(argument.name) for argument in formula.arguments]


ON_TRIANGLES = {
    name: formula
    for name, formula in FORMULAS.items()
    if formula.arguments[0].kind is Kind.TRIANGLE
    and not name.startswith(("TRI_REGRAIN", "SEASONAL"))
}


@pytest.mark.parametrize("formula", ON_TRIANGLES.values(), ids=ON_TRIANGLES)
def test_a_sound_book_is_never_refused(formula):
    @settings(max_examples=settings().max_examples // (30 if formula.name.startswith(SLOW) else 8))
    @given(
        st.integers(0, 10**6),
        st.integers(6, 9),
        st.sampled_from([1, 1e-3, 1e6]),
        st.sampled_from(SHOWS[:-1]),
    )
    def check(seed, count, scale, show):
        show = "summary" if formula.name == "LLOYDS_TABLE" else show  # it has no cash flows
        assert_finite(formula(*on_book(formula, sound_book(seed, count, scale), show)))

    check()


@pytest.mark.parametrize("formula", ON_TRIANGLES.values(), ids=ON_TRIANGLES)
def test_a_bad_cell_in_any_triangle_is_refused_by_name(formula):
    for k, argument in enumerate(formula.arguments):
        values = on_book(formula, sound_book(1, 6, 1))
        if argument.kind in (Kind.TRIANGLE, Kind.TRIANGLES) and values[k]:
            values[k][2][3] = "#REF!"
            with refused("Origin 2022, age 36.* holds the error #REF!"):
                formula(*values)


@pytest.mark.parametrize("formula", FORMULAS.values(), ids=FORMULAS)
def test_any_cells_give_finite_values_or_a_plain_and_true_refusal(formula):
    examples = settings().max_examples // (10 if formula.name.startswith(SLOW) else 3)

    @settings(max_examples=examples)
    @given(arguments_of(formula))
    def check(values):
        try:
            assert_finite(formula(*values))
        except ReservingError as refusal:
            message = str(refusal).strip()
            assert message[0].isupper() or message[0] in '"-0123456789'
            assert not re.search(r"np\.|array\(|\bNone\b(?! of)|\{", message)
            if "The chain ladder can use" in message and formula.arguments[0].kind is Kind.TRIANGLE:
                assert_finite(FORMULAS["CL_IBNR"](values[0]))

    check()


AT_THE_LIMITS = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (2_500_000_000,) * 2)
import numpy as np
import reserving as r
from reserving_addin.formulas.tools.comparison import results

def triangle(size, scale=1):
    steps = np.random.default_rng(scale).gamma(50, scale, (size, size)) * 0.99 ** np.arange(size)
    past = np.add.outer(np.arange(size), np.arange(size)) < size
    return r.Triangle(np.where(past, steps.cumsum(axis=1), np.nan), premium=[8000.0] * size)

def said(work):
    try:
        return work().total_reserve > 0
    except r.ReservingError as refusal:
        return refusal

print(said(lambda: r.chain_ladder(triangle(1201))))
print(said(lambda: r.bootstrap(triangle(10), runs=1_000_001)))
print(said(lambda: r.bootstrap(triangle(1200), runs=1_000_000)))
print(said(lambda: r.bootstrap(triangle(10), runs=1_000_000)))
given = {"lr": 0.7, "past": 0.0, "future": 0.0}
given |= {"counts": triangle(1200), "reported": triangle(1200, 2), "closed_counts": triangle(1200)}
for method, outcome in results(triangle(1200), given, patient=False):
    print(method.name, isinstance(outcome, str) or bool(method.duration or outcome.table().rows))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_the_limits_under_a_cap_on_memory():
    done = subprocess.run([sys.executable, "-c", AT_THE_LIMITS], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    too_wide, too_many, too_much, most_runs, *methods = done.stdout.splitlines()
    assert (
        "limit is 1,200" in too_wide and "1,000,000" in too_many and "too much memory" in too_much
    )
    assert most_runs == "True" and methods == [f"{name} True" for name in METHODS]
