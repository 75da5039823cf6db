"""Every formula on triangles of 10, 40 and 120 origins, beside our own bootstrap of that size."""

import time
from contextlib import suppress
from functools import partial

import numpy as np

import reserving
from reserving.data.periods import period_label
from reserving_addin.formulas import FORMULAS
from reserving_addin.formulas.machinery import simulation_cache
from reserving_addin.formulas.machinery.declarations import Kind
from reserving_addin.formulas.reference import example_arguments
from tests.benchmarks.measuring import least_times, report

GRAINS = {10: "year", 40: "quarter", 120: "month"}
# The targets on a 40x40, as multiples of the bootstrap. The rest have 3.
MOST = {"CSR": 8, "CAY": 8}
# Each of these runs many of the others.
SEVERAL = ("RES_COMPARE", "RES_BACKTEST", "DCL_STUDY")


def book(size, claims=4000):
    """Ten years of claims, as labelled ranges by the names of their arguments."""
    random, ages = np.random.default_rng(1), (np.arange(size) + 0.5) / size
    past = np.add.outer(np.arange(size), np.arange(size)) < size

    def shares(decay):
        return decay**ages / (decay**ages).sum()

    counts = random.poisson(claims * shares(1e-4), (size, size))
    closures = np.array([np.convolve(row, shares(0.02))[:size] for row in counts])
    paid = (random.gamma(closures / 2, 200) + 1).cumsum(axis=1).round()
    counts, closed = counts.cumsum(axis=1), np.floor(closures.cumsum(axis=1))
    reported = paid + ((counts - closed) * random.uniform(80, 100, paid.shape)).round()
    squares = {
        "paid": paid,
        "triangle": paid,
        "after": paid,
        "reported": reported,
        "gross_claims": 10 * reported,
        "new_claims": 90.0 * counts,
        "others": random.gamma(closures / 2, 80).cumsum(axis=1).round() + 1,
        "counts": counts,
        "closed_counts": closed,
    }

    origins = [period_label(2015 * 12 + k * 120 // size, 120 // size) for k in range(size)]

    def cells(square, known=past):
        count = known[0].sum()
        values = np.where(known, square, np.nan)[:count, :count]
        premium = [130.0 * claims] * count
        return reserving.Triangle(values, origins[:count], premium=premium).table().to_rows()

    # Clarke and Harland's method takes years by month.
    months = np.add.outer(12 * np.arange(size), np.arange(120)) < 12 * size
    by_month = random.gamma(50, 200 * 0.97 ** np.arange(120), months.shape).cumsum(axis=1).round()
    years = range(2025 - size, 2025)
    seasonal = {
        "paid": reserving.Triangle(np.where(months, by_month, np.nan), years, range(1, 121))
        .table()
        .to_rows(),
        "monthly_counts": [["Origin", *range(1, 13)], *([year, *[10] * 12] for year in years)],
    }
    earlier = np.add.outer(np.arange(size), np.arange(size)) < size - 1
    return {name: cells(square) for name, square in squares.items()} | {
        "before": cells(paid, earlier),
        "shares": [shares(0.02).tolist()],
        "benchmark": [(1 + 1 / np.arange(1, size)).tolist()],
        "MATTHEWS": {"benchmark": 0.9},
        "percentages": 0.1,
        "claims": reserving.simulate_claims(years=10, claims=1000).listing.to_rows(),
        "grain": GRAINS[size],
        "SEASONAL": seasonal,
    }


def arguments_of(formula, data):
    """Those that it needs, as in its example but on this data. The rest have their defaults."""
    if not takes_a_book(formula):
        return example_arguments(formula)
    example = dict(
        zip((a.name for a in formula.arguments), example_arguments(formula), strict=False)
    )
    on_claims = formula.arguments[0].name == "claims"
    wanted = {"grain", "retention"} if on_claims else {"benchmark"} & example.keys()
    values = example | data | data.get(formula.name.partition("_")[0], {})
    return [
        values.get(a.name) if a.required or a.name in wanted else None for a in formula.arguments
    ]


def afresh(formula, values):
    simulation_cache._kept.clear()
    formula(*values)


def call_of(name, data):
    return partial(afresh, FORMULAS[name], arguments_of(FORMULAS[name], data))


def timed(call, rounds):
    """None if the formula refuses."""
    times = []
    with suppress(reserving.ReservingError):
        while len(times) < rounds and sum(times) < 1:
            start = time.perf_counter()
            call()
            times.append(time.perf_counter() - start)
    return min(times, default=None)


def takes_a_book(formula):
    first = formula.arguments[0]
    return first.kind in (Kind.TRIANGLE, Kind.CLAIMS) or first.name in ("triangle", "claims")


def run():
    table = {}
    for size in GRAINS:
        data = book(size)
        times = {name: timed(call_of(name, data), 3 if size < 120 else 1) for name in FORMULAS}
        for name, seconds in times.items():
            table.setdefault(name, {})[size] = seconds and seconds / times["BOOT_SE"]
    assert all(row[40] for row in table.values()), "A formula refuses the 40x40."
    others = [name for name in table if not name.startswith(("CSR", "CAY", "DCL", *SEVERAL))]
    slowest = max((name for name in others if "BOOT" not in name), key=lambda name: table[name][40])
    # Those with targets are timed again, taking turns with the bootstrap.
    names, data = ("BOOT_SE", "CSR_SE", "CAY_SE", "DCL_SE", *SEVERAL, slowest), book(40)
    calls = [*(call_of(name, data) for name in names), call_of("DCL_SE", book(40, 4_000_000))]
    *times, many = least_times(*calls, rounds=5)
    for name, seconds in zip(names[1:], times[1:], strict=True):
        table[name][40] = seconds / times[0]
        work = f"The slowest other formula (`{name}`)" if name == slowest else f"`{name}`, 40x40"
        report(work, table[name][40], " times our bootstrap", most=MOST.get(name[:3], 3))
        if name == "DCL_SE":
            report("The same, with 1,000 times the claims", many / seconds, " times as long")
    print("\n| Times our bootstrap | 10 | 40 | 120 |\n|---|--:|--:|--:|")
    for name, row in sorted(table.items(), key=lambda item: -(item[1][40] or np.inf)):
        cells = ("" if k not in row else f"{row[k]:.2g}" if row[k] else "refused" for k in GRAINS)
        print(f"| `{name}` | {' | '.join(cells)} |")
