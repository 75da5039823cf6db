"""VBA's values and objects as pywin32 presents them, and back."""

from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject

COM_ERROR, MISSING = -2146828288, -2147352572
# Properties that take arguments, which pywin32 calls as it does methods.
_CALLED = ("range", "item", "getaddress")


def is_method(target, name):
    member = target.vba_member(name)
    return name.lower() in _CALLED or (member is not None and member.kind == "method")


def has_member(target, name):
    return name == "GetAddress" or target.vba_member(name) is not None


def get(target, name, values, named=None):
    given = [vba.MISSING if value is vba.EMPTY else value for value in values]
    return target.vba_get(name.replace("GetAddress", "Address"), given, named or {})


class Dispatch:
    def __init__(self, target):
        vars(self)["target"] = target

    def _get(self, name, *values, **named):
        named = {key: to_vba(value) for key, value in named.items()}
        return to_python(get(self.target, name, list(map(to_vba, values)), named))

    def __getattr__(self, name):
        if not has_member(self.target, name):
            raise AttributeError(name)
        if is_method(self.target, name):
            return lambda *values, **named: self._get(name, *values, **named)
        return self._get(name)

    def __setattr__(self, name, value):
        self.target.vba_set(name, to_vba(value))

    def __call__(self, *values):
        return self._get("Item", *values)

    def __iter__(self):
        return map(to_python, self.target.vba_iterate())


def to_python(value, wrap=Dispatch, error=lambda code: code, array=tuple):
    """`wrap`, `error` and `array` make what an object, an error and a list become."""

    def inner(item):
        return to_python(item, wrap, error, array)

    if isinstance(value, vba.VBAArray):
        spans = [range(low, high + 1) for low, high in value.bounds]
        if len(spans) == 1:
            return array([inner(value.get([i])) for i in spans[0]])
        return array([tuple(inner(value.get([i, j])) for j in spans[1]) for i in spans[0]])
    if isinstance(value, vba.VBAErrorValue):
        return error(value.number + COM_ERROR)
    if isinstance(value, vba.VBAInt):
        return int(value)
    if value is vba.MISSING:
        return error(MISSING)
    if value is vba.EMPTY or value is vba.NOTHING or value is vba.NULL:
        return None
    return wrap(value) if isinstance(value, VBAObject) else value


def to_vba(value, unwrap=lambda wrapped: wrapped.target):
    if isinstance(value, (list, tuple)):
        if not isinstance(value[0], (list, tuple)):
            return vba.VBAArray([(0, len(value) - 1)], items=[to_vba(v, unwrap) for v in value])
        by_column = [to_vba(cell, unwrap) for column in zip(*value, strict=True) for cell in column]
        return vba.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)
    if type(value) not in (str, float, int, bool, type(None)):
        return unwrap(value)
    return vba.EMPTY if value is None else vba.VBAInt(value) if type(value) is int else value
