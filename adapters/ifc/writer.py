"""`structure.ifc`: the members at their designed sizes, with their bars and results.

Partitions and rooms go with them, since the same loads must come of reading the file again.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from shapely import Polygon

from adapters.ifc.author import Author
from adapters.ifc.forms import flight_side
from adapters.ifc.labels import OWN_PROPERTIES
from adapters.ifc.reinforcement import BarWriter
from adapters.ifc.step import Token, enum, typed
from schemas.bars import Bar
from schemas.design import Design, Element
from schemas.fabric import Partition
from schemas.geometry import Point3, band, direction
from schemas.members import Beam, Block, Column, Footing, Member, Other, Slab, Stair, Wall
from schemas.structure import Special

ROOM_HEIGHT = 2.4
_AXIS_M = 10.0  # of the line that shows a special structure's origin and its x axis
Facts = dict[str, str | float | bool]
_CLASSES = {
    "column": ("IfcColumn", "COLUMN"),
    "beam": ("IfcBeam", "BEAM"),
    "ground_beam": ("IfcBeam", "BEAM"),
    "wall": ("IfcWall", "SHEAR"),
    "slab": ("IfcSlab", "FLOOR"),
    "ground_slab": ("IfcSlab", "BASESLAB"),
    "drop_panel": ("IfcSlab", "FLOOR"),
    "footing": ("IfcFooting", "PAD_FOOTING"),
    "stair": ("IfcStair", "NOTDEFINED"),
    "other": ("IfcBuildingElementProxy", "ELEMENT"),
    "special": ("IfcBuildingElementProxy", "ELEMENT"),
}


def write_ifc(design: Design, path: Path) -> None:
    _Writer(design).write(path)


def _kind(member: Member) -> str:
    if isinstance(member, Special):
        return "special"
    return "other" if isinstance(member, Other) else member.kind


def _is_steel(member: Member) -> bool:
    return isinstance(member, Special) and member.steel_kg > 0


def _facts(member: Member) -> Facts:
    """What a member's shape does not show."""
    facts: dict[str, str | float | bool | None] = {
        "Kind": _kind(member),
        "Fc_MPa": member.fc_MPa and float(member.fc_MPa),
        "SizeFixed": member.size_fixed,
    }
    if isinstance(member, Beam):
        facts["Hidden"] = member.hidden
    elif isinstance(member, Wall):
        facts["SoilSide"] = member.soil_side
    elif isinstance(member, Slab):
        facts |= {"System": member.system, "Span_rad": member.span_angle}
        if ribs := member.ribs:
            facts |= {"RibWidth_m": ribs.width, "RibSpacing_m": ribs.spacing}
            facts["Topping_m"] = ribs.topping
    elif isinstance(member, Footing):
        facts["Form"] = member.form
    elif isinstance(member, Stair):
        facts |= {"Waist_m": member.waist, "Bearing_m": member.bearing}
    elif isinstance(member, Other):
        facts |= {"Label": member.label, "Reason": member.reason, "Roof": member.roof}
        facts |= {"Weight_kN": member.weight_kN, "Concrete_m3": member.concrete_m3}
    return {name: value for name, value in facts.items() if value is not None}


def _results(element: Element, bars: Sequence[Bar]) -> Facts:
    results: Facts = {
        "Status": element.status,
        "Origin": element.member.origin,
        "SourceIds": " ".join(element.member.source_ids),
        "Steel_kg": round(float(sum(bar.mass_kg for bar in bars)), 1),
    }
    if element.checks:
        governing = max(element.checks, key=lambda check: check.utilisation)
        results["GoverningCheck"] = f"{governing.name} ({governing.clause})"
        if math.isfinite(governing.utilisation):
            results["Utilisation"] = round(float(governing.utilisation), 3)
    remarks = {"Reason": element.reason, "Caution": element.caution}
    return results | {name: text for name, text in remarks.items() if text}


