"""The process that answers Excel: xlwings's COM server, made ready."""

import logging
import os
import sys
from contextlib import suppress
from importlib import import_module


def serve(clsid: str, greeting: str = "") -> None:
    """Answer calls until the process is ended. A broken install fails here, before any call."""
    os.chdir(sys.prefix)  # Windows could not otherwise delete the folder that Excel was in
    import_module("reserving_addin.evaluation")
    with suppress(Exception):  # few users need it, and a policy that forbids it must stop none
        _mend_environment()
    # xlwings imports these if it can, which would double the wait for the first formula.
    unwanted = dict.fromkeys({"pandas", "polars", "matplotlib", "PIL"} - sys.modules.keys())
    sys.modules.update(unwanted)  # type: ignore[arg-type]
    try:
        server = import_module("xlwings.com_server")
    finally:
        for name in unwanted:
            del sys.modules[name]
    import_module("reserving_addin.excel.escape").watch()
    # xlwings logs one line when it is ready to answer.
    ready = logging.StreamHandler(sys.stdout) if greeting else logging.NullHandler()
    ready.setFormatter(logging.Formatter(f"%(message).0s{greeting}"))
    server.logger.addHandler(ready)
    server.logger.setLevel(logging.INFO)
    server.serve(clsid)


def _mend_environment() -> None:
    """The DLL passes it on in the system's code page, which may not spell the user's name."""
    import_module("pywintypes")  # loads the DLL that the rest of pywin32 needs
    security, process = (
        import_module("win32security"),
        import_module("win32api").GetCurrentProcess(),
    )
    user = security.OpenProcessToken(process, security.TOKEN_QUERY | security.TOKEN_DUPLICATE)
    for name, value in import_module("win32profile").CreateEnvironmentBlock(user, False).items():
        if os.environ.get(name) == value.encode("mbcs", "replace").decode("mbcs"):
            os.environ[name] = value
