"""Sheets as named blocks, one under another. No sheet module counts a cell address.

Contents are functions, called once every block has its place, so a formula may name any block.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from reserving.data.cells import Rows
from reserving.data.table import Table, Value
from reserving_templates.exhibits.blocks import Block, Names
from reserving_templates.exhibits.style import AMOUNT, FIGURE, GENERAL, TEXT, Role, Style

_FORMULAS = (Role.WORKING, Role.RESULT)
CHART_ROWS = 16


class Inputs(Protocol):
    """What fills a book's input cells, such as a study."""

    def rows(self, name: str) -> Rows: ...


class Line(NamedTuple):
    """A column, a row or a single cell. For a formula's roles, text from `content` is a formula."""

    name: str
    label: Value
    content: Callable[..., Any] | None
    format: str = AMOUNT
    role: Role = Role.WORKING
    # A column's total: True for its sum, or a function that gives a formula.
    total: bool | Callable[[], str] = False
    choices: Sequence[str] | Callable[[], str] = ()
    width: float | None = None


def entry(name: str, label: Value, format: str = AMOUNT, **extra: Any) -> Line:
    """A line of input cells, filled from the study's field of that name."""
    return Line(name, label, None, format, Role.INPUT, **extra)


def given(
    name: str,
    label: Value,
    values: Sequence[Any],
    format: str = AMOUNT,
    role: Role = Role.VALUE,
    **extra: Any,
) -> Line:
    return Line(name, label, values.__getitem__, format, role, **extra)


class Content(NamedTuple):
    value: Any
    style: Style
    formula: bool = False


@dataclass
class Chart:
    kind: str
    title: str
    # The names of its blocks.
    categories: str
    series: dict[str, str]
    format: str = AMOUNT
    place: tuple[int, int] = (0, 0)


