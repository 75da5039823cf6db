"""The next period's study: the last one's judgement on new data, with what should be looked at."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from reserving.arrays import Ints
from reserving.booking.emergence import expected_emergence, later_rows
from reserving.data.cells import Cell, cell_text
from reserving.data.triangle import timeline_of
from reserving.development.pattern import run_off
from reserving.errors import amount, counted, each_origin, listed
from reserving.reading.options import ReadOptions, as_flags
from reserving_templates.studies import carrying, selections_carried, succession
from reserving_templates.studies.booking import STEPS
from reserving_templates.studies.doubts import DOUBT
from reserving_templates.studies.figures import Figures
from reserving_templates.studies.methods import Methods, ladder_name, method_name
from reserving_templates.studies.movement import Opening
from reserving_templates.studies.omissions import Omissions
from reserving_templates.studies.patterns import STAND_INS
from reserving_templates.studies.study import Fact, RecordRows, Study, differences, storable

NOTE = "Note"
_OLD_CURVE = "The yield curve is the last valuation's. Enter this one's."
_Flag = tuple[str, str]
# Amounts that were judged at the last valuation, and so cannot simply stand at this one.
_AMOUNTS = {
    "override": "overrides",
    "prior_ibnr": "prior years' IBNR",
    "large_ibnr": "large claims' IBNR",
    "adjustment": "adjustments",
    "margin_amount": "margin",
    "capital": "capital",
    "expense_unreported": "cost of unreported claims",
    "expense_unclosed": "cost of unclosed claims",
}
_RATES = {
    "discount_rate": "discount rate",
    "future_inflation": "inflation",
    "expense_spent": "expense experience",
    "expense_ratio": "expense ratio",
    "ceded_share": "ceded shares",
    "ibnr_ratio": "net ratios",
    "risk_variation": "coefficient of variation",
}


def rolled(prior: Figures, data: Study, *, fast: bool = False, insist: bool = False) -> Study:
    """A `fast` close holds the ultimates. To `insist` is to take data that looks like another's."""
    old = prior.study
    succession.require_same_triangles(old, data)
    rows = later_rows(old.main, data.main)
    flags: list[_Flag] = []
    if why := succession.why_another_book(old, data, rows):
        if not insist:
            raise succession.OtherBookError(why + succession.INSIST)
        flags.append((DOUBT, f"{why} It was rolled on to all the same."))
    study = carrying.carried(old, data)
    if why and data.noted("Segment"):
        study = study.with_inputs(segment=data.noted("Segment"))
    elif "parts" not in data.records:
        study = study.with_record("parts", old.records.get("parts", ()))
    for measure, pattern in prior.methods.patterns.items():
        study = selections_carried.with_factors(study, old, measure, pattern)
        study = selections_carried.with_tail(study, old, measure, pattern, rows)
    study = _with_ultimates(study, prior, rows, fast)
    study, replaced = _with_methods_that_run(study, prior)
    restated = succession.restated_cells(old, study, rows)
    flags += [*replaced, *_stale(old, study, data), *_changes(old, study, rows, len(restated))]
    if fast:
        flags.append((NOTE, "This is a fast close: the ultimates are held at the last selection."))
    return (
        _with_opening(study, prior, rows)
        .with_record("restated", restated)
        .with_record("carried_on", flags)
    )


def next_reading(study: Study) -> ReadOptions:
    """How a study's data was read, and so how the next period's is."""
    options, timeline = study.read_options, timeline_of(study.main)
    fields = (f"{m}_{name}" for m in study.measures for name in ("factor", "exclude", "benchmark"))
    # A listing could give exact ages at any date, but selections keep best on their own.
    if timeline.ages[0] == timeline.step and any(any(study.cells(name)) for name in fields):
        options.setdefault("align", "period")
    return options


