"""Methods that draw on case reserves: paid and reported amounts together."""

import reserving as r
from tests.support import shared
from tests.support.peers import exact, last_sigma, triangles
from tests.support.triangles import close


@shared.cases("munich")
def test_munich(case):
    result, expected = (
        r.munich_chain_ladder(*triangles(case), last_sigma=last_sigma(case)),
        case["expected"],
    )
    assert list(result.parameters.values()) == exact(
        [expected["lambda_paid"], expected["lambda_incurred"]]
    )
    assert result.ultimate == exact(expected["ultimate_paid"])
    assert result.columns["Reported ultimate"].values == exact(expected["ultimate_incurred"])


@shared.cases("paid_incurred_chain")
def test_paid_incurred_chain(case):
    result, expected = r.paid_incurred_chain(*triangles(case)), case["independent_check"]
    assert result.ultimate[1:] == exact(expected["ultimate_from_second_origin"])
    assert result.total_se == exact(expected["total_se"])


def test_schnieper_by_hand():
    # New claims at 24 months are 50 / 200 of exposure, and 10 / 100 at 36. Known claims lose
    # 20 / 200 and then 12 / 120.
    reported, new = [[100, 120, 118], [100, 110], [80]], [[100, 130, 140], [100, 120], [80]]
    result = r.schnieper(reported, new, exposure=[100, 100, 200])
    assert result.ultimate == close([118, 110 * 0.9 + 10, (80 * 0.9 + 50) * 0.9 + 20])
    assert result.columns["Known claims"].values == close([0, -11, 80 * 0.81 - 80])
