"""From the forces on the ground to named, reinforced and checked footings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from pipeline.members.basis import Basis
from pipeline.members.foundations.box import spread_by_walls
from pipeline.members.foundations.dowels import dowels, joint_checks, starters_of
from pipeline.members.foundations.layout import Placed, lay_out
from pipeline.members.foundations.loads import AXIAL, SHEAR, Piece, whole_piece
from pipeline.members.foundations.pits import BUFFER
from pipeline.members.foundations.placing import place_bars
from pipeline.members.foundations.rows import rows_of
from pipeline.members.foundations.site import Site, is_cantilever
from pipeline.members.foundations.sizing import grade, like
from pipeline.members.foundations.stability import BEARING, Base, sliding_together
from pipeline.members.foundations.steel import Reinforced
from pipeline.members.walls import soil_reactions
from pipeline.structure.overrides import overridden
from schemas.bars import Bar
from schemas.check import Check
from schemas.design import Outcome
from schemas.fabric import SetAside
from schemas.forces import UprightForces
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.members import Column, Footing, Wall
from schemas.sharing import Share, in_turn

_ROW_M = 1.0  # footings within this of one another are numbered as one row
_MOST_COMBINED = 4
_LEAST_LOAD_KN = 1e-3  # a wall that carries nothing is shared by length
_MOST_SHARED_M2 = 0.01
_TOUCH_M = 0.05
_MOST_OFF = 0.02  # of a column's section
_MOST_BRIDGE_M = 2.0  # that a wall spans over backfill beside a lower footing
_MOST_EXTRA_M = 0.11  # of thickness, that is given away so that footings match
_MOST_PUNCHING_CHECKS = 12
_STEP_SLOPE = 2.0  # horizontal to vertical, between the undersides of neighbours

_ASSUMPTIONS = (
    "A ground slab or ground beams that reach a basement wall prop its foot against the soil.",
    "Soil pressure is gross: it includes the footing and the fill over it, up to the lowest floor.",
    "Wind and earthquake slide the footings as one body, tied by the ground slab and the frame.",
)
_ON_SPRINGS = (
    "Mats and combined footings are thick plates on springs that take no tension. Walls on them "
    "stiffen them as beams one storey deep."
)
_BOX = (
    "Walls that meet under a floor turn as one box on the soil, and share overturning between "
    "their footings as far as the shear strength of their least steel allows."
)
_STEPPED = (
    f"Where a footing lies above a slope of 1 in {_STEP_SLOPE:g} from a lower one, it stands on "
    "lean concrete taken down to that slope."
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Foundations:
    outcomes: tuple[Outcome, ...] = ()
    # By upright, the part of its load that goes to each footing.
    shares: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    own_loads: Mapping[str, Loads] = field(default_factory=dict)  # a footing and the soil on it
    set_aside: tuple[SetAside, ...] = ()  # footings of the source that carry nothing
    replaced: Mapping[str, tuple[Footing, ...]] = field(default_factory=dict)  # as they were read


def design_foundations(
    basis: Basis,
    forces: Mapping[str, UprightForces],
    bars: Mapping[str, Sequence[Bar]],
    share: Share = in_turn,
) -> Foundations:
    """Size and reinforce footings under the columns and walls in `forces`, which have `bars`."""
    first = _designed(basis, forces, bars, share)
    # The engineer chooses footings by the names that a run gives them, so those come first.
    chosen = [
        fixed
        for outcome in first.outcomes
        if isinstance(fixed := overridden(outcome.member, basis.settings), Footing)
        and fixed != outcome.member
    ]
    if not chosen:
        return first
    gone = {read.id for footing in chosen for read in first.replaced.get(footing.id, ())}
    kept = [member for member in basis.building.members if member.id not in gone]
    seeds = [replace(footing, id=f"chosen {footing.id}") for footing in chosen]
    second = _designed(
        replace(basis, building=basis.building.with_members(kept + seeds)), forces, bars, share
    )
    originals = {
        seed.id: first.replaced.get(f.id, ()) for seed, f in zip(seeds, chosen, strict=True)
    }
    replaced = {
        name: tuple(each for footing in read for each in originals.get(footing.id, (footing,)))
        for name, read in second.replaced.items()
    }
    return replace(second, replaced={name: read for name, read in replaced.items() if read})


def _designed(
    basis: Basis,
    forces: Mapping[str, UprightForces],
    bars: Mapping[str, Sequence[Bar]],
    share: Share,
) -> Foundations:
    members = [m for m in basis.building.members if m.id in forces and isinstance(m, Column | Wall)]
    if not members:
        return Foundations(set_aside=_unused(basis, []))
    site = Site.under(basis, *rows_of(forces))
    pieces, propped = _pieces(site, members, forces)
    starters = {p.member.id: starters_of(basis, p, bars.get(p.member.id, ())) for p in pieces}
    site = replace(site, starters=starters)
    pieces = spread_by_walls(site, pieces)
    with np.errstate(divide="ignore", invalid="ignore"):  # GEOS trips these in mitred buffers
        laid_out = _alike(lay_out(site, pieces, share), pieces)
    placed = sorted(laid_out, key=lambda each: _position(each[0].base))
    named = {f"F{number}": each for number, each in enumerate(placed, 1)}
    hosts = [(name, found) for name, (found, _) in named.items()]
    steel: dict[str, list[Bar]] = {name: place_bars(name, found, hosts) for name, found in hosts}
    for piece in pieces:
        for bar in dowels(site, piece, hosts, steel):
            steel[bar.element].append(bar)
    bases = [found.base for _, found in hosts]
    together = sliding_together(bases, propped)
    return Foundations(
        outcomes=tuple(_outcome(n, each, steel[n], together, bases) for n, each in named.items()),
        shares=_shares({name: found.base for name, found in hosts}),
        own_loads={name: Loads(D=found.base.weight) for name, found in hosts},
        set_aside=_unused(basis, placed),
        replaced={name: read for name, (_, read) in named.items() if read},
    )


def _pieces(
    site: Site, members: Sequence[Column | Wall], forces: Mapping[str, UprightForces]
) -> tuple[list[Piece], Array]:
    """Whole columns and walls, and the soil's thrust that goes into the ground slab instead."""
    outlines = shapely.STRtree([member.outline for member in members])
    rows, pieces, propped = (site.service, site.factored), [], np.zeros(2)
    for member in members:
        alone = len(outlines.query(member.outline, "dwithin", _TOUCH_M)) == 1
        piece = whole_piece(member, forces[member.id], rows, alone=alone)
        if isinstance(member, Wall) and (soil := soil_reactions(site.basis, member)):
            pushed = whole_piece(member, forces[member.id], rows, (soil.shear, soil.moment), alone)
            if soil.moment or not site.is_tied(piece):
                piece = pushed
            else:
                propped += (pushed.service - piece.service)[0, SHEAR]
        pieces.append(piece)
    return pieces, propped


