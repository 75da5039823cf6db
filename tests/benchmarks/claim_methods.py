"""Each claim-level method's error on simulated books, and the double chain ladder's study."""

from functools import partial

import numpy as np

import reserving as r

BOOKS, CLAIMS, RETENTION = 20, 2000, 5000
CHANGES = {
    "Steady": {},
    "Settlement 30% faster": {"faster": 0.3},
    "Case reserves 25% stronger": {"stronger": 0.25},
    "Inflation of 10%": {"inflation": 0.1},
}
# The book has no policies, so Harborne is given the true mean number of late claims.
ON_CLAIMS = {
    "Hachemeister": r.hachemeister,
    "Hachemeister, 8 bands": partial(r.hachemeister, bands=250 * 2.0 ** np.arange(7)),
    "Bühlmann, Schnieper and Straub": r.buhlmann_schnieper_straub,
    "Clarke and Eagles": r.clarke_eagles,
    "After Reid": r.reid,
    "Linnemann": partial(r.linnemann, future=0),
    "Harborne": partial(r.harborne, policies=CLAIMS, delay_factor=0.25),
    "Buoro, no IBNR": partial(r.buoro, bands=[500, 1500, 4000]),
    "Standard table, no IBNR": partial(r.standard_table, columns="Injury, Region"),
    "Reserve clock, no IBNR": r.reserve_clock,
    "Khury, excess layer": partial(r.khury, retention=RETENTION),
    "Harding, excess layer": partial(r.harding, retention=RETENTION, premium=1),
}


def errors(book):
    """As a share of what each method sets out to estimate."""
    history = book.history
    paid = history.paid.latest.sum()
    for measure in ("paid", "reported"):
        reserve = r.chain_ladder(getattr(history, measure)).total_ultimate - paid
        yield f"Chain ladder, {measure}", reserve / book.reserve.sum() - 1
    for name, method in ON_CLAIMS.items():
        try:
            result = method(history)
        except r.ReservingError:
            yield name, np.nan
            continue
        if "layer" in name:
            yield name, result.total_ultimate / np.maximum(book.costs - RETENTION, 0).sum() - 1
        else:
            truth = book.rbns if "no IBNR" in name else book.reserve
            yield name, result.total_reserve / truth.sum() - 1


def summary(found):
    found = np.array(found)
    refused = f", {np.isnan(found).sum()} refused" * bool(np.isnan(found).any())
    return f"{np.nanmean(found):+z.0%} ({np.nanstd(found, ddof=1):.0%}){refused}"


def run():
    table = {}
    for change in CHANGES.values():
        books = [
            dict(errors(r.simulate_claims(claims=CLAIMS, seed=seed, **change)))
            for seed in range(1, BOOKS + 1)
        ]
        for name in books[0]:
            table.setdefault(name, []).append(summary([book[name] for book in books]))
    print(f"\n| Method | {' | '.join(CHANGES)} |\n|---|{'--:|' * len(CHANGES)}")
    for name, cells in table.items():
        print(f"| {name} | {' | '.join(cells)} |")
    study = r.dcl_study(
        r.example("motor_paid"), r.example("motor_counts"), sets=999, bootstrapped=999
    )
    for heading, total in zip(study.header[1:], study.rows[-3][1:], strict=True):
        print(f"{heading}: {total / 1000:,.0f}")
