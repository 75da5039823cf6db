from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given

import reserving as r
from reserving.estimates.uncertainty import simulation
from reserving.methods.chain_ladder_errors.bootstrap import _unsteadiness
from reserving.methods.chain_ladder_errors.bootstrap_fit import odp_fit
from reserving.methods.chain_ladder_errors.bootstrap_runs import Simulator
from tests.support import shared
from tests.support.peers import exact, last_sigma
from tests.support.published import ASHE
from tests.support.triangles import B, close, doubted, from_increments, growing, labelled, refused

STOPPED = [[100, 100, 100, 100], [110, 110, 110], [120, 120], [130]]


def rounded(result, places=4):
    return [*np.round(result.se, places), round(result.total_se, places)]


def test_mack_published_and_by_case():
    assert round(r.mack(ASHE).total_se) == 2_447_095
    assert rounded(r.mack(B)) == [0, 0.6392, 3.0890, 16.5420, 17.0933]
    assert rounded(r.mack([*B, [130]]))[-3:] == [16.5420, 16.5420, 27.0364]
    without = r.mack(labelled(B), exclude="2021:12")
    assert round(without.to_frame("sigmas").Sigma.iloc[0] ** 2, 4) == 2.2957
    assert round(without.total_se, 4) == 24.8365
    uneven = [[100, 150, 165, 170], [100, 152, 190], [100, 151], [100]]
    assert round(r.mack(uneven).total_se, 4) == 33.3846
    assert round(r.mack(uneven, last_sigma="log-linear").total_se) == 823


def test_a_reserve_stands_without_an_error():
    result = r.mack([[100, 150], [120]])
    assert result.ultimate[1] == close(180)
    assert "Sigma cannot be estimated" in result.warnings[0]
    with refused("Sigma cannot be estimated from age 12 to 24"):
        result.percentile(0.75)


@pytest.mark.parametrize("method", [r.mack, r.bootstrap])
def test_a_ratio_from_zero_is_left_out_by_name(method):
    result = method([B[0], [0, 176, 190], *B[2:]])
    assert result.total_se > 0
    assert "origin 2, age 12" in " ".join(result.warnings)


@pytest.mark.parametrize("method", [r.mack, r.one_year_risk, r.bootstrap, r.odp_glm])
def test_a_triangle_that_has_stopped_moving_has_no_error(method):
    result = method(STOPPED)
    assert [result.total_reserve, result.total_se, result.percentile(0.995)] == close([0, 0, 0])
    assert r.mack(STOPPED, last_sigma="log-linear", tail="exponential").total_se == 0


def test_a_selected_factor_keeps_the_error_of_its_average():
    plain, selected = r.mack(B), r.mack(B, factors=[None, None, 1.1])
    assert selected.reserve[1] == close(19)
    assert selected.se[1] == close(plain.se[1])


def test_lognormal_percentiles():
    result = r.mack(ASHE)
    sigma = np.sqrt(np.log(1 + (2_447_094.86 / 18_680_855.61) ** 2))
    assert result.percentile(0.995) == close(
        18_680_855.61 * np.exp(2.5758293 * sigma - sigma**2 / 2), 1e-7
    )
    assert result.probability_of(result.percentile(0.8)) == close(0.8)
    levels = 0.9 + (np.arange(4000) + 0.5) / 40_000
    assert result.tail_value_at_risk(0.9) == close(
        np.mean([result.percentile(p) for p in levels]), 1e-5
    )
    with refused("For 99.5%, enter 0.995"):
        result.percentile(99.5)


@given(growing(least=4))
def test_the_years_errors_add_up_to_macks(rows):
    options = {"tail": 1.05, "tail_se": 0.01, "tail_sigma": 2}
    years = r.one_year_risk(rows, **options).to_frame("runoff").to_numpy()
    assert np.sqrt((years[:, :-1] ** 2).sum(axis=1)) == close(
        [*r.mack(rows, **options).se, r.mack(rows, **options).total_se], 1e-7
    )


