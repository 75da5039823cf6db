"""The double chain ladder's payments on a large triangle, drawn many claims at a time.

Each cost is a gamma with the mean and the variance of the claims that it stands for. Costs are for
claims of mean 1, and `spread` is the variance of one.
"""

import numpy as np

from reserving.arrays import Flags, Floats, Ints
from reserving.methods.claim_counts.dcl_estimation import Parameters, settled

_MANY = 30


def _fixed(counts: Floats, delays: Floats, first: Ints, end: Ints) -> Floats:
    """By origin, how much less than Poisson its payments between two columns vary.

    A claim that is already reported is paid just once.
    """
    width = counts.shape[-1]
    by_then = np.concatenate([0 * delays[..., :1], delays.cumsum(axis=-1)], axis=-1)
    before, after = (np.clip(at[:, None] - np.arange(width), 0, width) for at in (first, end))
    chances = by_then.take(after, axis=-1) - by_then.take(before, axis=-1)
    return np.asarray(np.einsum("...ij,...ij,...ij->...i", counts, chances, chances))


def _shares_of(totals: Floats, draws: Floats) -> Floats:
    sums = draws.sum(axis=-1)
    return np.asarray(draws * np.where(sums > 1e-200, totals / sums, 0.0)[..., None])


def _narrowed(drawn: Floats, means: Floats, variances: Floats, fixed: Floats) -> Floats:
    kept = 1 - np.minimum(fixed / np.maximum(variances, 1e-300), 1)
    return np.asarray(means + (drawn - means) * np.sqrt(kept))


def counts_by_moments(means: Floats, runs: int, random: np.random.Generator) -> Floats:
    """Poisson counts by run and cell. A large one is drawn as a normal, which is far quicker."""
    counts, many = np.empty((len(means), runs)), means > _MANY
    large = means[many, None]
    counts[many] = large + np.sqrt(large) * random.standard_normal((len(large), runs))
    counts[~many] = random.poisson(means[~many, None], (len(means) - len(large), runs))
    return counts.T


def pasts_by_moments(
    counts: Floats,
    known: Flags,
    delays: Floats,
    spread: float,
    runs: int,
    random: np.random.Generator,
) -> Floats:
    """By run, origin and age."""
    means, columns = settled(counts, delays, known.shape[1]) * known, known.sum(axis=1)
    cells = np.zeros((runs, *known.shape))
    cells[:, known] = random.standard_gamma(means[known] / (1 + spread), (runs, int(known.sum())))
    expected, fixed = means.sum(axis=1), _fixed(counts, delays, 0 * columns, columns)
    totals = _narrowed(cells.sum(axis=-1) * (1 + spread), expected, expected * (1 + spread), fixed)
    return _shares_of(totals, cells)


def futures_by_moments(
    counts: Floats,
    known: Flags,
    fit: Parameters,
    spread: Floats,
    periods: Ints,
    kept: Flags,
    random: np.random.Generator,
) -> tuple[Floats, Floats]:
    """By run and origin; and by run and period, as shares of the same total."""
    means, scale, columns = settled(counts, fit.delays), 1 + spread[:, None], known.sum(axis=1)
    expected = np.einsum("...ij,ij->...i", means, kept * 1.0)
    fixed = _fixed(counts * known, fit.delays, columns, columns + kept.sum(axis=1))
    drawn = random.standard_gamma(expected / scale) * scale
    by_origin = _narrowed(drawn, expected, expected * scale, fixed) * fit.severities
    flows, variances = (by_period_of(means, fit.severities**k, periods, kept) for k in (1, 2))
    sizes = np.where(flows > 0, variances * scale / flows, 1.0)
    return by_origin, _shares_of(
        by_origin.sum(axis=1), random.standard_gamma(flows / sizes) * sizes
    )


def by_period_of(cells: Floats, weights: Floats, periods: Ints, kept: Flags) -> Floats:
    """Each run's `kept` cells, times their origin's weight. Its ages fall in successive periods."""
    sums = np.zeros((len(cells), int(periods[kept].max(initial=0)) + 1))
    for i, row in enumerate(kept):
        if count := int(row.sum()):
            first = int(row.argmax())
            own = cells[:, i, first : first + count] * weights[:, i, None]
            sums[:, periods[i, first] : periods[i, first] + count] += own
    return sums
