"""Tables with one record a row: finding the header, and the role of each column."""

import re
from dataclasses import dataclass

from reserving.data.cells import Cell, cell_text
from reserving.errors import ReservingError, listed, quoted
from reserving.reading.options import Options
from reserving.reading.sheet import Sheet
from reserving.reading.words import vocabulary
from reserving.reading.words.ages import is_development
from reserving.reading.words.vocabulary import words

_ORIGINS = {
    "accident": vocabulary.ORIGIN,
    "underwriting": vocabulary.UNDERWRITING,
    "report": vocabulary.REPORT,
}
_ROWS_TO_SEARCH = 30


@dataclass(frozen=True)
class Header:
    row: int
    # Each column's heading as written, and as plain words.
    names: list[str]
    words: list[str]
    origin: int
    # The columns that could say when: ages, calendar periods or transaction dates.
    times: list[int]

    def matching(self, pattern: re.Pattern[str]) -> list[int]:
        return [c for c, text in enumerate(self.words) if pattern.search(text)]

    def named(self, options: Options, option: str) -> list[int]:
        """The columns that an option names. Only segment_column may name several."""
        if option not in options:
            return []
        given = str(options.get(option))
        several = option == "segment_column" and words(given) not in self.words
        columns = []
        for name in given.split(",") if several else [given]:
            if words(name) not in self.words:
                raise ReservingError(
                    f"There is no column {quoted(name.strip())} (--{option.replace('_', '-')}). "
                    f"The columns are {listed(map(quoted, filter(None, self.names)), 20)}."
                )
            columns.append(self.words.index(words(name)))
        return columns

    def only(self, columns: list[int], role: str, option: str) -> int:
        if len(columns) > 1:
            raise ReservingError(
                f"The columns {listed(quoted(self.names[c]) for c in columns)} could each be the "
                f"{role}. Name one with --{option.replace('_', '-')}."
            )
        return columns[0]


def find_header(sheet: Sheet, options: Options) -> Header | None:
    """The header of a long table or a claim listing, if the sheet holds one."""
    named = [
        options[key]
        for key in ("origin_column", "development_column", "transaction_column")
        if key in options
    ]
    for row, cells in enumerate(sheet.rows[:_ROWS_TO_SEARCH]):
        texts = list(map(type, cells)).count(str)
        if texts < 3 or sum(map(is_development, cells)) > max(texts // 3, 1):
            continue
        names = [cell_text(cell) for cell in cells]
        header = Header(row, names, [words(name) for name in names], -1, [])
        if named and not any(words(name) in header.words for name in named):
            continue
        found = _with_roles(header, options)
        if found and _records_follow(sheet, found):
            return found
    if named:
        raise ReservingError(f"No table has a column {listed(map(quoted, named))}. Check the name.")
    return None


def _with_roles(header: Header, options: Options) -> Header | None:
    times = header.named(options, "transaction_column") or header.named(
        options, "development_column"
    )
    if not times:
        either = header.matching(vocabulary.TRANSACTION) or header.matching(vocabulary.DEVELOPMENT)
        times = [c for c in either if not vocabulary.PREVIOUS.search(header.words[c])]
    origins = header.named(options, "origin_column")
    kinds = [options["origin"]] if "origin" in options else list(_ORIGINS)
    for kind in kinds:
        origins = origins or [c for c in header.matching(_ORIGINS[kind]) if c not in times]
    if "origin" in options and times and not origins:
        raise ReservingError(
            f"No column gives the {options['origin']} date. Name it with --origin-column."
        )
    origins = origins or [
        c
        for c, text in enumerate(header.words)
        if vocabulary.TIME.fullmatch(text) and c not in times
    ]
    if origins and not times:
        times = [c for c, text in enumerate(header.words) if text == "date" and c not in origins]
    if not (origins and times):
        return None
    dated = [c for c in origins if vocabulary.TIME.search(header.words[c])]
    origin = header.only(dated or origins, "origin", "origin_column")
    return Header(header.row, header.names, header.words, origin, [c for c in times if c != origin])


def _records_follow(sheet: Sheet, header: Header) -> bool:
    """Whether the rows below are records, rather than a wide triangle under a wordy header."""
    below = [
        row for row in sheet.rows[header.row + 1 : header.row + 6] if any(map(_is_filled, row))
    ]
    unheaded = [c for c, name in enumerate(header.names) if c and not name]
    return bool(header.times and below) and not any(
        type(below[0][column]) is float for column in unheaded
    )


def _is_filled(cell: Cell) -> bool:
    return cell is not None
