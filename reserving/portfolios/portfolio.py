"""One method on every segment of a portfolio."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from reserving.arrays import Floats, frozen
from reserving.data.cells import CellsLike
from reserving.data.table import Table, blanked
from reserving.data.triangle import Triangle
from reserving.development.averages import parse_average
from reserving.doubts import as_one_text
from reserving.errors import ReservingError, counted
from reserving.estimates.results import Result, known_se
from reserving.methods.basic.chain_ladder import chain_ladder
from reserving.methods.chain_ladder_errors.mack import mack
from reserving.portfolios.batch import Batch, can_stack, ladders, shape_of
from reserving.portfolios.batch_notes import not_run, notes_of
from reserving.portfolios.sharing import segment_name, shared_out
from reserving.progress import Progress
from reserving.reading import TriangleLike

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd


class Outcome(NamedTuple):
    latest: float = np.nan
    reserve: float = np.nan
    se: float = np.nan
    #: Its warnings or its refusal.
    note: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Portfolio:
    """Each segment's totals. They are NaN for a segment that could not be run."""

    segments: tuple[str, ...]
    latest: Floats
    reserve: Floats
    se: Floats
    # A batch leaves its notes to be worked out when they are shown.
    _notes: tuple[str, ...] | Callable[[], tuple[str, ...]]

    @property
    def unusable(self) -> tuple[str, ...]:
        """The segments that have no reserve. The table says why."""
        return tuple(self.segments[k] for k in np.flatnonzero(np.isnan(self.reserve)))

    @property
    def total_reserve(self) -> float:
        """Of the segments that ran: see `unusable`."""
        return float(np.nansum(self.reserve))

    def table(self) -> Table:
        """A row for each segment, and a total. Errors do not add up, so the total has none."""
        latest = np.where(np.isnan(self.reserve), np.nan, self.latest)
        columns = {"Latest": latest, "Ultimate": latest + self.reserve, "Reserve": self.reserve}
        totals = [float(np.nansum(column)) for column in columns.values()]
        if not np.isnan(self.se).all():
            columns["SE"] = self.se
        notes = [note or None for note in self._written_notes()]
        rows = map(list, zip(self.segments, *map(blanked, columns.values()), notes, strict=True))
        missing = len(self.unusable)
        label = f"Total without {counted(missing, 'segment')}" if missing else "Total"
        return Table(
            ["Segment", *columns, "Note"], [*rows, [label, *totals, *[None] * (len(columns) - 2)]]
        )

    def to_frame(self) -> "pd.DataFrame":
        return self.table().to_frame()

    def _written_notes(self) -> tuple[str, ...]:
        return self._notes() if callable(self._notes) else self._notes

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_notes": self._written_notes()}

    def __repr__(self) -> str:
        return repr(self.table())


def gathered(outcomes: Mapping[Hashable, Outcome]) -> Portfolio:
    figures = np.array([outcome[:3] for outcome in outcomes.values()]).reshape(-1, 3).T
    latest, reserve, se = map(frozen, figures)
    return Portfolio(
        tuple(map(segment_name, outcomes)),
        latest,
        reserve,
        se,
        tuple(one.note for one in outcomes.values()),
    )


def portfolio(
    triangles: Mapping[Any, TriangleLike],
    method: Callable[..., Result] = chain_ladder,
    *,
    executor: "Executor | None" = None,
    progress: Progress | None = None,
    **options: CellsLike,
) -> Portfolio:
    """Run a method, with its `options`, on each segment. A bad segment does not stop the others.

    An option may be a mapping with a value for each segment. The chain ladder and Mack's method
    take segments of one shape as a batch. Other work goes to the `executor`, if there is one.

    >>> portfolio({"Motor": [[100, 150], [120]], "Home": [[10, 20], [30]]}).reserve.round(6)
    array([60., 30.])
    """
    if not hasattr(triangles, "items"):
        raise ReservingError('Give the segments by name, as in {"Motor": motor, "Home": home}.')
    keys, segments = list(triangles), list(triangles.values())
    figures, left = np.full((3, len(keys)), np.nan), np.ones(len(keys), dtype=bool)
    batches = list(_batches(segments, method, options))
    for places, batch, _ in batches:
        figures[:, places], left[places] = batch.totals(), batch.odd
    rest = np.flatnonzero(left).tolist()
    jobs = [(method, segments[k], own_options(options, keys[k])) for k in rest]
    done = shared_out(_alone, jobs, executor, progress, lambda _, note: Outcome(note=note))
    for k, outcome in zip(rest, done, strict=True):
        figures[:, k] = outcome[:3]

    @cache
    def notes() -> tuple[str, ...]:
        known: dict[int, str | None] = {}
        for places, _, write in batches:
            known.update(zip(places, write(), strict=True))
        known.update(zip(rest, (outcome.note for outcome in done), strict=True))
        return tuple(
            _alone(method, segment, options).note if (note := known.get(k)) is None else note
            for k, segment in enumerate(segments)
        )

    latest, reserve, se = map(frozen, figures)
    return Portfolio(tuple(map(segment_name, keys)), latest, reserve, se, notes)


def own_options(options: Mapping[str, CellsLike], key: Hashable) -> dict[str, CellsLike]:
    return {
        name: value.get(key, ReservingError(f"It has no {name.replace('_', ' ')}."))
        if isinstance(value, Mapping)
        else value
        for name, value in options.items()
    }


def raise_unread(*values: object) -> None:
    """Data that could not be read stands as its refusal, until its segment's turn comes."""
    for value in values:
        if isinstance(value, ReservingError):
            raise value


def _alone(
    method: Callable[..., Result], triangle: TriangleLike, options: Mapping[str, CellsLike]
) -> Outcome:
    try:
        raise_unread(triangle, *options.values())
        result = method(triangle, **options)
        se = np.nan if (error := known_se(result)) is None else error
        return Outcome(
            float(result.latest.sum()), result.total_reserve, se, as_one_text(result.warnings)
        )
    except ReservingError as refusal:
        return Outcome(note=not_run(refusal))


class _Stack(NamedTuple):
    """Some segments of one shape."""

    places: list[int]
    batch: Batch
    notes: Callable[[], Sequence[str | None]]


def _batches(
    segments: Sequence[TriangleLike],
    method: Callable[..., Result],
    options: Mapping[str, CellsLike],
) -> Iterator[_Stack]:
    words = options.get("factors", "volume")
    if (
        method not in (chain_ladder, mack)
        or options.keys() - {"factors"}
        or not (isinstance(words, str) and words[:1].isalpha())
    ):
        return
    average, alike = parse_average(words), defaultdict[Hashable, dict[int, Triangle]](dict)
    for k, triangle in enumerate(segments):
        if isinstance(triangle, Triangle):
            alike[shape_of(triangle)][k] = triangle
    for own in alike.values():
        stack = list(own.values())
        if can_stack(stack[0]):
            batch = ladders(stack, average, with_errors=method is mack)
            yield _Stack(list(own), batch, partial(notes_of, stack, batch, average))
