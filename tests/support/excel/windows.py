"""What the VBA asks of Windows: its declared functions, and two scripting objects."""

import os
import re
import sys
from pathlib import Path

from pyopenvba.interpreter import _intrinsics
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, member, method

from reserving_addin.excel.settings import CODE_PAGE, short_path

if sys.platform == "win32":
    from tests.support.excel.real_parts import Parts
else:
    from tests.support.excel.fake_parts import Parts


def _path(text):
    return Path(text.replace("\\", os.sep))


class _Stream(VBAObject):
    def __init__(self, text):
        self.text = text

    @method
    def ReadAll(self):
        return self.text

    @method
    def Close(self):
        return vba.EMPTY


class _Folder(VBAObject):
    def __init__(self, path):
        self.path = path

    @member
    def ShortPath(self):
        return short_path(str(_path(self.path)))


class _Files(VBAObject):
    @method
    def FileExists(self, path):
        return _path(path).is_file()

    @method
    def GetParentFolderName(self, path):
        return str(_path(path).parent)

    @method
    def GetFolder(self, path):
        return _Folder(path)

    @method
    def OpenTextFile(self, path, _mode, _create, unicode):
        if not _path(path).is_file():
            raise vba.error(53)
        return _Stream(_path(path).read_bytes().decode("utf-16" if unicode else CODE_PAGE))

    @method
    def DeleteFile(self, path):
        _path(path).unlink()
        return vba.EMPTY


class _Shell(VBAObject):
    @method
    def ExpandEnvironmentStrings(self, text):
        return re.sub(r"%(\w+)%", lambda name: os.environ.get(name[1], name[0]), text)


OBJECTS = {"Scripting.FileSystemObject": _Files, "WScript.Shell": _Shell}


class Windows:
    """Each method in capitals is a function that the VBA declares."""

    def __init__(self):
        self.parts, self.messages, self.commands = Parts(), [], []

    def LoadLibrary(self, path):
        return self.parts.load_library(path.get())

    def XLPyDLLActivateAuto(self, answer, command, action):
        if action.get() == -1:
            self.parts.disconnect(command.get())
            return 0
        self.commands.append(command.get())
        try:
            answer.set(self.parts.connect(command.get()))
        except OSError as error:
            answer.set(str(error))
            return -2147467259
        return 0

    def MessageBoxW(self, _owner, message, _title, _kind):
        self.messages.append(_POINTED_AT[message.get()])
        return 1


_POINTED_AT = [None]


def _pointer(_interpreter, values, _named):
    _POINTED_AT.append(values[0])
    return vba.VBAInt(len(_POINTED_AT) - 1, "Long")


_intrinsics.INTRINSICS["strptr"] = _pointer


def lend(windows, interpreter):
    """Let an interpreter call what its modules declare. On its own it refuses to."""
    from pyopenvba.interpreter._runtime import Slot

    usual = interpreter._call_name

    def call(callee, arguments, frame, **how):
        declared = frame and frame.module.declares.get(callee.name.lower())
        if not declared:
            return usual(callee, arguments, frame, **how)
        assert len(arguments) == len(declared.params)
        slots = [
            Slot(interpreter.evaluate(argument.value, frame))
            if parameter.by_val
            else frame.locals[argument.value.name.lower()]
            for argument, parameter in zip(arguments, declared.params, strict=True)
        ]
        return vba.VBAInt(getattr(windows, declared.name)(*slots), "Long")

    interpreter._call_name = call
    interpreter.host.create = lambda name: OBJECTS[name]()
