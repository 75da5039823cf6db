"""Building reserving.xlam from the template of the installed xlwings."""

import io
import re
import tempfile
import zipfile
from importlib.resources import files
from itertools import starmap
from pathlib import Path
from xml.sax.saxutils import escape

from reserving.data.cells import address
from reserving_addin.excel.ribbon import ribbon_xml
from reserving_addin.excel.vba import PROJECT, modules
from reserving_addin.formulas import FORMULAS

_RIBBON = "customUI/customUI.xml"
# Excel-DNA's IntelliSense add-in shows tips from a sheet of this name, as a formula is typed.
_TIPS_SHEET = "_IntelliSense_"


def build_xlam() -> bytes:
    built = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(_with_our_vba())) as source,
        zipfile.ZipFile(built, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            target.writestr(name, _part(name, source.read(name)))
    return built.getvalue()


def _with_our_vba() -> bytes:
    from pyopenvba import ExcelFile

    # Rewriting the sheet's module too drops its stale compiled code.
    wanted = {"Sheet2": "Option Explicit\n", **modules()}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"{PROJECT}.xlam"
        path.write_bytes((files("xlwings") / "quickstart_addin_ribbon.xlam").read_bytes())
        with ExcelFile(path) as addin:
            project = addin.vba_project()
            for name in sorted(set(addin.module_names()) - wanted.keys()):
                project.delete_module(name)
            for name, text in wanted.items():
                write = addin.set_module if name in addin.module_names() else project.add_module
                write(name, re.sub(r"\r?\n", "\r\n", text))
            addin.save()
        return path.read_bytes()


def _part(name: str, data: bytes) -> bytes | str:
    if name == _RIBBON:
        return ribbon_xml()
    if name == "xl/workbook.xml":
        return data.decode().replace("_myaddin.conf", _TIPS_SHEET)
    if name == "xl/worksheets/sheet1.xml":
        head, _, tail = re.split("</?sheetData>", re.sub("<dimension [^>]*>", "", data.decode()))
        return f"{head}<sheetData>{''.join(starmap(_row, enumerate(_tips())))}</sheetData>{tail}"
    return data


def _tips() -> list[list[str]]:
    """A row for each formula: its name, its help, no link, then each argument's name and help."""
    rows = [["FunctionInfo", "1.0"]]
    for formula in FORMULAS.values():
        rows.append([formula.name, formula.help, ""])
        for argument in formula.arguments:
            rows[-1] += [argument.written, argument.help]
    return rows


def _row(row: int, texts: list[str]) -> str:
    cells = (
        f'<c r="{address(row, column)}" t="inlineStr"><is><t>{escape(text)}</t></is></c>'
        for column, text in enumerate(texts)
        if text
    )
    return f'<row r="{row + 1}">{"".join(cells)}</row>'
