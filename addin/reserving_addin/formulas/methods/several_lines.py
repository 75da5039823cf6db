"""Methods for lines of business that move together."""

import reserving
from reserving_addin.formulas.arguments import (
    MOTOR_PAID,
    TAYLOR_ASHE,
    TRIANGLE,
)
from reserving_addin.formulas.machinery.declarations import Argument, Kind
from reserving_addin.formulas.machinery.grammar import Effort, Method

_OTHERS = Argument(
    "others",
    Kind.TRIANGLES,
    "A range with the other lines' triangles: one, or several stacked or side by side.",
    True,
)
_LINES = {"triangle": TAYLOR_ASHE, "others": MOTOR_PAID}

METHODS = (
    Method(
        prefix="BRAUN",
        title="Braun's method",
        function=reserving.braun,
        effort=Effort.FITTED,
        arguments=(TRIANGLE, _OTHERS),
        example=_LINES,
        stochastic=True,
        tables='"lines"',
        use="For the error of a portfolio, keeping each line's own chain ladder.",
        assumes="As Mack, with the lines' link ratios correlated in each cell but the last.",
        source="Braun (2004), ASTIN Bulletin 34.",
    ),
    Method(
        prefix="MULTI",
        title="Multivariate chain ladder",
        function=reserving.multivariate_chain_ladder,
        effort=Effort.FITTED,
        arguments=(
            TRIANGLE,
            _OTHERS,
            Argument(
                "model",
                Kind.VALUE,
                '"prohl-schmidt" (the default), "merz-wuthrich", "intercepts" or "independent".',
            ),
            Argument(
                "separate_steps",
                Kind.VALUE,
                "How many of the last factors are fitted line by line. Default 3.",
            ),
            Argument("iterations", Kind.VALUE, "Rounds of generalised least squares. Default 1."),
        ),
        example=_LINES,
        stochastic=True,
        tables='"lines"',
        use="For a portfolio, where correlation between the lines should sharpen their factors "
        "too.",
        assumes="As Mack, with the lines' link ratios correlated in each cell.",
        source="Pröhl and Schmidt (2005); Merz and Wüthrich (2008), NAAJ 12; Zhang (2010), IME 46.",
    ),
)
