"""From members as a file shows them to spans, storey-high uprights and panels in one graph."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.structure import ground
from pipeline.structure.beam_lines import join_beams, off_walls, up_to_slab
from pipeline.structure.beam_supports import split_beams
from pipeline.structure.decks import on_a_level, storey_of
from pipeline.structure.fit import refit
from pipeline.structure.floors import split_slabs
from pipeline.structure.grid import with_grid
from pipeline.structure.levels import standing_on
from pipeline.structure.naming import name_members
from pipeline.structure.plan_index import PlanIndex
from pipeline.structure.runs import chain_runs
from pipeline.structure.shafts import with_pits
from pipeline.structure.spans import choose_spans
from pipeline.structure.supports import link
from pipeline.structure.uprights import merged_ids, split_uprights
from pipeline.structure.walls import hanging_as_beams, join_walls
from schemas.building import Building
from schemas.fabric import SetAside
from schemas.members import Beam, Column, Member, Slab, Wall
from schemas.settings import Settings
from schemas.sharing import Share, in_turn

_SHORTEST_PIECE = 0.05


def connect(building: Building, settings: Settings, share: Share = in_turn) -> Building:
    snap = settings.input.snap_m
    building = hanging_as_beams(building.updated(ground.propose_ground_slab(building)))
    uprights = _uprights(building, settings)
    runs = _runs(building, uprights, snap)
    beams = [span for run in runs for span in run]
    floors = split_slabs(building, [*beams, *uprights], snap, share)
    floors = with_pits(building, floors) if settings.soil.lift_pit_m else floors
    rest = [
        replace(m, storey=standing_on(building.storeys, m.levels[0]).name)
        for m in building.members
        if not isinstance(m, Slab | Beam | Column | Wall)
    ]
    named = name_members([*uprights, *floors, *rest], runs)
    connected = refit(link(_accounting_for(building, named), snap))
    return with_grid(ground.facing_soil(choose_spans(connected, settings)))


def _uprights(building: Building, settings: Settings) -> list[Column | Wall]:
    snap = settings.input.snap_m
    pieces = split_uprights(building, snap)
    walls = join_walls([piece for piece in pieces if isinstance(piece, Wall)], snap)
    columns = [piece for piece in pieces if isinstance(piece, Column)]
    return ground.sink(building, [*columns, *walls], settings)


def _runs(building: Building, uprights: Sequence[Column | Wall], snap: float) -> list[list[Beam]]:
    slabs, index = PlanIndex(building.every(Slab)), PlanIndex(uprights)
    walls = PlanIndex(upright for upright in uprights if isinstance(upright, Wall))
    beams = [up_to_slab(b, slabs) for b in building.every(Beam) if b.length > _SHORTEST_PIECE]
    beams = ground.across_footings(beams, building, index)
    beams += ground.propose_ground_beams(building, uprights)
    lines = [part for line in join_beams(beams, index, snap) for part in off_walls(line, walls)]
    spans = []
    for span in split_beams(lines, index, snap):
        storey = storey_of(span, building.storeys)
        buried = storey == building.storeys[0] and (
            on_a_level(span, building.storeys) or span.top < storey.elevation
        )
        spans.append(replace(span, storey=storey.name, role="ground_beam" if buried else "beam"))
    return chain_runs(spans)


def _accounting_for(source: Building, members: Sequence[Member]) -> Building:
    """The building of these members, with whatever joining swallowed listed as set aside."""
    kept = {*merged_ids(members), *(entry.source_id for entry in source.set_aside)}
    reasons = {
        source_id: f"{member.kind} within a wall or a joint, and designed as part of it"
        for member in source.members
        for source_id in member.source_ids
        if source_id not in kept
    }
    lost = (SetAside(source_id, reason) for source_id, reason in reasons.items())
    notes = [
        f"{count} {kind}s in the source became {after} after joining and cutting at supports."
        for kind, of in (("column", Column), ("wall", Wall), ("beam", Beam), ("slab", Slab))
        if (count := sum(m.origin == "read" for m in source.every(of)))
        and (after := sum(isinstance(m, of) and m.origin == "read" for m in members)) != count
    ]
    return replace(source.with_members(members), set_aside=(*source.set_aside, *lost)).noting(notes)
