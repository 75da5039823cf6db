"""Methods that restate the past as if today's practice had always held."""

import reserving
from reserving_addin.formulas import made_up
from reserving_addin.formulas.arguments import (
    CLOSED_COUNTS,
    COUNTS,
    DEV,
    PAID,
    REPORTED,
)
from reserving_addin.formulas.machinery.declarations import Argument, Kind
from reserving_addin.formulas.machinery.grammar import Effort, Method

_COUNTS = {"closed_counts": made_up.CLOSED, "counts": made_up.COUNTS}
_BERQUIST_SHERMAN = "Berquist and Sherman (1977), PCAS 64."

METHODS = (
    Method(
        prefix="BS_CASE",
        title="Berquist-Sherman case adequacy",
        function=reserving.berquist_sherman_case,
        effort=Effort.STEPS,
        business="direct",
        arguments=(
            REPORTED,
            PAID,
            CLOSED_COUNTS,
            COUNTS,
            Argument("trend", Kind.VALUE, "The yearly trend in the average case reserve.", True),
            *DEV,
        ),
        example=made_up.BOTH | _COUNTS | {"trend": 0.05},
        tables='"adjusted", the restated triangle',
        use="On reported amounts, after case reserves have been strengthened or weakened.",
        assumes="Average case reserves would otherwise have grown at the trend.",
        source=_BERQUIST_SHERMAN,
    ),
    Method(
        prefix="BS_SETTLEMENT",
        title="Berquist-Sherman settlement rate",
        function=reserving.berquist_sherman_settlement,
        effort=Effort.STEPS,
        business="direct",
        arguments=(
            PAID,
            CLOSED_COUNTS,
            COUNTS,
            *DEV,
            Argument("interpolation", Kind.VALUE, '"exponential" (the default) or "linear".'),
        ),
        example={"paid": made_up.PAID} | _COUNTS,
        tables='"adjusted", the restated triangle',
        use="On paid amounts, after claims have come to be closed faster or slower.",
        assumes="An origin's paid depends on the share of its claims closed, not on its age.",
        source=_BERQUIST_SHERMAN,
    ),
)
