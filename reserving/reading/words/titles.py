"""What a title says of the valuation."""

import re
from typing import NamedTuple

from reserving.data.dates import MONTHS, plain
from reserving.data.periods import parse_period

_CUE = re.compile(r"\b(?:at|as of|valued|valuation(?: date)?|au|zum|per|stand|al?)\b[ :|]*")
_YEAR_END = re.compile(r"year end(?:ing|ed|s)?[ :]+(?:[0-9]{1,2} )?([a-z]+)")


class Stated(NamedTuple):
    # The end of the valuation month, on the time line.
    valuation: int | None = None
    # For origins without dates, the number of the latest period.
    period: float | None = None
    year_end: int | None = None
    part_period: bool = False
    assumed: bool = False


def stated_in(title: str) -> Stated:
    """Read "as at 31 December 2024", and the corner that `Triangle.table` writes."""
    text = plain(title)
    year_end = _YEAR_END.search(text)
    period = re.search(r"\bat period ([0-9]+(?:\.[0-9]+)?)", text)
    return Stated(
        next(filter(None, (_month_end(text[cue.end() :]) for cue in _CUE.finditer(text))), None),
        float(period[1]) if period else None,
        MONTHS.get(year_end[1]) if year_end else None,
        "part period" in text,
        bool(re.search(r"\d \(assumed\)", text)),
    )


def _month_end(text: str) -> int | None:
    parts = text.split()[:5]
    for length in range(len(parts), 0, -1):
        period = parse_period(" ".join(parts[:length]).rstrip(",.;)|"))
        if period and period.kind == "end":
            return period.month
    return None
