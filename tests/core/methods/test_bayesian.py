"""Meyers's models. Their record on his 200 triangles is a benchmark."""

import numpy as np
import pytest
from scipy import stats

import reserving as r
from reserving import Triangle
from reserving.estimates.uncertainty import extreme_runs
from reserving.methods.bayesian.meyers import _final_logs
from reserving.methods.bayesian.posterior import Posterior
from reserving.methods.bayesian.sampler import Chains, Draws, convergence
from tests.support.triangles import B, close, doubted, from_increments, refused

MODELS = [r.changing_settlement_rate, r.correlated_accident_years]


def drawn_from_the_priors(random, size, correlated):
    """Log loss ratios of a full square, written out as the monograph gives the model."""
    alpha, beta = random.normal(0, np.sqrt(10), (2, size))
    alpha[0] = beta[-1] = 0
    gamma, rho = (0, 2 * random.beta(2, 2) - 1) if correlated else (random.normal(0, 0.05), 0)
    level = random.normal(-0.4, np.sqrt(10))
    sigma = np.sqrt(random.uniform(1e-5, 1, size)[::-1].cumsum()[::-1])
    logs, miss = np.empty((size, size)), 0
    for w in range(size):
        mean = level + alpha[w] + beta * (1 - gamma) ** w + rho * miss
        miss = sigma * random.standard_normal(size)
        logs[w] = mean + miss
    return logs


@pytest.mark.parametrize("model", MODELS)
def test_percentiles_are_uniform_on_the_models_own_data(model):
    random, found = np.random.default_rng(3), []
    past = np.add.outer(np.arange(4), np.arange(4)) < 4
    while len(found) < 100:
        logs = drawn_from_the_priors(random, 4, model is r.correlated_accident_years)
        # Choosing by what is already known leaves the percentiles uniform.
        if abs(np.median(np.fliplr(logs).diagonal()) + 0.4) < 5.9:
            square = 1e12 * np.exp(logs)
            upper = Triangle(np.where(past, square, np.nan))
            result = model(upper, premium=1e12, runs=400, seed=len(found) + 1)
            found.append(result.probability_of(square[:, -1].sum() - upper.latest.sum()))
    assert stats.kstest(found, "uniform").pvalue > 0.05


@pytest.mark.parametrize("correlated", [False, True])
@pytest.mark.parametrize("holes", [[], [(1, 0)], [(0, 0), (0, 1), (1, 1)]])
def test_the_integrated_posterior_is_the_multivariate_normal(correlated, holes):
    random = np.random.default_rng(1)
    logs = np.where(
        np.add.outer(np.arange(4), np.arange(4)) < 4, random.normal(size=(4, 4)), np.nan
    )
    for hole in holes:
        logs[hole] = np.nan
    w, d = np.nonzero(~np.isnan(logs))
    means, covariances = [], []

    def direct(variances, last):
        variance, half = variances[d], stats.logistic.cdf(last)
        gamma, rho = (0, 2 * half - 1) if correlated else (0.05 * last, 0)
        design = np.column_stack(
            [np.ones(len(w)), np.eye(4)[w, 1:], np.eye(4)[d, :-1] * (1 - gamma) ** w[:, None]]
        )
        links = np.eye(len(w)) + rho * (np.subtract.outer(w, w) == 1) * np.equal.outer(d, d)
        covariance = 10 * design @ design.T + links @ np.diag(variance) @ links.T
        gain = 10 * design.T @ np.linalg.inv(covariance)
        to_levels = np.eye(7) + np.outer(np.isin(np.arange(7), [1, 2, 3]), np.eye(7)[0])
        means.append(to_levels @ gain @ logs[w, d])
        covariances.append(10 * to_levels @ (np.eye(7) - gain @ design) @ to_levels.T)
        prior = stats.beta.logpdf(half, 2, 2) + stats.logistic.logpdf(last)
        prior = prior if correlated else stats.norm.logpdf(last)
        return stats.multivariate_normal.logpdf(logs[w, d], cov=covariance) + prior

    points = random.random((6, 4)).cumsum(axis=1)[:, ::-1], random.normal(size=6)
    posterior = Posterior(logs, np.arange(4.0), correlated)
    factored = posterior.factored(*points)
    assert np.diff(factored.densities) == close(np.diff(list(map(direct, *points))))
    # With no noise a draw is the mean, and with each unit of it in turn, a root of the covariance.
    draws = posterior.linear(factored, np.tile(np.eye(8), (6, 1, 1)))[:, :7]
    roots = draws[..., :7] - draws[..., 7:]
    assert draws[..., 7] == close(means) and roots @ roots.mT == close(covariances)


