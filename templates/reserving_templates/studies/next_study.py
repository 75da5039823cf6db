"""Carrying a study's judgement forward on to the next period's data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reserving.data.cells import Cell, Rows
from reserving.data.table import Value
from reserving.data.triangle import timeline_of, whole_values
from reserving.development.pattern import share_developed
from reserving.errors import ReservingError, counted, listed
from reserving_templates.studies.fields import DATA, FIELDS
from reserving_templates.studies.figures import Figures
from reserving_templates.studies.study import Fact, RecordRows, Study, storable


def rolled(prior: Figures, data: Study) -> tuple[Study, list[str]]:
    """The new study, and what its preparer should look at."""
    old = prior.study
    _require_successor(old, data)
    inputs = {
        name: _carried(old, data, name)
        for name in old.inputs
        if FIELDS[name].rolls != "clear" and name not in DATA
    }
    notes = []
    if "premium" in old.inputs and "premium" not in data.inputs:
        raise ReservingError(
            "The last workpaper has premium, and the new data has none. Give --premium."
        )
    study = replace(data, inputs=inputs | data.inputs)
    if "premium" in data.inputs and "premium" not in old.inputs:
        raise ReservingError(
            "The new data has premium, and the last workpaper has none. Make a new workpaper, or "
            "leave the premium out."
        )
    rows = _old_rows(old, study)
    study = _with_last_estimates(study, prior, rows)
    if added := [
        str(label) for label, row in zip(study.origins.labels, rows, strict=True) if row is None
    ]:
        notes.append(
            f"Origin {listed(added)} takes the method and loss ratio of the newest before it."
        )
    if any(cell is not None for cell in study.cells("override")):
        notes.append("Overrides are carried as they were. Look at each against the new claims.")
    if study.links > old.links and any(study.value(f"{m}_tail") != 1 for m in study.measures):
        notes.append(
            f"The data now reaches age {study.ages[study.links]}, and the tail is unchanged. It "
            "may count that period twice."
        )
    restated = _restated(old, study, rows)
    if restated:
        notes.append(
            f"History is restated in {counted(len(restated), 'cell')}. The Movement sheet lists "
            "them."
        )
    gone = [i for i in range(len(old.origins.starts)) if i not in rows]
    if gone:
        notes.append(
            f"Origin {listed(old.origins.labels[i] for i in gone)} is no longer in the data."
        )
    facts: dict[Fact, Cell] = {
        "prior_valuation": str(old.main.valuation or "the period before"),
        "prior_dropped": storable(prior.selection.reserve[gone].sum()),
    }
    opening = _prior_record(prior, Figures(study, prior.methods.catalogue), rows)
    study = study.with_facts(facts).with_record("prior", opening)
    return study.with_record("restated", restated), notes


def _require_successor(old: Study, new: Study) -> None:
    was, now = old.main, new.main
    if old.measures != new.measures or ("counts" in old.inputs) != ("counts" in new.inputs):
        raise ReservingError(
            f"The last workpaper has {listed(old.triangles)}, and the new data has "
            f"{listed(new.triangles)}. Give the same triangles."
        )
    shared = min(len(old.ages), len(new.ages))
    if (was.grain, timeline_of(was).origins.dated, old.ages[:shared]) != (
        now.grain,
        timeline_of(now).origins.dated,
        new.ages[:shared],
    ):
        raise ReservingError(
            f"The new data's origins or ages ({listed(new.ages, 3)}) are not on the last "
            f"workpaper's grid ({listed(old.ages, 3)}). Give them on the same one."
        )
    if timeline_of(now).valued_at <= timeline_of(was).valued_at or not set(
        old.origins.starts
    ) & set(new.origins.starts):
        raise ReservingError(
            "The new data is not a later valuation of the same origins. Check the file, or give "
            "--valuation."
        )
    if len(set(new.origins.starts)) < len(new.origins.starts):
        raise ReservingError(
            "Two origins share one period, so they cannot be matched. Add them together."
        )


def _old_rows(old: Study, new: Study) -> list[int | None]:
    places = {start: row for row, start in enumerate(old.origins.starts)}
    return [places.get(start) for start in new.origins.starts]


def _carried(old: Study, new: Study, name: str) -> Rows:
    field, cells = FIELDS[name], old.rows(name)

    def sources(axis: object) -> list[int | None]:
        before, after = list(old.keys(axis)), new.keys(axis)  # type: ignore[arg-type]
        beyond = len(before) - 1 if field.rolls == "extend" else None
        return [before.index(key) if key in before else beyond for key in after]

    return [
        [field.default if i is None or j is None else cells[i][j] for j in sources(field.columns)]
        for i in sources(field.rows)
    ]


def _with_last_estimates(study: Study, prior: Figures, rows: list[int | None]) -> Study:
    """The last selection joins the claims development table, if it was made at a whole age."""
    grid = np.array(study.rows("estimates"), dtype=float)
    for i, row in enumerate(rows):
        if (
            row is not None
            and (age := int(prior.main.latest_age[row])) in study.ages
            and age < study.main.latest_age[i]
        ):
            grid[study.ages.index(age), i] = prior.selection.ultimate[row]
    return study.with_inputs(estimates=grid)


def _restated(old: Study, new: Study, rows: list[int | None]) -> RecordRows:
    found: list[Sequence[Value]] = []
    for name, triangle in old.triangles.items():
        width = min(len(old.ages), len(new.ages))
        for i, row in enumerate(rows):
            before = np.full(width, np.nan) if row is None else whole_values(triangle)[row, :width]
            after = new.triangles[name].values[i, :width]
            for j in np.flatnonzero(
                ~np.isnan(before) & ~np.isclose(before, after, rtol=1e-12, atol=0)
            ):
                found.append(
                    [
                        name.capitalize(),
                        new.origins.labels[i],
                        float(new.ages[j]),
                        storable(before[j]),
                        storable(after[j]),
                    ]
                )
    return found


def _prior_record(prior: Figures, now: Figures, rows: list[int | None]) -> RecordRows:
    was, pattern = prior.main, prior.methods.patterns[prior.measure]
    record: list[Sequence[Value]] = []
    for i, row in enumerate(rows):
        figures = [0.0] * 5
        if row is not None:
            column = int(timeline_of(was).latest_column[row])
            again = now.main.values[i, column] if column < len(now.main.ages) else np.nan
            # A part period's amount is not in the new data, so it cannot be seen to be restated.
            restated = (
                0.0
                if timeline_of(was).part_period[row] or np.isnan(again)
                else again - was.latest[row]
            )
            then, since = share_developed(
                pattern, np.array([was.latest_age[row], now.main.latest_age[i]])
            )
            share = 1.0 if then == 1 else (since - then) / (1 - then)
            figures = [
                1.0,
                was.latest[row],
                prior.selection.ultimate[row],
                restated,
                prior.selection.reserve[row] * share,
            ]
        record.append(list(map(storable, [*figures, now.selection.ultimate[i]])))
    return record