def test_a_seed_gives_the_same_figures():
    first, again, other = (r.bootstrap(B, runs=200, seed=seed) for seed in (7, 7, 8))
    assert (first.simulations == again.simulations).all()
    assert first.total_se != other.total_se


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"exclude": "2022:12"},
        {"factors": [1.7, None, 1.1, 1.05]},
        {"factors": "simple 2", "tail": 1.1},
        {"tail": "exponential"},
    ],
)
def test_the_bootstrap_honours_the_users_pattern(options):
    result, ladder = r.bootstrap(labelled(B), **options), r.chain_ladder(labelled(B), **options)
    assert result.total_reserve == close(ladder.total_reserve, 0.02)
    assert result.cash_flows == close(ladder.cash_flows, 0.02, 0.2)
    by_period = result.to_frame("cashflow percentiles 0.9")
    assert by_period.Mean["Total"] == close(result.total_reserve)
    assert by_period["90%"]["Total"] == close(result.percentile(0.9))
    if "exclude" in options:
        assert round(ladder.total_reserve, 2) == 107.07


def test_unstable_runs_are_counted():
    warnings = r.bootstrap([[2, 60, 100, 105], [30, 50, 120], [1, 80], [5]]).warnings
    assert any("runs are unstable" in note and "149.45" in note for note in warnings)
    assert not r.bootstrap(ASHE).warnings


def test_the_bootstrap_keeps_negative_increments():
    rows = [[100, 150, 140, 138], [110, 176, 160], [120, 168], [130]]
    assert r.bootstrap(rows).reserve == close(r.chain_ladder(rows).reserve, 0.03, 0.2)


@pytest.mark.parametrize("booked", [2e7, np.arange(10) * 4e5])
def test_recentring_keeps_the_errors(booked):
    plain, moved = r.bootstrap(ASHE, runs=500), r.bootstrap(ASHE, runs=500, booked=booked)
    assert moved.total_reserve == close(np.sum(booked))
    assert moved.cash_flows.sum() == close(np.sum(booked))
    assert [*moved.se, moved.total_se] == close([*plain.se, plain.total_se], abs=1e-6)


def test_the_one_year_view():
    whole, year = r.bootstrap(ASHE), r.bootstrap(ASHE, horizon="one-year")
    # The second origin has one year left, so its whole risk is that year's.
    assert year.simulations[:, 1] == close(whole.simulations[:, 1], abs=1e-6)
    assert (year.se[2:] < whole.se[2:]).all()
    assert year.total_reserve == close(whole.total_reserve, 0.01)
    # With two years left, the year's cost is its payment grossed up by the last factor as it is
    # then estimated: a factor that the second origin's payment has moved.
    last = (3_901_463 + 5_339_085 + year.simulations[:, 1]) / (3_833_515 + 5_339_085)
    paid = (year.simulations[:, 2] + 4_909_315) / last - 4_909_315
    assert paid.mean() == close(whole.increments[2, 8])


def test_limits():
    with refused("from 10 to 1,000,000"):
        r.bootstrap(B, runs=1_000_001)
    with refused("too much memory"):
        r.bootstrap([list(range(5, 105 - i)) for i in range(100)], runs=1_000_000)
    with refused("one average for all ages"):
        r.mack(B, factors="geometric").percentile(0.5)


@shared.cases("mack")
def test_mack(case):
    options, expected = case["options"], case["expected"]
    tail = {
        k: options[k]
        for k in ("tail", "tail_se", "tail_sigma")
        if options.get(k, "extrapolated") != "extrapolated"
    }
    if tail.get("tail") == "exponential fit":
        tail["tail"] = "exponential"
    cross = "murphy" if "parameter_error" in options else "mack"
    data = shared.triangle(case["triangle"])
    result = r.mack(
        data,
        last_sigma=last_sigma(case),
        parameter_error=cross,
        **shared.development(options),
        **tail,
    )
    table = result.to_frame()
    for column, key in (
        ("SE", "se"),
        ("Process SE", "process_se"),
        ("Parameter SE", "parameter_se"),
    ):
        assert table[column].to_numpy() == exact([*expected[key], expected[f"total_{key}"]])
    assert result.to_frame("sigmas")["Sigma"].to_numpy()[: len(expected["sigma"])] == exact(
        expected["sigma"]
    )


