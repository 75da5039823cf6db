"""Methods that part the number of claims from their size."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

import reserving as r
from reserving.methods.claim_counts.dcl_estimation import estimate
from reserving.methods.claim_counts.dcl_moments import pasts_by_moments
from reserving.methods.claim_counts.dcl_simulation import Simulator
from tests.support import shared
from tests.support.peers import exact, triangles
from tests.support.published import COUNTS, PAID, within
from tests.support.steady_books import NUMBERS, SHUT, SMALL
from tests.support.triangles import B, close, doubted, from_increments, refused


def test_double_chain_ladder_parameters():
    result = r.double_chain_ladder(PAID, COUNTS)
    found = result.parameters
    delays = [0.3649, 0.2924, 0.1119, 0.0839, 0.0630, 0.0332, 0.0245, 0.0121]
    assert [found[f"Delay {k}"] for k in range(10)] == within([*delays, 0.0141, 0], 1.1e-4)
    assert [found[f"Unconstrained delay {k}"] for k in range(10)] == within(
        [*delays, 0.0158, -0.0012], 6e-5
    )
    inflation = [1, 0.7562, 0.7350, 0.8908, 0.7840, 0.7790, 0.6605, 0.7370, 0.6990, 0.8198]
    assert result.columns["Inflation"].values == within(inflation, 1.1e-4)
    assert (found["Longest delay"], round(found["Mu"], 4), round(found["Sigma squared"], 2)) == (
        8,
        208.3748,
        2_010_305.55,
    )


def test_double_chain_ladder_cash_flows():
    flows = r.double_chain_ladder(PAID, COUNTS).to_frame("cashflow")
    assert flows["RBNS"][:9].to_numpy() / 1000 == within(
        [1260, 672, 453, 292, 165, 103, 54, 30, 0], 0.5
    )
    assert flows["IBNR"][:10].to_numpy() / 1000 == within([97, 83, 35, 26, 20, 12, 9, 5, 5, 1], 0.5)
    assert flows["IBNR"][10:17].to_numpy() / 1000 == within(
        [0.6, 0.4, 0.2, 0.1, 0.06, 0.03, 0.01], 0.05
    )
    assert flows.loc["Total"].round().tolist() == [3_029_665, 296_392, 3_326_058]
    plain = r.double_chain_ladder(PAID, COUNTS, model="no inflation").to_frame("cashflow") / 1000
    assert plain.loc["Total"].round().tolist()[:2] == [3253, 288]
    # No period is further from the paper's than the total is.
    assert plain["RBNS"][:8].to_numpy() == within([1307, 720, 494, 323, 188, 117, 65, 37], 2)


def test_theorem_1():
    same = r.double_chain_ladder(PAID, COUNTS, model="chain ladder")
    assert round(same.total_reserve, 2) == 3_315_779.49
    assert same.reserve == close(r.chain_ladder(PAID).reserve, abs=1e-6)
    assert same.cash_flows / 1000 == within([1354, 754, 489, 318, 185, 115, 63, 36, 2], 0.5)


@pytest.mark.parametrize(
    ("part", "mean", "se", "p95"),
    [("rbns", 3013, 279, 3505), ("ibnr", 294, 52, 389), ("total", 3307, 300, 3813)],
)
def test_double_chain_ladder_bootstrap(part, mean, se, p95):
    result = r.double_chain_ladder(PAID, COUNTS, part=part)
    # The paper made 999 runs. Allow three standard errors of each figure.
    noise = 3 * se / 999**0.5
    assert result.simulations.sum(axis=1).mean() / 1000 == within(mean, noise)
    assert result.total_se / 1000 == within(se, noise / 2**0.5)
    assert result.percentile(0.95) / 1000 == within(p95, 2.1 * noise)


def dcl_model(options):
    words = [options["method"].removeprefix("dcl"), "adjusted"]
    words += ["rescaled"] * ("rescale" in options["delay_adjustment"])
    return " ".join(
        [
            *words,
            *{0: ["unconstrained", "fitted"], 1: ["unconstrained"], 2: []}[options.get("model", 2)],
        ]
    )


def dcl(case, **options):
    paid, counts, *reported = triangles(case)
    return r.double_chain_ladder(paid, counts, reported=next(iter(reported), None), **options)


@shared.cases("dcl_predict")
def test_dcl_forecasts(case):
    result, expected = (
        dcl(case, model=dcl_model(case["options"]), with_tail=case["options"]["tail"]),
        case["expected"],
    )
    flows = result.to_frame("cashflow")[:-1]
    for part in ("rbns", "ibnr"):
        assert result.columns[part.upper()].values == exact(expected[f"{part}_by_origin"])
        assert flows[part.upper()].to_numpy() == exact(
            expected[f"{part}_by_calendar_year"][: len(flows)]
        )


@shared.cases("dcl_parameters", lambda case: case["options"]["method"] == "dcl")
def test_dcl_parameters(case):
    result, expected = dcl(case, model=dcl_model(case["options"])), case["expected"]
    assert result.parameters["Mu"] == exact(expected["mu_adjusted"])
    assert result.parameters["Sigma squared"] == exact(expected["sigma2"])
    assert result.columns["Inflation"].values == exact(expected["inflation"])


@shared.cases("dcl_bootstrap", lambda case: "parameter" in case["options"]["uncertainty"])
def test_dcl_bootstrap(case):
    result, expected = dcl(case, model="adjusted"), case["expected"]["total"]
    noise = expected["monte_carlo_se"]
    assert result.total_se == close(expected["sd"], 0, 4 * noise["sd"])
    assert result.percentile(0.95) == close(expected["p95"], 0, 4 * noise["p95"])
    by_period = result.to_frame("cashflow percentiles")["SE"].to_numpy()
    assert by_period[:5] == close(expected["sd_by_calendar_year"][:5], 0.06)


def test_double_chain_ladder_recovers_its_own_model():
    counts = np.outer([100, 120, 110, 130, 150], [0.7, 0.2, 0.1, 0, 0])
    sizes, delays = 500 * 1.1 ** np.arange(5)[:, None], [0.5, 0.3, 0.2]
    payments = np.array([np.convolve(row, delays) for row in counts])[:, :5] * sizes
    (paid, expected), (numbers, unreported) = from_increments(payments), from_increments(counts)
    result = r.double_chain_ladder(paid, numbers)
    assert result.reserve == close(expected, 1e-9, 1e-6)
    assert result.columns["IBNR"].values == close(unreported * sizes[:, 0], 1e-9, 1e-6)
    with refused("origins 1 to 4.*same origins and ages"):
        r.double_chain_ladder(paid, B)
    with refused('goes with the model "bdcl"'):
        r.double_chain_ladder(paid, numbers, model="bdcl")


def test_guaschis_bound_is_the_binomials():
    claims = r.average_cost(SMALL, NUMBERS, confidence=0.95).columns["Claims"].values[-1]
    assert stats.norm.cdf(12, 0.8 * claims, np.sqrt(0.8 * 0.2 * claims)) == close(0.05)


CLAIMS = np.outer([100, 120, 110, 130], [0.6, 0.2, 0.1, 0.1])
SIZES = np.array([500, 550, 600, 650])


def book(delays):
    """Paid and counts in which every claim costs its origin's size, after these delays."""
    payments = np.array([np.convolve(row, delays)[:4] for row in CLAIMS]) * SIZES[:, None]
    return from_increments(payments)[0], from_increments(CLAIMS)[0]


