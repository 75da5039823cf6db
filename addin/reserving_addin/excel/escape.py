"""Stopping Python's work when the user presses Esc. Excel itself only waits while Python works."""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from traceback import walk_stack
from types import FrameType

_ESCAPE, _HELD = 0x1B, 0x8000
_POLL_SECONDS = 0.03
# Not SIGINT, which is left to end a server that runs in a console.
_SIGNAL = signal.SIGTERM
# Whether each piece of work in hand may be stopped. A button's work may call a formula.
_in_hand: list[bool] = []
_pressed = threading.Event()


class Stopped(BaseException):
    """Not an Exception, so that nothing takes it for a method's failure and carries on."""


@contextmanager
def stoppable(allowed: bool = True) -> Iterator[None]:
    """Within this, Esc raises Stopped. Where it is not `allowed`, the stop waits."""
    depth = len(_in_hand)
    if not depth:
        _pressed.clear()
    try:
        _in_hand.append(allowed)
        yield
    finally:
        del _in_hand[depth:]


def watch() -> None:
    signal.signal(_SIGNAL, _stop)
    threading.Thread(target=_poll, daemon=True).start()


def _poll() -> None:
    while True:
        time.sleep(_POLL_SECONDS)
        if _in_hand and (_pressed.is_set() or _esc_is_down_in_excel()):
            _pressed.set()
            _thread.interrupt_main(_SIGNAL)


def _stop(_signal: int, frame: FrameType | None) -> None:
    if not (_pressed.is_set() and _in_hand and _in_hand[-1]):
        return
    # A library that is half imported cannot be imported again.
    if not any("importlib" in inner.f_code.co_filename for inner, _ in walk_stack(frame)):
        _in_hand[-1] = False  # once only, so that the tidying up is not stopped too
        raise Stopped


def _esc_is_down_in_excel() -> bool:
    if sys.platform != "win32":
        return False
    import ctypes

    windows, kind = ctypes.windll.user32, ctypes.create_unicode_buffer(16)
    if not windows.GetAsyncKeyState(_ESCAPE) & _HELD:
        return False
    windows.GetClassNameW(windows.GetForegroundWindow(), kind, len(kind))
    # Windows puts a ghost in the place of a window that has not answered for five seconds.
    return kind.value in ("XLMAIN", "Ghost")
