"""Ribbed panels whose ribs line up, and the place of those lines."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
import shapely

from pipeline.members.slabs.floor import (
    PARALLEL,
    TOUCH,
    Floor,
    Plane,
    coplanar,
    is_solid,
    level,
    main_direction,
    merged,
    overall_depth,
    top_plane,
)
from pipeline.members.slabs.grid import chords, local_edges, to_local, turn_between
from schemas.geometry import Array, polygons_of
from schemas.members import Member, Ribs, Slab
from schemas.shapes import grown, opened

LEAST_BLOCK = 0.1  # a narrower gap is cast solid
_WIDEST_LEDGE, _HAIR = 0.5, 0.002
_TRIALS = 26  # positions of the lines that are tried within one spacing


@dataclass(frozen=True)
class Field:
    """Panels of one make-up; way 0 is the ribs' direction, and way 1 a waffle's second."""

    floor: Floor
    panels: tuple[int, ...]
    angle: float

    @cached_property
    def slab(self) -> Slab:
        return self.floor.panels[self.panels[0]]

    @property
    def ribs(self) -> Ribs:
        assert self.slab.ribs is not None
        return self.slab.ribs

    @property
    def ways(self) -> tuple[int, ...]:
        return (0, 1) if self.slab.system == "waffle" else (0,)

    def direction(self, way: int) -> float:
        return self.angle + way * math.pi / 2

    @cached_property
    def top(self) -> Plane:
        return top_plane(self.slab)

    @cached_property
    def plan(self) -> Any:
        return merged(self.floor.outlines[self.floor.panels[i].id] for i in self.panels)

    @cached_property
    def partitioned(self) -> set[int]:
        return set(filter(self.floor.carries_partitions, self.panels))

    @cached_property
    def between(self) -> Any:
        """The plan between the supports."""
        return self.plan.difference(self.floor.held)

    @cached_property
    def ledges(self) -> list[Any]:
        """Strips that stand out a little from a beam along the ribs. They are cast solid on it."""
        if len(self.ways) > 1:
            return []
        near = self.floor.lines_at(self.angle).beside.buffer(_WIDEST_LEDGE, join_style="mitre")
        return [part for part in polygons_of(opened(self.between, _HAIR)) if near.covers(part)]

    @cached_property
    def clear(self) -> Any:
        """Where there are ribs and blocks."""
        if not self.ledges:
            return self.between
        return self.between.difference(grown(shapely.MultiPolygon(self.ledges), _HAIR))

    @cached_property
    def concrete(self) -> Any:
        """Where a rib's bars may lie."""
        near = [m for m in self.floor.touching(self.plan, 0.3) if self._holds_ribs(m)]
        shape = merged([self.plan, *(self.floor.outlines[m.id] for m in near)])
        shapely.prepare(shape)
        return shape

    def _holds_ribs(self, support: Member) -> bool:
        """Whether a support takes in the floor's whole depth."""
        centre = shapely.get_coordinates(self.floor.outlines[support.id].centroid)
        above = float(level(top_plane(support) - self.top, centre)[0])
        return above > -TOUCH and overall_depth(support) - above > self.slab.thickness - TOUCH / 4

    @cached_property
    def rooms(self) -> tuple[Any, ...]:
        """By way, the concrete less the beams and walls that lie along the ribs."""
        beside = (self.floor.lines_at(self.direction(way)).beside for way in self.ways)
        return tuple(map(self.concrete.difference, beside))

    @cached_property
    def lines(self) -> tuple[Array, ...]:
        """By way, v of each line of ribs, placed to leave the fewest blocks to cut."""
        return tuple(self._best_lines(way) for way in self.ways)

    def _best_lines(self, way: int) -> Array:
        edges, ribs = local_edges(self.clear, self.direction(way)), self.ribs
        if not len(edges):
            return np.empty(0)
        low, high = edges[..., 1].min(), edges[..., 1].max()
        along = np.abs(edges[:, 1, 1] - edges[:, 0, 1]) < 0.02
        sides, lengths = edges[along, 0, 1], np.abs(edges[along, 1, 0] - edges[along, 0, 0])
        left = chords_beside(edges, edges[along].mean(1))
        phases = (low + high) / 2 + ribs.spacing * np.arange(_TRIALS) / _TRIALS
        # The gap from each side to the face of the first rib that is clear of it.
        gaps = (left * (phases[:, None] - sides) - ribs.width / 2) % ribs.spacing
        block = ribs.spacing - ribs.width
        costs = np.where(
            gaps > block,
            3 * (gaps - block),
            np.where(gaps < 2 * LEAST_BLOCK, 1.0, 0.2) * (block - gaps),
        )
        phase = phases[(costs @ lengths).round(4).argmin()] + 1.3e-4
        first, last = (math.ceil((v - phase) / ribs.spacing) for v in (low, high))
        lines: Array = phase + ribs.spacing * np.arange(first, last)
        return lines


def chords_beside(edges: Array, middles: Array) -> Array:
    """For points on edges that run along u: 1 if the shape lies towards +v, else -1."""
    line, start, end = chords(edges, middles[:, 1] + 0.03)
    inside = (start < middles[line, 0]) & (middles[line, 0] < end)
    return np.where(np.bincount(line[inside], minlength=len(middles)) > 0, 1.0, -1.0)


def _angle(slab: Slab) -> float:
    if slab.span_angle is not None:
        return slab.span_angle
    angle = main_direction([slab.plan])
    sizes = np.ptp(to_local(shapely.get_coordinates(slab.plan), angle), axis=0)
    return angle + (math.pi / 2 if sizes[1] < sizes[0] else 0.0)


def _line_up(a: Slab, b: Slab, floor: Floor) -> bool:
    waffle = a.system == "waffle"
    same = (a.system, a.ribs) == (b.system, b.ribs) and abs(a.thickness - b.thickness) < 1e-3
    period = math.pi / 2 if waffle else math.pi
    if not (same and coplanar(a, b) and turn_between(_angle(a), _angle(b), period) < PARALLEL):
        return False
    shared = floor.outlines[a.id].intersection(floor.outlines[b.id].buffer(0.02))
    if waffle or shared.is_empty or not floor.near_held.covers(shared):
        return not shared.is_empty
    return bool(np.ptp(to_local(shapely.get_coordinates(shared), _angle(a))[:, 1]) > 0.3)


def fields_of(floor: Floor) -> list[Field]:
    graph = nx.Graph()
    graph.add_nodes_from(i for i in floor.spanning if not is_solid(floor.panels[i]))
    for i in list(graph):
        near = (j for j in floor.panels_near(floor.panels[i].plan) if j > i and j in graph)
        graph.add_edges_from(
            (i, j) for j in near if _line_up(floor.panels[i], floor.panels[j], floor)
        )
    fields = []
    for group in sorted(map(sorted, nx.connected_components(graph))):
        largest = max((floor.panels[i] for i in group), key=lambda slab: round(slab.plan.area, 3))
        # Ribs point the same way in every field, so that equal runs are found equal.
        angle = (_angle(largest) + math.pi / 4) % math.pi - math.pi / 4
        fields.append(Field(floor, tuple(group), angle))
    return fields
