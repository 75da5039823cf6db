"""The warnings of a whole batch, as each of its segments would give them alone."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import count

import numpy as np

from reserving.arrays import Flags
from reserving.data.triangle import Triangle, links_from_zero, timeline_of
from reserving.development import ladder_warnings as words
from reserving.development.averages import Average
from reserving.development.influence import (
    dominant_doubt,
    dominates,
    hanging_doubt,
    hangs_on,
    shifts,
)
from reserving.development.pattern import to_ultimate
from reserving.doubts import Doubt, doubts_first, with_level
from reserving.errors import ReservingError
from reserving.methods.shared.requirements import past
from reserving.methods.shared.sigmas import rests_on_few
from reserving.portfolios.batch import Batch, Spread


class _Notes:
    """Each segment's warnings as they are shown, with the doubts apart, as they come first."""

    def __init__(self, triangles: Sequence[Triangle]) -> None:
        self.doubts, self.notes = [""] * len(triangles), [""] * len(triangles)
        for k, triangle in enumerate(triangles):
            if triangle.source.warnings:
                for warning in doubts_first(triangle.source.warnings):
                    self.tell([k], warning)

    def tell(self, segments: Iterable[int], warning: str) -> None:
        texts = self.doubts if isinstance(warning, Doubt) else self.notes
        text = f" {with_level(warning)}"
        for k in segments:
            texts[k] += text

    def add(self, marks: Flags, wording: Callable[[Flags], str]) -> None:
        """For each segment with a mark. Those marked alike share their words."""
        marked = np.flatnonzero(marks.any(axis=tuple(range(1, marks.ndim))))
        flat, size = marks[marked].tobytes(), marks[0].size
        alike: dict[bytes, list[int]] = {}
        for at, k in zip(count(0, size), marked.tolist()):
            alike.setdefault(flat[at : at + size], []).append(k)
        for segments in alike.values():
            self.tell(segments, wording(marks[segments[0]]))

    def texts(self) -> list[str]:
        return [(doubts + notes)[1:] for doubts, notes in zip(self.doubts, self.notes, strict=True)]


def not_run(refusal: ReservingError) -> str:
    return f"Not run. {refusal}"


@np.errstate(all="ignore")
def notes_of(triangles: Sequence[Triangle], batch: Batch, average: Average) -> list[str | None]:
    """None where a segment must run alone to be told of: with holes, or any but plain averages."""
    if average != Average():
        return [None] * len(triangles)
    first, values, latest, ultimate = triangles[0], batch.values, batch.latest, batch.ultimate
    notes, known = _Notes(triangles), past(first)

    has_claims = (np.abs(values) > 0).any(axis=(1, 2))
    notes.add(
        np.column_stack([batch.unreached, has_claims & batch.unreached[:, -1]]),
        lambda marks: words.nothing_past(marks[-1], first.ages[marks.argmax()], words.NONE_ASSUMED),
    )
    notes.add(links_from_zero(values), partial(words.from_zero, first))
    developed = 1 / to_ultimate(batch.factors)[:, timeline_of(first).latest_column]
    developed[~((developed > 0) & (developed < np.inf))] = np.nan
    notes.add(words.nil_states(latest, developed), partial(words.at_zero, first))

    shift = shifts(values, batch.weights, batch.factors, ultimate @ ~known[:, 1:])
    hanging, totals = hangs_on(shift, latest, ultimate), (ultimate - latest).sum(axis=1)
    for k in np.flatnonzero(hanging.any(axis=(1, 2))).tolist():
        notes.tell([k], hanging_doubt(first, values[k], shift[k], hanging[k], totals[k]))
    for k, i in np.argwhere(dominates(latest, ultimate)).tolist():
        notes.tell([k], dominant_doubt(first, i, latest[k, i], ultimate[k, i]))
    for doubt in words.of_timeline(first):
        notes.tell(range(len(values)), doubt)
    notes.add(batch.reserve < 0, partial(words.negative_reserves, first))
    if batch.spread is not None:
        _add_errors(notes, first, batch, batch.spread)
    texts: list[str | None] = list(notes.texts())
    for k in np.flatnonzero(~batch.usable).tolist():
        j = int((batch.needed[k] & ~(batch.factors[k] > 0)).argmax())
        refusal = words.no_factor(
            first.ages[j], first.ages[j + 1], batch.factors[k, j], average.kind
        )
        texts[k] = not_run(refusal)
    for k in np.flatnonzero((np.isnan(values) & known).any(axis=(1, 2))).tolist():
        texts[k] = None
    return texts


def _add_errors(notes: _Notes, first: Triangle, batch: Batch, spread: Spread) -> None:
    ages, fitted = first.ages, ~np.isnan(batch.se)[:, None]
    notes.add(spread.too_early[:, None], lambda _: words.no_error(words.NO_RATIO_YET))
    notes.add(
        spread.unknown,
        lambda steps: words.no_error(words.no_sigma(*ages[steps.argmax() :][:2].tolist())),
    )
    negative = (batch.values[..., :-1] < 0) & (batch.weights > 0)
    notes.add(negative & (batch.needed & fitted)[:, None], partial(words.negative_starts, first))
    few = rests_on_few(first, ages, spread.gaps, batch.needed, ~batch.unreached)[:, None] & fitted
    starts = (spread.gaps & batch.needed).argmax(axis=1)[:, None] == np.arange(len(ages))
    notes.add(few & starts, lambda age: Doubt(words.few_ratios(ages[age.argmax()])))
    idle = batch.needed & (spread.volumes == 0) & fitted
    notes.add(idle, lambda steps: words.borrowed_volume(ages[steps.argmax()]))
    below = (batch.latest < 0) & (first.latest_age < ages[-1])
    notes.add(below & fitted, partial(words.below_zero, first))
    whole = np.abs(batch.ultimate).sum(axis=1)
    for k in ((batch.se > whole) & (whole > 0)).nonzero()[0].tolist():
        notes.tell([k], words.vast_error(batch.se[k], whole[k]))