def without_mended(before: Study, study: Study) -> Study:
    """Without what a roll said of an input that has been entered afresh."""
    if not any(differences(before.rows("spot_rate"), study.rows("spot_rate"))):
        return study
    flags = study.records.get("carried_on", ())
    return study.with_only("carried_on", [flag for flag in flags if flag[1] != _OLD_CURVE])


def _with_ultimates(study: Study, prior: Figures, rows: Ints, fast: bool) -> Study:
    """The last selection joins the past estimates. An override or a hold grows as it is earned."""
    kept, ages = rows >= 0, list(study.keys("estimated"))
    ultimate, now = prior.selection.ultimate[kept], rows[kept]
    estimates = np.array(study.rows("estimates"), dtype=float)
    for row, age, estimate in zip(now, prior.main.latest_age[kept], ultimate, strict=True):
        if age in ages and age < study.main.latest_age[row]:
            estimates[ages.index(age), row] = estimate
    growth = np.ones(len(study.earned))
    growth[now] = study.earned[now] / prior.study.earned[kept]
    study = study.with_inputs(estimates=estimates, override=study.numbers("override") * growth)
    if not fast:
        return study
    held = np.full(len(growth), np.nan)
    if study.main.premium is not None:
        held = study.main.premium * study.numbers("loss_ratio") * study.earned
    held[now] = ultimate * growth[now]
    return study.with_inputs(held=held)


def _with_methods_that_run(study: Study, prior: Figures) -> tuple[Study, list[_Flag]]:
    """Some methods need whole periods."""
    methods = Methods(study, prior.methods.catalogue, Omissions())
    ladder, lost = ladder_name(study.measures[0]), dict[str, list[object]]()
    names, inputs = {name.lower() for name in methods.results}, {}
    for field in ("method", "second_method"):
        inputs[field] = cells = study.cells(field)
        for i, cell in enumerate(cells):
            if cell is not None and cell_text(cell).lower() not in names:
                lost.setdefault(cell_text(cell), []).append(study.origins.labels[i])
                cells[i] = ladder
    return study.with_inputs(**inputs), [
        (
            DOUBT,
            f"{name} cannot run on this data, so origin {listed(origins)} takes the "
            f"{ladder.lower()}.",
        )
        for name, origins in lost.items()
    ]


def _stale(old: Study, study: Study, data: Study) -> Iterator[_Flag]:
    def carried(fields: dict[str, str]) -> list[str]:
        return [
            w for name, w in fields.items() if name not in data.inputs and any(study.cells(name))
        ]

    for what in carried(_AMOUNTS):
        yield DOUBT, f"Carried from the last valuation: the {what}. Set against the new claims."
    if carried({"spot_rate": ""}):
        yield DOUBT, _OLD_CURVE
    for name in ("prior_case", "large_case", "case_entered", "earned_share"):
        if any(old.cells(name)) and not any(cell is not None for cell in study.cells(name)):
            what = "earned shares" if name == "earned_share" else "case reserves entered"
            sheet = "Data" if name == "earned_share" else "Booking"
            yield (
                DOUBT,
                f"The last workpaper's {what} on the {sheet} sheet are cleared. Enter them.",
            )
    if rates := carried(_RATES):
        yield NOTE, f"As at the last valuation: the {listed(rates)}."
    for measure in study.measures:
        reasons = study.cells(f"{measure}_factor_reason")
        entered = zip(study.cells(f"{measure}_factor"), reasons, strict=True)
        if ages := [*compress(study.ages, (f and why not in STAND_INS for f, why in entered))]:
            how = "as entered" if carrying.same_ages(old, study) else "on to the new ages"
            factors = method_name(measure, "factors")
            yield NOTE, f"{factors} from age {listed(ages)} are carried {how}."
        was, now = (one.number(f"{measure}_tail") or 1.0 for one in (old, study))
        if was != now:
            yield (
                NOTE,
                f"The {measure} data now ends at age {study.ages[study.links]}, so the tail goes "
                f"from {amount(was)} to {amount(now)}.",
            )


