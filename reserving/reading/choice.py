"""Choosing one of the triangles found, or saying how to."""

from collections.abc import Callable

from reserving.errors import AbsentError, ReservingError, quoted
from reserving.reading.options import Options
from reserving.reading.sheet import Found
from reserving.reading.words.vocabulary import RATIOS, measure_of, words

_MOST_LISTED = 16


def narrowed(found: list[Found], options: Options) -> list[Found]:
    """Those of the triangles that the measure and the segment allow."""
    if len(found) > 1:
        found = [one for one in found if not RATIOS.search(words(one.title))] or found
    if "measure" in options:
        name = words(options["measure"])
        measure = name if name.endswith("counts") else measure_of(name)
        found = _first_matching(
            found,
            f"measure {quoted(options['measure'])}",
            lambda one: words(one.heading) == name,
            lambda one: (
                measure is not None
                and one.measure == measure
                and len(name.split()) <= 1 + name.endswith("counts")
            ),
            lambda one: (
                f" {name} " in f" {words(' '.join((one.title, one.heading or '', *one.segment)))} "
            ),
        )
    if "segment" in options:
        whole = words(options["segment"])
        parts = {_code(part) for part in options["segment"].split(",")}
        found = _first_matching(
            found,
            f"segment {quoted(options['segment'])}",
            lambda one: options["segment"] in (*one.segment, ",".join(one.segment)),
            lambda one: parts <= set(map(_code, one.segment)),
            lambda one: (
                not one.segment and f" {whole} " in f" {words(one.title)} {words(one.sheet)} "
            ),
        )
    return found


def _code(name: str) -> str:
    return words(name).lstrip("0")  # the code 007 was read as the number 7


def _first_matching(
    found: list[Found], wanted: str, *tests: Callable[[Found], bool]
) -> list[Found]:
    for test in tests:
        if matches := list(filter(test, found)):
            return matches
    raise AbsentError(f"No triangle has the {wanted}. {_listing(found)}")


def the_one(found: list[Found]) -> Found:
    if len(found) > 1:
        raise ReservingError(f"There are {len(found):,} triangles here. {_listing(found)}")
    return found[0]


def _listing(found: list[Found]) -> str:
    choices = choices_for(found)
    lines = [
        "\n  "
        + " ".join(map(_flag, choice, choice.values()))
        + (f"  ({one.title[:60]})" if one.title else "")
        for choice, one in zip(choices[:_MOST_LISTED], found, strict=False)
    ]
    more = f"\n  and {len(found) - _MOST_LISTED:,} more" if len(found) > _MOST_LISTED else ""
    if len(found) == 1:
        return "There is only one here, so leave that option out."
    return f"Choose one:{''.join(lines)}{more}"


def choices_for(found: list[Found]) -> list[dict[str, str]]:
    """For each triangle, the options that tell it from the others."""
    parts: list[dict[str, str | None]] = [
        {
            "sheet": one.sheet,
            "measure": one.heading,
            "segment": ",".join(one.segment) or None,
            "range": one.range,
        }
        for one in found
    ]
    varying = [key for key in parts[0] if len({part[key] for part in parts}) > 1]
    while len({tuple(part[key] for key in varying[:-1]) for part in parts}) == len(parts) > 1:
        varying.pop()
    return [{key: value for key in varying if (value := part[key])} for part in parts]


def _flag(key: str, value: str) -> str:
    if key == "range":
        return f"--range {value}" if ":" in value else f"the range of {value}"
    return f'--{key} "{value}"'
