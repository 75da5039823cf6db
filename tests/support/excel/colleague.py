"""Runs on an installed bundle's own Python: a colleague's first minutes in Excel, as JSON."""

import json
import sys
import threading
from pathlib import Path

import pywintypes  # noqa: F401  (before the rest of pywin32, which needs its DLL)

sys.path.append(str(Path(__file__).parents[3]))  # last, so that the product is the bundle's

import win32api
import win32con
import win32gui

from reserving.examples import example_cells
from tests.support.excel.application import Excel


def press_esc_in_a_window_like_excels():
    kind = win32gui.WNDCLASS()
    kind.lpszClassName, kind.lpfnWndProc = "XLMAIN", {}
    style = win32con.WS_OVERLAPPEDWINDOW | win32con.WS_VISIBLE
    window = win32gui.CreateWindow(
        win32gui.RegisterClass(kind), "", style, 0, 0, 99, 99, 0, 0, 0, None
    )
    win32gui.SetForegroundWindow(window)
    threading.Timer(0.5, win32api.keybd_event, (win32con.VK_ESCAPE, 0)).start()


excel, found = Excel(), {}
excel.write("A1", example_cells("taylor_ashe"))
excel.write("A20", example_cells("swiss_re"))
found["CL_IBNR"] = excel.result("=CL_IBNR(A1:L11)")
found["BF_RESERVE"] = excel.result("=BF_RESERVE(A20:H26,0.98)")
found["product"] = excel.in_the_server("__import__('reserving').__file__")
excel.select("A20")
found["workpaper"] = excel.press("workpaper")
found["verify"] = excel.press("verify")
excel.new_workbook()
excel.write("A1", example_cells("taylor_ashe"))
press_esc_in_a_window_like_excels()
found["stopped"] = [excel.result("=BOOT_SE(A1:L11,1000000)", "N1"), excel.result("=RES_WHY(N1)")]
win32api.keybd_event(win32con.VK_ESCAPE, 0, win32con.KEYEVENTF_KEYUP)
print(json.dumps(found))
