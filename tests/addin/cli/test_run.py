import json
import os
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.support.commands import example_file, reserving
from tests.support.triangles import B, close, labelled
from tests.support.workpapers import business

SWISS = example_file("swiss_re")


def test_json():
    content = json.loads(reserving("run", example_file("taylor_ashe"), "--format", "json").out)
    assert round(content["reserve"]) == 18_680_856
    assert [row["origin"] for row in content["origins"]] == list(range(1, 11))


@pytest.mark.parametrize(
    ("flags", "reserve"),
    [
        (["--method", "bf", "--lr", "98%"], 1225),
        (["--method", "BF", "--lr", "1", "--premium", "1,1,1,500,500,500"], 900.2),
        (["--method", "capecod", "--decay", "0"], 1260),
        (["--factors", ",,,,1.1"], 1260 + 0.1 * 3250),
    ],
)
def test_options_are_flags(flags, reserve):
    assert json.loads(reserving("run", SWISS, "--format", "json", *flags).out)["reserve"] == close(
        reserve
    )


def test_warnings_go_to_standard_error_and_text_stays_text(tmp_path):
    (tmp_path / "a.csv").write_text("Name,12,24\n=A,100,200\n@B,0,\n")
    done = reserving("run", tmp_path / "a.csv", "--format", "csv")
    assert done.out.splitlines()[1] == "'=A,200.0,1.0,200.0,0.0"
    assert done.err.splitlines()[1].startswith("Warning: Doubt: Origin @B stands at zero")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--method", "bf"], "needs --lr"),
        (["--lr", "0.7"], "does not use --lr"),
        (["--method", "magic"], '"magic" is not known'),
        (["--valuation", "soon"], "not the end of a month"),
    ],
)
def test_bad_input_exits_2_with_one_message(flags, message):
    done = reserving("run", SWISS, *flags)
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


