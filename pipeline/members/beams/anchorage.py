"""How far a bar can run, and how it is anchored where it must stop."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from pipeline.codes.aci318 import Edition, development, flexure, seismic
from pipeline.members.beams.model import BOTTOM, OUTWARDS, TOLERANCE, TOP, Face, Line
from pipeline.members.beams.rods import End, Rod, end_band, hook_height, is_top_bar, rounded_up

_SAME_SUPPORT = 200.0  # ends this close may meet
_SPARE = 25.0  # lets a hook stand inside another


@lru_cache(maxsize=1024)
def _lengths(edition: Edition, fc: float, fy: float, db: int, top: bool) -> tuple[float, float]:
    ld = development.tension_length(edition, fc, fy, db, top)
    return ld, rounded_up(development.tension_lap(edition, fc, fy, db, top))


@dataclass(frozen=True, slots=True)
class Lane:
    """A straight line along which a bar may lie."""

    face: Face
    db: int
    y: float
    z: float
    spacing: float  # to the next bar of its layer


@dataclass(frozen=True, slots=True)
class Anchorage:
    """Bond lengths and bar ends in one line, whose stirrups are `stirrup` thick."""

    line: Line
    stirrup: int

    def lengths(self, db: int, z: float) -> tuple[float, float]:
        """ld and the class B lap, for the weakest concrete and the deepest pour of the line."""
        line = self.line
        fc, top = min(span.fc for span in line.spans), is_top_bar(line, range(len(line.spans)), z)
        return _lengths(line.rules.edition, fc, line.rules.fy, db, top)

    def hook_length(self, index: int, end: int, db: int, y: float, spacing: float) -> float:
        """ldh in a span's support."""
        span, rules = self.line.spans[index], self.line.rules
        support = span.ends[end]
        if span.ductility == "special" and support.kind == "column":
            return seismic.joint_hook_length(span.fc, rules.fy, db)
        side = min(y - support.sides[0], support.sides[1] - y) - db / 2
        return development.hook_length(
            rules.edition,
            span.fc,
            rules.fy,
            db,
            side_cover=side if support.cover >= development.HOOK_TAIL_COVER else 0.0,
            spacing=spacing,
            in_column_core=support.kind == "column" and 2 * abs(y - span.y) < support.width,
        )

    def room(self, index: int, end: int) -> float:
        """Length that a support gives to the ends of bars."""
        support = self.line.spans[index].ends[end]
        return support.length - support.cover

    def _holds(self, index: int, lane: Lane) -> bool:
        span = self.line.spans[index]
        inside = self.stirrup + lane.db / 2 - TOLERANCE
        return (
            abs(lane.y - span.y) <= span.b / 2 - span.cover - inside
            and span.level(BOTTOM) + span.soffit_cover + inside <= lane.z
            and lane.z <= span.top - span.cover - inside
        )

    def last_span(self, index: int, end: int, lane: Lane) -> int:
        """The furthest span, from `index` on, whose stirrups a straight bar stays within."""
        while not self.line.stops_at(index, end) and self._holds(index + OUTWARDS[end], lane):
            index += OUTWARDS[end]
        return index

    def limit(self, index: int, end: int) -> float:
        """The furthest x for a bar that stops in a span's support."""
        support = self.line.spans[index].ends[end]
        return support.back - OUTWARDS[end] * support.cover

    def _hook_angle(self, index: int, lane: Lane, spare: float) -> int:
        """A square hook if its tail stops short of the far face's bars, else a half turn.

        With no `spare` length for one hook to stand inside another, it must clear theirs too.
        """
        span = self.line.spans[index]
        far: Face = BOTTOM if lane.face == TOP else TOP
        room = abs(span.level(far) - lane.z) + lane.db / 2 - span.cover_at(far) - self.stirrup
        square = hook_height(lane.db, 90)
        others = lane.db + flexure.LAYER_CLEAR_SPACING if spare >= _SPARE else square
        if square + others <= room:
            return 90
        return 180 if hook_height(lane.db, 180) <= room + self.stirrup else 0

    def _set_back(self, x: float, end: int, lane: Lane, angle: int, placed: Sequence[Rod]) -> float:
        """`x` moved inside any hook that already stands in this lane."""
        sign = OUTWARDS[end]
        low, high = end_band(lane.face, lane.z, lane.db, angle)
        hooks = [r for r in placed if r.ends[end].angle and abs(r.ends[end].x - x) < _SAME_SUPPORT]
        for rod in sorted(hooks, key=lambda rod: -sign * rod.ends[end].x):
            band, touching = rod.band(end), (rod.db + lane.db) / 2 - TOLERANCE
            beside = min(abs(y - lane.y) for y in rod.ys) >= touching
            gap = flexure.LAYER_CLEAR_SPACING if rod.face == lane.face and angle else 0.0
            clear_outside = sign * (x - rod.ends[end].x) >= lane.db and angle
            if not (beside or clear_outside) and band[0] < high and band[1] > low:
                x = sign * min(sign * x, sign * rod.ends[end].x - rod.db - gap)
        return x

    def straight(self, index: int, end: int, lane: Lane, placed: Sequence[Rod]) -> End:
        """A plain end, as deep in the support as is useful."""
        ld, _ = self.lengths(lane.db, lane.z)
        sign, face = OUTWARDS[end], self.line.spans[index].ends[end].face
        x = sign * min(sign * self.limit(index, end), sign * face + rounded_up(ld))
        return self._end(index, end, lane, self._set_back(x, end, lane, 0, placed), ld, 0)

    def anchored(self, index: int, end: int, lane: Lane, placed: Sequence[Rod]) -> End:
        """The best end that a support allows: straight if ld fits, else a hook at its far side."""
        span = self.line.spans[index]
        support, (ld, _) = span.ends[end], self.lengths(lane.db, lane.z)
        in_joint = span.ductility == "special" and support.kind == "column"
        ldh = self.hook_length(index, end, lane.db, lane.y, lane.spacing)
        spare = self.room(index, end) - ldh if support.anchors else _SPARE
        angle = self._hook_angle(index, lane, spare)
        if not angle or (ld <= self.room(index, end) and not in_joint):
            return self.straight(index, end, lane, placed)
        x = self._set_back(self.limit(index, end), end, lane, angle, placed)
        embedded = OUTWARDS[end] * (x - support.face)
        if lane.face == BOTTOM and support.anchors and embedded < flexure.SUPPORT_EMBEDMENT:
            return self.straight(index, end, lane, placed)
        return self._end(index, end, lane, x, ldh, angle)

    def _end(self, index: int, end: int, lane: Lane, x: float, full: float, angle: int) -> End:
        ramp, idle = full, 0.0
        if self.line.spans[index].ends[end].anchors:
            ramp = max(self.lengths(lane.db, lane.z)[0], full)
            # 25.4.10.2(a): a bar short of its length in an end support holds no hogging.
            idle = full if lane.face == TOP else 0.0
        return End(x, "hook" if angle else "straight", ramp, idle, full, angle)

    def lapped_on(self, index: int, end: int, lane: Lane, placed: Sequence[Rod]) -> End:
        """The end of a continuous bar where its section ends: lapped into the next, or anchored."""
        last, sign = self.last_span(index, end, lane), OUTWARDS[end]
        ld, lap = self.lengths(lane.db, lane.z)
        x = self.line.spans[index].ends[end].face + sign * lap
        if last == index or sign * x > sign * self.limit(last, end):
            return self.anchored(last, end, lane, placed)
        return End(x, "straight", ld, 0.0, ld)
