"""The papers' triangles. docs/validation.md explains each difference from their tables."""

import reserving as r
from tests.support.triangles import close

ASHE, SWISS, BEST = (r.example(name) for name in ("taylor_ashe", "swiss_re", "am_best_auto"))

PAID, COUNTS = r.example("motor_paid"), r.example("motor_counts")


def within(expected, units):
    return close(expected, 0, units + 1e-9)
