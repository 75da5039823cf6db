"""One reserve and range from paid, reported and premium. docs/joint.md has the equations."""

from collections.abc import Iterator
from functools import partial
from typing import Unpack

import numpy as np

from reserving.arrays import Floats
from reserving.data.arguments import ByOrigin, one_number, one_word, premium_for
from reserving.data.cells import is_blank
from reserving.data.table import Table, grid
from reserving.data.triangle import (
    Triangle,
    each_marked,
    holds_claims,
    origins_named,
    timeline_of,
    with_premium,
)
from reserving.development.exclusions import excluded_ratios
from reserving.development.interpolation import CURVE
from reserving.development.ladder_warnings import nothing_past
from reserving.development.options import Adjustments, refuse_rectangle
from reserving.development.pattern import (
    Pattern,
    interpolation_named,
    pattern_from_factors,
)
from reserving.development.tails import NO_TAIL, given_tail, tail_for
from reserving.doubts import Doubt, no_effect, warn
from reserving.errors import ReservingError, UnsuitedError, amount, listed
from reserving.estimates.projection import along_pattern, in_proportion
from reserving.estimates.results import Cells, Column, new_result, with_workings
from reserving.estimates.uncertainty import StochasticResult, stochastic, systemic_share
from reserving.methods.paid_and_reported.joint_fit import (
    LEAST_LOSS_RATIO,
    LEAST_PAID,
    SYSTEMIC,
    WEIGHT,
    JointFit,
    joint_errors,
    joint_fit,
)
from reserving.methods.shared.requirements import alike
from reserving.methods.shared.running import reserving_method
from reserving.reading import TriangleLike, as_triangle

_METHOD = "Joint Cape Cod"
OLDEST = "Oldest origins, which set that share"
# The share of reported that is paid by the last age: below these, a note and a doubt.
_MUCH_LEFT, _VERY_MUCH_LEFT = 0.95, 0.8
_MATERIAL, _DOMINANT = 0.1, 5


@reserving_method
def joint_cape_cod(
    paid: TriangleLike,
    reported: TriangleLike,
    *,
    premium: ByOrigin = None,
    horizon: str = "ultimate",
    systemic: float = SYSTEMIC,
    weight: float = WEIGHT,
    **development: Unpack[Adjustments],
) -> StochasticResult:
    """Blend the Bornhuetter-Ferguson reserves of paid and reported, at one shared loss ratio.

    With `horizon="last age"`, the reserve is what will be paid by the triangle's last age. By
    default it also holds what is outstanding then, and any `tail`, which is that of reported.
    `weight` is on reported, and `systemic` is a share of the reserve. Percentiles are Student's.

    >>> round(joint_cape_cod([[50, 100], [50]], [[80, 100], [80]], premium=125).total_reserve, 6)
    50.0
    """
    to_ultimate = one_word(horizon, "horizon", ("ultimate", "last age")) == "ultimate"
    if not 0 <= (weight := one_number(weight, "weight on reported")) <= 1:
        raise ReservingError(f"The weight on reported is {weight:g}. Give one from 0 to 1.")
    triangle = as_triangle(paid)
    incurred = alike(triangle, reported, "reported", holes=True)
    if triangle.premium is None and incurred.premium is not None and is_blank(premium):
        triangle = with_premium(triangle, premium_for(incurred, None))
    elif incurred.premium is not None and is_blank(premium):
        _doubt_other_premium(triangle, incurred.premium)
    premium = premium_for(triangle, premium)
    marks, word, given = (development.get(name) for name in ("exclude", "interpolate", "tail"))
    if given is None:
        refuse_rectangle(triangle)
    how = CURVE if word is None else interpolation_named(word)
    excluded = None if marks is None else excluded_ratios(marks, triangle)
    fit = joint_fit(triangle, incurred, premium, excluded, how)
    tail = tail_for(given, fit.ages, fit.factors[1], timeline_of(triangle).step)
    if tail.factor != 1 and not to_ultimate:
        no_effect("tail", 'the horizon is "last age"')
    warn(*tail.warnings * to_ultimate, *_of_patterns(triangle, fit))
    warn(*_of_loss_ratios(triangle, fit, premium), *_of_share_paid(fit, to_ultimate))
    result = partial(_result, triangle, fit, premium, how, weight, systemic_share(systemic))
    if not to_ultimate:
        return result(None)
    warn(*_of_pooling(triangle, fit))
    return with_workings(result(tail.factor), to_last_age=partial(result, None))


