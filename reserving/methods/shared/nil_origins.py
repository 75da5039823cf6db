"""Setting aside the origins that have no claims, for a method that cannot pass over them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar, cast

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.data.arguments import by_origin
from reserving.data.cells import is_blank, to_rows
from reserving.data.source import Source
from reserving.data.triangle import Triangle, each_marked, timeline_of, with_values
from reserving.doubts import NilOriginsDoubt, warn
from reserving.estimates.results import Cells, Column, Result, with_workings, workings_of
from reserving.estimates.uncertainty import Errors, StochasticResult, errors_of, stochastic

_Result = TypeVar("_Result", bound=Result)

_VOLUMES = ("premium", "exposure")
_BY_ORIGIN = (
    *_VOLUMES,
    "lr",
    "notices",
    "claim_size",
    "estimate",
    "index",
    "on_level",
    "ultimate_counts",
    "ultimates",
    "ratios",
    "prior_cv",
)
# These speak of the origins in ways that cannot be cut down.
_LAID_OVER = ("exclude", "cell_weights", "booked", "pattern", "monthly_counts", "shares")


def nil_origins(given: dict[str, Any], takes_volumes: bool) -> Flags | None:
    """Those with no claims in any triangle, and before the book began or with no volume."""
    triangles = [one for value in given.values() for one in _triangles(value)]
    main = triangles[0]
    if any(given.get(name) is not None for name in _LAID_OVER) or any(
        one.values.shape != main.values.shape for one in triangles
    ):
        return None
    nil = ~np.any([np.abs(one.values) > 0 for one in triangles], axis=(0, 2))
    if takes_volumes:
        own = [by_origin(given[n], main, n, nil) for n in _VOLUMES if not is_blank(given.get(n))]
        for volumes in own or ([] if main.premium is None else [main.premium]):
            nil &= ~(volumes > 0) | np.logical_and.accumulate(nil)
    return np.asarray(nil) if nil.any() and (~nil).sum() > 1 else None


def without(nil: Flags, method: Callable[..., _Result], given: dict[str, Any]) -> _Result:
    """The method's result on the other origins, with these put back at zero."""
    main = next(value for value in given.values() if isinstance(value, Triangle))
    fewer = dict(given)
    for name, value in given.items():
        if cut := [_cut(one, ~nil) for one in _triangles(value)]:
            fewer[name] = cut if isinstance(value, list) else cut[0]
        elif name in _BY_ORIGIN and sum(map(len, to_rows(value))) > 1:
            fewer[name] = by_origin(value, main, name, nil)[~nil]
    result = _put_back(method(**fewer), main, ~nil)
    origins = each_marked(main, nil)
    text = f"{origins} has no claims. It is left out of the fit, and has no reserve."
    warn(NilOriginsDoubt(text))
    return result


def _triangles(value: object) -> list[Triangle]:
    found = value if isinstance(value, list) else [value]
    return [one for one in found if isinstance(one, Triangle)]


def _cut(triangle: Triangle, kept: Flags) -> Triangle:
    timeline = timeline_of(triangle)
    width = int(timeline.latest_column[kept].max()) + 1
    return Triangle(
        triangle.values[kept, :width],
        timeline.origins.taken(kept.nonzero()[0].tolist()),
        triangle.ages[:width],
        valuation=timeline.stated_valuation,
        premium=None if triangle.premium is None else triangle.premium[kept],
        source=Source(triangle.source.reading),
    )


def _spread(values: Floats, kept: Flags, width: int | None = None, fill: float = 0.0) -> Floats:
    """Rows by origin, with a row for each that was left out, and columns up to any `width`."""
    full = np.full((len(kept), *(values.shape[1:] if width is None else [width])), fill)
    if width is None:
        full[kept] = values
    else:
        full[kept, : values.shape[1]] = values
    return full


def _put_back(result: _Result, main: Triangle, kept: Flags) -> _Result:
    width, workings = len(main.ages), workings_of(result)

    def column(one: Column) -> Column:
        return Column(_spread(one.values, kept, fill=np.nan), one.total)

    pattern, cells = result.pattern, partial(_cells, workings.cells, main, kept)
    whole = replace(
        with_workings(
            result,
            cells=cells,
            whole=None if workings.whole is None else _spread(workings.whole, kept),
        ),
        triangle=with_values(main, _spread(result.triangle.values, kept, width) + 0 * main.values),
        reserve=_spread(result.reserve, kept),
        pattern=pattern and replace(pattern, weights=_spread(pattern.weights, kept, width - 1)),
        columns={name: column(one) for name, one in result.columns.items()},
    )
    if not isinstance(result, StochasticResult):
        return whole
    return cast(_Result, stochastic(whole, partial(_errors, result, kept)))


def _cells(fewer: Callable[[], Cells], main: Triangle, kept: Flags) -> Cells:
    own = fewer()
    parts = {name: _spread(part, kept) for name, part in (own.parts or {}).items()}
    fitted = _spread(own.fitted, kept, len(main.ages)) + 0 * main.values
    return Cells(own.ages, _spread(own.increments, kept), fitted, parts)


def _errors(fewer: StochasticResult, kept: Flags) -> Errors:
    errors = errors_of(fewer)

    def column(one: Column) -> Column:
        return Column(_spread(one.values, kept), one.total)

    return replace(
        errors,
        se=column(errors.se),
        process=errors.process and column(errors.process),
        parameter=errors.parameter and column(errors.parameter),
        systemic=errors.systemic and column(errors.systemic),
        by_origin=None if errors.by_origin is None else _spread(errors.by_origin.T, kept).T,
    )
