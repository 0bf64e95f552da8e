"""A design with the indexes that drawing it needs."""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import compress, groupby
from typing import Any, TypeVar

import shapely
from shapely import Polygon

from adapters.drawings.kit.lettering import shortened
from adapters.drawings.kit.view import View
from adapters.drawings.parts.grid import Grid
from schemas.bars import Bar
from schemas.design import Design
from schemas.geometry import Point
from schemas.members import Member

T = TypeVar("T")
M = TypeVar("M", bound=Member)
ALARMS = {"fails": "FAILS", "not_designed": "NOT DESIGNED"}
_MOST_PLACES = 12
_NAME_MM = 60.0
_IN_WORDS = re.compile(r"(\w[\w.-]*) \(([^()]+?)(?:, (?:grid|at) [^()]*)?\)")  # W5 (Roof, grid F/6)


class Job:
    def __init__(self, design: Design, room: Point) -> None:
        self.design, self.room = design, room
        self.grid = Grid.of(design.building)
        self.members = [element.member for element in design.elements.values()]
        self.outlines: dict[str, Polygon] = {m.id: m.outline for m in self.members}
        self.levels = {member.id: member.levels for member in self.members}
        self.storeys = {storey.name: storey.elevation for storey in design.building.storeys}
        self._tree = shapely.STRtree(list(self.outlines.values()))
        self._bars = {bars[0].element: bars for bars in alike(design.bars, lambda b: b.element)}
        self.examples = {bar.mark: bar for bar in reversed(design.bars)}
        self.sketches: dict[str, View] = {}  # by bar mark, filled as they are wanted
        self.floors: dict[tuple[str, ...], tuple[Any, ...]] = {}  # likewise, shapes in plan
        self._centres: dict[str, Point] = {}

    def every(self, kind: type[M], storey: str | None = None) -> list[M]:
        return [m for m in self.members if isinstance(m, kind) and storey in (None, m.storey)]

    def bars(self, *members: Member) -> list[Bar]:
        return [bar for member in members for bar in self._bars.get(member.id, ())]

    def mark(self, member: Member) -> str:
        return self.design.elements[member.id].mark

    def near(self, shape: Any, low: float, high: float) -> list[Member]:
        """Members that touch a shape in plan, between two levels."""
        found = (self.members[i] for i in sorted(self._tree.query(shape).tolist()))
        level = [m for m in found if self.levels[m.id][0] < high and self.levels[m.id][1] > low]
        touch = shapely.intersects(shape, [self.outlines[m.id] for m in level]) if level else ()
        return list(compress(level, touch))

    def in_view(self, view: View, members: Sequence[M]) -> list[M]:
        """Those that a part of a plan may show."""
        return list(compress(members, view.may_show([self.outlines[m.id] for m in members])))

    def centre(self, member: Member) -> Point:
        if member.id not in self._centres:
            outline = self.outlines[member.id]
            point = outline.centroid
            if not outline.contains(point):
                point = outline.representative_point()
            self._centres[member.id] = (point.x, point.y)
        return self._centres[member.id]

    def name(self, member: Member) -> str:
        """As the sheets know it: by mark, grid and storey."""
        place = self.grid.place(self.centre(member))
        return f"{self.mark(member)} at {place}, {self.storey_names([member.storey])}".rstrip(", ")

    def in_marks(self, words: str) -> str:
        """Members' ids, which no sheet shows and which look like marks, as the sheets' names."""
        words = _IN_WORDS.sub(self._renamed, words)
        if "@" not in words:
            return words
        return self._ids.sub(lambda found: self._named(found[0]), words)

    def _renamed(self, found: re.Match[str]) -> str:
        element = self.design.elements.get(f"{found[1]}@{found[2]}")
        return self.name(element.member) if element else found[0]

    def _named(self, member_id: str) -> str:
        element = self.design.elements.get(member_id)
        return self.name(element.member) if element else member_id

    @cached_property
    def _ids(self) -> re.Pattern[str]:
        places = {m.id.partition("@")[2] for m in self.members} - {""}
        longest_first = sorted(places, key=lambda place: (-len(place), place))
        return re.compile(rf"\w[\w.-]*@(?:{'|'.join(map(re.escape, longest_first))})")

    def verdict(self, *members: Member) -> str:
        """FAILS or NOT DESIGNED if that holds for any of them, or nothing."""
        elements = self.design.elements
        statuses = {elements[m.id].status for m in members if m.id in elements}
        return next((words for status, words in ALARMS.items() if status in statuses), "")

    def alarm(self, members: Iterable[Member]) -> str:
        """The warning under a detail of these members."""
        members = list(members)
        bad = [member for member in members if self.verdict(member)]
        if not bad:
            return self._caution(members)
        more = f" (and {len(bad) - 1} more)" if len(bad) > 1 else ""
        reason = shortened(self.in_marks(self.design.elements[bad[0].id].reason), 500)
        return f"{self.verdict(*bad)}. DO NOT BUILD. {self.name(bad[0])}{more}: {reason}"

    def _caution(self, members: Sequence[Member]) -> str:
        elements = self.design.elements
        found = (elements[member.id].caution for member in members if member.id in elements)
        cautions = list(dict.fromkeys(filter(None, found)))
        if not cautions:
            return ""
        more = " See WARNINGS in the notes for other places." if len(cautions) > 1 else ""
        return f"CONGESTED. {shortened(self.in_marks(cautions[0]), 700)}{more}"

    def storey_names(self, names: Iterable[str]) -> str:
        """Storeys in order, with three or more in a row given as a range."""
        wanted = list(dict.fromkeys(names))
        order = [*self.storeys, *(name for name in wanted if name not in self.storeys)]
        parts = []
        for present, group in groupby(order, key=lambda name: name in wanted):
            run = [shortened(name, _NAME_MM) for name in group]
            if present:
                parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
        return ", ".join(parts)

    def places(self, found: Iterable[tuple[str, str]]) -> str:
        """Where equal members are, from the storey and the grid reference of each."""
        by_place = [
            (self.storey_names(storey for storey, _ in pairs), pairs[0][1])
            for pairs in alike(found, lambda pair: pair[1])
        ]
        parts = []
        for pairs in alike(by_place, lambda pair: pair[0]):
            names = sorted((place for _, place in pairs), key=natural)
            more = " and others" if len(names) > _MOST_PLACES else ""
            parts.append(f"{pairs[0][0]} at {', '.join(names[:_MOST_PLACES])}{more}")
        return f"On {'; '.join(parts)}."

    def cover(self, kind: str) -> str:
        cover = self.design.covers_mm.get(kind)
        return f"Cover {cover:.0f}." if cover else ""

    def grade(self, *members: Member) -> str:
        """A note on concrete that differs from the general grade."""
        usual = self.design.settings.materials.fc_MPa
        grades = sorted({member.fc_MPa or usual for member in members})
        listed = " and ".join(f"{grade:g}" for grade in grades)
        return f"Concrete f'c = {listed} MPa." if grades and grades != [usual] else ""


