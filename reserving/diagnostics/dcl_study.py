"""The simulation study of Martínez-Miranda, Nielsen and Verrall (2012), section 6."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from reserving.arrays import Flags, Floats, Ints
from reserving.data.arguments import whole_number
from reserving.data.table import Table, grid
from reserving.data.triangle import Triangle, timeline_of, with_values
from reserving.doubts import Doubt, Gathering, warn
from reserving.errors import ReservingError, counted, listed
from reserving.estimates.cash_flows import future_periods
from reserving.estimates.uncertainty import StochasticResult, errors_of, simulation
from reserving.methods.chain_ladder_errors.bootstrap import bootstrap
from reserving.methods.claim_counts.dcl_estimation import (
    dispersion,
    estimate,
    ladder,
    per_claim,
    settled,
)
from reserving.methods.claim_counts.dcl_moments import by_period_of
from reserving.methods.claim_counts.dcl_simulation import Simulator
from reserving.methods.claim_counts.double_chain_ladder import double_chain_ladder
from reserving.methods.shared.requirements import past
from reserving.methods.shared.waiting import of_bootstrap, of_double_chain_ladder
from reserving.reading import TriangleLike, as_triangle

_STANDARD = partial(estimate, rescaled=False, adjusted=False)
_LEVELS = (0.5, 0.95, 0.99)
# Bootstrapped sets times runs times cells: about five minutes. And sets times cells, for memory.
_MOST_DRAWN, _MOST_HELD = 300_000_000, 10_000_000
_SECONDS, _FEWEST = 1.0, 3
# A simulation error of this share of a total is doubted.
_ROUGH = 0.03


@np.errstate(all="ignore")
def dcl_study(
    paid: TriangleLike,
    counts: TriangleLike,
    *,
    sets: int = 100,
    runs: int = 999,
    seed: int = 1,
    bootstrapped: int | None = None,
) -> Table:
    """Make up `sets` paid triangles from the double chain ladder's fit, and try three bootstraps.

    By future period: the mean over the sets of each bootstrap's percentiles, beside the "actual"
    ones, of one future drawn from each set's own fit.

    Every set is fitted, but only so many are `bootstrapped`: by default, about a second's worth.
    The others' percentiles are taken to lie as far from their forecasts as these do. The last
    two rows give the simulation error of each total, and the number of sets behind it.
    """
    triangle, numbers = as_triangle(paid), as_triangle(counts)
    count = whole_number(sets, "number of sets", 2, 10_000)
    runs, random = simulation(triangle, runs, seed)
    few = _how_many(bootstrapped, triangle, count, runs)
    whole = double_chain_ladder(triangle, numbers, runs=10)
    errors_of(whole)  # refuses what cannot be simulated
    known, observed = past(triangle), np.nan_to_num(numbers.incremental)
    fit = _STANDARD(triangle.incremental, observed, known)
    spread = (
        dispersion(triangle.incremental, observed, known, fit, int(np.count_nonzero(fit.delays)))
        - 1
    )
    simulator = Simulator(observed, known, fit, float(spread), _STANDARD, False, random)
    pasts, kept = simulator.pasts(count), whole.ages > triangle.latest_age[:, None]
    periods = future_periods(triangle, whole.ages)
    _, actual = simulator.futures(*simulator.refitted(pasts), fit.counts * ~known, periods, kept)
    width = actual.shape[1]
    models: dict[str, Callable[..., StochasticResult]] = {
        "DCL": partial(double_chain_ladder, counts=numbers),
        "MNNV": partial(double_chain_ladder, counts=numbers, model="mnnv"),
        "Chain ladder": bootstrap,
    }
    seeds = random.integers(1, 2**53, count).tolist()
    found = {"Actual": np.vstack([_percentiles(actual, width).T, [np.nan] * 3, [count] * 3])}
    forecasts = _forecasts(pasts, observed, known, periods, kept)
    for (name, model), forecast in zip(models.items(), forecasts, strict=True):
        made_up = (with_values(triangle, one.cumsum(axis=1) + 0 * triangle.values) for one in pasts)
        seeded = zip(made_up, seeds, strict=True)
        each = _bootstraps(name, partial(model, runs=runs), seeded, few, width)
        found[name] = _over_all_sets(each, _with_total(forecast, width))
    if rough := [name for name in models if (found[name][-2] > _ROUGH * found[name][-3]).any()]:
        text = f"The percentiles of {listed(rough)} are rough: see the error of the total."
        warn(Doubt(f"{text} Ask for more sets, and more of them bootstrapped."))
    timeline = timeline_of(triangle)
    labels = (
        timeline.calendar_label(timeline.valued_at + timeline.step * k) for k in range(1, width + 1)
    )
    header = [f"{name} {level:.0%}" for name in found for level in _LEVELS]
    rows = [*labels, "Total", "Error of the total", "Sets"]
    return grid("Period", rows, header, np.hstack(list(found.values())))


def _over_all_sets(each: dict[int, Floats], forecasts: Floats) -> Floats:
    """By period and level, from some sets' percentiles; then the total's error, and how many."""
    percentiles, own = np.array(list(each.values())), forecasts[list(each)]
    mean = percentiles.mean(axis=0)
    mean = np.where(mean > 0, np.maximum(mean + forecasts.mean(axis=0) - own.mean(axis=0), 0), mean)
    margins = percentiles[..., -1] - own[:, -1:]
    variance = margins.var(axis=0, ddof=1) / len(own) + forecasts[:, -1].var() / len(forecasts)
    return np.vstack([mean.T, np.sqrt(variance), [len(own)] * 3])


def _how_many(bootstrapped: int | None, triangle: Triangle, sets: int, runs: int) -> int:
    if bootstrapped is None:
        each = 2 * of_double_chain_ladder(triangle, runs) + of_bootstrap(triangle, runs)
        few = min(max(int(_SECONDS / (each + 0.02)), _FEWEST), sets)
    else:
        few = whole_number(bootstrapped, "number of sets to bootstrap", 2, sets)
    cells = triangle.values.size
    if few * runs * cells > _MOST_DRAWN or sets * cells > _MOST_HELD:
        raise ReservingError("So many sets and runs would take too long. Ask for fewer.")
    return few


def _forecasts(
    pasts: Floats, counts: Floats, known: Flags, periods: Ints, kept: Flags
) -> Iterator[Floats]:
    """By set and period, for each of the three models in turn."""
    for estimator in (_STANDARD, per_claim):
        fit = estimator(pasts, counts, known)
        claims = settled(np.where(known, counts, fit.counts), fit.delays)
        yield by_period_of(claims, fit.severities, periods, kept)
    ultimates, shares = ladder(pasts, known)
    yield by_period_of(
        np.broadcast_to(shares[:, None], pasts.shape),
        ultimates,
        periods[:, : known.shape[1]],
        ~known,
    )


def _bootstraps(
    name: str,
    model: Callable[..., StochasticResult],
    sets: Iterable[tuple[Triangle, int]],
    few: int,
    width: int,
) -> dict[int, Floats]:
    """The percentiles of the first few sets, each with its seed, that the model can simulate."""
    found, passed = dict[int, Floats](), list[ReservingError]()
    for k, (triangle, seed) in enumerate(sets):
        try:
            with Gathering(keep=lambda _: False):  # a made-up set's warnings are of no concern
                by_period = errors_of(model(triangle, seed=seed)).by_period
        except ReservingError as refusal:
            passed.append(refusal)
            continue
        assert by_period is not None
        found[k] = _percentiles(by_period, width)
        if len(found) == few:
            break
    if passed:
        text = f"The {name} bootstrap cannot use {counted(len(passed), 'made-up set')}."
        if len(found) < 2:
            raise ReservingError(f"{text} {passed[0]}")
        warn(f"{text} Its spread comes from the others. {passed[0]}")
    return found


def _percentiles(by_period: Floats, width: int) -> Floats:
    return np.asarray(np.quantile(_with_total(by_period, width), _LEVELS, axis=0))


def _with_total(by_period: Floats, width: int) -> Floats:
    flows = np.pad(by_period, ((0, 0), (0, width - by_period.shape[1])))
    return np.column_stack([flows, flows.sum(axis=1)])
