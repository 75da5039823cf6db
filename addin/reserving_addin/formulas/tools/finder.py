"""The methods that suit some data, business and purpose."""

import re

from reserving.data.arguments import one_word
from reserving.data.cells import joined_text
from reserving.data.table import Table
from reserving.errors import ReservingError
from reserving_addin.formulas.machinery.declarations import Argument, Formula, Kind
from reserving_addin.formulas.machinery.grammar import DATA, Method
from reserving_addin.formulas.methods import METHODS

_PURPOSES = ("reserve", "ibnr", "range", "inflation", "tail")
_SYNONYMS = {"incurred": "reported", "exposure": "premium", "closed": "closed counts"}

ARGUMENTS = (
    Argument(
        "data",
        Kind.CELLS,
        f'What you have, joined by commas: {", ".join(dict.fromkeys(DATA.values()))}; or "all".',
        True,
    ),
    Argument("business", Kind.VALUE, '"direct" or "reinsurance". Default: either.'),
    Argument(
        "purpose",
        Kind.VALUE,
        '"reserve" (the default), "ibnr" for late claims apart, "range", "inflation" or "tail".',
    ),
)


def _at_hand(data: object) -> set[str]:
    texts = joined_text(data)
    words = filter(None, map(str.strip, re.split("[,;]", texts.lower().replace("_", " "))))
    known = [*dict.fromkeys(DATA.values()), "all"]
    found = {one_word(_SYNONYMS.get(word, word), "kind of data", known) for word in words}
    if not found:
        raise ReservingError(f"The data is blank. {ARGUMENTS[0].help}")
    if found & {"paid", "reported", "counts"}:
        found.add("triangle")
    return {*known, "triangle"} if "all" in found else found


def _serves(method: Method, purpose: str) -> bool:
    names = {argument.name for argument in method.arguments}
    implied = {
        "reserve": True,
        "range": method.stochastic,
        "inflation": "future" in names,
        "tail": "tail" in names,
    }
    return purpose in method.purposes or implied.get(purpose, False)


def find_methods(data: object, business: object = None, purpose: object = "reserve") -> Table:
    at_hand, wanted = _at_hand(data), one_word(purpose, "purpose", _PURPOSES)
    kind = None if business is None else one_word(business, "business", ("direct", "reinsurance"))
    found = [
        method
        for method in METHODS.values()
        if at_hand.issuperset(method.data)
        and _serves(method, wanted)
        and (not kind or method.business in (kind, "any"))
    ]
    if not found:
        raise ReservingError(
            'No method suits that data, business and purpose. Give the data as "all" to '
            "see what each needs."
        )
    return Table(
        ["Method", "Formula", "Kind", "Needs", "Use", "Assumes"],
        [
            [
                m.title,
                f"{m.prefix}_RESERVE",
                m.effort.name.capitalize(),
                ", ".join(m.needs),
                re.sub(r"\[(.*?)\]\(.*?\)", r"\1", m.use),
                m.assumes,
            ]
            for m in sorted(found, key=lambda method: method.effort)
        ],
    )


FORMULAS = (
    Formula(
        "RES_METHODS",
        "The methods that apply, from simplest to most complex, with what each needs and assumes.",
        ARGUMENTS,
        find_methods,
        {"data": "paid, premium", "business": "reinsurance"},
    ),
)
