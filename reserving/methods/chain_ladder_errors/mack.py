"""Mack's prediction error of the chain ladder, and its release year by year.

Mack (1993), ASTIN Bulletin 23, and (1999), ASTIN Bulletin 29. Merz and Wüthrich (2008), CAS
E-Forum, Fall, and (2014), "Claims run-off uncertainty: the full picture".
"""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Unpack

import numpy as np

from reserving.arrays import Floats
from reserving.data.arguments import one_number, one_word
from reserving.data.cells import CellsLike
from reserving.data.table import Table, grid
from reserving.data.triangle import timeline_of
from reserving.development import ladder_warnings
from reserving.development.options import Development, pattern_for
from reserving.development.pattern import Pattern, to_ultimate
from reserving.errors import ReservingError
from reserving.estimates.results import Result, restated
from reserving.estimates.uncertainty import Errors, StochasticResult, stochastic, systemic_share
from reserving.methods.basic.chain_ladder import chain_ladder
from reserving.methods.shared.requirements import whole_periods
from reserving.methods.shared.running import reserving_method
from reserving.methods.shared.sigmas import log_linear, parse_last_sigma, sigmas_for, steps_ahead
from reserving.reading import TriangleLike, as_triangle
from reserving.regression import straight_line


@reserving_method
def mack(
    triangle: TriangleLike,
    *,
    last_sigma: CellsLike = "mack",
    parameter_error: str = "mack",
    tail_se: float | None = None,
    tail_sigma: float | None = None,
    systemic: float = 0.0,
    **development: Unpack[Development],
) -> StochasticResult:
    """The chain ladder with Mack's distribution-free errors. Percentiles are log-normal.

    `last_sigma` is "mack", "log-linear" or a number, for a factor with a single ratio. With
    `parameter_error="murphy"` the cross term that Mack leaves out is kept. A tail's `tail_se` and
    `tail_sigma` are extrapolated unless given. The table "sigmas" shows them all. The last
    diagonal may be a part period. A `systemic` share of the reserve is added to the error in
    quadrature, for what the model cannot see.

    >>> round(mack([[100, 150, 165, 170], [110, 176, 190], [120, 168], [130]]).total_se, 4)
    17.0933
    """
    cross = one_word(parameter_error, "parameter error", ("mack", "murphy")) == "murphy"
    ladder, model = _fitted("Mack's method", triangle, last_sigma, tail_se, tail_sigma, development)
    tables = {"sigmas": partial(_sigma_table, ladder, model)}
    errors = partial(_errors, model, cross, systemic_share(systemic))
    return stochastic(restated(ladder, "Mack", ladder.triangle, tables), errors)


