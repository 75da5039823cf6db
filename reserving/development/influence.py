"""Whether a chain ladder reserve hangs on one cell. Arrays may have leading batch axes."""

from collections.abc import Iterator

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.data.triangle import Triangle, timeline_of, whole_values
from reserving.development.pattern import Pattern
from reserving.doubts import Doubt
from reserving.errors import amount

#: Beyond this many times another reserve, or below this part of it, a reserve is far from it.
FAR = 3
# One ratio is worth a look if it moves the reserve by this share of the claims so far.
_WEIGHTY = 0.05
# An ultimate this many times every other is likely a slip of the decimal point.
_DOMINANT = 8


def is_far(reserve: Floats | float, other: Floats | float, least_gap: Floats | float) -> Flags:
    near = (reserve - other / FAR) * (reserve - other * FAR) <= 0
    return np.asarray(~np.asarray(near) & (np.abs(reserve - other) > least_gap))


def shifts(values: Floats, weights: Floats, factors: Floats, exposed: Floats) -> Floats:
    """How the reserve would move without each link ratio.

    `exposed` is the ultimate that each factor acts on. Only volume averages are judged.
    """
    used = weights > 0
    start, end = np.where(used, values[..., :-1], 0.0), np.where(used, values[..., 1:], 0.0)
    starts, ends = start.sum(axis=-2, keepdims=True), end.sum(axis=-2, keepdims=True)
    own = factors[..., None, :]
    without = (ends - end) / (starts - start)
    # A lone ratio has no others to stand in for it. It is suspect if it far outgrows the last.
    growth = np.abs(np.log(own))
    before = np.concatenate([np.full_like(growth[..., :1], np.inf), growth[..., :-1]], axis=-1)
    without = np.where(np.isfinite(without), without, np.where(growth > 2 * before, 1.0, own))
    judged = used & (np.abs(ends / starts / own - 1) < 1e-9) & (without > 0)
    return np.where(judged, exposed[..., None, :] * (without / own - 1), 0.0)


def hangs_on(shift: Floats, latest: Floats, ultimate: Floats) -> Flags:
    """The ratios without which the reserve would be far smaller, whatever its sign."""
    reserve = (ultimate - latest).sum(axis=-1)[..., None, None]
    least = _WEIGHTY * np.abs(latest).sum(axis=-1)[..., None, None]
    smaller: Flags = np.abs(reserve + shift) < np.abs(reserve)
    return is_far(reserve + shift, reserve, least) & smaller


def dominates(latest: Floats, ultimate: Floats) -> Flags:
    """The origin, if any, that dwarfs three others or more, and is still developing."""
    sizes = np.abs(ultimate)
    enough = np.count_nonzero(sizes, axis=-1, keepdims=True) > 3
    second = np.sort(sizes, axis=-1)[..., -2:][..., :1]
    return np.asarray(enough & (sizes > _DOMINANT * second) & (ultimate != latest))


def hanging_doubt(
    triangle: Triangle, values: Floats, shift: Floats, hanging: Flags, reserve: float
) -> Doubt:
    i, j = divmod(int((hanging * np.abs(shift)).argmax()), shift.shape[1])
    return Doubt(
        f"The chain ladder's reserve of {amount(reserve)} hangs on one step, from "
        f"{amount(values[i, j])} to {amount(values[i, j + 1])} after "
        f"{timeline_of(triangle).where(i, j)}. Without it, it is {amount(reserve + shift[i, j])}."
    )


def dominant_doubt(triangle: Triangle, origin: int, latest: float, ultimate: float) -> Doubt:
    return Doubt(
        f"The chain ladder's ultimate for origin {triangle.origins[origin]}, {amount(ultimate)}, "
        f"is over {_DOMINANT} times any other's. Check its amount of {amount(latest)} at age "
        f"{triangle.latest_age[origin]}."
    )


def doubts_of_ladder(triangle: Triangle, pattern: Pattern, ultimate: Floats) -> Iterator[Doubt]:
    values = whole_values(triangle)
    count = min(len(pattern.factors), pattern.weights.shape[1])
    exposed = ultimate @ (pattern.ages[1 : count + 1] > triangle.latest_age[:, None])
    shift = shifts(
        values[:, : count + 1], pattern.weights[:, :count], pattern.factors[:count], exposed
    )
    if (hanging := hangs_on(shift, triangle.latest, ultimate)).any():
        reserve = float((ultimate - triangle.latest).sum())
        yield hanging_doubt(triangle, values, shift, hanging, reserve)
    for i in dominates(triangle.latest, ultimate).nonzero()[0].tolist():
        yield dominant_doubt(triangle, i, triangle.latest[i], ultimate[i])
