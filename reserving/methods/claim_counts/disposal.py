"""Disposal rates: the claims to close at each age, times their cost. Friedland, chapter 11."""

from functools import partial

import numpy as np

from reserving.arrays import Floats
from reserving.data.arguments import ByOrigin, one_number
from reserving.data.cells import CellsLike
from reserving.data.table import grid
from reserving.data.triangle import Triangle, each_marked, timeline_of
from reserving.doubts import Doubt, warn
from reserving.errors import ReservingError, UnsuitedError, listed
from reserving.estimates.projection import from_cells, named_by_age
from reserving.estimates.results import Cells, Column, Result
from reserving.methods.basic.chain_ladder import chain_ladder
from reserving.methods.shared.by_age import require_ages
from reserving.methods.shared.levels import level_factors, trended
from reserving.methods.shared.requirements import alike, whole_periods
from reserving.methods.shared.running import reserving_method
from reserving.methods.shared.selecting import selected_by_origin, selected_ratios
from reserving.reading import TriangleLike

_METHOD = "Disposal rate method"
# The closures that the tail severity rests on, unless the user says where it starts.
_ENOUGH = 10


@reserving_method
def disposal_rate(
    paid: TriangleLike,
    closed_counts: TriangleLike,
    counts: TriangleLike,
    *,
    trend: float = 0.0,
    index: ByOrigin = None,
    rates: CellsLike = None,
    costs: CellsLike = None,
    tail_from: int | None = None,
    ultimate_counts: ByOrigin = None,
) -> Result:
    """Close each origin's remaining claims at the usual `rates`, each at its age's cost.

    The `rates` are closed over ultimate claims, and the `costs` each age's payments for each claim
    that it closes, at the latest origin's level. Each is an average in words, or one for each age.
    From the age `tail_from`, one cost is pooled. It also costs the claims open at the last age.
    """
    triangle = whole_periods(paid, _METHOD, has_tail=True)
    closed = alike(triangle, closed_counts, "closed counts", holes=True)
    claims = chain_ladder(alike(triangle, counts, "counts", holes=True)).ultimate
    claims = selected_by_origin(ultimate_counts, claims, triangle, "ultimate number of claims")
    levels = trended(triangle, trend) * level_factors(triangle, index, "index")
    shares = selected_ratios(
        rates, closed.values, claims[:, None] + 0 * closed.values, triangle.ages, "rates"
    )
    closing = _closing(
        triangle, require_ages(triangle, shares, _METHOD, "disposal rate"), claims, closed
    )
    real = triangle.incremental * levels[:, None]
    means = _costs(triangle, real, closed.incremental, costs, tail_from)
    if (unknown := closing.any(axis=0) & ~np.isfinite(means)).any():
        age = triangle.ages[min(int(unknown.argmax()), len(triangle.ages) - 1)]
        raise UnsuitedError(
            f"{_METHOD} finds no cost at age {age}, where no claims have closed. Select it in "
            "costs, or give an earlier tail_from."
        )
    ages = np.append(triangle.ages, triangle.ages[-1] + timeline_of(triangle).step)
    future = np.where(closing == 0, 0.0, closing * means) / levels[:, None]
    return from_cells(
        _METHOD,
        triangle,
        Cells(ages, future, closed.incremental * means[:-1] / levels[:, None]),
        columns={"Claims": Column.summed(claims), "To close": Column.summed(closing.sum(axis=1))},
        parameters=named_by_age("Disposal rate", triangle, shares)
        | named_by_age("Cost", triangle, means[:-1])
        | {"Tail cost": float(means[-1])},
        tables={"closures": partial(grid, "To close", triangle.origins, ages.tolist(), closing)},
    )


def _closing(triangle: Triangle, shares: Floats, claims: Floats, closed: Triangle) -> Floats:
    """By origin, and by age with one more after the last."""
    if np.nanmax(shares, initial=0) > 1.5:
        raise ReservingError(
            f"A disposal rate is {np.nanmax(shares):.4g}. They are closed over ultimate claims, "
            "such as 0.85 for 85%."
        )
    if (over := closed.latest > claims * (1 + 1e-9)).any():
        origins = each_marked(triangle, over)
        warn(Doubt(f"{origins} has closed more claims than its ultimate number."))
    # No origin's claims reopen, whichever origins happen to stand behind each age's rate.
    rising = np.append(np.minimum(np.fmax.accumulate(np.nan_to_num(shares)), 1), 1)
    if (
        falls := (rising[:-1] > shares + 1e-9) & (triangle.ages >= triangle.latest_age.min())
    ).any():
        text = f"The disposal rate falls at age {listed(triangle.ages[falls])}. It is held level."
        is_steep = (rising[:-1] - shares)[falls].max() > 0.05
        warn(Doubt(f"{text} The rates are cumulative.") if is_steep else text)
    columns = timeline_of(triangle).latest_column[:, None]
    ahead = np.diff(rising, prepend=0.0) * (np.arange(len(rising)) > columns)
    done = ahead.sum(axis=1) < 1e-12
    ahead[done] = np.arange(len(rising)) == columns[done] + 1
    return np.asarray(ahead * (np.maximum(claims - closed.latest, 0) / ahead.sum(axis=1))[:, None])


def _costs(
    triangle: Triangle, real: Floats, closures: Floats, choice: CellsLike, tail_from: int | None
) -> Floats:
    """By age, and then after the last. A figure that is selected stands, even in the tail."""
    known = ~np.isnan(real + closures)
    if tail_from is None:
        later = np.where(known, closures, 0.0).sum(axis=0)[::-1].cumsum()[::-1]
        first = max(int((later >= _ENOUGH).sum()) - 1, 0)
    elif (age := one_number(tail_from, "age at which the tail starts")) in triangle.ages:
        first = int(triangle.ages.searchsorted(age))
    else:
        raise ReservingError(
            f"The tail starts at age {age:g}. Give one of these: {listed(triangle.ages, 4)}."
        )
    above, below = real.copy(), closures.copy()
    for cells in (above, below):
        cells[:, first:] = np.where(known, cells, 0.0)[:, first:].sum()
    means = selected_ratios(choice, above, below, triangle.ages, "costs")
    return np.append(means, means[-1])
