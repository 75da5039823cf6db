"""What a title claims is tested on the numbers, and what touches a triangle is accounted for."""

import numpy as np
import pytest

from reserving import bornhuetter_ferguson, chain_ladder, read_triangle, regrain
from reserving_addin.formulas import FORMULAS
from tests.support.triangles import B, close, labelled, refused, values

STEPS = [[100, 50, 15, 5], [110, 66, 14], [120, 48], [130]]


def titled(title, rows):
    return [[title], *labelled(rows)]


@pytest.mark.parametrize(
    ("title", "rows"), [("Incremental paid claims", B), ("Cumulative paid claims", STEPS)]
)
def test_a_title_that_the_numbers_contradict_is_asked_about(title, rows):
    with refused("as the title says, but they look"):
        read_triangle(titled(title, rows))


def test_a_stray_word_yields_to_the_numbers():
    triangle = read_triangle(titled("An incremental approach was agreed", B))
    assert values(triangle) == B and "taken as cumulative" in triangle.source.warnings[0]


@pytest.mark.parametrize(
    "title", ["Provisions", "Reserving", "Claims reserves", "In case of doubt"]
)
def test_only_a_sure_word_makes_them_balances(title):
    with refused("look incremental"):
        read_triangle(titled(title, STEPS))
    assert values(read_triangle(titled("Case reserves", STEPS))) == STEPS


def test_increments_that_peak_late_are_doubted():
    rows = [[30, 140, 260, 240, 170], [34, 155, 280, 255], [28, 150, 270], [40, 165], [36]]
    assert "If they are incremental" in chain_ladder(rows).warnings[0]


def test_loss_ratios():
    ratios = [[a / 250 for a in row] for row in B]
    assert "not amounts" in read_triangle(titled("Loss ratios", ratios)).source.warnings[0]
    named = read_triangle([["Paid loss ratios"], *labelled(ratios, premium=250)])
    assert named.latest == close([170, 190, 168, 130]) and named.source.measure == "paid"
    with refused("may be loss ratios"):
        read_triangle(labelled(ratios, premium=250))
    points = [["Loss ratio (%)"], *labelled([[a / 2.5 for a in row] for row in B], premium=25_000)]
    with refused("--numbers percent"):
        read_triangle(points)
    with refused("--numbers percent"):
        read_triangle(points[1:])
    assert read_triangle(points, numbers="percent").latest[0] == close(17_000)
    assert values(read_triangle([["Loss ratio study"], *labelled(B, premium=250)])) == B


@pytest.mark.parametrize("last", ["Ult", "Ultimate", "48+", "48 & +", 9999, ">36", "Tail"])
def test_a_last_age_with_no_end(last):
    rows = labelled(B)
    rows[0][-1] = last
    assert values(read_triangle(rows)) == B


@pytest.mark.parametrize("label", ["Latest", "Total", "Current year"])
def test_a_row_or_column_that_goes_on_with_the_staircase_is_not_set_aside(label):
    for row, column, fault in ((4, 0, "is not an origin"), (0, 4, "is not an age")):
        rows = labelled(B)
        rows[row][column] = label
        with refused(fault):
            read_triangle(rows)


def test_the_newest_origin_of_a_calendar_is_not_lost():
    rows = [
        [None, 2021, 2022, 2023, 2024],
        *([2021 + i, *[None] * i, *row] for i, row in enumerate(B)),
    ]
    rows[4][0] = "2O24"
    with refused('"2O24" is not an origin'):
        read_triangle(rows)


def test_a_blank_row_does_not_cut_a_bare_triangle_short():
    with refused("stands apart"):
        read_triangle([*B[:3], [], B[3]])


def test_unknown_numbers_that_touch_it_are_named():
    rows = [[*row, cell] for row, cell in zip(labelled(B), ["Zed", 7, 8, 9, 3], strict=True)]
    assert '"zed" at row 2, column 6' in read_triangle(rows).source.warnings[0]


def test_amounts_that_look_like_years_or_counts():
    rows = [[1951, 2464, 3354], [1961, 2783], [1962]]
    assert chain_ladder(rows).total_reserve == close(2625.29, abs=0.005)


def test_small_counts_are_not_taken_for_labels():
    rows = [[3, 4, 4, 4, 4], [4, 4, 5, 5], [1, 1, 1], [3, 3], [1]]
    factors = [12 / 11, 10 / 9]
    assert chain_ladder(rows).total_reserve == close(3 / 9 + factors[0] * factors[1] - 1)


@pytest.mark.parametrize("above", [[], [["Claim counts"], []]])
def test_thin_triangles_of_counts_are_read_whole(above):
    random = np.random.default_rng(0)
    for size in [*random.integers(5, 13, 150), 40, 40]:
        shares = 0.6 ** np.arange(size)
        square = random.poisson(random.choice([1, 2, 5]) * shares, (size, size)).cumsum(axis=1)
        rows = [row[: size - i] for i, row in enumerate(square.tolist())]
        assert values(read_triangle([*above, *rows])) == rows


