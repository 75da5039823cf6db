"""xlwings's DLL, called from Python as the VBA calls it. Windows only."""

import ctypes
import struct
from importlib import import_module
from pathlib import Path
from typing import Any

from reserving_addin.excel.settings import CODE_PAGE
from reserving_addin.excel.vba import XLWINGS

_CONNECT, _DISCONNECT = 1, -1
# A VARIANT: its kind, then at byte 8 a pointer to an object or to text.
_VARIANT = struct.Struct("8xP16x")


def dll_beside(python: str, bits: int = 8 * struct.calcsize("P")) -> Path | None:
    """In a virtual environment it is one folder up."""
    paths = (folder / f"xlwings{bits}-{XLWINGS}.dll" for folder in Path(python).parents[:2])
    return next((path for path in paths if path.is_file()), None)


class Dll:
    def __init__(self, path: Path) -> None:
        self.com: Any = import_module("pythoncom")
        self.com.CoInitialize()
        self.activate = import_module("ctypes").WinDLL(str(path)).XLPyDLLActivateAuto

    def connect(self, command: str) -> Any:
        """The server, found or started. Raises OSError with the DLL's own words."""
        variant = ctypes.create_string_buffer(_VARIANT.size)
        failed = self.activate(variant, command.encode(CODE_PAGE, "replace"), _CONNECT)
        (pointer,) = _VARIANT.unpack(variant.raw)
        if failed:
            raise OSError(ctypes.wstring_at(pointer))
        return self.com.ObjectFromAddress(pointer, self.com.IID_IDispatch)

    def disconnect(self, command: str) -> None:
        """Ends a Python that the DLL started."""
        variant = ctypes.create_string_buffer(_VARIANT.size)
        self.activate(variant, command.encode(CODE_PAGE, "replace"), _DISCONNECT)

    def call(self, server: Any, module: str, function: str, values: Any, *rest: Any) -> Any:
        method = server.GetIDsOfNames("CallUDF")
        return server.Invoke(
            method, 0, self.com.DISPATCH_METHOD, True, module, function, values, *rest
        )

    def formula(self, command: str, name: str, *values: object) -> Any:
        """A formula's value, or marked text, by the path that a cell's call takes."""
        variant = import_module("win32com.client").VARIANT
        array = self.com.VT_ARRAY | self.com.VT_VARIANT
        cells = variant(array, [variant(self.com.VT_VARIANT, value) for value in values])
        given = variant(array, [name, 0, cells])
        return self.call(self.connect(command), "reserving_addin.excel.calls", "formula", given)