def alike(things: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    """Groups with equal keys, in the order first met."""
    groups: dict[Hashable, list[T]] = {}
    for thing in things:
        groups.setdefault(key(thing), []).append(thing)
    return list(groups.values())


def clusters(
    things: Iterable[T], key: Callable[[T], Hashable], place: Callable[[T], float], gap: float
) -> list[list[T]]:
    """Groups with equal keys, each thing within `gap` of the next."""
    found: list[list[T]] = []
    for group in alike(things, key):
        last = -math.inf
        for thing in sorted(group, key=place):
            found += [[]] if place(thing) - last > gap else []
            found[-1].append(thing)
            last = place(thing)
    return found


def tally(bars: Iterable[Bar]) -> tuple[tuple[str, int], ...]:
    """How many of each mark. Members are drawn once only if their tallies agree."""
    counts: Counter[str] = Counter()
    for bar in bars:
        counts[bar.mark] += bar.count
    return tuple(sorted(counts.items(), key=lambda pair: natural(pair[0])))


@lru_cache(maxsize=8192)
def natural(words: str) -> tuple[tuple[int, str], ...]:
    """A key that puts B2 before B10."""
    parts = re.split(r"([0-9]{1,12})", words)
    return tuple((int(part), "") if i % 2 else (-1, part) for i, part in enumerate(parts))


def number_off(count: int) -> str:
    return f"Number off: {count}." + (" Quantities are for one." if count > 1 else "")
