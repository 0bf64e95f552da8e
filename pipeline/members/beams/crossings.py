"""Where beams cross or meet, those designed later put their bars inside those designed before."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

import networkx as nx
import shapely

from pipeline.members.beams.cage import Cage
from pipeline.members.beams.lines import Frame
from pipeline.members.beams.model import MM, OUTWARDS, Band, Obstacle, Span
from pipeline.members.beams.rods import CRANK_SLOPE, Rod
from pipeline.members.beams.site import outline_of
from schemas.geometry import Point
from schemas.members import Beam

_HOOKED_SUPPORT_M = 0.5  # in a narrower beam, the bars of those that it carries end in hooks
_LEAST_OVERLAP_M2 = 1e-3
_TO_THE_FACE = 40.0  # mm: more than any bar's diameter
_JOINT_MARGIN = 50.0  # mm beyond a beam's sides


def in_order(runs: Sequence[Sequence[Beam]]) -> list[Sequence[Beam]]:
    """Carriers first, then one direction before the other, so that two levels of bars will do."""
    run_of = {span.id: i for i, run in enumerate(runs) for span in run}
    graph = nx.DiGraph()
    graph.add_nodes_from(range(len(runs)))
    graph.add_edges_from(
        (run_of[bearing.support], i)
        for i, run in enumerate(runs)
        for span in run
        for bearing in span.bearings
        if bearing and bearing.support in run_of
    )
    rings = nx.condensation(graph)
    tier = {ring: i for i, each in enumerate(nx.topological_generations(rings)) for ring in each}

    def along_x(run: Sequence[Beam]) -> bool:
        (x0, y0), (x1, y1) = run[0].axis[0], run[-1].axis[-1]
        return abs(x1 - x0) >= abs(y1 - y0) - 1e-3

    # A shallow beam loses most by giving way.
    weight = {True: 0.0, False: 0.0}
    for run in runs:
        weight[along_x(run)] += sum(span.length**2 * span.width / span.depth for span in run)
    first = round(weight[True], 1) >= round(weight[False], 1)
    order = sorted(
        range(len(runs)),
        key=lambda i: (tier[rings.graph["mapping"][i]], along_x(runs[i]) != first, runs[i][0].id),
    )
    return [runs[i] for i in order]


@dataclass
class Crossings:
    """The floor's meeting points, and the bars placed so far."""

    meetings: dict[str, list[tuple[Beam, Point]]]
    placed: dict[str, tuple[Frame, Cage]] = field(default_factory=dict)

    @classmethod
    def of(cls, beams: Sequence[Beam]) -> "Crossings":
        meetings: dict[str, list[tuple[Beam, Point]]] = {beam.id: [] for beam in beams}
        tree = shapely.STRtree([outline_of(beam)[0] for beam in beams])
        ours, theirs = tree.query(tree.geometries, "intersects")
        pairs = [(i, j) for i, j in zip(ours.tolist(), theirs.tolist(), strict=True) if i < j]
        shared = shapely.intersection(
            *(tree.geometries[[pair[k] for pair in pairs]] for k in (0, 1))
        )
        real = shapely.area(shared) > _LEAST_OVERLAP_M2
        centres = shapely.get_coordinates(shapely.centroid(shared[real])).tolist()
        for (i, j), (x, y) in zip(compress(pairs, real), centres, strict=True):
            meetings[beams[i].id].append((beams[j], (x, y)))
            meetings[beams[j].id].append((beams[i], (x, y)))
        return cls(meetings)

    def record(self, frame: Frame, cage: Cage) -> None:
        self.placed.update({beam.id: (frame, cage) for beam in frame.beams})

    def joined(self, frame: Frame, beam: Beam, span: Span) -> tuple[Band, ...]:
        """Where others meet a span between its supports, whichever is designed first."""
        places = (
            (frame.local((*at, 0.0))[0], other.width * MM / 2)
            for other, at in self.meetings[beam.id]
        )
        low, high = span.faces
        return tuple(
            sorted({(round(x - half), round(x + half)) for x, half in places if low < x < high})
        )

    def met_by(self, frame: Frame, beam: Beam) -> tuple[tuple[Band, ...], tuple[Obstacle, ...]]:
        """The levels that other beams' bars take in a span, and where their hooks stand in it."""
        bands, tails = set[Band](), set[Obstacle]()
        ends = (frame.beams[0].bearings[0], frame.beams[-1].bearings[1])
        carriers, reach = {b.support for b in ends if b}, beam.width * MM / 2 + _JOINT_MARGIN
        for other, (x, y) in self.meetings[beam.id]:
            if other.id not in self.placed:
                continue
            theirs, cage = self.placed[other.id]
            at, _, datum = theirs.local((x, y, 0.0))
            ours, scale = frame.local((x, y, 0.0))[2], frame.cos / theirs.cos
            hooked = other.width < _HOOKED_SUPPORT_M and other.id in carriers
            for rod in cage.rods:
                if rod.role == "side" or not rod.overlaps(at - reach, at + reach):
                    continue
                low, high = (ours + (z - datum) * scale for z in _taken(rod, at, reach, hooked))
                bands.add((float(math.floor(low + 0.01)), float(math.ceil(high - 0.01))))
                for sign, end in zip(OUTWARDS, rod.ends, strict=True):
                    if end.angle and abs(end.x - at) < reach:
                        tail = theirs.along(end.x - sign * rod.db / 2, rod.ys[0], 0.0)
                        tails.add((float(round(frame.local(theirs.axes.point(*tail))[1])), rod.db))
        return tuple(sorted(bands)), tuple(sorted(tails))


def _taken(rod: Rod, at: float, reach: float, hooked: bool) -> Band:
    """The levels that a rod denies to a beam that meets it at a station."""
    cranks = [
        end.crank
        for end in rod.ends
        if abs(at - end.x) < end.full + CRANK_SLOPE * end.crank + reach
    ]
    inner = rod.z - rod.face * (rod.db / 2 + max(cranks, default=0.0))
    # Hooks that passed outside these bars would have to turn through them.
    outer = rod.z + rod.face * (rod.db / 2 + _TO_THE_FACE * (hooked and not rod.layer))
    return (min(inner, outer), max(inner, outer))
