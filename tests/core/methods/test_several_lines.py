"""Methods for lines of business that move together."""

import re

import numpy as np

import reserving as r
from tests.support import shared
from tests.support.peers import exact, triangles
from tests.support.published import ASHE
from tests.support.triangles import close

MODELS = {
    "no correlation": "independent",
    "Prohl": "prohl-schmidt",
    "Merz": "merz-wuthrich",
    "with intercepts": "intercepts",
}


# We offer neither a whole covariance matrix extrapolated to the last step, nor a full matrix of
# factors, whose covariance is all but singular on a triangle of ten.
@shared.cases(
    "multivariate", lambda case: not re.search("on all steps|full dev", case["options"]["model"])
)
def test_several_lines(case):
    first, *others = triangles(case)
    options, expected = case["options"], case["expected"]
    if "Braun" in options["model"]:
        result = r.braun(first, others)
    else:
        model = next(name for words, name in MODELS.items() if words in options["model"])
        result = r.multivariate_chain_ladder(
            first, others, model=model, iterations=options.get("iterations", 1)
        )
        assert result.to_frame("lines")["SE"][:-1].to_numpy() == exact(expected["total_se"])
        assert result.se == exact(expected["portfolio_se_by_origin"])
    assert [result.total_reserve, result.total_se] == exact(
        [expected["portfolio_reserve"], expected["portfolio_se"]]
    )


def test_independent_lines_add_their_mack_variances():
    other = r.example("motor_paid")
    both = r.multivariate_chain_ladder(ASHE, [other], model="independent")
    assert both.total_se == close(np.hypot(r.mack(ASHE).total_se, r.mack(other).total_se))
    stacked = [*other.table().to_rows(), [], *other.table().to_rows()]
    assert r.braun(ASHE, stacked).total_reserve == close(18_680_855.6119 + 2 * 3_315_779.4943)
