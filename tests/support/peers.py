"""Comparing with R ChainLadder, R DCL and chainladder-python."""

from tests.support import shared
from tests.support.triangles import close


def exact(expected):
    return close(expected, 1e-8, 1e-6)


def optimised(expected):
    return close(expected, 1e-4, 1e-6)


def triangles(case):
    return [shared.triangle(name) for name in case["triangle"]]


def last_sigma(case):
    """R falls back to Mack's rule where the log-linear slope is weak, and the case says so."""
    return "mack" if case.get("r_fell_back_to_mack_sigma") else case["options"]["last_sigma"]