def delays_of(result):
    return [result.parameters[f"Delay {lag}"] for lag in range(4)]


def test_a_negative_delay_is_truncated_or_rescaled():
    paid, counts = book([0.5, 0.4, -0.1, 0.2])
    # Within four ages these delays settle 0.5 + 0.4 * 0.9 - 0.1 * 0.8 + 0.2 * 0.6 of the claims.
    truncated = r.double_chain_ladder(paid, counts)
    assert delays_of(truncated) == close([5 / 9, 4 / 9, 0, 0])
    assert doubted(truncated, "moves 17% of the payments")
    rescaled = r.double_chain_ladder(paid, counts, model="rescaled")
    assert delays_of(rescaled) == close(np.array([5, 4, 0, 2]) / 11)
    assert not r.double_chain_ladder(paid, counts, model="unconstrained").doubts


def test_the_adjusted_mean_allows_for_claims_settled_past_the_last_age():
    paid, counts = book([0.5, 0.3, 0.2])
    # 0.5 + 0.3 * 0.9 + 0.2 * 0.8 of the claims are settled in four ages, and the delays found are
    # the true ones over that, cut off where they reach 1.
    plain = r.double_chain_ladder(paid, counts)
    delays = np.array([50, 30, 13]) / 93
    assert delays_of(plain) == close([*delays, 0]) and plain.parameters["Mu"] == close(465)
    assert plain.fitted[:, 0] == close(paid.values[:, 0]) and not plain.doubts
    adjusted = r.double_chain_ladder(paid, counts, model="adjusted")
    assert adjusted.parameters["Mu"] == close(465 / (delays @ [1, 0.9, 0.8]))


