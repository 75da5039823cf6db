"""Thin books run, and whatever is refused is refused with true advice."""

import numpy as np
import pytest
from hypothesis import given

import reserving as r
from tests.support.steady_books import STEADY
from tests.support.triangles import B, close, doubted, from_increments, growing, labelled, refused

FOUR = [[3100, 5900, 7000, 7300], [3400, 6300, 7600], [2900, 5700], [3800]]
SIX = [
    [210, 395, 470, 512, 530, 536],
    [240, 470, 548, 601, 617],
    [-4, 350, 431, 462],
    [265, 500, 611],
    [250, 482],
    [280],
]
THIN = [[2, 70, 110, 240, 250], [45, 55, 160, 165], [1, 110, 120], [20, 26], [6]]


def after_empty_years(rows, years=2):
    return [*([0] * (len(rows) + years - k) for k in range(years)), *rows]


@given(growing(least=4, most=6))
def test_empty_origins_before_the_book_change_nothing(rows):
    late = r.Triangle(after_empty_years(rows))
    for method in (r.mack, r.one_year_risk, r.odp_glm, r.gamma_glm):
        found, own = method(late), method(rows)
        assert found.reserve == close([0, 0, *own.reserve], 1e-7, 1e-5)
        assert found.se == close([0, 0, *own.se], 1e-6, 1e-5)
    assert doubted(r.chain_ladder(late), f"development past age {12 * len(rows)}")


def test_a_factor_that_only_multiplies_zeros():
    rows = [[0, 0, 50, 60], [0, 0, 45], [0, 0], [0]]
    result = r.chain_ladder(rows)
    assert result.reserve == close([0, 9, 0, 0]) and result.cash_flows == close([9])
    assert "Bornhuetter" not in doubted(result, "Each of origins 3 and 4 stands at zero")
    closed_book = r.bornhuetter_ferguson(rows, 0.6, premium=[100, 100, 0, 0])
    assert closed_book.reserve == close([0, 10, 0, 0]) and closed_book.cash_flows == close([10])
    assert r.cape_cod(rows, premium=[100, 120, 0, 0]).total_reserve == close(20 * 105 / 200)
    with refused("factor from age 12 to 24 has no volume average"):
        r.bornhuetter_ferguson(rows, 0.6, premium=100)
    with refused("factor from age 24 to 36 has no volume average"):
        r.chain_ladder([*rows[:2], [0, 1], [0]])


def test_errors_need_no_sigma_for_steps_that_only_zeros_face():
    late = [[0, *row] for row in B] + [[0]]
    assert r.mack(late).se == close([0, 0.6392, 3.0890, 16.5420, 0], abs=1e-4)
    assert r.bootstrap(late).total_reserve == close(114.5855, 0.03)


def test_a_triangle_of_zeros():
    zeros = [[0, 0, 0], [0, 0], [0]]
    for method in (r.chain_ladder, r.mack, r.bootstrap):
        assert method(zeros).total_reserve == 0 and doubted(method(zeros), "holds no claims")
    assert r.mack(zeros).total_se == r.bootstrap(zeros).total_se == 0
    with refused("holds no claims"):
        r.lognormal(zeros)


def test_a_book_in_its_first_year_has_no_pattern():
    rows = [[0, 0, 0], [0, 0], [70]]
    assert doubted(r.chain_ladder(rows), "No origin with claims shows development past age 12")
    assert doubted(r.odp_glm(rows), "No origin with claims shows development past age 12")
    assert r.chain_ladder(rows, factors=[2, 1.5]).total_reserve == close(140)
    with refused("no claims have a link ratio yet"):
        _ = r.mack(rows).total_se
    with refused("the data gives no pattern"):
        r.bornhuetter_ferguson(rows, 0.7, premium=[0, 0, 300])


def test_a_negative_cell_in_mack():
    excluded = r.mack(labelled(SIX, 2015), exclude="2017:12")
    assert excluded.total_se == close(40.560284, 1e-7) and not excluded.doubts
    counted = r.mack(SIX)
    starts, ends = np.array([210, 240, 265, 250]), np.array([395, 470, 500, 482])
    squared = starts @ (ends / starts - (1847 + 350) / (965 - 4)) ** 2 / 3
    assert counted.table("sigmas").rows[0][2] == close(squared**0.5)
    assert doubted(counted, "negative at origin 3, age 12")
    below = r.mack([*B[:3], [-130]])
    assert below.se[-1] == close(16.5420, 1e-5) and doubted(below, "Origin 4 stands below zero")


@pytest.mark.parametrize("bad", [-15, None])
def test_a_premium_that_cannot_matter(bad):
    premium = [bad, 9400, 9100, 11000]
    result = r.bornhuetter_ferguson(FOUR, 0.8, premium=premium)
    assert result.total_reserve == close(6852.87145) and not result.doubts
    assert "origin 1 is blank or negative" in result.warnings[0]
    for work in (
        lambda: r.bornhuetter_ferguson(FOUR, 0.8, premium=premium, tail=1.05),
        lambda: r.cape_cod(FOUR, premium=premium),
    ):
        with refused("premium of origin 1 is (-15|blank)"):
            work()


