"""The latest simulations, kept so that the reserve, error and percentile cells share one."""

import pickle
from collections.abc import Callable

from reserving.data.arguments import one_number
from reserving.estimates.results import Result
from reserving_addin.formulas.machinery.declarations import Given

_MOST_KEPT = 8
# Runs times origins, over all that are kept: about 300 MB. The newest is kept whatever its size.
_MOST_DRAWS = 20_000_000

_kept: dict[bytes, tuple[Result, float]] = {}


def shared(function: Callable[..., Result], given: Given) -> Result:
    key = pickle.dumps((function, given))
    entry = _kept.pop(key, None)
    if entry is None:
        result = function(**given)
        entry = result, one_number(given.get("runs", 10_000), "runs") * len(result.reserve)
    _kept[key] = entry
    while len(_kept) > _MOST_KEPT or (
        len(_kept) > 1 and sum(size for _, size in _kept.values()) > _MOST_DRAWS
    ):
        del _kept[next(iter(_kept))]
    return entry[0]
