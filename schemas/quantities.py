"""Quantities of a design: concrete, steel, formwork and blocks, and what they cost."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import TypeVar

import numpy as np
import shapely

from schemas.design import Design, Element
from schemas.members import Beam, Column, DropPanel, Footing, Member, Slab, Stair, Wall
from schemas.settings import Rates

BLINDING_M = 0.1
_SAME_LEVEL_M = 0.05

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Quantities:
    members: int = 0
    concrete_m3: float = 0.0
    steel_kg: float = 0.0
    formwork_m2: float = 0.0
    blocks_m3: float = 0.0
    blinding_m3: float = 0.0

    def __add__(self, other: "Quantities") -> "Quantities":
        return Quantities(*(getattr(self, name) + getattr(other, name) for name in _AMOUNTS))

    @property
    def steel_kg_per_m3(self) -> float | None:
        return self.steel_kg / self.concrete_m3 if self.concrete_m3 > 0 else None


_AMOUNTS = tuple(field.name for field in fields(Quantities))


@dataclass(frozen=True, slots=True)
class CostItem:
    name: str
    quantity: float
    unit: str
    rate: float

    @property
    def cost(self) -> float:
        return self.quantity * self.rate


def take_off(design: Design) -> dict[str, Quantities]:
    """By element."""
    steel: dict[str, float] = defaultdict(float)
    for bar in design.bars:
        steel[bar.element] += bar.mass_kg
    decks = _slab_formwork([element.member for element in design.elements.values()])
    return {
        name: Quantities(
            1,
            element.concrete_m3,
            steel[name],
            decks[name] if name in decks else _formwork(design, element.member),
            _blocks(design, element),
            BLINDING_M * element.member.outline.area
            if isinstance(element.member, Footing)
            else 0.0,
        )
        for name, element in design.elements.items()
    }


def summed(
    design: Design, each: Mapping[str, Quantities], key: Callable[[Member], Key]
) -> dict[Key, Quantities]:
    sums: dict[Key, Quantities] = defaultdict(Quantities)
    for name, quantities in each.items():
        sums[key(design.elements[name].member)] += quantities
    return dict(sums)


def total(parts: Iterable[Quantities]) -> Quantities:
    return sum(parts, Quantities())


def priced(quantities: Quantities, rates: Rates) -> list[CostItem]:
    return [
        CostItem("Concrete", quantities.concrete_m3, "m³", rates.concrete_per_m3),
        CostItem("Blinding", quantities.blinding_m3, "m³", rates.concrete_per_m3),
        CostItem("Steel", quantities.steel_kg / 1e3, "t", rates.steel_per_t),
        CostItem("Formwork", quantities.formwork_m2, "m²", rates.formwork_per_m2),
        CostItem("Hollow blocks", quantities.blocks_m3, "m³", rates.blocks_per_m3),
    ]


def _blocks(design: Design, element: Element) -> float:
    slab = element.member
    if not isinstance(slab, Slab) or not slab.ribs or not design.settings.floor.block_kN_per_m3:
        return 0.0
    return float(sum(block.area for block in element.blocks) * (slab.thickness - slab.ribs.topping))


def _formwork(design: Design, member: Member) -> float:
    """The faces that are cast against a form."""
    if isinstance(member, Column):
        return float(
            member.outline.length * max(member.top - member.bottom - member.joint_depth, 0)
        )
    if isinstance(member, Wall):
        area = 2 * member.length * max(member.top - member.bottom - member.joint_depth, 0)
        for hole in member.openings:
            wide, high = hole.end - hole.start, hole.head - hole.sill
            area += (wide + 2 * high) * member.thickness - 2 * wide * high
        return max(area, 0.0)
    if isinstance(member, Beam):
        return _beam_formwork(member)
    if isinstance(member, Footing):
        return float(member.plan.length * member.thickness)
    if isinstance(member, DropPanel):
        floors = [m.thickness for m in design.building.carried_by(member.id) if isinstance(m, Slab)]
        return float(member.plan.length * max(member.thickness - max(floors, default=0.0), 0.0))
    if isinstance(member, Stair):
        return sum(
            math.hypot(math.dist(flight.start, flight.end), flight.head - flight.foot)
            * (flight.width + 2 * member.waist)
            + (flight.head - flight.foot) * flight.width
            for flight in member.flights
        )
    return 0.0


def _beam_formwork(beam: Beam) -> float:
    clear = max(beam.length - sum(bearing.face for bearing in beam.bearings if bearing), 0.0)
    if beam.role == "ground_beam":
        return 2 * beam.depth * clear
    below = 0.0 if beam.hidden else max(beam.depth - beam.flange_depth, 0.0)
    return (beam.width + below + (beam.depth if beam.perimeter else below)) * clear


def _slab_formwork(members: list[Member]) -> dict[str, float]:
    """The soffit clear of beams, walls and columns, and the edges that nothing else forms."""
    floor = [m for m in members if isinstance(m, Slab | Beam | Column | Wall)]
    tree = shapely.STRtree([member.outline for member in floor])
    tops, areas = np.array([member.levels[1] for member in floor]), {}
    for slab in (member for member in floor if isinstance(member, Slab)):
        low, high = slab.levels
        found = tree.query(slab.plan.buffer(_SAME_LEVEL_M, quad_segs=1))
        found = found[(tops[found] > low) & (tops[found] <= high + _SAME_LEVEL_M)]
        near = [(floor[i], tree.geometries[i]) for i in found if floor[i] is not slab]
        under = shapely.union_all([shape for m, shape in near if not isinstance(m, Slab)])
        beside = shapely.union_all([shape for _, shape in near]).buffer(_SAME_LEVEL_M / 10, 1)
        soffit = 0.0 if slab.on_ground else slab.plan.difference(under).area
        edges = slab.plan.boundary.difference(beside).length * slab.thickness
        areas[slab.id] = soffit * math.hypot(1, *slab.gradient) + edges
    return areas
