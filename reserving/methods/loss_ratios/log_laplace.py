"""The log-Laplace model: cumulative amounts scatter about a chain ladder curve, with power tails.

Hürlimann (2015), "Old and new on some IBNR methods", Int. J. of Advanced Research 3(3).
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from reserving.arrays import Floats
from reserving.data.arguments import ByOrigin, one_number, one_word
from reserving.data.cells import is_blank
from reserving.data.triangle import Triangle, timeline_of
from reserving.development.pattern import fit_pattern
from reserving.doubts import no_effect, warn
from reserving.errors import ReservingError, UnsuitedError, amount
from reserving.estimates.projection import along_pattern, with_errors
from reserving.estimates.results import Column
from reserving.estimates.uncertainty import Errors, StochasticResult
from reserving.methods.loss_ratios.credibility import loss_ratio
from reserving.methods.shared.requirements import (
    positive_part,
    refuse_cells,
    whole_periods,
)
from reserving.methods.shared.running import reserving_method
from reserving.reading import TriangleLike

_METHOD = "Log-Laplace model"
_Tails = Callable[[Floats, float], tuple[Floats, Floats]]


@reserving_method
def log_laplace(
    triangle: TriangleLike,
    *,
    premium: ByOrigin = None,
    delta: float | None = None,
    distribution: str = "lognormal",
    shape: str = "skew",
) -> StochasticResult:
    """Fit each origin's two tail shapes about scales that grow by the chain ladder factors.

    `delta` is the scale at the first age. Left out, it brings the total closest to the optimal
    loss ratio reserve, which needs premium. Percentiles are "lognormal", or with
    `distribution="chebyshev"` an upper bound that holds whatever the distribution. A "symmetric"
    `shape` has one for both tails.
    """
    bounded = one_word(distribution, "distribution", ("lognormal", "chebyshev")) == "chebyshev"
    tails = _skew if one_word(shape, "shape", ("skew", "symmetric")) == "skew" else _symmetric
    triangle = whole_periods(triangle, _METHOD)
    amounts = positive_part(triangle, triangle.values, _METHOD, "amount")
    unusable = np.isnan(amounts).all(axis=1, keepdims=True) & ~np.isnan(triangle.values)
    refuse_cells(triangle, unusable, _METHOD, "as that origin has no amount above zero")
    pattern = fit_pattern(triangle)
    curve = pattern.developed_at(triangle.ages) / pattern.developed[0]
    logs = np.log(amounts / curve)
    to_come = curve[-1] - curve[timeline_of(triangle).latest_column]
    target = None
    if delta is None:
        target = loss_ratio(triangle, premium=premium).total_reserve
        delta = _closest(logs, to_come, target, tails)
    elif (delta := one_number(delta, "delta")) <= 0:
        raise ReservingError(f"Delta is {delta:g}. Give a typical amount at the first age.")
    elif not is_blank(premium):
        no_effect("premium", "it serves only to find delta, which is given")
    upper, lower = tails(logs, math.log(delta))
    means = np.where(to_come == 0, 1.0, _moment(upper, lower, 1))
    _require_moment(triangle, means, "mean")
    if target is not None and abs((total := delta * to_come @ means) - target) > 0.01 * abs(target):
        warn(
            f"No delta near the data gives the optimal loss ratio reserve of {amount(target)}. "
            f"The closest gives {amount(total)}."
        )
    scales = delta * np.stack(
        [np.where(to_come == 0, 0, curve[-1]), np.where(to_come == 0, 0, curve[-1] - to_come)]
    )
    cells = along_pattern(triangle, pattern, delta * curve[-1] * means)
    return with_errors(
        _METHOD,
        triangle,
        cells,
        partial(_errors, triangle, upper, lower, scales, bounded),
        pattern=pattern,
        columns={"Alpha": Column(1 / upper), "Beta": Column(1 / lower)},
        parameters={"Delta": delta},
    )


def _skew(logs: Floats, log_delta: float) -> tuple[Floats, Floats]:
    """One over alpha and one over beta, by maximum likelihood. Zero is the limiting case."""
    gaps, counts = logs - log_delta, (~np.isnan(logs)).sum(axis=1)
    above, below = np.fmax(gaps, 0).sum(axis=1) / counts, np.fmax(-gaps, 0).sum(axis=1) / counts
    both = np.sqrt(above * below)
    return above + both, below + both


def _symmetric(logs: Floats, log_delta: float) -> tuple[Floats, Floats]:
    spread = np.nanmean(np.abs(logs - log_delta), axis=1)
    return spread, spread


def _moment(upper: Floats, lower: Floats, order: int) -> Floats:
    return np.where(order * upper < 1, 1 / ((1 - order * upper) * (1 + order * lower)), np.inf)


def _require_moment(triangle: Triangle, moments: Floats, name: str) -> None:
    if not np.isfinite(moments).all():
        raise UnsuitedError(
            f"Origin {triangle.origins[int(np.isfinite(moments).argmin())]} lies so far above the "
            f"scale that its log-Laplace {name} is infinite. Give a larger delta."
        )


def _closest(logs: Floats, to_come: Floats, target: float, tails: _Tails) -> float:
    from scipy.optimize import minimize_scalar

    open_logs, ahead = logs[to_come != 0], to_come[to_come != 0]

    def miss(log_delta: float) -> float:
        total = math.exp(log_delta) * (ahead @ _moment(*tails(open_logs, log_delta), 1))
        return abs(total - target) if math.isfinite(total) else 1e300

    # The total is not monotone in delta, so a scan finds the dip and a search its bottom.
    trials = np.linspace(np.nanmin(logs) - 0.5, np.nanmax(logs) + 0.5, 81)
    gap = trials[1] - trials[0]
    misses = np.array([miss(trial) for trial in trials])
    dips = trials[
        (misses <= np.append(np.inf, misses[:-1])) & (misses <= np.append(misses[1:], np.inf))
    ]
    found = [
        minimize_scalar(miss, bounds=(dip - gap, dip + gap), options={"xatol": 1e-11})
        for dip in dips
    ]
    # Where several reach the target, the one amid the data has the thinnest tails.
    best = min(
        found, key=lambda one: (max(one.fun, 1e-6 * abs(target)), abs(one.x - np.nanmedian(logs)))
    )
    return math.exp(best.x)


def _errors(
    triangle: Triangle, upper: Floats, lower: Floats, scales: Floats, bounded: bool
) -> Errors:
    last, latest = scales
    m1, m2, m3, m4 = (np.where(last == 0, 1.0, _moment(upper, lower, r)) for r in (1, 2, 3, 4))
    _require_moment(triangle, m2, "variance")
    variances = np.maximum((last**2 + latest**2) * (m2 - m1**2), 0)
    se = Column(np.sqrt(variances), math.sqrt(variances.sum()))
    if not (bounded and se.total):
        return Errors(se)
    third = (last**3 - latest**3) @ (m3 - 3 * m2 * m1 + 2 * m1**3)
    fourth = (last**4 + latest**4) @ (m4 - 4 * m3 * m1 - 3 * m2**2 + 12 * m2 * m1**2 - 6 * m1**4)
    shape = (third / np.float64(se.total) ** 3, fourth / np.float64(se.total) ** 4)
    return Errors(
        se, bound=partial(chebyshev_markov, float((last - latest) @ m1), se.total, *shape)
    )


def chebyshev_markov(mean: float, se: float, skewness: float, excess: float, p: float) -> float:
    """The most that a percentile can be, given four moments, or two where four do not help."""
    from scipy.optimize import brentq

    multiple = math.sqrt(p / (1 - p))
    if math.isfinite(skewness) and math.isfinite(excess):
        room = 2 + excess - skewness**2

        def surplus(u: float) -> float:
            return room / ((1 + skewness * u - u * u) ** 2 + room * (1 + u * u)) - (1 - p)

        least = (skewness + math.sqrt(4 + skewness**2)) / 2
        if room > 0 and least < multiple and surplus(least) > 0 > surplus(multiple):
            multiple = brentq(surplus, least, multiple)
    return mean + multiple * se
