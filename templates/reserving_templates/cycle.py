"""The quarterly cycle: make, refresh, verify and roll."""

import datetime as dt
from dataclasses import dataclass, field, replace
from pathlib import Path

from reserving import __version__
from reserving.data.triangle import timeline_of
from reserving.errors import ReservingError, listed
from reserving_templates.exhibits.layout import Book
from reserving_templates.exhibits.xlsx import workbook_bytes
from reserving_templates.saved import audit
from reserving_templates.saved.whole_files import free_name, write_whole
from reserving_templates.saved.workpaper import Saved, cell_name, open_workpaper, read_saved
from reserving_templates.sheets import lay_out
from reserving_templates.studies.fields import DATA
from reserving_templates.studies.figures import Figures
from reserving_templates.studies.methods import Catalogue
from reserving_templates.studies.next_study import rolled
from reserving_templates.studies.study import FORMAT, RecordRows, Study, differences, storable


@dataclass(frozen=True)
class Written:
    path: Path
    figures: Figures
    notes: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys([*self.figures.warnings, *self.notes]))


def write(study: Study, catalogue: Catalogue, path: Path, *, overwrite: bool = False) -> Written:
    if path.suffix.lower() != ".xlsx":
        raise ReservingError(f"A workpaper is an xlsx file. Name it {path.stem}.xlsx.")
    figures, data = built(study, catalogue)
    write_whole(path, data, overwrite=overwrite)
    return Written(path, figures, left_out(figures))


def built(study: Study, catalogue: Catalogue) -> tuple[Figures, bytes]:
    figures = Figures(study.with_facts({"version": __version__}), catalogue)
    return figures, workbook_bytes(lay_out(figures))


def left_out(figures: Figures) -> list[str]:
    return [f"{name} is not shown. {why}" for name, why in figures.omitted.items()]


def _as_built(saved: Saved, catalogue: Catalogue) -> Book:
    return lay_out(Figures(saved.study(as_built=True), catalogue))


def refresh(
    path: Path,
    catalogue: Catalogue,
    output: Path | None = None,
    *,
    overwrite: bool = False,
) -> Written:
    """Rebuild from the inputs. If that would lose any of the user's work, write a new file."""
    saved = open_workpaper(path)
    study = _amended(saved)
    left = (
        list(audit.what_stays_behind(saved, _as_built(saved, catalogue)))
        if saved.format == FORMAT
        else ["the older format"]
    )
    if left and output and output.resolve() == path.resolve():
        raise ReservingError(
            f"Writing over {path.name} would lose {listed(left)}. Choose another name."
        )
    if output is None and left:
        output = free_name(path.with_stem(f"{path.stem} refreshed"))
    written = write(study, catalogue, output or path, overwrite=overwrite or output is None)
    if left:
        written.notes.append(
            f"{path.name} is unchanged. These stayed behind in it: {listed(left, 12)}."
        )
    return written


def _amended(saved: Saved) -> Study:
    """The study with a new fingerprint, and a line on record for each change to the data."""
    study, before = saved.study(), saved.study(as_built=True)
    if before.fingerprint() != study.facts["fingerprint"]:
        raise ReservingError(
            f"The Record sheet of {saved.name} no longer matches its fingerprint. "
            "Go back to an earlier copy, or make the workpaper again."
        )
    today = dt.date.today().isoformat()
    changes: RecordRows = [
        [
            name.capitalize(),
            study.origins.labels[i],
            None if name == "premium" else float(study.ages[j]),
            storable(old),
            storable(new),
            today,
        ]
        for name in DATA
        if name in study.inputs
        for i, j, old, new in differences(before.rows(name), study.rows(name))
    ]
    return study.with_facts({"fingerprint": study.fingerprint()}).with_record("amendments", changes)


def verify(path: Path, catalogue: Catalogue) -> tuple[list[str], list[str]]:
    """What is not as the workpaper's own inputs would have it, and notes that are no fault."""
    saved = open_workpaper(path)
    if saved.format < FORMAT:
        raise ReservingError(
            f"{path.name} is in an older format. Refresh it, and verify the new file."
        )
    before = saved.study(as_built=True)
    if before.fingerprint() != before.facts["fingerprint"]:
        return ["Record: the data kept there no longer matches the fingerprint."], []
    book = _as_built(saved, catalogue)
    added = list(audit.added_cells(saved, book))
    findings = [*audit.changed_inputs(saved), *audit.altered_cells(saved, book)]
    findings += [
        f"{cell_name(place)}: filled in, where the formulas expect a blank."
        for place in added
        if audit.within_blocks(place, book)
    ]
    if findings:
        return findings, []
    fresh = read_saved(workbook_bytes(book), path.name)
    failing = [
        str(fresh.values[block.sheet, block.top + k, 0])
        for block in (book.blocks["ties_status"], book.blocks["faults_status"])
        for k in range(block.height)
        if fresh.values.get((block.sheet, block.top + k, block.left)) == "FAIL"
    ]
    notes = [f"This check fails: {check}." for check in failing]
    if others := list(audit.what_stays_behind(saved, book)):
        notes.append(f"Not verified, being your own: {listed(others, 12)}.")
    return list(audit.stale_results(saved, fresh, book.largest)), notes


def alignment(prior: Path) -> str | None:
    """How to read a listing so that its ages are those of this workpaper."""
    timeline = timeline_of(open_workpaper(prior).study().main)
    return "period" if timeline.ages[0] == timeline.step else None


def roll(
    prior: Path, data: Study, catalogue: Catalogue, output: Path, *, overwrite: bool = False
) -> Written:
    saved = open_workpaper(prior)
    if output.resolve() == prior.resolve():
        raise ReservingError("The new workpaper cannot replace the last one. Choose another name.")
    study, notes = rolled(Figures(saved.study(), catalogue), data)
    if saved.format == FORMAT and (
        altered := list(audit.altered_cells(saved, _as_built(saved, catalogue)))
    ):
        cells = listed(finding.partition(": ")[0] for finding in altered)
        notes.append(
            f"{prior.name} was altered at {cells}. The opening reserve is from its inputs alone."
        )
    written = write(
        study.with_facts({"prior_source": prior.name}),
        catalogue,
        output,
        overwrite=overwrite,
    )
    return replace(written, notes=notes + written.notes)
