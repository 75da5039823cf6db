"""Building a workbook that carries the product inside it, for xlwings Lite to run."""

import base64
import io
import json
import zipfile
from pathlib import Path
from string import Template
from xml.sax.saxutils import quoteattr

from reserving.examples import example_cells
from reserving_addin.actions import BUTTONS
from reserving_addin.excel.vba import XLWINGS
from reserving_addin.formulas import FORMULAS
from reserving_addin.formulas.machinery.declarations import Formula
from reserving_addin.own_files import own_files
from reserving_templates.exhibits.style import new_workbook

# What a browser never runs.
_LEFT_OUT = {"bundle", "cli", "excel", "libreoffice", "sheets"}
_SETTINGS = {
    "requirements.txt": f"xlwings=={XLWINGS}\nnumpy\nscipy\npandas\n",
    # A pair that Lite has itself saved. This Pyodide has Python 3.12, numpy 2.0 and scipy 1.14.
    "pyodideVersion": "0.27.5",
    "addinVersion": "1.0.0.0-35",
}
_OFFICE = "http://schemas.microsoft.com/office/2011/relationships"
_PARTS = Path(__file__).parent / "parts"
_ADDED = {
    "_rels/.rels": f'<Relationship Id="rIdLite" Type="{_OFFICE}/webextensiontaskpanes" '
    'Target="xl/webextensions/taskpanes.xml"/>',
    "[Content_Types].xml": '<Override PartName="/xl/webextensions/taskpanes.xml" '
    'ContentType="application/vnd.ms-office.webextensiontaskpanes+xml"/>'
    '<Override PartName="/xl/webextensions/webextension1.xml" '
    'ContentType="application/vnd.ms-office.webextension+xml"/>',
}
_START = (
    "Reserving, for Excel on Mac and the web",
    "1. Add xlwings Lite from Home, Add-ins, and open its pane. Its first start downloads Python.",
    "2. Type CL_IBNR(A6:L16) after an equals sign. It should give 18,680,856.",
    "3. For a button, select a cell of your data, choose a script in the pane, and run it.",
)


def _packages() -> str:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in own_files():
            if name.endswith((".py", ".csv")) and _LEFT_OUT.isdisjoint(name.split("/")):
                archive.writestr(name, data)
    return base64.b64encode(packed.getvalue()).decode()


def _function(formula: Formula) -> str:
    names = [argument.name for argument in formula.arguments]
    parameters = (a.name if a.required else f"{a.name}=None" for a in formula.arguments)
    lines = [
        "@func",
        *(f"@arg({a.name!r}, ndim=2, err_to_str=True, doc={a.help!r})" for a in formula.arguments),
        f"def {formula.name.lower()}({', '.join(parameters)}):",
        f"    {formula.help!r}",
        f"    return _call({formula.name!r}, {', '.join(names)})",
    ]
    return "\n".join(lines)


def main_module() -> str:
    scripts = (
        f"@script\ndef {button.label.lower().replace(' ', '_')}(book: xw.Book):\n    "
        f"{button.tip!r}\n    press({name!r}, book)"
        for name, button in BUTTONS.items()
        if button.in_browser
    )
    opening = Template((_PARTS / "main.py.txt").read_text(encoding="utf-8")).substitute(
        packages=_packages()
    )
    return "\n\n\n".join([opening.rstrip(), *scripts, *map(_function, FORMULAS.values())]) + "\n"


def build_lite() -> bytes:
    book, plain, built = new_workbook(), io.BytesIO(), io.BytesIO()
    sheet = book.create_sheet("Start")
    for line in _START:
        sheet.append([line])
    sheet.append([])
    for row in example_cells("taylor_ashe"):
        sheet.append(row)
    for letter in "ABCDEFGHIJKL":
        sheet.column_dimensions[letter].width = 12
    book.save(plain)
    settings = {"main.py": main_module(), **_SETTINGS}
    properties = "".join(
        f"<we:property name={quoteattr(name)} value={quoteattr(json.dumps(text))}/>"
        for name, text in settings.items()
    )
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(built, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            body, _, end = source.read(name).rpartition(b"</")
            target.writestr(name, body + _ADDED.get(name, "").encode() + b"</" + end)
        for name in ("taskpanes.xml", "_rels/taskpanes.xml.rels", "webextension1.xml"):
            text = Template((_PARTS / Path(name).name).read_text(encoding="utf-8"))
            target.writestr(f"xl/webextensions/{name}", text.substitute(properties=properties))
    return built.getvalue()
