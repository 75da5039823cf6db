"""Which kind of layout a sheet has: a claim listing, a long table or wide blocks."""

from collections.abc import Iterator
from dataclasses import replace

from reserving.reading.options import Options
from reserving.reading.records.columns import sheet_columns
from reserving.reading.records.listings import is_listing, listing_triangles
from reserving.reading.records.long import long_triangles
from reserving.reading.records.tables import find_header
from reserving.reading.sheet import Found, Sheet
from reserving.reading.triangles.wide import wide_triangles
from reserving.reading.words.numbers import with_numbers


def triangles_on(sheet: Sheet, options: Options) -> Iterator[Found]:
    if "range" in options:
        sheet = sheet.cropped(sheet.box(options["range"]))
    rows = with_numbers(sheet.rows, options.get("decimal"), sheet.separator)
    if rows is not sheet.rows:
        sheet = replace(sheet, rows=rows, written=sheet.rows)
    header = find_header(sheet, options)
    if header is None:
        return wide_triangles(sheet, options)
    if is_listing(sheet, header, options):
        return listing_triangles(sheet, header, options, sheet_columns(sheet, header.row + 1))
    return long_triangles(sheet, header, options)
