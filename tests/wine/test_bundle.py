"""The bundle, from unzipping to a formula's value, on a Windows that has no other Python.

It needs Wine and the package index, so it runs only when named: pytest tests/wine
"""

import hashlib
import json
import shutil
import zipfile

import pytest

from tests.support.commands import reserving
from tests.support.triangles import close
from tests.support.wine import ROOT, Wine, embeddable_python, windows_path

# The code page can spell her first name and not her second.
USER = "Zoë Смит"


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundle")
    done = reserving("addin", "bundle", embeddable_python(), "-o", folder)
    assert done.code == 0, done.err
    return next(folder.iterdir())


@pytest.fixture
def wine(tmp_path):
    made = Wine(tmp_path / "prefix", USER)
    yield made
    made.stop()


def test_what_it_holds(bundle):
    with zipfile.ZipFile(bundle) as archive:
        names, manifest = archive.namelist(), json.loads(archive.read("bundle.json"))
        readme = archive.read("README.txt").decode()
    checksum = hashlib.sha256(embeddable_python().read_bytes()).hexdigest()
    assert manifest["python"]["sha256"] == checksum and checksum in readme
    licensed = {
        name.split("/")[1].lower().replace("-", "_")
        for name in names
        if name.startswith("licences/")
    }
    packages = {wheel.partition("-")[0].lower() for wheel in manifest["wheels"]}
    assert licensed == packages | {"python", "reserving"} and {"pywin32", "tzdata"} < packages
    assert not [name for name in names if "xlwings/pro/" in name or "xlwingslib" in name]


def files_outside_the_profile(wine):
    return {p for p in wine.drive.rglob("*") if p.is_file() and not p.is_relative_to(wine.home)}


def test_install_use_upgrade_and_uninstall(bundle, wine):
    def run(folder, *command):
        return wine.run("cmd", "/c", *command, cwd=folder)

    assert not list(wine.drive.rglob("python*"))
    before = files_outside_the_profile(wine)
    unzipped, installed = wine.home / "Saved (1)", wine.home / "AppData/Local/Programs/reserving"
    shutil.unpack_archive(bundle, unzipped)
    code, said = run(unzipped, "Install.cmd")
    assert code == 0 and "OK    excel: CL_IBNR gives its value through the DLL" in said, said

    (installed / "python/packages/stale.py").touch()
    damaged = unzipped / "python/packages/reserving/errors.py"
    whole = damaged.read_bytes()
    damaged.write_bytes(whole[:-20])
    code, said = run(unzipped, "Install.cmd")
    assert code == 2 and "errors.py is missing or changed" in said
    assert (installed / "python/packages/stale.py").exists()
    damaged.write_bytes(whole)
    assert run(unzipped, "Install.cmd")[0] == 0
    assert not (installed / "python/packages/stale.py").exists()
    assert [path.name for path in installed.parent.iterdir()] == ["reserving"]

    python = installed / "python/python.exe"
    with wine.start(python, "-uc", "import time; print('in use'); time.sleep(600)") as running:
        running.stdout.readline()
        code, said = run(unzipped, "Install.cmd")
        running.kill()
    assert code == 2 and "The add-in is in use" in said
    shutil.rmtree(unzipped)

    code, said = wine.run(python, windows_path(ROOT / "tests/support/excel/colleague.py"))
    assert code == 0, said
    found = json.loads(said.splitlines()[-1])
    assert round(found["CL_IBNR"]) == 18_680_856 and found["BF_RESERVE"] == close(1225)
    assert found["product"].lower().startswith("c:\\users\\")
    assert found["workpaper"].startswith("Wrote ") and "as its inputs make it" in found["verify"]
    assert found["stopped"][0] == "#VALUE!" and found["stopped"][1].startswith("Stopped by Esc")
    assert "Chain ladder" in run(installed, "reserving.cmd", "methods")[1]

    python.unlink()  # as a virus scanner might
    code, said = run(wine.home, r"AppData\Local\Programs\reserving\Uninstall.cmd")
    assert code == 0 and "reserving is removed" in said, said
    # Wine's cmd holds a script open, so the script's own folder stays, empty.
    assert not list(installed.rglob("*"))
    left = [p for p in wine.home.rglob("*reserving*") if "Temp" not in p.parts and p != installed]
    assert left == [] and files_outside_the_profile(wine) == before
