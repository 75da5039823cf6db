"""Meyers (2019), "Stochastic loss reserving using Bayesian MCMC models", CAS Monograph 8."""

from collections.abc import Callable
from functools import partial

import numpy as np

from reserving.arrays import Floats
from reserving.data.arguments import ByOrigin
from reserving.data.triangle import Triangle, cells_named, timeline_of
from reserving.doubts import Doubt
from reserving.errors import ReservingError, UnsuitedError
from reserving.estimates.projection import cells_of, in_proportion, with_errors
from reserving.estimates.results import Column
from reserving.estimates.uncertainty import Errors, StochasticResult, extreme_runs, simulation
from reserving.methods.bayesian.posterior import MEAN_LOG_RATIO, Posterior
from reserving.methods.bayesian.sampler import CHAINS, Chains, Draws, convergence
from reserving.methods.bayesian.variances import steps_of
from reserving.methods.shared.requirements import exposure_for, positive, whole_periods
from reserving.methods.shared.running import reserving_method
from reserving.reading import TriangleLike

_MOST_LINES = 150
_MOST_CELLS = 1500
_WARM_UP, _LEAST_STEPS = 8, 53
_ENOUGH_SIZE, _POOR_SIZE, _POOR_R_HAT = 1200, 400, 1.1


@reserving_method
def changing_settlement_rate(
    triangle: TriangleLike, *, premium: ByOrigin = None, runs: int = 10_000, seed: int = 1
) -> StochasticResult:
    """Log-normal cumulative paid amounts, whose pattern speeds up or slows from origin to origin.

    The reserve is the mean of the runs. The parameters include the effective sample size.
    """
    return _meyers("Changing settlement rate", triangle, premium, runs, seed, correlated=False)


@reserving_method
def correlated_accident_years(
    triangle: TriangleLike, *, premium: ByOrigin = None, runs: int = 10_000, seed: int = 1
) -> StochasticResult:
    """Log-normal cumulative reported amounts, each correlated with the origin's before it."""
    return _meyers("Correlated accident years", triangle, premium, runs, seed, correlated=True)


def _meyers(
    method: str, data: TriangleLike, premium: ByOrigin, runs: int, seed: int, correlated: bool
) -> StochasticResult:
    triangle = whole_periods(data, method)
    volumes = exposure_for(triangle, premium, "premium")
    count, random = simulation(triangle, runs, seed)
    values, warnings = _floored(triangle, method)
    logs = np.log(values / np.where(volumes == 0, np.nan, volumes)[:, None]) - MEAN_LOG_RATIO
    timeline = timeline_of(triangle)
    if (
        abs(level := np.nanmedian(logs[np.arange(len(logs)), timeline.latest_column])) > 6
        or np.nanmax(np.abs(logs)) > 40
    ):
        raise ReservingError(
            f"{method} has priors for a loss ratio, and these claims are about "
            f"{np.exp(level + MEAN_LOG_RATIO):.3g} times the premium. Give premium in their units."
        )
    posterior = Posterior(
        logs,
        (timeline.starts - timeline.starts[0]) / triangle.grain,
        correlated,
    )

    def reserves_of(draws: Draws) -> Floats:
        finals = np.exp(_final_logs(posterior, draws, random) + MEAN_LOG_RATIO)
        return np.where(np.isnan(logs[:, -1]), volumes * finals - triangle.latest, 0.0)

    try:
        drawn, reserves, size, r_hat = _sample(posterior, random, count, reserves_of)
    except np.linalg.LinAlgError:
        raise UnsuitedError(
            f"{method} cannot be fitted to amounts this far apart. Check the data."
        ) from None
    reserves = reserves.reshape(-1, len(volumes))[
        np.linspace(0, reserves[..., 0].size - 1, count).astype(int)
    ]
    size = min(size, count)
    if size < _POOR_SIZE or r_hat > _POOR_R_HAT:
        why = f"{size:,.0f} effective draws" if size < _POOR_SIZE else f"an R-hat of {r_hat:.2f}"
        text = f"The sampling is poor, with {why}. Ask for more runs, or use longer periods."
        warnings += (Doubt(text),)
    warnings += extreme_runs(reserves)

    dynamic, linear = posterior.dynamic(drawn.last), drawn.linear[..., 0]
    betas = linear[..., len(volumes) :].mean(axis=(0, 1))
    levels = linear[..., : len(volumes)].mean(axis=(0, 1)) + MEAN_LOG_RATIO
    speeds = np.ones(len(volumes)) if correlated else (1 - dynamic.mean()) ** posterior.periods
    curves = volumes[:, None] * np.exp(levels[:, None] + np.outer(speeds, betas))
    draws = {
        "Rho" if correlated else "Gamma": dynamic,
        "Log loss ratio": linear[..., 0] + MEAN_LOG_RATIO,
        **{
            f"Beta {age}": linear[..., len(volumes) + j] for j, age in enumerate(triangle.ages[:-1])
        },
        **dict(
            zip(
                (f"Sigma {age}" for age in triangle.ages),
                np.moveaxis(np.sqrt(drawn.variances), -1, 0),
                strict=True,
            )
        ),
    }
    return with_errors(
        method,
        triangle,
        in_proportion(
            triangle, cells_of(triangle, np.diff(curves, prepend=0.0)), reserves.mean(axis=0)
        ),
        partial(Errors.from_runs, reserves, None),
        columns={"Premium": Column.summed(volumes), "Alpha": Column(levels - levels[0])},
        parameters={
            "Effective sample size": round(size),
            "R-hat": r_hat,
            **{name: float(values.mean()) for name, values in draws.items()},
        },
        parameter_errors={name: float(values.std()) for name, values in draws.items()},
        cautions=warnings,
    )