def _alike(placed: Sequence[Placed], pieces: Sequence[Piece]) -> list[Placed]:
    """Pads of one plan, and strips of one width, follow the heaviest: fewer types to build."""

    def weight(each: Placed) -> tuple[float, float]:
        return (each[0].base.thickness, sum(layer.area_mm2_per_m for layer in each[0].layers))

    models: dict[object, Reinforced] = {}
    alike = []
    for found, read in sorted(placed, key=weight, reverse=True):
        base = found.base
        if not read and not found.on_springs and found.passes:
            sides = np.ptp(np.reshape(base.cells.local.bounds, (2, 2)), axis=0).round(2).tolist()
            key = (base.strip, *sides[base.strip :], len(found.layers))
            if key not in models or models[key].base.thickness > base.thickness + _MOST_EXTRA_M:
                models[key] = found
            also = [p for p in pieces if p.outline.intersects(base.plan)] if base.strip else []
            found = like(found, models[key], also)
        alike.append((found, read))
    return alike


def _position(base: Base) -> tuple[float, float, float]:
    return (round(base.top), round(base.centre[1] / _ROW_M + 0.123), round(base.centre[0], 2))


def _unused(basis: Basis, placed: Sequence[Placed]) -> tuple[SetAside, ...]:
    used = {source for _, read in placed for footing in read for source in footing.source_ids}
    sources = (s for footing in basis.building.every(Footing) for s in footing.source_ids)
    reason = "footing with no column or concrete wall on it"
    return tuple(
        SetAside(source, reason) for source in dict.fromkeys(sources) if source not in used
    )


def _shares(bases: Mapping[str, Base]) -> dict[str, dict[str, float]]:
    """Of each upright's load, as the footings were designed for it: a wall's may be uneven."""
    shares: dict[str, dict[str, float]] = {}
    for name, base in bases.items():
        for piece in base.pieces:
            own = shares.setdefault(piece.member.id, {})
            load = max(float(piece.service[0, AXIAL]), _LEAST_LOAD_KN * piece.share)
            own[name] = own.get(name, 0.0) + load
    return {
        upright: {name: share / sum(own.values()) for name, share in own.items()}
        for upright, own in shares.items()
    }


def _footing(name: str, base: Base, read: Sequence[Footing], on_springs: bool) -> Footing:
    footing = Footing(
        id=name,
        storey=base.pieces[0].member.storey,
        origin="read" if any(each.origin == "read" for each in read) else "proposed",
        source_ids=tuple(dict.fromkeys(source for each in read for source in each.source_ids)),
        fc_MPa=grade(base.site, read) if any(each.fc_MPa for each in read) else None,
        size_fixed=any(each.size_fixed for each in read),
        top=base.top,
        plan=shapely.orient_polygons(base.plan),
        thickness=base.thickness,
        form="strip" if base.strip else "pad",
    )
    columns = sum(isinstance(piece.member, Column) for piece in base.pieces)
    whole_walls = sum(isinstance(p.member, Wall) and p.share > 0.99 for p in base.pieces)
    if not on_springs or (columns == 0 and whole_walls == 1):
        return footing
    if whole_walls > 1 or columns > _MOST_COMBINED:
        return replace(footing, form="mat")
    necked = columns == 2 and base.plan.area < 0.85 * base.plan.convex_hull.area
    return replace(footing, form="strap" if necked else "combined")