@dataclass
class Sheet:
    book: "Book"
    name: str
    purpose: str
    prefix: str = ""
    row: int = 3
    cells: dict[tuple[int, int], Content] = field(default_factory=dict)
    widths: dict[int, float] = field(default_factory=lambda: {0: 24})
    # Rows at which a page may break, and cells of text that span the sheet or its last columns.
    sections: list[int] = field(default_factory=list)
    spans: list[tuple[int, int]] = field(default_factory=list)
    # The text that a formula will show, where its row must be fitted to it.
    foreseen: dict[tuple[int, int], str] = field(default_factory=dict)
    # The number format of a cell that has another than its line's.
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    choices: list[tuple[Block, Sequence[str] | Callable[[], str]]] = field(default_factory=list)
    # Conditional formats: their kind, where, and the block that decides.
    rules: list[tuple[str, Block, Block]] = field(default_factory=list)
    # The file to which a cell links. Any other link leads to the sheet that it names.
    files: dict[tuple[int, int], str] = field(default_factory=dict)
    charts: list[Chart] = field(default_factory=list)
    # That of a column for which `widths` has none. Default: enough for the biggest amount.
    usual_width: float | None = None
    # Default: all. No rows leave the sheet out of the print.
    printed_rows: int | None = None
    printed_columns: int | None = None
    # How many rows stay in view, and a header among them that later tables need not repeat.
    frozen: int = 2
    frozen_header: Sequence[Value] | None = None
    # Each block, its line, and how many indices that line's content takes.
    _pending: list[tuple[Block, Line, int]] = field(default_factory=list)

    @property
    def names(self) -> Names:
        return Names(self.book.blocks, self.prefix)

    def put(self, row: int, column: int, value: Any, style: Style) -> None:
        self.cells[row, column] = Content(value, style)

    def heading(self, text: str, note: str = "") -> None:
        self.sections.append(self.row)
        self.put(self.row, 0, text, Style(Role.HEADING))
        self.row += 1
        if note:
            self.note(note)

    def end_print(self) -> None:
        """What follows is workings, or is only for entering."""
        self.printed_rows = self.row - 1

    def note(self, text: str) -> None:
        self.put(self.row, 0, text, Style(Role.NOTE))
        self.spans.append((self.row, 0))
        self.row += 1

    def _place(
        self,
        line: Line,
        top: int,
        left: int,
        height: int,
        width: int,
        indices: int = 1,
        across: bool = False,
    ) -> Block:
        block = Block(self.name, top, left, height, width, across)
        name = self.prefix + line.name
        if line.name:
            assert name not in self.book.blocks, name
            self.book.blocks[name] = block
        if line.role is Role.INPUT:
            self.book.inputs[name], self.book.input_formats[name] = block, line.format
        if line.choices:
            self.choices.append((block, line.choices))
        if line.width:
            self.widths[left] = max(line.width, self.widths.get(left, 0))
        self._pending.append((block, line._replace(name=name), indices))
        return block

    def _header(self, corner: Value, headings: Iterable[Value], left: Iterable[bool] = ()) -> None:
        headings = list(headings)
        if headings == self.frozen_header:
            return
        lefts = dict(enumerate([True, *left]))
        for column, heading in enumerate([corner, *headings]):
            self.put(self.row, column, heading, Style(Role.HEADER, left=lefts.get(column, False)))
        self.row += 1

    def freeze(self, corner: Value, header: Sequence[Value]) -> None:
        """Keep all rows so far in view, and this header under them."""
        self.row -= 1
        self._header(corner, header)
        self.frozen, self.frozen_header = self.row, list(header)

    def _labels(self, labels: Sequence[Value], name: str = "") -> None:
        look = Style(Role.LABEL, left=True)
        for i, label in enumerate(labels):
            self.put(self.row + i, 0, label, look)
        if name:
            self.book.blocks[self.prefix + name] = Block(self.name, self.row, 0, len(labels), 1)

    def _across(self, name: str, count: int) -> None:
        if name:
            self.book.blocks[self.prefix + name] = Block(
                self.name, self.row - 1, 1, 1, count, across=True
            )

    def columns(
        self,
        corner: str,
        labels: Sequence[Value],
        lines: Sequence[Line],
        name: str = "",
        total_label: str = "Total",
    ) -> None:
        """A column for each line.

        `name` names the labels; with "_headings", the header; and with "_table", the whole body.
        """
        self._header(corner, (line.label for line in lines), (_is_text(line) for line in lines))
        self._across(name and f"{name}_headings", len(lines))
        self._labels(labels, name)
        if name:
            self.book.blocks[f"{self.prefix}{name}_table"] = Block(
                self.name, self.row, 1, len(labels), len(lines)
            )
        blocks = [self._place(line, self.row, k, len(labels), 1) for k, line in enumerate(lines, 1)]
        self.row += len(labels)
        if any(line.total for line in lines):
            self.put(self.row, 0, total_label, Style(Role.LABEL, left=True, total=True))
            for line, block in zip(lines, blocks, strict=True):
                formula = line.total if callable(line.total) else _sum_of(block, line.total)
                role = Role.RESULT if line.role is Role.RESULT else Role.WORKING
                total = Line(
                    line.name and f"{line.name}_total", None, formula, line.format, role, total=True
                )
                self._place(total, self.row, block.left, 1, 1, indices=0)
            self.row += 1
        self.row += 1

    def rows(
        self, corner: str, header: Sequence[Value], lines: Sequence[Line], name: str = ""
    ) -> None:
        """A row for each line. `name` names the header; "_labels" and "_table" name the rest."""
        self._header(corner, header)
        self._across(name, len(header))
        self._labels([line.label for line in lines], name and f"{name}_labels")
        if name:
            self.book.blocks[f"{self.prefix}{name}_table"] = Block(
                self.name, self.row, 1, len(lines), len(header)
            )
        for line in lines:
            self._place(line._replace(total=False), self.row, 1, 1, len(header), across=True)
            self.row += 1
        self.row += 1

    def grid(
        self,
        line: Line,
        labels: Sequence[Value],
        header: Sequence[Value],
        *beside: Line,
        name: str = "",
    ) -> Block:
        """A cell for each label and heading, from `content(i, j)`, and any columns beside them.

        `name` names the labels.
        """
        self._header(
            line.label,
            [*header, *(other.label for other in beside)],
            [False] * len(header) + [_is_text(other) for other in beside],
        )
        self._across(f"{line.name}_header", len(header))
        self._labels(labels, name)
        block = self._place(line, self.row, 1, len(labels), len(header), indices=2)
        for k, other in enumerate(beside, len(header) + 1):
            self._place(other, self.row, k, len(labels), 1)
        self.row += len(labels) + 1
        return block

    def facts(self, *lines: Line) -> None:
        """A label and one cell for each line. Text takes the sheet's width."""
        self._labels([line.label for line in lines])
        for line in lines:
            self._place(line, self.row, 1, 1, 1, indices=0)
            if _is_text(line):
                self.spans.append((self.row, 1))
            self.row += 1
        self.row += 1

    def table(
        self, table: Table, name: str = "", formats: Sequence[str] = (), role: Role = Role.VALUE
    ) -> None:
        """Values from the core. A last column of text takes the rest of the width."""
        lines = []
        for k, heading in enumerate(table.header[1:], 1):
            values = [row[k] for row in table.rows]
            format = formats[k - 1] if formats else _format_of(values)
            lines.append(
                given(
                    name and f"{name}_{k}",
                    heading,
                    values,
                    format,
                    Role.PLAIN if format == TEXT else role,
                )
            )
        if lines and _is_text(lines[-1]):
            self.spans += [(self.row + i, len(lines)) for i in range(len(table.rows) + 1)]
        self.columns(str(table.header[0]), [row[0] for row in table.rows], lines, name)

    def draw(self, *charts: Chart) -> None:
        """Charts, two abreast."""
        self.sections.append(self.row)
        for k, chart in enumerate(charts):
            chart.place = (self.row + CHART_ROWS * (k // 2), k % 2)
        self.charts += charts
        self.row += CHART_ROWS * math.ceil(len(charts) / 2)

    def fill(self, study: Inputs | None) -> None:
        own = f"'{self.name}'!"
        for block, line, indices in self._pending:
            style = Style(
                line.role, line.format, _is_text(line), line.total is True and line.label is None
            )
            formulas = line.role in _FORMULAS
            rows = study.rows(line.name) if study and line.role is Role.INPUT else None
            for i in range(block.height):
                for j in range(block.width):
                    place = (i, j) if indices == 2 else (i + j,) * indices
                    value = line.content(*place) if line.content else None
                    if rows is not None:
                        # For inputs, the content says only whether the cell is one to fill in.
                        if line.content is None or value or rows[i][j] is not None:
                            self.cells[block.top + i, block.left + j] = Content(rows[i][j], style)
                    elif formulas and isinstance(value, str):
                        self.cells[block.top + i, block.left + j] = Content(
                            "=" + value.replace(own, ""), style, True
                        )
                    elif value is not None or style.total:
                        self.cells[block.top + i, block.left + j] = Content(
                            value,
                            style._replace(role=Role.PLAIN)
                            if formulas and not style.total
                            else style,
                        )
        for spot, format in self.formats.items():
            cell = self.cells[spot]
            self.cells[spot] = cell._replace(style=cell.style._replace(format=format))


def _sum_of(block: Block, wanted: bool) -> Callable[[], str | None]:
    return lambda: f"SUM({block})" if wanted else None


def _is_text(line: Line) -> bool:
    return line.format == TEXT


def _format_of(values: Sequence[Value]) -> str:
    numbers = [abs(value) for value in values if isinstance(value, float)]
    if not numbers:
        return TEXT if any(isinstance(value, str) for value in values) else GENERAL
    return "#,##0" if max(numbers) >= 1e4 else FIGURE


@dataclass
class Book:
    # The size of the biggest amount, which sets decimals and column widths.
    largest: float
    sheets: list[Sheet] = field(default_factory=list)
    blocks: dict[str, Block] = field(default_factory=dict)
    inputs: dict[str, Block] = field(default_factory=dict)
    input_formats: dict[str, str] = field(default_factory=dict)
    # Other blocks that are read back.
    kept: list[str] = field(default_factory=list)
    # Results that get a defined name, for other workbooks and programs to link to.
    exported: tuple[str, ...] = (
        "reserving_format",
        "ultimate",
        "reserve",
        "reserve_total",
        "all_checks",
        "booked_total",
        "ceded_total",
        "net_total",
        "case_reserves_total",
        "ibnr_reserves_total",
        "risk_adjustment",
        "present_value_total",
        "prior_year_movement",
    )
    # For the Checks sheet: what is tied out, the block of formulas, and the core's figures.
    ties: list[tuple[str, str, Sequence[float]]] = field(default_factory=list)
    # Differences and errors may be nothing but rounding, so they are judged beside the amounts.
    small_ties: set[str] = field(default_factory=set)

    @property
    def names(self) -> Names:
        return Names(self.blocks)

    def sheet(self, name: str, purpose: str, prefix: str = "", printed: bool = True) -> Sheet:
        sheet = Sheet(self, name, purpose, prefix, printed_rows=None if printed else 0)
        sheet.put(0, 0, name, Style(Role.TITLE))
        self.sheets.append(sheet)
        return sheet

    def tie(self, what: str, block: str, figures: Iterable[float], small: bool = False) -> None:
        self.ties.append((what, block, list(figures)))
        if small:
            self.small_ties.add(block)

    def fill(self, study: Inputs | None) -> None:
        """A book without a study has no inputs, and no cover to take its subtitle from."""
        for sheet in self.sheets:
            sheet.fill(study)
            subtitle = sheet.purpose
            if study:
                subtitle = f'="{subtitle}"&{self.names.subtitle}'.replace(f"'{sheet.name}'!", "")
            sheet.cells[1, 0] = Content(subtitle, Style(Role.NOTE), formula=bool(study))
            sheet.spans.append((1, 0))
