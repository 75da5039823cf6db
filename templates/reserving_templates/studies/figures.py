"""The core's figures for a study: what the sheets' formulas are tied out to, and all the values."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, partial
from typing import Any, Protocol

import numpy as np

import reserving
from reserving.arrays import Floats
from reserving.data.arguments import one_word, whole_number
from reserving.data.cells import cell_text
from reserving.data.table import Table
from reserving.data.triangle import Triangle, timeline_of, whole_values
from reserving.development.pattern import Pattern
from reserving.errors import ReservingError, listed, quoted
from reserving.estimates.cash_flows import by_period, timing_of
from reserving.estimates.projection import along_pattern, in_proportion
from reserving.estimates.results import Result
from reserving.estimates.uncertainty import StochasticResult
from reserving.methods.shared.requirements import even_ages, no_holes, whole_periods
from reserving_templates.studies.study import Study

#: The averages on a development sheet. "n" is its window.
AVERAGES = (
    "volume",
    "volume n",
    "simple",
    "simple n",
    "simple n exhilo",
    "regression",
    "max",
    "min",
)
ELR, LOSS_RATIO, INFLATION, SEPARATION, DCL = (
    "Expected loss ratio",
    "Loss ratio method",
    "Inflation-adjusted",
    "Separation",
    "Double chain ladder",
)


class Catalogue(Protocol):
    """The way to the methods that have no sheet of their own."""

    def run(self, request: str, triangle: Triangle, given: Mapping[str, Any]) -> Result: ...

    def back_test(
        self, requests: Iterable[str], triangle: Triangle, given: Mapping[str, Any]
    ) -> Table: ...


def method_name(measure: str, method: str) -> str:
    return (
        method[0].upper() + method[1:]
        if measure == "claims"
        else f"{measure.capitalize()} {method}"
    )


def ladder_name(measure: str) -> str:
    return method_name(measure, "chain ladder")


class Figures:
    def __init__(self, study: Study, catalogue: Catalogue) -> None:
        self.study, self.catalogue = study, catalogue
        self.main, self.measure = study.main, study.measures[0]
        #: What the data would support but could not be worked, and why.
        self.omitted: dict[str, str] = {}
        self.patterns = {measure: self._pattern(measure) for measure in study.measures}
        self.live = dict(self._live_methods())

    def attempt(self, name: str, work: Callable[[], Any]) -> Any:
        try:
            return work()
        except ReservingError as refusal:
            self.omitted[name] = str(refusal)
            return None

    def exclusions(self, measure: str) -> Any:
        triangle = self.study.triangles[measure]
        marks = np.zeros(triangle.ratios.shape, dtype=bool)
        marks[:, : self.study.links] = [
            [c is not None for c in row] for row in self.study.rows(f"{measure}_exclude")
        ]
        whole = whole_values(triangle)
        return marks & ~np.isnan(whole[:, 1:] + whole[:, :-1])

    def _pattern(self, measure: str) -> Pattern:
        study = self.study
        window = whole_number(study.value(f"{measure}_window"), "window", 1, 1200)
        factors = [
            one_word(average, "average", AVERAGES).replace(" n", f" {window}")
            if chosen is None
            else chosen
            for average, chosen in zip(
                study.cells(f"{measure}_average"), study.cells(f"{measure}_factor"), strict=True
            )
        ]
        if study.value(f"{measure}_tail") is None:
            raise ReservingError("The tail is blank. Enter 1 if there is none.")
        triangle = study.triangles[measure]
        pattern = reserving.fit_pattern(
            triangle,
            factors=factors,
            tail=study.value(f"{measure}_tail"),
            exclude=self.exclusions(measure),
        )
        pattern.developed_at(triangle.latest_age)
        return pattern

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those from reading the data, and of the main pattern."""
        read = (
            text for _, topic, text in self.study.records.get("reading", []) if topic == "Warning"
        )
        return (*dict.fromkeys(read), *self.live[ladder_name(self.measure)].warnings)

    @property
    def development(self) -> dict[str, Any]:
        """The main pattern as selected factors, for methods that fit their own."""
        pattern = self.patterns[self.measure]
        return {
            "factors": pattern.factors,
            "tail": pattern.tail,
            "exclude": self.exclusions(self.measure),
        }

    def _live_methods(self) -> Iterator[tuple[str, Result]]:
        study, main = self.study, self.main
        priced = "premium" in study.inputs
        lr = study.cells("loss_ratio")
        cape = {"trend": study.value("trend") or 0.0, "decay": study.value("decay") or 0.0}
        for measure, pattern in self.patterns.items():
            triangle = study.triangles[measure]
            yield ladder_name(measure), reserving.chain_ladder(triangle, pattern=pattern)
            if priced:
                yield (
                    method_name(measure, "BF"),
                    reserving.bornhuetter_ferguson(triangle, lr, pattern=pattern),
                )
                yield (
                    method_name(measure, "Benktander"),
                    reserving.benktander(triangle, lr, pattern=pattern),
                )
                yield (
                    method_name(measure, "Cape Cod"),
                    reserving.cape_cod(triangle, pattern=pattern, **cape),
                )
        others: dict[str, Callable[[], Result]] = {}
        if priced:
            yield ELR, reserving.expected_loss_ratio(main, lr, pattern=self.patterns[self.measure])
            credibility = study.value("credibility")
            others[LOSS_RATIO] = lambda: reserving.loss_ratio(
                whole_periods(main, "This sheet"), credibility=credibility
            )
        if self.measure != "reported":
            if "past_inflation" in study.inputs:
                others[INFLATION] = self._inflation_adjusted
            if "future_inflation" in study.inputs:
                others[SEPARATION] = self._separation
            if "counts" in study.inputs:
                others[DCL] = partial(
                    reserving.double_chain_ladder, main, study.triangles["counts"]
                )
        for name, work in others.items():
            if result := self.attempt(name, work):
                yield name, result

    def _regular(self, method: str) -> Triangle:
        main = whole_periods(self.main, method, has_tail=True)
        even_ages(main, method)
        no_holes(main, method)
        if timeline_of(main).behind.any() or main.grain % timeline_of(main).step:
            raise ReservingError(f"{method} needs every origin to reach the last diagonal.")
        return main

    def _inflation_adjusted(self) -> Result:
        rates = (self.study.numbers(f"{name}_inflation", 0) for name in ("past", "future"))
        development = {name: self.development[name] for name in ("tail", "exclude")}
        return reserving.inflation_chain_ladder(
            self._regular("The inflation sheet"), *rates, **development
        )

    def _separation(self) -> Result:
        main, counts = self._regular("The separation sheet"), self.study.triangles.get("counts")
        if (
            main.grain != timeline_of(main).step
            or (np.diff(timeline_of(main).starts) != main.grain).any()
        ):
            raise ReservingError(
                "The separation sheet needs one origin for each period of development."
            )
        exposure = None if counts is None else reserving.chain_ladder(counts).ultimate
        future = self.study.numbers("future_inflation", 0)
        result = reserving.separation(
            main, future, exposure=exposure, tail=self.development["tail"]
        )
        assert result.pattern is not None
        result.pattern.developed_at(main.ages)
        return result

    @property
    def given(self) -> dict[str, Any]:
        """What the catalogue's methods may draw on, by the formulas' names."""
        study = self.study
        given: dict[str, Any] = {name: study.triangles.get(name) for name in ("counts", "reported")}
        for name, field in (
            ("lr", "loss_ratio"),
            ("past", "past_inflation"),
            ("future", "future_inflation"),
        ):
            if field in study.inputs:
                given[name] = study.numbers(field, 0)
        return given

    @cached_property
    def further(self) -> dict[str, Result]:
        requests = ";".join(map(cell_text, self.study.cells("further_methods"))).split(";")
        return {
            request: self.catalogue.run(request, self.main, self.given)
            for request in filter(None, map(str.strip, requests))
        }

    @cached_property
    def back_test(self) -> Table | None:
        work = partial(self.catalogue.back_test, self.further, self.main, self.given)
        table: Table | None = self.attempt("The back-test", work)
        return table

    @property
    def results(self) -> dict[str, Result]:
        return self.live | self.further

    @cached_property
    def ultimate(self) -> Floats:
        study, ultimates = (
            self.study,
            {name.lower(): r.ultimate for name, r in self.results.items()},
        )
        chosen = np.empty(len(self.main.origins))
        rows = zip(
            *(study.cells(name) for name in ("method", "second_method")),
            study.numbers("weight", 0),
            study.numbers("override"),
            strict=True,
        )
        for i, (first, second, weight, override) in enumerate(rows):
            origin = self.main.origins[i]
            if not 0 <= weight <= 1:
                raise ReservingError(f"The weight of origin {origin} is {weight:g}. Give 0 to 1.")
            names = [cell_text(name) for name in (first, second if weight else first)]
            for name in names:
                if name.lower() not in ultimates:
                    why = self.omitted.get(name) or f"Choose from {listed(self.results, 20)}."
                    raise ReservingError(
                        f"Origin {origin} selects {quoted(name)}, which is not available. {why}"
                    )
            one, other = (ultimates[name.lower()][i] for name in names)
            chosen[i] = (1 - weight) * one + weight * other if np.isnan(override) else override
        return chosen

    @property
    def reserve(self) -> Floats:
        return self.ultimate - self.main.latest

    @cached_property
    def cash_flows(self) -> Floats:
        """The selected reserve, timed by the main pattern."""
        shape = along_pattern(self.main, self.patterns[self.measure], np.ones(len(self.reserve)))
        cells = in_proportion(self.main, shape, self.reserve)
        count = len(self.study.keys("future"))
        return np.pad(by_period(self.main, cells.ages, cells.increments), (0, count))[:count]

    @property
    def years(self) -> Floats:
        return timing_of(self.main).years(len(self.cash_flows), 0.5)

    @property
    def present_value(self) -> float:
        spot = self.study.numbers("spot_rate", self.study.value("discount_rate") or 0)
        if not (np.abs(spot) < 1).all():
            raise ReservingError("A discount rate is 100% or more. For 3%, enter 0.03.")
        return float(self.cash_flows @ (1 + spot) ** -self.years)

    @cached_property
    def mack(self) -> StochasticResult | None:
        tails = {name: self.study.value(name) for name in ("tail_se", "tail_sigma")}
        return self._with_error(
            "Mack", partial(reserving.mack, self.main, **tails, **self.development)
        )

    @cached_property
    def simulated(self) -> dict[str, StochasticResult]:
        settings = {name: self.study.value(name) for name in ("runs", "seed")}
        tail_se: Any = (
            self.mack.table("sigmas").rows[-1][-1]
            if self.mack and self.development["tail"] != 1
            else self.study.value("tail_se")
        )
        works = {
            "Bootstrap": partial(
                reserving.bootstrap, self.main, tail_se=tail_se or 0, **settings, **self.development
            )
        }
        if (
            "premium" in self.study.inputs
            and one_word(
                self.study.value("bayesian") or "no", "choice of Meyers's models", ("yes", "no")
            )
            == "yes"
        ):
            for measure in self.study.measures:
                name, model = (
                    ("CAY", reserving.correlated_accident_years)
                    if measure == "reported"
                    else ("CSR", reserving.changing_settlement_rate)
                )
                works[name] = partial(model, self.study.triangles[measure], **settings)
        found = {name: self._with_error(name, work) for name, work in works.items()}
        return {name: result for name, result in found.items() if result}

    def _with_error(
        self, name: str, work: Callable[[], StochasticResult]
    ) -> StochasticResult | None:
        result: StochasticResult | None = self.attempt(name, work)
        return (
            result if result and self.attempt(name, lambda: result.total_se) is not None else None
        )

    def shocked_reserve(self, shocks: Mapping[str, float]) -> float:
        """The selected reserve with the same methods rerun on other assumptions."""
        study, inputs = self.study, {}
        for measure, pattern in self.patterns.items():
            inputs[f"{measure}_factor"] = 1 + (pattern.factors - 1) * (
                1 + shocks.get("development", 0)
            )
            inputs[f"{measure}_tail"] = np.array(pattern.tail + shocks.get("tail", 0))
        if "loss_ratio" in study.inputs:
            inputs["loss_ratio"] = study.numbers("loss_ratio") * (1 + shocks.get("loss_ratio", 0))
        rerun = Figures(study.with_inputs(**inputs), self.catalogue)
        rerun.further = self.further
        if not abs(extra := shocks.get("inflation", 0)) < 1:
            raise ReservingError("The extra inflation is 100% or more. For 1%, enter 0.01.")
        return float(rerun.cash_flows @ (1 + extra) ** self.years)
