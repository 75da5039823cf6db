import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reserving import ReservingError, Triangle, chain_ladder, read_triangle, read_triangles
from tests.support.triangles import B, close, growing, labelled, refused, values

PADDED = [row + [None] * (4 - len(row)) for row in B]
AGES = [12, 24, 36, 48]
YEARS = [2021, 2022, 2023, 2024]


def sheet(origins=YEARS, ages=AGES, rows=PADDED, corner="Origin"):
    body = rows if origins is None else [[o, *row] for o, row in zip(origins, rows, strict=True)]
    return body if ages is None else [[*([] if origins is None else [corner]), *ages], *body]


def turned(rows):
    width = max(map(len, rows))
    return list(zip(*(list(row) + [None] * (width - len(row)) for row in rows), strict=True))


def by_calendar():
    return sheet(ages=YEARS, rows=[[None] * i + row for i, row in enumerate(B)])


@pytest.mark.parametrize(
    "ages",
    [
        None,
        AGES,
        [0, 1, 2, 3],
        [1, 2, 3, 4],
        [0, 12, 24, 36],
        ["12m", "24m", "36m", "48m"],
        ["Dev 1", "Dev 2", "Dev 3", "Dev 4"],
        ["0-12", "12-24", "24-36", "36-48"],
        ["12 months", "24 months", "3 years", "4 years"],
        ["X12", "X24", "X36", "X48"],
    ],
)
@pytest.mark.parametrize(
    "origins",
    [
        None,
        YEARS,
        [1, 2, 3, 4],
        [0, 1, 2, 3],
        list("ABCD"),
        [f"AY{year}" for year in YEARS],
        ["2020/21", "2021/22", "2022/23", "2023/24"],
        [dt.date(year, 1, 1) for year in YEARS],
        [f"31/12/{year}" for year in YEARS],
        [44197, 44562, 44927, 45292],
    ],
)
def test_labels(origins, ages):
    triangle = read_triangle(sheet(origins, ages))
    assert values(triangle) == B
    assert triangle.ages.tolist() == AGES


@pytest.mark.parametrize(
    ("origins", "grain", "valuation"),
    [
        (["2018Q1", "2018Q2", "2018Q3", "2018Q4"], 3, "2018-12-31"),
        (["Q3 2018", "Q4 2018", "Q1 2019", "Q2 2019"], 3, "2019-06-30"),
        (["2003-07", "2004-01", "2004-07", "2005-01"], 6, "2005-06-30"),
        (["2003-03", "2003-04", "2003-05", "2003-06"], 1, "2003-06-30"),
        (["Mar-24", "Jun-24", "Sep-24", "Dec-24"], 3, "2024-12-31"),
        (["01/01/2024", "01/04/2024", "01/07/2024", "01/10/2024"], 3, "2024-12-31"),
        ([202401, 202402, 202403, 202404], 1, "2024-04-30"),
        ([dt.date(year, 6, 30) for year in YEARS], 12, "2024-06-30"),
    ],
)
def test_grains(origins, grain, valuation):
    triangle = read_triangle(sheet(origins, [1, 2, 3, 4]))
    assert (triangle.grain, str(triangle.valuation)) == (grain, valuation)
    assert triangle.ages.tolist() == [grain * k for k in (1, 2, 3, 4)]
    again = read_triangle(triangle.table().to_rows())
    assert (again.grain, again.valuation, again.origins) == (
        grain,
        triangle.valuation,
        triangle.origins,
    )


FACTOR_ROWS = [
    ["Average", 1.5, 1.09, 1.03],
    ["Selected", 1.5, 1.1, 1.0],
    ["Total", 460, 494, 355, 170],
]
EXTRA_COLUMNS = [["Ultimate", "IBNR", "Premium"], *[[200, 30, 250]] * 4]

