"""Read a framing drawing as exactly the structure that it shows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, cast

import shapely
from ezdxf.document import Drawing
from shapely import Polygon

from adapters.dxf.columns import Blob, column_of
from adapters.dxf.framing import convention as lp
from adapters.dxf.framing.convention import MM, Note
from adapters.dxf.framing.items import Item, contents_of, marker_of
from schemas.building import Building, graph_of
from schemas.errors import InputError
from schemas.fabric import GridLine, Partition, Room, Storey, Underlay
from schemas.geometry import Placement, polygons_of
from schemas.members import (
    Beam,
    Column,
    Flight,
    Footing,
    Member,
    Opening,
    Other,
    Ribs,
    Section,
    Slab,
    Stair,
    Wall,
)
from schemas.segment import Segment

_LEAST_TYPED_M = 0.08  # a smaller size was typed in cm or m
_LARGEST_DROP_M2 = 20.0
_STRENGTHS_MPA = (17, 80)


def is_framing(document: Drawing) -> bool:
    return marker_of(document) is not None


def read_framing(document: Drawing, path: Path) -> Building:
    contents = contents_of(document, path)
    reader = _Reader(contents.storeys, contents.items)
    members = reader.members()
    if not any(isinstance(member, Slab | Beam) for member in members):
        raise InputError(f"{path} has nothing on {lp.SLAB} or {lp.BEAM}. Draw the floors there.")
    header = contents.header
    turn, x, y, z = header.numbers("source", 4) if "source" in header.words else (0.0,) * 4
    return Building(
        name=path.stem,
        graph=graph_of(replace(m, id=f"{m.kind}-{number}") for number, m in enumerate(members)),
        storeys=contents.storeys,
        ground_level=header.length("ground", 0.0) if "ground" in header.words else None,
        partitions=tuple(
            wall for item in reader.on(lp.PARTITION) for wall in reader.partitions(item)
        ),
        rooms=tuple(room for item in reader.on(*lp.SHAFTS) for room in reader.rooms(item)),
        grid=reader.grid(),
        underlays=reader.underlays(),
        to_source=Placement(math.radians(turn), (x / MM, y / MM, z / MM)),
        exact=True,
        notes=(
            f"{path.name} is a framing drawing: it was read exactly, and nothing was proposed.",
        ),
        warnings=contents.warnings,
    )


class _Reader:
    def __init__(self, storeys: Sequence[Storey], items: Sequence[Item]) -> None:
        self.levels = [storey.elevation for storey in storeys]
        self.items = items
        self.holes = self.on(lp.VOID, lp.HOLE)
        self.openings: dict[int, list[Item]] = {}
        for opening in self.on(*lp.SILL_AND_HEAD):
            self.openings.setdefault(id(self._host(opening)), []).append(opening)

    def on(self, *layers: str) -> list[Item]:
        return [item for item in self.items if item.layer in layers]

    def members(self) -> list[Member]:
        makers = {
            lp.COLUMN: self._column,
            lp.WALL: self._walls,
            lp.BEAM: self._beams,
            lp.SLAB: self._slabs,
            lp.FOOTING: self._footings,
            lp.LOAD: self._loads,
            lp.STAIR: self._stair,
        }
        return [member for item in self.on(*makers) for member in makers[item.layer](item)]

    def _common(self, item: Item) -> dict[str, Any]:
        note, kept = item.note, item.kept
        strength = note.number("fc", 0.0) or None
        if strength and not _STRENGTHS_MPA[0] <= strength <= _STRENGTHS_MPA[1]:
            raise note.refusal(f"fc is in MPa, from {_STRENGTHS_MPA[0]} to {_STRENGTHS_MPA[1]}.")
        if item.retyped and note.size and min(note.size) < _LEAST_TYPED_M:
            raise note.refusal(f'"{item.text}" looks as if it were in cm. Sizes are in mm.')
        return {
            "id": "",
            "origin": "proposed" if kept[1:2] == ("proposed",) and not item.retyped else "read",
            "source_ids": kept[3:] if kept else (item.handle,),
            "fc_MPa": strength,
            "size_fixed": "fixed" in note.words,
            "top": self._height(note, "top", self.levels[item.level]),
        }

    def _height(self, note: Note, word: str, default: float) -> float:
        height = note.length(word, default)
        if not self.levels[0] - 30 < height < self.levels[-1] + 30:
            raise note.refusal(f"give {word}= as a level in mm, near the building.")
        return height

    def _foot(self, item: Item) -> float:
        below = self.levels[item.level - 1] if item.level else math.inf
        if below == math.inf and "bottom" not in item.note.words:
            raise item.note.refusal(
                "a plan shows the columns and walls under its level, and this is the lowest. "
                "Draw it in the plan above, or give bottom=."
            )
        foot = self._height(item.note, "bottom", below)
        if foot >= self._common(item)["top"]:
            raise item.note.refusal("its bottom is not below its top.")
        return foot

    def _size(self, item: Item, example: str) -> tuple[float, ...]:
        if len(item.note.size) != example.count("x") + 1:
            raise item.note.refusal(
                f'it needs its size in mm, such as "{example}", as a text beside it on its layer.'
            )
        return item.note.size

    def _column(self, item: Item) -> list[Member]:
        plan, note = item.plan, item.note
        drawn = column_of(Blob(plan, ()))
        centre, section, angle = plan.centroid.coords[0], drawn.section, drawn.angle
        if item.is_circle:
            diameter = round(2 * math.dist(centre, item.points[0]), 7)
            section = Section("circle", diameter, diameter)
        elif len(plan.exterior.coords) == 5 and plan.area > 0.99 * plan.oriented_envelope.area:
            first, second = Segment(*item.points[:2]), Segment(*item.points[1:3])
            section = Section("rectangle", round(first.length, 7), round(second.length, 7))
            angle = round(math.atan2(first.along[1], first.along[0]), 7)
        if note.size and item.retyped:  # else the outline may have been stretched
            section = _retyped(section, note, keep_order=bool(item.kept))
        common = self._common(item)
        centre = (round(centre[0], 9), round(centre[1], 9))
        return [
            Column(**common, centre=centre, section=section, angle=angle, bottom=self._foot(item))
        ]

    def _axes(self, item: Item) -> list[Segment]:
        return [Segment(a, b) for a, b in pairwise(item.points)]

    def _thickness(self, item: Item) -> float:
        if item.width and not (item.note.size and item.retyped):
            return round(item.width, 9)
        return self._size(item, "200")[0]

    def _walls(self, item: Item) -> list[Member]:
        return [
            Wall(
                **self._common(item),
                start=axis.start,
                end=axis.end,
                thickness=self._thickness(item),
                bottom=self._foot(item),
                openings=self._openings(item, axis),
            )
            for axis in self._axes(item)
        ]

    def partitions(self, item: Item) -> list[Partition]:
        note, above = item.note, [*self.levels, math.inf][item.level + 1]
        return [
            Partition(
                start=axis.start,
                end=axis.end,
                thickness=self._thickness(item),
                bottom=self._height(note, "bottom", self.levels[item.level]),
                top=self._height(note, "top", above),
                openings=self._openings(item, axis),
                build=cast(Any, note.choice(("light", "concrete")) or "masonry"),
                source_ids=item.kept[3:] if item.kept else (item.handle,),
            )
            for axis in self._axes(item)
        ]

    def _host(self, opening: Item) -> Item | None:
        layer = lp.WALL if opening.layer == lp.OPENING else lp.PARTITION
        walls = [wall for wall in self.items if wall.layer == layer and wall.level == opening.level]
        own = [wall for wall in walls if wall.keys and wall.keys[:1] == opening.keys[1:]]
        middle = opening.shape.centroid
        for candidates in (own, walls):
            host = min(candidates, key=lambda wall: wall.shape.distance(middle), default=None)
            if host and host.shape.distance(middle) < 0.3:
                return host
        if opening.keys and not own:  # its wall was erased
            return None
        raise InputError(f"{opening.where} lies on no line of {layer}. Move it onto its wall.")

    def _openings(self, wall: Item, axis: Segment) -> tuple[Opening, ...]:
        openings = []
        for item in self.openings.get(id(wall), ()):
            line = Segment(item.points[0], item.points[-1])
            if axis.axis.distance(item.shape.centroid) < 0.3:
                sill, head = lp.SILL_AND_HEAD[item.layer]
                low, high = axis.span(line)
                heights = (item.note.length("sill", sill), item.note.length("head", head))
                openings.append(
                    Opening(round(max(low, 0), 9), round(min(high, axis.length), 9), *heights)
                )
        return tuple(opening for opening in openings if opening.end > opening.start)

    def _beams(self, item: Item) -> list[Member]:
        (width, depth), note = self._size(item, "300x600"), item.note
        axes = self._axes(item)
        curved = all(a.sine(b) < 0.5 for a, b in pairwise(axes))
        paths = [item.points] if curved or item.kept else [(a.start, a.end) for a in axes]
        return [
            Beam(
                **self._common(item),
                axis=path,
                width=width,
                depth=depth,
                rise=note.length("rise", 0.0),
                hidden="hidden" in note.words,
            )
            for path in paths
        ]

    def _plans(self, item: Item) -> list[Polygon]:
        """An outline less its own holes and, for a slab, any new void."""
        holes = [
            hole.plan
            for hole in self.holes
            if hole.level == item.level
            and (hole.layer == lp.VOID) == (item.layer == lp.SLAB)
            and (hole.keys[:1] == item.keys[:1] != () or (not hole.keys and hole.layer == lp.VOID))
        ]
        holes += [inner.plan for inner in self._inlaid(item)]
        whole = Polygon(item.plan.exterior, [hole.exterior for hole in holes])
        return (
            [whole]
            if whole.is_valid
            else polygons_of(item.plan.difference(shapely.union_all(holes)))
        )

    def _inlaid(self, item: Item) -> list[Item]:
        """A new slab within another takes its place there; a small one on a column is a drop."""
        if item.layer != lp.SLAB:
            return []
        here = [other for other in self.items if other.level == item.level]
        heads = shapely.union_all([c.plan.centroid for c in here if c.layer == lp.COLUMN])
        return [
            other
            for other in here
            if other.layer == lp.SLAB
            and not other.keys
            and other.plan.area < item.plan.area
            and other.plan.intersection(item.plan).area > 0.9 * other.plan.area
            and not (
                other.plan.area < _LARGEST_DROP_M2 and other.plan.buffer(-0.3).intersects(heads)
            )
        ]

    def _slabs(self, item: Item) -> list[Member]:
        note, words = item.note, item.note.words
        x, y = note.numbers("slope", 2) if "slope" in words else (0.0, 0.0)
        slab = Slab(
            **self._common(item),
            plan=item.plan,
            thickness=self._size(item, "200")[0],
            gradient=(x, y),
            on_ground="ground" in words,
            system=cast(Any, note.choice(("solid", "ribbed", "waffle", "flat"))),
            ribs=Ribs(*(size / MM for size in note.numbers("ribs", 3)))
            if "ribs" in words
            else None,
            span_angle=math.radians(note.number("span", 0.0)) if "span" in words else None,
        )
        plans = self._plans(item)
        return [replace(slab, plan=plans[0])] if len(plans) == 1 else [*map(slab.cut_to, plans)]

    def _footings(self, item: Item) -> list[Member]:
        form = cast(Any, item.note.choice(("strip", "combined", "strap", "mat")) or "pad")
        thickness = self._size(item, "500")[0]
        return [
            Footing(**self._common(item), plan=plan, thickness=thickness, form=form)
            for plan in self._plans(item)
        ]

    def _loads(self, item: Item) -> list[Member]:
        note = item.note
        if note.number("kn", -1.0) < 0:
            raise note.refusal('it needs its weight, such as "300; kN=40".')
        return [
            Other(
                **self._common(item),
                plan=plan,
                thickness=self._size(item, "300")[0],
                label=note.words.get("kind") or "load",
                reason=(item.kept[2:3] or [""])[0] or "only its weight is carried",
                weight_kN=note.number("kn", 0.0)
                * plan.area
                / sum(p.area for p in self._plans(item)),
                concrete_m3=note.number("m3", 0.0),
                roof="roof" in note.words,
            )
            for plan in self._plans(item)
        ]

    def _stair(self, item: Item) -> list[Member]:
        """The whole stair, when its first flight comes up."""
        parts = [
            other
            for other in self.on(lp.STAIR)
            if other.level == item.level
            and other.note.words.get("stair") == item.note.words.get("stair")
        ]
        if item is not parts[0]:
            return []
        flights = []
        for part in parts:
            note = part.note
            heights = (self._height(note, "foot", math.inf), self._height(note, "head", math.inf))
            width, risers = self._size(part, "1200")[0], round(note.number("risers", 0))
            flights.append(Flight(part.points[0], part.points[-1], width, *heights, risers))
        flights.sort(key=lambda flight: round(flight.foot + flight.head, 3))
        common = self._common(item)
        common["top"] = max(flight.head for flight in flights)
        waist, bearing = item.note.length("waist", 0.15), item.note.length("bearing", 0.0)
        return [Stair(**common, flights=tuple(flights), waist=waist, bearing=bearing)]

    def rooms(self, item: Item) -> list[Room]:
        elevation = item.note.length("z", self.levels[item.level])
        name, shaft = "" if item.name == "-" else item.name, cast(Any, lp.SHAFTS[item.layer])
        return [
            Room(name=name, plan=p, elevation=elevation, shaft=shaft) for p in self._plans(item)
        ]

    def underlays(self) -> tuple[Underlay, ...]:
        """Each plan but the lowest is drawn over the storey under it."""
        lines = self.on(lp.UNDERLAY)
        return tuple(
            Underlay(below, tuple(line.points for line in lines if line.level == level))
            for level, below in enumerate(self.levels[:-1], 1)
        )

    def grid(self) -> tuple[GridLine, ...]:
        """That of the lowest plan that has one."""
        lines = [item for item in self.on(lp.GRID) if item.text and not item.is_circle]
        lowest = min((item.level for item in lines), default=0)
        return tuple(
            GridLine(item.text, item.points[0], item.points[-1])
            for item in lines
            if item.level == lowest
        )


def _retyped(drawn: Section, note: Note, keep_order: bool) -> Section:
    """On a new outline, the greater figure goes with the longer side."""
    if note.is_round or len(note.size) == 1:
        shape: Any = "circle" if note.is_round or drawn.shape == "circle" else "rectangle"
        return Section(shape, note.size[0], note.size[0])
    b, h = note.size
    if not keep_order and (b - h) * (drawn.b - drawn.h) < 0:
        b, h = h, b
    return Section("rectangle", b, h)
