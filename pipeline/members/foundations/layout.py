"""Which uprights share a footing. No two footings count the same soil.

Every column starts on a pad and every core on a mat. Footings that meet become one, and one that
cannot stand alone takes in its neighbours. Walls stand on these where they cross them, and on
strips elsewhere; a wall for which no strip will do gets a footing like any core.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations

import numpy as np
import shapely
from shapely import Polygon

from pipeline.members.foundations.loads import Piece, Span, gaps, pieces_over
from pipeline.members.foundations.shapes import (
    MARGIN_M,
    Group,
    first_thickness,
    fit_group,
    is_lopsided,
)
from pipeline.members.foundations.site import Site
from pipeline.members.foundations.sizing import size_group
from pipeline.members.foundations.stability import Base
from pipeline.members.foundations.steel import Reinforced
from pipeline.members.foundations.strips import is_strip, strips_under
from pipeline.structure.clusters import clusters
from schemas.geometry import band
from schemas.members import Column, Footing, Wall
from schemas.sharing import Share, in_turn

Placed = tuple[Reinforced, tuple[Footing, ...]]  # with the footings of the source that it replaces

_SAME_LEVEL_M = 0.3
_READ_LEVEL_M = 1.5
_GAP_M = 0.1  # closer footings leave no room for a form
_LEAST_STRIP_M = 0.5
_MOST_CORE_M2 = 80.0
_MOST_CORE_WALL_M = 10.0
_WALL_CLEAR_M = 0.3  # a footing this near a wall's face takes the wall
_MOST_COVERS = 12
_TOUCH_M = 0.05
_LEAST_WALL_M = 1.5
_HELPING_WALL_M = 3.0  # of a long wall, each way, that a footing takes in to steady it


def lay_out(site: Site, pieces: Sequence[Piece], share: Share) -> list[Placed]:
    """Level by level from the lowest, each keeping off used soil and from under higher columns."""
    levels: list[list[Piece]] = []
    for piece in sorted(pieces, key=lambda piece: (round(piece.member.bottom, 2), piece.member.id)):
        if not levels or piece.member.bottom > levels[-1][0].member.bottom + _SAME_LEVEL_M:
            levels.append([])
        levels[-1].append(piece)
    unused = site.basis.building.every(Footing)
    placed: list[Placed] = []
    for number, level in enumerate(levels, 1):
        read = [footing for footing in unused if any(_stands_on(p, footing) for p in level)]
        unused = [footing for footing in unused if not any(footing is each for each in read)]
        higher = [p.outline for rest in levels[number:] for p in rest if not p.length]
        clear = shapely.buffer(higher, MARGIN_M, join_style="mitre")
        taken = shapely.union_all([*(found.base.plan for found, _ in placed), *clear])
        placed += _Level.of(replace(site, taken=taken), level, read).settle(share)
    return placed


def _stands_on(piece: Piece, footing: Footing) -> bool:
    low, high = footing.levels
    if not low - _READ_LEVEL_M <= piece.member.bottom <= high + _READ_LEVEL_M:
        return False
    shared = footing.plan.intersection(piece.outline).area
    return bool(shared > min(piece.outline.area / 2, 0.2))


def _share_on(piece: Piece, plan: Polygon) -> float:
    return float(plan.intersection(piece.outline).area / piece.outline.area)


def _near(shapes: Sequence[Polygon], distance: float) -> list[tuple[int, int]]:
    if not shapes:
        return []
    found = shapely.STRtree(shapes).query(shapes, "dwithin", distance)
    return [(i, j) for i, j in found.T.tolist() if i < j]


def _cores(site: Site, walls: Sequence[Piece], pieces: Sequence[Piece]) -> list[Group]:
    """Short walls that meet round a shaft, or that take wind and earthquake together."""
    short = [wall for wall in walls if wall.length <= _MOST_CORE_WALL_M]
    cores = []
    for shaft in site.lifts(pieces[0]):
        own = tuple(wall for wall in short if wall.outline.dwithin(shaft, _WALL_CLEAR_M))
        buffers = tuple(p for p in pieces if not p.length and shaft.contains(p.outline))
        if len(own) > 1 or buffers:
            cores.append(Group((*own, *buffers), cover=(shaft,)))
    inner = [wall for wall in short if isinstance(wall.member, Wall) and not wall.member.soil_side]
    for cluster in clusters(len(inner), _near([wall.outline for wall in inner], _TOUCH_M)):
        core = Group(tuple(inner[i] for i in cluster))
        turns = any(abs(math.sin(wall.angle - core.own[0].angle)) > 0.5 for wall in core.own)
        together = site.service.lateral.any() or len(cluster) > 2
        if turns and together and core.under.convex_hull.area < _MOST_CORE_M2:
            cores.append(core)
    return cores


def _distinct(groups: Sequence[Group]) -> list[Group]:
    """Groups that share an upright become one."""
    shared = [
        (i, j)
        for i, j in combinations(range(len(groups)), 2)
        if set(groups[i].own) & set(groups[j].own)
    ]
    joined = [
        groups[i].joined(*(groups[j] for j in rest)) for i, *rest in clusters(len(groups), shared)
    ]
    return [replace(group, own=tuple(dict.fromkeys(group.own))) for group in joined]


@dataclass
class _Level:
    """The footings of one level while they are being settled."""

    site: Site
    groups: list[Group]
    every_wall: list[Piece]
    read_strips: list[Footing]
    bases: dict[Group, Base] = field(default_factory=dict)
    strips: dict[object, Reinforced] = field(default_factory=dict)  # already designed
    designs: dict[Group, Reinforced] = field(default_factory=dict)

    @classmethod
    def of(cls, site: Site, pieces: list[Piece], read: list[Footing]) -> "_Level":
        walls = [piece for piece in pieces if isinstance(piece.member, Wall)]
        groups = [Group((piece,)) for piece in pieces if isinstance(piece.member, Column)]
        strips = []
        for footing in read:
            on = [piece for piece in pieces if _stands_on(piece, footing)]
            whole = [
                p for p in on if isinstance(p.member, Column) or _share_on(p, footing.plan) > 0.9
            ]
            crossed = pieces_over(footing.plan, walls)
            group = Group(tuple(whole if whole or crossed else on), (footing,))
            if is_strip(footing, on) and not group.is_fixed(site):
                strips.append(footing)
            else:
                groups.append(group)
        if site.basis.settings.sizing.mode != "keep" or not read:
            groups += _cores(site, walls, pieces)
        floor = min(site.floor_level(piece) for piece in pieces)
        if site.water_head(floor) > 0 and floor < site.ground_level:
            groups.append(Group(tuple(pieces), tanked=True))
        return cls(site, _distinct(groups), walls, strips)

    @property
    def walls(self) -> list[Piece]:
        """Those that no group owns."""
        owned = {piece for group in self.groups for piece in group.own}
        return [wall for wall in self.every_wall if wall not in owned]

    def settle(self, share: Share) -> list[Placed]:
        """Each pass joins or extends a group, or designs one, so it comes to an end."""
        while True:
            self._fit()
            if self._join_overlaps() or self._take_walls() or self._join_failing():
                continue
            if waiting := [group for group in self.groups if group not in self.designs]:
                self._design(waiting, share)
                continue
            plans = [self.bases[group].plan for group in self.groups]
            strips, unfit = strips_under(
                self.site, self.walls, plans, self.read_strips, self.strips
            )
            if not unfit:
                return self._with_sources(strips)
            for wall, span in dict(unfit).items():
                self.groups.append(Group((self._split(wall, span),)))

    def _design(self, groups: Sequence[Group], share: Share) -> None:
        walls, sites = self.walls, {group: self._site_for(group) for group in groups}
        groups = sorted(groups, key=lambda group: -self.bases[group].plan.area)
        tasks = [partial(size_group, sites[g], g, self.bases[g], walls) for g in groups]
        kept = [*sites.values(), *(self.bases[group].site for group in groups), *walls]
        kept += [piece for group in groups for piece in group.own]
        with (share if len(tasks) > 1 else in_turn)(tasks, kept) as results:
            for group, result in zip(groups, results, strict=True):
                self.designs[group] = result()
                self.bases[group] = self.designs[group].base

    def _split(self, wall: Piece, span: Span) -> Piece:
        """A length of a free wall, as a piece of its own; no short end is left over."""
        start = span[0] if span[0] > _LEAST_WALL_M else 0.0
        end = span[1] if span[1] < wall.length - _LEAST_WALL_M else wall.length
        rest = [wall.cut(*gap) for gap in gaps([(start, end)], (0.0, wall.length))]
        part = wall.cut(start, end) if rest else wall
        self.every_wall = [each for each in self.every_wall if each is not wall] + [part, *rest]
        return part

    def _site_for(self, group: Group) -> Site:
        """A footing that may grow keeps off those that may not."""
        fixed = [f.plan for g in self.groups if g.is_fixed(self.site) for f in g.read]
        if not fixed or group.is_fixed(self.site):
            return self.site
        return replace(self.site, taken=shapely.union_all([self.site.taken, *fixed]))

    def _fit(self) -> None:
        walls = self.walls
        for group in self.groups:
            base = self.bases.get(group)
            if not base or not _still_carries(base, len(group.own), walls):
                site, thickness = self._site_for(group), first_thickness(self.site, group)
                self.bases[group] = fit_group(site, group, walls, thickness)
                self.designs.pop(group, None)

    def _join(self, pairs: Iterable[tuple[int, int]]) -> bool:
        groups, linked = self.groups, clusters(len(self.groups), pairs)
        self.groups = [
            groups[i].joined(*(groups[j] for j in rest)) if rest else groups[i]
            for i, *rest in linked
        ]
        return len(linked) < len(groups)

    def _join_overlaps(self) -> bool:
        bases = [self.bases[group] for group in self.groups]

        def must(i: int, j: int) -> bool:
            a, b = bases[i], bases[j]
            if self.groups[i].is_fixed(self.site) or self.groups[j].is_fixed(self.site):
                return bool(a.plan.intersection(b.plan).area > 1e-3)
            on_one_wall = {p.member.id for p in a.pieces} & {p.member.id for p in b.pieces}
            return bool(on_one_wall or a.plan.distance(b.plan) < _GAP_M - 1e-6)

        return self._join(p for p in _near([b.plan for b in bases], _LEAST_STRIP_M) if must(*p))

    def _take_walls(self) -> bool:
        """A mat owns a wall that is mostly on it; a footing reaches under one that it grazes."""
        changed, walls = False, self.walls
        for i, group in enumerate(self.groups):
            plan = self.bases[group].plan
            near = [wall for wall in walls if wall.outline.dwithin(plan, _WALL_CLEAR_M)]
            own = [w for w in near if _share_on(w, plan) > 0.7]
            own = [] if group.is_pad else own
            cover = [shape for wall in near if (shape := _grazed(wall, plan)) is not None]
            if group.is_fixed(self.site) or len(group.cover) >= _MOST_COVERS:
                continue
            if own or cover:
                self.groups[i] = group.joined(Group(tuple(own), cover=() if own else tuple(cover)))
                walls = [wall for wall in walls if wall not in own]
                changed = True
        return changed

    def _needs_help(self, group: Group) -> bool:
        base = self.bases[group]
        if group.is_fixed(self.site):
            return False
        if not base.stands or (group.is_pad and not group.read and is_lopsided(base)):
            return True
        return group in self.designs and not self.designs[group].passes

    def _join_failing(self) -> bool:
        failing = [i for i, group in enumerate(self.groups) if self._needs_help(group)]
        count, walls = len(self.groups), self.walls
        others = [*self.groups, *(Group((wall,)) for wall in walls)]
        pairs = [(i, j) for i in failing for j in self._helpers(i, others)]
        if not pairs:
            return False
        wanted = sorted({j for _, j in pairs if j >= count})
        for j in wanted:
            wall, helped = others[j].own[0], others[next(i for i, k in pairs if k == j)].under
            near = helped.buffer(helped.distance(wall.outline) + _HELPING_WALL_M, quad_segs=2)
            spans = wall.spans_over(near) or [(0.0, wall.length)]
            self.groups.append(Group((self._split(wall, (spans[0][0], spans[-1][1])),)))
        self._join((i, j if j < count else count + wanted.index(j)) for i, j in pairs)
        return True

    def _helpers(self, i: int, others: Sequence[Group]) -> list[int]:
        """The nearest neighbours; for a footing cut off by a boundary, those further in."""
        group = others[i]
        here = np.array(group.under.centroid.coords[0])
        inward = self.bases[group].centre - here
        inward = inward / max(np.hypot(*inward), 0.2)

        def cost(j: int) -> float:
            way = np.array(others[j].under.centroid.coords[0]) - here
            facing = float(inward @ way) / max(float(np.hypot(*way)), 1e-9)
            return round(float(others[j].under.distance(group.under)) * (1 - 0.6 * facing), 2)

        free = [j for j, other in enumerate(others) if j != i and not other.is_fixed(self.site)]
        ranked = sorted((cost(j), j) for j in free)
        reach = max(_MOST_CORE_WALL_M, math.sqrt(self.bases[group].plan.area))
        wanted = max(1, len(group.own) // 2, sum(cost < _TOUCH_M for cost, _ in ranked))
        return [j for cost, j in ranked[:wanted] if cost < reach]

    def _with_sources(self, strips: list[Placed]) -> list[Placed]:
        """A strip of the source that other footings have swallowed is part of them."""
        placed = [(self.designs[group], group.read) for group in self.groups] + strips
        for footing in self.read_strips:
            if not any(footing is each for _, read in placed for each in read):
                shared = [found.base.plan.intersection(footing.plan).area for found, _ in placed]
                i = int(np.argmax(shared))
                placed[i] = (placed[i][0], (*placed[i][1], footing))
        return placed


def _still_carries(base: Base, owned: int, walls: Sequence[Piece]) -> bool:
    """Whether the free walls over a footing are those that it was fitted to."""

    def lengths(pieces: Sequence[Piece]) -> list[tuple[str, float, float]]:
        return sorted((p.member.id, round(p.span[0], 4), round(p.span[1], 4)) for p in pieces)

    return lengths(base.pieces[owned:]) == lengths(pieces_over(base.plan, walls))


def _grazed(wall: Piece, plan: Polygon) -> Polygon | None:
    """The length of a wall that runs along a footing's edge, neither on it nor clear of it."""
    assert isinstance(wall.member, Wall)
    width, axis = wall.member.thickness + 2 * _WALL_CLEAR_M, wall.axis
    found = []
    for part in shapely.get_parts(plan.intersection(band(wall.ends, width))):
        along = shapely.line_locate_point(axis, shapely.points(shapely.get_coordinates(part)))
        if part.area > 1e-4 and np.ptp(along) > 2 * width + _TOUCH_M:
            shape = wall.cut(along.min() + width, along.max() - width).outline
            if shape.difference(plan).area > 1e-3:
                found.append(shape)
    return shapely.union_all(found) if found else None
