"""Methods that part the number of claims from their size."""

import numpy as np

from reserving.arrays import Floats
from reserving.data.arguments import ByOrigin, by_origin, one_number, one_word
from reserving.data.cells import CellsLike, to_rows
from reserving.data.triangle import Triangle, with_values
from reserving.errors import ReservingError
from reserving.estimates.distributions import NORMAL, probability
from reserving.estimates.projection import cells_of_square, from_cells, in_proportion, named_by_age
from reserving.estimates.results import Column, Result, completed_square, projected_cells
from reserving.methods.basic.chain_ladder import chain_ladder, completed
from reserving.methods.shared.by_age import by_age, require_ages
from reserving.methods.shared.price_index import from_real, real_increments
from reserving.methods.shared.requirements import (
    alike,
    no_holes,
    positive,
    refuse_cells,
    whole_periods,
)
from reserving.methods.shared.requirements import past as past_cells
from reserving.methods.shared.sigmas import log_linear
from reserving.reading import TriangleLike


@np.errstate(all="ignore")
def average_cost(
    triangle: TriangleLike,
    counts: TriangleLike,
    *,
    closed_counts: TriangleLike = None,
    confidence: float | None = None,
) -> Result:
    """The ultimate number of claims times their ultimate average cost, each by the chain ladder.

    The average is over reported claims (Guaschi), or over `closed_counts` (Masterson). With a
    `confidence`, the number is the binomial upper bound in place of the expected one.
    """
    method = "Average cost per claim"
    triangle = whole_periods(triangle, method)
    reported = alike(triangle, counts, "counts")
    under = reported if closed_counts is None else alike(triangle, closed_counts, "closed counts")
    positive(triangle, under.values, method, "number of claims")
    averages = chain_ladder(with_values(triangle, triangle.values / under.values))
    ladder = chain_ladder(reported)
    claims = ladder.ultimate
    if confidence is not None:
        # The most claims for which so few reported is still likely, in the normal approximation.
        share = reported.latest / claims
        margin = NORMAL.inv_cdf(probability(confidence, "confidence")) * np.sqrt(
            np.maximum(1 - share, 0)
        )
        claims = (margin + np.sqrt(margin**2 + 4 * reported.latest)) ** 2 / (4 * share)
    numbers = ladder if under is reported else chain_ladder(under)
    fitted = np.diff(averages.fitted.cumsum(axis=1) * numbers.fitted.cumsum(axis=1), prepend=0.0)
    shape = cells_of_square(
        triangle, completed_square(averages) * completed_square(numbers), fitted
    )
    cells = in_proportion(triangle, shape, claims * averages.ultimate - triangle.latest)
    columns = {"Claims": Column.summed(claims), "Average cost": Column(averages.ultimate)}
    return from_cells(method, triangle, cells, columns=columns)


@np.errstate(all="ignore")
def payments_per_claim(
    paid: TriangleLike,
    counts: TriangleLike,
    *,
    per: str = "incurred",
    closed_counts: TriangleLike = None,
    past: CellsLike = 0.0,
    future: CellsLike = 0.0,
    smooth_from: int | None = None,
) -> Result:
    """Each age's payments, in the latest money, per claim "incurred", "settled" or "handled".

    Claims handled are those open at the start of a period or reported in it. From the age
    `smooth_from`, the payments per claim are replaced by a geometric series (Beck).
    """
    per = one_word(per, "claims to divide by", ("incurred", "settled", "handled"))
    method = f"Payments per claim {per}"
    triangle = whole_periods(paid, method)
    reported = completed(alike(triangle, counts, "counts"))
    if (closed_counts is None) != (per == "incurred"):
        raise ReservingError(
            'Closed counts go with per "settled" or "handled". Give both or neither.'
        )
    claims = reported[:, -1:] * np.ones(reported.shape)
    if closed_counts is not None:
        settled, handled = _settlements(
            triangle, reported, alike(triangle, closed_counts, "closed counts"), method
        )
        claims = settled if per == "settled" else handled
    real, levels = real_increments(triangle, past)
    costs = by_age(real, claims)
    if smooth_from is not None:
        later = triangle.ages >= one_number(smooth_from, "age to smooth from")
        if (costs[later] > 0).sum() < 2:
            raise ReservingError("Smoothing needs payments at two ages or more. Start it earlier.")
        costs[later] = log_linear(costs[later], np.arange(float(later.sum())))
    costs = require_ages(triangle, costs, method, "payment per claim")
    return from_real(
        method,
        triangle,
        claims * costs,
        levels,
        future,
        columns={"Claims": Column.summed(reported[:, -1])},
        parameters=named_by_age("Payment per claim", triangle, costs),
    )


def _settlements(
    triangle: Triangle, reported: Floats, closed: Triangle, method: str
) -> tuple[Floats, Floats]:
    """The claims settled and handled. Each age closes its usual share of those handled."""
    no_holes(triangle, method)
    refuse_cells(
        triangle,
        closed.values > reported * (1 + 1e-12),
        method,
        "where more claims are closed than reported",
    )
    known, settled, handled = past_cells(triangle), closed.incremental, np.empty(reported.shape)
    for j in range(reported.shape[1]):
        handled[:, j] = reported[:, j] - settled[:, :j].sum(axis=1)
        rate = by_age(settled[:, j, None], handled[:, j, None])
        settled[:, j] = np.where(known[:, j], settled[:, j], rate * handled[:, j])
    return settled, handled


@np.errstate(all="ignore")
def delay_table(
    reported: TriangleLike,
    counts: TriangleLike,
    *,
    claim_size: ByOrigin = "pooled",
    late_ratio: float = 1.0,
) -> Result:
    """Pure IBNR: the claims still to be reported, times an average cost and a `late_ratio` to it.

    `claim_size` is that of all origins "pooled", an amount, or each origin's "own", which grosses
    its notified liability up. Claims already reported are taken not to develop.
    """
    method = "Delay table"
    triangle = whole_periods(reported, method)
    late = chain_ladder(alike(triangle, counts, "counts"))
    if (ratio := one_number(late_ratio, "late-claim ratio")) < 0:
        raise ReservingError(f"The late-claim ratio is {ratio:g}. It cannot be negative.")
    word = to_rows(claim_size)[0][0]
    if isinstance(word, str) and word.isalpha():
        own = one_word(claim_size, "claim size", ("pooled", "own")) == "own"
        sizes = (
            np.where(late.latest == 0, 0.0, triangle.latest / late.latest)
            if own
            else np.full(len(late.latest), triangle.latest.sum() / late.latest.sum())
        )
    else:
        sizes = by_origin(claim_size, triangle, "claim size")
    cells = projected_cells(late)._replace(
        increments=late.increments * (sizes * ratio)[:, None], fitted=late.fitted * sizes[:, None]
    )
    return from_cells(
        method,
        triangle,
        cells,
        columns={"Late claims": Column.summed(late.reserve), "Average cost": Column(sizes)},
    )
