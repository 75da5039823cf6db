"""A short cut for the tidy ranges that most formulas are given.

A book's triangles share a few layouts, and working a layout out is most of a formula's work. So
the whole reader is run once for each layout, on made-up amounts, and a range's own amounts are put
in their place. Amounts that could sway the reading in any way take the long road.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import chain
from types import NoneType

import numpy as np

from reserving.arrays import Floats, frozen
from reserving.data.cells import LARGEST_AMOUNT, Cell, Rows
from reserving.data.periods import origin_number, parse_period
from reserving.data.triangle import Triangle, refilled, timeline_of
from reserving.errors import ReservingError
from reserving.reading.assembly.basis import is_plainly_cumulative, is_plainly_rising
from reserving.reading.assembly.loss_ratios import is_small, speaks_of_ratios
from reserving.reading.words.ages import is_progression

Reader = Callable[[Rows], Triangle]

# In a larger triangle the layout is a small share of the work.
_LARGEST_SIDE = 130
_MOST_TITLES = 5
_LAST_YEAR = 2200


def tidy_triangle(rows: Rows, read: Reader) -> Triangle | None:
    """Just what `read` would give, or None if it must be asked."""
    top = next((k for k, row in enumerate(rows[:_MOST_TITLES]) if not _is_title(row)), 0)
    titles, rows = tuple(map(tuple, rows[:top])), rows[top:]
    if not (2 < len(rows) < _LARGEST_SIDE and 2 < len(rows[0]) < _LARGEST_SIDE):
        return None
    edge = int(type(rows[0][0]) is not float)  # a labelled range has a corner
    header, labels = (tuple(rows[0]), tuple(row[0] for row in rows[1:])) if edge else ((), ())
    body = [row[1:] for row in rows[1:]] if edge else rows
    if not set(map(type, chain(*body))) <= {float, NoneType}:
        return None
    if _may_be_labels(header, labels, body):
        return None
    numbers = np.array(body, dtype=float)
    if not 1 < np.fmin.reduce(numbers, None) <= np.fmax.reduce(numbers, None) <= LARGEST_AMOUNT:
        return None
    model = _model(read, titles, header, labels, numbers.shape, np.isnan(numbers).tobytes())
    if model is None:
        return None
    values = np.ascontiguousarray(numbers[:, : len(model.ages)])
    premium = None if model.premium is None else frozen(numbers[:, -1].copy())
    if premium is not None and (is_small(values) or any(parse_period(row[-1]) for row in body)):
        return None
    # With 1, 2, 3 on both edges, amounts that grow downwards may mean that the origins run across.
    if not is_plainly_cumulative(values) or (
        header and not timeline_of(model).origins.dated and is_plainly_rising(values.T)
    ):
        return None
    return refilled(model, values, premium)


def _is_title(row: list[Cell]) -> bool:
    """Text in the first cell alone, or a blank row."""
    return row[-1] is None and type(row[0]) is not float and row[1:].count(None) == len(row) - 1


def _are_plain_labels(header: tuple[Cell, ...], labels: tuple[Cell, ...]) -> bool:
    """Unbroken, and with no serial date, whose meaning depends on the workbook."""
    cells = (*header[1:], *labels)
    return all(type(c) is str or (type(c) is float and c <= _LAST_YEAR) for c in cells)


def _may_be_labels(header: tuple[Cell, ...], labels: tuple[Cell, ...], body: Rows) -> bool:
    """Whether an amount could begin a run of origins: one can, unless it follows a number."""
    if not header:
        if is_progression([cell for cell in body[0] if type(cell) is float]):
            return True
        exposed = [*body[0], *(row[0] for row in body)]
    else:
        # Age 1 over counts of 2 and 3 might be a column of origins too.
        above = zip(header[1:-1], body[0][:-1], strict=True)
        exposed = [cell for age, cell in above if type(age) is str or age in (0, 1)]
        exposed += [row[0] for label, row in zip(labels, body, strict=True) if type(label) is str]
    return any(parse_period(cell) or origin_number(cell) is not None for cell in exposed)


@lru_cache(maxsize=64)
def _model(
    read: Reader,
    titles: tuple[tuple[Cell, ...], ...],
    header: tuple[Cell, ...],
    labels: tuple[Cell, ...],
    shape: tuple[int, ...],
    blanks: bytes,
) -> Triangle | None:
    """The triangle of this layout, if reading it moves and drops nothing, and warns of nothing."""
    if not _are_plain_labels(header, labels):
        return None
    if any(type(row[0]) is str and speaks_of_ratios(row[0]) for row in (*titles, header or [0])):
        return None
    blank = np.frombuffer(blanks, dtype=bool).reshape(shape)
    if (
        blank[:, 0].any()
        or (blank[:, :-2] > blank[:, 1:-1]).any()
        or (blank[:-1] > blank[1:]).any()
    ):
        return None  # an amount after a hole might begin a run of labels
    numbers = np.where(blank, np.nan, 1e9 + np.arange(blank.size).reshape(shape) ** 1.5 + 0.1)
    body: Rows = np.where(blank, None, numbers).tolist()  # type: ignore[call-overload,unused-ignore]
    if header:
        body = [list(header), *([label, *row] for label, row in zip(labels, body, strict=True))]
    try:
        model = read([*map(list, titles), *body])
    except ReservingError:
        return None
    found: Floats = model.values if model.premium is None else np.c_[model.values, model.premium]
    return (
        model
        if np.array_equal(found, numbers, equal_nan=True) and not model.source.warnings
        else None
    )
