"""Large CSV listings and Parquet files, streamed through Arrow a batch at a time."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from reserving.arrays import Floats
from reserving.data.cells import clean, to_rows
from reserving.data.dates import TIME_OF_DAY
from reserving.errors import ReservingError
from reserving.progress import Progress
from reserving.reading.files.text import Text
from reserving.reading.records.columns import Coded, ColumnReader, amounts_of
from reserving.reading.records.tables import Header
from reserving.reading.sheet import Sheet
from reserving.reading.words.numbers import decimal_mark, parse_numbers, readings

_Columns = tuple[dict[int, Coded], dict[int, Floats]]
_BATCH_BYTES = 1 << 23
_MOST_TABLE_ROWS = 2_000_000


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, UnicodeError) as error:
        raise ReservingError(
            f"The file is damaged, cut short or not in one encoding ({str(error)[:160]}). "
            "Export it again."
        ) from None


def parquet_sheet(path: Path, most: int | None = None) -> Sheet:
    """The first rows of a Parquet file as cells, or all of them."""
    from pyarrow.parquet import ParquetFile

    with _plain_errors(), ParquetFile(path) as file:
        if most is None and file.metadata.num_rows > _MOST_TABLE_ROWS:
            raise ReservingError(
                f"{path.name} has over {_MOST_TABLE_ROWS:,} rows, which only a claim listing may. "
                "If it is one, name its columns (--origin-column, --transaction-column)."
            )
        table = file.read() if most is None else next(file.iter_batches(most), None)
        body = (
            []
            if table is None
            else zip(*(column.to_pylist() for column in table.columns), strict=True)
        )
        rows = to_rows([file.schema_arrow.names, *body])
    return Sheet(rows, corner=(0, 0), reading=(("File", "Parquet"),))


def parquet_columns(path: Path, progress: Progress | None) -> ColumnReader:
    from pyarrow.parquet import ParquetFile

    def read(labels: list[int], amounts: list[int], decimal: str | None) -> _Columns:
        with _plain_errors(), ParquetFile(path) as file:
            names = {c: file.schema_arrow.names[c] for c in {*labels, *amounts}}
            size = 500_000
            batches = enumerate(file.iter_batches(size, columns=list(names.values())), 1)
            shares = ((batch, k * size / file.metadata.num_rows) for k, batch in batches)
            return _gather(shares, names, labels, amounts, decimal, None, progress)

    return read


def csv_columns(path: Path, text: Text, header: Header, progress: Progress | None) -> ColumnReader:
    def read(labels: list[int], amounts: list[int], decimal: str | None) -> _Columns:
        names = {c: str(c) for c in {*labels, *amounts}}
        size = path.stat().st_size
        with _plain_errors(), path.open("rb") as file:
            reader = pyarrow.csv.open_csv(
                file,
                pyarrow.csv.ReadOptions(
                    column_names=[str(c) for c in range(len(header.names))],
                    skip_rows=header.row + 1,
                    block_size=_BATCH_BYTES,
                    encoding="utf8" if text.encoding.startswith("utf-8") else text.encoding,
                    use_threads=False,  # so that a fault is reported with its row
                ),
                # Empty lines are kept, so that rows keep their numbers.
                pyarrow.csv.ParseOptions(
                    delimiter=text.separator,
                    ignore_empty_lines=False,
                    newlines_in_values='"' in text.content,
                ),
                pyarrow.csv.ConvertOptions(
                    include_columns=list(names.values()),
                    column_types=dict.fromkeys(names.values(), pa.string()),
                    strings_can_be_null=True,
                    null_values=[""],
                ),
            )
            shares = ((batch, k * _BATCH_BYTES / size) for k, batch in enumerate(reader, 1))
            return _gather(shares, names, labels, amounts, decimal, text.separator, progress)

    return read


def _gather(
    batches: Iterable[tuple[Any, float]],
    names: dict[int, str],
    labels: list[int],
    amounts: list[int],
    decimal: str | None,
    separator: str | None,
    progress: Progress | None,
) -> _Columns:
    coded: dict[int, list[Any]] = {c: [] for c in labels}
    numbers: dict[int, list[Floats]] = {c: [] for c in amounts}
    for batch, share in _ahead(batches):
        for c, parts in coded.items():
            parts.append(_encoded(batch.column(names[c])))
        for c, pieces in numbers.items():
            values, decimal = _amounts(batch.column(names[c]), decimal, separator)
            pieces.append(values)
        if progress:
            progress(min(share, 1.0))
    return (
        {c: _coded(coded.pop(c)) for c in list(coded)},
        {c: np.concatenate(pieces or [np.empty(0)]) for c, pieces in numbers.items()},
    )


def _ahead(batches: Iterable[Any]) -> Iterator[Any]:
    """The same batches, each parsed while the one before it is in use."""
    source = iter(batches)
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, source, None)
        while (batch := coming.result()) is not None:
            coming = thread.submit(next, source, None)
            yield batch


def _encoded(column: Any) -> Any:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.date32(), safe=False)
    elif pa.types.is_string(column.type) and ":" in (column[0].as_py() or ""):
        column = pc.replace_substring_regex(column, TIME_OF_DAY, "")  # or every row would differ
    return column.dictionary_encode()


def _filled(column: Any, blank: float) -> NDArray[Any]:
    """Arrow's own to_numpy would import pandas, which takes as long as a million rows."""
    return np.from_dlpack(column.fill_null(blank) if column.null_count else column)


def _coded(parts: list[Any]) -> Coded:
    if not parts:
        return Coded.of([])
    whole = pa.chunked_array(parts).unify_dictionaries()
    cells = [*map(clean, whole.chunk(0).dictionary.to_pylist()), None]
    codes = [_filled(chunk.indices, len(cells) - 1) for chunk in whole.chunks]
    return Coded(np.concatenate(codes), cells)


def _amounts(column: Any, decimal: str | None, separator: str | None) -> tuple[Floats, str | None]:
    """A batch of amounts, and the decimal mark as far as the batches so far have shown it."""
    textual = pa.types.is_string(column.type) or pa.types.is_large_string(column.type)
    if textual and decimal is None:
        sample = filter(None, column.slice(0, 2000).to_pylist())
        decimal = decimal_mark(map(readings, sample), separator)
    simple = column
    if textual and decimal != ".":
        has_points = pc.any(pc.match_substring(column, ".")).as_py()
        simple = (
            None if has_points else pc.replace_substring(column, ",", ".") if decimal else column
        )
    try:
        if simple is not None:
            values = simple.cast(pa.float64(), safe=False)
            numbers = _filled(values, 0.0)
            numbers = np.where(np.isnan(numbers), np.inf if textual else np.nan, numbers)
            if values.null_count:
                numbers[values.is_null().to_numpy(zero_copy_only=False)] = np.nan
            return numbers, decimal
    except pa.ArrowInvalid:
        pass
    distinct = _coded([column.dictionary_encode()])
    texts = [cell for cell in distinct.cells if isinstance(cell, str)]
    parsed = parse_numbers(texts, decimal, separator)
    cells = [parsed.get(cell, cell) if isinstance(cell, str) else cell for cell in distinct.cells]
    return amounts_of(cells)[distinct.codes], decimal
