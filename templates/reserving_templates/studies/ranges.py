"""The prediction errors of a study: Mack's, and those that are simulated."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import cast

import reserving
from reserving.data.arguments import one_word
from reserving.estimates.uncertainty import StochasticResult
from reserving_templates.studies.methods import Methods
from reserving_templates.studies.patterns import as_selections

_Work = Callable[[], StochasticResult]


class Ranges:
    def __init__(self, methods: Methods) -> None:
        self.study, self.omitted, self.pattern = (
            methods.study,
            methods.omitted,
            methods.main_pattern,
        )

    @cached_property
    def mack(self) -> StochasticResult | None:
        study = self.study
        work = partial(
            reserving.mack,
            study.main,
            tail_se=study.number("tail_se"),
            tail_sigma=study.number("tail_sigma"),
            **as_selections(study, self.pattern),
        )
        return self._with_error("Mack", work)

    @cached_property
    def simulated(self) -> dict[str, StochasticResult]:
        study = self.study
        # The methods themselves refuse a blank or a fraction.
        runs, seed = (cast(int, study.number(name)) for name in ("runs", "seed"))
        tail_se = (
            self.mack.table("sigmas").rows[-1][-1]
            if self.mack and self.pattern.tail != 1
            else study.number("tail_se")
        )
        works: dict[str, _Work] = {
            "Bootstrap": partial(
                reserving.bootstrap,
                study.main,
                tail_se=float(tail_se or 0),
                runs=runs,
                seed=seed,
                **as_selections(study, self.pattern),
            )
        }
        for measure in study.measures if self._wants_meyers() else ():
            name, model = (
                ("CAY", reserving.correlated_accident_years)
                if measure == "reported"
                else ("CSR", reserving.changing_settlement_rate)
            )
            works[name] = partial(model, study.triangles[measure], runs=runs, seed=seed)
        found = {name: self._with_error(name, work) for name, work in works.items()}
        return {name: result for name, result in found.items() if result}

    def _wants_meyers(self) -> bool:
        if "premium" not in self.study.inputs:
            return False
        choice = self.study.value("bayesian") or "no"
        return one_word(choice, "choice of Meyers's models", ("yes", "no")) == "yes"

    def _with_error(self, name: str, work: _Work) -> StochasticResult | None:
        result = self.omitted.attempt(name, work)
        has_error = result and self.omitted.attempt(name, lambda: result.total_se) is not None
        return result if has_error else None