def paid_and_incurred_sheets(path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (("Paid", B), ("Incurred", [[180] * len(row) for row in B])):
        sheet = book.create_sheet(title)
        for row in labelled(rows):
            sheet.append(row)
    book.save(path)


@pytest.mark.parametrize("flags", [(), ("--reported", "incurred")])
def test_naming_the_paid_sheet_leaves_the_other_sheets_to_be_found(tmp_path, flags):
    paid_and_incurred_sheets(tmp_path / "a.xlsx")
    out = tmp_path / "w.xlsx"
    done = reserving("workpaper", tmp_path / "a.xlsx", "--sheet", "Paid", "-o", out, *flags)
    assert done.code == 0
    assert "; with reported" in done.out + done.err


def test_check_sets_paid_beside_reported(tmp_path):
    paid_and_incurred_sheets(tmp_path / "a.xlsx")
    assert '--sheet "Incurred"' in reserving("check", tmp_path / "a.xlsx").err
    last = reserving("check", tmp_path / "a.xlsx", "--measure", "paid").out.splitlines()[-1]
    assert last.split() == [
        "Paid",
        "above",
        "reported",
        "origin",
        "2022,",
        "age",
        "36",
        "(D3)",
        "Paid",
        "is",
        "190,",
        "and",
        "reported",
        "180.",
    ]


def test_a_second_triangle_is_a_file_or_a_measure(tmp_path):
    paid, counts = example_file("motor_paid"), example_file("motor_counts")
    both = tmp_path / "both.csv"
    both.write_text(f"Paid\n{paid.read_text()}\nClaim counts\n{counts.read_text()}")
    for arguments in ([paid, "--counts", counts], [both]):
        done = reserving("run", *arguments, "--method", "dcl", "--runs", 100, "--format", "json")
        assert round(json.loads(done.out)["reserve"]) == 3_326_058
    assert "--counts must name a file" in reserving("run", paid, "--method", "dcl").err


def test_compare_says_why_a_method_did_not_run():
    rows = {
        row["method"]: row
        for row in json.loads(reserving("compare", SWISS, "--lr", 0.98, "--format", "json").out)
    }
    assert rows["Bornhuetter-Ferguson"]["reserve"] == close(1225)
    assert rows["Double chain ladder"]["note"] == "Not run. It needs counts."
    assert "origin 1995, age 72" in rows["Gamma model"]["note"]


def test_any_formula():
    assert float(reserving("formula", "CL_IBNR", SWISS, "", 1.05).out) == close(1447.5)
    assert float(reserving("formula", "RES_PV", "-110,121", 0.1, "end").out) == close(0)


@pytest.mark.parametrize("command", ["check", "methods", "workpaper"])
def test_a_second_triangle_that_cannot_be_read_is_named(tmp_path, command):
    def spoil(paid, reported, counts):
        reported[1, 1] = 1e200

    flags = ["-o", tmp_path / "a.xlsx", "--force", "--bayesian", "no"] * (command == "workpaper")
    flags += ["--measure", "paid"] * (command == "check")
    assert "left out" not in reserving(command, business(tmp_path / "a.csv"), *flags).err
    done = reserving(command, business(tmp_path / "a.csv", change=spoil), *flags)
    assert done.code == 0 and "The reported triangle is left out. Origin 2016, age 24" in done.err


def test_redirected_output_keeps_every_script(tmp_path):
    names = ["Łódź", "Ζημιές", "自動車"]
    data, output = tmp_path / "book.csv", tmp_path / "out.csv"
    cells = ("2023,12,100", "2023,24,150", "2024,12,120")
    rows = ["line,year,age,paid", *(f"{name},{cell}" for name in names for cell in cells)]
    data.write_text("\n".join(rows), encoding="utf-8")
    command = [
        sys.executable,
        "-m",
        "reserving_addin",
        "run",
        data,
        "--by",
        "line",
        "--format",
        "csv",
    ]
    with output.open("wb") as file:
        subprocess.run(
            command, stdout=file, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, check=True
        )
    lines = output.read_text(encoding="utf-8-sig").splitlines()
    assert {line.partition(",")[0] for line in lines[1:-1]} == set(names)
    assert output.read_bytes().startswith(b"\xef\xbb\xbf") == (os.name == "nt")


@pytest.mark.parametrize("command", ["", "run", "workpaper", "roll", "backtest", "compare"])
def test_help_is_grouped(command):
    groups = re.split(r"(?m)^(\S.*):$", reserving(*command.split(), "--help").out)[1:]
    sizes = [len(re.findall(r"(?m)^  \S", rows)) for rows in groups[1::2]]
    assert len(set(groups[::2])) == len(sizes) > 3 and max(sizes) <= 12


def test_help_says_which_method_gives_a_flag_which_meaning():
    shared = " ".join(reserving("run", "--help").out.split()).split("more than one family")[1]
    assert re.search(r"--power (?:(?! --).)*\[tweedie\] The variance power", shared)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="only Linux has a device that is full")
def test_output_to_a_full_disk_gives_one_message():
    command = [sys.executable, "-m", "reserving_addin", "run", str(example_file("swiss_re"))]
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and done.stderr.endswith("as the disk is full.\n")


def test_a_long_simulation_shows_its_progress_beside_clean_results(monkeypatch):
    command = "run", example_file("taylor_ashe"), "--method", "boot", "--format", "json"
    assert "Simulating" not in reserving(*command, "--runs", 100).err
    monkeypatch.setattr("reserving_addin.cli.output._UNNOTICED", -1)
    done = reserving(*command)
    assert re.search("Simulating.*100%", done.err) and json.loads(done.out)["se"] > 0


def test_a_long_workpaper_shows_each_stage(monkeypatch, tmp_path):
    monkeypatch.setattr("reserving_addin.cli.output._UNNOTICED", -1)
    done = reserving("workpaper", example_file("taylor_ashe"), "-o", tmp_path / "a.xlsx")
    for stage in ("Laying out", "Writing", "Calculating", "Reading"):
        assert re.search(f"{stage} sheets.*100%", done.err)


def test_a_formula_prints_its_doubts():
    done = reserving("formula", "CL_IBNR", example_file("taylor_ashe"), "", 2)
    assert "Doubt: The tail of 2 puts 50%" in done.err and float(done.out) > 0
