"""Bringing premium to today's rate level by the parallelogram method."""

import calendar

import numpy as np

from reserving.arrays import Floats
from reserving.data.arguments import annual_rate, numbers, one_line, one_word, whole_number
from reserving.data.cells import CellsLike, cell_text, to_rows
from reserving.data.periods import dated_origins, month_end, parse_year_end
from reserving.errors import ReservingError, quoted
from reserving.reading.records.columns import NO_DATE, Coded, day_first, days


def on_level_factors(
    origins: CellsLike,
    dates: CellsLike,
    changes: CellsLike,
    *,
    term: int = 12,
    earning: str = "earned",
    year_end: CellsLike = None,
) -> Floats:
    """For each origin, the latest rate level over the average level of its premium.

    Policies of `term` months are written evenly through time, and each rate change applies to
    those written from its date. `earning` is "earned" or "written".

    >>> on_level_factors([2023, 2024], ["2023-07-01"], [0.1]).round(4)
    array([1.0864, 1.0115])
    """
    labels = one_line(to_rows(origins), "list of origins")
    periods = dated_origins(labels, parse_year_end(year_end))
    if periods is None:
        raise ReservingError(
            f"The origins, from {quoted(cell_text(labels[0]))}, are not all periods such as 2024."
        )
    rates = np.array(
        [annual_rate(change, "rate change") for change in numbers(changes, "rate change")]
    )
    times = _times(dates, len(rates))
    order = times.argsort(kind="stable")
    levels = np.append(1, np.cumprod(1 + rates[order]))
    months = whole_number(term, "policy term in months", 1, 120)
    earned = one_word(earning, "earning", ("earned", "written")) == "earned"

    def earned_since_change(time: Floats) -> Floats:
        """Premium earned by each time on policies written since each change."""
        elapsed = np.maximum(time[:, None] - times[order], 0)
        ramp = np.minimum(elapsed, months)
        return np.asarray(ramp**2 / (2 * months) + elapsed - ramp if earned else elapsed)

    starts = np.array(periods.starts, dtype=float)
    after = (
        earned_since_change(starts + periods.grain) - earned_since_change(starts)
    ) / periods.grain
    return np.asarray(levels[-1] / (1 + after @ np.diff(levels)))


def _times(dates: CellsLike, count: int) -> Floats:
    """When each change takes effect, on the time line of months."""
    column = Coded.of(one_line(to_rows(dates), "list of dates"))
    ordinals, months, _ = days(column, day_first([column], None), 12, at_end=False)
    if len(ordinals) != count or (ordinals == NO_DATE).any():
        raise ReservingError(f"Give one date for each of the {count} rate changes.")
    firsts = np.array([month_end(month).toordinal() + 1 for month in months.tolist()])
    lengths = [calendar.monthrange(month // 12, month % 12 + 1)[1] for month in months.tolist()]
    return np.asarray(months + (ordinals - firsts) / lengths)
