"""A table on a sheet: its headings, and what each of its columns holds."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from reserving.data.cells import Cell
from reserving.data.periods import origin_number, parse_period
from reserving.errors import AbsentError, listed, quoted
from reserving.reading.found import UnsettledError, either
from reserving.reading.options import Options, flag
from reserving.reading.records.columns import is_date
from reserving.reading.sheet import Box, Sheet
from reserving.reading.triangles.edges import is_amount
from reserving.reading.words.ages import parse_age, relative_year
from reserving.reading.words.numbers import is_entry
from reserving.reading.words.vocabulary import heading_words

#: What a column holds is judged on this many rows, in a file of any size.
SAMPLE = 200
_JOINERS = {"segment_column": ",", "amount_column": "+"}


def is_time(cell: Cell) -> bool:
    """A date or a period, as against an age or a count."""
    return is_date(cell) or parse_period(cell) is not None


def could_be_origin(cell: Cell) -> bool:
    return is_time(cell) or origin_number(cell) is not None or relative_year(cell) is not None


def could_be_when(cell: Cell) -> bool:
    return is_time(cell) or parse_age(cell) is not None


def is_day(cell: Cell) -> bool:
    """A date within a month, which cannot be the label of a period."""
    return is_date(cell) and parse_period(cell) is None


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    # The rows of its records: the first, and the one after the last.
    first: int
    end: int
    # Each column's heading as written. Without a header, its letter.
    names: dict[int, str]
    headed: bool = True

    @cached_property
    def words(self) -> dict[int, str]:
        return {c: heading_words(name) if self.headed else "" for c, name in self.names.items()}

    @property
    def box(self) -> Box:
        return Box(self.first - self.headed, min(self.names), self.end - 1, max(self.names))

    def sample(self, column: int, size: int = SAMPLE) -> list[Cell]:
        end = min(self.first + size, self.end)
        return [row[column] for row in self.sheet.rows[self.first : end]]

    def written(self, column: int) -> list[Cell]:
        return replace(self, sheet=Sheet(self.sheet.written or self.sheet.rows)).sample(column)

    def holds(self, column: int, test: Callable[[Cell], object], share: float = 0.5) -> bool:
        counts = self._entries[column]
        passing = sum(count for cell, count in counts.items() if test(cell))
        return passing >= max(share * counts.total(), 1)

    @cached_property
    def _entries(self) -> dict[int, Counter[Cell]]:
        samples = {column: self.sample(column) for column in self.names}
        return {
            c: Counter(x for x in cells if x == 0 or is_entry(x)) for c, cells in samples.items()
        }

    def holds_numbers(self, column: int) -> bool:
        return self.holds(column, is_amount)

    def matching(self, pattern: re.Pattern[str]) -> list[int]:
        return [c for c, text in self.words.items() if pattern.search(text)]

    def column(self, name: str) -> int | None:
        exact = (c for c, own in self.names.items() if own == name)
        alike = (
            c for c, own in self.names.items() if own and heading_words(own) == heading_words(name)
        )
        return next(exact, next(alike, None))

    def named(self, options: Options, option: str) -> list[int]:
        """The columns that an option names. Some may name several."""
        if option not in options:
            return []
        given = str(options.get(option))
        joiner = None if self.column(given) is not None else _JOINERS.get(option)
        columns = []
        for name in given.split(joiner) if joiner else [given]:
            if (column := self.column(name)) is None:
                raise AbsentError(
                    f"There is no column {quoted(name.strip())} ({flag(option)}). "
                    f"The columns are {self.listed(list(self.names))}."
                )
            columns.append(column)
        return columns

    def listed(self, columns: list[int]) -> str:
        return listed((quoted(self.names[c]) for c in columns if self.names[c]), 20)

    def only(self, columns: list[int], role: str, option: str) -> int:
        if len(columns) > 1:
            raise UnsettledError(
                f"The columns {self.listed(columns)} could each be the {role}. "
                f"Name one with {flag(option)}.",
                either(option, *(self.names[c] for c in columns)),
            )
        return columns[0]
