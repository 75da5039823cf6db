"""The commands of the quarterly cycle. Each imports openpyxl only when it runs."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import reserving
from reserving_addin.cli import portfolios
from reserving_addin.cli.flags import (
    READING_TOPICS,
    SHARED_ARGUMENTS,
    given,
    helps_of,
    with_flags,
)
from reserving_addin.cli.help import under
from reserving_addin.cli.inputs import File, paid_and_others
from reserving_addin.cli.output import Force, warn
from reserving_addin.formulas import METHODS, arguments
from reserving_addin.formulas.machinery.declarations import Argument, Kind
from reserving_addin.workpapers import CATALOGUE, by_measure, study_for
from reserving_templates.saved.whole_files import free_name, refuse_replacing

if TYPE_CHECKING:
    from reserving_templates.cycle import Written

Workpaper = Annotated[Path, typer.Argument(help="A workpaper.", show_default=False)]
Output = Annotated[
    Path, typer.Option("--output", "-o", help="The xlsx file to write, or with --by a folder.")
]

_DATA = tuple(
    replace(a, required=False) for a in (arguments.REPORTED, arguments.COUNTS, arguments.PREMIUM)
)
_CHOICES = (
    *(
        replace(a, required=False)
        for a in (*arguments.DEV, arguments.LR, arguments.PAST, arguments.FUTURE)
    ),
    *METHODS["capecod"].arguments[-2:],
    arguments.RUNS,
    arguments.SEED,
    Argument(
        "bayesian",
        Kind.VALUE,
        '"yes" (the default) or "no": whether the ranges include CSR and CAY.',
    ),
    Argument("discount", Kind.NUMBERS, "A discount rate, or spot rates for years 1, 2 and on."),
    Argument(
        "confidence", Kind.VALUE, "The confidence level of the risk adjustment. Default 0.75."
    ),
    Argument("carried", Kind.NUMBERS, "The reserve now carried for each origin."),
    Argument("estimates", Kind.TRIANGLE, "The triangle of ultimates booked at earlier valuations."),
    Argument("add", Kind.VALUE, 'Further methods, as values sheets: "odp,clark_ldf".'),
    *(
        Argument(name, Kind.VALUE, "For the cover.")
        for name in ("entity", "purpose", "currency", "units", "gross_or_net")
    ),
)
_HEADINGS = SHARED_ARGUMENTS | {
    "Further methods and ranges": "add runs seed bayesian",
    "Booking": "discount confidence carried estimates",
    "Cover": "entity purpose currency units gross_or_net",
}


def _report(written: "Written") -> None:
    warn(written.warnings)
    reserve = written.figures.selection.reserve.sum()
    print(f"Wrote {written.path}. The selected reserve is {reserve:,.2f}.")


def demo(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The xlsx file to write.")
    ] = None,
    force: Force = False,
) -> None:
    """Print the reserves of a published triangle, and write its workpaper."""
    from reserving_addin.workpapers import demo_study
    from reserving_templates.cycle import write

    print("Paid claims from Taylor and Ashe (1983)\n")
    print(reserving.mack(reserving.example("taylor_ashe")), end="\n\n")
    path = output or free_name(Path("reserving-demo.xlsx"))
    _report(write(demo_study(), CATALOGUE, path, overwrite=force))


@with_flags(under(helps_of(_DATA + _CHOICES), _HEADINGS), portfolios.SHARING_TOPICS, READING_TOPICS)
def workpaper(file: File, output: Output, force: Force = False, **flags: Any) -> None:
    """Write a workpaper: live formulas, selections, ranges and checks."""
    from reserving_templates.cycle import write

    if portfolios.wanted(flags):
        portfolios.write_workpapers(file, output, force, _DATA + _CHOICES, flags)
        return
    refuse_replacing(output, file, force)
    main, options, _ = paid_and_others(file, flags, _DATA + _CHOICES)
    study = study_for(main, options | given(flags, ["segment"]), file.name)
    _report(write(study, CATALOGUE, output, overwrite=force))


def refresh(
    file: Workpaper,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Default: the same file.")
    ] = None,
    force: Force = False,
) -> None:
    """Rework a workpaper's values from its inputs, keeping every selection."""
    from reserving_templates import cycle

    _report(cycle.refresh(file, CATALOGUE, output, overwrite=force))


def verify(file: Workpaper) -> None:
    """Check a workpaper against its own inputs. Exits 1 if anything was altered or is stale."""
    from reserving_templates import cycle

    findings, notes = cycle.verify(file, CATALOGUE)
    warn(notes)
    print("\n".join(findings) or f"{file.name} is as its inputs make it.")
    raise typer.Exit(1 if findings else 0)


@with_flags(under(helps_of(_DATA), _HEADINGS), READING_TOPICS)
def roll(prior: Workpaper, file: File, output: Output, force: Force = False, **flags: Any) -> None:
    """Start the next period's workpaper from the last one and new data."""
    from reserving_templates import cycle
    from reserving_templates.studies.first_study import data_study

    refuse_replacing(output, file, force)
    flags["align"] = flags["align"] or cycle.alignment(prior)
    main, options, _ = paid_and_others(file, flags, _DATA)
    data = data_study(by_measure(main, options), file.name, options.get("premium"))
    _report(cycle.roll(prior, data, CATALOGUE, output, overwrite=force))
