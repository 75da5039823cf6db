"""Building reserving.oxt, tied to the Python that builds it."""

import io
import json
import sys
import zipfile
from pathlib import Path

from reserving import __version__
from reserving_addin.formulas import FORMULAS
from reserving_addin.formulas.machinery.declarations import Formula
from reserving_addin.libreoffice.toolbar import toolbar_parts

_SOURCE = Path(__file__).parent / "extension"


def build_oxt() -> bytes:
    parts: dict[str, bytes | str] = {
        path.relative_to(_SOURCE).as_posix(): path.read_bytes()
        for path in sorted(_SOURCE.rglob("*"))
        if path.is_file() and path.suffix not in (".pyc", ".bas")
    }
    parts["description.xml"] = _text("description.xml").replace("$version", __version__)
    parts["formulas.bas"] = "\n".join([_text("support.bas"), *map(_wrapper, FORMULAS.values())])
    parts["settings.json"] = json.dumps({"python": sys.executable, "formulas": list(FORMULAS)})
    parts |= toolbar_parts()
    built = io.BytesIO()
    with zipfile.ZipFile(built, "w", zipfile.ZIP_DEFLATED) as package:
        for name, data in parts.items():
            package.writestr(name, data)
    return built.getvalue()


def _text(name: str) -> str:
    return (_SOURCE / name).read_text(encoding="utf-8")


def _wrapper(formula: Formula) -> str:
    # Basic drops arguments past the last in silence, so one more is taken, to be refused.
    names = [f"a{k}" for k in range(len(formula.arguments) + 1)]
    passed = "".join(
        f"    If Not IsMissing({a}) Then values({k}) = Array({a})\n" for k, a in enumerate(names)
    )
    # Without the handler, any fault in Basic would leave the cell showing 0.
    return (
        f"Function {formula.name}({', '.join(f'Optional {name}' for name in names)})\n"
        "    On Error GoTo failed\n"
        f"    Dim values({len(names) - 1})\n{passed}"
        "    ReservingSettle values\n"
        f'    {formula.name} = ReservingCall("{formula.name}", values)\n'
        "    Exit Function\n"
        "failed:\n"
        f"    {formula.name} = ReservingFailure()\n"
        "End Function\n"
    )
