"""A structure put in its place: members, bars and load paths in the building's axes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import shapely
from shapely import Polygon

from pipeline.special import fixing
from pipeline.special.parts import Part, Structure
from pipeline.special.site import Site
from schemas.building import GROUND
from schemas.design import Outcome
from schemas.geometry import Placement
from schemas.loads import AppliedLoad, LoadPath, Loads
from schemas.structure import Special, Table
from schemas.worksheet import Step

_STEEL_KN_PER_KG = 9.81e-3
_REMEDY = "Change the sizes in its [[special]] block, or leave them out to have them chosen."


@dataclass(frozen=True, slots=True)
class Identity:
    name: str
    prefix: str  # of its marks
    storey: str
    source_ids: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Built:
    """`handed` is what it puts on a building; all other load ends on the ground in `paths`."""

    name: str
    structure: Structure
    axes: Placement
    outcomes: tuple[Outcome, ...]
    own_loads: Mapping[str, Loads]
    paths: tuple[LoadPath, ...]
    handed: tuple[AppliedLoad, ...]
    warnings: tuple[str, ...]


def place(structure: Structure, site: Site, who: Identity, axes: Placement) -> Built:
    def named(key: str) -> str:
        return f"{who.prefix}{key}@{who.name}"

    seats = sum(len(part.seats) for part in structure.parts if not part.supports) or 1
    (along, across), (cos, sin) = structure.wind_kN, map(abs, axes.turn((1.0, 0.0)))
    wind = ((along * cos + across * sin) / seats, (along * sin + across * cos) / seats)
    own, paths, handed = {}, [], []
    carried: dict[str, Loads] = defaultdict(Loads)
    for part in structure.parts:
        weight = part.steel_kg * _STEEL_KN_PER_KG or site.density * part.volume
        own[named(part.key)] = part.imposed + Loads(D=weight)
        total = own[named(part.key)] + carried[part.key]
        for support, share in part.supports:
            carried[support] += total * share
            paths.append(LoadPath(named(part.key), named(support), total * share))
        if part.supports:
            continue
        if part.seats and site.on_building:
            each = total * (1 / len(part.seats))
            handed += [
                AppliedLoad(
                    shapely.Point(axes.point(seat)),
                    axes.level(0.0),
                    each,
                    named(part.key),
                    who.name,
                    wind,
                )
                for seat in part.seats
            ]
        else:
            paths.append(LoadPath(named(part.key), GROUND, total))
    outcomes = [_outcome(part, named(part.key), site, who, axes) for part in structure.parts]
    first, whole = outcomes[0], structure.sheet
    outcomes[0] = replace(
        first,
        member=replace(
            _member(structure.parts[0], first.member.id, site, who),
            figures=structure.figures,
            tables=(*structure.tables, _cages(structure, who)),
        ).moved(axes),
        checks=(*whole.checks, *first.checks),
        assumptions=(*whole.assumptions, *first.assumptions),
        not_checked=(*whole.not_checked, *first.not_checked),
    )
    warnings = dict.fromkeys(
        f"{who.name}: {text}" for sheet in structure.sheets for text in sheet.warnings
    )
    return Built(
        who.name,
        structure,
        axes,
        tuple(outcomes),
        own,
        tuple(paths),
        tuple(handed),
        tuple(warnings),
    )


def _cages(structure: Structure, who: Identity) -> Table:
    """The bars of each beam and column in words, as its calculation chose them."""
    rows = {
        (f"{who.prefix}{part.name}", line.label, line.value): None
        for part in structure.parts
        for line in part.sheet.lines
        if isinstance(line, Step) and isinstance(line.value, str)
    }
    return Table("cages", ("Mark", "Steel", "In each section"), tuple(rows))


def _member(part: Part, member_id: str, site: Site, who: Identity) -> Special:
    levels = [
        z for solid in part.solids for z in (solid.vertices[:, 2].min(), solid.vertices[:, 2].max())
    ]
    plan = shapely.union_all([solid.plan for solid in part.solids], grid_size=1e-6)
    if not isinstance(plan, Polygon) or part.steel_kg:
        plan = plan.convex_hull
    return Special(
        id=member_id,
        storey=who.storey,
        origin="read" if who.source_ids else "proposed",
        source_ids=who.source_ids,
        fc_MPa=None if site.fc == site.settings.materials.fc_MPa else site.fc,
        label=part.label,
        structure=who.name,
        mark=f"{who.prefix}{part.name}",
        description=part.size,
        plan=plan,
        bottom=float(min(levels)),
        top=float(max(levels)),
        solids=part.solids,
        steel_kg=part.steel_kg,
    )


def _outcome(part: Part, member_id: str, site: Site, who: Identity, axes: Placement) -> Outcome:
    unheld = [f"what {who.name} rests on"] * bool(
        part.seats and not part.supports and not site.on_building
    )
    if part.seats and not part.supports and site.on_building:
        unheld = [f"the joint of {who.name} to its supports, and its overturning moment on them"]
    return Outcome(
        member=_member(part, member_id, site, who).moved(axes),
        checks=part.sheet.checks,
        bars=tuple(replace(fixing.moved(bar, axes), element=member_id) for bar in part.bars),
        remedy=_REMEDY,
        assumptions=tuple(part.sheet.assumptions),
        not_checked=(*part.sheet.not_checked, *unheld),
    )
