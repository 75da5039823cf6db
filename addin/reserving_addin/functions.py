"""Every formula as an xlwings function, under its name in the spreadsheet.

From Python, a range is a list of lists, and bad input raises `reserving.ReservingError`.

>>> from reserving_addin import functions
>>> functions.CL_IBNR([[100, 200], [120, None]])
120.0
"""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings as xw

from reserving_addin.formulas import FORMULAS as _FORMULAS
from reserving_addin.formulas.machinery.declarations import Formula as _Formula

__all__ = list(_FORMULAS)


def _as_function(formula: _Formula) -> Callable[..., Any]:
    parameter = inspect.Parameter
    signature = inspect.Signature(
        [
            parameter(
                a.name,
                parameter.POSITIONAL_OR_KEYWORD,
                default=parameter.empty if a.required else None,
            )
            for a in formula.arguments
        ]
    )

    # No type hints: xlwings would take them for converters.
    def function(*values, **named):  # type: ignore[no-untyped-def]
        if named or len(values) > len(formula.arguments):
            bound = signature.bind(*values, **named)
            bound.apply_defaults()
            values = bound.args
        return formula(*values)

    function.__name__ = function.__qualname__ = formula.name
    function.__doc__ = formula.help
    function.__signature__ = signature  # type: ignore[attr-defined]
    decorated: Callable[..., Any] = xw.func(function)
    for argument in formula.arguments:
        # Without err_to_str an error cell would arrive as a blank; without ndim, a column as a row.
        decorated = xw.arg(argument.name, ndim=2, err_to_str=True, doc=argument.help)(decorated)
    return decorated


globals().update({name: _as_function(formula) for name, formula in _FORMULAS.items()})


def __getattr__(name: str) -> Callable[..., Any]:
    """Tells type checkers that the formulas are here."""
    raise AttributeError(f"There is no formula {name}.")
