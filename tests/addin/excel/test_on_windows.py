"""What only xlwings's real DLL, and real processes, can show."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from reserving_addin.excel.dll import dll_beside
from reserving_addin.excel.obstacles import machine_settings
from tests.support.excel.remote import profile

SMALL = [[100, 200], [120]]


def command(home, *arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "reserving_addin", "addin", *arguments],
        env=os.environ | profile(home),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


def said(home, *arguments):
    process = command(home, *arguments)
    return process.communicate()[0], process.returncode


def test_doctor_calls_a_formula_through_the_dll(home):
    text, code = said(home, "doctor", "--host", "excel")
    assert code == 0 and "OK    excel: CL_IBNR gives its value through the DLL" in text


def test_the_registry_is_read():
    assert machine_settings(r"SOFTWARE\Microsoft\Windows NT\CurrentVersion")[
        "currentbuild"
    ].isdigit()
    assert machine_settings(r"SOFTWARE\No such key") == {}


@pytest.mark.parametrize(
    ("standard_library", "reason"),
    [
        (True, "It said: ModuleNotFoundError: No module named 'reserving_addin'."),
        (False, "It stopped at once"),
    ],
)
def test_a_broken_python_says_why(excel, settings, home, tmp_path, standard_library, reason):
    base = Path(sys.base_prefix)
    dlls = [*base.glob("python*.dll"), *base.glob("vcruntime*.dll")]
    for file in (
        base / "python.exe",
        *dlls,
        dll_beside(sys.executable, 32),
        dll_beside(sys.executable, 64),
    ):
        shutil.copy(file, tmp_path)
    (tmp_path / "python._pth").write_text(str(base / "Lib") if standard_library else ".")
    settings.write_text(f'"INTERPRETER_WIN","{tmp_path / "python.exe"}"', encoding="mbcs")
    excel.restart()
    excel.write("A1", SMALL)
    assert excel.result("=CL_IBNR(A1:B2)", "H1") == "#VALUE!"
    assert reason in excel.result("=RES_WHY(H1)")
    text, code = said(home, "doctor", "--host", "excel")
    assert code == 1 and "FAIL  excel: CL_IBNR gives its value through the DLL" in text
    assert ("No module named" if standard_library else "exited before") in text


def test_a_python_that_is_killed_is_replaced(excel):
    excel.write("A1", SMALL)
    assert excel.result("=CL_IBNR(A1:B2)") == 120
    first = excel.in_the_server("__import__('os').getpid()")
    os.kill(first, signal.SIGTERM)
    assert excel.result("=CL_RESERVE(A1:B2)") == 120
    assert excel.in_the_server("__import__('os').getpid()") != first


def test_the_server_holds_no_folder_of_the_users_and_no_pandas(excel):
    excel.restart()
    excel.write("A1", SMALL)
    assert excel.result("=CL_IBNR(A1:B2)") == 120
    assert excel.in_the_server("__import__('os').getcwd()") == sys.prefix
    assert excel.in_the_server("'pandas' in __import__('sys').modules") is False


def test_with_a_server_running_excel_starts_no_process(excel, settings, home):
    settings.write_bytes(settings.read_bytes().replace(b'"yes"', b'"no"'))
    excel.restart()
    excel.write("A1", SMALL)
    assert excel.result("=CL_IBNR(A1:B2)") == "#VALUE!"
    assert "WARN  excel: The server is running" in said(home, "doctor", "--host", "excel")[0]
    with command(home, "serve") as server:
        try:
            assert server.stdout.readline().startswith("Serving Excel")
            assert excel.result("=CL_RESERVE(A1:B2)") == 120
            assert (
                "OK    excel: The server is running" in said(home, "doctor", "--host", "excel")[0]
            )
        finally:
            server.kill()
    assert not any(given.startswith('"') for given in excel.commands())
