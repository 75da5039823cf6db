"""Every button, pressed in LibreOffice. Headless, message boxes close, so the log is read."""

import datetime as dt
import os
import signal
from itertools import groupby

import openpyxl
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.workbook.external_link import external
from openpyxl.worksheet.formula import ArrayFormula

from reserving import __version__
from reserving_addin.actions import BUTTONS
from reserving_addin.formulas import FORMULAS
from reserving_addin.libreoffice import install
from reserving_addin.libreoffice.toolbar import url_of
from tests.support import calc as office
from tests.support import company
from tests.support.buttons import (
    INCREMENTS,
    LISTING,
    TRIANGLE,
    assert_only_ours_are_values,
    by_label,
    from_csv,
    names_alike,
    two_lines,
    until_done,
    workbook,
)
from tests.support.triangles import close
from tests.support.workpapers import business, cached


@pytest.fixture
def triangle(calc, tmp_path):
    calc.open(workbook(tmp_path / "book.xlsx", TRIANGLE, top=2))
    calc.select("E5")


def test_the_toolbar_has_every_button(calc):
    tasks = groupby(BUTTONS.values(), lambda button: button.group)
    wanted = " private:separator ".join(" ".join(url_of(b.name) for b in task) for _, task in tasks)
    assert calc.toolbar() == wanted.split()


def test_the_tour_recalculates_with_every_formula_right(calc, triangle, press):
    assert press("example") == ""
    rows = [row for row in calc.read("A7:D400") if row[0]]
    assert [row for row in rows if row[3] != "OK"] == []
    assert {row[0] for row in rows} > set(FORMULAS) and calc.value("all_checks") == "OK"
    calc.write("taylor_ashe", 1, 10, 1)
    assert calc.value("all_checks") == "FAIL"


def test_check_names_cells_and_never_writes_over_a_sheet(calc, triangle, press):
    calc.write("F4", 140)
    assert press("check") == ""
    calc.select("E5")
    press("check")
    assert calc.sheets() == ["O'Neil data", "Data check", "Data check 2"]
    assert "F4" in str(calc.read("Data check!A1:C30"))


def test_build_keeps_text_as_text(calc, tmp_path, press):
    calc.open(workbook(tmp_path / "claims.xlsx", LISTING))
    calc.select("A:E")
    press("build")
    rows = calc.read("Triangles!A1:C30")
    start = next(
        k for k, row in enumerate(rows) if "=1+1" in str(row[0]) and "paid" in row[0].lower()
    )
    assert rows[start + 2 : start + 4] == [[2023, 100, 150], [2024, 120, ""]]


def test_compare_and_help(calc, triangle, press):
    press("compare")
    assert by_label(calc.read("Comparison!A1:B70"))["Chain ladder"] == close([114.5855], 1e-6)
    press("help")
    assert (
        "CL_IBNR(triangle, [factors], [tail], [exclude], [interpolate], [earned])"
        in calc.column("Reserving help!A1:A300")
    )


def test_the_analysis_is_live(calc, triangle, press):
    assert press("analyse") == ""
    calc.write("Analysis!B6", 1.1)
    shown = by_label(calc.read("Analysis!A1:E45"))
    assert (
        shown["Chain ladder reserve"][0] == shown["Total"][3] == close(1.1 * 772.5855 - 658, 1e-6)
    )
    assert not [cell for row in shown.values() for cell in row if str(cell).startswith("#")]


def test_the_cycle(calc, tmp_path, press):
    calc.open(from_csv(business(tmp_path / "old.csv", 5, 5)))
    calc.select("A1:G30")
    assert "Wrote" in press("workpaper") and press.file.name == "old data workpaper.xlsx"
    assert "Reported development" in calc.sheets()
    assert "is as its inputs make it" in press("verify")
    calc.write("input_override", 500_000, 4)
    calc.write("input_reason", "A large claim", 4)
    assert "does not verify" in press("verify")
    calc.write("Selection!P6", "Ask about the dispute")
    calc.select("Selection!P6")
    prior, files = press.file, set(tmp_path.glob("*.xlsx"))
    assert "Refreshed and saved" in press("refresh")
    assert press.file == prior and set(tmp_path.glob("*.xlsx")) == files
    assert calc.value("Selection!P6") == "Ask about the dispute" and not calc.is_modified()
    assert (calc.value("all_checks"), calc.column("ultimate")[4]) == ("OK", 500_000)

    calc.open(prior)
    calc.open(from_csv(business(tmp_path / "new.csv", 5, 5, later=1)), True)
    calc.select("A1:H30")
    assert f"Rolled forward from {prior.name}" in press("roll")
    assert cached(press.file, "ultimate")[4] == 500_000 and "Movement" in calc.sheets()


def test_a_refusal_is_a_message_and_explain_gives_the_reason(calc, triangle, press):
    assert "not a workpaper" in press("verify")
    calc.write("E4", "n/a 150")
    assert 'holds the text "n/a 150"' in press("analyse") and len(calc.sheets()) == 1
    calc.write("K1", "=CL_IBNR(C3:H7)")
    calc.select("K1")
    assert calc.value("K1") == "#VALUE!" and "Origin 2021, age 24 holds" in press("explain")


