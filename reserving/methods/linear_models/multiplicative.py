"""Increments as an origin's level times an age's share, by three classical criteria.

Mack (1991), "A simple parametric model for rating automobile insurance or estimating IBNR claims
reserves", ASTIN Bulletin 21.
"""

import numpy as np

from reserving.arrays import Floats
from reserving.data.arguments import ByOrigin
from reserving.data.triangle import Triangle
from reserving.estimates.projection import cells_of, from_cells, named_by_age
from reserving.estimates.results import Column, Result
from reserving.methods.shared.requirements import (
    every_line_known,
    exposure_or_ones,
    refuse_cells,
    whole_periods,
)
from reserving.methods.shared.two_way import CHI_SQUARE, balance
from reserving.reading import TriangleLike


def marginal_totals(triangle: TriangleLike) -> Result:
    """Match the total of every origin and every age. On a full triangle it is the chain ladder."""
    triangle = whole_periods(triangle, "The method of marginal totals")
    return multiplicative("Marginal totals", triangle, np.ones(triangle.values.shape), 1)


def bailey_simon(triangle: TriangleLike) -> Result:
    """Make the chi-square distance between actual and fitted increments least."""
    method = "Bailey-Simon"
    triangle = whole_periods(triangle, method)
    refuse_cells(triangle, triangle.incremental < 0, method, "whose increment is negative")
    return multiplicative(method, triangle, np.ones(triangle.values.shape), CHI_SQUARE)


def weighted_least_squares(triangle: TriangleLike, *, exposure: ByOrigin = None) -> Result:
    """Least squares on increments per unit of exposure, weighted by the exposure."""
    method = "Weighted least squares"
    triangle = whole_periods(triangle, method)
    weights = np.ones(triangle.values.shape) / exposure_or_ones(triangle, exposure)[:, None]
    return multiplicative(method, triangle, weights, 0)


@np.errstate(all="ignore")
def multiplicative(method: str, triangle: Triangle, weights: Floats, power: float) -> Result:
    increments = triangle.incremental
    weights = np.where(np.isnan(increments), 0.0, weights)
    every_line_known(triangle, weights > 0, method)
    levels, shares = balance(increments, weights, power, method)
    total = shares.sum() or 1.0
    return from_cells(
        method,
        triangle,
        cells_of(triangle, np.outer(levels, shares)),
        columns={"Fitted ultimate": Column.summed(levels * total)},
        parameters=named_by_age("Share", triangle, shares / total),
    )
