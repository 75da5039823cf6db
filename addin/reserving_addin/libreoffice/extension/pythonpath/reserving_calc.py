"""Calc's ranges as cells, and the reason behind an error."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

Answer = dict[str, Any]

_TOKEN = re.compile(r'"(?:[^"]|"")*"|\'(?:[^\']|\'\')*\'|\{[^}]*\}|[^"\'(){};]+|.', re.DOTALL)


def cells_of(area: Any) -> list[list[Any]]:
    """A range's values, with the text of any error. Whole columns are cut to the used area."""
    at = area.getRangeAddress()
    if at.EndRow - at.StartRow > 10000 or at.EndColumn - at.StartColumn > 1000:
        cursor = area.getSpreadsheet().createCursor()
        cursor.gotoEndOfUsedArea(False)
        end = cursor.getRangeAddress()
        right = max(min(at.EndColumn, end.EndColumn) - at.StartColumn, 0)
        bottom = max(min(at.EndRow, end.EndRow) - at.StartRow, 0)
        area = area.getCellRangeByPosition(0, 0, right, bottom)
    return [
        [
            _error_text(area.getCellByPosition(j, i)) if cell is None else cell
            for j, cell in enumerate(row)
        ]
        for i, row in enumerate(area.getDataArray())
    ]


def document_of(sheet: Any) -> Any:
    return sheet.getDrawPage().getForms().getParent()


def day_zero(document: Any) -> str:
    """The date whose serial number is 0, which is a setting of each document."""
    date = document.NullDate
    return f"{date.Year:04}-{date.Month:02}-{date.Day:02}"


def _error_text(cell: Any) -> str:
    text = str(cell.getString())
    return text if text.startswith("Err:") or text == "#N/A" or text[-1:] in ("!", "?") else "#N/A"


def plain(value: Any) -> Any:
    """An argument as JSON can carry it."""
    if hasattr(value, "getDataArray"):
        return cells_of(value)
    if isinstance(value, (tuple, list)):
        return [plain(item) for item in value]
    return "#VALUE!" if value != value else value


class Calc:
    def __init__(self, ask: Callable[[Answer], Answer], formulas: list[str]) -> None:
        self.ask = ask
        self.formulas = set(formulas)
        self.last_failures: dict[str, str] = {}

    def call(self, name: str, values: Any, in_front: Callable[[], Any]) -> Answer:
        """Basic is not told its document. It is that of a range, or failing that, `in_front`."""
        if name == "RES_WHY" and hasattr(values[0], "getDataArray"):
            reason = self.reason(values[0].getCellByPosition(0, 0))
            if reason:
                return {"value": reason}
        area = next((value for value in values if hasattr(value, "getDataArray")), None)
        document = in_front() if area is None else document_of(area.getSpreadsheet())
        days = [day_zero(document)] if hasattr(document, "NullDate") else []
        answer = self.ask({"formula": name, "values": plain(values), "day_zeros": days})
        if "error" in answer:
            self.last_failures[name] = answer["error"]
        return answer

    def reason(self, cell: Any) -> str | None:
        """Basic is not told which cell calls it, so the cell's formula is run again."""
        if not cell.getError():
            return None
        formula = cell.getFormula()
        tokens = _TOKEN.findall(formula[1:-1] if formula.startswith("{") else formula)
        for k, token in enumerate(tokens[:-1]):
            name = re.split(r"[^\w.]", token)[-1].upper()
            if tokens[k + 1] == "(" and name in self.formulas:
                try:
                    answer = self._replay(name, tokens[k + 2 :], cell.getSpreadsheet())
                except LookupError:
                    latest = self.last_failures.get(name)
                    return latest and f"The latest failure of any {name} was: {latest}"
                if "error" in answer:
                    return str(answer["error"])
        return None

    def _replay(self, name: str, tokens: list[str], sheet: Any) -> Answer:
        """Raises LookupError if an argument is anything but a constant, a range or our formula."""
        values: list[Any] = []
        for argument in _arguments(tokens):
            text = "".join(argument).strip()
            inner = argument[0].strip().upper() if argument else ""
            if inner in self.formulas and len(_arguments(argument[2:])) and text.endswith(")"):
                answer = self._replay(inner, argument[2:], sheet)
                if "error" in answer:
                    return answer
                values.append(answer["value"])
            else:
                values.append(_value(text, sheet))
        days = [day_zero(document_of(sheet))]
        return self.ask({"formula": name, "values": values, "day_zeros": days})


def _arguments(tokens: list[str]) -> list[list[str]]:
    """The tokens of each argument, up to the bracket that closes the call."""
    arguments: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token == "(") - (token == ")")
        if depth < 0:
            break
        if token == ";" and depth == 0:
            arguments.append([])
        else:
            arguments[-1].append(token)
    return arguments


def _value(text: str, sheet: Any) -> Any:
    if not text:
        return 0.0  # as Calc passes a skipped argument
    if re.fullmatch(r'"(?:[^"]|"")*"', text):
        return text[1:-1].replace('""', '"')
    if re.fullmatch(r"-?[0-9.]+(?:[eE][-+]?[0-9]+)?%?", text):
        return float(text.rstrip("%")) / (100 if text.endswith("%") else 1)
    if re.fullmatch(r"\{[^}]*\}", text):
        return [[_value(item, sheet) for item in row.split(";")] for row in text[1:-1].split("|")]
    try:
        for names in (sheet.NamedRanges, document_of(sheet).NamedRanges):
            if names.hasByName(text):
                return cells_of(names.getByName(text).getReferredCells())
        other = re.fullmatch(r"\$?(?:'(.+)'|([^.'$]+))\.([$A-Z0-9:]+)", text)
        if other:
            sheets = document_of(sheet).getSheets()
            sheet, text = sheets.getByName((other[1] or other[2]).replace("''", "'")), other[3]
        return cells_of(sheet.getCellRangeByName(text))
    except Exception:  # UNO raises its own exceptions for text that names no range
        raise LookupError(text) from None
