"""What methods ask of their data. Each refusal names the cell or shape, and a method that copes."""

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.data.arguments import ByOrigin, premium_for
from reserving.data.cells import is_blank
from reserving.data.triangle import Triangle, timeline_of
from reserving.development.pattern import refuse_rectangle
from reserving.errors import ReservingError
from reserving.reading import TriangleLike, as_triangle


def refuse_cells(
    triangle: Triangle, flags: Flags, method: str, fault: str, instead: str = "The chain ladder"
) -> None:
    if flags.any():
        where = timeline_of(triangle).where(*np.argwhere(flags)[0])
        raise ReservingError(f"{method} cannot use {where}, {fault}. {instead} can.")


def whole_periods(data: TriangleLike, method: str, *, has_tail: bool = False) -> Triangle:
    """A triangle whose last diagonal is a whole period, and that has a future."""
    triangle = as_triangle(data)
    if timeline_of(triangle).part_period.any():
        raise ReservingError(
            f"{method} needs whole periods, and the last diagonal is a part period. The chain "
            'ladder can use it; or build the triangle with align as "valuation" (--align).'
        )
    if not has_tail:
        refuse_rectangle(triangle)
    return triangle


def even_ages(triangle: Triangle, method: str) -> None:
    if (np.diff(triangle.ages) != timeline_of(triangle).step).any() or triangle.ages[
        0
    ] > timeline_of(triangle).step:
        raise ReservingError(
            f"{method} needs a column for every period from the first, and the ages are "
            f"{', '.join(map(str, triangle.ages[:6]))}. The chain ladder can use them."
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
        raise ReservingError(f"{method} needs every origin to reach the last diagonal.")
    return triangle


def positive(
    triangle: Triangle, amounts: Floats, method: str, noun: str, instead: str = "The chain ladder"
) -> None:
    """For methods that take logs or divide."""
    refuse_cells(triangle, amounts <= 0, method, f"whose {noun} is not above zero", instead)


def every_line_known(triangle: Triangle, known: Flags, method: str) -> None:
    """For methods with a parameter for each origin and each age."""
    for labels, seen, noun in (
        (triangle.origins, known.any(axis=1), "origin"),
        (triangle.ages.tolist(), known.any(axis=0), "age"),
    ):
        if not seen.all():
            raise ReservingError(
                f"{method} needs an increment for {noun} {labels[int(seen.argmin())]}, and none "
                "is known. The chain ladder can do without, given factors."
            )


def alike(triangle: Triangle, other: TriangleLike, name: str) -> Triangle:
    """A second triangle, with the same cells known as the first."""
    second = as_triangle(other)
    if second.source.whole is not None and len(second.origins) < len(triangle.origins):
        second = second.source.whole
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
    if (unlike := np.isnan(second.values) != np.isnan(triangle.values)).any():
        raise ReservingError(
            f"The {name} triangle and the first are not both known at "
            f"{timeline.where(*np.argwhere(unlike)[0])}. Fill or clear that cell in both."
        )
    return second


def _extent(triangle: Triangle) -> str:
    origins, ages = triangle.origins, triangle.ages
    return f"origins {origins[0]} to {origins[-1]} and ages {ages[0]} to {ages[-1]}"


def exposure_for(triangle: Triangle, exposure: ByOrigin, name: str = "exposure") -> Floats:
    """A volume above zero for each origin."""
    amounts = premium_for(triangle, exposure, name)
    if not amounts.all():
        raise ReservingError(
            f"The {name} of origin {triangle.origins[int(amounts.argmin())]} is zero. "
            "Give one above zero, or leave that origin out."
        )
    return amounts


def exposure_or_ones(triangle: Triangle, exposure: ByOrigin) -> Floats:
    if is_blank(exposure) and (triangle.premium is None or not (triangle.premium > 0).all()):
        return np.ones(len(triangle.origins))
    return exposure_for(triangle, exposure)