@pytest.mark.parametrize("correlated", [False, True])
def test_the_chains_agree_with_draws_from_the_priors_weighted_by_the_data(correlated):
    random, count = np.random.default_rng(1), 200_000
    logs = np.log(
        [[20, 60, 80, 85], [35, 50, 95, np.nan], [15, np.nan, 60, np.nan], [40, 90, np.nan, np.nan]]
    )
    posterior = Posterior(logs - 4.5, np.arange(4.0), correlated)
    steps = random.uniform(1e-5, 1, (count, 4))
    variances, last = steps[:, ::-1].cumsum(axis=1)[:, ::-1], random.uniform(-7, 7, count)
    weights = np.exp(posterior.factored(variances, last).densities)
    expected = np.average(np.column_stack([np.log(variances), last, last**2]), 0, weights)
    chains = Chains(posterior, random)
    chains.warm_up(20)
    drawn = chains.run(2000, 1)
    found = [*np.log(drawn.variances).mean(axis=(0, 1)), drawn.last.mean(), (drawn.last**2).mean()]
    assert found == close(expected, 0, 0.04)  # three Monte Carlo errors


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_a_strong_trend_leaves_no_warm_up_in_the_error(seed):
    """Chains that start at no trend have far to go. The error is that of chains long settled."""
    betas = np.log(1 - 0.6 ** np.arange(1, 11))
    noise = np.random.default_rng(10).normal(0, 0.01, (10, 10)) * np.linspace(1, 0.1, 10)
    logs = (betas - betas[-1]) * 1.12 ** np.arange(10)[:, None] + noise
    logs[np.add.outer(range(10), range(10)) > 9] = np.nan
    posterior, random = Posterior(logs, np.arange(10.0), False), np.random.default_rng(seed)
    chains = Chains(posterior, random)
    chains.warm_up(13)
    first, _, settled = (chains.run(steps, 1).last for steps in (50, 100, 150))
    assert posterior.dynamic(settled).mean() == close(-0.12, 0.04)
    assert first.std() == close(settled.std(), 0.15)
    assert np.abs(settled - settled.mean()).max() < 1


def test_one_run_that_makes_a_fifth_of_the_variance_is_doubted():
    runs = np.random.default_rng(1).normal(100, 1, (10_000, 1))
    # The others' squares add up to about 10,000.
    for extreme, count in ((145, 0), (155, 1)):
        runs[0] = extreme
        assert len(extreme_runs(runs)) == count
    assert not extreme_runs(np.full((10_000, 1), 0.1))


def test_convergence_tells_stuck_chains_from_independent_draws():
    draws = np.random.default_rng(1).normal(size=(200, 48))
    size, r_hat = convergence(draws)
    assert size > 6000 and r_hat < 1.01
    size, r_hat = convergence(draws + 3 * draws[0])
    assert size < 100 and r_hat > 2


@pytest.mark.parametrize("model", MODELS)
def test_a_trapezoid_with_missing_cells_is_recovered_and_seeded(model):
    random = np.random.default_rng(2)
    square = (
        1e6
        * np.outer(random.uniform(0.6, 0.9, 12), [0.3, 0.6, 0.85, 0.95, 1])
        * np.exp(random.normal(0, 0.004, (12, 5)))
    )
    values = np.where(np.add.outer(np.arange(12), np.arange(5)) < 12, square, np.nan)
    values[0, :2] = values[5, 2] = np.nan
    result = model(Triangle(values), premium=1e6)
    assert result.ultimate == close(square[:, -1], 0.02)
    assert result.parameters["Effective sample size"] >= 1000 and not result.warnings
    assert model(Triangle(values), premium=1e6).total_se == result.total_se
    assert model(Triangle(values), premium=1e6, seed=2).total_se != result.total_se


def test_premium_and_warnings():
    for premium, message in (
        (None, "needs the premium"),
        ([1, 0, 1, 1], "origin 2 is zero"),
        (-5, "negative"),
        (0.01, "in their units"),
    ):
        with refused(message):
            r.changing_settlement_rate(B, premium=premium)
    warnings = " ".join(r.changing_settlement_rate([*B[:3], [0]], premium=250, runs=50).warnings)
    assert "raised to 1" in warnings and "sampling is poor, with 50 effective" in warnings


def test_convergence_by_hand():
    # The half chains are 0 2, 4 6, 1 3 and 5 7: each has a variance of 2, and their means 17 / 3.
    size, r_hat = convergence(np.arange(8.0).reshape(4, 2))
    assert (size, r_hat) == close([8, np.sqrt((2 / 2 + 17 / 3) / 2)])
    # All the ranks have a variance of 5.25, and the two chains' means one of 8.
    assert convergence(np.arange(8.0).reshape(2, 4).T)[0] == close(2 * 5.25 / 8)


