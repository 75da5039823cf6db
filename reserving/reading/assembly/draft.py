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
    premium_heading: str = ""
    # The corner cell, or the heading of a table's column. It can only be about these amounts.
    label: str = ""
    # Text above them, which may be about anything.
    title: str = ""
    # Whether they were written with a % sign.
    in_percent: bool = False
    measure: str | None = None
    # Whether the table is by period of payment, and so may well hold increments.
    by_payment: bool = False
    reading: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The label of a row of prior years, and its amounts in order of time.
    prior: tuple[str, list[float]] | None = None
    without_claims: tuple[Label, ...] = ()
