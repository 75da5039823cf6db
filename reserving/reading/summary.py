"""What was read, in one line."""

from collections.abc import Mapping

from reserving.data.periods import GRAIN_NAMES
from reserving.data.triangle import Triangle, timeline_of
from reserving.errors import counted, listed


def extent_of(triangle: Triangle) -> str:
    origins = triangle.origins
    dated = timeline_of(triangle).origins.dated
    periods = counted(len(origins), GRAIN_NAMES[triangle.grain] if dated else "origin")
    ages = counted(len(triangle.ages), "age")
    return f"{periods} from {origins[0]} by {ages}, latest total {_amount(triangle.latest.sum())}"


def _amount(total: float) -> str:
    return f"{total:,.{0 if abs(total) >= 1000 else 2}f}"


def summary_of(triangle: Triangle, file: str, beside: Mapping[str, object] | None = None) -> str:
    """`beside` may hold other triangles that were read with it, by name."""
    source, said = triangle.source, dict(triangle.source.reading)
    assumed = " (assumed)" * source.valuation_assumed
    parts = [
        file,
        said.get("Sheet") and f"sheet {said['Sheet']}",
        said.get("Block") or said.get("Layout"),
        said.get("Segment") and f"segment {said['Segment']}",
        source.measure,
        said.get("Basis", "").partition(",")[0],
        extent_of(triangle),
        f"valued at {triangle.valuation}{assumed}" if triangle.valuation else None,
    ]
    others = [
        name.replace("_", " ") for name, one in (beside or {}).items() if isinstance(one, Triangle)
    ]
    others += ["premium"] * (triangle.premium is not None)
    parts.append((others and f"with {listed(others)}") or None)
    return " ".join("; ".join(filter(None, parts)).split())


def summary_of_segments(segments: Mapping[str, object], file: str) -> str:
    read = [one for one in segments.values() if isinstance(one, Triangle)]
    line = f"{file}; {counted(len(segments), 'segment')}"
    if len(read) < len(segments):
        line += f", of which {len(segments) - len(read):,} could not be read"
    if not read:
        return line
    said = dict(read[0].source.reading)
    total = f"latest total {_amount(sum(one.latest.sum() for one in read))}"
    return "; ".join(filter(None, [line, said.get("Layout"), said.get("Measure"), total]))
