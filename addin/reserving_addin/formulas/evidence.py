"""How the main methods did on US Schedule P. A test holds these to the table of docs/ranges.md."""

from typing import NamedTuple


class Record(NamedTuple):
    """Percentages, for 1988 to 1997 and then 1998 to 2007."""

    method: str
    data: str
    errors: tuple[float, float]
    #: How many outcomes its 90% range held.
    coverage: tuple[float, float] | None = None
    option: str = ""

    @property
    def text(self) -> str:
        on = "paid and reported" if self.data == "both" else self.data
        given = f" with {self.option}" * bool(self.option)
        held = (
            ", and its 90% range held {:.0f}% and {:.0f}%".format(*self.coverage)
            if self.coverage
            else ""
        )
        return (
            f"On {on}{given}, it missed by {self.errors[0]:.1f}% and {self.errors[1]:.1f}%{held}."
        )


_WIDER = "systemic 0.25"
RECORDS = (
    Record("JOINT", "both", (4.08, 4.84), (90.0, 89.1)),
    Record("PIC", "both", (4.90, 5.41), (60.4, 50.3)),
    Record("MUNICH", "both", (5.41, 5.74)),
    Record("MACK", "paid", (6.02, 6.67), (62.5, 65.4)),
    Record("MACK", "paid", (6.02, 6.67), (87.0, 87.2), _WIDER),
    Record("BOOT", "paid", (6.05, 6.66), (66.5, 71.8)),
    Record("BOOT", "paid", (6.05, 6.66), (91.0, 90.4), _WIDER),
    Record("CAPECOD_ODP", "paid", (6.12, 6.70), (44.5, 48.1)),
    Record("ADDITIVE", "paid", (6.75, 7.36), (47.0, 54.5)),
    Record("CSR", "paid", (7.47, 8.45), (90.0, 89.1)),
    Record("MACK", "reported", (6.67, 7.97), (52.5, 51.9)),
    Record("CAPECOD", "reported", (5.86, 7.38)),
    Record("CAY", "reported", (7.44, 7.95), (77.5, 79.5)),
)
# These have the reserve of the method that was tested.
_SAME_RESERVE = {"CL": "MACK", "CAPECOD": "CAPECOD_ODP"}
# A range that holds within this many points of 90% is good enough for accuracy to decide.
_NEAR = 5
_LEAST_HELD = 75
RECOMMENDED = "Recommended."
BASIS = "Errors are in the total paid by age 120, on US triangles of 1988-1997 and 1998-2007."


def records_of(prefix: str, at_hand: set[str]) -> list[Record]:
    own = [one for one in RECORDS if one.method == prefix]
    own += [
        one._replace(method=prefix, coverage=None)
        for one in RECORDS
        if one.method == _SAME_RESERVE.get(prefix) and not one.option
    ]
    return [one for one in own if one.data == "both" or one.data in at_hand]


def best_of(records: list[Record], for_range: bool) -> Record | None:
    """By the earlier years alone, so that the later ones stay a test. Of equals, the first."""

    def rank(one: Record) -> tuple[float, float]:
        miss = max(abs(one.coverage[0] - 90), _NEAR) if for_range and one.coverage else 0
        return miss, one.errors[0]

    fit = (one for one in records if not for_range or (one.coverage or (0,))[0] >= _LEAST_HELD)
    return min(fit, key=rank, default=None)
