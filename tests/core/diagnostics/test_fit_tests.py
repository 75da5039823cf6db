"""The tests of fit, by hand."""

import numpy as np
import statsmodels.api as sm
from scipy import stats

import reserving as r
from reserving import Triangle
from tests.support.published import ASHE
from tests.support.steady_books import COUNTS, STEADY
from tests.support.triangles import close, from_increments


def test_taylors_chi_square_by_hand():
    # Fitted increments of 112.5, 112.5 / 187.5, 187.5 each miss by 12.5, and are half the ultimate.
    found = dict(r.taylor_chi_square([[100, 225], [200, 375], [60]], 2, 1).rows)
    statistic = 0.5 * 12.5**2 * 2 * (1 / 112.5 + 1 / 187.5) / (2 * 2)
    assert [found["Chi-square"], found["p value"]] == close(
        [statistic, stats.chi2.sf(statistic, 1)]
    )


def test_taylors_t_tests_are_studentised_residuals():
    logs = np.log(ASHE.incremental)
    rows, ages = np.nonzero(~np.isnan(logs))
    design = np.column_stack([np.eye(10)[rows + ages], np.eye(10)[ages, 1:]])
    with np.errstate(all="ignore"):
        influence = sm.OLS(logs[rows, ages], design).fit().get_influence()
        expected = influence.resid_studentized_external[influence.hat_matrix_diag < 0.999]
    assert [row[3] for row in r.taylor_t_tests(ASHE, exposure=1).rows] == close(expected, 1e-7)


def test_browns_test_by_hand():
    paid, counts = [[50, 100], [50, 100], [70, 100], [70]], [[100, 100]] * 3 + [[100]]
    found = dict(r.brown_test(Triangle(paid), Triangle(counts)).rows)
    assert [found["Largest gap"], found["p value"]] == close([0.2, stats.kstwobign.sf(10 * 0.2)])
    assert dict(r.brown_test(from_increments(STEADY)[0], COUNTS).rows)["p value"] == close(1)
