import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reserving as r
from reserving import (
    Triangle,
    benktander,
    bornhuetter_ferguson,
    cape_cod,
    chain_ladder,
    example,
    expected_loss_ratio,
    read_triangle,
)
from tests.support import shared
from tests.support.triangles import B, close, doubted, growing, labelled, refused


def agrees(result, expected):
    assert result.ultimate == close(expected["ultimate"], 1e-8)
    assert result.total_reserve == close(expected["total_reserve"], 1e-8)


# Keeping two ratios after dropping high and low is an option of one peer that we do not offer.
@shared.cases(
    "chain_ladder", lambda c: c["options"].get("drop_nothing_if_fewer_would_remain_than", 1) == 1
)
def test_chain_ladder_against_peers(case):
    result = chain_ladder(shared.triangle(case["triangle"]), **shared.development(case["options"]))
    assert result.pattern.factors == close(case["expected"]["factors"], 1e-8)
    agrees(result, case["expected"])


def options_of(case, *names):
    return {name: case["options"][name] for name in ("premium", "tail", *names)}


@shared.cases("bornhuetter_ferguson")
def test_bornhuetter_ferguson_against_peers(case):
    data, lr = shared.triangle(case["triangle"]), case["options"]["loss_ratio"]
    agrees(bornhuetter_ferguson(data, lr, **options_of(case)), case["expected"])


@shared.cases("benktander")
def test_benktander_against_peers(case):
    data, lr = shared.triangle(case["triangle"]), case["options"]["loss_ratio"]
    agrees(benktander(data, lr, **options_of(case, "iterations")), case["expected"])


@shared.cases("cape_cod")
def test_cape_cod_against_peers(case):
    result = cape_cod(shared.triangle(case["triangle"]), **options_of(case, "trend", "decay"))
    agrees(result, case["expected"])
    assert result.columns["Loss ratio"].values == close(
        case["expected"]["loss_ratio_detrended"], 1e-8
    )


def test_published_figures():
    swiss, best = example("swiss_re"), example("am_best_auto")
    assert round(chain_ladder(example("taylor_ashe")).total_reserve) == 18_680_856
    assert round(chain_ladder(best).total_reserve) == 21_046_025
    assert chain_ladder(swiss).total_reserve == close(1260)
    assert cape_cod(swiss).total_reserve == close(1245)
    assert round(cape_cod(best).total_reserve) == 21_847_613
    assert bornhuetter_ferguson(swiss, "experience").total_reserve == close(1254.9)
    assert round(bornhuetter_ferguson(best, "experience").total_reserve) == 21_212_656
    assert round(bornhuetter_ferguson(swiss, 0.98213).total_reserve) == 1228


@pytest.mark.parametrize(
    ("rows", "options", "ultimates"),
    [
        ([[100, 150, 165], [50, 0], [120]], {}, [165, 0, 132]),
        ([[None, 150, 165], [110, 176], [120]], {}, [165, 193.6, 211.2]),
        ([[100, 150], [120]], {}, [150, 180]),
        (
            [[None, 6, 18, 30], [2021, 40, 120, 150], [2022, 50, 150], [2023, 60]],
            {},
            [150, 187.5, 225],
        ),
        ([[100, 170], [100]], {"tail": 0.98}, [166.6, 166.6]),
    ],
)
def test_awkward_data(rows, options, ultimates):
    assert chain_ladder(rows, **options).ultimate == close(ultimates)


def test_case_b_and_its_variations():
    assert round(chain_ladder(B).total_reserve, 4) == 114.5855
    falling = chain_ladder([[100, 150, 140, 138], [110, 176, 160], [120, 168], [130]])
    assert round(falling.total_reserve, 4) == 28.6339
    assert "origin 2 and 3 is negative" in falling.warnings[0]
    for twins in ([*B, [130]], [*labelled(B), [2024, 130]]):
        assert chain_ladder(twins).reserve[-2:] == close([chain_ladder(B).reserve[-1]] * 2)


def test_an_origin_at_zero():
    rows = labelled([[100, 150, 165], [110, 165], [0]], premium=250)
    assert round(cape_cod(rows).reserve[-1], 4) == 51.6867
    assert round(bornhuetter_ferguson(rows, 0.8).reserve[-1], 4) == 78.7879
    assert chain_ladder(rows).reserve[-1] == 0
    assert "2023 stands at zero" in chain_ladder(rows).warnings[0]


