"""The variance parameters of Mack's model."""

from dataclasses import dataclass

import numpy as np

from reserving.arrays import Flags, Floats, Ints
from reserving.data.arguments import as_number, one_cell, one_word
from reserving.data.cells import CellsLike
from reserving.data.triangle import Triangle, timeline_of, whole_values
from reserving.development import ladder_warnings
from reserving.development.averages import average_factors
from reserving.development.pattern import Pattern, fitting_of
from reserving.doubts import Doubt
from reserving.errors import ReservingError
from reserving.regression import straight_line

# The power of the amount by which each average weighs a ratio.
POWERS = {"simple": 0, "volume": 1, "regression": 2}


@dataclass(frozen=True, eq=False)
class Sigmas:
    power: int
    # For each factor: sigma squared, and the weight behind it. Their ratio is its variance.
    squared: Floats
    volumes: Floats
    warnings: tuple[str, ...] = ()


def steps_ahead(ages: Ints, latest_age: Ints) -> Floats:
    """By origin and step. A part of a step has that part of its variance.

    The time before the first age has no ratios, and counts as more of the first step.
    """
    ahead = np.maximum((ages[1:] - latest_age[:, None]) / (ages[1:] - ages[:-1]), 0.0)
    np.minimum(ahead[:, 1:], 1.0, out=ahead[:, 1:])
    return np.asarray(ahead)


def parse_last_sigma(last_sigma: CellsLike) -> str | float:
    cell = one_cell(last_sigma, "last sigma")
    if isinstance(cell, str) and cell[0].isalpha():
        return one_word(
            cell.replace("loglinear", "log-linear"), "last sigma", ("mack", "log-linear")
        )
    sigma = as_number(cell, "The last sigma")
    if sigma < 0:
        raise ReservingError(f"The last sigma is {sigma:g}. It cannot be negative.")
    return sigma


@np.errstate(all="ignore")
def scatter(values: Floats, weights: Floats, kind: str = "volume") -> tuple[Floats, Floats]:
    """Sigma squared (NaN with under two ratios) and the volume of each factor. Takes a batch."""
    start, end = values[..., :-1], values[..., 1:]
    used = (weights > 0) & (start > 0)
    factors = average_factors(values, weights, kind)[..., None, :]
    sizes = np.where(used, start ** POWERS[kind], 0.0)
    misses = (end / start - factors) ** 2
    # Rounding alone must not give a triangle that has stopped moving a sigma.
    misses = np.where(used & ~(misses < 1e-26), misses, 0.0)
    count = used.sum(axis=-2)
    squared = (sizes * misses).sum(axis=-2) / np.where(count > 1, count - 1, np.nan)
    return squared, sizes.sum(axis=-2)


@np.errstate(all="ignore")
def by_macks_rule(squared: Floats) -> Floats:
    """Fill each gap from the two before it, or from the one if that is all. Takes a batch."""
    filled, gaps = squared.T.copy(), np.isnan(squared.T)
    for j in dict.fromkeys(gaps.nonzero()[0].tolist()):
        last, before = filled[max(j - 1, 0)], filled[max(j - 2, 0)]
        guess = np.minimum(np.fmin(last * last / before, before), last)
        filled[j] = np.where(gaps[j], guess, filled[j])
    return filled.T


def borrowed(volumes: Floats) -> Floats:
    """A factor without ratios is held to be as sure as the last that has some. Takes a batch."""
    own = volumes > 0
    steps = np.maximum(np.arange(own.shape[-1]) * own, own.argmax(axis=-1, keepdims=True))
    before = np.take_along_axis(volumes, np.maximum.accumulate(steps, axis=-1), axis=-1)
    return np.where(before > 0, before, np.inf)


def log_linear(values: Floats, at: Floats) -> Floats:
    """The exponential curve through the values above zero, at some positions counted from 0."""
    positions = np.flatnonzero(values > 0)
    if len(positions) < 2:
        return np.full(len(at), 0.0 if (values == 0).any() and not len(positions) else np.nan)
    line = straight_line(positions.astype(float), np.log(values[positions]))
    return np.asarray(np.exp(line.intercept + line.slope * at))


def sigmas_for(triangle: Triangle, pattern: Pattern, rule: str | float, needed: Flags) -> Sigmas:
    """A selected factor keeps the sigma and the error of the average that it replaces."""
    kind = fitting_of(pattern).average.kind
    if kind not in POWERS or fitting_of(pattern).mixed:
        raise ReservingError(
            "Mack's errors need one average for all ages: volume, simple or regression. "
            "The bootstrap takes any."
        )
    values, count = whole_values(triangle), len(pattern.factors)
    squared, volumes = scatter(values, pattern.weights, kind)
    squared, volumes = squared[:count], volumes[:count]
    if count > len(squared):
        squared = np.append(squared, np.full(count - len(squared), np.nan))
        volumes = np.append(volumes, np.zeros(count - len(volumes)))
    # Where no claims have come, no development is assumed, and so it has no error.
    needed = needed & (reached := np.arange(count) < count - fitting_of(pattern).unreached)
    gaps = np.isnan(squared)
    if isinstance(rule, float):
        filled = np.where(gaps, rule**2, squared)
    elif rule == "mack":
        filled = by_macks_rule(squared) if count else squared
    else:
        filled = np.where(gaps, log_linear(squared, np.arange(float(count))), squared)
    if count and not reached[0] and triangle.latest.any():
        raise ReservingError(ladder_warnings.NO_RATIO_YET)
    if (unknown := np.isnan(filled) & needed).any():
        j = int(unknown.argmax())
        raise ReservingError(ladder_warnings.no_sigma(pattern.ages[j], pattern.ages[j + 1]))
    warnings = _of_negative_starts(triangle, pattern, needed)
    if rule != "mack" and not gaps.any():
        warnings.append(Doubt("The last sigma has no effect here: every age has two ratios."))
    if rests_on_few(triangle, pattern.ages, gaps, needed, reached):
        text = ladder_warnings.few_ratios(pattern.ages[int((gaps & needed).argmax())])
        warnings.append(text if isinstance(rule, float) else Doubt(text))
    if (idle := needed & (volumes == 0)).any():
        volumes = borrowed(volumes)
        warnings.append(ladder_warnings.borrowed_volume(pattern.ages[int(idle.argmax())]))
    filled = np.where(reached, filled, 0.0)
    return Sigmas(POWERS[kind], filled, np.where(reached, volumes, np.inf), tuple(warnings))


def rests_on_few(
    triangle: Triangle, ages: Ints, gaps: Flags, needed: Flags, reached: Flags
) -> Flags:
    """Whether more sigmas are filled in than the last. Takes a batch."""
    # The oldest origin is alone for one origin period, however many ages that is.
    alone = max(triangle.grain, timeline_of(triangle).step)
    many: Flags = (gaps & needed) @ (ages[1:] - ages[:-1]) > alone
    return many if len(ages) < 3 else many | (gaps[..., 1] & (reached.sum(axis=-1) == 2))


def _of_negative_starts(triangle: Triangle, pattern: Pattern, needed: Flags) -> list[str]:
    if not (negative := triangle.values[:, :-1] < 0).any():
        return []
    negative &= pattern.weights > 0
    negative = negative[:, : len(needed)] & needed[: negative.shape[1]]
    return [ladder_warnings.negative_starts(triangle, negative)] if negative.any() else []