LAYOUTS = {
    "titles and a split header": [
        ["Motor paid claims"],
        ["EUR thousands", None, None, 2024],
        [],
        ["Accident", "Development months"],
        [None, *AGES],
        [],
        *sheet(ages=None),
    ],
    "units under the ages": [sheet()[0], [None, *["months"] * 4], *sheet(ages=None)],
    "newest first": [sheet()[0], *sheet(ages=None)[::-1]],
    "newest first and bare": PADDED[::-1],
    "a prior row": [sheet()[0], ["Prior", 900, 910, 915, 916], *sheet(ages=None)],
    "rows touching": sheet() + FACTOR_ROWS,
    "rows touching, no header": sheet(ages=None) + FACTOR_ROWS,
    "rows touching names": sheet(list("ABCD")) + FACTOR_ROWS,
    "columns touching": [a + b for a, b in zip(sheet(), EXTRA_COLUMNS, strict=True)],
    "premium first": [[a[0], b[2], *a[1:]] for a, b in zip(sheet(), EXTRA_COLUMNS, strict=True)],
    "calendar across": by_calendar(),
    "calendar down": turned(by_calendar()),
    "calendar, bare": [row[1:] for row in by_calendar()[1:]],
    "origins across": turned(sheet()),
    "origins across, counted ages": turned(sheet(ages=[1, 2, 3, 4])),
    "numbered origins across": turned(sheet([1, 2, 3, 4])),
    "index and segment": [
        [i, "Motor" if i != "" else "Line", *row]
        for i, row in zip(["", 0, 1, 2, 3], sheet(), strict=True)
    ],
    "margins": [[], *([None, *row, None] for row in sheet()), []],
    "spacer rows": [row for line in sheet() for row in (line, [])],
    "ages to spare": [[*sheet()[0], 60, 72], *sheet(ages=None)],
    "a corner of zero": sheet([1, 2, 3, 4], [1, 2, 3, 4], corner=0),
    "a footnote": [*sheet(), ["Source: ledger"]],
    "decimals": [[Decimal(cell) for cell in row] for row in B],
    "an array": np.array(PADDED, dtype=float),
    "a plain frame": pd.DataFrame(PADDED),
    "a labelled frame": pd.DataFrame(PADDED, index=YEARS, columns=AGES),
    "a frame of periods": pd.DataFrame(
        PADDED, pd.period_range("2021", periods=4, freq="Y"), AGES
    ).astype("Float64"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    assert values(read_triangle(LAYOUTS[name])) == B


@pytest.mark.parametrize("filler", [" ", "", 0, "-", "\u2013", "$ -", "NA", "n/a"])
@pytest.mark.parametrize("labels", [True, False])
def test_the_future_filled(filler, labels):
    rows = [row + [filler] * (4 - len(row)) for row in B]
    assert values(read_triangle(sheet(rows=rows) if labels else rows)) == B


def test_zeros_in_the_past_stay_values():
    assert values(read_triangle([[100, 150, 165], [110, 165, 0], [0, 0, 0]])) == [
        [100, 150, 165],
        [110, 165],
        [0],
    ]


def test_an_origin_of_zeros_that_has_not_begun_adds_no_diagonal():
    rows = [row + [0] * (4 - len(row)) for row in [*B, []]]
    assert values(read_triangle(labelled(rows))) == B


@pytest.mark.parametrize(
    "text",
    [
        "1 042 345",
        "1\u00a0042\u00a0345",
        "1.042.345,00",
        "1,042,345.00",
        "1'042'345",
        "$1,042,345",
        "1 042 345 €",
        "10,42,345",
    ],
)
def test_numbers_as_text(text):
    assert read_triangle([[1e6, text], [1]]).values[0, 1] == 1_042_345


def test_negative_and_doubtful_numbers():
    assert read_triangle([["(1,200)", "1200-"], ["\u22125"]]).latest.tolist() == [-1200, -5]
    assert read_triangle([["1.200", "1.300,5"], [1]]).values[0, 0] == 1200
    with refused('"1.200" could be 1.2 or 1200'):
        read_triangle([["950", "1.200"], ["990"]])


@pytest.mark.parametrize(
    "rows",
    [
        [[1, 2, 3], [2, 4], [3]],
        [[2000, 2500, 2600], [2010, 2490], [1990]],
        [[2000, 2001, 2002], [1500, 1502], [1700]],
        [[43831, 50000, 60000], [45000, 52000], [47000]],
    ],
)
def test_amounts_that_look_like_labels(rows):
    assert values(read_triangle(rows)) == rows
    assert values(read_triangle(labelled(rows))) == rows
    assert values(read_triangle(labelled(rows, first=1))) == rows


def test_ages_come_from_labels_not_position():
    rows = [
        [None, *AGES],
        [2019, None, 150, 165, 170],
        [2020, 90, 140, 150, 160],
        [2022, 110, 176, 190],
        [2024, 130],
    ]
    triangle = read_triangle(rows)
    assert triangle.latest_age.tolist() == [48, 48, 36, 12]
    assert triangle.incremental[0] == close([np.nan, np.nan, 15, 5])
    assert not any("older" in warning for warning in chain_ladder(triangle).warnings)


@pytest.mark.parametrize("origins", [None, [2022, 2023, 2024]])
def test_annual_origins_with_counted_quarters(origins):
    rows = [list(range(20, 20 + length)) + [None] * (12 - length) for length in (12, 8, 4)]
    triangle = read_triangle(sheet(origins, list(range(1, 13)), rows))
    assert (triangle.grain, triangle.latest_age.tolist()) == (12, [36, 24, 12])


def test_a_ragged_diagonal_is_warned_of():
    result = chain_ladder(labelled([B[0], B[1][:2], B[2], B[3]]))
    assert "origin 2022 is older than the valuation" in result.warnings[0]


def test_increments():
    increments = [[100, 50, 15, 5], [110, 66, 14], [120, 48], [130]]
    with refused("look incremental.*TRI_CUMULATIVE"):
        read_triangle(increments)
    assert values(read_triangle(increments, basis="incremental")) == B
    assert values(read_triangle(labelled(increments, corner="Incremental"))) == B
    assert values(read_triangle([["Paiements non cumulés"], *labelled(increments)])) == B
    with refused("2021, age 24 has no increment"):
        read_triangle(labelled([[100, None, 15], [1, 2], [3]]), basis="incremental")


def test_reported_amounts_may_fall_by_a_third():
    rows = [[150, 120, 105, 100], [160, 130, 110], [170, 135], [180]]
    assert values(read_triangle(rows)) == rows


def stacked():
    doubled = [[cell and 2 * cell for cell in row] for row in PADDED]
    return [["Paid"], *sheet()], [["Reported"], *sheet(rows=doubled)]


@pytest.mark.parametrize("gap", [0, 1])
@pytest.mark.parametrize("side_by_side", [False, True])
def test_several_triangles(gap, side_by_side):
    paid, reported = stacked()
    rows = [*paid, *[[]] * gap, *reported]
    if side_by_side:
        rows = [[*a, *[None] * (5 + gap - len(a)), *b] for a, b in zip(paid, reported, strict=True)]
    with refused(r"(?s)2 triangles.*Paid.*Reported"):
        read_triangle(rows)
    assert values(read_triangle(rows, measure="paid")) == B
    assert read_triangle(rows, measure="incurred").latest[0] == 340


def test_segments_under_one_header():
    rows = [["Line", *sheet()[0]]]
    for k, line in enumerate(("Motor", "Fire"), 1):
        rows += [
            [line, row[0], *(cell and k * cell for cell in row[1:])] for row in sheet(ages=None)
        ]
    assert values(read_triangle(rows, segment="motor")) == B
    assert {key: t.latest[0] for key, t in read_triangles(rows).items()} == {
        ("Motor",): 170,
        ("Fire",): 340,
    }


def test_valuations():
    square = labelled([[100, 150, 165], [110, 176, 999], [120, 999, 999]])
    past = [[100, 150, 165], [110, 176], [120]]
    assert values(read_triangle(square, valuation="2023-12-31")) == past
    assert values(read_triangle([["Paid as at 31 December 2023"], *square])) == past
    assert read_triangle([row[1:] for row in square[1:]], valuation=2023).origins == (
        2021,
        2022,
        2023,
    )
    fiscal = read_triangle(labelled(past), year_end="June")
    assert (
        str(fiscal.valuation)
        == str(read_triangle(fiscal.table().to_rows()).valuation)
        == "2023-06-30"
    )
    with refused("not the end of a period"):
        read_triangle([["Paid at 30/06/2023"], *labelled(past)])
    with refused("stop a period or more before"):
        read_triangle(labelled(past), valuation=2025)


def changed(row, column, cell, rows=None):
    rows = [list(line) for line in rows or sheet()]
    rows[row][column] = cell
    return rows


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[None, None], [None, None]], "range is empty"),
        (changed(1, 2, "n/a 150"), 'Origin 2021, age 24 holds the text "n/a 150"'),
        (changed(2, 3, "n/a"), "2022, age 36 holds text"),
        (changed(2, 3, "-"), "2022, age 36 holds a dash"),
        (changed(4, 1, "#N/A"), "Origin 2024, age 12 holds the error #N/A"),
        (changed(4, 1, "tbc"), 'Origin 2024, age 12 holds the text "tbc"'),
        (changed(4, 4, -2146826243), "holds the error #SPILL!"),
        (changed(1, 1, True), 'holds the text "TRUE"'),
        (changed(3, 0, "tbc", PADDED), 'Row 4, column 1 of the range holds the text "tbc"'),
        (changed(0, 0, "tbc", PADDED), 'Row 1, column 1 of the range holds the text "tbc"'),
        (changed(0, 3, "tbc", PADDED), 'Row 1, column 4 of the range holds the text "tbc"'),
        (changed(4, 0, "2O24"), '"2O24" is not an origin'),
        (changed(4, 0, None), "has no origin"),
        (changed(3, 0, 2022), "2022 has two rows"),
        (changed(0, 2, "24th month?"), "is not an age"),
        (changed(0, 4, None), "has no age"),
        (changed(0, 4, 36), "36 is given twice"),
        (changed(2, 4, 0), "zero beyond the last diagonal"),
        (changed(4, 4, 999), "well past the origin before it"),
        ([*PADDED, [460, 494, 355, 170]], "If it is a total"),
        (sheet(ages=["12-24", "24-36", "36-48", "48-60"]), "belong to link ratios"),
        ([[5.0]] * 1201, "1,201 origins, and the limit is 1,200"),
    ],
)
def test_refusals(rows, message):
    with refused(message):
        read_triangle(rows)


