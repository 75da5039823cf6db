"""Every input cell of a workpaper, declared once. Its name is its defined name in the file."""

from dataclasses import dataclass
from typing import Literal

from reserving.data.cells import Cell

Axis = Literal["origin", "age", "link", "past", "future"] | int

#: The triangles of amounts. "claims" is one that is not known to be paid or reported.
AMOUNTS = ("paid", "claims", "reported")
DATA = (*AMOUNTS, "counts", "premium")
BASIS = (
    "entity",
    "segment",
    "purpose",
    "currency",
    "units",
    "gross_or_net",
    "preparer",
    "reviewer",
)
SHOCKS = ("development", "tail", "loss_ratio", "inflation")
CHECKLIST_ITEMS = 22


@dataclass(frozen=True)
class Field:
    rows: Axis = 1
    columns: Axis = 1
    kind: Literal["number", "text", "note"] = "number"
    default: Cell = None
    #: At a roll: "keep" by label, "extend" to new labels too, or "clear".
    rolls: Literal["keep", "extend", "clear"] = "keep"

    @property
    def moves_figures(self) -> bool:
        return self.kind != "note"


def _development(measure: str) -> dict[str, Field]:
    fields = {
        "exclude": Field("origin", "link", "text"),
        "exclude_reason": Field("origin", kind="note"),
        "window": Field(default=5.0),
        "average": Field(1, "link", "text", "volume", "extend"),
        "factor": Field(1, "link"),
        "factor_reason": Field(1, "link", "note"),
        "tail": Field(default=1.0),
        "tail_reason": Field(kind="note"),
    }
    return {f"{measure}_{name}": field for name, field in fields.items()}


FIELDS: dict[str, Field] = {
    **{name: Field(kind="note") for name in BASIS[:-2]},
    **{name: Field(kind="note", rolls="clear") for name in BASIS[-2:]},
    "notes": Field(4, kind="note"),
    **{name: Field("origin", "age", rolls="clear") for name in DATA[:-1]},
    "premium": Field("origin"),
    **{f"{name}_ledger": Field(rolls="clear") for name in DATA},
    "ledger_tolerance": Field(default=0.5),
    **{name: field for measure in AMOUNTS for name, field in _development(measure).items()},
    "tail_se": Field(),
    "tail_sigma": Field(),
    "loss_ratio": Field("origin", rolls="extend"),
    "loss_ratio_reason": Field("origin", kind="note", rolls="extend"),
    "trend": Field(default=0.0),
    "decay": Field(default=1.0),
    "credibility": Field(kind="text", default="optimal"),
    "past_inflation": Field(1, "past", rolls="extend"),
    "future_inflation": Field(1, "future", rolls="extend"),
    "further_methods": Field(4, kind="text"),
    "method": Field("origin", kind="text", rolls="extend"),
    "second_method": Field("origin", kind="text", rolls="extend"),
    "weight": Field("origin", rolls="extend"),
    "override": Field("origin"),
    "reason": Field("origin", kind="note"),
    "carried": Field("origin", rolls="clear"),
    "runs": Field(default=10_000.0),
    "seed": Field(default=1.0),
    "bayesian": Field(kind="text", default="yes"),
    "confidence": Field(default=0.75),
    "discount_rate": Field(default=0.0),
    "spot_rate": Field("future"),
    **{
        f"{side}_{shock}": Field(default=sign * size)
        for side, sign in (("lower", -1), ("upper", 1))
        for shock, size in zip(SHOCKS, (0.05, 0.01, 0.05, 0.01), strict=True)
    },
    "estimates": Field("age", "origin"),
    **{
        f"checklist_{name}": Field(CHECKLIST_ITEMS, kind="note")
        for name in ("applies", "direction", "comment")
    },
}
