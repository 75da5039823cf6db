"""The method finder and the back-tests, as formulas and commands."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import reserving as r
from reserving.data.triangle import with_values
from reserving.examples import example_cells
from reserving_addin import functions
from reserving_addin.formulas import METHODS, made_up
from reserving_addin.formulas.evidence import RECORDS
from reserving_addin.formulas.machinery.declarations import Kind
from reserving_addin.formulas.machinery.grammar import Effort
from reserving_addin.formulas.reference import example_arguments
from tests.support.commands import example_file, reserving
from tests.support.triangles import close, refused
from tests.support.workpapers import business, entered, made, section


def found(*arguments):
    return [row[1].removesuffix("_RESERVE") for row in functions.RES_METHODS(*arguments)[1:]]


def test_the_finder_narrows_by_data_business_and_purpose():
    assert sorted(found("all")) == sorted(method.prefix for method in METHODS.values())
    kinds = [Effort[row[2].upper()] for row in functions.RES_METHODS("all")[1:]]
    assert kinds == sorted(kinds)
    assert {"CL", "BOOT"} <= set(found("paid")) and not {"BF", "DCL", "MUNICH"} & set(found("paid"))
    assert {"BF", "DCL", "CSR"} <= set(found([["Paid"], ["exposure"], ["counts"]]))
    assert "CSR" not in found("incurred, premium", None, "range") and "CAY" in found(
        "incurred, premium", None, "range"
    )
    late = ["PREMIUM_SHARE", "SCHNIEPER", "VERBEEK"]
    assert found("paid, counts, premium, new claims, reported", "reinsurance", "ibnr") == late
    with refused('"payed" is not known'):
        found("payed")


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_what_a_method_is_said_to_need_is_what_it_needs(method):
    formula = next(method.formulas())
    values = example_arguments(formula)[: sum(a.required for a in formula.arguments)]
    if method.is_on_claims:
        assert ("premium" in method.needs) == any(a.name == "premium" for a in method.options)
        assert formula(*values, *[2000] * (method.name == "khury")) > 0
        return
    for k, argument in enumerate(formula.arguments[: len(values)]):
        if argument.kind is Kind.TRIANGLE:
            triangle = r.read_triangle(values[k])
            values[k] = with_values(triangle, triangle.values, keep_premium=False)
    try:
        formula(*values)
        needs_premium = False
    except r.ReservingError:
        needs_premium = True
    assert needs_premium == ("premium" in method.needs)


def test_the_command_looks_at_the_file(tmp_path):
    listed = reserving("methods", business(tmp_path / "a.csv"), "--purpose", "ibnr").out
    assert "--method dcl" in listed and "--method delay" in listed and "schnieper" not in listed


def test_no_method_sees_the_held_back_cells():
    def predicted(factor):
        data = {}
        for one in (made_up.PAID, made_up.REPORTED, made_up.COUNTS, made_up.CLOSED):
            triangle = r.read_triangle(one.cells)
            last = triangle.ages == triangle.latest_age[:, None]
            data[one.name] = with_values(triangle, np.where(last, factor, 1) * triangle.values)
        table = functions.RES_BACKTEST(data.pop("paid"), inflation=0.03, **data)
        return {row[0]: row[2] for row in table[1:]}

    before = predicted(1)
    assert before == predicted(1.7)
    assert sum(value is not None for value in before.values()) > 35


def test_the_command_and_the_sheet_agree(tmp_path):
    data = business(tmp_path / "a.csv")
    rows = json.loads(reserving("backtest", data, "--methods", "cl,bf,dcl", "--format", "json").out)
    # Selections were made with hindsight, so the sheet must not depend on them.
    book = openpyxl.load_workbook(made(data, "--lr", 0.3, "--tail", 1.5, "--factors", "max"))
    shown = {row[0]: row[2] for row in book["Back-test"].values}
    assert len(rows) == 3
    assert [shown[row["method"]] for row in rows] == close([row["predicted"] for row in rows])
    assert (
        "Not run. It needs counts"
        in reserving("backtest", example_file("taylor_ashe"), "--methods", "dcl").out
    )


def test_full_squares_with_a_chart(tmp_path):
    random, lines = np.random.default_rng(1), ["line,year,age,paid,premium"]
    squares = {f"L{k}": random.gamma(20, 5, (5, 5)).cumsum(axis=1).round() for k in range(6)}
    for name, square in squares.items():
        lines += [
            f"{name},{2010 + i},{12 * j + 12},{value},700"
            for (i, j), value in np.ndenumerate(square)
        ]
    (path := tmp_path / "squares.csv").write_text("\n".join(lines))
    done = reserving(
        "backtest",
        path,
        "--squares",
        "mack",
        "--by",
        "line",
        "--format",
        "json",
        "-o",
        tmp_path / "pp.xlsx",
    )
    expected = r.back_test_squares({name: r.Triangle(one) for name, one in squares.items()}, r.mack)
    assert json.loads(done.out)["summary"]["Kolmogorov-Smirnov D"] == close(expected.distance)
    book = openpyxl.load_workbook(tmp_path / "pp.xlsx")
    assert [row[2] for row in book["Percentiles"].values][4:] == close(expected.percentiles)
    assert len(book["Back-test"]._charts) == 1
    flags = "--squares", "mack", "--systemic", 0.5, "--format", "json"
    wider = json.loads(reserving("backtest", path, *flags).out)["segments"][0]
    assert wider["se"] == close(np.hypot(expected.segments.rows[0][4], 0.5 * wider["reserve"]))
    priced = json.loads(reserving("backtest", path, "--squares", "bf", "--format", "json").out)
    assert priced["summary"]["Not run"] == 0


@pytest.mark.parametrize(
    ("data", "purpose", "formula", "words"),
    [
        ("paid, reported, premium", "reserve", "JOINT", "4.1% and 4.8%"),
        ("paid, reported, premium", "range", "JOINT", "held 90% and 89%"),
        ("paid, reported", "reserve", "PIC", "On paid and reported"),
        ("paid", "reserve", "CL", "On paid,"),
        ("paid, premium", "range", "MACK", "On paid with systemic 0.25"),
        ("reported, premium", "range", "CAY", "On reported"),
    ],
)
def test_the_finder_recommends_from_the_evidence(data, purpose, formula, words):
    rows = functions.RES_METHODS(data, None, purpose)
    (best,) = (row for row in rows if str(row[-1]).startswith("Recommended"))
    assert best[1] == f"{formula}_RESERVE" and words in best[-1].partition("%. ")[0] + "%"
    assert (
        f"Recommended: {best[0]}" in reserving("methods", "--data", data, "--purpose", purpose).out
    )


def test_the_evidence_is_the_manuals():
    page = (Path(__file__).parents[3] / "docs" / "ranges.md").read_text(encoding="utf-8")
    rows = [line.split("|")[1:-1] for line in page.splitlines() if line.startswith("| `")]
    for row, record in zip(rows, RECORDS, strict=True):
        cells = [cell.strip().replace("`", "") for cell in row]
        assert cells[:2] == [", ".join(filter(None, (record.method, record.option))), record.data]
        assert (float(cells[3]), float(cells[8])) == record.errors
        assert (cells[5] and (float(cells[5]), float(cells[10]))) == (record.coverage or "")


def test_a_simulation_that_would_take_a_minute_waits_to_be_asked_for(monkeypatch, tmp_path):
    monkeypatch.setattr("reserving.methods.shared.waiting.PATIENCE", 0.01)
    paid, counts = (example_cells(f"motor_{name}") for name in ("paid", "counts"))

    def compared(slow=None):
        return {row[0]: row for row in functions.RES_COMPARE(paid, 3e6, counts=counts, slow=slow)}

    quick, asked = compared(), compared("yes")
    for name in ("ODP bootstrap", "Changing settlement rate"):
        assert quick[name][1] is None and 'give slow as "yes"' in quick[name][-1]
        assert asked[name][2] > 0
    name = "Double chain ladder"
    assert quick[name][1:3] == [asked[name][1], None] and "Its error could" in quick[name][-1]
    assert asked[name][2] == functions.DCL_SE(paid, counts) and quick["Mack"] == asked["Mack"]

    notes = {row[0]: row[7] for row in functions.RES_BACKTEST(paid)}
    assert "name it in methods" in notes["ODP bootstrap"]
    assert functions.RES_BACKTEST(paid, 1, "boot")[1][1] == 1

    assert reserving("workpaper", business(tmp_path / "a.csv"), "-o", tmp_path / "a.xlsx").code == 0
    assert "CSR" not in section(tmp_path / "a.xlsx", "Ranges", "Method")
    assert "Ranges sheet" in section(tmp_path / "a.xlsx", "Checks", "What")["CSR"][0]
    assert "CSR" in section(entered(tmp_path / "a.xlsx", bayesian="yes"), "Ranges", "Method")


def test_a_slow_method_that_is_asked_for_takes_the_runs_that_the_limit_allows(monkeypatch):
    monkeypatch.setattr("reserving.estimates.uncertainty._MOST_DRAWN", 50_000)
    cells = example_cells("taylor_ashe")
    rows = {row[0]: row for row in functions.RES_COMPARE(cells, slow="yes")}
    assert rows["ODP bootstrap"][2] == functions.BOOT_SE(cells, runs=500)
    assert functions.RES_BACKTEST(cells, 1, "boot")[1][:2] == ["ODP bootstrap", 1]
