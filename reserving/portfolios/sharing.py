"""Sharing work out over any executor, with the same results as in one process."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from reserving.progress import Progress

if TYPE_CHECKING:
    from concurrent.futures import Executor

_Done = TypeVar("_Done")


def shared_out(
    work: Callable[..., _Done],
    jobs: Sequence[tuple[Any, ...]],
    executor: "Executor | None",
    progress: Progress | None,
) -> list[_Done]:
    """`work(*job)` for each job, in order."""
    done = []
    for result in (
        (executor.map if executor else map)(work, *zip(*jobs, strict=True)) if jobs else ()
    ):
        done.append(result)
        if progress:
            progress(len(done) / len(jobs))
    return done


def segment_name(key: object) -> str:
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)