@shared.cases("cdr")
def test_one_year_risk(case):
    result, expected = (
        r.one_year_risk(shared.triangle(case["triangle"]), last_sigma=last_sigma(case)),
        case["expected"],
    )
    assert [*result.se, result.total_se] == exact(
        [*expected["one_year_se"], expected["total_one_year_se"]]
    )
    years = result.to_frame("runoff").loc["Total"].to_numpy()
    assert years == exact([*expected["total_se_by_future_year"][:-1], expected["total_mack_se"]])


@shared.cases(
    "bootstrap",
    lambda case: (
        "not a target" not in case.get("note", "")
        and case["options"].get("hat_matrix_adjustment", True)
    ),
)
def test_bootstrap(case):
    options, expected = case["options"], case["expected"]
    result = r.bootstrap(
        shared.triangle(case["triangle"]),
        runs=100_000,
        process="gamma" if options["process"] == "gamma" else "odp",
        scaling="hat" if "hat_matrix_adjustment" in options else "degrees of freedom",
    )
    # Where the peer gives no Monte Carlo error, these are what its 20,000 runs imply.
    unit = expected["sd"] / 20_000**0.5
    noise = expected.get(
        "monte_carlo_se", {"mean": unit, "sd": unit, "p75": 1.6 * unit, "p95": 3 * unit}
    )
    found = {
        "mean": result.total_reserve,
        "sd": result.total_se,
        "p75": result.percentile(0.75),
        "p95": result.percentile(0.95),
    }
    for name, value in found.items():
        assert value == close(expected[name], 0, 4 * noise[name]), name


def macks_parts(power):
    """The factors of Taylor and Ashe, their sigmas squared and their variances (Mack, 1999)."""
    factors, squared, volumes = [], [], []
    for j in range(9):
        start, end = ASHE.values[: 9 - j, j : j + 2].T
        factors.append(np.average(end / start, weights=start**power))
        volumes.append((start**power).sum())
        if j < 8:
            squared.append(start**power @ (end / start - factors[j]) ** 2 / (8 - j))
    squared.append(min(squared[-1] ** 2 / squared[-2], *squared[-2:]))
    return np.array([factors, squared, np.divide(squared, volumes)])


@pytest.mark.parametrize("parameter_error", ["mack", "murphy"])
@pytest.mark.parametrize(("power", "average"), [(0, "simple"), (1, "volume"), (2, "regression")])
@pytest.mark.parametrize("tail", [(1.05, 0.02, 70), (1, 0.02, 0), (1, 0, 70)])
def test_macks_recursion(tail, power, average, parameter_error):
    factor, se, sigma = tail
    steps = np.column_stack([macks_parts(power), [factor, sigma**2, se**2]])
    amounts, process, parameter = ASHE.latest.copy(), np.zeros(10), np.zeros(11)
    for j, (f, squared, variance) in enumerate(steps.T):
        moving = np.arange(10) >= 9 - j
        process = process * f**2 + moving * amounts ** (2 - power) * squared
        exposed = np.append(moving * amounts, moving @ amounts)
        parameter *= f**2 + variance * (parameter_error == "murphy")
        parameter += exposed**2 * variance
        amounts[moving] *= f
    options = {"tail": factor, "tail_se": se, "tail_sigma": sigma}
    result = r.mack(ASHE, factors=average, parameter_error=parameter_error, **options)
    table = result.to_frame()
    assert table["Process SE"].to_numpy() ** 2 == close([*process, process.sum()])
    assert table["Parameter SE"].to_numpy() ** 2 == close(parameter)
    assert close([steps[0], *np.sqrt(steps[1:])]) == result.to_frame("sigmas").to_numpy().T


