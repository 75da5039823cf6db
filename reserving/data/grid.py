"""A regular grid of origins and ages, into which finer data is gathered."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reserving.arrays import Floats, Ints
from reserving.data.arguments import one_word
from reserving.data.cells import CellsLike
from reserving.data.periods import Label, Origins, parse_grain, period_label
from reserving.data.source import Source
from reserving.data.triangle import Triangle, check_size
from reserving.errors import ReservingError


@dataclass(frozen=True)
class Grid:
    origins: Origins
    ages: Ints
    step: int
    valuation: int

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.origins.starts), len(self.ages)

    @property
    def whole_end(self) -> int:
        """The end of the development period that holds the valuation."""
        return self.origins.starts[0] + int(self.ages[-1])

    def cells(self, origin_months: NDArray[Any], months: NDArray[Any]) -> Ints:
        """The cell (origin by age, flattened) of what arose and then moved in those months."""
        first, grain = self.origins.starts[0], self.origins.grain
        origin = (origin_months - first) // grain
        age = (months - (first + origin * grain) + (self.step - int(self.ages[0]))) // self.step
        return np.asarray(origin * len(self.ages) + age)

    def triangle(self, values: Floats, source: Source, premium: Floats | None = None) -> Triangle:
        begins = np.array(self.origins.starts)[:, None] + np.append(0, self.ages[:-1])
        return Triangle(
            np.where(begins < self.valuation, values, np.nan),
            self.origins,
            self.ages,
            valuation=self.origins.valuation(self.valuation),
            premium=premium,
            source=source,
        )


def grid_for(
    first: int,
    valuation: int,
    year_end: int,
    grain: CellsLike = 12,
    development_grain: CellsLike = None,
    align: CellsLike = "period",
    dated: bool = True,
) -> Grid:
    """The grid from the month `first` to the valuation.

    Diagonals fall at the ends of periods, so that the last may be a part period. With `align`
    as "valuation", they fall whole periods before the valuation instead.
    """
    months = parse_grain(grain)
    step = months if development_grain is None else parse_grain(development_grain)
    if step > months:
        raise ReservingError(
            "Development periods cannot be longer than origin periods here. Give a longer grain."
        )
    start = first - (first - year_end) % months
    starts = tuple(range(start, valuation, months))
    at_valuation = one_word(align, "alignment", ("period", "valuation")) == "valuation"
    youngest = (valuation - start - 1) % step + 1 if at_valuation else step
    ages = np.arange(youngest, valuation - start + step, step)
    check_size(len(starts), len(ages))
    labels = tuple(_label(start, months) if dated else start // months for start in starts)
    return Grid(Origins(labels, starts, months, dated), ages, step, valuation)


def _label(start: int, grain: int) -> Label:
    if grain == 12 and start % 12:
        return f"{start // 12}/{(start // 12 + 1) % 100:02}"
    return period_label(start, grain)