def _outcome(
    name: str, placed: Placed, bars: Sequence[Bar], together: Sequence[Check], bases: Sequence[Base]
) -> Outcome:
    found, read = placed
    base = found.base
    on_springs = found.on_springs
    footing = _footing(name, base, read, on_springs)
    checks = [*_fewer(found.checks), *joint_checks(found), *together]
    checks += _site_checks(base, bases)
    assumptions = [
        *_ASSUMPTIONS,
        *[_BOX]
        * any(p.uneven is not None and base.site.service.lateral.any() for p in base.pieces),
        *[_ON_SPRINGS] * on_springs,
        *[_STEPPED] * _is_stepped(base, bases),
    ]
    return Outcome(
        member=footing,
        checks=tuple(_plain(check) for check in checks),
        bars=tuple(bars),
        remedy=_remedy(base, footing, [check for check in checks if not check.passes]),
        assumptions=tuple(assumptions),
        not_checked=_not_checked(base, on_springs),
    )


def _not_checked(base: Base, on_springs: bool) -> tuple[str, ...]:
    site = base.site
    applies = {
        "settlement": True,
        "bending and shear that walls take by stiffening a mat": on_springs
        and any(piece.length for piece in base.pieces),
        "bending and shear that a wall takes by spreading its load along its strip": base.strip,
        "stability of the slope behind retaining walls": any(map(is_cantilever, base.pieces)),
        "liquefaction, and ties between footings on soft soil": site.basis.ductility == "special",
    }
    return tuple(text for text, applied in applies.items() if applied)


def _plain(check: Check) -> Check:
    """With Python's own numbers, which every writer takes."""
    inputs = {name: float(value) for name, value in check.inputs.items()}
    return replace(check, demand=float(check.demand), capacity=float(check.capacity), inputs=inputs)


def _fewer(checks: Sequence[Check]) -> list[Check]:
    """Of a mat's many punching checks, the worst."""
    punching = [c for c in checks if c.name.startswith("punching") and BUFFER not in c.name]
    dropped = sorted(punching, key=lambda check: check.utilisation)[:-_MOST_PUNCHING_CHECKS]
    return [check for check in checks if check not in dropped]


def _site_checks(base: Base, bases: Sequence[Base]) -> list[Check]:
    beside = [b for b in bases if abs(b.top - base.top) < 0.5 and b.plan.dwithin(base.plan, 0.01)]
    site, checks = base.site, []
    if any(base.plan.contains(shaft.centroid) for shaft in site.lifts(base.pieces[0])):
        depth = site.floor_level(base.pieces[0]) - base.top
        checks.append(
            Check("depth of lift pit", "settings", site.soil.lift_pit_m, depth + 1e-3, "m")
        )
    lower = [b.plan for b in bases if b.top < base.top and b.plan.intersects(base.plan)]
    if (shared := base.plan.intersection(shapely.union_all(lower)).area) > _MOST_SHARED_M2:
        checks.append(Check("soil shared with a lower footing", "13.3.1.1", shared, 0.0, "m²"))
    for piece in base.pieces:
        if isinstance(piece.member, Column):
            off, most = piece.outline.difference(base.plan).area / piece.outline.area, _MOST_OFF
            check = Check(
                f"{piece.member.id} stands off the footing", "16.3", 100 * off, 100 * most, "%"
            )
        else:
            off = piece.axis.difference(shapely.union_all([b.plan for b in beside])).length
            check = Check(
                f"{piece.member.id} stands off the footing", "16.3", off, _MOST_BRIDGE_M, "m"
            )
        checks += [check] * (not check.passes)
    return checks


def _is_stepped(base: Base, bases: Sequence[Base]) -> bool:
    return any(
        (rise := base.top - base.thickness - other.top) > 0
        and base.plan.dwithin(other.plan, _STEP_SLOPE * rise)
        for other in bases
    )


def _remedy(base: Base, footing: Footing, failing: Sequence[Check]) -> str:
    if not failing:
        return ""
    names = " ".join(check.name for check in failing)
    if footing.size_fixed or (
        base.site.basis.settings.sizing.mode == "keep" and footing.source_ids
    ):
        return "Its size is fixed: enlarge it, or let it grow."
    if "soil shared" in names or "stands off" in names:
        return "It lies over a lower footing: take its column or wall down to that level."
    if "lift pit" in names:
        return "Lower the walls round the lift, or set soil.lift_pit_m."
    if any(word in names for word in (BEARING, "contact", "uplift", "overturning", "sliding")):
        return (
            "No shallow footing works on this soil and site: piles are needed, or a higher "
            "soil.allowable_kPa from a site investigation."
        )
    return "Raise materials.fc_MPa, or enlarge the column or wall on it."
