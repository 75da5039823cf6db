"""Printing tables and warnings."""

import csv
import io
import os
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from enum import StrEnum
from typing import Annotated, Any

import typer

from reserving.data.table import Table, Value
from reserving.doubts import with_level
from reserving.progress import watched_by
from reserving_addin.jobs import tell_progress

# Seconds.
_UNNOTICED = 1.0


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


FormatFlag = Annotated[Format, typer.Option("--format", help="How to print the result.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the output if it exists.")]


def records(table: Table) -> list[dict[str, Value]]:
    keys = [str(name).lower().replace(" ", "_") for name in table.header]
    return [dict(zip(keys, row, strict=True)) for row in table.rows]


def print_table(table: Table, format: Format, read: str | None = None) -> None:
    """In JSON, each record carries the line that says what was `read`."""
    if format is Format.json:
        print_json([record | ({"read": read} if read else {}) for record in records(table)])
    elif format is Format.csv:
        sys.stdout.write(_byte_order_mark(text := as_csv(table)) + text)
    else:
        print(table)


def as_csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in table.to_rows())
    return text.getvalue()


def _byte_order_mark(text: str) -> str:
    """Excel for Windows takes a CSV file for UTF-8 only if it starts with this."""
    if os.name != "nt" or text.isascii() or not isinstance(sys.stdout, io.TextIOWrapper):
        return ""
    with suppress(OSError):
        target = os.fstat(sys.stdout.fileno())
        if stat.S_ISREG(target.st_mode) and not target.st_size:
            return "\ufeff"
    return ""


def _inert(value: Value) -> Value:
    """Text that a spreadsheet will not run when it opens the CSV."""
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@")) else value


def print_json(content: object) -> None:
    import json

    print(json.dumps(content, indent=2, allow_nan=False))


def say_read(line: str) -> str:
    print(f"Read: {line}", file=sys.stderr)
    return line


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Warning: {with_level(warning)}", file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A bar that appears at its first report, so that quick work shows none."""
    with ExitStack() as stack:
        shown: list[Any] = []

        def report(share: float) -> None:
            if tell_progress(label, share):
                return
            if not shown:
                from rich.console import Console
                from rich.markup import escape
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(file=sys.stderr)))
                shown.extend([bar, bar.add_task(escape(label), total=1)])
            shown[0].update(shown[1], completed=share)

        yield report


@contextmanager
def long_work_shown() -> Iterator[None]:
    """A bar for each piece of work that has gone on for a while, one at a time."""
    with ExitStack() as showing:
        began: dict[str, float] = {}
        bars: dict[str, Callable[[float], None]] = {}

        def report(share: float, work: str) -> None:
            now = time.monotonic()
            if not bars and now - began.setdefault(work, now) > _UNNOTICED:
                bars[work] = showing.enter_context(progress_bar(work))
            if work in bars:
                bars[work](share)
            if share >= 1:
                began.pop(work, None)
                if bars.pop(work, None):
                    showing.close()

        with watched_by(report):
            yield
