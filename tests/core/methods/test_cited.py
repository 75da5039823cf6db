"""The survey's smaller methods and options, on their worked examples."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import stats

import reserving as r
from reserving.doubts import Gathering
from tests.benchmarks.every_formula import book
from tests.support.triangles import B, close, refused

near = partial(pytest.approx, abs=0.006)


def upper(increments):
    return [np.cumsum(row)[: len(increments) - i].tolist() for i, row in enumerate(increments)]


def figures(table):
    return {row[0]: row[1] for row in table.rows}


class TestOrr:
    @staticmethod
    def book(reporting, settling):
        def left(rate):
            return np.exp(-rate * np.arange(1, 4)) * math.expm1(rate) / rate

        reported = 100 * (1 - left(reporting))
        closed = reported - 100 * reporting * (left(reporting) - left(settling)) / (
            settling - reporting
        )
        return [[x[: 3 - i].tolist() for i in range(3)] for x in (1000 * closed, reported, closed)]

    def test_the_example(self):
        paid, reported, closed = self.book(2, 1)
        assert reported[0] + closed[0] == pytest.approx(
            [56.7668, 94.1490, 99.2082, 16.8091, 59.3422, 83.6822], abs=6e-5
        )
        result = r.orr(paid, reported, closed)
        assert list(result.parameters.values()) == pytest.approx([2, 1, 1000], rel=1e-7)
        assert [c.total for c in result.columns.values()] == pytest.approx(
            [49.876, 90.290], abs=6e-4
        )
        assert [result.total_reserve, result.total_se] == pytest.approx(
            [140_166.52, 13_785.59], abs=0.02
        )
        shape = (140_166.52 / 13_785.59) ** 2
        law = stats.gamma(shape, scale=140_166.52 / shape)
        assert result.percentile(0.995) == pytest.approx(law.ppf(0.995), rel=1e-6)
        assert result.tail_value_at_risk(0.9) == pytest.approx(
            law.expect(lb=law.ppf(0.9), conditional=True), rel=1e-6
        )
        assert result.increments[2, 1:3] == pytest.approx(np.diff(paid[0]), rel=1e-6)

    def test_rates_that_are_all_but_equal(self):
        found = r.orr(*self.book(1.5, 1.500001)).parameters
        assert list(found.values())[:2] == pytest.approx([1.5, 1.5], rel=1e-4)


def monthly_book(months=84):
    counts = np.array([[1.0] * 12] * (months // 12 - 1) + [[1] * 11 + [3]])
    paid = [
        [
            100 * sum(n * (1 - 0.8 ** max(t - m, 0)) for m, n in enumerate(row))
            for t in range(1, months - 12 * i + 1)
        ]
        for i, row in enumerate(counts)
    ]
    return r.Triangle(
        paid, origins=range(2018, 2018 + len(paid)), ages=range(1, months + 1)
    ), counts


def test_clarke_and_harland():
    paid, counts = monthly_book()
    result = r.seasonal_grossing_up(paid, counts)
    assert paid.latest[-1] == near(867.49) and result.reserve[-1] == near(532.51)
    assert result.columns["Share paid"].values[-1] == pytest.approx(0.619634, abs=1e-6)
    assert [row[1] for row in result.table("pattern").rows[:3]] == pytest.approx([0.2, 0.36, 0.488])
    assert r.seasonal_grossing_up(paid, np.ones(counts.shape)).reserve[-1] == near(390.52)
    labelled = [[2018 + i, *row] for i, row in enumerate(counts.tolist())][::-1]
    assert r.seasonal_grossing_up(paid, labelled, base="2018, 2019").reserve[-1] == near(532.51)
    with refused("yearly origins, and an age for every month"):
        r.seasonal_grossing_up(B, counts)


def test_relative_costs_and_a_tail():
    paid, counts = monthly_book(24)
    costs = np.array([2.0] * 6 + [1] * 6)
    tail = 1200 / paid.latest[0]
    result = r.seasonal_grossing_up(paid, counts / costs, costs=costs, tail=tail)
    assert result.ultimate == close([1200, 1400])


def test_ferrara_and_quario():
    def book(still_open):
        counts, closed = ([row] for row in ([1000] * 4, [1000 - n for n in still_open]))
        return [r.Triangle(one, origins=[2020], ages=[12, 18, 30, 42]) for one in (counts, closed)]

    found = figures(r.settlement_curve(*book([640, 444, 250, 160])))
    assert [found["x0, in months"], found["Alpha"]] == pytest.approx([23.939, 1.9968], abs=6e-4)
    exact = figures(r.settlement_curve(*book([640, 4000 / 9, 250, 160])))
    closing = [n for name, n in exact.items() if name.startswith("Closing")]
    assert sum(closing[:2]) == near(48.89) and sum(closing) == close(160)


@pytest.mark.parametrize(("future", "reserve"), [(0.1, 1616.51), (0, 1397.55)])
def test_inflation_from_a_given_pattern(future, reserve):
    shares = [0.4, 0.3, 0.2, 0.1]
    paid = upper(
        np.outer([1000, 1200, 900, 1100], shares) * 1.1 ** np.add.outer(*[np.arange(4)] * 2)
    )
    result = r.pattern_inflation(paid, shares, future)
    assert result.total_reserve == near(reserve)
    assert [row[2] for row in result.table("index").rows[1:]] == close([0.1] * 3)
    with_tail = r.pattern_inflation(paid, np.multiply(shares, 0.8), 0)
    assert with_tail.total_reserve == near(1397.55 + 4200 * 1.331 / 4)
    with refused("add up to 3. Give the share paid in each"):
        r.pattern_inflation(paid, np.cumsum(shares), 0)


def test_three_factors():
    index = np.append([1, 1.05, 1.2, 1.25], 1.1 ** np.arange(4, 9))[
        np.add.outer(*[np.arange(5)] * 2)
    ]
    square = np.outer([1000, 1200, 900, 1100, 1000], [0.4, 0.3, 0.15, 0.1, 0.05]) * index
    result = r.three_factor(upper(square))
    assert result.total_reserve == near(1940.02)
    faster = r.three_factor(upper(square), excess=0.05)
    assert faster.cash_flows == close(result.cash_flows * 1.05 ** np.arange(1, 5))
    square[1, 1], weights = 5000, np.ones((5, 5))
    weights[1, 1] = 0
    assert r.three_factor(upper(square), cell_weights=weights).total_reserve == near(1940.02)


@pytest.mark.parametrize(
    ("way", "reserve"), [("independent", 400), ("proportional", 440), ("total", 340)]
)
def test_sawkins(way, reserve):
    """The second origin is expected to pay 600 and then 400, and has paid 660."""
    result = r.payments_per_claim([[540, 940], [660]], [[1, 1], [1]], projection=way)
    assert result.reserve[1] == close(reserve)


def test_sawkins_on_separation():
    plain = r.separation(B, 0.05, exposure=1)
    expected = np.nansum(plain.fitted, axis=1)
    for way, reserve in (
        ("proportional", plain.reserve * plain.latest / expected),
        ("total", plain.reserve + expected - plain.latest),
    ):
        assert r.separation(B, 0.05, exposure=1, projection=way).reserve == close(reserve)


def test_becks_tail_and_cells_left_out():
    paid, counts = upper([[900, 80, 40, 20]] * 4), upper([[1, 0, 0, 0]] * 4)
    result = r.payments_per_claim(paid, counts, smooth_from=24, with_tail="yes")
    assert result.reserve == close([20, 40, 80, 160])
    paid[1], weights = [900, 5000, 5040], np.ones((4, 4))
    weights[1, 1] = 0
    assert r.payments_per_claim(paid, counts, cell_weights=weights).reserve == close(
        [0, 20, 60, 140]
    )


def test_lloyds_and_the_finnish_basis():
    paid = upper(np.ones((3, 3)))
    result = r.lloyds_test(paid, [0.65, 0.4, 0.25], estimate=[300, 350, 500], premium=1000)
    assert result.reserve == close([300, 400, 650])
    assert result.columns["Minimum binds"].values.tolist() == [0, 1, 1]
    assert result.columns["Shortfall"].total == close(200)
    for shares, reserve in (([0.18, 0.07, 0.07, 0], 349), ([0.31, 0.06, 0], 432)):
        assert r.lloyds_test(paid, shares, premium=[900, 1000, 1200]).total_reserve == close(
            reserve
        )
    with refused("gives no cash flows"):
        r.present_value(result, 0.03)
    with refused("The estimate is one number"):
        r.lloyds_test(paid, 0.2, estimate=1150, premium=1000)


def test_the_gamma_loss_ratio_model():
    fit = partial(r.gamma_loss_ratio, r.example("swiss_re"), 0.05)
    result = fit()
    assert result.parameters["Scale"] == pytest.approx(9.2075, abs=6e-5)
    assert [result.total_reserve, result.total_se] == near([1193.00, 104.81])
    assert [result.percentile(p) for p in (0.9, 0.995)] == near([1329.13, 1480.23])
    for dependence, error in ((0.5, 148.7), (1, 182.3)):
        joint = fit(dependence=dependence, runs=100_000)
        assert joint.total_se == pytest.approx(error, rel=0.003)  # the example's is simulated
        totals = joint.simulations.sum(axis=1)
        assert [totals.mean(), totals.std()] == pytest.approx([1193, error], rel=0.01)
    with refused("age 24 adds -0.1"):
        r.gamma_loss_ratio([[100, 90], [100]], 0.05, premium=100)


def test_hertig():
    result = r.hertig([[100, 150, 165, 170], [110, 176, 190], [120, 168], [130]])
    assert [result.total_reserve, result.total_se] == near([115.70, 17.88])
    steady = upper([[100, 50, 15, 0]] * 5)
    steady[0] = steady[0][:4]
    steady[3][1] = 999
    assert r.hertig(steady, exclude="4:12").reserve[-1] == close(65)


@pytest.mark.parametrize(
    ("exposure", "factor"),
    [(lambda t: t**2, 1.2996), (lambda t: 1.2**t, 1.1532), (lambda t: t, 1.14)],
)
def test_simon(exposure, factor):
    """The examples are for continuous time, which monthly steps come close to."""
    found = figures(r.ibnr_factor(1.14, [1] * 12, np.diff(exposure(np.arange(13) / 12))))
    assert found == pytest.approx({"Months missing": 1.4737, "Factor": factor}, abs=0.003)


def test_the_symmetric_log_laplace():
    result = r.log_laplace([[100, 200], [125]], delta=110, shape="symmetric")
    spread = math.log(125 / 110)
    assert result.reserve[1] == close(110 / (1 - spread**2))
    assert (
        result.columns["Alpha"].values[1] == result.columns["Beta"].values[1] == close(1 / spread)
    )


def test_the_run_off_ratio_that_a_tail_implies():
    paid = [[60, 90, 100], [60, 90], [60]]
    assert r.matthews_tail(paid, benchmark=1 / 1.1).parameters["Run-off ratio"] == close(0.5)
    names = [row[0] for row in r.matthews_tail(paid, benchmark=0.9).table("parameters").rows]
    assert names[0] == "Factor 12-24" and names[-2:] == ["Tail", "Run-off ratio"]


def test_fosters_savings():
    reported, new, saved = [[100, 130], [100]], [[100, 150], [100]], [[0, 15], [0]]
    result = r.percentage_of_premium(reported, premium=1, new_claims=new, savings=saved)
    assert [column.total for column in result.columns.values()][1:] == close([50, -15, -5])


MOTOR = r.example("motor_paid"), r.example("motor_counts")


def test_the_papers_estimator_without_inflation():
    """Tables 4 and 5 of the double chain ladder paper, in thousands."""
    result = r.double_chain_ladder(*MOTOR, model="mnnv")
    assert result.parameters["Mu"] == pytest.approx(163.6158, abs=6e-5)
    _, rbns, ibnr, _ = zip(*result.table("cashflow").rows, strict=True)
    assert [round(x / 1000) for x in rbns[:9]] == [1307, 720, 494, 323, 188, 117, 65, 37, 0]
    assert [round(x / 1000) for x in ibnr[:10]] == [93, 78, 34, 26, 20, 12, 9, 5, 6, 1]
    assert [rbns[-1] / 1000, ibnr[-1] / 1000] == near([3250.95, 287.45])
    errors = [
        r.double_chain_ladder(*MOTOR, model="mnnv", part=part, runs=4000).total_se / 1000
        for part in ("rbns", "ibnr", "total")
    ]
    assert errors == pytest.approx([327, 60, 340], rel=0.1)


@pytest.mark.parametrize(("sets", "bootstrapped"), [(30, 30), (500, 8)])
def test_the_simulation_study(sets, bootstrapped):
    """Tables 6 and 7. A mean over 30 sets has an error of about 1.3%."""
    table = r.dcl_study(*MOTOR, sets=sets, runs=300, bootstrapped=bootstrapped)
    published = [3291, 3767, 3983, 3513, 4110, 4403, 3314, 3849, 4084]
    assert [x / 1000 for x in table.rows[-3][4:]] == pytest.approx(published, rel=0.05)
    assert table.rows[-3][1] / 1000 == pytest.approx(3292, rel=0.06)


def test_a_study_of_few_bootstraps_has_the_medians_of_all_its_sets():
    few, every = (r.dcl_study(*MOTOR, sets=25, runs=400, bootstrapped=k) for k in (3, 25))
    # The forecast of one set varies by 7%, so three alone would miss by 4%.
    assert few.rows[-3][4::3] == pytest.approx(every.rows[-3][4::3], rel=0.012)
    assert few.rows[-3][1:4] == every.rows[-3][1:4]
    with pytest.raises(r.ReservingError, match=r"number of sets to bootstrap.* 25"):
        r.dcl_study(*MOTOR, sets=25, bootstrapped=26)


def test_a_studys_error_is_its_spread_over_seeds_and_a_large_one_is_doubted():
    with Gathering() as warnings:
        rows = [
            r.dcl_study(*MOTOR, sets=9, runs=200, seed=k, bootstrapped=4).rows for k in range(1, 17)
        ]
    totals, errors = (np.array([one[k][4:] for one in rows]) for k in (-3, -2))
    # The spread of sixteen is itself uncertain by 18%.
    assert errors.mean(axis=0) == pytest.approx(totals.std(axis=0, ddof=1), rel=0.45)
    rough = (errors > 0.03 * totals).any(axis=1).sum()
    assert rough and sum("are rough" in text for text in warnings) == rough


def test_a_study_passes_over_a_set_that_scatters_too_little_to_simulate():
    data = book(10)
    with Gathering() as warnings:
        table = r.dcl_study(data["paid"], data["counts"], sets=20, runs=100, bootstrapped=20)
    total, _, sets = table.rows[-3:]
    assert sets[4] < sets[1] == sets[-1] == 20
    assert any("The DCL bootstrap cannot use" in text for text in warnings)
    reserve = r.double_chain_ladder(data["paid"], data["counts"]).total_reserve
    assert total[4] == pytest.approx(reserve, rel=0.02)