def test_links_are_mended_as_a_workbook_opens(calc, tmp_path, press):
    book = openpyxl.load_workbook(workbook(tmp_path / "theirs.xlsx", [[100, 200], [120]]))
    book.active["D1"], book.active["F1"] = "=2*[1]!CL_IBNR(A1:B2)", '="[1]!CL_IBNR("'
    book.active["E1"] = ArrayFormula("E1:E2", '=[1]!CL_TABLE(A1:B2,"reserve")')
    link = external.ExternalLink(external.ExternalBook(id="rId1"))
    link.file_link = Relationship(
        Id="rId1", type="externalLinkPath", Target="reserving.xlam", TargetMode="External"
    )
    book._external_links.append(link)
    book.save(tmp_path / "theirs.xlsx")
    calc.open(tmp_path / "theirs.xlsx")
    calc.settle()
    assert calc.read("D1:F2") == [[240, 0, "[1]!CL_IBNR("], ["", 120, ""]]
    assert not calc.is_modified() and "Nothing here links" in press("mend")


def test_expand_table(calc, triangle, press):
    calc.write("K1", "=CL_TABLE(C3:H7)")
    calc.write("O6", "mine")
    calc.select("K1")
    assert calc.read("K1:L1") == [["Origin", ""]]
    assert "needs K1:O6, and O6 is not empty" in press("expand")
    assert calc.formulas("K1:L1") == [["=CL_TABLE(C3:H7)", ""]]
    calc.write("O6", "")
    assert press("expand") == "" and calc.value("O6") == close(114.5855, 1e-6)
    calc.write("J1", "reserve")
    calc.write("Q1", "=CL_TABLE(C3:H7;J1)")
    calc.select("Q1")
    assert press("expand") == "" and sum(calc.column("Q1:Q4")) == close(114.5855, 1e-6)
    calc.write("J1", "parameters")
    calc.select("Q3")
    assert press("expand") == "" and calc.read("Q5:R5") == [["Tail", 1]]
    for formula, said in (("=CL_IBNR(C3:H7)", "one value"), ("=CL_TABLE(X1:Y2)", "an error")):
        calc.write("K9", formula)
        calc.select("K9")
        assert said in press("expand") and calc.formulas("K9") == [[formula]]


@pytest.mark.parametrize("merged", ["I3:J3", "G3:H3", "H1:I1"])
def test_expand_table_needs_plain_cells_on_the_sheet(calc, tmp_path, press, merged):
    book = openpyxl.load_workbook(workbook(tmp_path / "book.xlsx", TRIANGLE))
    book.active.merge_cells(merged)
    book.save(tmp_path / "book.xlsx")
    calc.open(tmp_path / "book.xlsx")
    for cell, said in (("H1", "H1:L6, which has merged cells"), ("A1048574", "run off the sheet")):
        calc.write(cell, "=CL_TABLE(A1:F5)")
        calc.select(cell)
        assert said in press("expand") and calc.formulas(cell) == [["=CL_TABLE(A1:F5)"]]


def test_hand_over_of_a_merged_cell_and_names_that_sheets_own(calc, tmp_path, press):
    calc.open(names_alike(tmp_path / "book.xlsx"))
    assert "3 formulas of ours" in press("hand_over")
    assert_only_ours_are_values(press.file)


def test_hand_over_keeps_empty_text_and_each_kind_of_error(calc, triangle, press):
    typed = ['=IF(CL_IBNR(C3:H7)>0;"")', "=CL_IBNR(X1)", "=CL_IBNR(C3:H7)/0", "=COUNTA(K1)"]
    typed += ["=SQRT(-CL_IBNR(C3:H7))", "=CL_IBNR(C3:H7)+NA()"]
    for row, formula in enumerate(typed, 1):
        calc.write(f"K{row}", formula)
    press("hand_over")
    assert calc.column("K1:K6") == ["", "#VALUE!", "#DIV/0!", 1, "#VALUE!", "#N/A"]
    assert "CL_" not in str(calc.formulas("K1:K6"))


def test_hand_over(calc, tmp_path, press):
    book = openpyxl.load_workbook(workbook(tmp_path / "book.xlsx", TRIANGLE, "Data"))
    book.defined_names["ours"] = DefinedName("ours", attr_text="CL_IBNR(Data!$A$1:$F$5)")
    typed = ["=2*CL_IBNR(A1:F5)", "=ours", "=BF_RESERVE(A1:F5,70)", '=IF(ours>0,"=1+1")', "=H1/2"]
    for row, formula in enumerate(typed, 1):
        book.active[f"H{row}"] = formula
    book.active["J1"] = ArrayFormula("J1:N6", "=CL_TABLE(A1:F5)")
    book.save(tmp_path / "book.xlsx")
    calc.open(tmp_path / "book.xlsx")
    said = press("hand_over")
    assert "5 formulas of ours" in said and "keeps: Data!H3" in said
    assert press.file == tmp_path / "book values.xlsx"
    copy = openpyxl.load_workbook(press.file)
    sheet, listed = copy["Data"], list(copy["Reserving formulas"].values)[4:]
    assert [sheet[cell].value for cell in ("H1", "H2", "N6")] == close(
        [229.171, 114.5855, 114.5855], 1e-6
    )
    assert (sheet["H4"].value, sheet["H4"].data_type, sheet["H5"].value) == ("=1+1", "s", "=H1/2")
    assert calc.value("H3").startswith("#") and not copy.defined_names
    assert [row[1] for row in listed] == ["H1", "J1:N6", "H2", "H3", "H4", "ours"]
    assert listed[0][2:] == (typed[0], f"reserving {__version__}")