@reserving_method
def one_year_risk(
    triangle: TriangleLike,
    *,
    last_sigma: CellsLike = "mack",
    tail_se: float | None = None,
    tail_sigma: float | None = None,
    **development: Unpack[Development],
) -> StochasticResult:
    """The chain ladder with the error of the next twelve months' claims development result.

    The table "runoff" gives the error of each future year. Their squares add up to Mack's.
    """
    method = "The one-year error"
    triangle = whole_periods(triangle, method, has_tail=True)
    ladder, model = _fitted(method, triangle, last_sigma, tail_se, tail_sigma, development)
    periods = max(12 // timeline_of(ladder.triangle).step, 1)
    tables = {"runoff": partial(_runoff_table, ladder, model, periods)}
    return stochastic(
        restated(ladder, "Claims development result", ladder.triangle, tables),
        partial(_one_year, model, periods),
    )


@dataclass(frozen=True, eq=False)
class Model:
    """Mack's model, with any tail as one more step. Arrays may have leading batch axes."""

    ultimate: Floats
    # How much of each step each origin has still to take.
    ahead: Floats
    factors: Floats
    sigmas_squared: Floats
    factor_variances: Floats
    power: int = 1
    warnings: tuple[str, ...] = ()

    @property
    def amounts(self) -> Floats:
        """Each origin's expected amount at the start of each step, without its sign."""
        return np.abs(self.ultimate[..., None] / to_ultimate(self.factors)[..., None, :-1])

    def variances(self, cross: bool = False) -> tuple[Floats, Floats, Floats]:
        """Process and parameter variance by origin, and the parameter variance of the total."""
        onward, power = to_ultimate(self.factors), 2 - self.power
        # Each step's process variance, for an ultimate of 1.
        steps = self.sigmas_squared * onward[..., 1:] ** 2 / np.abs(onward[..., :-1]) ** power
        process = np.where(self.ahead > 0, steps[..., None, :] * self.ahead, 0.0).sum(axis=-1)
        process *= np.abs(self.ultimate) ** power
        relative = np.where(self.ahead.any(axis=-2), self.factor_variances / self.factors**2, 0.0)
        if cross:
            relative = relative * to_ultimate(1 + relative)[..., 1:]
        exposed = self.ahead * self.ultimate[..., None]
        parameter = (exposed**2 * relative[..., None, :]).sum(axis=-1)
        return process, parameter, (exposed.sum(axis=-2) ** 2 * relative).sum(axis=-1)

    def later(self, periods: int) -> "Model":
        """The model as it is expected to stand some periods on, with more ratios in each factor."""
        ahead = self.ahead * (self.ahead.cumsum(axis=-1) > periods)
        seen = np.where(self.ahead > ahead, self.amounts**self.power, 0.0).sum(axis=-2)
        shrunk = 1 / (1 / self.factor_variances + seen / self.sigmas_squared)
        return replace(
            self,
            ahead=ahead,
            factor_variances=np.where(seen > 0, np.nan_to_num(shrunk), self.factor_variances),
        )


def _fitted(
    method: str,
    data: TriangleLike,
    last_sigma: CellsLike,
    tail_se: CellsLike,
    tail_sigma: CellsLike,
    development: Development,
) -> tuple[Result, "partial[Model]"]:
    if development.get("pattern") is not None:
        raise ReservingError(f"{method} fits its own pattern. Give factors, tail and exclude.")
    triangle = as_triangle(data)
    ladder = chain_ladder(triangle, pattern=pattern_for(triangle, development, for_errors=True))
    given = [
        None if value is None else one_number(value, name)
        for value, name in ((tail_se, "tail's error"), (tail_sigma, "tail's sigma"))
    ]
    if any(value is not None and value < 0 for value in given):
        raise ReservingError("The tail's error and sigma cannot be negative.")
    return ladder, partial(model_of, ladder, parse_last_sigma(last_sigma), *given)


def model_of(
    ladder: Result, rule: str | float, tail_se: float | None = None, tail_sigma: float | None = None
) -> Model:
    triangle, pattern = ladder.triangle, ladder.pattern
    assert pattern is not None
    # An origin at zero stays there, so the steps that only such origins face need no sigma.
    ahead = steps_ahead(pattern.ages, triangle.latest_age) * (triangle.latest != 0)[:, None]
    sigmas = sigmas_for(triangle, pattern, rule, np.asarray(ahead.any(axis=0)))
    factors, squared, variances = pattern.factors, sigmas.squared, sigmas.squared / sigmas.volumes
    if pattern.tail != 1 or tail_se or tail_sigma:
        se = _at_tail(pattern, np.sqrt(variances)) if tail_se is None else tail_se
        sigma = _at_tail(pattern, np.sqrt(squared)) if tail_sigma is None else tail_sigma
        factors, squared, variances = (
            np.append(factors, pattern.tail),
            np.append(squared, sigma**2),
            np.append(variances, se**2),
        )
        ahead = np.column_stack([ahead, triangle.latest != 0])
    warnings = sigmas.warnings
    if triangle.latest.min() < 0 and (negative := (triangle.latest < 0) & ahead.any(axis=1)).any():
        warnings += (ladder_warnings.below_zero(triangle, negative),)
    return Model(ladder.ultimate, ahead, factors, squared, variances, sigmas.power, warnings)


def _at_tail(pattern: Pattern, errors: Floats) -> float:
    """Errors carried to the age at which the factors' own decay would pass through the tail."""
    if pattern.tail == 1:
        return 0.0
    growing = np.flatnonzero(pattern.factors > 1 + 1e-12)
    if len(growing) > 1:
        line = straight_line(growing.astype(float), np.log(pattern.factors[growing] - 1))
        if line.slope < 0:
            position = (math.log(abs(pattern.tail - 1)) - line.intercept) / line.slope
            found = float(
                log_linear(np.where(np.isfinite(errors), errors, np.nan), np.array([position]))[0]
            )
            if math.isfinite(found):
                return found
    raise ReservingError(
        "The factors do not decay steadily enough to extrapolate the tail's error. "
        "Give tail_se and tail_sigma."
    )


def _errors(
    make: "partial[Model]", cross: bool, systemic: float = 0.0, part: Floats | None = None
) -> Errors:
    model = make()
    if part is not None:
        model = replace(model, ahead=model.ahead * part[:, None])
    process, parameter, total = model.variances(cross)
    of_part = partial(_errors, make, cross, systemic)
    return Errors.from_variances(
        process,
        parameter,
        float(total),
        warnings=model.warnings,
        of_part=of_part,
        systemic_share=systemic,
    )


def _released(model: Model, start: int, stop: int) -> Errors:
    """The variance that passes between two future dates is what Mack's formula loses."""
    before, after = model.later(start).variances(), model.later(stop).variances()
    process, parameter, total = (a - b for a, b in zip(before, after, strict=True))
    return Errors(
        Errors.from_variances(process, parameter, float(total)).se, warnings=model.warnings
    )


def _one_year(make: "partial[Model]", periods: int) -> Errors:
    return _released(make(), 0, periods)


def _runoff_table(ladder: Result, make: "partial[Model]", periods: int) -> Table:
    model = make()
    starts = range(0, max(int(model.ahead.sum(axis=1).max()), 1), periods)
    errors = [_released(model, start, start + periods).se for start in starts]
    errors.append(_errors(make, cross=False).se)
    values = np.column_stack([np.append(se.values, se.total or 0) for se in errors])
    header = [*(f"Year {k}" for k in range(1, len(starts) + 1)), "Mack SE"]
    return grid("Origin", [*ladder.triangle.origins, "Total"], header, values)


def _sigma_table(ladder: Result, make: "partial[Model]") -> Table:
    assert ladder.pattern is not None
    model = make()
    values = np.column_stack(
        [model.factors, np.sqrt(model.sigmas_squared), np.sqrt(model.factor_variances)]
    )
    return grid(
        "Age", ladder.pattern.ages[: len(values)].tolist(), ["Factor", "Sigma", "Factor SE"], values
    )
