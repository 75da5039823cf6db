"""From a study to the bytes of its workpaper: a new file, or the user's own with ours put in."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from reserving import __version__
from reserving.data.cells import cell_text
from reserving.errors import ReservingError, listed, quoted
from reserving_templates.exhibits.xlsx import package_of
from reserving_templates.own_work.patching import Patch
from reserving_templates.own_work.values import bring_up_to_date
from reserving_templates.package.parts import Package
from reserving_templates.package.references import Place, cell_name
from reserving_templates.package.snapshot import snapshot_of
from reserving_templates.saved.audit import Audit
from reserving_templates.saved.findings import Kind
from reserving_templates.saved.manifest import Manifest, write_items
from reserving_templates.saved.outline import kinds_of
from reserving_templates.saved.workpaper import Saved, places_of
from reserving_templates.sheets import lay_out
from reserving_templates.studies.doubts import DOUBT, doubts_of, with_doubts
from reserving_templates.studies.figures import Figures
from reserving_templates.studies.methods import Catalogue
from reserving_templates.studies.results import results_of
from reserving_templates.studies.study import Study

#: Simulated values repeat only while numpy's random streams stay the same.
MADE_BY = f"reserving {__version__}, numpy {np.__version__}"
_MOST_ROUNDS = 8


@dataclass(frozen=True)
class Draft:
    figures: Figures
    data: bytes
    notes: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys([*self.figures.warnings, *self.notes]))


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Python would search every cell for garbage again and again, and nearly all of them stay."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collecting()
def _fresh(study: Study, figures: Figures) -> tuple[Package, Manifest]:
    """`figures` are of the same inputs, and are given the study with its doubts."""
    figures.study = study = study.with_facts({"version": __version__})
    figures.study = with_doubts(study, doubts_of(figures))
    package = package_of(lay_out(figures))
    built = snapshot_of(package)
    kinds = {name: kinds_of(sheet) for name, sheet in built.sheets.items()}
    return package, Manifest(built, kinds, MADE_BY)


def _finished(study: Study, figures: Figures, package: Package, manifest: Manifest) -> Draft:
    results = results_of(figures)
    check = cell_text(manifest.built.at(places_of(manifest.built, "all_checks")[0][0]).value)
    manifest = replace(manifest, results=vars(results), check=check)
    write_items(package, {"built": manifest.stored()})
    notes = [f"{name} is not shown. {why}" for name, why in figures.omitted.items()]
    kept = figures.study.cells("accepted")
    if lapsed := [quoted(why) for why in study.cells("accepted") if why and why not in kept]:
        notes.append(f"These reasons are dropped, as their doubts have gone: {listed(lapsed)}.")
    return Draft(figures, package.to_bytes(), notes)


def new_draft(study: Study, catalogue: Catalogue) -> Draft:
    figures = Figures(study, catalogue)
    return _finished(study, figures, *_fresh(study, figures))


def _with_unfollowed(study: Study, unfollowed: dict[str, str], touches_inputs: bool) -> Study:
    known = [tuple(row) for row in study.records.get("unfollowed", ())]
    study = study.with_record("unfollowed", [r for r in unfollowed.items() if r not in known])
    doubt = [DOUBT, "A formula in an input cell could not follow. The Change log sheet lists it."]
    is_new = touches_inputs and doubt not in study.records.get("carried_on", ())
    return study.with_record("carried_on", [doubt] * is_new)


def patched_draft(
    saved: Saved, study: Study, catalogue: Catalogue, recorded: Callable[[Study], Study]
) -> Draft:
    """`recorded` puts the changes to a study's inputs on record.

    The user's formulas in input cells may read our results, and the list of what cannot follow
    is itself in the workpaper. So it is built again until nothing more moves.
    """
    followed: set[Place] = set()
    unfollowed: tuple[dict[str, str], bool] = ({}, False)
    on_record = recorded(study)
    figures = Figures(on_record, catalogue)
    for _ in range(_MOST_ROUNDS):
        package, manifest = _fresh(_with_unfollowed(on_record, *unfollowed), figures)
        patch = Patch(saved, package, manifest, followed)
        now = snapshot_of(patch.package)
        inputs = bring_up_to_date(patch, now)
        for place in inputs.unsure:
            patch.relocation.note(
                cell_name(place),
                "This input's formula reads figures that have changed, and only a spreadsheet "
                "program can calculate it. Recalculate there in full, save, and refresh.",
            )
        found = patch.relocation.unfollowed, patch.touches_inputs or bool(inputs.unsure)
        if inputs.changed:
            followed |= inputs.changed.keys()
            study = study.with_cells(inputs.changed.values())
            on_record = recorded(study)
            figures = Figures(on_record, catalogue)
        elif found != unfollowed:
            unfollowed = found
        else:
            findings = Audit(Saved(saved.name, b"", now, manifest, {})).findings()
            kept = [str(finding) for finding in findings if finding.kind is Kind.VIEW]
            draft = _finished(study, figures, patch.package, replace(manifest, kept=kept))
            draft.notes.extend(f"{where}: {what}" for where, what in found[0].items())
            return draft
    raise ReservingError(
        f"The formula in {listed(map(cell_name, sorted(followed)))} reads a result that rests on "
        "that same input. Type its value there, and try again."
    )