def _changes(old: Study, study: Study, rows: Ints, restated: int) -> Iterator[_Flag]:
    if added := [label for i, label in enumerate(study.origins.labels) if i not in rows]:
        yield NOTE, f"{each_origin(added)} takes the method and loss ratio of the one before it."
    if restated:
        cells = counted(restated, "cell")
        yield NOTE, f"History is restated in {cells}. The Movement sheet lists them."
    was, now = (_cap(one) for one in (old, study))
    if was != now:
        yield (
            DOUBT,
            f"Large claims are read with {as_flags(now) or 'no cap'}, and were read with "
            f"{as_flags(was) or 'none'}. The movement includes the effect of that.",
        )
    fall = old.main.latest[rows >= 0].sum() - study.main.latest[rows[rows >= 0]].sum()
    if study.measures[0] == "paid" and fall > 0.001 * abs(old.main.latest.sum()):
        yield DOUBT, f"The amount paid on earlier origins has fallen, by {amount(fall)}."
    if (rows < 0).any():
        gone = listed(compress(old.origins.labels, rows < 0))
        yield DOUBT, f"Origin {gone} is no longer in the data. Any reserve belongs in prior years."


def _cap(study: Study) -> dict[str, object]:
    return {name: value for name, value in study.read_options.items() if name.startswith("large")}


def _with_opening(study: Study, prior: Figures, rows: Ints) -> Study:
    old, selection = prior.study, prior.selection
    facts: dict[Fact, Cell] = {
        "prior_valuation": str(old.main.valuation or "the period before"),
        "prior_dropped": storable(selection.reserve[rows < 0].sum()),
        "prior_months": float(timeline_of(study.main).valued_at - timeline_of(old.main).valued_at),
        "prior_trend": old.number("trend") or 0.0,
        "prior_decay": old.number("decay") or 0.0,
        "prior_interpolate": old.value("interpolate") or "curve",
        "prior_risk": storable(prior.risk.adjustment),
        "prior_large_paid": storable(old.numbers("large_paid", 0)[rows >= 0].sum()),
        "prior_years_paid": old.number("prior_paid") if (rows >= 0).all() else None,
    }
    patterns = [
        [measure, float(age), storable(share)]
        for measure, pattern in prior.methods.patterns.items()
        for age, share in zip(*run_off(pattern), strict=True)
        if share > 0
    ]
    flows = np.column_stack([selection.years, selection.cash_flows, selection.rates])
    booked = zip(("Booked", *STEPS), (prior.booking.booked, *prior.booking.steps), strict=True)
    # Origins that have gone join the prior years.
    gross = np.bincount(np.append(0, rows + 1), prior.booking.booked_by_year, len(study.years))
    return (
        study.with_facts(facts)
        .with_record("opening_gross", [[storable(total)] for total in gross])
        .with_record("opening", _origins(study, prior, rows))
        .with_record("opening_pattern", patterns)
        .with_record("opening_flows", [list(map(storable, row)) for row in flows])
        .with_record("opening_booking", [[step, storable(total)] for step, total in booked])
    )


def _origins(study: Study, prior: Figures, rows: Ints) -> RecordRows:
    old, selection = prior.study, prior.selection
    columns = [np.ones(len(rows)), old.earned, selection.ultimate, selection.blend]
    for measure, pattern in prior.methods.patterns.items():
        then, now = old.triangles[measure], study.triangles[measure]
        # What was not yet earned emerges too, so the whole period is expected to run off.
        whole = selection.ultimate / old.earned
        expected = expected_emergence(pattern, then, whole, now.latest_age[rows])
        columns += [then.latest, succession.restated_latest(then, now, rows), expected]
    columns += [np.zeros(len(rows))] * (10 - len(columns))
    fields = [old.cells(name) for name in ("loss_ratio", "method", "second_method", "weight")]
    found = {
        row: [*cells, None] for row, *cells in zip(rows.tolist(), *columns, *fields, strict=True)
    }
    return [list(map(storable, found.get(i, Opening()))) for i in range(len(study.earned))]
