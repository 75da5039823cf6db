"""A sheet's grid as XML. openpyxl writes all the rest, but takes ten times as long over this."""

import math
import re
from collections.abc import Callable, Iterable
from itertools import groupby
from xml.sax.saxutils import escape

from reserving.data.cells import address
from reserving_templates.exhibits.blocks import letters
from reserving_templates.exhibits.layout import Content, Sheet
from reserving_templates.exhibits.pages import Page
from reserving_templates.exhibits.style import Style

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DIMENSION = re.compile(r'<dimension ref="[^"]*"')
_SHEET_DATA = re.compile(r"(?s)<sheetData ?/>|<sheetData>.*</sheetData>")
# A parser would read a bare carriage return as a new line.
_RETURN = {"\r": "&#13;"}


def fit_for_xml(text: str) -> str:
    return _NOT_IN_XML.sub("", text)


def _rest_of(content: Content) -> str:
    """What follows a cell's name and style. Text that starts with = or # stays text."""
    value = content.value
    if not isinstance(value, str):
        return f"><v>{value:.16g}</v></c>" if value is not None and math.isfinite(value) else "/>"
    text = escape(fit_for_xml(value), _RETURN)
    if content.formula:
        return f"><f>{text[1:]}</f><v/></c>"
    if not text:
        return "/>"
    space = ' xml:space="preserve"' * (text != text.strip())
    return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'


def sheet_data(sheet: Sheet, page: Page, style_number: Callable[[Style, bool], int]) -> str:
    """Its columns, rows and merges. `style_number` takes a style, and whether it starts a row."""
    rows = dict.fromkeys(page.heights, "")
    for row, cells in groupby(sorted(sheet.cells.items()), lambda item: item[0][0]):
        rows[row] = "".join(
            f'<c r="{letters(k)}{row + 1}" s="{style_number(one.style, not k)}"{_rest_of(one)}'
            for (_, k), one in cells
        )
    own = {row: f' ht="{points:g}" customHeight="1"' for row, points in page.heights.items()}
    lines = (f'<row r="{k + 1}"{own.get(k, "")}>{rows[k]}</row>' for k in sorted(rows))
    columns = (
        f'<col min="{k}" max="{k}" width="{width:.16g}" customWidth="1"/>'
        for k, width in enumerate(page.widths, 1)
    )
    merges = (
        f'<mergeCell ref="{address(row, column)}:{address(row, last)}"/>'
        for (row, column), last in page.spans.items()
        if last > column
    )
    # In the schema's order. Protection and filters, which we do not use, would precede the merges.
    return _element("cols", columns) + _element("sheetData", lines) + _element("mergeCells", merges)


def _element(tag: str, children: Iterable[str]) -> str:
    text = "".join(children)
    return text and f"<{tag}>{text}</{tag}>"


def with_data(part: bytes, sheet: Sheet, grid: str) -> bytes:
    corner = address(*map(max, zip(*sheet.cells, strict=True)))
    text = _DIMENSION.sub(f'<dimension ref="A1:{corner}"', part.decode(), count=1)
    return _SHEET_DATA.sub(lambda _: grid, text, count=1).encode()
