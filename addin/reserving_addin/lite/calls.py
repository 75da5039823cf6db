"""The way from xlwings Lite's functions into the formulas."""

from reserving.reading import as_triangle
from reserving.reading.assembly.future import ZEROS_DOUBTED
from reserving_addin.evaluation import evaluate, formula_named
from reserving_addin.formulas.machinery.declarations import Kind, Output


def call(name: str, *values: object) -> Output:
    """Lite may pass blanks as 0. A cell cannot show the doubt, so it goes to Lite's pane too."""
    result = evaluate(name, values)
    for argument, value in zip(formula_named(name).arguments, values, strict=False):
        if argument.kind is Kind.TRIANGLE and isinstance(value, list) and len(value) > 1:
            for warning in as_triangle(value).source.warnings if _has_zeros(value) else ():
                if warning.startswith(ZEROS_DOUBTED):
                    print(f"{name}, {argument.name}: {warning}")
    return result


def _has_zeros(rows: list[list[object]]) -> bool:
    cells = [cell for row in rows for cell in row]
    return 0 in cells and any(cells)
