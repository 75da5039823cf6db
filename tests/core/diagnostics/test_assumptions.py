"""Mack's tests of the chain ladder's assumptions."""

import numpy as np

import reserving as r
from tests.support import shared
from tests.support.peers import exact
from tests.support.triangles import B, close, labelled


def test_residuals_by_hand():
    # The first ratios are 1.5, 1.6 and 1.4 about 494 / 330.
    misses = (np.array([1.5, 1.6, 1.4]) - 494 / 330) * np.sqrt([100, 110, 120])
    expected = misses / np.sqrt((misses**2).sum() / 2)
    cells = r.link_residuals(labelled(B)).to_frame()
    assert cells[cells.Age == 12].Residual.to_numpy() == close(expected)
    assert cells[cells.Age == 12].Calendar.tolist() == [2022, 2023, 2024]
    assert r.link_residuals(labelled(B), by="age").rows[0] == [
        12,
        3,
        close(expected.mean()),
        close(expected.std(ddof=1)),
    ]
    assert r.link_residuals(labelled(B), by="calendar").to_frame().Ratios.tolist() == [1, 2, 2]


def figures(table):
    return [value for _, value in table.rows[:5]]


@shared.cases("calendar_year_test")
def test_calendar_year_test(case):
    e = case["expected"]
    assert figures(r.calendar_year_test(shared.triangle(case["triangle"]))) == exact(
        [e["z"], e["mean"], e["variance"], *e["range"]]
    )


@shared.cases("factor_correlation_test")
def test_factor_correlation_test(case):
    e = case["expected"]
    assert figures(r.factor_correlation_test(shared.triangle(case["triangle"]))) == exact(
        [e["t"], 0, e["variance"], *e["range"]]
    )
