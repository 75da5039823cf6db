"""One reserve from the results of several methods, and when it will be paid."""

import numpy as np

from reserving.arrays import Floats
from reserving.data.triangle import Triangle
from reserving.development.pattern import Pattern
from reserving.estimates.cash_flows import by_period
from reserving.estimates.projection import along_pattern, in_proportion


def blended(first: Floats, second: Floats, weight: Floats, override: Floats) -> Floats:
    """Each origin's ultimate: `weight` is the second method's, and an override of NaN is none."""
    return np.where(np.isnan(override), (1 - weight) * first + weight * second, override)


def cash_flows_along(triangle: Triangle, pattern: Pattern, reserve: Floats) -> Floats:
    """Any reserve by future period, each origin's paid as the rest of the pattern is."""
    shape = along_pattern(triangle, pattern, np.ones(len(reserve)))
    cells = in_proportion(triangle, shape, reserve)
    return by_period(triangle, cells.ages, cells.increments)
