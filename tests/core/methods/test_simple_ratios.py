"""Methods that rest on one simple ratio."""

import reserving as r
from tests.support.steady_books import REPORTED
from tests.support.triangles import close


def test_fosters_parts_add_up():
    result = r.percentage_of_premium(
        REPORTED, premium=100, new_claims=[[170, 180, 180], [300, 340], [260]]
    )
    parts = [result.columns[name].values[-1] for name in ("New claims", "Savings", "Adjustments")]
    assert parts == close([25, -5 - 5, 5]) and result.reserve[-1] == close(20)
