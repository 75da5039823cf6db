"""Stand-ins for pywin32 and xlwings's DLL, around xlwings's own server class in this process."""

import ctypes
import datetime as dt
import sys
import traceback
from pathlib import Path
from types import ModuleType, SimpleNamespace
from unittest import mock

from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, method

from tests.support.excel.values import Dispatch, to_python, to_vba


def _com_server():
    """xlwings's Windows engine and server, imported over stand-ins for pywin32."""
    import xlwings

    contents = {
        "pywintypes": {
            "TimeType": type("TimeType", (dt.datetime,), {}),
            "com_error": type("com_error", (Exception,), {"hresult": 0}),
            "error": OSError,
            "IID": str,
        },
        "pythoncom": {
            "__file__": "",
            "CoInitialize": int,
            "IID_IDispatch": 0,
            "TypeIIDs": {0: None},
        },
        "win32process": {"GetWindowThreadProcessId": lambda handle: (1, 1)},
        "win32timezone": {"TimeZoneInfo": SimpleNamespace(utc=lambda: dt.UTC)},
        **{name: {} for name in ("win32api", "win32con", "win32event", "win32gui", "win32com")},
        "win32com.client": {
            "CDispatch": Dispatch,
            "DispatchBaseClass": Dispatch,
            "Dispatch": lambda target, **_: target,
            "DispatchEx": None,
        },
        **{f"win32com.server{name}": {} for name in ("", ".policy", ".dispatcher")},
        "win32com.server.util": {"unwrap": mock.Mock(side_effect=ValueError)},
    }
    for name, members in contents.items():
        module = sys.modules[name] = ModuleType(name)
        vars(module).update(members)
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], child, module)
    with mock.patch.multiple(
        ctypes,
        create=True,
        oledll=mock.Mock(),
        windll=mock.Mock(**{"user32.GetTopWindow.return_value": 0}),
        PyDLL=mock.Mock(),
    ):
        from xlwings import _xlwindows
    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.engines["excel"]
    from xlwings import com_server, udfs

    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    return com_server.XLPython()


SERVER = _com_server()


class _Server(VBAObject):
    @method
    def CallUDF(self, *given):
        try:
            return to_vba(SERVER.CallUDF(*map(to_python, given)))
        except Exception:
            # The DLL turns the traceback's lines upside down, and passes them through a code page.
            lines = traceback.format_exc().splitlines()[:0:-1]
            said = "\n".join(filter(None, lines)).encode("cp1252", "replace").decode("cp1252")
            raise vba.error(-2147467259, said) from None


class Parts:
    def load_library(self, path):
        """xlwings has its DLLs only on Windows, where they lie at the root of the environment."""
        return int(Path(path.replace("\\", "/")).parent == Path(sys.prefix))

    def connect(self, command):
        if command.startswith("{"):
            raise OSError("No command specified in the configuration, cannot autostart server")
        if command.split('"')[1] != sys.executable:
            raise OSError(
                "Could not create Python process.\nError message: Bad EXE format.\n"
                f"Command: {command}\nWorking Dir: <unspecified>"
            )
        return _Server()

    def disconnect(self, command):
        pass