def test_a_part_years_premium_is_that_of_the_whole_year():
    cells = [["Origin", 6, 18, 30, 42], *labelled(FOUR)[1:]]
    result = r.bornhuetter_ferguson(cells, 0.8, premium=[9000, 9400, 9100, 4700])
    assert doubted(result, "premium of origin 2024 is taken as that of the whole period")


def test_counts_that_start_late():
    counts = [[None, 62, 65, 66], [54, 68, 70], [47, 60], [58]]
    assert r.average_cost(FOUR, counts).total_reserve == close(6973.583897)
    last, second, first = 66 / 65, 135 / 130, 128 / 101
    claims = np.array([66, 70 * last, 60 * second * last, 58 * first * second * last])
    costs = [300 / 66, 2400 / claims[:2].sum(), 8500 / claims[:3].sum()]
    for method in (r.payments_per_claim, r.pollard):
        assert method(FOUR, counts).reserve == close(claims * np.cumsum([0, *costs]))
    with refused("not both known at origin 2, age 36"):
        r.average_cost(FOUR, [counts[0], [54, 68], *counts[2:]])


def test_a_clean_first_year_is_experience():
    cells = labelled([[0, 0, 0, 0], [20, 50, 60], [30, 60], [25]], premium=100)
    # Claims of 145 on a used-up premium of 100 (1 + 1/1.1 + 1/1.32 + 1/2.64).
    used_up = 100 * (1 + 1 / 1.1 + 1 / 1.32 + 1 / 2.64)
    result = r.cape_cod(cells, factors=[2, 1.2, 1.1])
    assert result.total_reserve == close(145 / used_up * (400 - used_up)) and not result.doubts
    assert not r.chain_ladder(cells, tail=1.05).doubts
    assert r.chain_ladder(cells, tail="exponential").pattern.tail == close(
        r.fit_pattern([[20, 50, 60], [30, 60], [25]], tail="exponential").tail
    )


def test_loss_ratios_need_no_claims_in_the_first_year():
    rows = r.Triangle([[0, 50, 80, 90], [0, 60, 85], [0, 55], [0]])
    result = r.loss_ratio(rows, premium=100, credibility="collective")
    assert result.reserve == close([0, 10, 37.5, 92.5]) and result.cash_flows.sum() == close(140)
    assert r.separation(rows, 0, exposure=100).reserve[-1] > 0


def test_a_reopened_claim():
    paid = [[64, 121, 150, 163, 168], [71, 140, 169, 186], [58, 119, 141], [80, 149], [77]]
    closed = [[6, 13, 18, 21, 20], [7, 15, 20, 23], [6, 13, 18], [9, 17], [9]]
    counts = [[14, 19, 21, 22, 22], [15, 21, 23, 24], [13, 18, 20], [17, 22], [16]]
    result = r.berquist_sherman_settlement(paid, closed, counts)
    never = r.berquist_sherman_settlement(paid, [[6, 13, 18, 21, 21], *closed[1:]], counts)
    assert result.reserve == close(never.reserve)
    assert "closed claims fall at origin 1, age 60" in result.warnings[0]


@pytest.mark.parametrize("per", ["settled", "handled"])
def test_claims_open_at_the_last_age_are_reserved(per):
    paid, closed = [[2000, 4000, 6000], [2000, 4000], [2000]], [[20, 40, 60], [20, 40], [20]]
    counts = [[100] * 3, [100] * 2, [100]]
    result = r.payments_per_claim(paid, counts, per=per, closed_counts=closed)
    assert result.reserve == close([4000, 6000, 8000])
    assert doubted(result, "120 claims are expected to be open at age 36").endswith(
        "12,000 before inflation."
    )
    dearer = r.payments_per_claim(paid, counts, per=per, closed_counts=closed, future=0.1)
    assert dearer.reserve[:2] == close([4400, 2200 + 4840])


def test_de_vylder_estimates_missing_increments():
    triangle, future = from_increments(STEADY)
    cells = triangle.table(incremental=True).to_rows()
    cells[1][1] = cells[1][2] = cells[2][1] = cells[3][2] = None
    result = r.de_vylder(cells)
    assert result.reserve == close(future, 1e-7) and result.latest == close(triangle.latest, 1e-7)
    assert "unknown at origin 1, age 12 and 3 other cells" in result.warnings[0]
    with refused("Enter 0 only if nothing moved.*De Vylder"):
        r.chain_ladder(cells)


GEOMETRIC = np.outer(100 * 1.1 ** np.arange(7), 0.6 ** np.arange(7))


