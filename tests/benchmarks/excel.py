"""1,000 formulas through xlwings's DLL, beside 1,000 that send the same cells and compute nothing.

Away from Windows it runs under Wine. The VBA's own share is in neither figure.
"""

import sys
from functools import partial

from reserving.examples import example_cells
from tests.benchmarks.measuring import least_times, report


def run():
    if sys.platform != "win32":
        from tests.support.wine import run_python

        assert run_python("-c", f"import {__name__} as excel; excel.run()") == 0
        return
    from reserving_addin.excel.dll import Dll, dll_beside
    from reserving_addin.excel.settings import Settings

    dll, command = Dll(dll_beside(sys.executable)), Settings.for_this_python().command
    header, *rows = (tuple(row[:-1]) for row in example_cells("taylor_ashe"))
    triangles = [
        (header, *((origin, *(cell and cell + k for cell in cells)) for origin, *cells in rows))
        for k in range(1000)
    ]

    def calls(name, some):
        return [dll.formula(command, name, cells) for cells in some]

    assert len(set(calls("CL_IBNR", triangles))) == len(triangles)
    titled = [(("Paid", *[None] * 10), *cells) for cells in triangles]
    for work, ranges, most in (
        ("1,000 `CL_IBNR` calls on different triangles, through the DLL", triangles, 1.3),
        ("The same, with a title row in each range", titled, None),
    ):
        # In turns of fifty, so that a busy spell falls on both alike. RES_WHY looks at one cell.
        turns = (ranges[k : k + 50] for k in range(0, len(ranges), 50))
        busy, idle = sum(
            least_times(partial(calls, "CL_IBNR", some), partial(calls, "RES_WHY", some), rounds=3)
            for some in turns
        )
        report(work, busy / idle, " times as many idle calls", most=most)
    dll.disconnect(command)
