"""Bars that end in a joint or a support: straight if it is deep enough, else hooked. Metres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from pipeline.codes.aci318 import development
from pipeline.members.columns.situation import Prism
from pipeline.members.columns.strength import Grades
from schemas.geometry import Array

_HOOK_LAYERS = 3
_TURNS = np.radians(
    [0, 10, -10, 20, -20, 180, 135, -135, 90, -90, 30, -30, 45, -45, 60, -60, 75, -75]
)
_SHARE_STEP = 0.05
_DEEP_JOINT_M = 0.45
END_COVER_M = 0.05
_UNDER_BEAM_BARS_M = 0.10


@dataclass(frozen=True, slots=True)
class End:
    reach: float  # into the concrete, along the bar's centre line
    tail: Array | None  # the hook's leg on plan
    share: float  # of the yield force that this develops
    depth: float = 0.0  # of the concrete that it enters
    needed: float = 0.0  # to develop all of it

    def shortened(self, reach: float, db: int) -> "End":
        """The same hook at another level."""
        return replace(self, reach=reach, share=_share(reach + db / 2e3, self.needed))

    def share_at(self, depth: float) -> float:
        """At a section that leaves it only `depth` of that concrete."""
        if depth >= self.depth - 1e-6:
            return self.share
        return min(self.share, _share(self.reach - (self.depth - depth), self.needed))


def end_gap(depth: float, in_beams: bool = False) -> float:
    """From the far face to a bar's end: inside the bars there, in beams or a deep joint."""
    return _UNDER_BEAM_BARS_M if in_beams or depth >= _DEEP_JOINT_M else END_COVER_M


def _share(given: float, needed: float) -> float:
    return min(1.0, math.floor(max(given, 0.0) / needed / _SHARE_STEP + 1e-9) * _SHARE_STEP)


def straight_length(grades: Grades, db: int) -> float:
    tension = development.tension_length(grades.edition, grades.fc, grades.fy, db)
    return (
        math.ceil(max(tension, development.compression_length(grades.fc, grades.fy, db)) / 50) / 20
    )


def straight_end(grades: Grades, db: int, depth: float) -> End:
    needed = straight_length(grades, db)
    reach = min(needed, max(depth - END_COVER_M, 0.0))
    return End(reach, None, _share(reach, needed), depth, needed)


def core_of(prisms: Sequence[Prism], depth: float, inset: float) -> shapely.Geometry:
    """Where a bar's centre may lie, in the concrete that is at least `depth` deep."""
    plans = [prism.plan for prism in prisms if prism.depth >= depth - 1e-6]
    # Growing first closes the hairline gaps between members that meet.
    whole = shapely.union_all(shapely.buffer(plans, 1e-3, join_style="mitre"))
    return whole.buffer(-inset - 1e-3 + 1e-5, join_style="mitre")


def anchored(
    grades: Grades,
    db: int,
    points: Array,
    headings: Array,
    depth: float,
    room: shapely.Geometry,
    others: Array,
    cover: float,
    shallowest: float | None = None,
    in_beams: bool = False,
) -> list[End]:
    """Ends for upright bars that enter `depth` of concrete.

    A hook turns as nearly along its heading as it can while staying in `room` and clear of the
    other bars and hooks; where hooks must cross, they lie in layers. `shallowest` is the least
    depth above any section that the bars must serve.
    """
    straight = straight_end(grades, db, depth)
    shallowest = shallowest or depth
    if (straight.share >= 1 and shallowest >= depth - 1e-6) or not len(points):
        return [straight] * len(points)
    size = db / 1e3
    leg = (development.hook_leg(db) - db / 2) / 1e3
    uprights = np.vstack([points, others])
    layers: list[list[shapely.LineString]] = [[] for _ in range(_HOOK_LAYERS)]
    shapely.prepare(room)
    ends = []
    for i, (point, heading) in enumerate(zip(points, headings, strict=True)):
        angles = math.atan2(heading[1], heading[0]) + _TURNS
        tails = leg * np.column_stack([np.cos(angles), np.sin(angles)])
        lines = shapely.linestrings(
            np.stack([np.broadcast_to(point, tails.shape), point + tails], 1)
        )
        rest = np.delete(uprights, i, axis=0)
        free = shapely.covers(room, lines) & ~shapely.dwithin(
            lines, shapely.multipoints(rest), size
        )
        end = straight
        for layer, placed in enumerate(layers):
            clear = free & ~shapely.dwithin(lines, shapely.MultiLineString(placed), size)
            outside = depth - end_gap(shallowest, in_beams) - layer * size
            if clear.any() and outside > (development.bend_diameter(db) / 2 + db) / 1e3:
                needed = development.hook_length(
                    grades.edition,
                    grades.fc,
                    grades.fy,
                    db,
                    side_cover=(room.boundary.distance(shapely.Point(point)) + cover) * 1e3,
                    spacing=float(np.hypot(*(rest - point).T).min(initial=1.0)) * 1e3,
                    in_column_core=True,
                )
                placed.append(lines[clear.argmax()])
                end = End(
                    outside - size / 2,
                    tails[clear.argmax()],
                    _share(outside, needed / 1e3),
                    depth,
                    needed / 1e3,
                )
                break
        ends.append(end)
    return ends
