"""Write a building's frame, before it is cut into spans and panels, as framing.dxf."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import ezdxf
import shapely
from ezdxf.enums import TextEntityAlignment
from shapely import Polygon

from adapters.dxf.framing import convention as lp
from adapters.dxf.framing.convention import MM, figure, mm
from schemas.building import Building
from schemas.fabric import Partition, Room
from schemas.geometry import Point
from schemas.members import Beam, Column, Footing, Member, Other, Slab, Stair, Wall
from schemas.segment import Segment

_MARGIN_M, _GAP_M = 6, 4
_TEXT_M, _SMALL_TEXT_M, _TITLE_M = 0.16, 0.07, 0.6
_NEAR_LEVEL_M = 0.75
_LONGEST_XDATA = 240
_MOST_SOURCES = 200


def write_framing(building: Building, path: Path) -> None:
    """Each level's plan shows its slab and beams, and the columns and walls under them."""
    drawing = _Drawing(building)
    drawing.frames()
    # In the building's own order, so that reading it back settles every tie the same way.
    for member in building.members:
        drawing.member(member)
    for partition in building.partitions:
        drawing.partition(partition)
    for room in building.rooms:
        drawing.room(room)
    drawing.document.saveas(path)


class _Drawing:
    def __init__(self, building: Building) -> None:
        self.building = building
        self.levels = [storey.elevation for storey in building.storeys]
        self.document = ezdxf.new("R2013", units=4)
        self.document.appids.add(lp.APPLICATION)
        self.document.styles.add(lp.APPLICATION, font="arial.ttf")
        for name, colour in lp.COLOURS.items():
            self.document.layers.add(name, color=colour, lineweight=50 if name == lp.BEAM else 18)
        self.document.layers.get(lp.UNDERLAY).lock()
        self.space = self.document.modelspace()
        shapes = [m.outline for m in building.members] + [w.outline for w in building.partitions]
        shapes += [shapely.LineString([line.start, line.end]) for line in building.grid]
        shapes += [room.plan for room in building.rooms]
        x0, y0, x1, y1 = shapely.total_bounds(shapes).tolist()
        self.low = (math.floor(x0) - _MARGIN_M, math.floor(y0) - _MARGIN_M)
        self.high = (math.ceil(x1) + _MARGIN_M, math.ceil(y1) + _MARGIN_M)
        self.pitch = self.high[0] - self.low[0] + _GAP_M
        self.plan = 0
        self.key = 0

    def at(self, point: Sequence[float]) -> Point:
        return ((point[0] + self.plan * self.pitch) * MM, point[1] * MM)

    def on_level(self, z: float) -> float:
        self.plan = min(range(len(self.levels)), key=lambda i: abs(self.levels[i] - z))
        self.key += 1
        return self.levels[self.plan]

    def line(
        self, layer: str, points: Iterable[Any], closed: bool = False, width: float = 0
    ) -> Any:
        style = {"layer": layer, "const_width": width * MM}
        return self.space.add_lwpolyline(map(self.at, points), close=closed, dxfattribs=style)

    def text(self, layer: str, words: str, at: Point, height: float, angle: float = 0.0) -> Any:
        upright = (math.degrees(angle) + 89) % 180 - 89
        style = {"layer": layer, "style": lp.APPLICATION, "rotation": upright}
        plain = " ".join(words.split()).replace("^", "^ ")
        text = self.space.add_text(plain, height=height * MM, dxfattribs=style)
        return text.set_placement(self.at(at), align=TextEntityAlignment.MIDDLE_CENTER)

    def tag(self, entity: Any, *values: str) -> None:
        tags = [(1071, self.key), *((1000, value[:_LONGEST_XDATA]) for value in values)]
        entity.set_xdata(lp.APPLICATION, tags)

    def label(
        self, shape: Any, words: Sequence[str], at: Point, item: Any = None, angle: float = 0.0
    ) -> None:
        """Write a shape's label, and keep on the shape what an engineer need not see."""
        layer, text = shape.dxf.layer, "; ".join(word for word in words if word)
        sources = getattr(item, "source_ids", ())[:_MOST_SOURCES]
        self.tag(shape, text, getattr(item, "origin", ""), getattr(item, "reason", ""), *sources)
        if text:
            height = _TEXT_M if isinstance(item, Member) or layer == lp.ROOM else _SMALL_TEXT_M
            self.tag(self.text(layer, text, at, height, angle))

    def area(self, layer: str, plan: Polygon, words: Sequence[str], item: Any) -> None:
        shape = self.line(layer, plan.exterior.coords[:-1], closed=True)
        x, y = plan.representative_point().coords[0]
        self.label(shape, words, (x, y + 0.4 * (layer == lp.SLAB)), item)
        for ring in plan.interiors:
            self.tag(self.line(lp.VOID if layer == lp.SLAB else lp.HOLE, ring.coords[:-1], True))

    def frames(self) -> None:
        building, (x0, y0), (x1, y1) = self.building, self.low, self.high
        turn, shift = building.to_source.angle, building.to_source.shift
        words = [f"{lp.MARKER} {lp.VERSION}", "unit=mm"]
        if building.ground_level is not None:
            words.append(f"ground={mm(building.ground_level)}")
        if turn or any(shift):
            words.append(f"source={figure(math.degrees(turn), 12)} {mm(*shift).replace('x', ' ')}")
        self.text(lp.FORMAT, "; ".join(words), ((x0 + x1) / 2, y1 + 1), _TITLE_M / 2)
        for self.plan, storey in enumerate(building.storeys):
            self.line(lp.LEVEL, [(x0, y0), (x1, y0), (x1, y1), (x0, y1)], closed=True)
            name = storey.name.replace(";", ",")
            title = f"{name}; z={mm(storey.elevation)}; origin={mm(-x0)} {mm(-y0)}"
            self.text(lp.LEVEL, title, ((x0 + x1) / 2, y0 + 1.2), _TITLE_M)
            self._underlay()
            for line in building.grid:
                self.key += 1
                place = Segment(line.start, line.end).at(-0.4)
                self.label(self.line(lp.GRID, (line.start, line.end)), [], place)
                self.tag(self.text(lp.GRID, line.label, place, _TITLE_M / 2))
        self.document.set_modelspace_vport(
            (y1 - y0) * MM * 1.2, ((x0 + x1) * MM / 2, (y0 + y1) * MM / 2)
        )

    def _underlay(self) -> None:
        """The walls that the columns and beams of this plan must hide in: those under it."""
        below = self.levels[max(self.plan - 1, 0)]
        shown = [u for u in self.building.underlays if abs(u.elevation - below) < _NEAR_LEVEL_M]
        lines = [line for underlay in shown for line in underlay.lines]
        if not lines:
            walls = [w for w in self.building.partitions if w.bottom < below + 1 < w.top]
            lines = [tuple(wall.outline.exterior.coords) for wall in walls]
        if lines:
            block = self.document.blocks.new(f"UNDERLAY-{self.plan}")
            for line in lines:
                block.add_lwpolyline([(x * MM, y * MM) for x, y in line])
            self.space.add_blockref(block.name, self.at((0, 0)), {"layer": lp.UNDERLAY})

    def member(self, member: Member) -> None:
        level = self.on_level(member.top)
        words = [_unless("top", member.top, level), "fixed" * member.size_fixed]
        words.append(f"fc={figure(member.fc_MPa)}" if member.fc_MPa else "")
        if isinstance(member, Column | Wall):
            below = self.levels[self.plan - 1] if self.plan else math.inf
            words.append(_unless("bottom", member.bottom, below))
        if isinstance(member, Column):
            self._column(member, words)
        elif isinstance(member, Wall):
            self._wall(lp.WALL, member, [mm(member.thickness), *words])
        elif isinstance(member, Beam):
            size = [mm(member.width, member.depth), "hidden" * member.hidden]
            first = Segment(*member.axis[:2])
            place = first.at(min(first.length / 2, 1.8), _TEXT_M)
            words = [*size, _unless("rise", member.rise, 0.0), *words]
            self.label(self.line(lp.BEAM, member.axis), words, place, member, _angle(first))
        elif isinstance(member, Slab):
            self.area(lp.SLAB, member.plan, [*_slab_words(member), *words], member)
        elif isinstance(member, Footing):
            self.area(lp.FOOTING, member.plan, [mm(member.thickness), member.form, *words], member)
        elif isinstance(member, Stair):
            self._stair(member, words[1:])
        elif isinstance(member, Other):
            load = [f"kind={member.label}", f"kN={figure(member.weight_kN)}", "roof" * member.roof]
            load.append(f"m3={figure(member.concrete_m3)}" if member.concrete_m3 else "")
            self.area(
                lp.LOAD, member.plan, [mm(max(member.thickness, 0.01)), *load, words[0]], member
            )

    def _column(self, column: Column, words: Sequence[str]) -> None:
        section, outline = column.section, column.outline
        if section.shape == "circle":
            size = f"Ø{mm(section.b)}"
            shape = self.space.add_circle(
                self.at(column.centre), section.b * MM / 2, {"layer": lp.COLUMN}
            )
        else:
            size = mm(section.b, section.h) if section.shape == "rectangle" else ""
            corners = outline.exterior.coords[:-1]
            # The first side of a rectangle is the one that its first figure measures.
            shape = self.line(lp.COLUMN, [corners[-1], *corners[:-1]] if size else corners, True)
        _, y0, x1, _ = outline.bounds
        self.label(shape, [size, *words], (x1 + 0.5, y0 - _TEXT_M), column)

    def _wall(self, layer: str, wall: Wall | Partition, words: Sequence[str]) -> None:
        axis = Segment(wall.start, wall.end)
        shape = self.line(layer, (wall.start, wall.end), width=wall.thickness)
        place = axis.at(axis.length / 2, -wall.thickness / 2 - _TEXT_M)
        self.label(shape, words, place, wall, _angle(axis))
        host = self.key
        for opening in wall.openings:
            self.key += 1
            kind = lp.OPENING if layer == lp.WALL else lp.DOOR if opening.sill < 0.3 else lp.WINDOW
            sill, head = lp.SILL_AND_HEAD[kind]
            part = axis.part(opening.start, opening.end)
            words = [_unless("sill", opening.sill, sill), _unless("head", opening.head, head)]
            shape = self.line(kind, (part.start, part.end), width=wall.thickness / 2)
            self.label(shape, words, part.middle, angle=_angle(axis))
            shape.set_xdata(lp.APPLICATION, [*shape.get_xdata(lp.APPLICATION), (1071, host)])

    def _stair(self, stair: Stair, words: Sequence[str]) -> None:
        number = self.key
        for flight in stair.flights:
            self.key += 1
            own = [mm(flight.width), f"stair={number}", f"foot={mm(flight.foot)}"]
            own += [
                f"head={mm(flight.head)}",
                f"risers={flight.risers}",
                f"waist={mm(stair.waist)}",
            ]
            own.append(_unless("bearing", stair.bearing, 0.0))
            axis = Segment(flight.start, flight.end)
            shape = self.line(lp.STAIR, (flight.start, flight.end))
            self.label(shape, [*own, *words], axis.middle, stair, _angle(axis))

    def partition(self, wall: Partition) -> None:
        level = self.on_level(wall.bottom)
        above = self.levels[self.plan + 1] if self.plan + 1 < len(self.levels) else math.inf
        words = [_unless("bottom", wall.bottom, level), _unless("top", wall.top, above)]
        self._wall(lp.PARTITION, wall, [*words, wall.build * (wall.build != "masonry")])

    def room(self, room: Room) -> None:
        level = self.on_level(room.elevation)
        layer = next(layer for layer, shaft in lp.SHAFTS.items() if shaft == room.shaft)
        words = [room.name.replace(";", ",") or "-", _unless("z", room.elevation, level)]
        self.area(layer, room.plan, words, room)


def _unless(word: str, value: float, default: float) -> str:
    return "" if abs(value - default) < 1e-7 else f"{word}={mm(value)}"


def _angle(line: Segment) -> float:
    return math.atan2(line.along[1], line.along[0])


def _slab_words(slab: Slab) -> list[str]:
    words = [mm(slab.thickness), slab.system or "", "ground" * slab.on_ground]
    if slab.span_angle is not None:
        words.append(f"span={figure(math.degrees(slab.span_angle))}")
    if slab.ribs:
        words.append(f"ribs={mm(slab.ribs.width, slab.ribs.spacing, slab.ribs.topping)}")
    if any(slab.gradient):
        words.append(f"slope={' '.join(figure(part, 9) for part in slab.gradient)}")
    return words
