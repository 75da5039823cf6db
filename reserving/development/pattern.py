"""The development pattern: a factor from each age to the next, and a tail."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from reserving.arrays import Flags, Floats, Ints, frozen
from reserving.data.arguments import one_cell, one_word
from reserving.data.cells import CellsLike, is_blank
from reserving.data.table import Table, grid
from reserving.data.triangle import (
    Triangle,
    check_size,
    holds_claims,
    links_from_zero,
    links_reached,
    timeline_of,
    whole_values,
)
from reserving.development import ladder_warnings
from reserving.development.averages import Average, average_factors, link_weights
from reserving.development.exclusions import excluded_ratios
from reserving.development.interpolation import (
    CURVE,
    STRAIGHT,
    developed_between,
    like_age,
    share_occurred,
)
from reserving.development.selections import Chosen, chosen_factors, mistaken_for_link_ratios
from reserving.development.tails import NO_TAIL, Tail, tail_for
from reserving.doubts import Doubt
from reserving.errors import ReservingError, UnsuitedError, listed
from reserving.reading import TriangleLike, as_triangle

if TYPE_CHECKING:
    import pandas as pd

FACTOR_LIMIT = 1e100


class Fitting(NamedTuple):
    """How a pattern was made. Get a pattern's with `fitting_of`."""

    average: Average
    #: Months in a development period.
    step: int
    #: Months in an origin period.
    grain: int
    tail: Tail
    #: The factors that have an average of their own, by position.
    mixed: tuple[tuple[int, Average], ...] = ()
    #: How many of the last factors are 1 only because no claims have come that far.
    unreached: int = 0
    interpolate: str = CURVE
    #: The user's own ages and proportions developed, where they lie between the triangle's.
    between: tuple[tuple[int, float], ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Pattern:
    """How an origin grows to its ultimate. Make one with `fit_pattern`."""

    #: Ages in months; `factors[j]` leads from `ages[j]` to `ages[j + 1]`, and is NaN if unknown.
    ages: Ints
    factors: Floats
    #: 1 for each link ratio behind the averages, by origin and starting age.
    weights: Floats
    #: Which factors the user selected.
    selected: Flags
    warnings: tuple[str, ...]
    _fitting: Fitting

    @property
    def tail(self) -> float:
        """The factor from the last age to ultimate."""
        return self._fitting.tail.factor

    @cached_property
    def to_ultimate(self) -> Floats:
        """The factor from each age to ultimate."""
        return frozen(to_ultimate(self.factors, self.tail))

    @cached_property
    def developed(self) -> Floats:
        """The proportion of the ultimate reached at each age."""
        with np.errstate(all="ignore"):
            developed = 1 / self.to_ultimate
        return frozen(np.where(np.isfinite(developed), developed, np.nan))

    def developed_at(self, age: Ints | int) -> Floats:
        """The proportion developed at any ages, interpolated between the pattern's own."""
        self._require_factors_from(int(np.asarray(age).min()))
        return share_developed(self, age)

    def table(self) -> Table:
        factors = np.append(self.factors, self.tail)
        values = np.column_stack([factors, self.to_ultimate, self.developed])
        return grid("Age", self.ages.tolist(), ["Factor", "To ultimate", "Developed"], values)

    def to_frame(self) -> "pd.DataFrame":
        return self.table().to_frame()

    def __repr__(self) -> str:
        return f"Pattern ({self._fitting.average}; the last factor is the tail)\n{self.table()}"

    @cached_property
    def _run_off(self) -> tuple[Ints, Floats]:
        if self.tail == 1:
            return self.ages, self.developed
        later = self._fitting.tail.developed
        months = self.ages[-1] + self._fitting.step * np.arange(1, len(later) + 1)
        return np.append(self.ages, months), np.append(self.developed, later)

    @cached_property
    def _known(self) -> tuple[Ints, Floats]:
        ages, developed = self._run_off
        if not self._fitting.between:
            return ages, developed
        points = dict(self._fitting.between) | dict(zip(ages.tolist(), developed, strict=True))
        return np.array(sorted(points)), np.array([points[age] for age in sorted(points)])

    def _require_factors_from(self, age: int) -> None:
        first = max(int(self.ages.searchsorted(age, side="right")) - 1, 0)
        usable = (self.factors[first:] > 0) & (self.factors[first:] < np.inf)
        if usable.all():
            if 1 / FACTOR_LIMIT < self.to_ultimate[first] < FACTOR_LIMIT:
                return
            raise ReservingError(
                f"The factors from age {age} multiply to {self.to_ultimate[first]:g}. "
                "Check the data, or select the factors."
            )
        j = first + int(usable.argmin())
        has_ratios = j < self.weights.shape[1] and self.weights[:, j].any()
        average = self._fitting.average.kind if has_ratios else None
        raise ladder_warnings.no_factor(self.ages[j], self.ages[j + 1], self.factors[j], average)


def fitting_of(pattern: Pattern) -> Fitting:
    return pattern._fitting


def run_off(pattern: Pattern) -> tuple[Ints, Floats]:
    """Ages and proportions developed, carried on through the tail."""
    return pattern._run_off


def share_developed(pattern: Pattern, age: Ints | Floats | int) -> Floats:
    """As `Pattern.developed_at`, but NaN where a factor is missing."""
    fitting = pattern._fitting
    return developed_between(*pattern._known, fitting.grain, np.asarray(age), fitting.interpolate)


def share_of_occurred(pattern: Pattern, age: Ints, wait: Ints) -> Floats:
    """Of the claims that have occurred by some age, the share developed after a further wait."""
    grain = pattern._fitting.grain
    like = like_age(age, wait, grain)
    return share_developed(pattern, like) / share_occurred(like, grain)


def developed_now(pattern: Pattern, triangle: Triangle, at_stake: Floats) -> Floats:
    """Each origin's proportion developed. With nothing `at_stake`, it may be unknown."""
    if at_stake.all():
        return pattern.developed_at(triangle.latest_age)
    if at_stake.any():
        pattern.developed_at(triangle.latest_age[at_stake != 0])
    developed = share_developed(pattern, triangle.latest_age)
    return np.where(developed > 0, developed, np.nan)


def grossed_up(latest: Floats, developed: Floats) -> Floats:
    """The chain ladder's ultimates. Nothing stays nothing, whatever the pattern."""
    return np.divide(latest, developed, out=np.zeros(len(latest)), where=latest != 0)


@np.errstate(all="ignore")
def to_ultimate(factors: Floats, tail: float = 1.0) -> Floats:
    """The product of the factors from each age on, and the tail, along the last axis."""
    products = np.empty((*factors.shape[:-1], factors.shape[-1] + 1))
    products[..., 0], products[..., 1:] = tail, factors[..., ::-1]
    return np.multiply.accumulate(products, axis=-1)[..., ::-1]


def scaled_development(factors: Floats, scale: float) -> Floats:
    """Factors whose growth, the part above 1, is so many times as great."""
    return 1 + (factors - 1) * scale


def fit_pattern(
    triangle: TriangleLike,
    *,
    factors: CellsLike = None,
    tail: CellsLike = None,
    exclude: CellsLike = None,
    interpolate: CellsLike = None,
) -> Pattern:
    """Average a triangle's link ratios into a pattern.

    `factors` is an average in words ("volume", "simple 5 exhilo") or a list of selected factors,
    in which None means the volume average and words mean that average. Factors past the
    triangle's last age extend the pattern. A list may start with "to ultimate" or "developed", or
    be a pattern's table. `exclude` is text ("2021:12, CY2024") or marks shaped
    like the triangle. `tail` is a factor, or a curve such as "exponential from 36". It may
    be fitted "to 96" and "without 48 60", and take the place of the factors "at 72" and after.
    Between its ages, the pattern will `interpolate` along a "curve" or a "straight" line.

    >>> fit_pattern([[100, 150, 165], [110, 176], [120]], factors="simple").factors
    array([1.55, 1.1 ])
    """
    triangle = as_triangle(triangle)
    values = whole_values(triangle)
    excluded = None if exclude is None else excluded_ratios(exclude, triangle)
    chosen = chosen_factors(factors, triangle)
    average, choices = chosen.average, chosen.exceptions
    weights = link_weights(values, average, excluded)
    fitted = average_factors(values, weights, average.kind)

    # The last column may hold nothing but a part period, which gives no factor.
    reached = links_reached(triangle) + 1
    count = max(reached - 1, 0, *(j + 1 for j in choices))
    check_size(1, count + 1)
    ages, step = triangle.ages, timeline_of(triangle).step
    warnings = mistaken_for_link_ratios(chosen, fitted[: reached - 1]) if choices else []
    if count > len(fitted):
        ages = np.append(ages, ages[-1] + step * np.arange(1, count - len(fitted) + 1))
        fitted = np.append(fitted, np.full(count - len(fitted), np.nan))
        text = f"The selected factors run past the data, to age {ages[-1]}."
        # One too many, after a blank, is a row that was selected with its label's cell.
        shifted = count == reached and 0 not in choices and len(choices) == count - 1
        warnings.append(Doubt(f"{text} The first is blank.") if shifted else text)
    selected = np.zeros(count, dtype=bool)
    for j, choice in choices.items():
        if isinstance(choice, float):
            fitted[j], selected[j] = choice, True
        elif j < weights.shape[1]:
            column = link_weights(values, choice, excluded)
            weights[:, j], fitted[j] = column[:, j], average_factors(values, column, choice.kind)[j]
    ages, fitted, unreached = ages[: count + 1], fitted[:count], 0
    if count and np.isnan(fitted[-1]):
        unreached = int(unreached_links(values[:, : count + 1], fitted).sum())
        fitted[count - unreached :] = 1.0
        if unreached and is_blank(tail):
            last, advice = ages[count - unreached], ladder_warnings.NONE_ASSUMED
            warnings.append(ladder_warnings.nothing_past(holds_claims(triangle), last, advice))
    if triangle.latest_age.max() > ages[-1]:
        warnings.append(
            f"The part period after age {ages[-1]} gives no factor, so younger origins stop at "
            f"age {ages[-1]}. Give a tail if claims develop further."
        )
    if not values.all() and (from_zero := links_from_zero(triangle.values)).any():
        warnings.append(ladder_warnings.from_zero(triangle, from_zero))
    seen = count - unreached
    beyond = tail_for(_one_tail(tail, chosen), ages[: seen + 1], fitted[:seen], step, True)
    if attached := len(beyond.attached):
        if replaced := [ages[j] for j in range(seen - attached, seen) if j in choices]:
            text = f"The curve takes the place of the factors selected from age {listed(replaced)}."
            warnings.append(Doubt(f"{text} Attach it later to keep them."))
        fitted[seen - attached : seen], selected[seen - attached : seen] = beyond.attached, True
    if (average.drop_high or average.drop_low) and not choices:
        plain = replace(average, drop_high=False, drop_low=False)
        if np.array_equal(weights, link_weights(values, plain, excluded)):
            text = "No age has enough ratios to leave out its highest or lowest, so all are used."
            warnings.append(Doubt(text))
    how = CURVE if interpolate is None else interpolation_named(interpolate)
    own = tuple((j, choice) for j, choice in choices.items() if isinstance(choice, Average))
    return Pattern(
        ages=frozen(ages),
        factors=frozen(fitted),
        weights=frozen(weights),
        selected=frozen(selected),
        warnings=(*warnings, *beyond.warnings),
        _fitting=Fitting(
            average, step, triangle.grain, beyond, own, unreached, how, chosen.between
        ),
    )


def interpolation_named(word: CellsLike) -> str:
    word = one_word(word, "interpolation", (CURVE, STRAIGHT, "straight line", "linear"))
    return CURVE if word == CURVE else STRAIGHT


def known_pattern(ages: Ints, developed: Floats, grain: int, interpolate: str) -> Pattern:
    """A pattern that was kept as its proportions developed, which end at 1."""
    factors, step = developed[1:] / developed[:-1], int(np.diff(ages, prepend=0)[-1])
    fitting = Fitting(Average(), step, grain, NO_TAIL, interpolate=interpolate)
    return Pattern(ages, factors, np.zeros((0, len(factors))), factors > 0, (), fitting)


def unreached_links(values: Floats, factors: Floats) -> Flags:
    """The last factors, as far as they would lead only from zeros to zeros. Takes a batch."""
    sizes = np.abs(values)
    nil = (np.fmax.reduce(sizes[..., :-1] + sizes[..., 1:], axis=-2) == 0) & np.isnan(factors)
    return np.asarray(np.logical_and.accumulate(nil[..., ::-1], axis=-1)[..., ::-1])


def _one_tail(tail: CellsLike, chosen: Chosen) -> CellsLike:
    if chosen.tail is None:
        return tail
    if tail is not None and one_cell(tail, "tail") not in (None, 1):
        raise ReservingError(
            "Factors to ultimate already hold any tail. Leave the tail out, and give it as the "
            "last of them."
        )
    return f"factor {chosen.tail!r}"


def pattern_from_shares(
    triangle: Triangle, shares: Floats, method: str, tail: CellsLike = None
) -> Pattern:
    """The pattern whose increments, from the triangle's first age on, are in these proportions."""
    if not len(shares) or np.isnan(shares).any():
        age = triangle.ages[int(np.append(np.isnan(shares), True).argmax())]
        raise UnsuitedError(
            f"{method} needs an increment over the whole period to age {age}, and none is known."
        )
    ages, totals = triangle.ages[: len(shares)], shares.cumsum()
    with np.errstate(all="ignore"):
        factors = np.where(totals[:-1] == 0, np.nan, totals[1:] / totals[:-1])
    # Before the first increment, nothing has developed.
    factors[np.logical_and.accumulate(totals[:-1] == 0)] = np.inf
    return pattern_from_factors(
        triangle, factors, tail_for(tail, ages, factors, timeline_of(triangle).step)
    )


def pattern_from_factors(
    triangle: Triangle, factors: Floats, tail: Tail, interpolate: str = CURVE
) -> Pattern:
    """Factors from the triangle's first age on, which are no average of its link ratios."""
    return Pattern(
        triangle.ages[: len(factors) + 1],
        frozen(factors),
        np.zeros((len(triangle.origins), len(factors))),
        np.zeros(len(factors), dtype=bool),
        tail.warnings,
        Fitting(
            Average(), timeline_of(triangle).step, triangle.grain, tail, interpolate=interpolate
        ),
    )
