"""The bootstrap of the double chain ladder.

Martínez-Miranda, Nielsen, Nielsen and Verrall (2011), ASTIN Bulletin 41.
"""

from dataclasses import dataclass, replace

import numpy as np

from reserving.arrays import Flags, Floats, Ints
from reserving.data.triangle import Triangle
from reserving.errors import ReservingError
from reserving.estimates.uncertainty import Errors
from reserving.methods.claim_counts.dcl_estimation import (
    Estimator,
    Parameters,
    dispersion,
    ladder,
    settled,
)
from reserving.methods.claim_counts.dcl_moments import (
    by_period_of,
    counts_by_moments,
    futures_by_moments,
    pasts_by_moments,
)
from reserving.methods.shared.requirements import refuse_cells
from reserving.threads import in_blocks

# Cells in a block of runs. Threads wait less for each other on larger ones.
_BLOCK, _LARGE_BLOCK = 200_000, 400_000
_MOST_FOLLOWED = 16**3
_TOO_FEW = (
    "There are too few claims for the double chain ladder's bootstrap: some runs have none at an "
    "age."
)


@dataclass(frozen=True, eq=False)
class Simulator:
    counts: Floats
    known: Flags
    fit: Parameters
    # The squared coefficient of variation of one payment.
    spread: float
    estimator: Estimator
    adjusted: bool
    random: np.random.Generator

    def require_whole_claims(self, counts: Triangle) -> None:
        observed = self.counts
        faulty = (observed < 0) | (np.abs(observed - np.rint(observed)) > 1e-6) | (observed > 1e12)
        refuse_cells(
            counts,
            faulty,
            "The double chain ladder's bootstrap",
            "where the claims do not rise by a whole number",
        )
        if not 0 < self.spread < np.inf or (self.fit.severities < 0).any():
            raise ReservingError(
                "The payments give no positive mean and variance for one claim, so they cannot be "
                "simulated."
            )

    def errors(self, runs: int, periods: Ints, kept: Flags, part: str) -> Errors:
        """`kept` marks the future cells that count, and `periods` says when each is paid."""

        def work(block: slice, random: np.random.Generator) -> tuple[Floats, Floats]:
            own, count = replace(self, random=random), block.stop - block.start
            fit, spread = own.refitted(own.pasts(count))
            return own.futures(fit, spread, own.forecasts(count), periods, kept, part)

        size = max((_LARGE_BLOCK if self.is_large else _BLOCK) // self.known.size, 1)
        blocks = in_blocks(work, runs, size, self.random, self.is_large)
        return Errors.from_runs(*map(np.concatenate, zip(*blocks, strict=True)))

    @property
    def is_large(self) -> bool:
        """Following each cell's claims to each delay takes the cube of the number of ages."""
        return bool(self.known.size * self.known.shape[1] > _MOST_FOLLOWED)

    def pasts(self, runs: int) -> Floats:
        """Made-up increments paid on the known claims."""
        if self.is_large:
            costs = pasts_by_moments(
                self.counts, self.known, self.fit.delays, self.spread, runs, self.random
            )
        else:
            claims = self._settle(np.tile(self.fit.delays, (runs, 1)), future=False)
            costs = self._pay(claims[..., : self.known.shape[1]], np.array(self.spread))
        return np.asarray(costs * self.fit.severities[:, None])

    def refitted(self, paid: Floats) -> tuple[Parameters, Floats]:
        """Each run's parameters, and its spread."""
        fit = self.estimator(paid, self.counts, self.known)
        lags = self.known.shape[1] if self.adjusted else (fit.delays > 0).sum(axis=-1)
        spread = np.maximum(dispersion(paid, self.counts, self.known, fit, lags) - 1, 1e-6)
        if not np.isfinite(fit.delays.sum() + spread.sum() + fit.severities.sum()):
            raise ReservingError(_TOO_FEW)
        return fit, spread

    def forecasts(self, runs: int) -> Floats:
        known, means = self.known, self.fit.counts[self.known]
        counts = np.zeros((runs, *known.shape))
        counts[:, known] = (
            counts_by_moments(means, runs, self.random)
            if self.is_large
            else self.random.poisson(means, (runs, len(means)))
        )
        ultimates, reporting = ladder(counts, known)
        forecast = np.where(known, 0.0, ultimates[..., None] * reporting[:, None, :])
        if not forecast.max() < 1e15:
            raise ReservingError(_TOO_FEW)
        return np.maximum(forecast, 0)

    def futures(
        self,
        fit: Parameters,
        spread: Floats,
        forecast: Floats,
        periods: Ints,
        kept: Flags,
        part: str = "total",
    ) -> tuple[Floats, Floats]:
        """Each run's payments by origin and by period, given its `forecast` of late claims."""
        if self.is_large:
            counts = self.counts * (part != "ibnr") + forecast * (part != "rbns")
            return futures_by_moments(counts, self.known, fit, spread, periods, kept, self.random)
        rows, ages = kept.nonzero()
        claims = np.zeros((len(spread), len(rows)))
        if part != "ibnr":
            claims += self._settle(fit.delays, future=True)[:, rows, ages]
        if part != "rbns":
            # Poisson counts split by a multinomial are Poisson again, and need no rounding.
            claims += self.random.poisson(settled(forecast, fit.delays)[:, rows, ages])
        costs = np.zeros((len(spread), *kept.shape))
        costs[:, kept] = self._pay(claims, spread[:, None])
        return costs.sum(axis=-1) * fit.severities, by_period_of(
            costs, fit.severities, periods, kept
        )

    def _settle(self, delays: Floats, future: bool) -> Floats:
        """Share the reported claims out over their delays, drawing only the past or the future."""
        (runs, width), known = delays.shape, self.known
        rows, ages = (known & (self.counts > 0)).nonzero()
        waited = known.sum(axis=1)[rows] - 1 - ages
        left = np.repeat(np.rint(self.counts[rows, ages]).astype(np.int64)[:, None], runs, axis=1)
        claims, rest = np.zeros((len(known), 2 * width - 1, runs)), np.ones(runs)
        for lag in range(width)[:: -1 if future else 1]:
            cells = ((lag > waited) == future).nonzero()[0]
            if delays[:, lag].any():
                chance = np.clip(delays[:, lag] / np.maximum(rest, 1e-300), 0, 1)
                drawn = self.random.binomial(left[cells], chance)
                left[cells] -= drawn
                claims[rows[cells], ages[cells] + lag] += drawn
                rest = rest - delays[:, lag]
        return claims.transpose(2, 0, 1)

    def _pay(self, claims: Floats, spread: Floats) -> Floats:
        """The cost of so many claims of mean 1. A sum of gamma payments is one gamma draw."""
        return np.asarray(self.random.standard_gamma(claims / spread) * spread)