@pytest.mark.parametrize(("correlated", "rho"), [(False, 0), (True, 0.6)])
def test_an_origin_inherits_rho_times_the_miss_before_it(correlated, rho):
    posterior = Posterior(
        np.array([[0, 1.5], [0, np.nan], [0, np.nan]]), np.arange(3.0), correlated
    )
    levels = np.tile(np.array([0.5, 2, 3, 0, 0])[:, None], (1, 1, 1, 40_000))
    draws = Draws(np.array([[[1, 0.25]]]), np.array([[stats.logistic.ppf(0.8)]]), levels)
    finals = _final_logs(posterior, draws, np.random.default_rng(1))[:, 0]
    assert finals.mean(axis=0) == close([1.5, 2 + rho, 3], abs=0.01)
    assert np.cov(finals[:, 1:].T) == close(
        0.25 * np.array([[1, rho], [rho, 1 + rho**2]]), abs=0.01
    )


def test_the_settlement_models_parameters_are_recovered():
    alphas, betas = np.linspace(0, 0.7, 8), np.array([-1.5, -0.7, -0.2, 0])
    square = 1000 * np.exp(-0.9 + alphas[:, None] + np.outer(0.93 ** np.arange(8), betas))
    increments = np.diff(square, prepend=0)
    data, future = from_increments(increments, origins=range(2010, 2018))
    result = r.changing_settlement_rate(data, premium=1000, runs=2000)
    names = ("Gamma", "Log loss ratio", "Beta 12", "Beta 24", "Beta 36")
    assert [result.parameters[name] for name in names] == close([0.07, -0.9, *betas[:3]], abs=0.005)
    assert result.columns["Alpha"].values == close(alphas, abs=0.005)
    assert result.reserve == close(future, 0.01)
    assert result.increments[-1, 1:] == close(increments[-1, 1:], 0.01)
    assert result.fitted[0] == close(increments[0], 0.01)


def test_amounts_below_one_are_raised_only_where_one_is_small():
    def fitted(first, last):
        return r.changing_settlement_rate([[first, 60, last], [30, 50], [40]], premium=90, runs=50)

    raised = fitted(0.5, 100)
    assert doubted(raised, "raised to 1, as Meyers does: origin 1, age 12.")
    plain = fitted(1, 100)
    assert raised.reserve == close(plain.reserve) and "raised" not in " ".join(plain.warnings)
    with refused("origin 1, age 12, whose amount is not above zero"):
        fitted(0, 99)


def test_what_the_models_will_not_take():
    for values in ([[np.nan, 150], [120, np.nan]], np.where(np.tri(55)[::-1], 100.0, np.nan)):
        with refused("from 3 to 1,500 cells"):
            r.changing_settlement_rate(Triangle(values), premium=0.01)
    with refused("in their units"):
        r.changing_settlement_rate(Triangle([[1e-20, 3], [2]]), premium=4)


def test_the_loss_ratio_may_lie_up_to_six_from_the_prior_mean_in_logs():
    # The limit is exp(6 - 0.4), or 270.
    assert r.changing_settlement_rate([[100, 265], [265]], premium=1, runs=50).reserve[0] == 0
    with refused("about 275 times the premium"):
        r.changing_settlement_rate([[100, 275], [275]], premium=1, runs=50)


@pytest.mark.parametrize(("size", "r_hat", "poor"), [(400, 1.1, 0), (399, 1, 1), (400, 1.11, 1)])
def test_sampling_is_poor_under_400_draws_or_over_an_r_hat_of_1_1(monkeypatch, size, r_hat, poor):
    monkeypatch.setattr("reserving.methods.bayesian.meyers.convergence", lambda _: (size, r_hat))
    result = r.changing_settlement_rate(B, premium=250, runs=400)
    assert sum("sampling is poor" in text for text in result.doubts) == poor


@pytest.mark.parametrize(("size", "worst", "rounds"), [(400, 1.1, 1), (399, 1.0, 6), (400, 1.2, 6)])
def test_the_chains_go_on_until_every_parameter_has_mixed(monkeypatch, size, worst, rounds):
    # A round adds a third, and five of those make the run four times as long.
    # Each round judges the total reserve, and then the four sigmas and gamma.
    verdicts = [(size, r_hat) for r_hat in (1, 1, 1, worst, 1, 1)] * rounds
    monkeypatch.setattr("reserving.methods.bayesian.meyers.convergence", lambda _: verdicts.pop(0))
    assert r.changing_settlement_rate(B, premium=250, runs=400).parameters["R-hat"] == worst
    assert not verdicts
