"""The other measures that stand beside a paid triangle."""

from collections.abc import Callable, Iterable

from reserving.data.triangle import Triangle
from reserving.errors import AbsentError, ReservingError


def companions(
    read: Callable[[str], Triangle], names: Iterable[str]
) -> tuple[dict[str, Triangle], list[str]]:
    """Those that `read` finds, by name, and a warning for each that is there but unusable."""
    found, warnings = {}, []
    for name in names:
        measure = name.replace("_", " ")
        try:
            found[name] = read(measure)
        except AbsentError:
            continue
        except ReservingError as refusal:
            warnings.append(f"The {measure} triangle is left out. {refusal}")
    return found, warnings
