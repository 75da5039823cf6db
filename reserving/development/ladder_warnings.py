"""The words for what troubles a chain ladder or Mack's errors, whether alone or in a batch."""

from collections.abc import Iterator

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.data.triangle import Triangle, cells_named, each_marked, origins_named, timeline_of
from reserving.doubts import Doubt, UnfinishedDoubt
from reserving.errors import NoFactorError, amount, listed

NONE_ASSUMED = " None is assumed: give factors or a tail if claims develop further."
NO_RATIO_YET = "Sigma cannot be estimated, as no claims have a link ratio yet."


def nothing_past(has_claims: bool, age: int, advice: str = "") -> Doubt:
    if not has_claims:
        return Doubt("The triangle holds no claims: every amount is zero.")
    return Doubt(f"No origin with claims shows development past age {age}.{advice}")


def no_factor(age: int, next_age: int, factor: float, average: str | None) -> NoFactorError:
    """The `average` is None where the step has no ratios."""
    if factor == np.inf:
        fault = "starts from nothing"
    elif not np.isnan(factor):
        fault = f"is {factor:.4g}, which would wipe out or reverse younger origins"
    elif average:
        fault = f"has no {average} average, as its amounts are zero or negative"
    else:
        fault = "has no data"
    return NoFactorError(f"The factor from age {age} to {next_age} {fault}.{NoFactorError.ADVICE}")


def from_zero(triangle: Triangle, links: Flags) -> str:
    cells = listed(map(timeline_of(triangle).where, *(at.tolist() for at in links.nonzero())))
    return (
        f"No link ratio starts from the zero at {cells}. "
        "The volume average counts the amounts; other averages leave them out."
    )


def nil_states(latest: Floats, developed: Floats) -> Flags:
    """The origins left at zero, then whether any is young, and whether a prior could reserve it."""
    nil = (latest == 0) & (developed != 1)
    # The last few percent of an old origin with no claims trouble nobody.
    young = (nil & ~(developed > 0.9)).any(axis=-1, keepdims=True)
    able = nil.any(axis=-1, keepdims=True) & np.isfinite(developed).all(axis=-1, keepdims=True)
    return np.concatenate([nil, young, able], axis=-1)


def at_zero(triangle: Triangle, states: Flags) -> str:
    young, able = states[-2:].tolist()
    text = (
        f"{each_marked(triangle, states[:-2])} stands at zero, so the chain ladder "
        "gives it no reserve."
    )
    return Doubt(text + " Bornhuetter-Ferguson and Cape Cod can." * able) if young else text


def of_timeline(triangle: Triangle) -> Iterator[Doubt]:
    if (behind := timeline_of(triangle).behind).any():
        yield Doubt(
            f"The latest value of origin {origins_named(triangle, behind)} is older than the "
            "valuation. Its reserve includes the development since."
        )
    if (unfinished := triangle.latest_age < triangle.grain).any():
        yield UnfinishedDoubt(
            f"{each_marked(triangle, unfinished)} is not over at the valuation. Its "
            "ultimate is for the whole period, and includes claims yet to occur."
        )


def negative_reserves(triangle: Triangle, origins: Flags) -> str:
    return f"The reserve of origin {origins_named(triangle, origins)} is negative. It is kept."


def negative_starts(triangle: Triangle, links: Flags) -> Doubt:
    return Doubt(
        f"The amount is negative at {cells_named(triangle, links)}. A ratio from such a cell "
        "counts in the factor, but not in its sigma or volume, so the error may be too small."
    )


def below_zero(triangle: Triangle, origins: Flags) -> Doubt:
    return Doubt(
        f"{each_marked(triangle, origins)} stands below zero. Its error is that of the "
        "same amount above."
    )


def no_sigma(age: int, next_age: int) -> str:
    return (
        f"Sigma cannot be estimated from age {age} to {next_age}: it takes two link ratios there, "
        "or sigmas before it. Give it as last_sigma."
    )


def few_ratios(age: int) -> str:
    return f"Sigma rests on too few ratios from age {age}, and is extrapolated."


def borrowed_volume(age: int) -> str:
    return (
        f"The factor from age {age} has no ratios behind it that measure its error. It is given "
        "the volume of the last factor that has."
    )


def no_error(why: object) -> str:
    return f"No error is given. {why}"


def vast_error(error: float, ultimate: float) -> Doubt:
    return Doubt(
        f"The error of {amount(error)} is more than the whole ultimate, {amount(ultimate)}."
    )
