"""An Excel in a process of its own."""

import multiprocessing
import os
import traceback
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache


def profile(folder):
    """The variables of a Windows user whose files are all in one folder."""
    return {
        "USERPROFILE": str(folder),
        "HOME": str(folder),
        "APPDATA": str(folder / "AppData" / "Roaming"),
        "LOCALAPPDATA": str(folder / "AppData" / "Local"),
    }


def _begin(environment, folder):
    os.environ.update(environment)
    os.chdir(folder)


@cache
def _excel():
    from tests.support.excel.application import Excel

    return Excel()


def _call(name, arguments):
    try:
        return getattr(_excel(), name)(*arguments)
    except Exception:  # the interpreter's own cannot be pickled
        raise RuntimeError(traceback.format_exc()) from None


class Remote:
    """Each method is that of application.Excel."""

    def __init__(self, process):
        self.process = process

    def __getattr__(self, name):
        return lambda *arguments: self.process.submit(_call, name, arguments).result()


@contextmanager
def running(environment, folder):
    """`folder` is Excel's current one."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, _begin, (environment, folder)) as process:
        yield Remote(process)
