"""Metropolis within Gibbs, with many chains side by side.

A step has three parts. Gamma or rho and the last few variances move, with the linear parameters
integrated out. Those are then drawn. Last, the variances move given them, which is cheap.
"""

from typing import NamedTuple

import numpy as np

from reserving.arrays import Floats
from reserving.methods.bayesian.posterior import LEAST_STEP, Posterior
from reserving.methods.bayesian.variances import Moves
from reserving.progress import report

CHAINS = 48
_FREEDOM = 6
# Steps of the warm-up: over which a drift is judged, and the most that are added for one.
_STRETCH, _MOST_WARM_UP = 9, 72


class Draws(NamedTuple):
    """By step and chain. The linear parameters have several draws for each."""

    variances: Floats
    last: Floats
    linear: Floats


class Chains:
    def __init__(self, posterior: Posterior, random: np.random.Generator) -> None:
        self.posterior, self.random, width = posterior, random, posterior.width
        steps = np.minimum(posterior.guess() * random.lognormal(0, 1, (CHAINS, width)), 0.9)
        self.variances = (LEAST_STEP + steps)[:, ::-1].cumsum(axis=1)[:, ::-1]
        self.last = 0.3 * random.standard_normal(CHAINS)
        # The middle and the width of the last number's proposals, once they are learnt.
        self.proposal: tuple[float, float] | None = None
        self.moves = Moves(posterior.per_age, CHAINS, random)

    def warm_up(self, steps: int) -> None:
        """So many steps, and more while the chains drift, as they do towards a strong trend."""
        drawn, more = self.run(steps, 1), 0
        while (self._regrouped() or _is_drifting(drawn)) and more < _MOST_WARM_UP:
            drawn, more = self.run(_STRETCH, 1), more + _STRETCH
        self.proposal = _spread_of(drawn.last[-_STRETCH // 2 :])

    def run(self, steps: int, each: int) -> Draws:
        posterior, random, chains = self.posterior, self.random, np.arange(CHAINS)
        size = posterior.count + posterior.width
        draws = Draws(
            np.empty((steps, *self.variances.shape)),
            np.empty((steps, CHAINS)),
            random.standard_normal((steps, CHAINS, size, each)),
        )
        for step, luck in enumerate(random.standard_exponential((steps, CHAINS))):
            if self.proposal:
                report((step + 1) / steps)
            variances, odds = self.moves.of_last_ages(self.variances)
            last, more = self._last_number(step)
            variances = np.concatenate([self.variances, variances])
            last = np.concatenate([self.last, last])
            both = posterior.factored(variances, last)
            odds = odds + more + both.densities[CHAINS:] - both.densities[:CHAINS]
            chosen = chains + CHAINS * (odds + luck > 0)
            factored, self.last = both.of(chosen), last[chosen]
            draws.variances[step], draws.last[step] = variances[chosen], self.last
            draws.linear[step] = linear = posterior.linear(factored, draws.linear[step])
            squares = posterior.squares(factored, linear[..., 0])
            self.variances = self.moves.given(draws.variances[step], squares)
        return draws

    def _regrouped(self) -> bool:
        """Whether some chains were stranded, and start again from others.

        A single one would swell the error, and a test on ranks would hardly see it.
        """
        middle, width = _spread_of(self.last)
        lost = np.abs(self.last - middle) > 4.5 * width
        others = self.random.choice(np.flatnonzero(~lost), int(lost.sum()))
        self.variances[lost], self.last[lost] = self.variances[others], self.last[others]
        return bool(lost.any())

    def _last_number(self, step: int) -> tuple[Floats, Floats]:
        """A proposal, and its log odds beside the density's.

        Every other one is a fresh draw. Between them comes a random walk while warming up, which
        can lead the chains far, and afterwards a jump across the middle, which steadies the mean.
        """
        middle, width = self.proposal or _spread_of(self.last)
        if step % 2:
            start, reach = (2 * middle - self.last, 1.0) if self.proposal else (self.last, 1.5)
            return start + reach * width * self.random.standard_normal(CHAINS), np.zeros(CHAINS)
        now, fresh = (self.last - middle) / width, self.random.standard_t(_FREEDOM, CHAINS)
        odds = (_FREEDOM + 1) / 2 * np.log((_FREEDOM + fresh**2) / (_FREEDOM + now**2))
        return middle + width * fresh, odds


def _is_drifting(draws: Draws) -> bool:
    """Whether the chains have lately moved together, by three times what chance would give."""
    logs = np.log(draws.variances[-_STRETCH:])
    watched = np.stack([draws.last[-_STRETCH:], logs[..., 0], logs.mean(axis=-1)], axis=-1)
    moves = watched[-1] - watched[0]
    return bool((np.abs(moves.mean(axis=0)) > 3 * moves.std(axis=0) / np.sqrt(CHAINS)).any())


def _spread_of(draws: Floats) -> tuple[float, float]:
    """Their middle, and a width a little over their own that a few stragglers do not swell."""
    low, middle, high = np.sort(draws, axis=None)[draws.size * np.array([1, 4, 7]) // 8].tolist()
    return middle, (high - low) / 2.1


def convergence(draws: Floats) -> tuple[float, float]:
    """The effective sample size and the split R-hat of draws by step and chain, on their ranks."""
    ranks = np.empty(draws.shape)
    ranks.ravel()[draws.ravel().argsort()] = np.arange(draws.size)
    half = len(ranks) // 2
    halves = np.concatenate([ranks[:half], ranks[half : 2 * half]], axis=1)
    within, between = halves.var(axis=0, ddof=1).mean(), halves.mean(axis=0).var(ddof=1)
    effective = ranks.var() / ranks.mean(axis=0).var(ddof=1) * draws.shape[1]
    return float(min(effective, ranks.size)), float(
        np.sqrt(((half - 1) / half * within + between) / within)
    )