@pytest.mark.parametrize("tail", [1.01, 0.99])
def test_a_tails_errors_are_read_where_the_factors_would_decay_to_it(tail):
    factors, *variances = macks_parts(1)
    slope, intercept = np.polyfit(range(9), np.log(factors - 1), 1)
    position = (np.log(0.01) - intercept) / slope
    expected = [
        np.exp(np.polyval(np.polyfit(range(9), np.log(v) / 2, 1), position)) for v in variances
    ]
    assert r.mack(ASHE, tail=tail).table("sigmas").rows[-1][1:] == close([tail, *expected])
    assert r.mack(ASHE, tail_se=0.02).table("sigmas").rows[-1][1:] == close([1, 0, 0.02])


def test_a_tails_errors_need_two_factors_that_decay():
    assert r.mack(B, factors=[None, None, 1], tail=1.01).se[0] > 0
    for factors in ([1.1, 1.2, 1.3], [1.5, 1, 1]):
        with refused("do not decay steadily"):
            _ = r.mack(B, factors=factors, tail=1.05).total_se


def test_the_one_year_error_is_merz_and_wuthrichs():
    factors, squared, variances = macks_parts(1)
    relative, latest, ultimate = squared / factors**2, ASHE.latest, r.chain_ladder(ASHE).ultimate
    new = latest[:0:-1] / np.nansum(ASHE.values[:, :-1], axis=0)
    own, shared = np.zeros((2, 10))
    for i in range(1, 10):
        j, unsure = 9 - i, variances / factors**2
        own[i], shared[i] = relative[j] / latest[i], unsure[j] + new[j + 1 :] @ unsure[j + 1 :]
    older = np.minimum.outer(np.arange(10), np.arange(10))
    covariance = np.outer(ultimate, ultimate) * (np.diag(own) + shared[older])
    result = r.one_year_risk(ASHE)
    assert result.se**2 == close(covariance.diagonal())
    assert result.total_se**2 == close(covariance.sum())
    years = result.to_frame("runoff")
    assert years.columns.tolist() == [*(f"Year {k}" for k in range(1, 10)), "Mack SE"]
    assert round(years["Mack SE"]["Total"]) == 2_447_095


@pytest.mark.parametrize("hat", [False, True])
def test_the_bootstrap_draws_the_scaled_residuals_of_the_poisson_model(hat):
    rows, ages = np.nonzero(~np.isnan(ASHE.values))
    design = np.column_stack([np.eye(10)[rows], np.eye(10)[ages, 1:]])
    model = sm.GLM(ASHE.incremental[rows, ages], design, sm.families.Poisson()).fit(tol=1e-13)
    pool = model.resid_pearson * np.sqrt(55 / 36)
    if hat:
        inner = (rows < 9) & (ages < 9)
        pool = model.resid_pearson[inner] / np.sqrt(1 - model.get_hat_matrix_diag()[inner])
        pool -= pool.mean()
    fit = odp_fit(ASHE, r.fit_pattern(ASHE), hat)
    assert fit.pool == close(pool, 1e-7, 1e-6)
    assert fit.dispersion == close(model.pearson_chi2 / 36)


def test_an_excluded_ratio_gives_no_residual():
    # With 100 to 300 left out the factors are 1.5 and 1.1, and one degree of freedom remains.
    data = r.Triangle([[100, 300, 330], [100, 140, 154], [100, 160], [100]])
    fit = odp_fit(data, r.fit_pattern(data, exclude="1:12"), hat=False)
    first = np.array([[140 / 1.5, 140 / 3], [160 / 1.5, 160 / 3]])
    residuals = (np.array([[100, 40], [100, 60]]) - first) / np.sqrt(first)
    pool = np.array([0, *residuals[0], 0, *residuals[1], 0]) * np.sqrt(7 / 2)
    assert fit.means[0] == close([100, 200, 30])
    assert fit.pool == close(pool - pool.mean())
    assert fit.dispersion == close((residuals**2).sum() / 2)


@pytest.mark.parametrize("process", ["gamma", "odp"])
@pytest.mark.parametrize("scaling", ["degrees of freedom", "hat"])
def test_the_bootstraps_error_is_near_the_poisson_models(process, scaling):
    result = r.bootstrap(ASHE, process=process, scaling=scaling)
    assert result.total_se == close(r.odp_glm(ASHE).total_se, 0.04)
    units = result.simulations[:, 1] / result.parameters["Dispersion"]
    assert np.allclose(units, units.round()) == (process == "odp")