@pytest.mark.parametrize("row", [1, 2, 3])
@pytest.mark.parametrize("label", ["2O22", "#REF!", 20222, None, "tbc"])
def test_a_mistyped_origin_never_loses_its_row(row, label):
    try:
        assert values(read_triangle(changed(row, 0, label))) == B
    except ReservingError as error:
        assert any(word in str(error) for word in ("origin", "triangles"))


def test_the_constructor_takes_values_as_they_are():
    with refused("3 origins for 4 rows"):
        Triangle(B, origins=[1, 2, 3])
    with refused("out of order"):
        Triangle(B, origins=YEARS[::-1])
    with refused("ages do not fit"):
        Triangle(B, ages=[12, 24, 24, 36])


CELLS = st.one_of(
    st.none(),
    st.sampled_from(
        [0, 1, 2, 3, 12, 24, 36, 2020, 2021, 2022, 44197, 202101, 0.5, -5, 1e308, 5e-324]
    ),
    st.sampled_from(
        [
            "Total",
            "Premium",
            "Prior",
            "Incremental",
            "origin",
            "age",
            "paid",
            "payment date",
            "claim",
            "at 2021-06-30",
            "2021Q1",
            "2021-02",
            "2021/22",
            "Dev 1",
            "0-12",
            "-",
            "NA",
            "#N/A",
            "1,5",
            "01/02/2021",
            True,
            dt.date(2021, 12, 31),
        ]
    ),
    st.floats(),
    st.text(max_size=4),
)


