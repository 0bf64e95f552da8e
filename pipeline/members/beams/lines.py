"""From spans of the building, in metres, to a line in its own axes, in millimetres."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.bars.axes import Axes
from pipeline.bars.pieces import Pieces
from pipeline.codes.aci318 import cover, development, flexure
from pipeline.members.basis import Basis
from pipeline.members.beams.demands import Load, Loading
from pipeline.members.beams.model import (
    END,
    KN,
    MM,
    OUTWARDS,
    START,
    Line,
    Rules,
    Span,
    Support,
)
from pipeline.members.beams.site import SIDES_THAT_MATTER, Site
from schemas.forces import Envelope
from schemas.geometry import Point, Point3, direction
from schemas.members import Beam

_STRAIGHT_M = 0.002  # a point this near a straight line lies on it
_SHORTEST_CLEAR = 100.0  # mm; supports that overlap are taken to leave this much
_TIE = 10.0  # mm, in a support


@dataclass(frozen=True, slots=True)
class Frame:
    """Where a line lies in the building. On a slope, its x runs up the slope."""

    beams: tuple[Beam, ...]
    axes: Axes
    offsets: tuple[float, ...]  # of each span's axis, m to the left
    starts: tuple[float, ...]  # m along, on plan

    @property
    def cos(self) -> float:
        return 1 / math.hypot(1.0, self.axes.slope)

    def along(self, x: float, y: float, z: float) -> Point3:
        """A point of the line in the terms of `axes`."""
        return (x * self.cos / MM, y / MM, z / self.cos / MM)

    def local(self, point: Point3) -> Point3:
        along, across, up = self.axes.local(point)
        return (along / self.cos * MM, across * MM, up * self.cos * MM)

    def seen(self, pieces: Pieces, line: Line) -> Pieces:
        """What lies in or close to a line's concrete, in its own axes."""
        axes, spans = self.axes, line.spans
        low = [spans[0].ends[START].back, min(s.y - s.b / 2 for s in spans)]
        high = [spans[-1].ends[END].back, max(s.y + s.b / 2 for s in spans)]
        low.append(min(span.top - span.h for span in spans))
        high.append(max(span.top for span in spans))
        bounds = [low[0], *(at / self.cos * MM for at in axes.stations[1:-1]), high[0]]
        parts, lift = [], self.cos * MM
        past = max(-low[0], high[0] - axes.stations[-1] * MM, 0.0) + max(-low[1], high[1])
        reach = past / MM
        pieces = pieces.near(np.min(axes.points, 0) - reach, np.max(axes.points, 0) + reach)
        for i, (cos, sin) in enumerate(axes.directions):
            dx, dy, z = np.moveaxis(pieces.legs - (*axes.points[i], axes.level), -1, 0)
            along = axes.stations[i] + dx * cos + dy * sin
            local = [
                along / self.cos * MM,
                (dy * cos - dx * sin) * MM,
                (z - axes.slope * along) * lift,
            ]
            turned = Pieces(np.stack(local, -1), pieces.radii * MM, pieces.owners)
            parts.append(turned.clipped([bounds[i], *low[1:]], [bounds[i + 1], *high[1:]]))
        return Pieces.joined(parts)


def _same_slope(a: Beam, b: Beam) -> bool:
    return abs(a.rise / a.length - b.rise / b.length) * max(a.length, b.length) < _STRAIGHT_M


def _without_straight_points(points: Sequence[Point]) -> list[Point]:
    kept = [points[0]]
    for here, after in pairwise(points[1:]):
        if math.dist(kept[-1], after) > _STRAIGHT_M:
            ux, uy = direction(kept[-1], after)
            if abs((here[1] - kept[-1][1]) * ux - (here[0] - kept[-1][0]) * uy) < _STRAIGHT_M / 2:
                continue
        kept.append(here)
    return [*kept, points[-1]]


def _frame(beams: Sequence[Beam]) -> Frame:
    points, offsets, starts, at = [beams[0].axis[0]], list[float](), [], 0.0
    for beam in beams:
        ux, uy = Axes.of(beam.axis).directions[0]
        dx, dy = beam.axis[0][0] - points[-1][0], beam.axis[0][1] - points[-1][1]
        offset = dy * ux - dx * uy
        points += [(x + offset * uy, y - offset * ux) for x, y in beam.axis[1:]]
        same = offsets and abs(offset - offsets[-1]) < _STRAIGHT_M
        offsets.append(offsets[-1] if same else offset)
        starts.append(at + dx * ux + dy * uy)
        at = starts[-1] + beam.length
    rise = beams[0].rise / beams[0].length * at
    axes = Axes.of(_without_straight_points(points), beams[0].top, rise)
    return Frame(tuple(beams), axes, tuple(offsets), tuple(starts))


def frames(run: Sequence[Beam]) -> list[Frame]:
    """A run, cut where its slope changes: bars are not bent round such a corner."""
    groups = [[run[0]]]
    for beam in run[1:]:
        if _same_slope(groups[-1][0], beam):
            groups[-1].append(beam)
        else:
            groups.append([beam])
    return [_frame(group) for group in groups]


def covers_of(basis: Basis, beam: Beam) -> tuple[float, float]:
    """To the stirrups, at the sides and top, then at the soffit."""
    usual = basis.cover_mm("joist" if beam.role == "rib" else "beam", beam.width * MM)
    if beam.role != "ground_beam":
        return usual, usual
    return max(usual, cover.for_exposure("beam", "exposed")), max(usual, basis.cover_mm("footing"))


