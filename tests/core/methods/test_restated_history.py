"""Methods that restate the past as if today's practice had always held."""

import numpy as np

import reserving as r
from tests.support import shared
from tests.support.peers import exact


@shared.cases("berquist_sherman", lambda case: "bracket" in case["options"].get("pair", ""))
def test_berquist_sherman(case):
    line, expected = case["triangle"][0].split("_")[0], case["expected"]
    paid, closed, counts = (
        shared.triangle(f"{line}_{name}") for name in ("paid", "closed_counts", "reported_counts")
    )
    adjusted = r.berquist_sherman_settlement(paid, closed, counts).to_frame("adjusted").to_numpy()
    assert adjusted == exact(np.array(expected["adjusted_paid"], dtype=float))
    if "adjusted_incurred" in expected:
        restated = r.berquist_sherman_case(
            shared.triangle("medmal_reported"), paid, closed, counts, 0.15
        )
        assert restated.to_frame("adjusted").to_numpy() == exact(expected["adjusted_incurred"])
