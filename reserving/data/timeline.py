"""Where a triangle's cells lie in time, in the months of `reserving.data.periods`."""

import datetime as dt
from operator import sub
from typing import NamedTuple

import numpy as np

from reserving.arrays import Flags, Ints
from reserving.data.periods import Label, Origins, period_label


class Timeline(NamedTuple):
    """Get a triangle's with `timeline_of`."""

    origins: Origins
    #: When each origin begins.
    starts: Ints
    ages: Ints
    #: Each origin's latest value: its column, and its age, which in a part period is less.
    latest_column: Ints
    latest_age: Ints
    valued_at: int
    #: Whether the valuation was stated, rather than taken from the last diagonal.
    valuation_given: bool

    @property
    def step(self) -> int:
        """Months in a development period."""
        ages: list[int] = self.ages.tolist()
        return min(map(sub, ages[1:], ages), default=self.origins.grain)

    @property
    def stated_valuation(self) -> dt.date | float | None:
        """As a user gives it: a date, or the number of a period."""
        return self.origins.valuation(self.valued_at) if self.valuation_given else None

    @property
    def part_period(self) -> Flags:
        """The origins whose latest value falls short of its column's age."""
        return self.latest_age < self.ages[self.latest_column]

    @property
    def is_rectangle(self) -> bool:
        """Whether no cell is in the future, with no valuation to say that this is so."""
        return not self.valuation_given and bool(self.latest_age.min() == self.ages[-1])

    @property
    def behind(self) -> Flags:
        """The origins whose latest value is older than the valuation, with ages still to come."""
        next_age = np.append(self.ages[1:], np.iinfo(np.int32).max)[self.latest_column]
        return np.asarray(self.starts + next_age <= self.valued_at)

    def where(self, origin: int | np.integer, column: int | np.integer) -> str:
        """A cell as messages name it."""
        return f"origin {self.origins.labels[origin]}, age {self.ages[column]}"

    def calendar_label(self, end: int) -> Label:
        """The name of the development period that ends then."""
        step = self.step
        if not self.origins.dated and step == self.origins.grain:
            return (end - 1) // step
        if step in (3, 6, 12) and end % step == 0:
            return period_label(end - step, step)
        year, month = divmod(end - 1, 12)
        return f"{year}-{month + 1:02}"
