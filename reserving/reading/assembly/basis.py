"""Whether amounts are cumulative or incremental."""

import numpy as np

from reserving.arrays import Floats
from reserving.errors import ReservingError
from reserving.reading.assembly.draft import Draft
from reserving.reading.words.vocabulary import basis_of, words

_ASK = (
    "If they are increments, wrap the range in TRI_CUMULATIVE or give --basis incremental. "
    'If not, put "Cumulative" in the corner or give --basis cumulative.'
)


def stated_basis(draft: Draft, option: str | None) -> tuple[str, str] | None:
    """The basis that the user or the sheet gives, and who gave it."""
    if option:
        return option, "as chosen"
    for text, who in ((draft.title, "the title"), (draft.sheet.name, "the sheet's name")):
        if text and (basis := basis_of(words(text))):
            return basis, f"as {who} says"
    if draft.measure in ("case", "open counts"):
        return "cumulative", "as these are balances"
    return None


def inferred_basis(draft: Draft, values: Floats) -> tuple[str, str]:
    """Cumulative, unless the amounts plainly say otherwise."""
    falls, steps, plainly = _falls(values)
    if draft.by_payment:
        if plainly:
            return "incremental", "as the table is by period of payment"
        raise ReservingError(f"The amounts are by period of payment, and could be either. {_ASK}")
    if plainly:
        raise ReservingError(
            f"The amounts look incremental: they fall from one age to the next {falls} times in "
            f"{steps}. {_ASK}"
        )
    if _fall_often(falls, steps):
        draft.warnings.append(
            f"The amounts fall {falls} times in {steps}, and are taken as cumulative."
        )
    return "cumulative", "as nothing says otherwise"


def is_plainly_cumulative(values: Floats) -> bool:
    """Whether they would be taken as cumulative with no word said."""
    falls, steps, plainly_not = _falls(values)
    return not (plainly_not or _fall_often(falls, steps))


def _fall_often(falls: int, steps: int) -> bool:
    return falls > 2 and 2 * falls > steps


def _falls(values: Floats) -> tuple[int, int, bool]:
    """How often the amounts fall, in how many steps, and whether only increments would."""
    if np.count_nonzero(values[:, 1:] < values[:, :-1]) == 0:
        return 0, 0, False
    # Recoveries are negative throughout, and grow downwards.
    values = -values if np.nansum(values) < 0 else values
    start, end = values[:, :-1], values[:, 1:]
    known = ~np.isnan(start + end)
    falls, steps = int((end < start).sum()), int(known.sum())
    with np.errstate(all="ignore"):
        factors = np.where(known, end, 0).sum(axis=0) / np.where(known, start, 0).sum(axis=0)
        level = np.cumprod(np.append(1, np.where(np.isfinite(factors), factors, 1)))
    # Released case reserves take a third off a reported triangle, but not a half.
    fades = level[-1] < 0.5 * level.max() and falls >= 2 and 4 * falls >= steps
    plunges = int(((end < 0.6 * start) & (start > 0)).sum())
    return falls, steps, bool(fades or (plunges >= 3 and 5 * plunges >= steps))
