"""Ten times the cells, the runs or the segments."""

import tracemalloc
from functools import partial

import reserving
from reserving_addin import functions
from tests.benchmarks.measuring import least_times, made_up, report


def peak(work):
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def run():
    def cells(size):
        return partial(functions.MACK_SE, made_up(size, grain="month").table().to_rows())

    def runs(count):
        return partial(reserving.bootstrap, made_up(10), runs=count)

    def segments(count):
        return partial(
            reserving.portfolio, {k: made_up(10, k) for k in range(count)}, reserving.mack
        )

    for name, small, large in (
        # Both are too large for the reader's short cut, so that they do the same work.
        ("cells (`MACK_SE`, 140x140 to 443x443)", cells(140), cells(443)),
        ("runs (bootstrap, from 20,000)", runs(20_000), runs(200_000)),
        ("segments (Mack, from 1,000)", segments(1000), segments(10_000)),
    ):
        before, after = least_times(small, large)
        report(f"Ten times the {name}", after / before, " times the time", most=12)
        report("The same", peak(large) / peak(small), " times the memory", most=12)
