"""What a stochastic method adds to a result: errors and percentiles."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from reserving.arrays import Floats, frozen
from reserving.data.arguments import one_number, whole_number
from reserving.data.table import Table, grid
from reserving.data.triangle import Triangle
from reserving.development import ladder_warnings
from reserving.doubts import Doubt
from reserving.errors import ReservingError
from reserving.estimates import distributions
from reserving.estimates.distributions import Law, probability
from reserving.estimates.results import Column, Result

MOST_RUNS = 1_000_000
# Figures kept in memory, and cells simulated: about 800 MB, and a minute.
_MOST_KEPT, _MOST_DRAWN = 100_000_000, 1_000_000_000
LEVELS = (0.5, 0.75, 0.9, 0.95, 0.99, 0.995)


@dataclass(frozen=True, eq=False)
class Errors:
    """Prediction errors, by origin and in total."""

    se: Column
    process: Column | None = None
    parameter: Column | None = None
    # Simulated reserves, one run a row: by origin, and by future period.
    by_origin: Floats | None = None
    by_period: Floats | None = None
    # Without simulations, percentiles follow the law, unless there is a bound.
    law: Law = "log-normal"
    bound: Callable[[float], float] | None = None
    warnings: tuple[str, ...] = ()
    # The errors of some fraction of each origin's reserve.
    of_part: Callable[[Floats], "Errors"] | None = None
    # An error that all origins share, as a share of the reserve. `widened` adds it.
    systemic_share: float = 0.0
    systemic: Column | None = None

    def widened(self, reserve: Floats) -> "Errors":
        if not (share := self.systemic_share):
            return self
        by_origin, total = share * np.abs(reserve), share * abs(float(reserve.sum()))
        se = Column(np.hypot(self.se.values, by_origin), math.hypot(self.se.total or 0, total))
        return replace(self, se=se, systemic_share=0.0, systemic=Column(by_origin, total))

    @classmethod
    def from_variances(
        cls, process: Floats, parameter: Floats, total_parameter: float, **extra: Any
    ) -> "Errors":
        """Process variances add over origins. Parameter variances do not, so they need a total."""

        def root(by_origin: Floats, total: float) -> Column:
            return Column(np.sqrt(np.maximum(by_origin, 0)), math.sqrt(max(total, 0)))

        total_process = extra.pop("total_process", float(process.sum()))
        return cls(
            root(process + parameter, total_process + total_parameter),
            root(process, total_process),
            root(parameter, total_parameter),
            **extra,
        )

    @classmethod
    def of_process(cls, variances: Floats, law: Law = "log-normal") -> "Errors":
        """Of independent origins, in a model that takes its parameters as known."""
        se = cls.from_variances(variances, 0 * variances, 0.0).se
        note = "The error is process error only: it takes the estimates as known."
        return cls(se, law=law, warnings=(note,))

    @classmethod
    def from_runs(cls, by_origin: Floats, by_period: Floats | None, **extra: Any) -> "Errors":
        se = Column(by_origin.std(axis=0, ddof=1), float(by_origin.sum(axis=1).std(ddof=1)))
        return cls(se, by_origin=frozen(by_origin), by_period=by_period, **extra)


def systemic_share(systemic: object) -> float:
    share = one_number(systemic, "systemic error")
    if not 0 <= share <= 2:
        raise ReservingError(
            f"The systemic error is {share:g}. Give a share of the reserve, such as 0.25 for 25%."
        )
    return share


def extreme_runs(by_origin: Floats) -> tuple[str, ...]:
    totals = by_origin.sum(axis=1)
    lower, upper = np.quantile(totals, [0.25, 0.75])
    text = "A few extreme runs drive the mean and the error. Rely on the percentiles."
    squares, rounding = (totals - totals.mean()) ** 2, 1e-9 * abs(upper)
    # Of a thousand runs or more, no one should make a fifth of the variance.
    one_weighs = len(totals) >= 1000 and squares.max() > 0.2 * squares.sum() + rounding**2
    return (Doubt(text),) * bool(one_weighs or totals.std() > 3 * (upper - lower) + rounding)


def most_runs(triangle: Triangle) -> int:
    return min(_MOST_KEPT // sum(triangle.values.shape), _MOST_DRAWN // triangle.values.size)


def simulation(triangle: Triangle, runs: object, seed: object) -> tuple[int, np.random.Generator]:
    """The number of runs, within the limits, and the generator that a seed names."""
    count = whole_number(runs, "number of runs", 10, MOST_RUNS)
    if count > (most := most_runs(triangle)):
        raise ReservingError(
            f"{count:,} runs of a triangle this large would take too much memory or time. "
            f"Ask for {most:,} or fewer."
        )
    return count, generator(seed)


def generator(seed: object) -> np.random.Generator:
    # Named, since numpy's default generator may change and the same seed must give the same runs.
    return np.random.Generator(np.random.SFC64(whole_number(seed, "seed", 1, 2**53)))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StochasticResult(Result):
    """A result with a prediction error. The reserve stands even where that cannot be estimated."""

    _estimate_errors: Callable[[], Errors]

    @property
    def se(self) -> Floats:
        """The prediction error of each origin's reserve."""
        return self._errors.se.values

    @property
    def total_se(self) -> float:
        return float(self._errors.se.total or 0)

    @property
    def simulations(self) -> Floats | None:
        """The simulated reserves by run and origin, if the method simulates."""
        return self._errors.by_origin

    def percentile(self, p: float) -> float:
        """The total reserve that suffices with probability `p`, such as 0.75."""
        errors, level = self._errors, probability(p)
        if errors.by_origin is not None:
            return float(np.quantile(errors.by_origin.sum(axis=1), level))
        if errors.bound is not None:
            return errors.bound(level)
        return distributions.quantile(self.total_reserve, self.total_se, level, errors.law)

    def tail_value_at_risk(self, p: float) -> float:
        """The mean total reserve in the outcomes beyond the percentile `p`."""
        errors, level = self._errors, probability(p)
        if errors.by_origin is not None:
            return float(tail_means(errors.by_origin.sum(axis=1)[:, None], level)[0])
        return distributions.tail_mean(self.total_reserve, self.total_se, level, errors.law)

    def probability_of(self, reserve: float) -> float:
        """The probability that a total reserve suffices."""
        errors = self._errors
        if errors.by_origin is not None:
            return float((errors.by_origin.sum(axis=1) <= reserve).mean())
        return distributions.level_of(self.total_reserve, self.total_se, reserve, errors.law)

    def _warnings(self) -> tuple[str, ...]:
        outcome = self._outcome
        notes = (
            outcome.warnings
            if isinstance(outcome, Errors)
            else (ladder_warnings.no_error(outcome),)
        )
        whole = float(np.abs(self.ultimate).sum())
        if isinstance(outcome, Errors) and (error := outcome.se.total or 0) > whole > 0:
            notes += (ladder_warnings.vast_error(error, whole),)
        return (*super()._warnings(), *notes)

    def table(self, show: str = "summary") -> Table:
        """Also "percentiles" and "cashflow percentiles", or with levels: "percentiles 0.8"."""
        name, found, rest = str(show).lower().partition("percentiles")
        if not found or name not in ("", "cashflow "):
            return super().table(show)
        levels = [probability(word) for word in rest.replace(",", " ").split()] or LEVELS
        return self._percentiles(list(levels), by_period=bool(name))

    def _shows(self) -> list[str]:
        return [*super()._shows(), "percentiles", "cashflow percentiles"]

    @cached_property
    def _outcome(self) -> Errors | ReservingError:
        try:
            with np.errstate(all="ignore"):
                errors = self._estimate_errors().widened(self.reserve)
                self._require_finite(errors.se.values + (errors.se.total or 0))
        except ReservingError as refusal:
            return refusal
        return errors

    @property
    def _errors(self) -> Errors:
        if isinstance(self._outcome, ReservingError):
            raise self._outcome
        return self._outcome

    def _summary(self) -> dict[str, Column]:
        columns, errors = super()._summary(), self._outcome
        if isinstance(errors, Errors):
            extra = {
                "SE": errors.se,
                "Process SE": errors.process,
                "Parameter SE": errors.parameter,
                "Systemic SE": errors.systemic,
            }
            columns |= {name: column for name, column in extra.items() if column}
        return columns

    def _percentiles(self, levels: list[float], by_period: bool) -> Table:
        errors = self._errors
        runs = errors.by_period if by_period else errors.by_origin
        labels = list(self.triangle.origins)
        if runs is not None:
            if by_period:
                labels = self._period_labels(runs.shape[1])
            runs = np.column_stack([runs, runs.sum(axis=1)])
            tails = [tail_means(runs, level) for level in levels]
            rows = [
                runs.mean(axis=0),
                runs.std(axis=0, ddof=1),
                *np.quantile(runs, levels, axis=0),
                *tails,
            ]
            values = np.column_stack(rows)
        elif by_period:
            raise ReservingError(f"{self.method} gives no range by period here.")
        else:
            means, ses = [*self.reserve, self.total_reserve], [*self.se, self.total_se]
            measures = (distributions.quantile, distributions.tail_mean)
            values = np.array(
                [
                    [mean, se, *(of(mean, se, p, errors.law) for of in measures for p in levels)]
                    for mean, se in zip(means, ses, strict=True)
                ]
            )
        names = [f"{100 * level:.6g}%" for level in levels]
        header = ["Mean", "SE", *names, *(f"TVaR {name}" for name in names)]
        return grid("Period" if by_period else "Origin", [*labels, "Total"], header, values)


def stochastic(result: Result, errors: Callable[[], Errors]) -> StochasticResult:
    """The same estimate, with errors."""
    same = {field.name: getattr(result, field.name) for field in fields(Result)}
    return StochasticResult(**same, _estimate_errors=errors)


def errors_of(result: StochasticResult) -> Errors:
    return result._errors


def percentiles_of(result: StochasticResult, levels: Floats) -> Floats:
    if (runs := result.simulations) is not None:
        return np.asarray(np.quantile(runs.sum(axis=1), levels))
    return np.array([result.percentile(level) for level in levels.tolist()])


def tail_means(runs: Floats, p: float) -> Floats:
    worst = max(round(len(runs) * (1 - p)), 1)
    return np.asarray(np.partition(runs, -worst, axis=0)[-worst:].mean(axis=0))
