"""The special structures of a building: those in its settings, and those that its model shows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import radians

import shapely
from pydantic import TypeAdapter

from pipeline.special.joints import handed_by
from pipeline.special.parts import Structure
from pipeline.special.placing import Built, Identity, place
from pipeline.special.recognised import Shown, shown_in
from pipeline.special.site import Site
from pipeline.special.standing import REACH_M, named_supports, position
from pipeline.structure.ground import ground_level
from schemas.building import Building
from schemas.check import Check
from schemas.errors import InputError
from schemas.geometry import Placement
from schemas.members import Beam, Member, Other, Slab
from schemas.settings import Settings
from schemas.special import Block, Dome, Minaret, RingBeam, Spec

_APART_M = 3.0  # between a building and a structure that is given no place
_SAME_LEVEL_M = 1.0
_SAME_THING = 0.5  # share of an undesigned member's plan that a structure covers to replace it
_REPLACEABLE = ("dome", "shell", "ring_beam", "steel_beam", "steel_member", "steel_truss")
_PLACE = {"on", "at_m", "angle_deg"}
_DRAWN_SIZES = {"thickness_mm", "ring_width_mm", "ring_depth_mm"}
_BLOCK: TypeAdapter[Spec] = TypeAdapter(Block)


@dataclass(frozen=True, slots=True)
class Specials:
    building: Building  # less the undesigned members that they replace
    built: tuple[Built, ...] = ()


def design_specials(building: Building, settings: Settings) -> tuple[Building, tuple[Built, ...]]:
    """The building with the loads that they hand to it, and the structures themselves."""
    specials = Specials(building)
    counts: Counter[str] = Counter()
    for spec in settings.special:
        counts[spec.kind] += 1
        specials = _with(specials, spec, settings, counts[spec.kind])
    for shown in shown_in(specials.building, settings):
        if _bears_on(specials, shown):
            continue
        try:
            specials = _with_shown(specials, shown, settings, counts[shown.block["kind"]] + 1)
        except (InputError, ValueError):
            continue  # it fits no block or no supports, so it stays as it was read
        counts[shown.block["kind"]] += 1
    handed = tuple(load for each in specials.built for load in handed_by(each, specials.building))
    return replace(specials.building, handed=handed), specials.built


def _bears_on(specials: Specials, shown: Shown) -> bool:
    """Whether a block stands on a ring, which must then stay in the frame."""
    beams = [member for member in shown.members if isinstance(member, Beam)]
    return any(
        abs(beam.top - each.axes.level(0.0)) < _SAME_LEVEL_M
        and beam.outline.dwithin(shapely.Point(each.axes.point(bearing.seat.at)), REACH_M)
        for each in specials.built
        for bearing in each.bearings
        for beam in beams
    )


def _with_shown(specials: Specials, shown: Shown, settings: Settings, number: int) -> Specials:
    """At the sizes drawn, or else at sizes that pass, if sizes may grow."""
    specials = replace(specials, building=specials.building.updated(shown.changed))
    drawn = _with(specials, _BLOCK.validate_python(shown.block), settings, number, shown)
    if drawn.built[-1].structure.passes or settings.sizing.mode == "keep":
        return drawn
    grown = f"{shown.warning} It fails at the sizes drawn, so they are chosen afresh."
    for free in (_DRAWN_SIZES - {"thickness_mm"}, _DRAWN_SIZES):
        block = {key: value for key, value in shown.block.items() if key not in free}
        spec = _BLOCK.validate_python(block)
        found = _with(specials, spec, settings, number, replace(shown, warning=grown.strip()))
        if found.built[-1].structure.passes:
            return found
    return drawn


def _with(
    specials: Specials, spec: Spec, settings: Settings, number: int, shown: Shown | None = None
) -> Specials:
    from pipeline.special.kinds import KINDS  # slow to load, and most buildings have none

    building, kind = specials.building, KINDS[spec.kind]
    name = spec.name or f"{kind.name} {number}".removesuffix(" 1")
    if any(each.name == name for each in specials.built):
        raise InputError(f"Two special structures are called {name}. Give each its own name.")
    ground = ground_level(building)
    site = Site(settings, spec.fc_MPa or settings.materials.fc_MPa)
    warnings = []
    if spec.on:
        supports = named_supports(building, spec.on, name)
        site = replace(
            site,
            on_building=True,
            height=max(supports.level - ground, 0.0),
            storey=max(member.top - member.levels[0] for member in supports.members),
        )
        if isinstance(spec, Dome | Minaret) and spec.supports is None and supports.columns >= 3:
            spec = spec.model_copy(update={"supports": supports.columns})
        structure = kind.design(spec, site)
        axes = position(spec, structure, supports, name)
    else:
        if spec.kind in ("truss", "post_tensioned_beam") or (
            isinstance(spec, Dome | RingBeam) and not spec.column_height_m
        ):
            columns = ", or give column_height_m" * isinstance(spec, Dome | RingBeam)
            raise InputError(f"{name} has nothing to stand on. Name its supports in `on`{columns}.")
        structure = kind.design(spec, site)
        axes = Placement(radians(spec.angle_deg or 0.0), (*(spec.at_m or (0.0, 0.0)), ground))
        if spec.at_m is None:
            axes = _beside(specials, structure, axes)
            warnings.append(
                f"{name} has no at_m, so it was put beside the building, at x "
                f"{axes.shift[0]:g}, y {axes.shift[1]:g}."
            )
    storey = min(building.storeys, key=lambda storey: abs(storey.elevation - axes.shift[2])).name
    covered = _replaced(building, structure, axes) if spec.on else []
    replaced: dict[str, Member] = {m.id: m for m in (*(shown.members if shown else ()), *covered)}
    sources = tuple(dict.fromkeys(name for m in replaced.values() for name in m.source_ids))
    who = Identity(name, f"{kind.prefix}{number}-", storey, sources)
    if shown:
        block = spec.model_dump_json(exclude=_PLACE, exclude_none=True)
        roof = any(isinstance(m, Other) and m.roof for m in replaced.values())
        who = replace(who, block=block, roof=roof)
    built = place(structure, site, who, axes)
    if labels := dict.fromkeys(member.kind.replace("_", " ") for member in replaced.values()):
        what = f"{name} is designed in place of the {' and '.join(labels)} that the model shows"
        warnings.append(f"{what} there. {shown.warning if shown else ''}".strip())
    if spec.kind == "portal" and spec.on and _over_a_roof(building, structure, axes):
        warnings.append(
            f"The floor under {name} is loaded as a roof. Add the live load of its use, and the "
            "weight of its walls, under loads.extra."
        )
    kept = (
        building.with_members(m for m in building.members if m.id not in replaced)
        if replaced
        else building
    )
    edges = [edge for edge in building.graph.edges if edge[0] in kept and edge[1] in kept]
    return Specials(
        kept.with_members(kept.members, edges).noting(warnings=[*warnings, *built.warnings]),
        (*specials.built, built),
    )


def _plan(structure: Structure, axes: Placement) -> shapely.Polygon:
    plans = [solid.plan for part in structure.parts for solid in part.solids]
    hull: shapely.Polygon = axes.shape(shapely.GeometryCollection(plans).convex_hull)
    return hull


def _beside(specials: Specials, structure: Structure, axes: Placement) -> Placement:
    members = [
        *specials.building.members,
        *(o.member for each in specials.built for o in each.outcomes),
    ]
    _, low, right, _ = shapely.total_bounds([member.outline for member in members])
    left, bottom, _, _ = _plan(structure, axes).bounds
    return replace(
        axes,
        shift=(float(round(right + _APART_M - left)), float(round(low - bottom)), axes.shift[2]),
    )


def _replaced(building: Building, structure: Structure, axes: Placement) -> list[Other]:
    plan, foot = _plan(structure, axes), axes.shift[2]
    head = foot + max(
        solid.vertices[:, 2].max() for part in structure.parts for solid in part.solids
    )
    return [
        other
        for other in building.every(Other)
        if (other.roof or other.label in _REPLACEABLE)
        and foot - _SAME_LEVEL_M <= other.levels[0] <= head + _SAME_LEVEL_M
        and other.plan.intersection(plan).area > _SAME_THING * other.plan.area
    ]


def _over_a_roof(building: Building, structure: Structure, axes: Placement) -> bool:
    inside = _plan(structure, axes).buffer(-1.0)
    roofs = (
        s for s in building.every(Slab) if s.roof and abs(s.top - axes.shift[2]) < _SAME_LEVEL_M
    )
    return any(slab.plan.intersects(inside) for slab in roofs)


def kept_clear(built: Sequence[Built], building: Building) -> list[Built]:
    """With a check on each structure that it runs into nothing else, footings included."""
    checked = []
    for each in built:
        others = [
            *building.members,
            *(o.member for other in built if other is not each for o in other.outcomes),
        ]
        tree, worst = shapely.STRtree([member.outline for member in others]), (0.0, "")
        for own in (outcome.member for outcome in each.outcomes):
            for other in (others[i] for i in sorted(tree.query(own.outline, "intersects"))):
                if min(own.top, other.top) - max(own.levels[0], other.levels[0]) > 0.1:
                    worst = max(worst, (own.outline.intersection(other.outline).area, other.id))
        if worst[0] > 0.01:
            first, clash = (
                each.outcomes[0],
                Check(f"overlap with {worst[1]}", "layout", worst[0], 0.0, "m²"),
            )
            first = replace(first, checks=(*first.checks, clash), remedy="Move it with at_m.")
            each = replace(each, outcomes=(first, *each.outcomes[1:]))
        checked.append(each)
    return checked
