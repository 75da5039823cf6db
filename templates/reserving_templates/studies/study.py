"""Everything from which a workpaper is built, and which is read back from it."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, cast

import numpy as np

from reserving.arrays import Floats, Ints
from reserving.data.cells import Cell, Rows
from reserving.data.periods import Origins
from reserving.data.table import Value
from reserving.data.triangle import Triangle
from reserving.development.pattern import fit_pattern, run_off
from reserving.estimates.cash_flows import future_periods
from reserving.methods.shared.price_index import calendar_ends
from reserving_templates.studies.fields import AMOUNTS, DATA, FIELDS, Axis

#: Raised whenever a cell of the layout changes, since verify compares cell by cell.
FORMAT = 1

#: Single facts that a workpaper keeps about itself, and tables.
Fact = Literal[
    "version",
    "source",
    "made",
    "received",
    "fingerprint",
    "prior_source",
    "prior_valuation",
    "prior_dropped",
]
Record = Literal["reading", "amendments", "prior", "restated"]
RecordRows = Sequence[Sequence[Value]]


@dataclass(frozen=True)
class Study:
    origins: Origins
    ages: tuple[int, ...]
    #: The valuation on the time line, if the data stated one.
    valuation: int | None
    #: The input cells, by field. A field that is absent has its default.
    inputs: dict[str, Rows]
    facts: Mapping[Fact, Cell] = field(default_factory=dict)
    records: Mapping[Record, RecordRows] = field(default_factory=dict)

    @property
    def measures(self) -> list[str]:
        return [name for name in AMOUNTS if name in self.inputs]

    @cached_property
    def triangles(self) -> dict[str, Triangle]:
        valuation = None if self.valuation is None else self.origins.valuation(self.valuation)
        premium = self.numbers("premium") if "premium" in self.inputs else None
        return {
            name: Triangle(
                np.array(self.inputs[name], dtype=float),
                self.origins,
                self.ages,
                valuation=valuation,
                premium=premium,
            )
            for name in DATA[:-1]
            if name in self.inputs
        }

    @property
    def main(self) -> Triangle:
        """Paid, if there is such a triangle. Reserves are measured from it."""
        return self.triangles[self.measures[0]]

    @cached_property
    def runoff_ages(self) -> Ints:
        """The pattern's ages, and those over which any tail is paid."""
        return run_off(fit_pattern(self.main, tail=2))[0]

    @property
    def links(self) -> int:
        return int(np.searchsorted(self.ages, self.main.latest_age.max(), side="right")) - 1

    def keys(self, axis: Axis) -> Sequence[int]:
        """What each place along an axis stands for, so that a roll can match them."""
        if isinstance(axis, int):
            return range(axis)
        if axis == "future":
            return range(int(future_periods(self.main, self.runoff_ages).max()) + 1)
        if axis == "past":
            return calendar_ends(self.main).tolist()[1:]  # type: ignore[no-any-return]
        return {"origin": self.origins.starts, "age": self.ages, "link": self.ages[: self.links]}[
            axis
        ]

    def rows(self, name: str) -> Rows:
        if name in self.inputs:
            return self.inputs[name]
        declared = FIELDS[name]
        return [
            [declared.default] * len(self.keys(declared.columns)) for _ in self.keys(declared.rows)
        ]

    def cells(self, name: str) -> list[Cell]:
        return [cell for row in self.rows(name) for cell in row]

    def value(self, name: str) -> Cell:
        return self.rows(name)[0][0]

    def number(self, name: str) -> float | None:
        """Of a field of numbers, in which reading a workpaper lets nothing else stand."""
        return cast(float | None, self.value(name))

    def numbers(self, name: str, blank: float = np.nan) -> Floats:
        return np.array([blank if cell is None else cell for cell in self.cells(name)], dtype=float)

    def with_inputs(self, **values: object) -> "Study":
        """Each value is one cell for the whole field, or a flat list of its cells."""
        changed: dict[str, Rows] = {}
        for name, value in values.items():
            height, width = len(self.rows(name)), len(self.rows(name)[0])
            cells = np.broadcast_to(np.array(value, dtype=object).ravel(), height * width)
            changed[name] = [list(map(storable, row)) for row in cells.reshape(height, width)]
        return replace(self, inputs=self.inputs | changed)

    def with_facts(self, facts: Mapping[Fact, Cell]) -> "Study":
        return replace(self, facts={**self.facts, **facts})

    def with_record(self, name: Record, rows: RecordRows) -> "Study":
        """Rows are added to any that it has. A record with none is not kept."""
        rows = [*self.records.get(name, ()), *rows]
        return replace(self, records={**self.records, name: rows}) if rows else self

    def fingerprint(self) -> str:
        """SHA-256 of the origins, ages and data, one item a line, numbers to 15 figures."""
        items: list[object] = [*self.origins.labels, *self.ages]
        for name in DATA:
            if name in self.inputs:
                items += [
                    name,
                    *("" if cell is None else f"{cell:.15g}" for cell in self.cells(name)),
                ]
        return hashlib.sha256("\n".join(map(str, items)).encode()).hexdigest()


def storable(cell: object) -> float | str | None:
    """A cell as spreadsheet programs will keep it: numbers have 15 figures."""
    if isinstance(cell, (int, float, np.number)):
        return None if np.isnan(cell) else float(f"{cell:.15g}") + 0.0
    return None if cell is None else str(cell)


def differences(before: Rows, after: Rows) -> Iterator[tuple[int, int, Cell, Cell]]:
    for i, rows in enumerate(zip(before, after, strict=True)):
        for j, (old, new) in enumerate(zip(*rows, strict=True)):
            if storable(old) != storable(new):
                yield i, j, old, new
