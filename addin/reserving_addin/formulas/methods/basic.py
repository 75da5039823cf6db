"""The chain ladder, and the methods that weigh it against a prior."""

import reserving
from reserving_addin.formulas.arguments import (
    DEV,
    LR,
    PREMIUM,
    SWISS_RE,
    TAYLOR_ASHE,
    TRIANGLE,
)
from reserving_addin.formulas.machinery.declarations import Argument, Kind
from reserving_addin.formulas.machinery.grammar import Effort, Method

METHODS = (
    Method(
        prefix="CL",
        title="Chain ladder",
        function=reserving.chain_ladder,
        effort=Effort.LINKS,
        arguments=(TRIANGLE, *DEV),
        example={"triangle": TAYLOR_ASHE},
        synonyms=("IBNR",),
        use="For origins that are developed enough for their own claims to be a guide.",
        assumes="Each origin grows by the same factors, in proportion to its claims so far.",
        source="Mack (1993), ASTIN Bulletin 23.",
    ),
    Method(
        prefix="BF",
        title="Bornhuetter-Ferguson",
        function=reserving.bornhuetter_ferguson,
        effort=Effort.LINKS,
        arguments=(TRIANGLE, LR, PREMIUM, *DEV),
        example={"triangle": SWISS_RE, "lr": 0.98},
        synonyms=("IBNR",),
        use="For young or thin origins, where you trust a prior loss ratio more than the claims.",
        assumes="Claims to come follow the prior and the pattern, whatever has emerged so far.",
        source="Bornhuetter and Ferguson (1972), PCAS 59.",
    ),
    Method(
        prefix="ELR",
        title="Expected loss ratio",
        function=reserving.expected_loss_ratio,
        effort=Effort.RATIO,
        arguments=(TRIANGLE, LR, PREMIUM, *DEV),
        example={"triangle": SWISS_RE, "lr": 0.98},
        use="For new business with no credible claims. The pattern only times the cash flows.",
        assumes="The ultimate is premium times the loss ratio.",
        source="Common practice.",
    ),
    Method(
        prefix="BENKTANDER",
        title="Benktander",
        function=reserving.benktander,
        effort=Effort.STEPS,
        arguments=(
            TRIANGLE,
            LR,
            PREMIUM,
            *DEV,
            Argument(
                "iterations",
                Kind.VALUE,
                "Default 2. One is Bornhuetter-Ferguson, and many approach the chain ladder.",
            ),
        ),
        example={"triangle": SWISS_RE, "lr": 0.98},
        use="As a compromise that moves from the prior to the chain ladder as an origin ages.",
        assumes="An origin's own claims deserve credibility equal to its proportion developed.",
        source="Mack (2000), ASTIN Bulletin 30.",
    ),
    Method(
        prefix="CAPECOD",
        title="Cape Cod",
        function=reserving.cape_cod,
        effort=Effort.STEPS,
        arguments=(
            TRIANGLE,
            PREMIUM,
            *DEV,
            Argument("trend", Kind.VALUE, "The yearly trend in the loss ratio. Default 0."),
            Argument(
                "decay",
                Kind.VALUE,
                "From 0 to 1: the weight kept for each origin further away. Default 1.",
                zero="ambiguous",
            ),
        ),
        example={"triangle": SWISS_RE},
        use="As Bornhuetter-Ferguson, when the loss ratio should come from the triangle itself.",
        assumes="Premiums are on level, so that all origins share one loss ratio after trend.",
        source="Gluck (1997), PCAS 84.",
    ),
)