@pytest.mark.parametrize(
    ("rows", "taken"),
    [
        ([[1, 2, 3], [3, 6, 6], [1, 2, 2], [1, 2], [1]], "row is taken as ages"),
        ([[4, 4, 4, 4], [3, 3, 3, 3], [2, 3, 3], [1, 1]], "column is taken as origins"),
        ([[0, 1, 2], [0, 1, 1], [3, 5]], "edges are taken as labels"),
    ],
)
def test_an_edge_that_could_be_counts_is_doubted(rows, taken):
    assert any(taken in doubt for doubt in chain_ladder(rows).doubts)
    assert not read_triangle([[1, 2, 3, 4], *B]).source.warnings


def test_both_edges_count():
    rows = [[None, 1, 2, 3, 4], [1, 100, 130, 90, 120], [2, 150, 176, 140], [3, 165, 160], [4, 170]]
    rows[3][2] = 190
    with refused("--origins-run across"):
        read_triangle(
            [rows[0], [1, 140, 130, 90, 120], [2, 180, 176, 140], [3, 195, 190], [4, 199]]
        )
    assert values(read_triangle(rows, origins_run="across"))[1] == [130, 176, 190]


LATE = [[0] * 6, [0] * 5, [3100, 5900, 7000, 7300], [3400, 6300, 7600], [2900, 5700], [3800]]


def test_a_book_that_began_after_its_grid():
    result = chain_ladder(labelled(LATE, first=2015))
    assert result.total_reserve == close(6970.175893)
    assert "development past age 48" in result.warnings[0]
    assert FORMULAS["TRI_LATEST"](LATE) == [[0], [0], [7300], [7600], [5700], [3800]]
    premium = [0, 0, 9000, 9400, 9100, 11000]
    expected = bornhuetter_ferguson(LATE[2:], 0.8, premium=premium[2:]).total_reserve
    assert bornhuetter_ferguson(LATE, 0.8, premium=premium).total_reserve == close(expected)


def test_a_blank_origin_keeps_the_premium_in_step():
    rows = labelled([[64, 121, 150, 163, 168], [71, 140, 169, 186], [], [80, 149], [77]])
    for premium in (
        [230, 250, 0, 260, 270],
        ["Premium", 230, 250, None, 260, 270],
        [230, 250, 260, 270],
    ):
        assert bornhuetter_ferguson(rows, 0.7, premium=premium).total_reserve == close(
            172.236912, 1e-8
        )


def test_a_fiscal_year_end_survives_regrouping():
    starts = ["2021-04-01", "2021-10-01", "2022-04-01", "2022-10-01"]
    halves = [[10, 30, 38, 41], [12, 33, 43], [11, 34], [15]]
    rows = [
        [None, 6, 12, 18, 24],
        *([start, *row] for start, row in zip(starts, halves, strict=True)),
    ]
    assert values(regrain(rows, "year")) == [[42, 84], [49]]


@pytest.mark.parametrize(
    "label", ["2020 und früher", "2010-2020", "≤2020", "<2021", "2020-", "B/F"]
)
def test_prior_years_by_any_name(label):
    rows = labelled(B)
    rows.insert(1, [label, 900, 950, 960, 965])
    triangle = read_triangle(rows)
    assert values(triangle) == B and triangle.source.prior_years.amount == 965


@pytest.mark.parametrize("label", ["Market pattern", 7777])
def test_a_strange_first_row_does_not_turn_the_years_into_names(label):
    rows = labelled(B)
    rows.insert(1, [label, 900, 950, 960, 965])
    with refused("is not an origin"):
        read_triangle(rows)


def test_subtotals_footnotes_and_remarks_within_a_triangle():
    rows = labelled(B)
    rows[2][0], rows[4][3] = "2022 (restated)", "see note 4"
    rows.insert(3, ["Subtotal", 210, 326, 355, 170])
    assert values(read_triangle(rows)) == B


@pytest.mark.parametrize("title", ["At 31 December 2023 exchange rates", "FX as at 30 June 2024"])
def test_a_date_in_a_title_is_tested_on_the_amounts(title):
    with refused("(?s)The title gives the date.*Choose one:\n  --valuation 2024-12-31"):
        read_triangle(titled(title, B))


def test_a_square_whose_newest_origin_had_no_claims_is_still_a_square():
    square = [[100, 150, 165, 170], [110, 176, 190, 195], [120, 168, 180, 185], [0, 0, 0, 0]]
    with refused("Give the valuation"):
        chain_ladder(labelled(square))


def test_an_age_out_of_step_is_doubted():
    rows = [[None, 15, 27, 39, 51, 65], [2020, 1, 2, 3, 4, 5], [2021, 1, 2, 3, 4]]
    assert read_triangle(rows).source.warnings[0].startswith("Age 65 is out of step")
