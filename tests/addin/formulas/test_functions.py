import re
from pathlib import Path

import pytest

from reserving.methods.chain_ladder_errors.bootstrap_runs import Simulator
from reserving_addin import functions
from reserving_addin.formulas import FORMULAS
from reserving_addin.formulas.methods import FAMILIES
from reserving_addin.formulas.reference import reference
from tests.support.triangles import B, close, labelled, refused

CELLS = labelled(B, premium=250)


def test_bare_and_labelled_agree():
    assert round(functions.CL_IBNR(B), 4) == round(functions.CL_RESERVE(CELLS), 4) == 114.5855
    assert functions.BF_RESERVE(CELLS, 0.8) == functions.BF_IBNR(B, [[0.8]], premium=[[250]])


def test_tables_feed_the_next_formula():
    assert functions.TRI_CUMULATIVE(functions.TRI_INCREMENTAL(CELLS)) == functions.TRI_READ(CELLS)
    assert functions.TRI_CUMULATIVE(functions.TRI_READ(CELLS)) == functions.TRI_READ(CELLS)
    assert functions.CL_IBNR(functions.TRI_INCREMENTAL(CELLS)) == functions.CL_IBNR(CELLS)
    assert functions.CL_IBNR(B, functions.CL_FACTORS(B, "max")) == functions.CL_IBNR(B, "max")
    ultimates = functions.CL_TABLE(CELLS, "ultimate")
    assert functions.BF_RESERVE(CELLS, 1, ultimates) == close(functions.CL_IBNR(B))
    with refused("may hold projections"):
        functions.CL_IBNR(functions.CL_TABLE(CELLS, "projection"))


def test_small_tables():
    rows = labelled([[100, 200], [120]])
    assert functions.TRI_RATIOS(rows) == [["Ratios", "12-24"], [2021, 2], [2022, None]]
    assert functions.CL_PATTERN(rows)[1:] == [[12, 2, 2, 0.5], [24, 1, 1, 1]]
    assert functions.CL_TABLE(rows)[-1] == ["Total", 320, None, 440, 120]
    assert functions.CL_TABLE(rows, "parameters")[1:] == [["Factor 12-24", 2], ["Tail", 1]]
    assert functions.CL_TABLE(rows, "residuals")[1:] == [[2021, 0, 0], [2022, 0, None]]
    assert functions.CL_TABLE(rows, "warnings") == [["Warning"], ["None"]]
    with refused('"reserves" is not known.*"reserve"'):
        functions.CL_TABLE(rows, "reserves")


def test_bare_columns_line_up_with_the_range():
    newest_first = [CELLS[0], *CELLS[:0:-1]]
    assert functions.TRI_LATEST(newest_first) == [[130], [168], [190], [170]]
    assert functions.CL_TABLE(newest_first, "reserve") == functions.CL_TABLE(CELLS, "reserve")[::-1]


def test_a_blank_loss_ratio_is_refused():
    with refused("lr is blank"):
        functions.BF_RESERVE(CELLS, None)


def test_no_formula_opens_a_file(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("100,150\n120,\n")
    for formula in (functions.CL_IBNR, functions.TRI_READ, functions.TRI_CUMULATIVE):
        with refused("only the text"):
            formula(str(path))


@pytest.mark.parametrize("formula", FORMULAS.values(), ids=FORMULAS)
def test_declarations_suit_every_host(formula):
    names = [argument.name for argument in formula.arguments]
    assert not re.fullmatch(r"[A-Z]{1,3}\d+", formula.name)
    assert not {"type", "date", "currency", "scale", "input", "option", "caller"} & set(names)
    assert len(set(names)) == len(names) and formula.example.keys() <= set(names)
    assert max(map(len, [formula.help, *(argument.help for argument in formula.arguments)])) <= 255


def test_the_formula_reference_is_current():
    docs = Path(__file__).parents[3] / "docs"
    pages = [docs / "formulas.md", *docs.glob("formulas/*")]
    assert {
        p.relative_to(docs).as_posix(): p.read_text(encoding="utf-8") for p in pages
    } == reference()


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_has_one_name_everywhere(family):
    assert {method.function.__module__.split(".")[2] for method in FAMILIES[family]} == {family}
    root = Path(__file__).parents[3]
    for place in (
        "addin/reserving_addin/formulas/methods/{}.py",
        "tests/core/methods/test_{}.py",
        "docs/formulas/{}.md",
    ):
        assert (root / place.format(family)).is_file()


def test_formulas_on_the_same_inputs_share_one_simulation(monkeypatch):
    made = []
    run = Simulator.run
    monkeypatch.setattr(Simulator, "run", lambda *given: made.append(1) or run(*given))
    functions.BOOT_SE(CELLS, 123)
    functions.BOOT_PERCENTILE(CELLS, 0.9, 123)
    functions.BOOT_TABLE(CELLS, "se", 123)
    assert len(made) == 1
    for seed in range(2, 12):
        functions.BOOT_SE(CELLS, 123, seed)
    functions.BOOT_SE(CELLS, 123)
    assert len(made) == 12


def test_fit_statistics_by_hand():
    # The chain ladder fits 112.5, 112.5 / 187.5, 187.5 / 60 to 100, 125 / 200, 175 / 60.
    errors = [0.125, -0.1, -0.0625, 1 / 14, 0]
    row = functions.RES_COMPARE([[100, 225], [200, 375], [60]])[1]
    assert row[:3] == ["Chain ladder", close(60), None]
    assert row[3:7] == close([sum(errors) / 5, 0, 0.225, 1 / 14 + 0.0625])


def test_a_row_of_factors_gives_a_tail():
    assert round(functions.TAIL_FACTOR([[1.4, 1.2, 0.99, 1.05]]), 6) == 1.050839
