"""xlwings's real DLL and COM server, with the workbook offered to that server over COM."""

import ctypes
from pathlib import Path

import pythoncom
import winerror
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, method
from win32com.client import VARIANT, Dispatch
from win32com.server import policy, util
from win32com.server.exception import COMException

from reserving_addin.excel.dll import Dll
from tests.support.excel import values


class _Offered:
    def __init__(self, target):
        self.target = target

    def _dynamic_(self, name, _locale, flags, given):
        target, given = self.target, [_from_com(value) for value in given]
        try:
            if name == "_NewEnum":
                return util.NewEnum([_offer(item) for item in target.vba_iterate()])
            if flags & (pythoncom.DISPATCH_PROPERTYPUT | pythoncom.DISPATCH_PROPERTYPUTREF):
                return target.vba_set(name, given[-1])
            name = "Item" if name == "_value_" else name
            if values.is_method(target, name) and not flags & pythoncom.DISPATCH_METHOD:
                raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)
            return values.to_python(values.get(target, name, given), _offer, array=list)
        except VBARuntimeError as error:
            raise COMException(error.description, -2146827284, "Microsoft Excel") from None


class _Policy(policy.DynamicPolicy):
    def _getdispid_(self, name, flags):
        if not values.has_member(self._obj_.target, name):
            raise COMException(scode=winerror.DISP_E_UNKNOWNNAME)
        return super()._getdispid_(name, flags)


def _offer(target):
    return util.wrap(_Offered(target), usePolicy=_Policy)


def _from_com(value):
    return values.to_vba(value, lambda offered: util.unwrap(offered).target)


def _argument(value):
    """pywin32 would merge an array of arrays into one, unless each is boxed."""
    array = pythoncom.VT_ARRAY | pythoncom.VT_VARIANT
    if isinstance(value, vba.VBAArray) and len(value.bounds) == 1:
        ((low, high),) = value.bounds
        return VARIANT(array, [_boxed(value.get([i])) for i in range(low, high + 1)])
    # pywin32 cannot send an error value. It would arrive as this whole number.
    return values.to_python(value, _offer)


def _boxed(value):
    plain = _argument(value)
    if value is vba.EMPTY:
        return VARIANT(pythoncom.VT_EMPTY, None)
    return VARIANT(pythoncom.VT_VARIANT, plain) if isinstance(plain, tuple) else plain


class _Server(VBAObject):
    def __init__(self, dll, server):
        self.dll, self.server = dll, server

    @method
    def CallUDF(self, *given):
        try:
            return _from_com(self.dll.call(self.server, *map(_argument, given)))
        except pythoncom.com_error as error:
            said = error.excepinfo[2] if error.excepinfo else f"Automation error\n{error.strerror}"
            raise vba.error(error.hresult, said) from None


class Parts:
    dll = None

    def load_library(self, path):
        handle = ctypes.windll.kernel32.LoadLibraryA(path.encode("mbcs", "replace"))
        if handle and self.dll is None:
            self.dll = Dll(Path(path))
        return handle

    def connect(self, command):
        return _Server(self.dll, self.dll.connect(command))

    def disconnect(self, command):
        self.dll.disconnect(command)

    def evaluate(self, command, expression):
        server = Dispatch(self.dll.connect(command))
        return server.Var(server.Eval(expression))
