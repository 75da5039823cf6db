import os
from unittest import mock

import pytest

from tests.support.buttons import TRIANGLE, workbook
from tests.support.commands import reserving
from tests.support.excel import remote

# What needs xlwings's real DLL. CI runs it under Wine.
collect_ignore = [] if os.name == "nt" else ["test_on_windows.py"]


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """A user who has installed the add-in."""
    folder = tmp_path_factory.mktemp("Zoë O'Neil & co")
    with mock.patch.dict(os.environ, remote.profile(folder)):
        assert reserving("addin", "install", "--host", "excel").code == 0
    return folder


@pytest.fixture(scope="session")
def xlam(home):
    return next(home.rglob("reserving.xlam"))


@pytest.fixture(scope="session")
def _excel(home):
    # Excel's current folder is the last that the user opened, and may hold anything.
    downloads = home / "Downloads"
    downloads.mkdir()
    for name in ("reserving", "reserving_addin", "numpy", "xlwings"):
        (downloads / f"{name}.py").write_text("raise SystemExit('the wrong module')")
    with remote.running(remote.profile(home), downloads) as excel:
        yield excel


@pytest.fixture
def excel(_excel):
    _excel.new_workbook()
    return _excel


@pytest.fixture
def settings(excel, home):
    """The settings file, for a test to change. Excel restarts on the old one afterwards."""
    path = home / ".reserving" / "reserving.conf"
    before = path.read_bytes()
    yield path
    path.write_bytes(before)
    excel.restart()


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "Réserves 2024").mkdir()
    return tmp_path / "Réserves 2024"


@pytest.fixture
def triangle(excel, folder):
    excel.load(str(workbook(folder / "book.xlsx", TRIANGLE, top=2)))
    excel.select("E5")
