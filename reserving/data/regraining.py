"""Rolling a triangle up to longer periods."""

from dataclasses import replace

import numpy as np

from reserving.data.cells import CellsLike
from reserving.data.grid import grid_for
from reserving.data.periods import GRAIN_NAMES, parse_grain, parse_year_end
from reserving.data.source import Source
from reserving.data.triangle import Triangle, timeline_of
from reserving.doubts import Doubt
from reserving.errors import ReservingError, each_origin


def rolled_up(
    triangle: Triangle,
    grain: CellsLike,
    *,
    development_grain: CellsLike = None,
    year_end: CellsLike = None,
    align: CellsLike = "period",
) -> Triangle:
    timeline = timeline_of(triangle)
    months, dated = parse_grain(grain), timeline.origins.dated
    # Undated origins are gathered from the first, and numbered from 1.
    shift = 0 if dated else months - int(timeline.starts[0])
    starts, valuation = (
        timeline.starts + shift,
        timeline.valued_at + shift,
    )
    own_year_end = int(starts[0]) % 12 if starts[0] % triangle.grain else 12
    last_month = parse_year_end(year_end) if dated and year_end is not None else own_year_end
    grid = grid_for(int(starts[0]), valuation, last_month, months, development_grain, align, dated)
    _refuse_splitting(triangle, months, grid.step, int(starts[0]) - grid.origins.starts[0])

    groups = (starts - grid.origins.starts[0]) // months
    ends = np.minimum(np.array(grid.origins.starts)[groups, None] + grid.ages, valuation)
    wanted = ends - starts[:, None]
    columns = np.minimum(triangle.ages.searchsorted(wanted), len(triangle.ages) - 1)
    held = np.minimum(triangle.ages[columns], triangle.latest_age[:, None]) == wanted
    amounts = np.where(held, np.take_along_axis(triangle.values, columns, axis=1), np.nan)
    values = np.zeros(grid.shape)
    np.add.at(values, groups, np.where(wanted <= 0, 0.0, amounts))
    premium = None
    if triangle.premium is not None:
        premium = np.bincount(groups, triangle.premium, minlength=len(values)).astype(float)

    members = np.bincount(groups, minlength=len(values))
    warnings = list(triangle.source.warnings)
    if short := [
        grid.origins.labels[i]
        for i in ((members > 0) & (members < months // triangle.grain)).nonzero()[0]
    ]:
        warnings.append(
            Doubt(
                f"{each_origin(short)} lacks some of its {GRAIN_NAMES[triangle.grain]}s, so its "
                "claims and premium cover only part of the period."
            )
        )
    rolled = f"from {GRAIN_NAMES[triangle.grain]}s to {GRAIN_NAMES[months]}s"
    source = Source(
        (*triangle.source.reading, ("Rolled up", rolled)),
        tuple(warnings),
        prior_years=triangle.source.prior_years,
        valuation_assumed=triangle.source.valuation_assumed,
    )
    kept = members.nonzero()[0]
    width = int(np.flatnonzero((~np.isnan(values[kept])).any(axis=0)).max(initial=0)) + 1
    grid = replace(grid, origins=grid.origins.taken(kept), ages=grid.ages[:width])
    return grid.triangle(values[kept, :width], source, None if premium is None else premium[kept])


def _refuse_splitting(triangle: Triangle, grain: int, step: int, offset: int) -> None:
    own = GRAIN_NAMES[triangle.grain]
    timeline = timeline_of(triangle)
    if grain < triangle.grain or step < timeline.step or offset % triangle.grain:
        raise ReservingError(
            f"The triangle has origins by {own} and ages {timeline.step} months apart, which "
            "cannot be split more finely or at another year end. Use longer periods."
        )
    if not timeline.origins.dated and (grain, step) == (
        triangle.grain,
        timeline.step,
    ):
        raise ReservingError(
            f"The triangle is read as already by {own}. If it is finer, label its origins "
            "(2024Q1) or its ages in months (3, 6, 9)."
        )
