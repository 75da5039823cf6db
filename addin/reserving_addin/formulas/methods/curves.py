"""Methods that fit a curve to the development."""

import reserving
from reserving_addin.formulas.arguments import (
    DEV,
    LR,
    MOTOR_PAID,
    PREMIUM,
    SWISS_RE,
    TAYLOR_ASHE,
    TRIANGLE,
)
from reserving_addin.formulas.machinery.declarations import Argument, Kind
from reserving_addin.formulas.machinery.grammar import Effort, Method
from reserving_addin.formulas.sources import survey

_GROWTH = (
    Argument("curve", Kind.VALUE, '"loglogistic" (the default) or "weibull".'),
    Argument(
        "max_age", Kind.VALUE, "The age in months at which development stops. Default: never."
    ),
)
_CLARK = "Clark (2003), CAS Forum, Fall."

METHODS = (
    Method(
        prefix="CLARK_LDF",
        title="Clark's LDF method",
        function=reserving.clark_ldf,
        effort=Effort.FITTED,
        purposes=("tail",),
        arguments=(TRIANGLE, *_GROWTH),
        example={"triangle": TAYLOR_ASHE, "max_age": 240},
        stochastic=True,
        use="For a smooth pattern with its own tail. It takes holes, uneven ages and a part "
        "period.",
        assumes="Increments are over-dispersed Poisson about one growth curve.",
        source=_CLARK,
    ),
    Method(
        prefix="CLARK_CAPECOD",
        title="Clark's Cape Cod method",
        function=reserving.clark_cape_cod,
        effort=Effort.FITTED,
        purposes=("tail",),
        arguments=(TRIANGLE, PREMIUM, *_GROWTH),
        example={"triangle": SWISS_RE, "curve": "weibull"},
        stochastic=True,
        use="As Clark's LDF method, with three parameters in all, and so a smaller error.",
        assumes="As Clark's LDF method, with one loss ratio for all origins.",
        source=_CLARK,
    ),
    Method(
        prefix="FOWLER",
        title="Fowler's method",
        function=reserving.fowler,
        effort=Effort.STEPS,
        arguments=(TRIANGLE, LR, PREMIUM, *DEV),
        example={"triangle": SWISS_RE, "lr": 0.98},
        purposes=("tail",),
        use="As Bornhuetter-Ferguson, where the pattern is ragged.",
        assumes="The share still to come falls exponentially with age.",
        reading="The curve is a straight line through the logs of that share. Risk premium is "
        "premium times lr.",
        source=survey("Fowler"),
    ),
    Method(
        prefix="MCCLENAHAN",
        title="McClenahan's method",
        function=reserving.mcclenahan,
        effort=Effort.FITTED,
        business="direct",
        measure="paid",
        arguments=(
            TRIANGLE,
            Argument(
                "delay",
                Kind.VALUE,
                "The periods before payments start. Default: the first ages with none.",
                zero="ambiguous",
            ),
            Argument(
                "trend",
                Kind.VALUE,
                "The yearly trend in severity. It restates the parameters, and leaves the "
                "reserve. Default 0.",
            ),
        ),
        example={"triangle": MOTOR_PAID},
        purposes=("tail",),
        use="For a steadily growing line with little data. It has three parameters.",
        assumes="After the delay, payments fall geometrically, and origins grow at one rate.",
        reading="The parameters are fitted to the log increments, in the triangle's own periods.",
        source=survey("McClenahan"),
    ),
    Method(
        prefix="CRAIGHEAD",
        title="Craighead's method",
        function=reserving.craighead,
        effort=Effort.FITTED,
        business="reinsurance",
        arguments=(
            TRIANGLE,
            PREMIUM,
            Argument("power", Kind.VALUE, "The curve's power c. Default: fitted."),
        ),
        example={"triangle": SWISS_RE},
        purposes=("tail",),
        use="For market and treaty business with noisy loss ratios. It takes holes and "
        "a part period.",
        assumes="An origin's loss ratio at age t is L (1 - exp(-(t / b) ^ c)).",
        reading="Least squares finds an L for each origin, and one b and c for all.",
        source=survey("Craighead"),
    ),
)
