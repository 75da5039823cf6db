from tests.support.sheets import outcomes


def test_no_sheet_is_misread_and_nine_in_ten_are_right_at_once():
    seeds = outcomes(range(400))
    assert len(seeds.pop("right at once")) >= 360
    assert list(seeds) == ["right by an offer"], seeds