def test_bdcl_and_idcl_take_their_level_from_the_reported_triangle():
    loads = np.linspace(1.02, 1.2, 10)
    reported, ladder = r.Triangle(PAID.values * loads[:, None]), r.chain_ladder(PAID)
    plain = r.double_chain_ladder(PAID, COUNTS).reserve
    incurred = r.chain_ladder(reported).ultimate
    bdcl = r.double_chain_ladder(PAID, COUNTS, model="bdcl", reported=reported)
    assert bdcl.reserve == close(plain * incurred / ladder.ultimate)
    idcl = r.double_chain_ladder(PAID, COUNTS, model="idcl", reported=reported)
    # The oldest origin has no chain ladder reserve to scale by.
    assert idcl.reserve == close(plain * [1, *((incurred - PAID.latest)[1:] / ladder.reserve[1:])])


def test_the_bootstraps_periods_add_up_to_its_total():
    result = r.double_chain_ladder(PAID, COUNTS, part="rbns", runs=200)
    periods = result.to_frame("cashflow percentiles").Mean
    assert periods[:-1].sum() == close(result.simulations.sum(axis=1).mean())
    assert result.method == "Double chain ladder, RBNS"
    assert (result.simulations.sum(axis=1) > 0).all()


@pytest.mark.parametrize("future", [False, True])
def test_claims_are_shared_over_their_delays(future):
    counts, delays = np.array([[1, 20, 10], [30, 10, 0], [40, 0, 0]]), np.array([0.5, 0.3, 0.2])
    known = np.add.outer(np.arange(3), np.arange(3)) < 3
    simulator = Simulator(counts, known, None, 1.0, False, False, np.random.default_rng(1))
    drawn = simulator._settle(np.tile(delays, (20_000, 1)), future).mean(axis=0)
    wanted = (np.add.outer(np.arange(3), np.arange(5)) >= 3) == future
    assert drawn == close(wanted * [np.convolve(row, delays) for row in counts], abs=0.1)


def test_what_the_double_chain_ladder_refuses():
    for model in ("standard tail", "bdcl idcl"):
        with refused(f'model "{model}" is not understood'):
            r.double_chain_ladder(SMALL, NUMBERS, model=model)
    with refused("origin 3, age 12, which has payments but no claims"):
        r.double_chain_ladder(SMALL, [*NUMBERS[:2], [0]])
    for change in (0.5, -2):
        counts = COUNTS.values.copy()
        counts[0, -1] = counts[0, -2] + change
        with refused("age 120, where the claims do not rise by a whole number"):
            _ = r.double_chain_ladder(PAID, r.Triangle(counts)).total_se
    with refused("no positive mean and variance"):
        _ = r.double_chain_ladder(*book([0.5, 0.3, 0.2])).total_se


def test_an_origin_with_no_claims_yet_has_no_reserve():
    paid, counts = [*SMALL[:2], [0]], [*NUMBERS[:2], [0]]
    averaged = r.average_cost(paid, counts)
    assert averaged.reserve == close([0, 35, 0])
    assert averaged.columns["Average cost"].values == close([18, 15.75, 0])
    own = r.delay_table(paid, counts, claim_size="own")
    assert own.columns["Average cost"].values == close([18, 14, 0])
    assert r.double_chain_ladder(paid, counts).columns["Inflation"].values[2] == 0


def test_average_costs_time_and_fit_the_payments():
    # The averages double and then rise by half. The numbers rise by a half and a fifteenth.
    paid, counts = [[100, 300, 480], [200, 600], [150]], [[10, 15, 16], [20, 30], [10]]
    result = r.average_cost(paid, counts)
    assert result.increments[2] == close([0, 15 * 30 - 150, 16 * 45 - 450])
    assert result.fitted[0] == close([100, 200, 180])
    late = r.delay_table(paid, counts, claim_size=20, late_ratio=0.5)
    assert late.increments[2] == close([0, 50, 10]) and late.fitted[0] == close([200, 100, 20])


def test_payments_per_claim_settled_and_handled():
    # The three ages settled 18, 10 and 2 claims, and handled 36, 18 and 2.
    for per, costs in (("settled", [25, 14, 10]), ("handled", [12.5, 140 / 18, 10])):
        result = r.payments_per_claim(SMALL, NUMBERS, per=per, closed_counts=SHUT)
        assert list(result.parameters.values()) == close(costs)
    with refused("origin 1, age 36, where more claims are closed than reported"):
        r.payments_per_claim(SMALL, NUMBERS, per="settled", closed_counts=[[4, 8, 11], *SHUT[1:]])


def test_smoothing_starts_at_its_age():
    paid = from_increments(np.tile([50, 8, 1, 2], (4, 1)))[0]
    counts = from_increments(np.tile([0.5, 0.25, 0.125, 0.125], (4, 1)))[0]
    result = r.payments_per_claim(paid, counts, smooth_from=24)
    # The line through the logs of 8, 1 and 2 halves at each age, about their geometric mean.
    assert list(result.parameters.values()) == close([50, *(16 ** (1 / 3) * np.array([2, 1, 0.5]))])
    assert result.columns["Claims"].values == close([1] * 4)
    assert r.payments_per_claim(paid, counts, smooth_from=36).reserve == close([0, 2, 3, 11])
    with refused("Smoothing needs payments at two ages"):
        r.payments_per_claim(paid, counts, smooth_from=48)


