"""Price indices from annual rates. The valuation stands at 1."""

from typing import Unpack

import numpy as np

from reserving.arrays import Floats, Ints
from reserving.data.arguments import annual_rate, numbers
from reserving.data.cells import CellsLike
from reserving.data.triangle import Triangle, timeline_of
from reserving.errors import ReservingError, counted
from reserving.estimates.cash_flows import timing_of
from reserving.estimates.projection import cells_of, from_cells
from reserving.estimates.results import Cells, Particulars, Result


def rates_of(rates: CellsLike, name: str) -> Floats:
    return np.array([annual_rate(rate, name) for rate in numbers(rates, name).tolist()])


def cell_ends(triangle: Triangle) -> Ints:
    """When each cell's period ends, or the valuation if that is sooner."""
    return np.asarray(
        np.minimum(
            timeline_of(triangle).starts[:, None] + triangle.ages, timeline_of(triangle).valued_at
        )
    )


def calendar_ends(triangle: Triangle) -> Ints:
    """The end of each past calendar period, from the first cell's to the valuation."""
    timeline = timeline_of(triangle)
    first = int(timeline.starts[0] + triangle.ages[0])
    return np.append(
        np.arange(first, timeline.valued_at, timeline.step),
        timeline.valued_at,
    )


def past_index(triangle: Triangle, past: CellsLike) -> Floats:
    """The price level of each cell. `past` is one rate, or that from each period to the next."""
    rates, ends = rates_of(past, "past inflation"), calendar_ends(triangle)
    if len(rates) not in (1, len(ends) - 1, len(ends)):
        raise ReservingError(
            f"Past inflation has {counted(len(rates), 'rate')}, but the triangle spans "
            f"{counted(len(ends), 'calendar period')}. Give one rate, or one for each period."
        )
    # A rate for the very first period has nothing before it to act on.
    growth = np.log1p(rates if len(rates) == 1 else rates[len(rates) - len(ends) + 1 :])
    logs = np.append(0, (growth * np.diff(ends) / 12).cumsum())
    return np.asarray(np.exp(np.interp(cell_ends(triangle), ends, logs - logs[-1])))


def future_index(triangle: Triangle, ages: Ints, future: CellsLike) -> Floats:
    """The price level as each origin reaches each age. The last rate given carries on."""
    rates = rates_of(future, "future inflation")
    waits = np.maximum(ages - triangle.latest_age[:, None], 0)
    timing = timing_of(triangle)
    ends = np.append(0, timing.ends(int(waits.max()) // timing.step + 2))
    growth = np.log1p(rates[np.minimum(np.arange(len(ends) - 1), len(rates) - 1)])
    logs = np.append(0, (growth * np.diff(ends) / 12).cumsum())
    return np.asarray(np.exp(np.interp(waits, ends, logs)))


def inflated(triangle: Triangle, real: Cells, levels: Floats, future: CellsLike) -> Cells:
    """Increments in the valuation's money, brought to the money of their own periods."""
    increments = real.increments * future_index(triangle, real.ages, future)
    return Cells(real.ages, increments, real.fitted * levels)


def real_increments(triangle: Triangle, past: CellsLike) -> tuple[Floats, Floats]:
    """The increments in the latest period's money, and the price level of each cell."""
    levels = past_index(triangle, past)
    return triangle.incremental / levels, levels


def from_real(
    method: str,
    triangle: Triangle,
    means: Floats,
    levels: Floats,
    future: CellsLike,
    **said: Unpack[Particulars],
) -> Result:
    return from_cells(
        method, triangle, inflated(triangle, cells_of(triangle, means), levels, future), **said
    )
