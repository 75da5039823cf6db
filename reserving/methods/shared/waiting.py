"""How long a simulation will take, told from the triangle's shape before it starts.

These are seconds on one core of the benchmark's machine. They are not measured as the work runs,
since a workpaper must leave out the same things wherever it is verified.
"""

from collections.abc import Callable

from reserving.data.triangle import Triangle

#: This many are about a minute on a laptop with a spreadsheet open.
PATIENCE = 20.0
USUAL_RUNS = 10_000
TOO_SLOW = "could take a minute or more"
#: From a triangle and the number of runs.
Duration = Callable[[Triangle, float], float]


def of_bootstrap(triangle: Triangle, runs: float) -> float:
    return 2.2e-8 * triangle.values.size * runs


def of_double_chain_ladder(triangle: Triangle, runs: float) -> float:
    ages = len(triangle.ages)
    return triangle.values.size * runs * (5e-8 * ages if ages <= 16 else 3e-8 + 1.2e-9 * ages)


def of_meyers(triangle: Triangle, runs: float) -> float:
    """Two rounds. Past its limit of cells the model is refused at once."""
    cells = triangle.values.size
    steps = min(max(runs / 190, 60), 1040)
    return 0.0 if cells > 3000 else 2 * steps * (1e-3 + 4e-6 * cells) + 1e-8 * cells * runs


def is_slow(duration: Duration, triangle: Triangle, runs: float = USUAL_RUNS) -> bool:
    return duration(triangle, runs) > PATIENCE
