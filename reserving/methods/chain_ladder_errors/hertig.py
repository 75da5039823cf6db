"""Hertig (1985), ASTIN Bulletin 15: log-normal link ratios."""

from functools import partial

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.data.cells import CellsLike
from reserving.data.triangle import each_marked, timeline_of
from reserving.development.exclusions import excluded_ratios
from reserving.doubts import Doubt, warn
from reserving.errors import UnsuitedError
from reserving.estimates.projection import cells_of_square, named_by_age, with_errors
from reserving.estimates.results import Column
from reserving.estimates.uncertainty import Errors, StochasticResult
from reserving.methods.shared.requirements import positive_part, refuse_cells, whole_periods
from reserving.methods.shared.running import reserving_method
from reserving.methods.shared.sigmas import by_macks_rule
from reserving.reading import TriangleLike

_METHOD = "Hertig's model"


@reserving_method
def hertig(triangle: TriangleLike, *, exclude: CellsLike = None) -> StochasticResult:
    """Each age's link ratios are log-normal. The reserve is the mean, with the estimates' error.

    >>> round(hertig([[100, 150, 165, 170], [110, 176, 190], [120, 168], [130]]).total_reserve, 2)
    115.7
    """
    triangle = whole_periods(triangle, _METHOD)
    ahead = np.arange(len(triangle.ages) - 1) >= timeline_of(triangle).latest_column[:, None]
    latest = (triangle.ages == triangle.latest_age[:, None]) & ahead[:, -1:]
    refuse_cells(triangle, latest & (triangle.values < 0), _METHOD, "whose amount is negative")
    logs = np.diff(np.log(positive_part(triangle, triangle.values, _METHOD, "amount")))
    if exclude is not None:
        logs[excluded_ratios(exclude, triangle)] = np.nan
    counts = (~np.isnan(logs)).sum(axis=0)
    means = np.nansum(logs, axis=0) / counts
    squares = np.nansum((logs - means) ** 2, axis=0)
    variances = by_macks_rule(np.where(counts > 1, squares / (counts - 1), np.nan))
    if (unknown := np.isnan(means + variances) & ahead.any(axis=0)).any():
        j = int(unknown.argmax())
        raise UnsuitedError(f"{_METHOD} has too few link ratios from age {triangle.ages[j]}.")
    if (nil := (triangle.latest == 0) & ahead.any(axis=1)).any():
        warn(Doubt(f"{each_marked(triangle, nil)} stands at zero, and so has no reserve."))
    factors = np.exp(means + variances * (1 + 1 / counts) / 2)
    growth = np.pad(np.where(ahead, factors, 1.0), ((0, 0), (1, 0)), constant_values=1).cumprod(
        axis=1
    )
    square = triangle.latest[:, None] * growth
    expected = np.pad(
        triangle.values[:, :-1] * (factors - 1), ((0, 0), (1, 0)), constant_values=np.nan
    )
    return with_errors(
        _METHOD,
        triangle,
        cells_of_square(triangle, square, expected),
        partial(_errors, square[:, -1], ahead, variances, variances / counts),
        columns={"To ultimate": Column(growth[:, -1])},
        parameters=named_by_age("Mean log ratio", triangle, means)
        | named_by_age("Log variance", triangle, variances),
    )


def _errors(ultimate: Floats, ahead: Flags, variances: Floats, of_means: Floats) -> Errors:
    own, shared = (np.where(ahead, x, 0.0).sum(axis=1) for x in (variances, of_means))
    # Two origins share the ages that the older has still to come.
    covariance = np.outer(ultimate, ultimate) * np.expm1(np.minimum.outer(shared, shared))
    process = ultimate**2 * np.exp(shared) * np.expm1(own)
    return Errors.from_variances(process, covariance.diagonal(), float(covariance.sum()))
