"""What the bundle refuses. tests/wine builds and installs a whole one."""

import struct
import zipfile

import pytest

from tests.support.commands import reserving


def embeddable(path, minor=12, machine=0x8664):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(f"python3{minor}._pth", "")
        archive.writestr("python.exe", bytes(0x3C) + struct.pack("<I4sH", 0x40, b"PE\0\0", machine))
    return path


@pytest.mark.parametrize(
    ("make", "flags", "reason"),
    [
        (lambda path: path, (), "Cannot read"),
        (lambda path: path.write_text("an installer") and path, (), "not an embeddable Python"),
        (lambda path: embeddable(path, machine=0x14C), (), "not for AMD64"),
        (lambda path: embeddable(path, minor=10), (), "older than 3.11"),
        (embeddable, ("--sha256", "0" * 64), "not the one given"),
        (
            embeddable,
            ("--wheels", "."),
            "Not every package could be had for Windows and Python 3.12",
        ),
        (embeddable, ("-o", "python.zip", "--force"), "already exists"),
    ],
)
def test_refusals(tmp_path, monkeypatch, make, flags, reason):
    monkeypatch.chdir(tmp_path)
    if "--wheels" in flags:
        pytest.importorskip("pip")
    done = reserving("addin", "bundle", make(tmp_path / "python.zip"), *flags)
    assert done.code == 2 and reason in done.err
    assert {path.name for path in tmp_path.iterdir()} <= {"python.zip"}
