"""One message asks all that is open, and each of its choices gives what it says."""

import json

import pytest

from reserving import ReservingError, chain_ladder, read_triangle
from reserving.reading.options import as_flags, from_flags
from reserving_addin.formulas import FORMULAS
from tests.support.commands import example_file, reserving
from tests.support.sheets import offers
from tests.support.triangles import B, close, labelled, refused, values

STEPS = [[100, 50, 15, 5], [110, 66, 14], [120, 48], [130]]


def question(rows, **options):
    with pytest.raises(ReservingError) as raised:
        read_triangle(rows, **options)
    return raised.value


def test_headings_segment_and_basis_are_asked_together():
    rows = [["Tak", "Rok", "Okres", "Kwota"]]
    for name, k in (("Dom", 1), ("Auto", 2)):
        rows += [
            [name, 2021 + i, j, k * a] for i, row in enumerate(STEPS) for j, a in enumerate(row)
        ]
    asked = question(rows)
    assert '"Tak", "Rok", "Okres" and "Kwota"' in str(asked) and "look incremental" in str(asked)
    best = "--origin-column Rok --development-column Okres --segment Dom --basis incremental"
    assert offers(asked)[0] == best and len(offers(asked)) == 4
    assert values(read_triangle(rows, **from_flags(best))) == B
    for line, offer in zip(str(asked).splitlines()[1:], offers(asked), strict=True):
        total = read_triangle(rows, **from_flags(offer)).latest.sum()
        assert float(line.rpartition(" ")[2].rstrip(")").replace(",", "")) == total


def test_a_formula_follows_an_offer():
    rows = [*labelled(STEPS), [], [], *labelled([[7, 9, 10], [8, 11], [9]])]
    offer = offers(question(rows))[0]
    assert offer == "--range R1C1:R5C5 --basis incremental"
    table = FORMULAS["TRI_READ"](rows, *[None] * 5, offer)
    assert chain_ladder(table).total_reserve == close(114.5855, 1e-6)
    with refused('"--bassis" is not one of'):
        FORMULAS["TRI_READ"](rows, *[None] * 5, "--bassis incremental")


@pytest.mark.parametrize("name", ['A "B" & C', "$HOME", "O'Neil", "--all", "Gebäude"])
def test_any_name_survives_being_offered(name):
    assert from_flags(as_flags({"segment": name})) == {"segment": name}


def test_an_offered_square_has_its_valuation():
    square = [[100, 150, 165], [110, 176, 999], [120, 999, 999]]
    rows = [*labelled(square), [], *labelled([[2 * a for a in row] for row in square])]
    assert offers(question(rows))[0] == "--range R1C1:R4C4 --valuation 2023-12-31"


def test_readings_that_agree_raise_no_question():
    rows = [*labelled(STEPS, corner="Incremental"), [], *labelled(B)]
    assert values(read_triangle(rows)) == B


def test_an_option_is_followed_refused_or_doubted():
    with refused("--large cannot be applied to a wide triangle"):
        read_triangle(labelled(B), large=100)
    idle = read_triangle(labelled(B), case_basis="balance").source.warnings
    assert idle == ("--case-basis has no effect on a wide triangle.",)


@pytest.mark.parametrize("command", ["run", "check", "compare", "backtest", "methods"])
def test_every_command_says_what_it_read(command):
    done = reserving(command, example_file("taylor_ashe"), "--format", "json")
    (line,) = [line for line in done.err.splitlines() if line.startswith("Read: ")]
    assert "taylor_ashe.csv; A1:" in line and "by 10 ages, latest total 34,358,090" in line
    content = json.loads(done.out)
    assert (content if command == "run" else content[0])["read"] == line.removeprefix("Read: ")