def _result(
    triangle: Triangle,
    fit: JointFit,
    premium: Floats,
    interpolate: str,
    weight: float,
    systemic: float,
    tail: float | None,
) -> StochasticResult:
    """Without a `tail`, it stops at the last age."""
    from_paid, from_reported = fit.reserves
    within, later, expected = (1 - weight) * from_paid + weight * from_reported, 0.0, fit.expected
    columns = {
        "Reported": Column.summed(fit.latest[1]),
        "Premium": Column.summed(premium),
        "Expected": Column.summed(expected),
        "From paid": Column.summed(from_paid),
        "From reported": Column.summed(from_reported),
        "To last age": Column.summed(within),
    }
    parameters = {"Share of reported paid by the last age": fit.share_paid}
    parameters |= {OLDEST: fit.oldest, "Weight on reported": weight, "Systemic error": systemic}
    reserve, beyond = within, NO_TAIL
    if tail is not None:
        at_last_age, left = triangle.latest + within, fit.outstanding
        columns["Outstanding then"] = Column.summed(left)
        if tail != 1:
            later = (tail - 1) * (at_last_age + left)
            columns["Tail"], parameters["Tail on reported"] = Column.summed(later), tail
        reserve, expected = within + left + later, (expected + left) * tail
        if 0 < (paid_tail := float((triangle.latest + reserve).sum() / at_last_age.sum())) != 1:
            beyond = given_tail(paid_tail, fit.ages, timeline_of(triangle).step)
    pattern = pattern_from_factors(triangle, fit.factors[0], beyond, interpolate)
    result = new_result(
        _METHOD,
        triangle,
        reserve,
        partial(_cells, triangle, pattern, fit.expected, within, reserve - within),
        pattern=pattern,
        columns=columns,
        parameters=parameters,
        tables={"patterns": partial(_patterns, fit)},
    )
    errors = partial(joint_errors, fit, weight, systemic)
    return stochastic(with_workings(result, expected=expected), errors)


def _cells(
    triangle: Triangle, pattern: Pattern, expected: Floats, within: Floats, later: Floats
) -> Cells:
    """Payments follow the paid pattern, and what is left at the last age runs off as a tail."""
    shares = along_pattern(triangle, pattern, np.ones(len(within)))
    shares = shares._replace(fitted=shares.fitted * expected[:, None] * pattern.tail)
    past_the_end = shares.ages > pattern.ages[-1]
    # Case reserves are paid even where paid falls, so falls give them no timing.
    rises = np.where(past_the_end, np.abs(shares.increments), np.maximum(shares.increments, 0))
    parts = [
        in_proportion(triangle, shares._replace(increments=rises * ages), amounts)
        for ages, amounts in ((~past_the_end, within), (past_the_end, later))
    ]
    shorter, longer = sorted(parts, key=lambda cells: len(cells.ages))
    longer.increments[:, : len(shorter.ages)] += shorter.increments
    return longer


def _patterns(fit: JointFit) -> Table:
    header = ["Paid factor", "Reported factor"]
    return grid("Age", fit.ages[:-1].tolist(), header, fit.factors.T)


def _doubt_other_premium(paid: Triangle, other: Floats) -> None:
    assert paid.premium is not None
    if (differs := np.abs(paid.premium - other) > 1e-6 * np.abs(other)).any():
        origins = origins_named(paid, differs)
        warn(Doubt(f"The two triangles differ in the premium of origin {origins}. Paid's is used."))


