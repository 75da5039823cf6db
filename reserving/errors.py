"""The one exception that bad input raises, and the wording that messages share."""

from collections.abc import Iterable


class ReservingError(ValueError):
    """Input that cannot be used. The message says what is wrong, where, and what to do."""


def listed(items: Iterable[object], most: int = 6) -> str:
    """Join items as "a, b and c", counting those past the first few."""
    names = [str(item) for item in items]
    if len(names) > most:
        names[most:] = [f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def each_origin(labels: Iterable[object]) -> str:
    """To open a sentence whose verb is singular, however many there are."""
    names = list(labels)
    return f"{'Each of origins' if len(names) > 1 else 'Origin'} {listed(names)}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def amount(value: float) -> str:
    """A figure as a message shows it."""
    return f"{value:z,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:z.4g}"


def quoted(cell: object) -> str:
    """A cell as a message shows it."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    text = str(cell)
    return f'"{text[:40]}{"..." if len(text) > 40 else ""}"'


class AbsentError(ReservingError):
    """The data has no such triangle, as against one that cannot be read."""


class UnsuitedError(ReservingError):
    """Data that one method cannot use, though another may.

    It names no other: whoever ran the method adds only advice that has been tried. `options` are
    those with which this method might cope.
    """

    def __init__(self, message: str, **options: str) -> None:
        super().__init__(message)
        self.options = options


class NoFactorError(ReservingError):
    """A factor is needed that the data does not give."""

    ADVICE = " Select it in factors (--factors), or change the exclusions."
