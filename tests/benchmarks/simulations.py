"""Simulations, beside the peer's bootstrap of 10,000 runs."""

import chainladder
import numpy as np

import reserving
from tests.benchmarks.measuring import ASHE, least_times, peak_megabytes, peer_triangle, report

SEEDS = range(1, 11)
DCL = "r.double_chain_ladder(r.example('motor_paid'), r.example('motor_counts')).total_se"


def peer():
    samples = chainladder.BootstrapODPSample(n_sims=10_000, random_state=1).fit_transform(
        peer_triangle()
    )
    return chainladder.Chainladder().fit(samples).ibnr_.sum("origin").to_frame().std()


def run():
    random, ladder = np.random.Generator(np.random.SFC64(1)), reserving.odp_glm(ASHE)
    shapes = ladder.increments[ladder.increments > 0] / 52_601
    paid, counts = reserving.example("motor_paid"), reserving.example("motor_counts")

    def draws():
        random.integers(0, 55, (10_000, 55))
        random.standard_gamma(shapes, (10_000, 45))

    def csr():
        # The chains run until they have mixed, so one seed's time and mixing are partly luck.
        return [reserving.changing_settlement_rate(ASHE, premium=8e6, seed=k) for k in SEEDS]

    theirs, ours, bare, double, bayesian = least_times(
        peer,
        lambda: reserving.bootstrap(ASHE).total_se,
        draws,
        lambda: reserving.double_chain_ladder(paid, counts).total_se,
        csr,
        rounds=5,
    )
    report("ODP bootstrap, 10,000 runs", theirs / ours, " times the peer's speed", least=35)
    report("The same, over its random draws alone", ours / bare, " times their cost", most=2.5)
    report("Double chain ladder, 10,000 runs", double / theirs, " of the peer's bootstrap", most=1)
    report(
        "The same, whole process", peak_megabytes(f"import reserving as r; {DCL}"), " MB", most=500
    )
    report("`CSR` fit", bayesian / len(SEEDS) / theirs, " of the peer's bootstrap", most=0.07)
    sizes = [fit.parameters["Effective sample size"] for fit in csr()]
    report("Its effective draws", np.mean(sizes), "", least=1000)
    large = (
        "from tests.benchmarks.measuring import made_up; import reserving as r; "
        "r.bootstrap(made_up(40), runs=100_000).total_se"
    )
    report("ODP bootstrap, 100,000 runs of 40x40", peak_megabytes(large), " MB", most=500)