def test_bf_spreads_its_reserve_along_the_pattern():
    # 25%, 50% and 100% developed; the priors are 400.
    result = bornhuetter_ferguson(labelled([[10, 20, 40], [30, 60], [50]]), 0.8, premium=500)
    assert result.increments == close([[0, 0, 0], [0, 0, 200], [0, 100, 200]])
    assert result.table("cashflow").rows == [[2024, 300], [2025, 200], ["Total", 500]]
    assert result.to_frame("projection").loc[2023].tolist() == [50, 150, 350]
    assert result.fitted[0] == close([100, 100, 200])


def test_a_tail_is_spread_over_five_years():
    flows = chain_ladder([[80]], tail=1.2).cash_flows
    assert flows == close([8, 4, 2, 1, 1])


def test_expected_loss_ratio_needs_no_factors():
    diagonal = [[None, 12, 24], [2023, None, 150], [2024, 120]]
    result = expected_loss_ratio(diagonal, 0.8, premium=250)
    assert result.reserve == close([50, 80])
    assert result.cash_flows == close([130])
    assert any("no timing" in warning for warning in result.warnings)


def test_values_by_origin_follow_the_range_or_their_labels():
    cells, premium = labelled(B), [200, 300, 400, 500]
    expected = bornhuetter_ferguson(cells, 0.7, premium=premium).reserve
    newest_first = [cells[0], *cells[:0:-1]]
    by_label = dict(zip((2024, 2023, 2022, 2021), premium[::-1], strict=True))
    for data, amounts in (
        (newest_first, premium[::-1]),
        (cells, by_label),
        (cells, pd.Series(by_label)),
        (cells, [["Premium"], *([amount] for amount in premium)]),
        (read_triangle(cells).to_frame(), np.array(premium)),
    ):
        assert bornhuetter_ferguson(data, "70%", premium=amounts).reserve == close(expected)


def test_a_large_rate_per_unit_of_exposure_is_ordinary():
    assert bornhuetter_ferguson([[100, 200], [120]], 70, premium=3).total_reserve == close(105)
    assert not bornhuetter_ferguson(example("taylor_ashe"), 9000).warnings


@pytest.mark.parametrize(
    ("lr", "premium", "message"),
    [
        (70, 250, "For 70%, enter 0.7"),
        ([0.7, 0.7, 70, 0.7], 250, "of origin 2023 is 70"),
        (-0.7, 250, "cannot be negative"),
        (0.7, 0.25, "same units"),
        (0.7, [250] * 3, "has 3 values, but the triangle has 4 origins"),
        (0.7, [250, None, 250, 250], "premium of origin 2022 is blank"),
        (0.7, [250, -1, 250, 250], "premium of origin 2022 is -1"),
        (0.7, None, "column headed Premium .* premium argument"),
        ("#N/A", 250, "holds the error #N/A"),
    ],
)
def test_bad_priors(lr, premium, message):
    with refused(message):
        bornhuetter_ferguson(labelled(B), lr, premium=premium)


def test_an_origin_with_premium_but_a_blank_row_is_not_forgotten():
    cells = labelled([[100, 150, 165], [110, 165], []], premium=250)
    with refused("2023 has a premium but no amounts"):
        bornhuetter_ferguson(cells, 0.8)


def test_a_rectangle_needs_a_valuation_a_tail_or_factors():
    square = labelled([[100, 150], [120, 180]])
    with refused("may hold projections"):
        chain_ladder(square)
    assert chain_ladder(read_triangle(square, valuation=2022)).total_reserve == close(60)
    assert chain_ladder(read_triangle(square, valuation=2023)).total_reserve == 0
    assert chain_ladder(square, tail=1.1).total_reserve == close(33)


def test_results_and_triangles_are_frozen():
    result = chain_ladder(Triangle(B))
    for array in (result.reserve, result.triangle.values, result.pattern.factors):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    assert "114.59" in repr(result)


@given(growing(), st.floats(1, 1.3), st.floats(0.01, 1000))
def test_identities(rows, tail, scale):
    data = Triangle(rows, premium=[3.0 * row[0] + 1e5 for row in rows])
    ladder = chain_ladder(data, tail=tail)
    scaled = chain_ladder(Triangle(data.values * scale), tail=tail)
    assert scaled.reserve == close(ladder.reserve * scale, abs=1e-6)
    assert cape_cod(data, decay=0, tail=tail).reserve == close(ladder.reserve, abs=1e-6)
    own = bornhuetter_ferguson(data, 1, premium=ladder.ultimate, tail=tail)
    assert own.reserve == close(ladder.reserve, abs=1e-6)
    assert np.nansum(ladder.fitted, axis=1) == close(data.latest)
    for method in (bornhuetter_ferguson, benktander, expected_loss_ratio):
        result = method(data, 1.5, tail=tail)
        assert result.increments.sum(axis=1) == close(result.reserve, abs=1e-6)
        assert result.cash_flows.sum() == close(result.total_reserve, abs=1e-6)


