"""The checks of an install for Excel."""

from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec

from reserving.errors import ReservingError
from reserving_addin.doctor import REINSTALL, Link
from reserving_addin.excel import obstacles
from reserving_addin.excel.dll import Dll, dll_beside
from reserving_addin.excel.install import addin_path
from reserving_addin.excel.protocol import FAILED, START_LOG
from reserving_addin.excel.settings import Settings, settings_path
from reserving_addin.excel.vba import XLWINGS, modules


def links() -> Iterator[Link]:
    yield from _addin()
    settings = Settings.saved()
    yield Link(f"{settings_path()} names a Python", "" if settings else REINSTALL)
    if settings:
        yield from _python(settings)
    yield from obstacles.links(settings is None or settings.may_start)


def _addin() -> Iterator[Link]:
    from pyopenvba import ExcelFile

    path = addin_path()
    try:
        with ExcelFile(path) as addin:
            found = {name: addin.get_module(name) for name in addin.module_names()}
    except Exception:  # a damaged file can fail in many ways, and the cure is the same
        yield Link(f"The add-in is at {path}", f"It is missing or damaged. {REINSTALL}")
        return
    yield Link(f"The add-in is at {path}")
    try:
        # Excel may change the case and the spacing when the project is signed.
        current = all(
            _squeezed(text) in _squeezed(found.get(name, "")) for name, text in modules().items()
        )
        fault = "" if current else REINSTALL
    except ReservingError as refusal:
        fault = str(refusal)
    yield Link(f"It has this version's formulas and buttons, for xlwings {XLWINGS}", fault)


def _squeezed(source: str) -> str:
    return "".join(source.lower().split())


def _python(settings: Settings) -> Iterator[Link]:
    own = settings.python.lower() == Settings.for_this_python().python.lower()
    yield Link("That is this Python", "" if own else f"It is {settings.python}. {REINSTALL}")
    found = all(dll_beside(settings.python, bits) for bits in (32, 64))
    yield Link(
        "xlwings's DLLs are beside it",
        "" if found else f"Run: pip install --force-reinstall --no-deps xlwings=={XLWINGS}",
    )
    com = find_spec("pythoncom") is not None
    yield Link("pywin32 is installed", "" if com else "Run: pip install pywin32")
    if (path := dll_beside(settings.python)) and com:
        try:
            dll = Dll(path)
        except OSError as error:
            yield Link(f"{path.name} loads", f"Windows refused it: {error}")
            return
        yield Link("CL_IBNR gives its value through the DLL", _fault(dll, settings.command))
        if not settings.may_start:
            silent = _fault(dll, settings.server)
            advice = "It is not, and Excel starts no process. Run: reserving addin serve"
            yield Link("The server is running", advice * bool(silent), certain=False)


def _fault(dll: Dll, command: str) -> str:
    log = settings_path().with_name(START_LOG)
    log.unlink(missing_ok=True)
    try:
        value = dll.formula(command, "CL_IBNR", ((100.0, 200.0), (120.0, None)))
    except (OSError, dll.com.com_error) as error:
        said = str(error).partition("\nCommand:")[0]
        with suppress(OSError):
            said = log.read_text(encoding="utf-16")
            log.unlink()
        return f"Install reserving again. Python said: {' '.join(said.split())[:500]}"
    finally:
        dll.disconnect(command)
    return "" if value == 120 else f"It gave {str(value).lstrip(FAILED)}, and 120 is right."
