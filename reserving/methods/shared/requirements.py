"""What methods ask of their data. Each refusal names the cell or the shape."""

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.data.arguments import ByOrigin, premium_for
from reserving.data.cells import is_blank
from reserving.data.triangle import Triangle, cells_named, each_marked, timeline_of
from reserving.development.options import refuse_rectangle
from reserving.doubts import Doubt, no_effect, warn
from reserving.errors import ReservingError, UnsuitedError
from reserving.reading import TriangleLike, as_triangle

# The share of its cells that a method on logarithms may leave out.
_FEW = 0.2


def refuse_cells(triangle: Triangle, flags: Flags, method: str, fault: str, **options: str) -> None:
    """`options` are those with which the method might cope."""
    if flags.any():
        where = timeline_of(triangle).where(*np.argwhere(flags)[0])
        raise UnsuitedError(f"{method} cannot use {where}, {fault}.", **options)


def whole_periods(data: TriangleLike, method: str, *, has_tail: bool = False) -> Triangle:
    """A triangle whose last diagonal is a whole period, and that has a future."""
    triangle = as_triangle(data)
    if timeline_of(triangle).part_period.any():
        raise UnsuitedError(
            f"{method} needs whole periods, and the last diagonal is a part period. Build the "
            'triangle with align as "valuation" (--align).'
        )
    if not has_tail:
        refuse_rectangle(triangle)
    return triangle


def even_ages(triangle: Triangle, method: str) -> None:
    if (np.diff(triangle.ages) != timeline_of(triangle).step).any() or triangle.ages[
        0
    ] > timeline_of(triangle).step:
        raise UnsuitedError(
            f"{method} needs a column for every period from the first, and the ages are "
            f"{', '.join(map(str, triangle.ages[:6]))}."
        )


def past(triangle: Triangle) -> Flags:
    """The cells up to each origin's latest, known or not."""
    return np.asarray(np.arange(len(triangle.ages)) <= timeline_of(triangle).latest_column[:, None])


def no_holes(triangle: Triangle, method: str) -> None:
    refuse_cells(triangle, past(triangle) & np.isnan(triangle.values), method, "which is unknown")


def regular(data: TriangleLike, method: str) -> Triangle:
    """Whole, even periods with no holes, and every origin on the last diagonal."""
    triangle = whole_periods(data, method, has_tail=True)
    even_ages(triangle, method)
    no_holes(triangle, method)
    timeline = timeline_of(triangle)
    if timeline.behind.any() or triangle.grain % timeline.step:
        raise UnsuitedError(f"{method} needs every origin to reach the last diagonal.")
    return triangle


def positive(triangle: Triangle, amounts: Floats, method: str, noun: str, **options: str) -> None:
    """For methods that take logs or divide, and need every cell."""
    refuse_cells(triangle, amounts <= 0, method, f"whose {noun} is not above zero", **options)


def positive_part(
    triangle: Triangle, amounts: Floats, method: str, noun: str, **options: str
) -> Floats:
    """The amounts, with a few that are not above zero made unknown. Many are refused."""
    unusable = amounts <= 0
    if not unusable.any():
        return amounts
    count, known = int(unusable.sum()), int((~np.isnan(amounts)).sum())
    if count > _FEW * known:
        fault = f"whose {noun} is not above zero. With {count:,} such cells in {known:,}, too few"
        refuse_cells(triangle, unusable, method, f"{fault} are left", **options)
    warn(
        Doubt(
            f"{method} leaves out {cells_named(triangle, unusable)}, whose {noun} is not above "
            "zero. Leaving out only low cells tends to raise the reserve."
        )
    )
    return np.where(unusable, np.nan, amounts)


def without_falls(triangle: Triangle, method: str) -> Floats:
    """The increments, for a model in which they may be zero but not negative."""
    nil = triangle.incremental == 0
    others = positive_part(triangle, triangle.incremental + nil, method, "increment")
    return np.where(nil, 0.0, others)


def every_line_known(triangle: Triangle, known: Flags, method: str) -> None:
    """For methods with a parameter for each origin and each age."""
    for labels, seen, noun in (
        (triangle.origins, known.any(axis=1), "origin"),
        (triangle.ages.tolist(), known.any(axis=0), "age"),
    ):
        if not seen.all():
            raise UnsuitedError(
                f"{method} needs an increment for {noun} {labels[int(seen.argmin())]}, and has "
                "none that it can use."
            )


def alike(triangle: Triangle, other: TriangleLike, name: str, *, holes: bool = False) -> Triangle:
    """A second triangle, with the same cells known as the first, or but for `holes` in either."""
    second = as_triangle(other)
    differ = second.values.shape != triangle.values.shape
    timeline = timeline_of(triangle)
    if not differ and timeline_of(second).origins.dated and timeline.origins.dated:
        differ = bool(
            (timeline_of(second).starts != timeline.starts).any()
            or (second.ages != triangle.ages).any()
        )
    if differ:
        raise ReservingError(
            f"The {name} triangle has {_extent(second)}, but the first has {_extent(triangle)}. "
            "Give triangles of the same origins and ages."
        )
    unlike = np.isnan(second.values) != np.isnan(triangle.values)
    if (past(second) != past(triangle) if holes else unlike).any():
        unlike &= ~(past(second) & past(triangle) & holes)
        raise ReservingError(
            f"The {name} triangle and the first are not both known at "
            f"{timeline.where(*np.argwhere(unlike)[0])}. Fill or clear that cell in both."
        )
    return second


def open_claims(triangle: Triangle, counts: TriangleLike, closed_counts: TriangleLike) -> Floats:
    """Unknown wherever either count is."""
    reported = alike(triangle, counts, "counts", holes=True)
    return reported.values - alike(triangle, closed_counts, "closed counts", holes=True).values


def _extent(triangle: Triangle) -> str:
    origins, ages = triangle.origins, triangle.ages
    return f"origins {origins[0]} to {origins[-1]} and ages {ages[0]} to {ages[-1]}"


def exposure_for(triangle: Triangle, exposure: ByOrigin, name: str = "exposure") -> Floats:
    """A volume above zero for each origin that has claims."""
    amounts = premium_for(triangle, exposure, name)
    if (lacking := _without_volume(triangle, amounts)).any():
        raise ReservingError(
            f"The {name} of origin {triangle.origins[int(lacking.argmax())]} is zero, yet it has "
            "claims. Give one above zero, or leave that origin out."
        )
    return amounts


def _without_volume(triangle: Triangle, volumes: Floats) -> Flags:
    nil = (volumes == 0) & ~(np.abs(triangle.values) > 0).any(axis=1)
    return np.asarray(~(volumes > 0) & ~nil)


def exposure_or_ones(triangle: Triangle, exposure: ByOrigin, matters: bool = True) -> Floats:
    """Unless it `matters`, an exposure changes only how a method's parameters are stated."""
    ones = np.ones(len(triangle.origins))
    if not is_blank(exposure):
        volumes = exposure_for(triangle, exposure)
        if not matters:
            no_effect("exposure", "each origin has a level of its own, which takes it up")
        return volumes if matters or volumes.all() else ones
    own = triangle.premium
    if own is None or not matters:
        return ones if own is None or not (own > 0).all() else own
    if (lacking := _without_volume(triangle, own)).any() or not own.any():
        origins = each_marked(triangle, lacking | ~(own > 0))
        warn(
            Doubt(
                f"{origins} has no premium above zero, so no origin's is used as exposure. "
                "Mend it, or give an exposure of 1 to do without."
            )
        )
        return ones
    return exposure_for(triangle, None)
