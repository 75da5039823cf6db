"""Claim listings in a file or on a sheet: which column is which, and which triangles they give."""

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from reserving.arrays import Ints
from reserving.data.cells import cell_text
from reserving.data.dates import parse_date
from reserving.data.periods import parse_period
from reserving.errors import AbsentError, ReservingError, listed, quoted
from reserving.reading.options import Options
from reserving.reading.records.claims import Listing, place_claims
from reserving.reading.records.columns import Coded, ColumnReader
from reserving.reading.records.tables import Header
from reserving.reading.sheet import Found, Sheet
from reserving.reading.words import vocabulary
from reserving.reading.words.vocabulary import measure_of, words

ALL = "all"
_MOST_SEGMENTS = 10_000


def is_listing(sheet: Sheet, header: Header, options: Options) -> bool:
    """Whether the rows are transactions to add up, rather than the cells of a triangle."""
    if "transaction_column" in options or "development_column" in options:
        return "transaction_column" in options
    time = header.words[header.times[0]]
    if not (vocabulary.TRANSACTION.search(time) or time == "date"):
        return False
    if any(vocabulary.basis_of(text) == "cumulative" for text in header.words):
        return False
    cells = [
        row[c]
        for row in sheet.rows[header.row + 1 :][:100]
        for c in (header.origin, header.times[0])
    ]
    by_day = any(parse_date(c) and not parse_period(c) for c in cells)
    dates = "date" in time or "datum" in time or "fecha" in time
    return by_day or dates or bool(header.matching(vocabulary.CLAIM))


def listing_triangles(
    sheet: Sheet, header: Header, options: Options, read: ColumnReader
) -> Iterator[Found]:
    time = header.only(header.times, "transaction date", "transaction_column")
    amounts = _amount_columns(sheet, header, options)
    claims = header.named(options, "claim_column") or header.matching(vocabulary.CLAIM)
    reports = [c for c in header.matching(vocabulary.REPORT) if c not in amounts.values()]
    segments = header.named(options, "segment_column") or [
        c
        for c in header.matching(vocabulary.SEGMENT)
        if c not in (header.origin, time, *claims, *amounts.values())
    ]
    case_basis = _case_basis(header, amounts, options)
    wanted = measure_of(words(options.get("measure")))
    # Claim numbers are the costliest column, so they are read only where they are needed.
    counted = wanted == "counts" or (options.get("every") and "measure" not in options)
    by_claim = counted or "large" in options or case_basis != "movement"
    needed = (
        [header.only(claims, "claim number", "claim_column"), *reports[:1]]
        if claims and by_claim
        else []
    )
    labels, numbers = read(
        [header.origin, time, *segments, *needed], list(amounts.values()), options.get("decimal")
    )

    names = f'claim listing, by "{header.names[header.origin]}" and "{header.names[time]}"'
    listing = Listing(
        origins=labels[header.origin],
        transactions=labels[time],
        amounts={measure: numbers[column] for measure, column in amounts.items()},
        claims=labels[needed[0]] if needed else None,
        reports=labels[needed[1]] if len(needed) > 1 else None,
        first_row=sheet.row_number(header.row + 1),
        case_basis=case_basis,
        reading=(
            *sheet.reading,
            *([("Sheet", sheet.name)] if sheet.name else []),
            ("Layout", names),
        ),
    )
    placed = place_claims(listing, options)
    measures = placed.measures()
    if needed and counted:
        measures.append("counts")
    elif wanted == "counts":
        raise AbsentError("Counts need a claim number. Name its column with --claim-column.")
    for segment, rows in _segments([labels[c] for c in segments]):
        for measure in measures:
            build = partial(placed.triangle, measure, segment, rows)
            yield Found(
                build,
                "",
                sheet.name,
                None,
                measure,
                segment,
                measure,
                is_total=rows is None and bool(segment),
            )


def _amount_columns(sheet: Sheet, header: Header, options: Options) -> dict[str, int]:
    """The columns of paid, case and reported amounts, as far as there are any."""
    columns: dict[str, list[int]] = {}
    for c, text in enumerate(header.words):
        is_date = c in header.times or c == header.origin or vocabulary.TIME.search(text)
        measure = measure_of(text) or ("amount" if vocabulary.AMOUNT.search(text) else None)
        if measure in ("paid", "case", "reported", "amount") and not (
            is_date or vocabulary.SEGMENT.search(text)
        ):
            columns.setdefault(measure, []).append(c)
    if chosen := header.named(options, "amount_column"):
        measure = measure_of(header.words[chosen[0]])
        columns = {k: v for k, v in columns.items() if k == "case" and v != chosen}
        columns[measure if measure in ("reported", "case") else "paid"] = chosen
    elif "amount" in columns:
        columns.setdefault("paid", columns["amount"])
    columns.pop("amount", None)
    if chosen := header.named(options, "case_column"):
        columns = {k: [c for c in v if c not in chosen] for k, v in columns.items()} | {
            "case": chosen
        }
    if not any(columns.values()):
        raise ReservingError(
            f"None of the columns {listed(map(quoted, filter(None, header.names)), 20)} is known "
            "to hold the amounts. Name it with --amount-column."
        )
    return {
        measure: header.only(
            found, f"{measure} amount", "case_column" if measure == "case" else "amount_column"
        )
        for measure, found in columns.items()
        if found
    }


def _case_basis(header: Header, amounts: dict[str, int], options: Options) -> str | None:
    """Whether case and reported amounts are movements or balances, if that is known."""
    headings = [header.words[c] for measure, c in amounts.items() if measure != "paid"]
    if "case_basis" in options:
        return str(options["case_basis"])
    if all(map(vocabulary.MOVEMENT.search, headings)):
        return "movement"
    return "balance" if all(map(vocabulary.BALANCE.search, headings)) else None


def _segments(columns: list[Coded]) -> Iterator[tuple[tuple[str, ...], Callable[[], Ints] | None]]:
    """Each segment's name and a way to find its rows, then all of them together."""
    columns = [column for column in columns if sum(cell is not None for cell in column.cells) > 1]
    if not columns:
        yield (), None
        return
    sizes = [len(column.cells) for column in columns]
    if np.prod(sizes, dtype=float) > _MOST_SEGMENTS * 100:
        raise ReservingError("The listing has too many segments. Choose with --segment-column.")
    codes = (
        np.ravel_multi_index([column.codes for column in columns], sizes)
        if len(columns) > 1
        else columns[0].codes
    )
    groups: dict[tuple[str, ...], list[int]] = {}
    counts = np.bincount(codes)
    for code in counts.nonzero()[0]:
        parts = zip(columns, np.unravel_index(code, sizes), strict=True)
        name = tuple(cell_text(column.cells[int(k)]) or "(blank)" for column, k in parts)
        groups.setdefault(name, []).append(int(code))
    # Sorted once, and only if some segment is asked for.
    order = cache(lambda: codes.astype(np.min_scalar_type(len(counts))).argsort(kind="stable"))
    ends = counts.cumsum()

    def rows_of(name: tuple[str, ...]) -> Ints:
        return np.concatenate([order()[ends[k] - counts[k] : ends[k]] for k in groups[name]])

    for name in sorted(groups):
        yield name, partial(rows_of, name)
    yield (ALL,), None
