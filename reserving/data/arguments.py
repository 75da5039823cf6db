"""A method's other inputs: one number, one word, or a value for each origin."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from reserving.arrays import Flags, Floats
from reserving.data.cells import (
    LARGEST_AMOUNT,
    Cell,
    CellsLike,
    Rows,
    cell_text,
    clean,
    is_blank,
    not_a_number,
    to_rows,
    too_large,
)
from reserving.data.periods import as_label, parse_period
from reserving.data.triangle import Triangle, origins_named, timeline_of
from reserving.doubts import Doubt, UnfinishedDoubt, warn
from reserving.errors import ReservingError, amount, counted, each_origin, listed, quoted

#: One number; or a row, column, array, Series or dict with one for each origin.
ByOrigin = CellsLike

_TYPED_NUMBER = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?) ?(%?)")


def as_number(cell: Cell, where: str) -> float:
    """The number in a cell, which may have been typed as text: "0.7" or "70%"."""
    if isinstance(cell, str) and (match := _TYPED_NUMBER.fullmatch(cell)):
        cell = float(match[1]) / (100 if match[2] else 1)
    if not isinstance(cell, float):
        raise not_a_number(cell, where)
    if abs(cell) > LARGEST_AMOUNT:
        raise too_large(cell, where)
    return cell


def one_cell(value: object, name: str) -> Cell:
    if type(value) in (str, float):
        return clean(value)
    rows = to_rows(value)
    if len(rows) > 1 or len(rows[0]) > 1:
        raise ReservingError(
            f"The {name} is a range of {len(rows) * len(rows[0]):,} cells. Give one value."
        )
    return rows[0][0]


def one_number(value: object, name: str) -> float:
    return as_number(one_cell(value, name), f"The {name}")


def numbers(values: object, name: str, blanks: bool = False) -> Floats:
    """One number or a list of them, without any heading before or blanks after.

    Any other `blanks` that are allowed become NaN.
    """
    cells = one_line(to_rows(values), f"list of {name}s")
    while len(cells) > 1 and cells[-1] is None:
        cells.pop()
    if len(cells) > 1 and isinstance(cells[0], str) and _is_heading(cells[0]):
        del cells[0]
    place = "" if len(cells) == 1 else " number {}"
    return np.array(
        [
            np.nan
            if blanks and cell is None and len(cells) > 1
            else as_number(cell, f"The {name}{place.format(k)}")
            for k, cell in enumerate(cells, 1)
        ]
    )


def yes_or_no(value: object, name: str) -> bool:
    return one_word(value, name, ("yes", "no", "true", "false", "1", "0")) in ("yes", "true", "1")


def whole_number(value: object, name: str, least: int, most: int) -> int:
    number = one_number(value, name)
    if not (number.is_integer() and least <= number <= most):
        raise ReservingError(
            f"The {name} is {number:,.15g}. Give a whole number from {least:,} to {most:,}."
        )
    return int(number)


def annual_rate(rate: float, name: str) -> float:
    if not -1 < rate < 1:
        raise ReservingError(
            f"The {name} is {rate:g}, which means {rate:.0%} a year. "
            "Give a rate between -100% and 100%, such as 0.05 or 5%."
        )
    return rate


def one_word(value: object, name: str, words: Collection[str]) -> str:
    cell = one_cell(value, name)
    word = cell_text(cell).lower()
    if word not in words:
        choices = listed((f'"{choice}"' for choice in words), most=30).replace('" and "', '" or "')
        raise ReservingError(f"The {name} {quoted(cell)} is not known. Use {choices}.")
    return word


def one_line(rows: Rows, name: str) -> list[Cell]:
    """The cells of a row or a column."""
    if len(rows) == 1:
        return rows[0]
    if len(rows[0]) == 1:
        return [row[0] for row in rows]
    raise ReservingError(
        f"The {name} is a block of {len(rows)} rows and {len(rows[0])} columns. "
        "Give one row or one column."
    )


def origin_rows(label: Cell, triangle: Triangle) -> list[int]:
    """The rows that a label names, however it is spelled: AY2021 finds 2021."""
    text = cell_text(label).lower()
    rows = [i for i, origin in enumerate(triangle.origins) if str(origin).lower() == text]
    period = parse_period(label)
    if rows or period is None or not timeline_of(triangle).origins.dated:
        return rows
    if period.length:
        return [i for i, name in enumerate(triangle.origins) if parse_period(clean(name)) == period]
    start = period.month - (triangle.grain if period.kind == "end" else 0)
    return [i for i, month in enumerate(timeline_of(triangle).origins.starts) if month == start]


def by_origin(values: ByOrigin, triangle: Triangle, name: str, idle: Flags | None = None) -> Floats:
    """A number for each origin, oldest first. A blank is NaN for one that is `idle`.

    A plain row or column follows the order of the triangle's own range. Two columns, a Series
    or a dict are matched by origin.
    """
    rows = to_rows(values)
    count = len(triangle.origins)
    if len(rows) == 1 and len(rows[0]) == 1:
        return np.full(count, as_number(rows[0][0], f"The {name}"))
    labelled = len(rows[0]) == 2 and (len(rows) > 1 or count == 1)
    cells = (
        _matched(rows, triangle, name)
        if labelled
        else _in_order(one_line(rows, name), triangle, name)
    )
    figures = np.array(
        [
            np.nan
            if cell is None and idle is not None and idle[i]
            else as_number(cell, f"The {name} of origin {triangle.origins[i]}")
            for i, cell in enumerate(cells)
        ]
    )
    if not labelled and count > 2:
        _refuse_other_column(figures, triangle, name)
    return figures


def _refuse_other_column(figures: Floats, triangle: Triangle, name: str) -> None:
    """The labels, or a range that has slipped down on to its total."""
    steps, insist = np.diff(figures), f"To insist, give two columns: the origins and the {name}."
    years = 1900 < figures[0] < 2200 and (steps == 1).all()
    dates = 20_000 < figures[0] < 80_000 and (np.abs(steps - 30.44 * triangle.grain) < 3).all()
    if years or dates or (figures[0] > 1900 and tuple(figures.tolist()) == triangle.origins):
        raise ReservingError(
            f"The {name} is {listed(map(quoted, figures.tolist()), 3)}, which are "
            f"{'dates' if dates else 'years'}. Select the {name} itself. {insist}"
        )
    if len(figures) > 3 and ends_in_total(figures):
        raise ReservingError(
            f"The last {name}, {amount(figures[-1])}, is the total of the others. Select one value "
            f"for each origin, without the total. {insist}"
        )


def ends_in_total(amounts: Floats) -> bool:
    """Whether the last of three or more is the sum of the others, as far as rounding shows."""
    parts, total = amounts[:-1], abs(amounts[-1])
    rounding = min(len(parts) / 2, 1e-3 * total) if total % 1 == 0 else 1e-5 * total
    return bool(np.count_nonzero(parts) > 1 and abs(parts.sum() - amounts[-1]) <= rounding)


def without_total(amounts: Floats, name: str, insist: str) -> Floats:
    """Amounts that are to be added up. Three round ones, such as 100, 200, 300, may be chance."""
    if ends_in_total(amounts):
        text = f"The last {name}, {amount(amounts[-1])}, is the total of the others."
        if len(amounts) > 3 or float(f"{amounts[-1]:.2g}") != amounts[-1]:
            raise ReservingError(f"{text} Leave it out of the range. To insist, {insist}.")
        warn(Doubt(f"{text} It is counted too."))
    return amounts


def _in_order(cells: list[Cell], triangle: Triangle, name: str) -> Sequence[Cell]:
    count, rows = len(triangle.origins), triangle.source.rows
    while len(cells) > count and cells[-1] is None:
        cells.pop()
    if rows:
        # One for each row of the range, including those that hold no claims.
        headed = isinstance(cells[0], str) and _is_heading(cells[0])
        given = cells[headed:] if len(cells) - headed <= len(rows) else cells[-len(rows) :]
        extra = cells[: len(cells) - len(given)]
        if len(given) > count + (given[0] is None and rows[0] >= 0) and all(
            map(_is_heading, extra)
        ):
            given += [None] * (len(rows) - len(given))
            return [given[rows.index(origin)] for origin in range(count)]
    while len(cells) > count and _is_heading(cells[0]):
        del cells[0]
    if len(cells) != count:
        raise ReservingError(
            f"The {name} has {counted(len(cells), 'value')}, but the triangle has "
            f"{counted(count, 'origin')}. Give one value for each origin, or one number for all."
        )
    return [cells[place] for place in triangle.source.order or range(count)]


def _is_heading(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and cell[0].isalpha())


def _matched(rows: Rows, triangle: Triangle, name: str) -> Sequence[Cell]:
    found: dict[int, Cell] = {}
    for label, value in rows:
        for row in origin_rows(label, triangle):
            if found.setdefault(row, value) != value:
                raise ReservingError(
                    f"The {name} gives origin {as_label(label)} twice. Keep one of them."
                )
    missing = [origin for i, origin in enumerate(triangle.origins) if i not in found]
    if missing:
        raise ReservingError(
            f"The {name} has two columns, but no row for origin {listed(missing)}. "
            "Label its rows as the triangle does, or give one row or one column."
        )
    return [found[i] for i in range(len(found))]


def premium_for(
    triangle: Triangle, premium: ByOrigin, name: str = "premium", idle: Flags | None = None
) -> Floats:
    """The premium or exposure given, or else the triangle's own.

    That of an `idle` origin cannot change the reserve, so a bad one is taken as zero.
    """
    if not is_blank(premium):
        amounts = by_origin(premium, triangle, name, idle)
    elif triangle.premium is None:
        raise ReservingError(
            f"This method needs the {name} of each origin. Add a column headed Premium or "
            f"Exposure to the triangle's range, or give the {name} argument (--{name})."
        )
    elif triangle.source.without_claims:
        raise ReservingError(
            f"{each_origin(triangle.source.without_claims)} has a {name} but no amounts. "
            "Enter 0 if it has no claims yet, or leave its row out."
        )
    else:
        amounts = triangle.premium
    if not (usable := amounts >= 0).all():
        if (faulty := ~usable if idle is None else ~usable & ~idle).any():
            row = int(faulty.argmax())
            whose = f"The {name} of origin {triangle.origins[row]}"
            if np.isnan(amounts[row]):
                raise not_a_number(None, whose)
            raise ReservingError(
                f"{whose} is {amounts[row]:,.15g}. It cannot be negative: check its sign."
            )
        origins = origins_named(triangle, ~usable)
        warn(f"The {name} of origin {origins} is blank or negative, but cannot change the reserve.")
        amounts = np.where(usable, amounts, 0.0)
    if not amounts.any():
        raise ReservingError(f"The {name} is zero for every origin. Check the range.")
    if triangle.latest_age[-1] < triangle.grain:
        warn(
            UnfinishedDoubt(
                f"The {name} of origin {triangle.origins[-1]} is taken as that of the whole "
                "period, not that earned so far."
            )
        )
    return amounts
