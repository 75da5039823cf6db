"""The short cut for tidy ranges gives just what the whole reader gives."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reserving import ReservingError, read_triangle
from reserving.data.cells import to_rows
from reserving.examples import example_cells
from reserving.reading import as_triangle
from reserving.reading.tidy import tidy_triangle

# Each could be taken for an origin, an age or a date.
AMOUNTS = st.one_of(
    st.floats(1900.5, 1e7),
    st.integers(2, 6),
    st.sampled_from([1, 2, 3, 12, 24, 36, 2020, 2021, 2022, 2023, 45291, 44926, 202312, 20231231]),
)


@st.composite
def ranges(draw):
    count, width = draw(st.integers(3, 6)), draw(st.integers(3, 6))
    body = []
    for i in range(count):
        row = draw(st.lists(AMOUNTS, min_size=width, max_size=width))
        row = sorted(row) if draw(st.integers(0, 5)) else row
        known = min(count - i + draw(st.sampled_from([0] * 9 + [1, 2])), width)
        body.append([*row[:known], *[None] * (width - known)])
    if not draw(st.integers(0, 7)):
        body[draw(st.integers(0, 2))][draw(st.integers(0, 2))] = draw(
            st.sampled_from([None, 0, -5, "-"])
        )
    if not draw(st.integers(0, 3)):
        return body
    first, step = draw(st.sampled_from([(2020, 1), (1, 1), (2024, -1), (0, 1)]))
    names = draw(st.sampled_from([float, "AY{}".format, "{}Q1".format]))
    age, gap = draw(st.sampled_from([(12, 12), (1, 1), (0, 1), (3, 3), (6, 12), (2020, 1)]))
    unit = draw(st.sampled_from([float, float, "Dev {}".format]))
    corner = draw(
        st.sampled_from([None, "Paid", "Incremental", "Cumulative at 2022-06-30", "Year"])
    )
    rows = [[corner, *(unit(age + gap * j) for j in range(width))]]
    rows += [[names(first + step * i), *row] for i, row in enumerate(body)]
    if heading := draw(st.sampled_from([None, None, "Premium", "Ultimate"])):
        extra = [heading, *draw(st.lists(AMOUNTS, min_size=count, max_size=count))]
        rows = [[*row, cell] for row, cell in zip(rows, extra, strict=True)]
    titles = [
        "Motor paid",
        "Incremental claims",
        "Loss ratios",
        "At 31/12/2021",
        "Case",
        "Year 1",
        None,
    ]
    return [[title] for title in draw(st.lists(st.sampled_from(titles), max_size=2))] + rows


def everything(read, rows):
    try:
        triangle = read(rows)
    except ReservingError as refusal:
        return str(refusal)
    return {**vars(triangle), "source": vars(triangle.source)}


@settings(max_examples=5 * settings().max_examples)
@given(ranges())
def test_it_changes_nothing(rows):
    np.testing.assert_equal(everything(as_triangle, rows), everything(read_triangle, rows))


@pytest.mark.parametrize("bare", [False, True])
def test_a_published_triangle_takes_it(bare):
    cells = example_cells("taylor_ashe")
    rows = to_rows([row[1:-1] for row in cells[1:]] if bare else cells)
    assert tidy_triangle(rows, read_triangle).latest.sum() == 34_358_090