def _end_cover(basis: Basis, kind: str, length: float, own: float) -> float:
    """Enough for a hook's tail to count as covered, if that leaves the bars their embedment."""
    least = basis.cover_mm("wall" if kind == "wall" else "slab" if kind == "slab" else "beam")
    if kind == "column":
        least = basis.cover_mm("column") + _TIE
    return max(least, own, min(development.HOOK_TAIL_COVER, length - flexure.SUPPORT_EMBEDMENT))


def _supports(site: Site, frame: Frame, index: int, own_cover: float) -> tuple[Support, Support]:
    beam, scale = frame.beams[index], MM / frame.cos
    y, length, found = round(frame.offsets[index] * MM), beam.length * scale, []
    inset = [bearing.face * scale if bearing else 0.0 for bearing in beam.bearings]
    in_soil = beam.role == "ground_beam"
    squeeze = min(max(length - _SHORTEST_CLEAR, 0.0) / max(sum(inset), 1e-9), 1.0)
    for end, bearing in enumerate(beam.bearings):
        at, sign = frame.starts[index] * scale + end * length, OUTWARDS[end]
        half = round(beam.width * MM / 2)
        if bearing is None:
            tip = float(round(at))
            found.append(Support("free", tip, tip, own_cover, (y - half, y + half)))
            continue
        face, back = (
            round(at - sign * inset[end] * squeeze),
            round(at + sign * bearing.back * scale),
        )
        sides = (y - half - SIDES_THAT_MATTER, y + half + SIDES_THAT_MATTER)
        end_cover = _end_cover(site.basis, bearing.kind, abs(back - face), own_cover * in_soil)
        support = Support(bearing.kind, float(face), float(back), end_cover, sides)
        if support.direct and beam.role != "rib" and bearing.support in site.basis.building:
            support = site.upright(beam, end, y, support)
        if beam.role != "rib" and bearing.support in site.basis.building:
            support = site.at_joint(beam, end, support)
        found.append(support)
    return found[START], found[END]


def _span(site: Site, frame: Frame, index: int, envelope: Envelope) -> Span:
    basis, beam, scale = site.basis, frame.beams[index], MM / frame.cos
    side_cover, soffit_cover = covers_of(basis, beam)
    ends, start = _supports(site, frame, index, side_cover), frame.starts[index]
    swayed = envelope.doubled_shear is not None
    framed = all(beam.bearings) and any(end.kind == "column" for end in ends)
    framed = framed and (beam.role == "beam" or (beam.role == "ground_beam" and swayed))
    # 18.13.3: frame rules reach down to ground beams only under special frames.
    ductile = framed and (beam.role == "beam" or basis.ductility == "special")
    flanged = beam.flange_width > beam.width and beam.flange_depth > 0
    return Span(
        start=float(round(start * scale)),
        end=float(round((start + beam.length) * scale)),
        ends=ends,
        b=float(round(beam.width * MM)),
        h=float(round(beam.depth * MM * frame.cos)),
        y=float(round(frame.offsets[index] * MM)),
        top=float(round((beam.top - frame.axes.level - frame.axes.slope * start) * MM * frame.cos)),
        bf=float(round(beam.flange_width * MM * flanged)),
        hf=float(round(min(beam.flange_depth, beam.depth) * MM * frame.cos * flanged)),
        fc=basis.fc(beam),
        cover=side_cover,
        soffit_cover=soffit_cover,
        perimeter=beam.perimeter and beam.role == "beam",
        ductility=basis.ductility if ductile else "ordinary",
        lateral=framed and (swayed or basis.ductility != "ordinary"),
        fragile=envelope.carries_partitions and basis.settings.floor.fragile_partitions,
    )


def line_of(
    site: Site,
    frame: Frame,
    envelopes: Sequence[Envelope],
    amend: Callable[[int, Span], Span],
    joist: bool = False,
) -> Line:
    """`amend` adds to each span what only the caller knows, such as the bars that cross it."""
    basis, chosen = site.basis, site.basis.settings.materials
    rules = Rules(
        edition=basis.edition,
        fy=basis.fy,
        aggregate=chosen.aggregate_mm,
        stock=chosen.stock_length_m * MM - _outer_arc(frame),
        unit_weight=chosen.concrete_kN_per_m3 * KN / MM**3,
        fire_hours=basis.settings.cover.fire_hours,
        rib=frame.beams[0].role == "rib",
        joist=joist,
    )
    spans = (amend(i, _span(site, frame, i, envelope)) for i, envelope in enumerate(envelopes))
    return Line(rules, tuple(spans))


def total_turn(axes: Axes) -> float:
    pairs = pairwise(axes.directions)
    return sum(
        abs(math.atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1])) for a, b in pairs
    )


def _outer_arc(frame: Frame) -> float:
    """How much longer than the axis a bar on the outside of a curve can be."""
    reach = max(beam.width / 2 + abs(y) for beam, y in zip(frame.beams, frame.offsets, strict=True))
    return float(round(total_turn(frame.axes) * reach * MM))


def loading_of(basis: Basis, frame: Frame, envelopes: Sequence[Envelope]) -> Loading:
    def hung_depth(source: str, own: Beam) -> float:
        if source not in basis.building or not isinstance(carried := basis.building[source], Beam):
            return own.depth * MM
        # What matters is how far above this beam's soffit the other's lies.
        return max(own.top - carried.top + carried.depth, own.depth / 10) * MM

    loads = [
        tuple(
            Load(
                round((start + load.at) * MM / frame.cos),
                round(load.force * KN),
                round(load.width * MM),
                round(hung_depth(load.source, beam)) if load.hung else 0.0,
            )
            for load in envelope.point_loads
        )
        for beam, start, envelope in zip(frame.beams, frame.starts, envelopes, strict=True)
    ]
    return Loading.of(envelopes, loads)
