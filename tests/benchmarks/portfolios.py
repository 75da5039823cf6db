"""Mack on the peer's sample of 775 triangles. Both sides start with the triangles in memory."""

import chainladder
import numpy as np

import reserving
from tests.benchmarks.measuring import least_times, report


def run():
    sample = chainladder.load_sample("clrd")["CumPaidLoss"]
    past = np.add.outer(np.arange(10), np.arange(10)) < 10
    # The peer holds zeros as NaN.
    values = np.where(past, np.nan_to_num(sample.set_backend("numpy").values[:, 0]), np.nan)
    triangles = {
        tuple(key): reserving.Triangle(one)
        for key, one in zip(sample.index.values, values, strict=True)
    }

    def ours():
        found = reserving.portfolio(triangles, reserving.mack)
        return found.unusable, found.se

    theirs, batch, noted = least_times(
        lambda: chainladder.MackChainladder().fit(sample).total_mack_std_err_,
        ours,
        lambda: reserving.portfolio(triangles, reserving.mack).table(),
        rounds=20,
    )
    report(
        f"Mack on {len(triangles)} triangles, naming the {len(ours()[0])} unusable",
        theirs / batch,
        " times the peer's speed",
        least=10,
    )
    report(
        "The same, with every reason and warning written out", theirs / noted, " times", least=10
    )