def _of_pooling(triangle: Triangle, fit: JointFit) -> Iterator[str]:
    """The pooled share passes over the case reserves of an origin at the last age."""
    case, pooled = fit.latest[1] - fit.latest[0], fit.outstanding
    gaps = np.abs(case - pooled) * (fit.latest_age >= fit.ages[-1])
    reserve = np.abs(fit.reserves).sum() / 2 + np.abs(pooled).sum()
    if gaps.sum() > _MATERIAL * reserve + 1e-9 * np.abs(fit.latest).max():
        i = int(gaps.argmax())
        yield Doubt(
            f"Origin {triangle.origins[i]} is at the last age with case reserves of "
            f"{amount(case[i])}, but gets the pooled share, {amount(pooled[i])}. Do not rely on "
            "the reserves of the oldest origins one by one."
        )


def _of_patterns(triangle: Triangle, fit: JointFit) -> Iterator[str]:
    if not holds_claims(triangle) and not fit.latest.any():
        yield nothing_past(False, int(fit.ages[0]))
    elif fit.stand_ins.any():
        needed = fit.stand_ins & (fit.ages[1:] > fit.latest_age.min())
        for name, flags in zip(("paid", "reported"), needed, strict=True):
            if flags.any():
                yield Doubt(
                    f"The {name} amounts are not above zero from age "
                    f"{listed(fit.ages[:-1][flags])}, so the factor there is taken as 1."
                )
    if len(fit.ages) < 2:
        raise UnsuitedError(f"{_METHOD} needs two whole ages or more, to find a pattern.")
    if fit.increments.shape[1:] != (10, 9) or triangle.grain != 12 or fit.ages[-1] != 120:
        yield "The constants and the range were tested only on annual US triangles of ten years."


def _of_loss_ratios(triangle: Triangle, fit: JointFit, premium: Floats) -> Iterator[str]:
    if not premium.all() and (unpriced := (premium == 0) & fit.latest.any(axis=0)).any():
        origins = each_marked(triangle, unpriced)
        yield Doubt(f"{origins} has claims but no premium, so no more are expected of it.")
    if len(premium) > 3 and premium.max() > _DOMINANT * np.partition(premium, -2)[-2] > 0:
        origin = triangle.origins[int(premium.argmax())]
        yield Doubt(f"The premium of origin {origin} is over {_DOMINANT} times any other's.")
    if fit.ratios_seen.min() >= LEAST_LOSS_RATIO:
        return
    if 0 < (most := fit.ratios_seen.max()) < LEAST_LOSS_RATIO / 5:
        raise ReservingError(
            f"The claims are at most {most:.2%} of premium, and {_METHOD} takes no loss ratio "
            f"below {LEAST_LOSS_RATIO:.0%}. Give the premium in the claims' own units."
        )
    raised = (fit.ratios_seen < LEAST_LOSS_RATIO) & (premium > 0) & (fit.developed != 1).any(axis=0)
    if raised.any():
        origins = origins_named(triangle, raised)
        yield Doubt(f"The loss ratio of origin {origins} is raised to {LEAST_LOSS_RATIO:.0%}.")


def _of_share_paid(fit: JointFit, to_ultimate: bool) -> Iterator[str]:
    seen = f"In the oldest origins, paid comes to {{:.0%}} of reported by age {fit.ages[-1]}."
    if fit.share_seen > 1.05:
        yield Doubt(f"{seen.format(fit.share_seen)} It is taken as 100%.")
    elif fit.share_seen < _MUCH_LEFT:
        text = seen.format(fit.share_seen)
        text += f" It is taken as {LEAST_PAID:.0%}." * (fit.share_seen < LEAST_PAID)
        text += f" The {amount(fit.outstanding.sum())} outstanding then " + (
            "rests on the case reserves, and that part of the method is untested."
            if to_ultimate
            else "is not in this reserve."
        )
        yield Doubt(text) if fit.share_seen < _VERY_MUCH_LEFT else text
