"""Moves of Meyers's variances. From age to age they fall by a step, which is uniform up to 1."""

import numpy as np

from reserving.arrays import Floats
from reserving.methods.bayesian.posterior import LEAST_STEP


def steps_of(variances: Floats) -> Floats:
    """Beyond the least that a step may be."""
    steps = variances - LEAST_STEP
    steps[..., :-1] -= variances[..., 1:]
    return np.maximum(steps, 1e-300)


def shifted(variances: Floats, moves: Floats) -> tuple[Floats, Floats]:
    """With the logs of their steps moved, and the log odds that this adds to the density's."""
    steps = steps_of(variances) * np.exp(moves) + LEAST_STEP
    odds = np.where(steps.max(axis=1) < 1, moves.sum(axis=1), -np.inf)
    return steps[:, ::-1].cumsum(axis=1)[:, ::-1], odds


def swept(
    variances: Floats, squares: Floats, halves: Floats, sweeps: int, random: np.random.Generator
) -> Floats:
    """Metropolis moves given each age's sum of `squares`, and half its number of cells.

    In a sweep every other variance moves, and then the rest do. Each is mirrored, on logarithms,
    within the part of a random window that lies between its neighbours. A mirror carries a crowd
    of variances much further than a random walk does.
    """
    chains, width = variances.shape
    # By age and chain, with a row before and after that stand for the prior's own limits.
    padded = np.zeros((width + 2, chains))
    padded[1:-1] = variances.T
    sums, powers = squares.T / 2, (1 - halves)[:, None]
    windows = 4 / np.sqrt(halves + 0.5)[:, None]
    lows = np.exp(-windows * random.random((sweeps, width, chains)))
    highs, luck = lows * np.exp(windows), random.standard_exponential(lows.shape)
    for sweep in range(sweeps):
        for first in (0, 1):
            padded[0] = padded[2] + (1 + LEAST_STEP)
            some = np.s_[first:width:2]
            own, above, below = padded[1:][some], padded[some], padded[first + 2 :: 2]
            least = np.maximum(np.maximum(below + LEAST_STEP, above - 1), own * lows[sweep, some])
            most = np.minimum(np.minimum(above - LEAST_STEP, below + 1), own * highs[sweep, some])
            new = least * most / own
            odds = powers[some] * np.log(new / own) + sums[some] * (1 / own - 1 / new)
            np.copyto(own, new, where=odds > -luck[sweep, some])
    return padded[1:-1].T.copy()


def stretched(
    variances: Floats, squares: Floats, halves: Floats, random: np.random.Generator
) -> Floats:
    """One more such move, in which the steps of a stretch of ages grow or shrink together."""
    chains, width = variances.shape
    middles, reach = random.random((2, chains, 1))
    within = np.abs(np.arange(width) - (1.4 * middles - 0.2) * width) < width ** (0.1 + 0.9 * reach)
    sizes = 1.5 / np.sqrt(1 + within.sum(axis=1, keepdims=True))
    new, odds = shifted(variances, within * (sizes * random.standard_normal((chains, 1))))
    odds += np.log(variances / new) @ halves + (squares * (1 / variances - 1 / new)).sum(axis=1) / 2
    return np.where((odds > -random.standard_exponential(chains))[:, None], new, variances)
