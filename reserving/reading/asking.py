"""Asking well. Each answer is tried, and so are the answers to whatever it leaves open."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, cast

import numpy as np

from reserving.data.periods import month_end
from reserving.data.triangle import Triangle, timeline_of, whole_values, with_reading
from reserving.errors import AbsentError, ReservingError
from reserving.reading.choice import choices_for
from reserving.reading.found import Answer, Found, UnsettledError
from reserving.reading.options import Options, as_flags
from reserving.reading.summary import extent_of
from reserving.reading.words.vocabulary import basis_of, words

#: The triangles that some options allow.
Finder = Callable[[Options], list[Found]]

_MOST_CHOICES = 16
_MOST_TRIES = 80
_MOST_FAULTS = 4
_PLACE = ("sheet", "range", "measure", "segment")


class Choice(NamedTuple):
    """Options that settle everything, and the triangle that they give."""

    options: Answer
    title: str
    triangle: Triangle

    @property
    def description(self) -> str:
        shape = extent_of(self.triangle)
        return f"{self.title[:60]}: {shape}" if self.title else shape


class QuestionError(ReservingError):
    """A refusal that offers choices, the best first."""

    def __init__(self, text: str, asked: str = "", choices: Iterable[Choice] = ()) -> None:
        super().__init__(text)
        self.asked, self.choices = asked, list(choices)

    @property
    def guessed(self) -> bool:
        """Whether the choices name columns, so that none is known to be of any measure."""
        return any("origin_column" in choice.options for choice in self.choices)


def the_one(find: Finder, options: Options) -> Triangle:
    """The triangle that the options mean, or one question that covers all that is open."""
    found = find(options)
    search = _Search(find, options)
    if len(found) > 1:
        search.among(found, {})
    else:
        try:
            return found[0].build()
        except UnsettledError as unsettled:
            search.answer(unsettled, {})
    return search.only_reading()


@dataclass
class _Search:
    find: Finder
    given: Options
    # One statement for each kind of open point.
    asked: dict[object, str] = field(default_factory=dict)
    choices: list[Choice] = field(default_factory=list)
    faults: list[tuple[Answer, ReservingError]] = field(default_factory=list)
    untried: int = 0
    tries: int = 0
    must_ask: bool = False

    def among(self, found: list[Found], answers: Answer) -> None:
        kind = (
            "places that may hold triangles" if any(one.obstacle for one in found) else "triangles"
        )
        self.asked.setdefault("which", f"There are {len(found):,} {kind} here.")
        self.must_ask |= len({one.segment for one in found}) > 1
        choices = choices_for(found)
        # Amounts that are named as claims come before columns of which nothing is known.
        pairs = zip(found, choices, strict=True)
        for one, choice in sorted(pairs, key=lambda pair: not _is_named(pair[0])):
            if self._has_enough():
                continue
            if choices.count(choice) > 1 or (
                not choice.keys() - answers.keys() and choice.items() <= answers.items()
            ):
                self.faults.append(
                    (choice, ReservingError("Two have the same heading. Rename one."))
                )
            elif choice.keys() <= {"measure", "segment"}:
                self._build(one, {**answers, **choice})
            else:
                self._try({**answers, **choice})

    def answer(self, unsettled: UnsettledError, answers: Answer) -> None:
        open_ones = [one for one in unsettled.answers if one.keys() - {*answers, *self.given}]
        if not open_ones:
            self.faults.append((answers, unsettled))
            return
        place = {key: answers[key] for key in _PLACE if key in answers}
        about = f"With {as_flags(place)}: " if place else ""
        self.asked.setdefault(tuple(open_ones[0]), f"{about}{unsettled}")
        self.must_ask |= unsettled.is_guess or len(open_ones) == 1
        for one in open_ones:
            if not self._has_enough():
                self._try({**answers, **one})

    def _has_enough(self) -> bool:
        enough = len(self.choices) >= _MOST_CHOICES or self.tries >= _MOST_TRIES
        self.untried += enough
        self.tries += 1
        return enough

    def _try(self, answers: Answer) -> None:
        try:
            found = self.find(cast(Options, {**self.given, **answers}))
        except ReservingError as fault:
            self.faults.append((answers, fault))
            return
        if len(found) > 1:
            self.among(found, answers)
        else:
            self._build(found[0], answers)

    def _build(self, one: Found, answers: Answer) -> None:
        try:
            triangle = one.build()
        except UnsettledError as unsettled:
            self.answer(unsettled, answers)
            return
        except ReservingError as fault:
            self.faults.append((answers, fault))
            return
        timeline = timeline_of(triangle)
        if timeline.is_rectangle and min(triangle.values.shape) > 1 and "valuation" not in answers:
            end = int(timeline.starts[-1]) + triangle.grain
            at = str(month_end(end)) if timeline.origins.dated else str(end // triangle.grain - 1)
            text = "A full rectangle needs its valuation (--valuation)."
            self.answer(UnsettledError(text, [{"valuation": at}]), answers)
        else:
            self.choices.append(Choice(answers, one.title, triangle))

    def only_reading(self) -> Triangle:
        """If every way leads to the same triangle, there is nothing to ask."""
        faults = [(how, fault) for how, fault in self.faults if not isinstance(fault, AbsentError)]
        if self.choices and not (self.must_ask or self.untried or faults):
            first, *others = (choice.triangle for choice in self.choices)
            if all(_alike(first, other) for other in others):
                note = ("Choice", f"{as_flags(self.choices[0].options)}; any other gives the same")
                return with_reading(first, note)
        raise self._question(faults or self.faults * (not self.choices))

    def _question(self, faults: list[tuple[Answer, ReservingError]]) -> ReservingError:
        asked = " ".join(self.asked.values())
        # An answer that leaves a factor with no data is no answer, if another does better.
        sound = {tuple(_place(c.options)) for c in self.choices if _has_every_factor(c.triangle)}
        self.choices = [
            c
            for c in self.choices
            if _has_every_factor(c.triangle) or tuple(_place(c.options)) not in sound
        ]
        reasons = {str(fault): how for how, fault in reversed(faults)}
        if not self.choices and len(reasons) == 1 and list(self.asked) in ([], ["which"]):
            return faults[0][1]
        lines = [f"{asked} Choose one:" if self.choices else asked]
        lines += [f"  {as_flags(one.options)}  ({one.description})" for one in self.choices]
        lines += [f"  and {self.untried:,} more"] * bool(self.untried and self.choices)
        # A wrong guess at a column is expected to fail. Any other failure is news.
        news = [
            (how, why)
            for why, how in reversed(reasons.items())
            if not (self.choices and "origin_column" in how)
        ]
        unread = [f"Not readable with {as_flags(how)}: {why}" for how, why in news[:_MOST_FAULTS]]
        return QuestionError("\n".join([*lines, *unread]), " ".join([asked, *unread]), self.choices)


def _is_named(one: Found) -> bool:
    return bool(one.measure or one.heading is None or basis_of(words(one.heading)))


def _has_every_factor(triangle: Triangle) -> bool:
    values = whole_values(triangle)
    linked = ~np.isnan(values[:, :-1] + values[:, 1:])
    volumes = np.where(linked, values[:, :-1], 0).sum(axis=0)
    return bool((volumes[linked.any(axis=0)] != 0).all())


def _place(answers: Answer) -> list[str]:
    return [answers[key] for key in _PLACE if key in answers]


def _alike(one: Triangle, other: Triangle) -> bool:
    if one.origins != other.origins or one.values.shape != other.values.shape:
        return False
    premiums = other.premium is None or (
        one.premium is not None and np.array_equal(one.premium, other.premium, equal_nan=True)
    )
    same_time = (one.ages == other.ages).all() and (one.latest_age == other.latest_age).all()
    return bool(
        premiums and same_time and np.allclose(one.values, other.values, 1e-9, 0, equal_nan=True)
    )
