"""The catalogue: every method and formula, declared once, grouped as the manual groups them."""

from dataclasses import dataclass

from reserving_addin.formulas.machinery.declarations import Formula
from reserving_addin.formulas.machinery.grammar import Method
from reserving_addin.formulas.methods import FAMILIES, METHODS
from reserving_addin.formulas.tools import (
    back_tests,
    booking,
    comparison,
    diagnostics,
    finder,
    tails,
    triangles,
)

__all__ = ["FORMULAS", "GROUPS", "METHODS"]


@dataclass(frozen=True)
class Group:
    """A family of methods, or a set of other formulas. It has a page, and a sheet in the tour."""

    name: str
    methods: tuple[Method, ...] = ()
    formulas: tuple[Formula, ...] = ()

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()

    def every_formula(self) -> list[Formula]:
        return [*(one for method in self.methods for one in method.formulas()), *self.formulas]


GROUPS = (
    Group("triangles", formulas=triangles.FORMULAS),
    Group("tails", formulas=tails.FORMULAS),
    *(Group(name, methods) for name, methods in FAMILIES.items()),
    Group("diagnostics", formulas=diagnostics.FORMULAS),
    Group("choosing", formulas=(*finder.FORMULAS, *comparison.FORMULAS, *back_tests.FORMULAS)),
    Group("booking", formulas=booking.FORMULAS),
)

FORMULAS = {formula.name: formula for group in GROUPS for formula in group.every_formula()}
