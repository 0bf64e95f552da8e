"""Put the outcomes, the loads and the bars together as a Design."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import networkx as nx

from pipeline.bars.clashes import clash_cautions, clash_warnings, find_clashes
from pipeline.bars.schedule import schedule
from pipeline.codes.aci318 import development
from pipeline.loads.ledger import check_balance
from pipeline.members.basis import Basis
from pipeline.members.stairs import stair_volume
from pipeline.results import scope
from pipeline.results.marks import assign_marks
from pipeline.results.verdicts import verdict
from pipeline.sizing.founding import Founded
from pipeline.sizing.loop import Sized
from pipeline.special.placing import Built
from schemas.building import GROUND, Building
from schemas.design import Design, Element, Lap, Outcome, SizeChange
from schemas.lateral import Comparison, Lateral
from schemas.loads import LoadPath, Loads
from schemas.members import Footing, Member, Other, Slab, Stair
from schemas.structure import Special

_NO_LOAD_KN = 1e-6


def _once(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(texts))


def design_of(
    basis: Basis,
    outcomes: Sequence[Outcome],
    own_loads: Mapping[str, Loads],
    load_paths: Sequence[LoadPath],
    volumes: Mapping[str, float],
    stranded: Mapping[str, Loads],
) -> Design:
    """The part of a Design that any structure has, a building or not."""
    check_balance(own_loads, load_paths, stranded)
    settings, by_id = basis.settings, {outcome.member.id: outcome for outcome in outcomes}
    edges = [(path.source, path.support) for path in load_paths]
    building = basis.building.with_members(
        basis.building.members, (e for e in edges if GROUND not in e)
    )
    grounded = nx.ancestors(nx.DiGraph([*edges, (GROUND, "")]), GROUND)
    bars, shapes = schedule(bar for outcome in outcomes for bar in outcome.bars)
    verdicts = {
        m.id: verdict(m, by_id.get(m.id), m.id in grounded, stranded, building, settings)
        for m in building.members
    }
    marks = assign_marks(building, bars, {name: status for name, (status, _) in verdicts.items()})
    elements = {}
    for member in building.members:
        outcome = by_id.get(member.id, Outcome(member=member))
        elements[member.id] = Element(
            member=member,
            mark=marks[member.id],
            status=verdicts[member.id][0],
            reason=verdicts[member.id][1],
            concrete_m3=_concrete(member, outcome, volumes),
            loads=own_loads.get(member.id, Loads()),
            checks=outcome.checks,
            diagrams=outcome.diagrams,
            ribs=outcome.ribs,
            blocks=outcome.blocks,
        )
    return Design(
        building=building,
        settings=settings,
        elements=elements,
        bars=bars,
        shapes=shapes,
        load_paths=tuple(load_paths),
        stranded=stranded,
        covers_mm={
            part: basis.cover_mm(part) for part in ("slab", "beam", "column", "wall", "footing")
        },
        laps=tuple(_lap(basis, diameter) for diameter in sorted({bar.diameter_mm for bar in bars})),
        ductility=basis.ductility,
        assumptions=_once(text for outcome in outcomes for text in outcome.assumptions),
        not_checked=_once(text for outcome in outcomes for text in outcome.not_checked),
        warnings=(*building.warnings, *(elements[name].reason for name in stranded)),
    )


def assemble(
    drawn: Building, sized: Sized, founded: Founded, specials: Sequence[Built] = ()
) -> Design:
    """`drawn` is the building before anything grew."""
    gravity, settings = sized.demands.gravity, sized.basis.settings
    special = [outcome for each in specials for outcome in each.outcomes]
    ledger, building = gravity.loaded.ledger, founded.building.updated(o.member for o in special)
    own = {name: loads for each in specials for name, loads in each.own_loads.items()}
    paths = [
        path
        for path in ledger.load_paths()
        if abs(path.loads.vector).max() > _NO_LOAD_KN
        or building.graph.has_edge(path.source, path.support)
    ]
    design = design_of(
        replace(sized.basis, building=building),
        [
            *sized.reinforced.outcomes.values(),
            *founded.outcomes,
            *special,
        ],
        {name: Loads.of(loads) for name, loads in ledger.own.items()}
        | {**founded.own_loads, **own},
        [*paths, *founded.load_paths, *(path for each in specials for path in each.paths)],
        {
            **gravity.loaded.volumes,
            **founded.volumes,
            **{s.id: stair_volume(s) for s in building.every(Stair)},
        },
        {name: Loads.of(loads) for name, loads in ledger.stranded.items()},
    )
    clashes = find_clashes(building, design.bars)
    cautioned = {
        name: replace(design.elements[name], caution=text)
        for name, text in clash_cautions(clashes).items()
    }
    return replace(
        design,
        elements={**design.elements, **cautioned},
        settings=scope.as_used(settings),
        tributaries=sized.tributaries,
        floor_loads_kPa=gravity.loaded.pressures_kPa,
        typical_floors=sized.reinforced.typical_floors,
        lateral=_with_footings(sized.lateral, founded),
        changes=tuple(_changes(drawn, sized, founded)),
        assumed=tuple(scope.assumed(building, settings)),
        assumptions=(*scope.methods(settings), *design.assumptions),
        not_checked=_once([*scope.not_checked(building, settings), *design.not_checked]),
        warnings=_once(
            [
                *design.warnings,
                *sized.warnings,
                *scope.warnings(building, settings),
                *clash_warnings(clashes),
            ]
        ),
    )


def _with_footings(lateral: Lateral, founded: Founded) -> Lateral:
    """Carry the comparison of takedown and model down onto the footings."""
    on_top: dict[str, Comparison] = {}
    for name, shares in founded.shares.items():
        above = lateral.comparisons[name]
        for footing, share in shares.items():
            so_far = on_top.get(
                footing, Comparison(member=footing, takedown=Loads(), model=Loads())
            )
            on_top[footing] = replace(
                so_far,
                takedown=so_far.takedown + above.takedown * share,
                model=so_far.model + above.model * share,
            )
    return replace(lateral, comparisons={**lateral.comparisons, **on_top})


def _concrete(member: Member, outcome: Outcome, volumes: Mapping[str, float]) -> float:
    if isinstance(member, Other | Special):
        return member.concrete_m3
    if isinstance(member, Footing):
        return float(member.plan.area * member.thickness)
    volume = volumes.get(member.id, 0.0)
    if isinstance(member, Slab) and member.ribs:
        volume -= sum(block.area for block in outcome.blocks) * (
            member.thickness - member.ribs.topping
        )
    return max(volume, 0.0)


def _lap(basis: Basis, db: int) -> Lap:
    edition, fc, fy = basis.edition, basis.settings.materials.fc_MPa, basis.fy
    lengths = (
        development.tension_lap(edition, fc, fy, db),
        development.tension_lap(edition, fc, fy, db, top=True),
        development.compression_lap(fc, fy, db),
        development.hook_length(edition, fc, fy, db),
        development.hook_tail(db),
        development.bend_diameter(db),
    )
    return Lap(db, *(int(-(-length // 10) * 10) for length in lengths))


def _changes(drawn: Building, sized: Sized, founded: Founded) -> Iterator[SizeChange]:
    for before in drawn.members:
        if before.origin == "read" and not isinstance(before, Footing):
            after = founded.building[before.id]
            if after.size != before.size:
                usual = "to match the members that it is built with"
                reason = sized.reasons.get(
                    before.id, "set by an override" if after.size_fixed else usual
                )
                yield SizeChange(before.id, before.size, after.size, reason)
    for name, read in founded.replaced.items():
        sizes = " and ".join(footing.size for footing in read)
        if sizes != founded.building[name].size:
            reason = "footings would overlap" if len(read) > 1 else "bearing, shear or anchorage"
            yield SizeChange(name, sizes, founded.building[name].size, reason)
