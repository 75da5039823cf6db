import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reserving as r
from reserving import ReservingError, Triangle
from reserving.data.triangle import with_values
from reserving.portfolios import portfolio as module
from tests.support.triangles import B, close

AVERAGES = ["simple 3", "regression", "max", "volume exhilo"]


@st.composite
def segments(draw):
    count, width = draw(st.integers(1, 6)), draw(st.integers(1, 5))
    usual = st.integers(1, 500)
    made = {}
    for name in range(draw(st.integers(1, 6))):
        steps = draw(st.sampled_from([usual, usual | st.sampled_from([0, 0, -400])]))
        rows = [
            np.cumsum([draw(steps) for _ in range(min(count - i, width))]).tolist()
            for i in range(count)
        ]
        for nil in draw(st.sets(st.integers(0, count - 1))) if draw(st.booleans()) else ():
            rows[nil] = [0] * len(rows[nil])
        if len(rows[0]) > 2 and draw(st.booleans()):
            rows[0][draw(st.integers(0, 1))] = None
        made[name] = Triangle(rows)
    return made


@pytest.mark.parametrize("method", [r.chain_ladder, r.mack])
@given(segments(), st.just("volume") | st.sampled_from(AVERAGES))
def test_a_batch_says_what_each_segment_would_alone(method, triangles, factors):
    batched = r.portfolio(triangles, method, factors=factors)
    alone = r.portfolio(triangles, lambda triangle: method(triangle, factors=factors))
    assert batched.reserve == close(alone.reserve, abs=1e-7) and batched.se == close(
        alone.se, abs=1e-7
    )
    assert [row[-1] for row in batched.table().rows] == [row[-1] for row in alone.table().rows]


@pytest.mark.parametrize("method", [r.chain_ladder, r.mack])
@pytest.mark.parametrize(("count", "width", "first_age"), [(6, 6, 12), (7, 4, 12), (3, 3, 6)])
def test_a_batch_of_thin_books_has_the_words_of_each_alone(method, count, width, first_age):
    random = np.random.default_rng(count)
    size = (250, count, width)
    steps = random.lognormal(3, 1.5, size).round() * random.choice([1, -1], size, p=[0.93, 0.07])
    steps *= (random.random(size) < random.random((250, 1, 1)) * 1.5) * (
        random.random((250, count, 1)) < 0.8
    )
    future = np.add.outer(np.arange(count), np.arange(width)) >= count
    ages = first_age + 12 * np.arange(width)
    triangles = {
        k: Triangle(np.where(future, np.nan, one.cumsum(axis=1)), ages=ages)
        for k, one in enumerate(steps)
    }
    batched, alone = (r.portfolio(triangles, way) for way in (method, lambda one: method(one)))
    notes = [row[-1] for row in alone.table().rows]
    assert [row[-1] for row in batched.table().rows] == notes and len(set(notes)) > 50


def test_refusals_and_rare_warnings_need_no_run_of_their_own(monkeypatch):
    monkeypatch.setattr(module, "_alone", None)
    rows = {
        "wiped out": [[10, 20, 30, 30, 0], [10, 21, 30, 31], [10, 22, 33], [10, 20], [10]],
        "dominant": [[10, 20, 30, 30, 31], [10, 21, 30, 31], [10, 22, 33], [10, 20], [100]],
        "negative": [[10, 20, 30, -5, -6], [10, 21, 30, 90], [10, 22, 33], [10, 20], [10]],
    }
    found = r.portfolio({name: Triangle(one) for name, one in rows.items()}, r.mack)
    wiped_out, dominant, negative, _ = (row[-1] for row in found.table().rows)
    assert wiped_out.startswith("Not run. The factor from age 48 to 60 is 0, which would wipe out")
    assert "origin 5" in dominant and "is over 8 times any other's" in dominant
    assert "The factor from age 48 has no ratios behind it" in negative


def test_one_shape_is_one_batch(monkeypatch):
    sizes, ladders = [], module.ladders
    monkeypatch.setattr(
        module,
        "ladders",
        lambda stack, *a, **k: sizes.append(len(stack)) or ladders(stack, *a, **k),
    )
    ashe = r.example("taylor_ashe")
    found = r.portfolio(
        {"a": ashe, "b": Triangle(B), "c": with_values(ashe, ashe.values * 2)}, r.mack
    )
    assert sizes == [2, 1]
    assert np.round(found.reserve[[0, 2]] / [1, 2]).tolist() == [18_680_856] * 2
    assert round(found.se[0]) == 2_447_095


def test_a_bad_segment_is_named_and_the_total_says_so():
    triangles = {
        ("Motor", "N"): B,
        "Text": [[1, "x"], [2]],
        "Unread": ReservingError("Why."),
        "Home": B,
    }
    found = r.portfolio(
        triangles,
        r.bornhuetter_ferguson,
        lr=0.8,
        premium={("Motor", "N"): 250, "Text": 1, "Unread": 1},
    )
    assert found.segments[0] == "Motor, N" and found.unusable == ("Text", "Unread", "Home")
    *rows, total = found.table().rows
    assert [row[-1] for row in rows[2:]] == ["Not run. Why.", "Not run. It has no premium."]
    assert total[:2] == ["Total without 3 segments", 658]
    assert total[3] == close(r.bornhuetter_ferguson(B, 0.8, premium=250).total_reserve)


def test_segments_need_names():
    with pytest.raises(ReservingError, match="Give the segments by name"):
        r.portfolio([B])


def test_a_batch_can_be_pickled():
    triangles = {"Motor": Triangle([[100, 150], [120]]), "Home": Triangle([[0, 20], [30]])}
    copy = pickle.loads(pickle.dumps(r.portfolio(triangles)))
    assert copy.reserve[0] == close(60) and copy.unusable == ("Home",) and "Not run." in repr(copy)
