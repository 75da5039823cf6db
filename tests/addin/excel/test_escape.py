"""Esc during Python's own work. The real key is pressed in tests/wine."""

import subprocess
import sys

SCRIPT = """
import time
from reserving.examples import example_cells
from reserving_addin.excel import calls, escape, protocol

held = True
escape._esc_is_down_in_excel = lambda: held
escape.watch()
ashe = example_cells("taylor_ashe")
print(calls.answer("BOOT_SE", 1, (ashe, 1_000_000)) == protocol.STOPPED)
time.sleep(0.2)  # with no work in hand, nothing is stopped
try:
    with escape.stoppable():
        with escape.stoppable(False):
            time.sleep(0.2)
            held = False
            print("whole")
        for _ in range(1000):
            time.sleep(0.01)
except escape.Stopped:
    print("then stopped")
print(round(calls.answer("CL_IBNR", 1, (ashe,))))
"""


def test_esc_stops_work_that_may_be_stopped_and_nothing_else():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.stdout.splitlines() == ["True", "whole", "then stopped", "18680856"], done.stderr
