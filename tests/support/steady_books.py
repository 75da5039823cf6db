"""Books with no noise, and tiny ones to work by hand."""

import numpy as np

from tests.support.triangles import from_increments

SHARES = np.array([0.4, 0.3, 0.15, 0.1, 0.05])

VOLUMES = np.array([100.0, 130, 120, 170, 190])

PERIODS = np.add.outer(np.arange(5), np.arange(5))

AGES = np.arange(1, 6)

STEADY = np.outer(VOLUMES, SHARES)

REPORTING = np.outer(VOLUMES, [0.7, 0.2, 0.1, 0, 0])

CLOSING = np.outer(VOLUMES, [0.3, 0.3, 0.2, 0.1, 0.1])

COUNTS, CLOSED = from_increments(REPORTING)[0], from_increments(CLOSING)[0]

HANDLED = REPORTING.cumsum(axis=1) - CLOSING.cumsum(axis=1) + CLOSING

INFLATED = 1.1**PERIODS

RATES = {"past": 0.1, "future": 0.1}

GROWING_REPORTS = from_increments(STEADY * 1.05**PERIODS)[0]


# Increments of 100, 60, 20 / 200, 80 / 150.
SMALL = [[100, 160, 180], [200, 280], [150]]

NUMBERS = [[8, 10, 10], [16, 20], [12]]

SHUT = [[4, 8, 10], [8, 14], [6]]

REPORTED = [[170, 190, 185], [300, 330], [260]]


def with_case(paid):
    return from_increments(paid + np.diff(paid[:, ::-1].cumsum(axis=1)[:, ::-1] - paid, prepend=0))[
        0
    ]