def test_benktander_by_hand():
    # Half developed, so each round halves the gap between the prior of 200 and the ladder's 240.
    for iterations, reserve in ((1, 100), (2, 110), (3, 115), (1000, 120)):
        result = benktander([[100, 200], [120]], 0.8, premium=250, iterations=iterations)
        assert result.total_reserve == close(reserve)
    halving = [[200, 100], [120]]
    assert benktander(halving, 0.4, premium=250, iterations=1).total_reserve == close(-100)
    with refused("Origin 2 is 200% developed"):
        benktander(halving, 0.4, premium=250)


@pytest.mark.parametrize("months", [12, 6])
def test_cape_cod_with_trend_and_decay_by_hand(months):
    # A quarter, a half and all developed, so the used-up premiums are 100, 100 and 50.
    data = Triangle([[20, 40, 80], [30, 60], [50]], ages=months * np.arange(1, 4), grain=months)
    result = cape_cod(data, premium=[100, 200, 200], trend=1.1 ** (12 / months) - 1, decay=0.5)
    second = (80 * 1.1 / 2 + 60 + 50 / 1.1 / 2) / (50 + 100 + 25)
    third = (80 * 1.21 / 4 + 60 * 1.1 / 2 + 50) / (25 + 50 + 50)
    assert result.reserve == close([0, 100 * second, 150 * third])
    assert result.parameters["Loss ratio of the latest origin"] == close(third)


def test_the_overall_loss_ratio_is_weighted_by_premium():
    result = bornhuetter_ferguson([[100, 200], [120]], [0.5, 0.9], premium=[300, 100])
    assert result.columns["Loss ratio"].total == close(0.6)


def test_expected_claims_are_fitted_along_the_pattern():
    result = expected_loss_ratio([[100, 400], [120]], [0.8, 1], premium=500)
    assert result.fitted == close([[100, 300], [125, np.nan]])
    assert not any("no timing" in warning for warning in result.warnings)


@pytest.mark.parametrize(("times", "is_doubted"), [(0.19, 1), (0.2, 0), (5, 0), (5.1, 1), (200, 1)])
def test_claims_five_times_off_the_prior_are_doubted(times, is_doubted):
    # The prior expects 1,500 by now.
    rows = times * np.array([[500, 1000], [500, np.nan]])
    result = bornhuetter_ferguson(rows, 1, premium=1000)
    assert sum("expect claims of 1,500 by now" in text for text in result.doubts) == is_doubted


def test_where_a_prior_is_taken_for_a_slip():
    def reserve(lr, premium):
        return bornhuetter_ferguson([[500, 1000], [500]], lr, premium=premium).total_reserve

    # The claims so far point to a loss ratio of 1,000 over the premium.
    for lr, premium in ((0, 1000), (5, 4000), (10, 1000), (1001, 1000)):
        assert reserve(lr, premium) == close(lr * premium / 2)
    for lr, premium in ((5.5, 4000), (10.5, 1000), (1000, 1000)):
        with refused(f"The loss ratio is {lr},.*For {lr}%, enter {lr / 100:g}"):
            reserve(lr, premium)
    with refused("expect claims of 7.485 by now"):
        reserve(1, 4.99)


def test_an_origin_at_zero_is_doubted_unless_it_is_nearly_developed():
    young, old = (chain_ladder([[share, 100], [0]]) for share in (89, 91))
    assert doubted(young, "Origin 2 stands at zero").endswith("and Cape Cod can.")
    assert "Origin 2 stands at zero" in old.warnings[0] and not old.doubts


def test_the_ladder_shows_each_origins_factor_to_ultimate():
    assert chain_ladder([[10, 20, 30], [10, 20], [5]]).columns["To ultimate"].values == close(
        [1, 1.5, 3]
    )


def test_cape_cods_own_refusals():
    with refused("The decay is 1.1"):
        cape_cod(B, premium=250, decay=1.1)
    with refused("Origin 4 has no premium to measure"):
        cape_cod([*B[:3], [0]], premium=[250, 250, 250, 0], decay=0)
    assert not cape_cod(B, premium=250, trend=0.05).doubts


