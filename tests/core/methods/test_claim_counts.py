"""Methods that part the number of claims from their size."""

import numpy as np
import pytest
from scipy import stats

import reserving as r
from tests.support import shared
from tests.support.peers import exact, triangles
from tests.support.published import COUNTS, PAID, within
from tests.support.steady_books import NUMBERS, SMALL
from tests.support.triangles import B, close, from_increments, refused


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
