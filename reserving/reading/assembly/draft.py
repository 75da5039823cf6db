"""A triangle as the sheet has it, before its labels are understood."""

from dataclasses import dataclass, field

from reserving.arrays import Ints
from reserving.data.cells import Cell, Rows
from reserving.data.periods import Label
from reserving.reading.sheet import Sheet


@dataclass
class Draft:
    """What wide blocks and long tables both become. Rows are origins, in the sheet's order."""

    sheet: Sheet
    cells: Rows
    # The sheet's row and column of each cell: -1 where a long table has no row for it.
    places: tuple[Ints, Ints]
    origins: list[Cell] | None
    # Ages or calendar periods.
    development: list[Cell] | None
    # The words over the development labels, which may name their unit.
    development_heading: str = ""
    # The end of each origin period, where the table gives that too.
    origin_ends: list[Cell] | None = None
    premium: list[Cell] | None = None
    title: str = ""
    measure: str | None = None
    # Whether the table is by period of payment, and so may well hold increments.
    by_payment: bool = False
    reading: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    without_claims: tuple[Label, ...] = ()
