"""The selected reserve on other assumptions."""

from typing import NamedTuple

from reserving.booking.valuation import accumulated
from reserving.development.pattern import scaled_development
from reserving.errors import ReservingError
from reserving_templates.studies.methods import Methods
from reserving_templates.studies.omissions import Omissions
from reserving_templates.studies.selection import Selection


class Shocks(NamedTuple):
    #: Shares by which each factor's excess over 1, and each loss ratio, are raised.
    development: float = 0.0
    loss_ratio: float = 0.0
    #: Added to the tail factor, and to the yearly rate of future inflation.
    tail: float = 0.0
    inflation: float = 0.0


def shocked_reserve(methods: Methods, shocks: Shocks) -> float:
    """The live methods are run again. Further methods keep their figures."""
    if not abs(shocks.inflation) < 1:
        raise ReservingError("The extra inflation is 100% or more. For 1%, enter 0.01.")
    is_rerun = shocks.development or shocks.loss_ratio or shocks.tail
    selection = Selection(_rerun(methods, shocks) if is_rerun else methods)
    return accumulated(selection.cash_flows, selection.years, shocks.inflation)


def _rerun(methods: Methods, shocks: Shocks) -> Methods:
    study, inputs = methods.study, dict[str, object]()
    for measure, pattern in methods.patterns.items():
        inputs[f"{measure}_factor"] = scaled_development(pattern.factors, 1 + shocks.development)
        inputs[f"{measure}_tail"] = pattern.tail + shocks.tail
    if "loss_ratio" in study.inputs:
        inputs["loss_ratio"] = study.numbers("loss_ratio") * (1 + shocks.loss_ratio)
    rerun = Methods(study.with_inputs(**inputs), methods.catalogue, Omissions())
    rerun.further = methods.further
    if methods.others.keys().isdisjoint(Selection(methods).in_use):
        rerun.others = methods.others
    return rerun
