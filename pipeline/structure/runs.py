"""Chain spans that continue one another over a support into runs."""

import math
from collections.abc import Sequence
from dataclasses import replace

import shapely

from pipeline.structure.walls import along_and_across
from schemas.geometry import direction
from schemas.members import Beam

_STRAIGHT_ON = math.cos(math.radians(3))
_ROUND_A_CURVE = math.cos(math.radians(20))


def chain_runs(spans: Sequence[Beam]) -> list[list[Beam]]:
    starts = shapely.STRtree([shapely.Point(span.axis[0]) for span in spans])
    following: dict[int, int] = {}
    taken: set[int] = set()
    for i, span in enumerate(spans):
        end = shapely.Point(span.axis[-1])
        near = sorted(starts.query(end, "dwithin", 0.5), key=lambda j: _gap(span, spans[j]))
        for j in map(int, near):
            if j != i and j not in taken and _continues(span, spans[j]):
                following[i] = j
                taken.add(j)
                break
    runs, seen = [], set()
    # A ring has no first span, so any span left over starts one.
    for first in sorted(range(len(spans)), key=lambda i: i in taken):
        run: list[Beam] = []
        at = first
        while at >= 0 and at not in seen:
            seen.add(at)
            run.append(replace(spans[at], run=spans[first].id, place=len(run)))
            at = following.get(at, -1)
        if run:
            runs.append(run)
    return runs


def _gap(span: Beam, other: Beam) -> float:
    return math.dist(span.axis[-1], other.axis[0]) + abs(span.top + span.rise - other.top)


def _continues(span: Beam, other: Beam) -> bool:
    ours, theirs = span.bearings[1], other.bearings[0]
    if not ours or not theirs or ours.kind != theirs.kind or span.role != other.role:
        return False
    if ours.kind != "beam" and ours.support != theirs.support:
        return False
    u, v = direction(*span.axis[-2:]), direction(*other.axis[:2])
    curved = len(span.axis) > 2 and len(other.axis) > 2
    along, across = along_and_across(span.axis[-1], u, other.axis[0])
    return (
        u[0] * v[0] + u[1] * v[1] > (_ROUND_A_CURVE if curved else _STRAIGHT_ON)
        and abs(along) < 0.05
        and abs(across) < max(span.width, other.width) / 2 - 0.04
        and abs(span.top + span.rise - other.top) < min(span.depth, other.depth)
    )