def _floored(triangle: Triangle, method: str) -> tuple[Floats, tuple[str, ...]]:
    values = triangle.values
    if (
        not 3 <= (~np.isnan(values)).sum() <= _MOST_CELLS
        or len(triangle.ages) < 2
        or sum(values.shape) > _MOST_LINES
    ):
        raise UnsuitedError(
            f"{method} takes from 3 to {_MOST_CELLS:,} cells, over two ages or more, and up to "
            f"{_MOST_LINES} origins and ages together. Use longer periods (TRI_REGRAIN)."
        )
    # Where amounts are in units so large that 1 is not small, there is no floor to raise them to.
    if np.nanmax(values) < 100 or not (values < 1).any():
        positive(triangle, values, method, "amount")
        return values, ()
    return np.maximum(values, 1), (
        Doubt(
            f"Amounts below 1 are raised to 1, as Meyers does: {cells_named(triangle, values < 1)}."
        ),
    )


def _sample(
    posterior: Posterior,
    random: np.random.Generator,
    runs: int,
    reserves_of: Callable[[Draws], Floats],
) -> tuple[Draws, Floats, float, float]:
    """The draws, and the reserves by draw, chain and origin; the effective size, and R-hat.

    The chains go on until they have mixed, or have run four times as long.
    """
    chains, steps = Chains(posterior, random), int(np.clip(runs / CHAINS / 4, _LEAST_STEPS, 1040))
    chains.warm_up(_WARM_UP + posterior.width // 2)
    each, rounds, taken = -(-runs // (CHAINS * steps)), [], 0
    while True:
        drawn = chains.run(max(steps - taken, taken // 3), each)
        rounds.append((*drawn, reserves_of(drawn)))
        *parts, reserves = map(np.concatenate, zip(*rounds, strict=True))
        draws = Draws(*parts)
        taken = len(draws.last)
        size, r_hat = convergence(reserves.sum(axis=-1))
        watched = (*np.moveaxis(steps_of(draws.variances), -1, 0), draws.last)
        r_hat = max(r_hat, *(convergence(one)[1] for one in watched))
        if taken >= 4 * steps or (size >= min(runs, _ENOUGH_SIZE) and r_hat <= _POOR_R_HAT):
            return draws, reserves, size, r_hat


def _final_logs(posterior: Posterior, draws: Draws, random: np.random.Generator) -> Floats:
    """By draw and chain, each origin's log loss ratio at the last age, less the prior mean."""
    sigma, levels = np.sqrt(draws.variances[:, None, :, -1]), draws.linear.transpose(2, 0, 3, 1)
    rho = posterior.dynamic(draws.last)[:, None] if posterior.correlated else 0.0
    finals, miss = np.empty((posterior.count, *levels.shape[1:])), np.zeros(levels.shape[1:])
    for row, known in enumerate(posterior.logs[:, -1]):
        mean = levels[row] + rho * miss * posterior.follows[row]
        miss = sigma * random.standard_normal(mean.shape) if np.isnan(known) else known - mean
        finals[row] = mean + miss
    return np.moveaxis(finals, 0, -1).reshape(-1, levels.shape[-1], posterior.count)