def test_dates_in_a_1904_workbook(calc, tmp_path, press):
    lost, paid = dt.date(2023, 1, 1), dt.date(2024, 12, 31)
    rows = [["Accident date", "Payment date", "Paid"], [lost, lost, 100], [lost, paid, 50]]
    book = openpyxl.load_workbook(workbook(tmp_path / "mac.xlsx", [*rows, [paid, paid, 120]]))
    book.epoch = CALENDAR_MAC_1904
    book.active["E1"] = ArrayFormula("E1:G3", "=TRI_FROM_CLAIMS(A2:A4,B2:B4,C2:C4)")
    book.save(tmp_path / "mac.xlsx")
    calc.open(tmp_path / "mac.xlsx")
    assert calc.value("A2") == 43465 and calc.read("E2:G2") == [[2023, 100, 150]]
    calc.select("A1")
    press("build")
    assert [2023, 100, 150] in calc.read("Triangles!A1:C9")


def test_a_worker_that_is_killed_is_restarted(calc, triangle):
    calc.write("K1", "=CL_IBNR(C3:H7)")
    before, (worker,) = calc.value("K1"), calc.workers()
    os.kill(worker, signal.SIGKILL)
    calc.write("D7", 0)
    assert 0 < calc.value("K1") < before and calc.workers() != [worker]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such script")
def test_a_script_on_the_path_does_not_hide_the_shared_extensions(tmp_path, monkeypatch):
    programs, path = tmp_path / "lib/office/program", tmp_path / "bin"
    for file in (programs / "soffice", programs / "unopkg", path / "unopkg"):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch(0o755)
    (path / "soffice").symlink_to(programs / "soffice")
    monkeypatch.setenv("PATH", str(path))
    assert install.unopkg() == str(programs / "unopkg")


def test_install_upgrade_doctor_and_uninstall(needs_libreoffice, tmp_path):
    home = tmp_path / "Zoë Smith"
    environment = office.private_environment(home)
    assert (
        "FAIL  libreoffice: The extension is installed"
        in office.addin("doctor", environment).stdout
    )
    assert office.addin("install", environment).returncode == 0
    assert office.addin("doctor", environment).returncode == 0
    next(home.rglob("formulas.bas")).write_text("' An older version")
    assert "FAIL  libreoffice: It has this version's" in office.addin("doctor", environment).stdout
    next(home.rglob("settings.json")).unlink()
    assert "FAIL  libreoffice: The extension is" in office.addin("doctor", environment).stdout
    assert office.addin("install", environment).returncode == 0

    def answer():
        with office.running(environment) as calc:
            calc.open(workbook(tmp_path / "book.xlsx", [[100, 200], [120]]))
            calc.write("D1", "=CL_IBNR(A1:B2)")
            return calc.value("D1")

    assert answer() == 120
    assert office.addin("uninstall", environment).returncode == 0
    assert not [
        path
        for path in home.rglob("*")
        if path.is_file() and "reserving" in str(path.relative_to(home)).lower()
    ]
    assert answer() == "#NAME?"


def test_a_question_opens_a_dialog_which_closes_unanswered(calc, press, tmp_path):
    calc.open(workbook(tmp_path / "book.xlsx", INCREMENTS))
    calc.select("B2")
    assert press("check").partition("Check data: ")[2].startswith("The amounts look incremental")


def test_a_titled_companion_on_the_sheet_is_noticed(calc, press, tmp_path):
    calc.open(workbook(tmp_path / "book.xlsx", two_lines()))
    calc.select("B4")
    assert press("check") == ""
    assert by_label(calc.read("Data check!A1:C40"))["Companion"][1] == "reported, from A19:E23"


def test_in_a_summary_the_buttons_work_on_the_whole_review(calc, tmp_path, press):
    summary = company.small_review(tmp_path) / "Summary.xlsx"
    calc.open(summary)
    calc.change('cells("input_expense_ratio").getCellByPosition(0, 0).setValue(0.1)')
    assert calc.value("all_checks") == "STALE"
    assert "Total 1,134.00 1,247.40" in until_done(press, press("refresh"))
    assert (calc.value("all_checks"), calc.value("booked_total")) == ("OK", close(1247.4))
    assert "Summary.xlsx is as its inputs make it" in until_done(press, press("verify"))
