"""A method's other inputs: one number, one word, or a value for each origin."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from reserving.arrays import Floats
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
from reserving.data.triangle import Triangle, timeline_of
from reserving.errors import ReservingError, counted, listed, quoted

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
    rows = to_rows(value)
    if len(rows) > 1 or len(rows[0]) > 1:
        raise ReservingError(
            f"The {name} is a range of {len(rows) * len(rows[0]):,} cells. Give one value."
        )
    return rows[0][0]


def one_number(value: object, name: str) -> float:
    return as_number(one_cell(value, name), f"The {name}")


def numbers(values: object, name: str) -> Floats:
    """One number or a list of them, without any heading before or blanks after."""
    cells = one_line(to_rows(values), f"list of {name}s")
    while len(cells) > 1 and cells[-1] is None:
        cells.pop()
    if len(cells) > 1 and isinstance(cells[0], str) and _is_heading(cells[0]):
        del cells[0]
    place = "" if len(cells) == 1 else " number {}"
    return np.array(
        [as_number(cell, f"The {name}{place.format(k)}") for k, cell in enumerate(cells, 1)]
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


def by_origin(values: ByOrigin, triangle: Triangle, name: str) -> Floats:
    """A number for each origin, oldest first.

    A plain row or column follows the order of the triangle's own range. Two columns, a Series
    or a dict are matched by origin.
    """
    rows = to_rows(values)
    count = len(triangle.origins)
    if len(rows) == 1 and len(rows[0]) == 1:
        return np.full(count, as_number(rows[0][0], f"The {name}"))
    if len(rows[0]) == 2 and (len(rows) > 1 or count == 1):
        cells = _matched(rows, triangle, name)
    else:
        cells = _in_order(one_line(rows, name), triangle, name)
    return np.array(
        [
            as_number(cell, f"The {name} of origin {origin}")
            for cell, origin in zip(cells, triangle.origins, strict=True)
        ]
    )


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


def premium_for(triangle: Triangle, premium: ByOrigin, name: str = "premium") -> Floats:
    """The premium or exposure given, or else the triangle's own."""
    if is_blank(premium):
        if triangle.premium is None:
            raise ReservingError(
                f"This method needs a {name} for each origin. Add a column headed Premium or "
                f"Exposure to the triangle's range, or give the {name} argument (--{name})."
            )
        if triangle.source.without_claims:
            raise ReservingError(
                f"Origin {listed(triangle.source.without_claims)} has a {name} but no amounts. "
                "Enter 0 if it has no claims yet, or leave its row out."
            )
        amounts = triangle.premium
        if np.isnan(amounts).any():
            origin = triangle.origins[int(np.isnan(amounts).argmax())]
            raise not_a_number(None, f"The {name} of origin {origin}")
    else:
        amounts = by_origin(premium, triangle, name)
    if (amounts < 0).any():
        row = int((amounts < 0).argmax())
        raise ReservingError(
            f"The {name} of origin {triangle.origins[row]} is {amounts[row]:,.15g}. "
            "It cannot be negative: check its sign."
        )
    if not amounts.any():
        raise ReservingError(f"The {name} is zero for every origin. Check the range.")
    return amounts
