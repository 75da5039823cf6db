import numpy as np
import pytest

import reserving as r
from reserving.progress import watched_by
from reserving.threads import in_blocks
from tests.support.triangles import from_increments, refused


@pytest.mark.parametrize("method", ["bootstrap", "double chain ladder"])
def test_results_do_not_depend_on_the_number_of_threads(monkeypatch, method):
    random, found = np.random.default_rng(1), []
    counts = random.poisson(400 * 0.6 ** np.arange(20) + 3, (20, 20))
    paid, _ = from_increments(random.gamma(20 * 0.8 ** np.arange(20), 500, (20, 20)))
    for threads in ("1", "2", "5"):
        monkeypatch.setenv("RESERVING_THREADS", threads)
        shares = []
        with watched_by(lambda share, _, shares=shares: shares.append(share)):
            result = (
                r.bootstrap(paid, runs=50_000)
                if method == "bootstrap"
                else r.double_chain_ladder(paid, from_increments(counts)[0], runs=4000)
            )
            found.append((result.simulations.tobytes(), result.table("cashflow percentiles").rows))
        assert len(shares) > 2 and shares == sorted(shares) and shares[-1] == 1
    assert found[0] == found[1] == found[2]
    assert len(np.unique(result.simulations[:, -1])) == len(result.simulations)


def test_a_refusal_on_one_thread_stops_the_rest(monkeypatch):
    monkeypatch.setenv("RESERVING_THREADS", "2")
    begun = []

    def work(block, random):
        begun.append(block)
        random.random(100_000)
        raise r.ReservingError("Too few claims.")

    with refused("Too few claims"):
        list(in_blocks(work, 5000, 1, np.random.default_rng(1), True))
    assert len(begun) < 5