@pytest.mark.parametrize("tail", [1, 1.1])
def test_a_year_on_the_bootstrap_reserves_as_the_chain_ladder_would(tail):
    data = r.Triangle(B)
    pattern = r.fit_pattern(data, tail=tail)
    fit, random = odp_fit(data, pattern, hat=False), np.random.default_rng(1)
    year = [7.0 * (tail > 1), 9.0, 25.0, 80.0]
    payments = [np.full((i + (tail > 1), 1), paid) for i, paid in enumerate(year)]
    found = Simulator(data, pattern, fit, random, False, 0.0)._rereserve(payments)
    later = [B[0], *([*row, row[-1] + paid] for row, paid in zip(B[1:], year[1:], strict=True))]
    expected = r.chain_ladder(later, tail=tail).ultimate - data.latest
    assert found[:, 0] == close([year[0], *expected[1:]])


def test_a_booked_total_is_shared_by_the_size_of_each_reserve():
    plain = r.bootstrap(B, runs=200)
    moved = r.bootstrap(B, runs=200, booked=2 * plain.total_reserve)
    assert moved.reserve == close(2 * plain.reserve)
    assert moved.to_frame("cashflow percentiles").Mean[:-1].to_numpy() == close(
        2 * plain.cash_flows
    )
    assert r.bootstrap(STOPPED, runs=200, booked=40).reserve == close([10] * 4)


def test_a_selected_factor_with_no_ratios_borrows_a_volume():
    result = r.mack(B, factors=[None, None, None, 1.02, 1.01], last_sigma=0.5)
    assert result.to_frame("sigmas")["Factor SE"].to_numpy()[2:] == close([0.5 / 165**0.5] * 3)
    warnings = " ".join(result.warnings)
    assert "factor from age 48 has no ratios behind it" in warnings
    assert "too few ratios from age 36" in warnings


def test_a_sigma_carried_on_from_a_single_one_or_over_two_steps_is_doubted():
    assert doubted(r.mack([row[:-1] for row in B[:3]]), "too few ratios from age 24")
    assert doubted(r.mack(B, exclude="2:24"), "too few ratios from age 24")
    assert not r.mack(B, last_sigma="log-linear").doubts
    assert not r.mack([row[:3] for row in B]).doubts
    with refused("Sigma cannot be estimated from age 24 to 36"):
        _ = r.mack([row[:-1] for row in B[:3]], last_sigma="log-linear").total_se


def test_an_origin_with_one_year_left_and_one_with_two_under_the_simple_average():
    # Every ratio has the same weight, so the last factor's one ratio is joined by one more.
    factors, squared, _ = macks_parts(0)
    ultimate = ASHE.latest[2] * factors[7:].prod()
    relative = squared / factors**2
    expected = ultimate**2 * (relative[7] * (1 + 1 / 2) + relative[8] / 2)
    assert r.one_year_risk(ASHE, factors="simple").se[2] ** 2 == close(expected)


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: r.mack(B, tail=1.1, tail_se=-0.01), "cannot be negative"),
        (lambda: r.mack(B, last_sigma=-0.5), "last sigma is -0.5"),
        (lambda: r.bootstrap(B, tail_se=-0.01), "no negative tail_se"),
        (lambda: r.bootstrap(B, pattern=r.fit_pattern(B)), "fits its own pattern"),
        (lambda: r.bootstrap([[100, 150], [120]]), "there are no residuals"),
    ],
)
def test_refusals(work, message):
    with refused(message):
        work()


def test_the_scaling_chooses_the_residuals():
    pattern = r.fit_pattern(ASHE)
    for scaling, hat in (("degrees of freedom", False), ("hat", True)):
        fit, random = odp_fit(ASHE, pattern, hat), simulation(ASHE, 50, 5)[1]
        runs = Simulator(ASHE, pattern, fit, random, False, 0.0).run(50, one_year=False)
        assert r.bootstrap(ASHE, runs=50, seed=5, scaling=scaling).se == close(
            runs.by_origin.std(axis=0, ddof=1)
        )


