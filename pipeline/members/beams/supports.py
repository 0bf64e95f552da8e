"""Which failures of a beam come from a support that is too short, and not from the beam."""

from math import inf

from pipeline.members.beams.cage import Cage
from pipeline.members.beams.deflection import turning_support
from pipeline.members.beams.layout import by_span
from pipeline.members.beams.model import END, END_NAMES, START
from pipeline.members.beams.verdict import Verdict
from schemas.check import Check

ABOUT_SUPPORTS = ("anchorage", "joint depth")
_STARVED = 0.65  # of the diameter that a span calls for
_LONGEST_STEP = 100.0


def _short_of_hooks(cage: Cage, index: int, x: float) -> tuple[int, float] | None:
    """The end beside a station, if the largest bars stop there with no room for their hooks."""
    span, anchorage = cage.demands.line.spans[index], cage.anchorage
    end = START if x - span.faces[START] < span.faces[END] - x else END
    lacking = [
        anchorage.hook_length(index, end, each.gauge, y, 0.0)
        + each.gauge
        - anchorage.room(index, end)
        for each in by_span(cage.layouts, index).values()
        for y in each.lanes
        if index == (each.spans[0], each.spans[-1])[end]
    ]
    beside = span.ends[end].anchors and abs(x - span.faces[end]) < span.h / 2
    return (end, max(lacking)) if beside and max(lacking, default=0.0) > 0 else None


def _starved_end(cage: Cage, index: int) -> tuple[int, float] | None:
    """An end whose support has forced the smallest bars on a span that needs large ones."""
    span, layouts = cage.demands.line.spans[index], by_span(cage.layouts, index)
    for x in span.faces:
        for rod in cage.rods:
            small = rod.role == "through" and rod.db <= _STARVED * layouts[rod.face].gauge
            if small and rod.overlaps(x, x) and (found := _short_of_hooks(cage, index, x)):
                return found
    return None


def lacking_length(verdict: Verdict, index: int, check: Check) -> tuple[int, float] | None:
    """The end whose support is too short for this failure, and a length to add to it."""
    cage, found = verdict.cage, None
    if "deflection" in check.name and (root := turning_support(cage, index)) is not None:
        found = (root, inf)
    elif check.name.startswith(ABOUT_SUPPORTS):
        found = (
            END_NAMES.index(check.name.split()[-1]),
            check.demand - check.capacity if check.unit == "mm" else inf,
        )
    elif check.name != "shear" and "x" in check.inputs:
        found = _short_of_hooks(
            cage, index, check.inputs["x"] + cage.demands.line.spans[index].start
        )
    if not found and check.name.startswith(("sagging", "hogging")):
        found = _starved_end(cage, index)
    # Smaller bars will be chosen as soon as they fit, so each step is a short one.
    return found and (found[0], min(found[1], _LONGEST_STEP))