class _Writer:
    def __init__(self, design: Design) -> None:
        self.design, building = design, design.building
        self.author = Author(building.name, building.to_source, unit_m=0.001)
        self.storeys = {s.name: self.author.storey(s.name, s.elevation) for s in building.storeys}
        self._concretes: dict[float, Token] = {}

    def write(self, path: Path) -> None:
        author, building = self.author, self.design.building
        bars: dict[str, list[Bar]] = defaultdict(list)
        for bar in self.design.bars:
            bars[bar.element].append(bar)
        steel = BarWriter(author, self.design.settings.materials.fy_MPa)
        for name, element in self.design.elements.items():
            storey = self.storeys.get(element.member.storey, author.building)
            product = self._member(element, storey)
            author.describe(product, "Loadpath_Results", _results(element, bars[name]))
            if sets := [steel.add(b, storey, f"{name}/bar {n}") for n, b in enumerate(bars[name])]:
                author.root("IfcRelAssignsToProduct", "Reinforcement", sets, None, product)
        for partition in building.partitions:
            self._partition(partition)
        for number, room in enumerate(building.rooms, 1):
            solid = author.prism(room.plan, room.elevation, room.elevation + ROOM_HEIGHT)
            space = author.space(room.name, str(number), solid, self._storey_at(room.elevation))
            author.describe(space, OWN_PROPERTIES, {"Shaft": room.shaft or ""})
        author.grid(building.grid)
        if building.ground_level is not None:
            ground = float(building.to_source.level(building.ground_level))
            author.describe(author.building, OWN_PROPERTIES, {"GroundLevel_m": ground})
        author.save(path)

    def _storey_at(self, level: float) -> Token:
        storeys = self.design.building.storeys
        nearest = min(storeys, key=lambda storey: abs(storey.elevation - level), default=None)
        return self.storeys[nearest.name] if nearest else self.author.building

    def _concrete(self, member: Member) -> Token:
        fc, step = float(member.fc_MPa or self.design.settings.materials.fc_MPa), self.author.step
        if fc not in self._concretes:
            self._concretes[fc] = self.author.material(f"Concrete {fc:g} MPa", "concrete")
            strength = typed("IfcPressureMeasure", fc)
            stated = [
                step.add("IfcPropertySingleValue", "CompressiveStrength", None, strength, None)
            ]
            step.new(
                "IfcMaterialProperties", "Pset_MaterialConcrete", None, stated, self._concretes[fc]
            )
        return self._concretes[fc]

    def _member(self, element: Element, storey: Token) -> Token:
        author, member = self.author, element.member
        kind, predefined = _CLASSES[_kind(member)]
        if isinstance(member, Footing) and member.form != "pad":
            predefined = "STRIP_FOOTING" if member.form == "strip" else "NOTDEFINED"
        axes = None
        if isinstance(member, Column):
            heading = (math.cos(member.angle), math.sin(member.angle), 0.0)
            axes = author.axes((*member.centre, member.bottom), heading)
        product = author.element(
            kind,
            member.id,
            self._shape(member),
            [enum(predefined)],
            within=storey,
            material=None
            if isinstance(member, Other) or _is_steel(member)
            else self._concrete(member),
            axes=axes,
            tag=element.mark,
            key=member.id,
        )
        author.describe(product, OWN_PROPERTIES, _facts(member) | self._described(member))
        if isinstance(member, Wall):
            self._openings(product, member)
        if isinstance(member, Stair):
            self._flights(product, member)
        volume = round(float(element.concrete_m3), 4)
        quantity = author.step.add("IfcQuantityVolume", "NetVolume", None, None, volume, None)
        title = f"Qto_{kind.removeprefix('Ifc')}BaseQuantities"
        author.define(product, author.root("IfcElementQuantity", title, None, [quantity]))
        return product

    def _described(self, member: Member) -> Facts:
        """A structure that came from the model is in no settings, so its block goes with it."""
        if not (isinstance(member, Special) and member.block):
            return {}
        if not member.figures:
            return {"FromModel": True}
        weight = sum(
            element.loads.D
            for element in self.design.elements.values()
            if isinstance(element.member, Special) and element.member.structure == member.structure
        )
        label = "steel_truss" if member.steel_kg else member.label
        return {"Block": member.block, "Label": label, "Weight_kN": weight, "Roof": member.roof}

    def _shape(self, member: Member) -> Token | None:
        author = self.author
        if isinstance(member, Column):
            section = member.section
            profile = {
                "circle": lambda: author.circle(section.b),
                "rectangle": lambda: author.rectangle(section.b, section.h),
                "polygon": lambda: author.profile(section.polygon),
            }[section.shape]()
            return author.shape([author.extrusion(profile, member.top - member.bottom)])
        if isinstance(member, Beam):
            return self._beam(member)
        if isinstance(member, Wall):
            return self._panel(member)
        if isinstance(member, Slab):
            plate = author.sloped(member.plan, member.top, member.thickness, member.gradient)
            return author.shape([plate])
        if isinstance(member, Special):
            faces = [author.faces(solid.vertices, solid.triangles) for solid in member.solids]
            axis = [(*member.axes.point((x, 0.0)), member.axes.level(0.0)) for x in (0.0, _AXIS_M)]
            return author.shape(faces, "Tessellation", axis=axis if member.block else ())
        if isinstance(member, Block):
            return author.shape([author.prism(member.plan, *member.levels)])
        return None

    def _beam(self, beam: Beam) -> Token | None:
        """From the middle of one support to the middle of the next."""
        author, slope = self.author, beam.rise / beam.length
        axis: list[Point3] = [(*beam.axis[0], beam.top)]
        solids = []
        for start, end in pairwise(beam.axis):
            length, near = math.dist(start, end), axis[-1][2]
            far = near + slope * length
            axis.append((*end, far))
            if beam.rise and length:
                side = [
                    (0, near - beam.depth),
                    (length, far - beam.depth),
                    (length, far),
                    (0, near),
                ]
                solids.append(
                    author.upright(Polygon(side), start, direction(start, end), beam.width)
                )
        solids = solids or [
            author.prism(band(beam.axis, beam.width), beam.top - beam.depth, beam.top)
        ]
        return author.shape(solids, axis=axis)

    def _panel(self, wall: Wall | Partition) -> Token | None:
        laps = wall.laps if isinstance(wall, Wall) else ()
        plan = band((wall.start, wall.end), wall.thickness, *laps)
        axis = [(*wall.start, wall.bottom), (*wall.end, wall.bottom)]
        return self.author.shape([self.author.prism(plan, wall.bottom, wall.top)], axis=axis)

    def _openings(self, product: Token, wall: Wall | Partition) -> None:
        for hole in wall.openings:
            plan = band(
                (wall.start, wall.end), wall.thickness + 0.1, -hole.start, hole.end - wall.length
            )
            solid = self.author.prism(plan, wall.bottom + hole.sill, wall.bottom + hole.head)
            self.author.opening(product, solid)

    def _partition(self, partition: Partition) -> None:
        product = self.author.element(
            "IfcWall",
            "Partition",
            self._panel(partition),
            [enum("PARTITIONING")],
            within=self._storey_at(partition.bottom),
            material=self.author.material(f"Partition, {partition.build}"),
        )
        self.author.describe(
            product, OWN_PROPERTIES, {"Kind": "partition", "Build": partition.build}
        )
        self._openings(product, partition)

    def _flights(self, product: Token, stair: Stair) -> None:
        author = self.author
        for number, flight in enumerate(stair.flights, 1):
            along = direction(flight.start, flight.end)
            solid = author.upright(
                flight_side(flight, stair.waist), flight.start, along, flight.width
            )
            axis = [(*flight.start, flight.foot), (*flight.end, flight.head)]
            level = flight.head == flight.foot
            part = author.element(
                "IfcSlab" if level else "IfcStairFlight",
                "Landing" if level else "Flight",
                author.shape([solid], axis=axis),
                [enum("LANDING")] if level else [None, None, None, None, enum("STRAIGHT")],
                material=self._concrete(stair),
                key=f"{stair.id}/part {number}",
            )
            author.describe(part, OWN_PROPERTIES, {"Kind": "flight", "Risers": flight.risers})
            author.join(product, part)