@given(st.lists(st.lists(CELLS, max_size=6), max_size=6))
def test_random_cells_give_a_triangle_or_a_message(rows):
    finite_or_refused(rows)


@given(
    st.sampled_from([rows for rows in LAYOUTS.values() if isinstance(rows, list)]),
    st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20), CELLS), min_size=1, max_size=3),
)
def test_damaged_layouts_give_a_triangle_or_a_message(rows, changes):
    rows = [[*row, None] for row in rows]
    for i, j, cell in changes:
        row = rows[i % len(rows)]
        row[j % len(row)] = cell
    finite_or_refused(rows)


def finite_or_refused(rows):
    try:
        assert np.isfinite(read_triangle(rows).latest).all()
        assert np.isfinite(chain_ladder(rows).cash_flows).all()
    except ReservingError as error:
        assert str(error)


@pytest.mark.parametrize("label", ["#DIV/0!", "n/a", "twelve"])
def test_a_first_age_with_a_bad_label_is_not_set_aside(label):
    cells = labelled(B)
    cells[0][1] = label
    with refused("is not an age"):
        read_triangle(cells)


def blanks_as_zeros(rows):
    return [[cell or 0 for cell in row] for row in rows]


@given(growing())
def test_blanks_that_arrive_as_zeros_change_nothing(rows):
    cells = blanks_as_zeros(labelled(rows))
    for layout in (cells, list(zip(*cells, strict=True))):
        triangle = read_triangle(layout, basis="cumulative")
        assert values(triangle) == rows and triangle.origins[0] == 2021
        assert not triangle.source.warnings


def test_zeros_that_fill_the_upper_left_are_doubted():
    late_start = [[None, None, 165, 170], [None, 176, 190], [120, 168], [130]]
    assert not read_triangle(labelled(late_start)).source.warnings
    doubted = chain_ladder(blanks_as_zeros(labelled(late_start)))
    assert doubted.warnings[0].startswith("Zeros fill the upper left (3 cells)")
    new_book = [[0, 0, 0, 0], [0, 0, 190], [0, 0], [130]]
    assert "upper left" not in str(read_triangle(labelled([[0, 0, 0, 9], *B[1:]])).source.warnings)
    assert "upper left" not in str(read_triangle(labelled(new_book)).source.warnings)


def test_a_first_count_of_1_under_age_0_is_no_origin():
    counts = [[1, 9, 12], [4, 10], [5]]
    rows = [[None, 0, 1, 2], *([i + 1, *row] for i, row in enumerate(counts))]
    assert values(read_triangle(rows)) == counts
