"""Tests of the chain ladder's assumptions, and of a method's fit."""

import reserving
from reserving_addin.formulas import made_up
from reserving_addin.formulas.arguments import (
    CLOSED_COUNTS,
    COUNTS,
    EXCLUDE,
    EXPOSURE,
    FACTORS,
    MOTOR_COUNTS,
    MOTOR_PAID,
    PAID,
    SEED,
    TAYLOR_ASHE,
    TRIANGLE,
)
from reserving_addin.formulas.machinery.declarations import Argument, Formula, Kind

FORMULAS = (
    Formula(
        "MACK_CALENDAR_TEST",
        "Mack's test of whether high or low link ratios gather on some diagonals.",
        (
            TRIANGLE,
            Argument("confidence", Kind.VALUE, "The width of the accepted range. Default 0.95."),
        ),
        reserving.calendar_year_test,
        {"triangle": TAYLOR_ASHE},
    ),
    Formula(
        "MACK_CORRELATION_TEST",
        "Mack's test of whether one age's link ratios tell of the next's.",
        (
            TRIANGLE,
            Argument("confidence", Kind.VALUE, "The width of the accepted range. Default 0.5."),
        ),
        reserving.factor_correlation_test,
        {"triangle": TAYLOR_ASHE},
    ),
    Formula(
        "MACK_RESIDUALS",
        "The standardised residuals of the link ratios, one by one or in groups.",
        (
            TRIANGLE,
            Argument("by", Kind.VALUE, '"cell" (the default), "origin", "age" or "calendar".'),
            FACTORS,
            EXCLUDE,
        ),
        reserving.link_residuals,
        {"triangle": TAYLOR_ASHE, "by": "calendar"},
    ),
    Formula(
        "TAYLOR_CHI_SQUARE",
        "Whether the chain ladder fits as closely as compound Poisson payments would allow. "
        "It is Pearson's statistic, without Taylor's factor of (1 - share), which would allow "
        "for the fit twice. Payments must be of like size at every age.",
        (
            TRIANGLE,
            Argument("claim_size", Kind.VALUE, "The mean size of one payment.", True),
            Argument("variation", Kind.VALUE, "Its coefficient of variation.", True),
        ),
        reserving.taylor_chi_square,
        {"triangle": MOTOR_PAID, "claim_size": 200, "variation": 7},
    ),
    Formula(
        "TAYLOR_T_TESTS",
        "Each cell's t statistic against the geometric separation fitted without it. "
        "It takes every log increment to be equally variable, so small late cells fail too often.",
        (TRIANGLE, EXPOSURE),
        reserving.taylor_t_tests,
        {"triangle": TAYLOR_ASHE},
    ),
    Formula(
        "BROWN_TEST",
        "Brown's test of whether later origins pay to the same pattern as earlier ones. The p "
        "value of the largest gap is simulated, where Brown reads Kolmogorov-Smirnov's, which "
        "ignores the missing cells and the few ages.",
        (
            PAID,
            COUNTS,
            Argument(
                "from_origin", Kind.VALUE, "The first of the later origins. Default: half way."
            ),
            Argument(
                "variation",
                Kind.VALUE,
                "The coefficient of variation of the size of a claim, paid in one sum. By default "
                "the scatter is measured from the payments, and the counts do not affect the "
                "p value.",
            ),
        ),
        reserving.brown_test,
        {"paid": MOTOR_PAID, "counts": MOTOR_COUNTS},
    ),
    Formula(
        "RES_SETTLEMENT",
        "Ferrara and Quario's curve of the share of claims still open, (x0 / (x + x0)) ^ alpha, "
        "and when those now open should close. The share is open over reported, and x is the "
        "claims' mean age in months.",
        (COUNTS, CLOSED_COUNTS),
        reserving.settlement_curve,
        {"counts": made_up.COUNTS, "closed_counts": made_up.CLOSED},
    ),
    Formula(
        "DCL_STUDY",
        "The double chain ladder paper's simulation study: three bootstraps' mean percentiles on "
        'made-up triangles, beside the "actual" ones, of one future from each. The last rows give '
        "each total's simulation error, which is large on thin counts.",
        (
            PAID,
            COUNTS,
            Argument("sets", Kind.VALUE, "The number of made-up triangles. Default 100."),
            Argument("runs", Kind.VALUE, "The runs of each bootstrap. Default 999."),
            SEED,
            Argument(
                "bootstrapped",
                Kind.VALUE,
                "How many of the sets are bootstrapped. Default: about a second's worth, and at "
                "least 3. The others' percentiles are put as far from their own forecasts.",
            ),
        ),
        reserving.dcl_study,
        {"paid": MOTOR_PAID, "counts": MOTOR_COUNTS, "sets": 3, "runs": 100},
    ),
)
