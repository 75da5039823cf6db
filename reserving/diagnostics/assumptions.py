"""Tests of what the chain ladder assumes.

Mack (1994), "Measuring the variability of chain ladder reserve estimates", CAS Forum, Spring.
"""

import math

import numpy as np

from reserving.arrays import Floats
from reserving.data.arguments import one_word
from reserving.data.cells import CellsLike
from reserving.data.table import Table, Value
from reserving.data.triangle import timeline_of, whole_values
from reserving.development.averages import average_factors
from reserving.development.pattern import fit_pattern, fitting_of
from reserving.errors import ReservingError
from reserving.estimates.distributions import NORMAL, probability
from reserving.methods.shared.sigmas import POWERS, scatter
from reserving.reading import TriangleLike, as_triangle


def verdict(
    statistic: float, mean: float, variance: float, confidence: float, effect: str
) -> Table:
    margin = NORMAL.inv_cdf((1 + confidence) / 2) * math.sqrt(variance)
    found = abs(statistic - mean) > margin
    rows: list[list[Value]] = [
        ["Statistic", statistic],
        ["Expected", mean],
        ["Variance", variance],
        ["Lower", mean - margin],
        ["Upper", mean + margin],
        ["Confidence", confidence],
        ["Finding", f"{'Evidence' if found else 'No evidence'} of {effect}"],
    ]
    return Table(["Item", "Value"], rows)


def calendar_year_test(triangle: TriangleLike, *, confidence: float = 0.95) -> Table:
    """Whether high or low link ratios gather on some diagonals."""
    triangle = as_triangle(triangle)
    ratios = triangle.ratios
    sides = np.zeros(ratios.shape)
    for j, column in enumerate(ratios.T):
        if (known := ~np.isnan(column)).any():
            sides[known, j] = np.sign(column[known] - np.median(column[known]))
    ends = timeline_of(triangle).starts[:, None] + triangle.ages[1:]
    total = mean = variance = 0.0
    for end in np.unique(ends[sides != 0]):
        large, small = (int((sides[ends == end] == side).sum()) for side in (1, -1))
        n = large + small
        middle = math.comb(n - 1, (n - 1) // 2) / 2**n
        expected = n / 2 - middle * n
        total, mean = total + min(large, small), mean + expected
        variance += n * (n - 1) * (1 / 4 - middle) + expected - expected**2
    if variance <= 0:
        raise ReservingError("The calendar-year test needs two link ratios on one diagonal.")
    return verdict(total, mean, variance, probability(confidence, "confidence"), "calendar effects")


def factor_correlation_test(triangle: TriangleLike, *, confidence: float = 0.5) -> Table:
    """Whether one age's link ratios tell of the next's, by Spearman's rank correlation."""
    ratios = as_triangle(triangle).ratios
    total = weight = 0.0
    for j in range(1, ratios.shape[1]):
        pairs = ratios[~np.isnan(ratios[:, j - 1] + ratios[:, j]), j - 1 : j + 1]
        before, after = (_centred_ranks(column) for column in pairs.T)
        if before.any() and after.any():
            correlation = float(before @ after) / math.sqrt((before @ before) * (after @ after))
            total, weight = total + (len(pairs) - 1) * correlation, weight + len(pairs) - 1
    if not weight:
        raise ReservingError("The correlation test needs two origins with two link ratios each.")
    level = probability(confidence, "confidence")
    return verdict(float(total / weight), 0.0, 1 / weight, level, "correlated factors")


def _centred_ranks(values: Floats) -> Floats:
    """Ranks less their mean. Equal values share one."""
    return np.asarray(np.sign(values[:, None] - values).sum(axis=1) / 2)


def link_residuals(
    triangle: TriangleLike,
    *,
    by: str = "cell",
    factors: CellsLike = None,
    exclude: CellsLike = None,
) -> Table:
    """Mack's standardised residuals of the link ratios: by "cell", or their mean and spread by
    "origin", "age" or "calendar" period."""
    by = one_word(by, "grouping", ("cell", "origin", "age", "calendar"))
    triangle = as_triangle(triangle)
    pattern = fit_pattern(triangle, factors=factors, exclude=exclude)
    kind, values = fitting_of(pattern).average.kind, whole_values(triangle)
    if kind not in POWERS or fitting_of(pattern).mixed or pattern.selected.any():
        raise ReservingError("The residuals need one average: volume, simple or regression.")
    with np.errstate(all="ignore"):
        misses = triangle.ratios - average_factors(values, pattern.weights, kind)
        residuals = misses * np.sqrt(
            values[:, :-1] ** POWERS[kind] / scatter(values, pattern.weights, kind)[0]
        )
    rows, columns = np.nonzero(np.isfinite(residuals) & (pattern.weights > 0))
    if not len(rows):
        raise ReservingError("There are no residuals: no age has two link ratios that differ.")
    found = residuals[rows, columns]
    keys = {
        "origin": rows,
        "age": columns,
        "calendar": timeline_of(triangle).starts[rows] + triangle.ages[columns + 1],
    }
    names = {
        "origin": triangle.origins.__getitem__,
        "age": triangle.ages.tolist().__getitem__,
        "calendar": timeline_of(triangle).calendar_label,
    }
    if by == "cell":
        labels = [list(map(names[key], keys[key].tolist())) for key in keys]
        return Table(
            ["Origin", "Age", "Calendar", "Residual"],
            list(zip(*labels, found.tolist(), strict=True)),
        )
    groups = {key: found[keys[by] == key] for key in np.unique(keys[by]).tolist()}
    body = [
        [
            names[by](key),
            len(group),
            float(group.mean()),
            float(group.std(ddof=1)) if len(group) > 1 else None,
        ]
        for key, group in groups.items()
    ]
    return Table([by.capitalize(), "Ratios", "Mean", "Standard deviation"], body)