def test_experience_needs_a_premium_for_each_origin_and_an_increment_at_each_age():
    with refused("Origin 4 has no premium, so it has no loss ratio of its own"):
        bornhuetter_ferguson([*B[:3], [0]], "experience", premium=[250, 250, 250, 0])
    with refused("No origin has an increment at age 36"):
        rows = [[100, None, 165], [110, 176], [120]]
        bornhuetter_ferguson(rows, "experience", premium=250, factors=[1.5, 1.1])


def test_experience_counts_the_rest_of_a_part_period():
    # Each origin is half way through its latest period. Whole ones add 40% and then 20%.
    data = Triangle([[40, 60, 65], [40, 50], [20]], range(2022, 2025), valuation="2024-06-30")
    ratios = bornhuetter_ferguson(data, "experience", premium=100).columns["Loss ratio"].values
    assert ratios == close([0.65, 0.5 + 0.2 / 2, 0.2 + 0.4 / 2 + 0.2])


def test_one_young_origin_at_zero_is_doubted_and_a_finished_one_is_not_named():
    rows = labelled([[10, 95, 100], [10, 95, 100], [0, 0, 0], [0, 0], [0]])
    assert doubted(chain_ladder(rows), "Each of origins 2024 and 2025 stands at zero")


TORT, RATES = np.array([0.67, 0.75, 1, 1]), np.array([0.9, 0.8, 1.1, 1])


def test_cape_cod_with_an_index_and_on_level_premium():
    developed, claims = r.fit_pattern(B).developed[::-1], 1.03 ** np.arange(3, -1, -1) * TORT
    ratio = np.array([170, 190, 168, 130]) @ claims / (250 * RATES @ developed)
    result = r.cape_cod(B, premium=250, trend=0.03, index=TORT, on_level=RATES)
    assert result.reserve == close(250 * RATES * ratio / claims * (1 - developed))
    assert result.parameters["Loss ratio of the latest origin"] == close(ratio)


@pytest.mark.parametrize("method", [r.expected_loss_ratio, r.bornhuetter_ferguson, r.benktander])
def test_a_loss_ratio_at_the_latest_level_is_taken_back_to_each_origins(method):
    to_own = RATES / TORT / 1.03 ** np.arange(3, -1, -1)
    result = method(B, 0.8, premium=250, trend=0.03, index=TORT, on_level=RATES)
    assert result.reserve == close(method(B, 0.8 * to_own, premium=250).reserve)
    levelled = r.chain_ladder(B).ultimate / 250 / to_own
    assert result.columns["Levelled experience"].values == close(levelled)
    with refused("each origin is at its own level"):
        method(B, "experience", premium=250, trend=0.03)


def test_an_index_that_runs_the_wrong_way_is_doubted():
    for index in ([100, 105, 110, 116], [1, 1.02, 1.05, 1.1], 0.9, [0.03, 0.05, 0.02, 0.04]):
        assert doubted(r.cape_cod(B, premium=250, index=index), "series of prices")
    assert not r.cape_cod(B, premium=250, on_level=[1.2, 1.1, 1.05, 1.02]).doubts
    with refused("index of origin 2 is 0"):
        r.cape_cod(B, premium=250, index=[1, 0, 1, 1])


def test_brosius_fits_each_origin_on_all_older_ones():
    rows = [[100, 300, 400], [200, 340, 420], [150, 420, 500], [250, 380], [120]]
    premium = np.array([500, 500, 600, 550, 700])
    ultimates = [440, 462, 550]
    for i, j in ((3, 1), (4, 0)):
        ratios = np.array([row[j] for row in rows[: i + 1]]) / premium[: i + 1]
        line = np.polyfit(ratios[:-1], ultimates / premium[:i], 1)
        assert (line > 0).all()
        ultimates.append(premium[i] * np.polyval(line, ratios[-1]))
    assert r.brosius(rows, exposure=premium, tail=1.1).ultimate == close(ultimates)


@pytest.mark.parametrize(
    ("older", "ultimate", "rule"),
    [
        ([[10, 50], [20, 40], [30, 30]], 40, "slope is negative"),
        ([[10, 10], [20, 40], [30, 70]], 50, "intercept is negative"),
        ([[10, 30], [20, 45]], 62.5, "too few origins"),
        ([[0, 30], [0, 40], [0, 80]], 50, "had no claims"),
    ],
)
def test_brosius_falls_back_on_the_link_ratio_or_the_mean(older, ultimate, rule):
    result = r.brosius(r.Triangle([*older, [25]]))
    assert result.ultimate[-1] == close(ultimate) and rule in " ".join(result.warnings)
    assert result.cash_flows.sum() == close(result.total_reserve)
