"""Excel without Excel: the built add-in's VBA, unchanged, in pyopenvba's interpreter.

On Windows it calls xlwings's real DLL, which starts the real COM server (`real_parts`). Elsewhere
those two have stand-ins (`fake_parts`). The same tests run on both, which keeps the stand-ins true.
All this patches libraries for the whole process, so the tests run it in one of its own (`remote`).
"""
