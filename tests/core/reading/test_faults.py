"""Invented files on which release 1 went wrong, each of its own kind."""

import json
import shlex
from pathlib import Path

import pytest

from reserving import read_triangle
from tests.support.commands import reserving
from tests.support.sheets import offers
from tests.support.triangles import close, refused

FOLDER = Path(__file__).with_name("faults")
WIDE, LISTED = 7006.90, 5284.52


def run(number, flags=""):
    (file,) = FOLDER.glob(f"{number:02}_*")
    return reserving("run", file, "--format", "json", *shlex.split(flags))


def reserve(done):
    assert done.code == 0, done.err
    return json.loads(done.out)["reserve"]


@pytest.mark.parametrize(
    ("number", "flags", "right", "warning"),
    [
        (1, "", WIDE, None),
        (3, "", 8637.85, '"inc_loss" could mean increments'),
        (4, "", LISTED, None),
        (4, "--basis cumulative", LISTED, None),
        (5, "--measure paid", LISTED, 'the column "Transaction"'),
        (8, "", WIDE, None),
        (9, "", WIDE, "loss ratios"),  # the ratios are rounded
        (11, '--transaction-column "Payment month"', WIDE, None),
        (11, "", WIDE, None),
        (12, "", WIDE, None),
        (13, "--amount-column Claim", WIDE, None),
        (13, "", WIDE, None),
        (14, "", LISTED, None),
        (15, "", WIDE, None),
        (16, "", 22.57, "No link ratio starts from the zero"),
        (17, "", WIDE, None),
        (18, "", WIDE, None),
        (19, "--basis incremental", LISTED, None),
        (20, "--segment all", LISTED, None),
        (21, "", WIDE, None),
        (22, "", WIDE, None),
        (23, "", 34557.85, None),
        (24, "--segment Motor", WIDE, None),
        (25, "", WIDE, None),
    ],
)
def test_right_at_once(number, flags, right, warning):
    done = run(number, flags)
    assert reserve(done) == (close(right, 1e-3) if number == 9 else close(right, abs=0.005))
    warnings = json.loads(done.out)["warnings"]
    assert warning in warnings[0] if warning else warnings == []


@pytest.mark.parametrize(
    ("number", "offer", "right"),
    [
        (2, "--basis incremental", WIDE),
        (10, "--valuation 2024-12-31", LISTED),
        (19, "--basis incremental", LISTED),
    ],
)
def test_right_by_the_first_offer(number, offer, right):
    done = run(number)
    assert done.code == 2 and offers(done.err)[0] == offer
    assert reserve(run(number, offer)) == close(right, abs=0.005)


def test_a_triangle_that_cannot_be_read_is_named_and_not_offered():
    done = run(6)
    assert offers(done.err) == ["--range A11:G17"]
    assert "--range A2:G8: The column at cell G2 holds amounts, but it has no age" in done.err


def test_a_stray_number_does_not_lose_the_header():
    assert "--valuation" in run(7).err
    assert reserve(run(7, "--valuation 2024-12-31")) == close(WIDE, abs=0.005)


def test_small_whole_numbers_headed_reported_are_counts():
    file = FOLDER / "counts.csv"
    paid, reported, counts = (
        read_triangle(file, measure=m) for m in ("paid", "reported", "counts")
    )
    assert (reported.latest - paid.latest).sum() == 4300
    assert counts.latest.tolist() == [55, 52, 55, 39] and counts.source.measure == "counts"
    rows = [["Accident year", "Age", "Paid", "Reported claim counts"], [2019, 12, 3100, 20]]
    with refused('No triangle has the measure "reported"'):
        read_triangle(rows, measure="reported")


def test_prior_years_are_kept_beside_the_triangle():
    paid, reported = (read_triangle(FOLDER / "prior.csv", measure=m) for m in ("paid", "reported"))
    assert paid.source.prior_years == ("2018 and prior", 52000)
    assert reported.source.prior_years.amount == 55000
    assert "Any reserve for it is not included" in paid.source.warnings[0]
