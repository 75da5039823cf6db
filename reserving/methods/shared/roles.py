"""Whether each of a method's triangles is what its place says."""

from itertools import combinations

import numpy as np

from reserving.data.triangle import Triangle, each_marked
from reserving.doubts import Doubt, reworded, warn
from reserving.errors import ReservingError

_NUMBERS = {"counts", "closed counts", "open counts"}
#: For each argument that is a triangle: its name in messages, and the titles that suit it.
ROLES = {
    "triangle": ("first", {"paid", "reported", "case"}),
    "paid": ("paid", {"paid"}),
    "reported": ("reported", {"reported"}),
    "new_claims": ("new claims", {"paid", "reported", "case"}),
    "savings": ("savings", {"paid", "reported", "case"}),
    "gross_claims": ("gross claims", {"paid", "reported"}),
    # "Claims reported" may well be numbers of claims.
    "counts": ("counts", {"counts", "reported"}),
    "closed_counts": ("closed counts", {"counts", "closed counts"}),
}


def check_together(triangles: dict[str, Triangle]) -> None:
    """By argument, the main one first."""
    _check_titles(triangles)
    (_, main), *others = triangles.items()
    for name, one in others:
        own = (text for text in one.source.warnings if text not in main.source.warnings)
        warn(*(reworded(text, f"In the {ROLES[name][0]} triangle: {text}") for text in own))
    _check_amounts(triangles)


def _check_titles(triangles: dict[str, Triangle]) -> None:
    """One title may be loosely worded. Two that name each other's place are not."""
    titles = {name: one.source.measure for name, one in triangles.items()}
    unsuited = [name for name, title in titles.items() if title and title not in ROLES[name][1]]
    for one, other in combinations(titles, 2):
        crossed = titles[one] in ROLES[other][1] and titles[other] in ROLES[one][1]
        if crossed and {one, other} & {*unsuited}:
            raise ReservingError(
                f"The {ROLES[one][0]} triangle is titled as {titles[one]}, and the "
                f"{ROLES[other][0]} triangle as {titles[other]}. Swap the two; or if the titles "
                "are wrong, leave them out of the ranges."
            )
    for name in unsuited:
        if name != "triangle" or titles[name] in _NUMBERS:
            warn(Doubt(f"The {ROLES[name][0]} triangle is titled as {titles[name]}. Check it."))


def _check_amounts(triangles: dict[str, Triangle]) -> None:
    for (one, first), (other, second) in combinations(triangles.items(), 2):
        if first.values.shape != second.values.shape:
            continue
        if np.array_equal(first.values, second.values, equal_nan=True):
            text = f"The {ROLES[one][0]} and {ROLES[other][0]} triangles are the same. Check them."
            warn(Doubt(text))
        elif {one, other} == {"paid", "reported"}:
            case = triangles["reported"].values - triangles["paid"].values
            if (above := int((case < 0).sum())) > (case >= 0).sum():
                warn(Doubt(f"Paid is above reported in {above:,} cells. They may be swapped."))
        elif {one, other} == {"counts", "closed_counts"}:
            still_open = triangles["counts"].values - triangles["closed_counts"].values
            if (above := int((still_open < 0).sum())) > (still_open > 0).sum():
                text = f"More claims are closed than reported in {above:,} cells."
                warn(Doubt(f"{text} The two may be swapped."))
        elif other == "counts" and one in ("triangle", "paid", "reported"):
            _doubt_counts(first, second)


def _doubt_counts(amounts: Triangle, counts: Triangle) -> None:
    if (uncounted := (counts.latest == 0) & (amounts.latest != 0)).any():
        origins = each_marked(amounts, uncounted)
        warn(Doubt(f"{origins} has amounts, but no claims are counted. Check the counts."))
    # Amounts in thousands can be less than counts, but are then seldom whole numbers.
    if counts.latest.sum() > 10 * abs(amounts.latest.sum()) and not (amounts.latest % 1).any():
        warn(Doubt("The counts are over ten times the amounts. They may be swapped."))