@pytest.mark.parametrize(
    "method",
    [
        r.lognormal,
        r.gamma_glm,
        r.bailey_simon,
        r.barnett_zehnwirth,
        r.kalman_filter,
        r.mcclenahan,
        lambda t: r.tweedie_glm(t, 1.5),
        lambda t: r.payment_ratios(t, average="geometric"),
        lambda t: r.separation(t, 0, exposure=GEOMETRIC[:, 0], kind="geometric"),
    ],
)
def test_methods_on_logarithms_leave_out_a_few_cells(method):
    whole, future = from_increments(GEOMETRIC)
    square = GEOMETRIC.copy()
    square[1, 2] = square[2, 1] = -1
    options = {"exposure": GEOMETRIC[:, 0]} if method is r.kalman_filter else {}
    result = method(from_increments(square)[0], **options)
    expected = method(whole).reserve if method is r.mcclenahan else future
    assert result.reserve == close(expected, 1e-6, 1e-6)
    assert doubted(result, "leaves out origin 2, age 36 and 1 other cell, whose increment")
    square[:3, 1:3] = -1
    with refused("With 6 such cells in 28, too few are left"):
        method(from_increments(square)[0])


@pytest.mark.parametrize("method", [r.lognormal, r.gamma_glm])
def test_an_age_or_an_origin_with_nothing_expects_nothing(method):
    square = GEOMETRIC.copy()
    square[:, -1] = square[-1] = 0
    triangle, future = from_increments(square)
    result = method(triangle)
    assert result.reserve == close(future, 1e-6, 1e-6)
    assert result.parameters["Degrees of freedom"] == 26 - 6 - 6 + 1


def test_an_origin_with_no_claims_is_set_aside_where_a_method_cannot_pass_over_it():
    paid = [[100, 150, 165, 170, 171], [110, 176, 190, 197], [120, 168, 188], [130, 200]]
    other = [[150, 170, 172, 172, 171], [170, 195, 200, 199], [160, 190, 193], [190, 222]]
    for method in (r.paid_incurred_chain, r.braun):
        found = method([*paid, [0]], [*other, [0]])
        own = method(paid, other)
        assert found.reserve == close([*own.reserve, 0]) and found.se == close([*own.se, 0])
        assert found.cash_flows == close(own.cash_flows) and found.latest == close([*own.latest, 0])
        assert found.fitted[:4] == close(own.fitted) and found.total_se == own.total_se
        assert doubted(found, "Origin 5 has no claims. It is left out of the fit")
    with refused("cannot use origin 5, age 12"):
        r.paid_incurred_chain([*paid, [0]], [*other, [40]])


def test_an_origin_with_no_premium_and_no_claims_stops_nothing():
    rows, premium = [*FOUR[:3], [0]], [9000, 9400, 9100, 0]
    for method in (r.percentage_of_premium, r.straub, r.clark_cape_cod, r.craighead):
        own = method(FOUR[:3], premium=premium[:3]).reserve
        assert method(rows, premium=premium).reserve == close([*own, 0], 1e-5, 1e-6)
    with refused("premium of origin 4 is zero, yet it has claims"):
        r.straub(FOUR, premium=premium)


def test_an_unstable_bootstrap_gives_a_steady_figure():
    results = [r.bootstrap(THIN, seed=seed) for seed in range(1, 6)]
    assert [one.total_reserve for one in results] == close([169.512437] * 5, 1e-8)
    for figure in ([one.total_se for one in results], [one.percentile(0.9) for one in results]):
        assert max(figure) < 1.25 * min(figure)
    assert "runs are unstable" in doubted(results[0], "chain ladder's 169.51")
    assert results[0].cash_flows == close(r.chain_ladder(THIN).cash_flows)
    assert r.bootstrap(THIN, booked=200).simulations.sum(axis=1).mean() == close(200)


def test_no_seed_decides_whether_a_bootstrap_is_centred():
    rows = [[43, 81, 129, 139, 161], [29, 115, 156, 208], [48, 80, 160], [30, 107], [8]]
    reserves = [r.bootstrap(rows, seed=seed).total_reserve for seed in range(1, 5)]
    assert max(reserves) < 1.03 * min(reserves)


def test_advice_names_only_what_runs():
    falling = [[100, 90, 80, 70], [110, 100, 90], [120, 110], [130]]
    with refused(r"too few are left\. The chain ladder can use this triangle\.$"):
        r.gamma_glm(falling)
    with refused(r"too few are left\.$"):
        r.gamma_glm([[0, 0, 0, 70], [0, 0, 90], [0, 110], [130]])
    with refused(r"has no volume average, as its amounts are zero or negative\. The chain"):
        r.payments_per_claim(B, [[0, 5, 6, 6], [0, 4, 5], [0, 6], [1]])


@pytest.mark.parametrize("method", [r.odp_glm, r.bootstrap])
def test_an_age_before_any_payment_leaves_the_error_as_it_was(method):
    paid = r.example("taylor_ashe").values
    late = np.full((11, 11), np.nan)
    late[:, 0], late[:10, 1:] = 0, paid
    with_it, without = method(late), method(paid)
    assert with_it.parameters["Dispersion"] == pytest.approx(52_601, abs=0.5)
    assert with_it.total_se == pytest.approx(without.total_se, rel=0.03)