def test_each_run_refits_every_factor_to_its_own_pseudo_triangle():
    # With a single residual to draw, every run has the same pseudo-triangle.
    data = r.Triangle(B)
    pattern = r.fit_pattern(data)
    fit = replace(odp_fit(data, pattern, hat=False), pool=np.array([2.0]))
    pseudo = r.Triangle((fit.means + 2 * np.sqrt(fit.means)).cumsum(axis=1) + 0 * data.values)
    latest, factors, _ = Simulator(data, pattern, fit, np.random.default_rng(1), False, 0.0)._refit(
        1
    )
    assert latest[:, 0] == close(pseudo.latest)
    assert factors[:, 0] == close(r.fit_pattern(pseudo).factors)


def test_a_triangle_that_has_stopped_only_at_its_last_age_keeps_its_error():
    rows = [[100, 150, 165, 165], *B[1:]]
    assert r.bootstrap(rows).total_se == close(r.odp_glm(rows).total_se, 0.05)
    assert r.bootstrap([*B[:3], [0]]).total_se == close(r.odp_glm(B[:3]).total_se, 0.05)


def test_the_bootstrap_says_when_its_tail_has_no_parameter_error():
    bare, given = (r.bootstrap(B, runs=200, tail=1.1, tail_se=se) for se in (0, 0.01))
    assert "process error only" in " ".join(bare.warnings)
    assert "process error only" not in " ".join(given.warnings)
    assert r.bootstrap(B, runs=200, tail_se=0.01).ages.tolist() == [12, 24, 36, 48, 60]


@pytest.mark.parametrize(
    ("unstable", "share", "is_doubted"),
    [(10, 1.09, False), (10, 0.91, False), (11, 1, True), (0, 1.11, True), (0, 0.89, True)],
)
def test_runs_are_unsteady_when_thin_or_past_a_drift_of_a_tenth(unstable, share, is_doubted):
    ladder = r.chain_ladder(B)
    assert (
        len(_unsteadiness(unstable, 10_000, share * ladder.reserve, ladder, unstable > 10))
        == is_doubted
    )


def test_the_runs_follow_a_factor_below_one_without_being_moved():
    result = r.bootstrap([[100, 150, 140, 138], [110, 176, 160], [120, 168], [130]])
    assert "moved to centre" not in " ".join(result.warnings)
    assert result.reserve[1] == close(160 * (138 / 140 - 1), 0.05)


def test_the_bootstrap_on_three_origins():
    rows = [[100, 160, 180], [200, 280], [150]]
    result = r.bootstrap(rows, runs=200, booked=[0, 30, 100])
    assert result.parameters["Dispersion"] == close(r.odp_glm(rows).parameters["Dispersion"])
    assert result.to_frame("cashflow percentiles").Mean[:-1].to_numpy() == close(result.cash_flows)
    assert len(result.cash_flows) == 2
    assert r.bootstrap(STOPPED, runs=200).parameters["Dispersion"] == 0


def test_a_later_exclusion_keeps_the_residual_of_the_first_age():
    # Of ten cells, only the one that the excluded ratio leads to is lost.
    data = r.Triangle(B)
    assert len(odp_fit(data, r.fit_pattern(data, exclude="1:24"), hat=False).pool) == 9


def test_a_run_is_unstable_where_a_factor_rests_on_under_a_tenth_of_its_amounts():
    data = r.Triangle([[100, 200, 300], [100, 200], [100]])
    pattern = r.fit_pattern(data)

    def unstable(*pool):
        # Every fitted increment is 100, so a residual of -9 leaves a tenth of it.
        fit = replace(odp_fit(data, pattern, hat=False), pool=np.array(pool), dispersion=1.0)
        simulator = Simulator(data, pattern, fit, np.random.default_rng(1), False, 0.0)
        return simulator.run(4000, one_year=False).unstable

    assert unstable(-8.9) == 0
    with refused("Nearly every run of the bootstrap is unstable"):
        unstable(-9.1)
    # The first cell is low, and so is the one below it or the one beside it.
    assert unstable(-9.1, 0) / 4000 == close(3 / 8, abs=0.025)


