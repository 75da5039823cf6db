"""Comparing a saved workpaper with the one that its own inputs build."""

import math
import re
from collections.abc import Iterator

from reserving.data.cells import UNCALCULATED, Cell, cell_text, clean
from reserving.errors import quoted
from reserving_templates.exhibits.layout import Book
from reserving_templates.exhibits.style import Role
from reserving_templates.saved.workpaper import Place, Saved, cell_name
from reserving_templates.studies.fields import DATA
from reserving_templates.studies.study import differences


def _shown(cell: Cell) -> str:
    return "blank" if cell is None else quoted(cell)


def _plain(formula: str) -> str:
    """A formula without the spellings in which spreadsheet programs differ."""
    parts = re.split(r'("[^"]*")', formula)
    parts[::2] = [
        re.sub(r"_XLFN\.|['\s]|(?<=TRUE)\(\)|(?<=FALSE)\(\)", "", part.upper())
        for part in parts[::2]
    ]
    return re.sub(r"(\$?[A-Z]+\$?\d+):\1\b", r"\1", "".join(parts))


def _same(one: Cell, other: Cell, floor: float = 0.0) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=floor)
    return cell_text(one) == cell_text(other)


def _input_places(saved: Saved) -> set[Place]:
    return {
        place
        for name in saved.named("input_")
        for row in saved.places(f"input_{name}")
        for place in row
    }


def changed_inputs(saved: Saved) -> Iterator[str]:
    for name in saved.named("was_"):
        places = saved.places(f"input_{name}")
        for i, j, old, new in differences(saved.rows(f"was_{name}"), saved.rows(f"input_{name}")):
            fault = (
                "data changed since the fingerprint"
                if name in DATA
                else "changed since the values were worked out, so they are stale"
            )
            yield f"{cell_name(places[i][j])}: {fault}. It was {_shown(old)}, and is {_shown(new)}."


def altered_cells(saved: Saved, book: Book) -> Iterator[str]:
    """Formulas, labels and values that are not as the inputs would have them."""
    inputs = _input_places(saved)
    for sheet in book.sheets:
        if sheet.name not in saved.sheets:
            yield f"{sheet.name}: the sheet is missing or renamed."
            continue
        floor = 1e-9 * book.largest
        for (row, column), content in sheet.cells.items():
            place = (sheet.name, row, column)
            formula, value = saved.formulas.get(place), saved.values.get(place)
            if place in inputs:
                continue
            if content.formula and formula is None:
                yield (
                    f"{cell_name(place)}: formula typed over with {_shown(value)}. It was "
                    f"{content.value}"
                )
            elif content.formula and _plain(formula or "") != _plain(content.value):
                yield f"{cell_name(place)}: formula altered to {formula} It was {content.value}"
            elif not content.formula and (
                formula
                or not _same(
                    value, clean(content.value), floor * (content.style.format == "amount")
                )
            ):
                kind = "stale or altered value" if content.style.role is Role.VALUE else "altered"
                yield (
                    f"{cell_name(place)}: {kind}. It is {formula or _shown(value)}, and should "
                    f"be {_shown(clean(content.value))}."
                )


def added_cells(saved: Saved, book: Book) -> Iterator[Place]:
    """Cells filled in on our sheets, outside the inputs."""
    ours = {sheet.name: sheet.cells for sheet in book.sheets}
    inputs = _input_places(saved)
    for place in sorted(saved.values.keys() | saved.formulas.keys()):
        if place[0] in ours and place[1:] not in ours[place[0]] and place not in inputs:
            yield place


def within_blocks(place: Place, book: Book) -> bool:
    """Whether a cell lies where some formula would take it in."""
    sheet, row, column = place
    return any(
        block.sheet == sheet
        and 0 <= row - block.top < block.height
        and 0 <= column - block.left < block.width
        for block in book.blocks.values()
    )


def stale_results(saved: Saved, fresh: Saved, largest: float) -> Iterator[str]:
    """Formulas whose saved values are not what they calculate to."""
    for place in fresh.formulas:
        shown, due = saved.values.get(place), fresh.values.get(place)
        # Differences between two calculations are rounding, which each program does its own way.
        floor = (
            1e-9 * (largest if isinstance(due, float) and abs(due) < 1e-7 * largest else 0) + 1e-9
        )
        if UNCALCULATED not in (shown, due) and not _same(shown, due, floor):
            yield (
                f"{cell_name(place)}: stale value. It shows {_shown(shown)}, and calculates to "
                f"{_shown(due)}."
            )


def what_stays_behind(saved: Saved, book: Book) -> Iterator[str]:
    """The user's work that a rebuilt workpaper would not hold."""
    ours = [sheet.name for sheet in book.sheets]
    yield from (f'the sheet "{name}"' for name in saved.sheets if name not in ours)
    yield from (f"cell {cell_name(place)}" for place in added_cells(saved, book))
    yield from (
        f"the change to {finding.partition(': ')[0]}" for finding in altered_cells(saved, book)
    )
    linked = _input_places(saved) & saved.formulas.keys()
    yield from (
        f"the formula in {cell_name(place)} (its value is kept)" for place in sorted(linked)
    )
    yield from (f"the comment on {cell_name(place)}" for place in saved.comments)
    if saved.drawings > sum(len(sheet.charts) for sheet in book.sheets):
        yield "a chart or picture"
    known = ("input_", "was_", "record_", *book.exported)
    yield from (f'the name "{name}"' for name in saved.blocks if not name.startswith(known))
