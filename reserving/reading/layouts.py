"""All that a sheet could hold: its tables, and the wide triangles in what they leave."""

from contextlib import nullcontext, suppress
from dataclasses import replace

from reserving.data.dates import serials_from
from reserving.errors import AbsentError, ReservingError, listed, quoted
from reserving.reading.found import Found, Standing, UnsettledError, obstructed
from reserving.reading.options import Options
from reserving.reading.records.columns import Columns
from reserving.reading.records.locating import tables_on
from reserving.reading.records.roles import KEYS, is_named, is_table
from reserving.reading.records.tables import Table
from reserving.reading.sheet import Box, Sheet
from reserving.reading.triangles.blocks import Block
from reserving.reading.triangles.evidence import attested_blocks
from reserving.reading.triangles.wide import wide_triangles
from reserving.reading.words.numbers import with_numbers

# Rows. Beyond this, looking for triangles inside a table would only take time.
_SURELY_A_TABLE = 1300


class Page:
    """A sheet, and what has been worked out about it. Trying each answer reads it many times."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._numbered: dict[str | None, Sheet] = {}
        self._blocks: dict[object, list[Block]] = {}

    def triangles(self, options: Options) -> list[Found]:
        with serials_from(self.sheet.day_zero) if self.sheet.name else nullcontext():
            found = (
                self._within(options["range"], options)
                if "range" in options
                else self.whole(options)
            )
        if not self.sheet.name:
            return found
        return [replace(one, build=serials_from(self.sheet.day_zero)(one.build)) for one in found]

    def _within(self, reference: str, options: Options) -> list[Found]:
        """A range that was offered gives that very reading. Any other is read by itself."""
        box = self.sheet.box(reference)
        with suppress(ReservingError):
            if found := [
                one for one in self.whole(options) if one.range and self.sheet.box(one.range) == box
            ]:
                return found
        return Page(self.sheet.cropped(box)).whole(options)

    def numbered(self, decimal: str | None) -> Sheet:
        if decimal not in self._numbered:
            sheet = self.sheet
            rows = with_numbers(sheet.rows, decimal, sheet.separator)
            changed = rows is not sheet.rows
            self._numbered[decimal] = (
                replace(sheet, rows=rows, written=sheet.rows) if changed else sheet
            )
        return self._numbered[decimal]

    def whole(self, options: Options) -> list[Found]:
        decimal = options.get("decimal")
        try:
            sheet = self.numbered(decimal)
        except UnsettledError as unsettled:
            return [obstructed(unsettled, self.sheet.name)]
        tables = tables_on(sheet, lambda table: is_table(table, options))
        found: list[Found] = []
        guesses: list[Found] = []
        for table in tables:
            columns = Columns(sheet, table.first, table.end)
            own = of_table(table, columns, options, sheet.span(table.box))
            is_guess = not is_named(table, options) and table.end - table.first < _SURELY_A_TABLE
            (guesses if is_guess else found).extend(
                replace(one, box=sheet.placed(table.box)) for one in own
            )
        if named := [str(options.get(key)) for key in KEYS if key in options]:
            if not tables:
                raise AbsentError(
                    f"No table has a column {listed(map(quoted, named))}. Check the name."
                )
            return found + guesses
        boxes = tuple(
            t.box for t in tables if sheet.placed(t.box) not in [one.box for one in guesses]
        )
        if Box(0, 0, len(sheet.rows) - 1, len(sheet.rows[0]) - 1) in boxes:
            return found
        if (search := (decimal, boxes, options.get("origins_run"))) not in self._blocks:
            self._blocks[search] = attested_blocks(
                _without(sheet, boxes).rows, options.get("origins_run")
            )
        alone = not (tables or sheet.name)
        wide = list(wide_triangles(sheet, self._blocks[search], options, alone))
        # A guess at a table yields to a staircase in the same cells, and to nothing less.
        stairs = [one for one in wide if guesses and _is_staircase(one)]
        guesses = [guess for guess in guesses if not any(map(guess.meets, stairs))]
        return found + guesses + [one for one in wide if not any(map(one.meets, guesses))]


def _is_staircase(one: Found) -> bool:
    """A table's rows are all as long, but for a total or a note."""
    if one.standing is not Standing.LIKELY or one.numbers is None:
        return False
    return len(set((abs(one.numbers()) > 0).sum(axis=1).tolist()) - {0}) > 3 - (
        len(one.numbers()) < 4
    )


def of_table(table: Table, columns: Columns, options: Options, span: str | None) -> list[Found]:
    from reserving.reading.records.triangles import table_triangles  # most data is no table

    try:
        return [replace(one, range=span) for one in table_triangles(table, columns, options)]
    except ReservingError as obstacle:
        return [obstructed(obstacle, table.sheet.name, span)]


def _without(sheet: Sheet, boxes: tuple[Box, ...]) -> Sheet:
    if not boxes:
        return sheet
    rows = [list(row) for row in sheet.rows]
    for top, left, bottom, right in boxes:
        for row in rows[top : bottom + 1]:
            row[left : right + 1] = [None] * (right + 1 - left)
    return replace(sheet, rows=rows)
