"""Methods that fit a curve to the development."""

import numpy as np

import reserving as r
from reserving import Triangle
from tests.support import shared
from tests.support.peers import optimised
from tests.support.published import ASHE
from tests.support.steady_books import AGES, SMALL, VOLUMES
from tests.support.triangles import close, from_increments


@shared.cases("clark")
def test_clark(case):
    options, expected = case["options"], case["independent_check"]
    given = {"curve": options["curve"], "max_age": options["max_age_months"]}
    data = shared.triangle(case["triangle"])
    result = (
        r.clark_cape_cod(data, premium=options["premium"], **given)
        if "premium" in options
        else r.clark_ldf(data, **given)
    )
    assert [result.parameters[name] for name in ("Omega", "Theta", "Dispersion")] == optimised(
        [expected[key] for key in ("omega", "theta_months", "sigma2")]
    )
    assert result.reserve == optimised(expected["reserve"])
    assert [*result.se, result.total_se] == optimised([*expected["se"], expected["total_se"]])


def test_clark_recovers_its_own_curve_through_holes_and_a_part_period():
    ages = np.array(
        [[12, 24, 36, 48, 54], [12, 24, 36, 42, 0], [12, 24, 30, 0, 0], [12, 18, 0, 0, 0]]
    )
    with np.errstate(invalid="ignore"):
        values = 1000 * -np.expm1(-(((ages - 6) / 20) ** 1.4))
    values[0, 1] = np.nan
    result = r.clark_ldf(
        Triangle(values, range(2020, 2024), valuation="2024-06-30"), curve="weibull"
    )
    assert result.ultimate == close([1000] * 4, 1e-5)


def test_curves_recover_their_own_tails():
    def triangle(ultimates, developed):
        return from_increments(np.outer(ultimates, np.diff(developed, prepend=0)))[0]

    ratios = np.array([0.6, 0.7, 0.65, 0.9, 0.8])
    fit = r.craighead(
        triangle(VOLUMES * ratios, -np.expm1(-((12 * AGES / 30) ** 1.4))), premium=VOLUMES
    )
    assert fit.ultimate == close(VOLUMES * ratios, 1e-7)
    assert list(fit.parameters.values()) == close([30, 1.4], 1e-7)

    developed = 1 - 0.9 * 0.5**AGES
    fit = r.fowler(triangle(0.8 * VOLUMES, developed), 0.8, premium=VOLUMES, tail=1 / developed[-1])
    assert fit.ultimate == close(0.8 * VOLUMES)

    assert r.matthews_tail(triangle(VOLUMES, developed)).ultimate == close(VOLUMES)

    # C p q^(n - d) (1 + x)^(m + n) (1 + y)^m, with p = 0.4, d = 1, x = 5% and y = 10%.
    m, n = np.mgrid[:5, :200]
    paid = np.where(n >= 1, 1000 * 0.4 * 0.6 ** (n - 1.0) * 1.05 ** (m + n) * 1.1**m, 0)
    fit = r.mcclenahan(from_increments(paid[:, :5])[0], trend=0.05)
    assert fit.ultimate == close(paid.sum(axis=1))
    assert list(fit.parameters.values()) == close([1, 0.4, 0.1])


def test_mcclenahan_warns_of_payments_that_rise():
    assert "still rise" in r.mcclenahan(ASHE).warnings[0] and not r.mcclenahan(SMALL).warnings
