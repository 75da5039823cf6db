"""How long work reports on itself."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")

#: Told the share of the work that is done so far.
Progress = Callable[[float], None]
#: Told that, and what the work is.
Watcher = Callable[[float, str], None]

_watcher: ContextVar[Watcher | None] = ContextVar("progress", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Within it, each long piece of work tells the `watcher` how far it has come."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report(share: float, work: str = "Simulating") -> None:
    if watcher := _watcher.get():
        watcher(share, work)


def reported(items: Collection[_Item], work: str) -> Iterator[_Item]:
    """The items, with a report before each and at the end."""
    for k, item in enumerate(items):
        report(k / len(items), work)
        yield item
    report(1.0, work)
