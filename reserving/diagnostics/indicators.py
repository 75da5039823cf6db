"""What the data shows of the things that disturb a projection, each as a sentence."""

import numpy as np

from reserving.arrays import Floats
from reserving.data.triangle import Triangle, timeline_of, whole_values
from reserving.diagnostics.assumptions import calendar_year_test
from reserving.diagnostics.data_checks import findings
from reserving.errors import ReservingError, counted


def _against_earlier(triangle: Triangle, above: Floats, below: Floats) -> float | None:
    """A ratio on the latest diagonal, over what earlier origins' at the same ages would give."""
    on_diagonal = np.arange(len(triangle.ages)) == timeline_of(triangle).latest_column[:, None]
    known = ~np.isnan(above + below)
    earlier = known & ~on_diagonal
    with np.errstate(all="ignore"):
        usual = np.where(earlier, above, 0).sum(axis=0) / np.where(earlier, below, 0).sum(axis=0)
        used = on_diagonal & known & np.isfinite(usual)
        ratio = float(above[used].sum() / (below * usual)[used].sum())
    return ratio if np.isfinite(ratio) else None


def settlement(paid: Triangle | None, reported: Triangle | None) -> str | None:
    if paid is None or reported is None:
        return None
    ratio = _against_earlier(paid, whole_values(paid), whole_values(reported))
    return (
        ratio
        and f"Paid over reported on the latest diagonal is {ratio - 1:+.1%} on earlier origins "
        "at the same ages."
    ) or None


def case_adequacy(paid: Triangle | None, reported: Triangle | None) -> str | None:
    if paid is None or reported is None:
        return None
    ratio = _against_earlier(paid, whole_values(reported) - whole_values(paid), whole_values(paid))
    return (
        ratio
        and f"Case over paid on the latest diagonal is {ratio - 1:+.1%} on earlier origins at "
        "the same ages."
    ) or None


def volume(triangle: Triangle) -> str | None:
    sizes, noun = (
        (triangle.values[:, 0], "The first age's amount")
        if triangle.premium is None
        else (triangle.premium, "Premium or exposure")
    )
    sizes = sizes[sizes > 0]
    if len(sizes) < 2:
        return None
    return (
        f"{noun} is {sizes[-1] / sizes[-2] - 1:+.0%} on the origin before, and "
        f"{sizes[-1] / sizes[0] - 1:+.0%} on the first."
    )


def _count(triangle: Triangle, *topics: str) -> int:
    return sum(topic in topics for topic, _, _ in findings(triangle))


def outliers(triangle: Triangle) -> str:
    return (
        f"{counted(_count(triangle, 'Outlying ratio'), 'outlying link ratio')} among the findings."
    )


def gaps(triangle: Triangle) -> str:
    return (
        f"{counted(_count(triangle, 'Hole', 'Absent origin'), 'gap')} and "
        f"{counted(_count(triangle, 'Negative increment'), 'fall')} among the findings."
    )


def calendar_effects(triangle: Triangle) -> str | None:
    try:
        return f"{calendar_year_test(triangle).rows[-1][1]}, by Mack's test at 95%."
    except ReservingError:
        return None
