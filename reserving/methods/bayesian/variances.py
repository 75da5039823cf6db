"""Moves of Meyers's variances. From age to age they fall by a step, which is uniform up to 1."""

from collections.abc import Iterator

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.methods.bayesian.posterior import LEAST_STEP

# The last ages have so few cells that the linear parameters all but fix their variances.
_LAST_AGES = 6
# Random numbers are drawn for so many steps at once, as one step's take less time than the call.
_AHEAD = 11


def steps_of(variances: Floats) -> Floats:
    """Beyond the least that a step may be."""
    steps = variances - LEAST_STEP
    steps[..., :-1] -= variances[..., 1:]
    return np.maximum(steps, 1e-300)


def _shifted(variances: Floats, scales: Floats, odds: Floats) -> tuple[Floats, Floats]:
    """With their steps scaled. The log `odds` of that fall to nothing outside the prior."""
    steps = steps_of(variances) * scales + LEAST_STEP
    if steps.max() >= 1:
        odds = np.where(steps.max(axis=1) < 1, odds, -np.inf)
    return steps[:, ::-1].cumsum(axis=1)[:, ::-1], odds


class Moves:
    """Variances are by chain and age. `halves` are half of each age's number of cells."""

    def __init__(self, halves: Floats, chains: int, random: np.random.Generator) -> None:
        self.halves, self.chains, self.random, width = halves, chains, random, len(halves)
        # By age and chain, with a row before and after that stand for the prior's own limits.
        self.padded = np.zeros((width + 2, chains))
        self.powers = [np.repeat(1 - halves[first::2, None], chains, axis=1) for first in (0, 1)]
        self.last_ages, self.stretches = self._last_ages(), self._stretches()
        self.windows = [self._windows(halves[first::2]) for first in (0, 1)]

    def of_last_ages(self, variances: Floats) -> tuple[Floats, Floats]:
        """A proposal for the last few, and the log odds that it adds to the density's."""
        return _shifted(variances, *next(self.last_ages))

    def given(self, variances: Floats, squares: Floats) -> Floats:
        """Metropolis moves, given each age's sum of `squares`."""
        sums = squares / 2
        variances = self._swept(variances, sums)
        new, odds = _shifted(variances, *next(self.stretches))
        gains = np.einsum("ij,ij->i", sums, 1 / variances - 1 / new)
        odds = odds + gains + np.log(variances / new) @ self.halves
        return np.where((odds > 0)[:, None], new, variances)

    def _swept(self, variances: Floats, sums: Floats) -> Floats:
        """In a sweep every other variance moves, and then the rest do.

        Each is mirrored, on logarithms, within the part of a random window that lies between its
        neighbours. A mirror carries a crowd of variances much further than a random walk does.
        """
        padded, width = self.padded, len(self.halves)
        padded[1:-1], own_sums = variances.T, [sums.T[first::2].copy() for first in (0, 1)]
        for first in (0, 1) * max(width // 8, 2):
            if first == 0:
                padded[0] = padded[2] + (1 + LEAST_STEP)
            low, high, bar = next(self.windows[first])
            place = padded[first + 1 : width + 1 : 2]
            own, above, below = place.copy(), padded[first:width:2], padded[first + 2 :: 2]
            least = np.maximum(np.maximum(below + LEAST_STEP, above - 1), own * low)
            most = np.minimum(np.minimum(above - LEAST_STEP, below + 1), own * high)
            new = least * most / own
            ratio = new / own
            odds = self.powers[first] * np.log(ratio) + own_sums[first] * (ratio - 1) / new
            place[:] = np.where(odds > bar, new, own)
        return padded[1:-1].T.copy()

    def _windows(self, halves: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Each window's ends, as multiples, and the log odds that a move must beat."""
        shape, widths = (2 * _AHEAD, len(halves), self.chains), 4 / np.sqrt(halves + 0.5)[:, None]
        while True:
            lows = np.exp(-widths * self.random.random(shape))
            bars = -self.random.standard_exponential(shape)
            yield from zip(lows, lows * np.exp(widths), bars, strict=True)

    def _last_ages(self) -> Iterator[tuple[Floats, Floats]]:
        shape, from_end = (_AHEAD, self.chains, 1), np.arange(len(self.halves), 0, -1)
        while True:
            counts = 1 + np.floor(_LAST_AGES * self.random.random(shape))
            yield from zip(*self._together(from_end <= counts, 1.8 / np.sqrt(counts)), strict=True)

    def _stretches(self) -> Iterator[tuple[Floats, Floats]]:
        """The steps of a stretch of ages grow or shrink together. The odds include its luck."""
        shape, width = (_AHEAD, self.chains, 1), len(self.halves)
        while True:
            middles, reach = self.random.random((2, *shape))
            gaps = np.abs(np.arange(width) - (1.4 * middles - 0.2) * width)
            within = gaps < width ** (0.1 + 0.9 * reach)
            sizes = 1.5 / np.sqrt(1 + within.sum(axis=-1, keepdims=True))
            scales, odds = self._together(within, sizes)
            yield from zip(scales, odds + self.random.standard_exponential(odds.shape), strict=True)

    def _together(self, ages: Flags, sizes: Floats) -> tuple[Floats, Floats]:
        """One random scale for the steps of those `ages`, and its log odds."""
        moves = sizes * self.random.standard_normal(sizes.shape)
        return np.where(ages, np.exp(moves), 1.0), moves[..., 0] * np.count_nonzero(ages, axis=-1)
