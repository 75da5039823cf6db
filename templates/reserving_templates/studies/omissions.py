"""What a study's data would support but could not be worked, and why."""

from collections.abc import Callable
from typing import TypeVar

from reserving.errors import ReservingError

_Found = TypeVar("_Found")


class Omissions(dict[str, str]):
    def attempt(self, name: str, work: Callable[[], _Found]) -> _Found | None:
        try:
            return work()
        except ReservingError as refusal:
            self[name] = str(refusal)
            return None
