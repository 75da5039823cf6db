"""The chain ladder and Mack's errors on a stack of triangles of one shape."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.data.triangle import Triangle, timeline_of
from reserving.development.averages import Average, average_factors, link_weights
from reserving.development.pattern import FACTOR_LIMIT, to_ultimate, unreached_links
from reserving.estimates.results import LARGEST_RESULT
from reserving.methods.chain_ladder_errors.mack import Model
from reserving.methods.shared.requirements import past
from reserving.methods.shared.sigmas import POWERS, borrowed, by_macks_rule, scatter


class Spread(NamedTuple):
    """By segment and step, what Mack's errors rest on."""

    volumes: Floats
    #: Where sigma has under two ratios, and where it is needed and cannot be filled in.
    gaps: Flags
    unknown: Flags
    #: By segment: it has claims, but no link ratio.
    too_early: Flags


class Batch(NamedTuple):
    """The first axis is the segment."""

    values: Floats
    weights: Floats
    factors: Floats
    #: The steps that no claims have reached, and the others that some origin has still to take.
    unreached: Flags
    needed: Flags
    latest: Floats
    ultimate: Floats
    reserve: Floats
    #: The error of the total, or NaN.
    se: Floats
    spread: Spread | None
    usable: Flags
    #: Those that are too odd for a batch, and must run alone.
    odd: Flags

    def totals(self) -> tuple[Floats, Floats, Floats]:
        """The latest amount, the reserve and its error."""
        reserve = np.where(self.usable, self.reserve.sum(axis=1), np.nan)
        return self.latest.sum(axis=1), reserve, self.se


def shape_of(triangle: Triangle) -> Hashable:
    origins, _, ages, _, latest_age, _, valuation_given = timeline_of(triangle)
    return origins.starts, origins.labels, ages.tobytes(), latest_age.tobytes(), valuation_given


def can_stack(triangle: Triangle) -> bool:
    return not (
        timeline_of(triangle).part_period.any()
        or triangle.latest_age.min() == triangle.ages[-1]
        or triangle.latest_age.max() < triangle.ages[-1]
    )


@np.errstate(all="ignore")
def ladders(triangles: Sequence[Triangle], average: Average, with_errors: bool) -> Batch:
    first = triangles[0]
    # With the segments side by side in memory, sums over origins and ages are several times faster.
    values = np.array([one.values for one in triangles], order="F")
    columns = timeline_of(first).latest_column
    latest = values[:, np.arange(len(columns)), columns]
    weights = link_weights(values, average)
    fitted = average_factors(values, weights, average.kind)
    # An origin at zero stays there, and no development is assumed where no claims have come.
    ahead = np.asfortranarray(~past(first)[:, 1:] & (latest != 0)[:, :, None])
    unreached = unreached_links(values, fitted)
    fitted[unreached] = 1.0
    needed = ahead.any(axis=1) & ~unreached
    factors = np.where(needed | (fitted > 0), fitted, 1.0)
    onward = to_ultimate(factors)
    developed = 1 / onward[:, columns]
    ultimate = latest / developed
    reserve = ultimate * (1 - developed)
    refused = ~(factors > 0).all(axis=1)
    usable = ~refused & (np.abs(np.log(onward)) < np.log(FACTOR_LIMIT)).all(axis=1)
    usable &= (np.abs(reserve) < LARGEST_RESULT).all(axis=1)
    se, spread, odd = np.full(len(values), np.nan), None, ~usable & ~refused
    odd |= with_errors and average.kind not in POWERS
    if with_errors and average.kind in POWERS:
        seen, volumes = scatter(values, weights, average.kind)
        squared = np.where(needed, by_macks_rule(seen), 0.0)
        variances = np.where(needed, squared / borrowed(volumes), 0.0)
        process, _, parameter = Model(
            ultimate, ahead * 1.0, factors, squared, variances, POWERS[average.kind]
        ).variances()
        se = np.sqrt(process.sum(axis=1) + parameter)
        too_early = unreached[:, 0] & latest.any(axis=1)
        spread = Spread(volumes, np.isnan(seen), np.isnan(squared), too_early)
        no_sigma = spread.unknown.any(axis=1) | too_early
        odd |= usable & ~no_sigma & ~(se < LARGEST_RESULT)
        se[~usable | no_sigma] = np.nan
    steps = values, weights, fitted, unreached, needed
    return Batch(*steps, latest, ultimate, reserve, se, spread, usable, odd)