@pytest.mark.parametrize(("closed", "cost"), [(9, 20 / 1), (8, (140 + 20) / 10)])
def test_claims_left_open_cost_what_the_last_settlements_did(closed, cost):
    shut = [[4, 8, closed], *SHUT[1:]]
    result = r.payments_per_claim(SMALL, NUMBERS, per="handled", closed_counts=shut)
    assert result.reserve[0] == close((10 - closed) * cost)


def test_claims_that_are_all_reported_at_once_leave_no_ibnr_in_any_run():
    counts = r.Triangle(COUNTS.values[:, :1] + 0 * COUNTS.values)
    assert not r.double_chain_ladder(PAID, counts, part="ibnr", runs=50).simulations.any()


def test_a_delay_that_only_some_runs_have_is_drawn_in_those():
    counts, known = np.array([[5, 0], [7, 0]]), np.array([[True, True], [True, False]])
    simulator = Simulator(counts, known, None, 1.0, False, False, np.random.default_rng(1))
    assert simulator._settle(np.eye(2), future=True)[:, 1, 1].tolist() == [0, 7]


def test_too_few_claims_for_the_bootstrap():
    paid = [[1, 500, 501, 502], [900, 901, 902], [1, 400], [150]]
    with refused("too few claims for the double chain ladder's bootstrap"):
        _ = r.double_chain_ladder(paid, [[1, 2, 2, 2], [1, 2, 2], [1, 1], [1]]).total_se


@pytest.mark.parametrize(("adjusted", "lags"), [(False, 2), (True, 3)])
def test_each_run_measures_the_spread_of_its_own_payments(monkeypatch, adjusted, lags):
    counts = np.array([[40, 10, 0], [50, 10, 0], [45, 0, 0]])
    paid = np.array([[20.0, 45, 2], [60, 30, 0], [40, 0, 0]])
    known = np.add.outer(np.arange(3), np.arange(3)) < 3
    fit = estimate(paid, counts, known, False, adjusted)
    assert np.count_nonzero(fit.delays) == 2
    means = np.array([np.convolve(row, fit.delays)[:3] for row in counts])[known]
    in_claims = paid / fit.severities[:, None]
    monkeypatch.setattr(Simulator, "_pay", lambda *_: in_claims[None])
    estimator = partial(estimate, rescaled=False, adjusted=adjusted)
    simulator = Simulator(counts, known, fit, 1.0, estimator, adjusted, np.random.default_rng(1))
    squares = ((in_claims[known] - means) ** 2 / means).sum()
    with np.errstate(invalid="ignore"):
        spread = simulator.refitted(simulator.pasts(1))[1]
    assert spread == close([squares / (6 - lags) - 1])


def test_a_claim_left_open_in_one_origin_alone_is_reserved():
    # Ten claims are settled at the last age, for 10 each, and the second origin keeps two.
    paid, counts = [[100, 160], [200, 240], [0]], [[10, 10], [20, 20], [0]]
    result = r.payments_per_claim(
        paid, counts, per="settled", closed_counts=r.Triangle([[4, 10], [14, 18], [0]])
    )
    assert result.reserve == close([0, 20, 0])


@pytest.mark.parametrize("part", ["total", "rbns", "ibnr"])
def test_a_large_triangles_draws_have_the_range_of_those_that_follow_each_claim(monkeypatch, part):
    def figures():
        # The older origins' IBNR is a few claims, so its error settles slowly.
        runs = 72_000 if part == "ibnr" else 12_000
        result = r.double_chain_ladder(PAID, COUNTS, part=part, runs=runs)
        flows = result.to_frame("cashflow percentiles")
        assert flows.loc["Total", "SE"] == close(result.total_se)
        return [*result.se[5:], result.total_se, result.percentile(0.95), *flows.SE.iloc[:3]]

    followed = figures()
    monkeypatch.setattr("reserving.methods.claim_counts.dcl_simulation._MOST_FOLLOWED", 0)
    # Three Monte Carlo errors of the difference, for amounts as skewed as these.
    assert figures() == close(followed, 0.04)


def test_claims_that_all_cost_alike_vary_only_in_when_they_are_paid():
    counts, known = np.array([[40.0, 10], [30, 0]]), np.array([[True, True], [True, False]])
    paid = pasts_by_moments(
        counts, known, np.array([0.6, 0.4]), 0.0, 40_000, np.random.default_rng(1)
    )
    totals = paid.sum(axis=-1)
    assert totals.mean(axis=0) == close([46, 18], 0.005)
    assert totals.var(axis=0) == close([10 * 0.24, 30 * 0.24], 0.03)
