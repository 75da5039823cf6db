"""The link ratios that a user leaves out, by text or by marks."""

import re

import numpy as np

from reserving.arrays import Flags
from reserving.data.arguments import origin_rows
from reserving.data.cells import Cell, Rows, cell_text, is_error, to_rows
from reserving.data.periods import parse_period
from reserving.data.triangle import Triangle, timeline_of, whole_values
from reserving.errors import ReservingError, quoted

_FORMS = 'Write "2021:12" for one ratio, "2021" for an origin or "CY2024" for a calendar period.'


def excluded_ratios(exclude: object, triangle: Triangle) -> Flags:
    """True for each ratio to leave out, by origin and starting age."""
    if isinstance(exclude, np.ndarray) and exclude.dtype == bool:
        exclude = exclude.astype(float)
    rows = to_rows(exclude)
    whole = whole_values(triangle)
    exists = ~np.isnan(whole[:, :-1] + whole[:, 1:])
    excluded = np.zeros_like(exists)
    cells = [cell for row in rows for cell in row if cell is not None]
    if error := next(filter(is_error, cells), None):
        raise ReservingError(f"The exclusions hold the error {error}. Mend that cell.")
    if not cells:
        return excluded
    marks = _marks(rows, triangle)
    if marks is None:
        for cell in cells:
            for item in filter(None, map(str.strip, re.split("[,;]", cell_text(cell)))):
                excluded |= _named(item, triangle, exists)
        return excluded
    stray = marks & ~np.pad(exists, ((0, 0), (0, 1)))
    timeline = timeline_of(triangle)
    if stray.any():
        raise ReservingError(
            f"The exclusions mark {timeline.where(*np.argwhere(stray)[0])}, where no ratio "
            "starts. Mark the cell at the starting age of each ratio to leave out."
        )
    return marks[:, :-1]


def _is_mark(cell: Cell) -> bool:
    return cell not in (None, 0.0, "FALSE")


def _marks(rows: Rows, triangle: Triangle) -> Flags | None:
    """The marks of a range shaped like the triangle, or None if the cells are a list of text."""
    count, width = triangle.values.shape
    shape = (len(rows), len(rows[0]))
    source = triangle.source
    marked = np.array([[_is_mark(cell) for cell in row] for row in rows])
    marks = np.zeros((count, width), dtype=bool)
    if shape == source.shape and source.places is not None and shape != (1, 1):
        return np.asarray(marked[source.places] & (source.places[0] >= 0))
    if min(shape) == 1 and shape != (count, width - 1):
        return None
    named = [origin_rows(row[0], triangle) for row in rows[-count:]]
    labelled = len(named) == count and all(named) and len(set(map(tuple, named))) == count
    if labelled and shape[0] - count in (0, 1) and shape[1] - width in (0, 1):
        marks[[found[0] for found in named], : shape[1] - 1] = marked[-count:, 1:]
    elif shape[0] == count and width - shape[1] in (0, 1) and _origins_run_down(triangle):
        marks[:, : shape[1]] = marked[list(source.order or range(count))]
    else:
        like = "{} rows by {} columns".format(*(source.shape or (count, width)))
        raise ReservingError(
            f"The exclusions are {shape[0]} rows by {shape[1]} columns. Give a range shaped like "
            f"the triangle's ({like}), or text. {_FORMS}"
        )
    return marks


def _origins_run_down(triangle: Triangle) -> bool:
    """Whether each age had a column of its own, so that a bare block of marks lines up."""
    if triangle.source.places is None or triangle.source.shape is None:
        return True
    columns = triangle.source.places[1]
    return bool(((columns == columns.max(axis=0)) | (columns < 0)).all())


def _named(item: str, triangle: Triangle, exists: Flags) -> Flags:
    chosen = np.zeros_like(exists)
    origin, _, age = (part.strip() for part in item.partition(":"))
    if item.lower().startswith("cy") and origin not in triangle.origins:
        chosen = _calendar(item[2:].strip(), triangle)
    elif not age:
        chosen[origin_rows(origin, triangle)] = True
    else:
        chosen[origin_rows(origin, triangle)] = triangle.ages[:-1].astype(str) == age
    if not (chosen & exists).any():
        raise ReservingError(
            f"The exclusion {quoted(item)} names no link ratio. The origins run from "
            f"{triangle.origins[0]} to {triangle.origins[-1]}, and the ages from "
            f"{triangle.ages[0]} to {triangle.ages[-1]} months. {_FORMS}"
        )
    return chosen & exists


def _calendar(name: str, triangle: Triangle) -> Flags:
    timeline = timeline_of(triangle)
    ends = timeline.starts[:, None] + triangle.ages[1:]
    period = parse_period(name)
    if period is None or not timeline.origins.dated:
        numbered = re.fullmatch(r"[0-9]{1,4}", name) and not timeline.origins.dated
        return np.asarray((ends - 1) // triangle.grain == (int(name) if numbered else -1))
    first = period.month - (period.kind == "end")
    return np.asarray((first < ends) & (ends <= first + (period.length or 1)))