def test_mack_on_origins_at_and_below_zero():
    rows = [*B[:3], [0]]
    result = r.mack(rows, tail=1.05, tail_se=0.01, tail_sigma=2, factors="simple")
    assert result.se[3] == 0 and "below zero" not in " ".join(result.warnings)
    assert doubted(r.mack([*B[:2], [120, -5], B[3]]), "Origin 3 stands below zero")
    assert r.mack(B, last_sigma=0).se[1] == 0


def test_mack_needs_one_kind_of_average():
    with refused("one average for all ages"):
        _ = r.mack(B, factors=["simple", "volume", "volume"]).total_se


def test_a_year_is_twelve_monthly_steps():
    increments = np.random.default_rng(1).uniform(50, 150, (15, 15))
    data, _ = from_increments(increments, ages=np.arange(1, 16), grain=1)
    for year, whole in (
        (r.one_year_risk(data), r.mack(data)),
        (r.bootstrap(data, runs=200, horizon="one-year"), r.bootstrap(data, runs=200)),
    ):
        assert np.isclose(year.se, whole.se, rtol=1e-9).tolist() == [True] * 13 + [False] * 2


def test_two_growing_factors_are_enough_for_a_tails_errors():
    # The factors' decay, from 0.4 to 0.1, reaches this tail at the second step.
    sigmas = r.mack([row[:3] for row in B], factors=[1.4, 1.1], tail=1.1).to_frame("sigmas")
    assert sigmas.to_numpy()[2] == close(sigmas.to_numpy()[1])


def test_a_factor_with_no_data_does_not_unsettle_the_runs():
    # Nothing is paid at the first age, so the first factor is selected and no origin needs it.
    late = [[0, *row] for row in B] + [[0]]
    result = r.bootstrap(late, factors=[2, None, None, None])
    assert "moved to centre" not in " ".join(result.warnings)
    assert result.reserve == close([*r.chain_ladder(B).reserve, 0], 0.03)


def test_macks_systemic_error_adds_in_quadrature():
    plain, wide = r.mack(ASHE), r.mack(ASHE, systemic=0.25)
    assert wide.total_se == close(np.hypot(2_447_095, 0.25 * 18_680_856), 1e-6)
    assert wide.se == close(np.hypot(plain.se, 0.25 * plain.reserve))
    assert wide.to_frame()["Systemic SE"].iloc[-1] == close(0.25 * plain.total_reserve)
    assert wide.reserve == close(plain.reserve) and "Systemic SE" not in plain.to_frame()
    with refused("systemic error is 25. .* 0.25 for 25%"):
        r.mack(ASHE, systemic=25)


def test_the_systemic_error_is_a_share_of_the_part_that_is_reserved():
    plain, wide = (r.mack(B, earned=0.9, systemic=share) for share in (0, 0.3))
    assert wide.total_se == close(np.hypot(plain.total_se, 0.3 * plain.total_reserve))


def test_the_bootstraps_systemic_error_keeps_the_mean():
    plain, wide = (r.bootstrap(ASHE, runs=40_000, systemic=share) for share in (0, 0.25))
    mean, error = plain.total_reserve, plain.total_se
    # The variance of a product of independent factors.
    assert wide.total_se == close(np.sqrt((error**2 + mean**2) * 1.0625 - mean**2), 0.015)
    assert wide.simulations.mean(axis=0) == close(plain.reserve, abs=1e-3)
    assert wide.to_frame("cashflow percentiles").SE.iloc[-1] == close(wide.total_se)
    assert r.bootstrap(ASHE, systemic=0.25, booked=2e7).simulations.sum(axis=1).mean() == close(2e7)
    with refused("that of the whole run-off"):
        r.bootstrap(ASHE, systemic=0.25, horizon="one-year")
