"""Reinforce and check every member above the footings, at its present size."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from pipeline.analysis.beam_forces import worse
from pipeline.analysis.sway import Sway
from pipeline.analysis.takedown import Gravity
from pipeline.members.basis import Basis
from pipeline.members.beams import design_beams
from pipeline.members.columns import check_joints, design_columns
from pipeline.members.slabs import design_slabs
from pipeline.members.stairs import design_stairs
from pipeline.members.walls import design_walls
from pipeline.sizing.typical import Twin, alike_with_supports, same_forces
from schemas.bars import Bar
from schemas.design import Outcome
from schemas.fabric import Storey
from schemas.forces import Envelope, UprightForces
from schemas.members import Beam, Column, Member, Slab
from schemas.plates import FloorForces

# By its first panel: the forces and sway that a floor last settled under, and its outcomes.
FloorMemory = dict[str, tuple[FloorForces, object, list[Outcome]]]


@dataclass(frozen=True, slots=True)
class Demands:
    gravity: Gravity
    sway: Sway
    envelopes: Mapping[str, Envelope]
    uprights: Mapping[str, UprightForces]
    settled: FloorMemory = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Reinforced:
    outcomes: Mapping[str, Outcome]
    typical_floors: tuple[tuple[str, ...], ...]

    @property
    def asking(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes.values() if outcome.grown]


def reinforce(
    basis: Basis,
    demands: Demands,
    only: Collection[str] | None = None,
    so_far: Reinforced | None = None,
) -> Reinforced:
    """The uprights, and the floors that hold any of `only`, or all. `so_far` is not done again."""
    building = basis.building
    outcomes = dict(so_far.outcomes) if so_far else {}

    def add(designed: Iterable[Outcome]) -> None:
        outcomes.update((outcome.member.id, outcome) for outcome in designed)

    def due(kind: type[Member], storeys: Sequence[Storey]) -> bool:
        names = {member.id for storey in storeys for member in building.every(kind, storey.name)}
        return names.isdisjoint(outcomes) and (only is None or not names.isdisjoint(only))

    if so_far is None:
        add([*design_columns(basis, demands.uprights), *design_walls(basis, demands.uprights)])
        add(design_stairs(basis))
    upright_bars = {name: outcomes[name].bars for name in demands.uprights if name in outcomes}
    typical = []
    for storeys in alike_with_supports(building):
        if due(Beam, storeys):
            add(_beams(basis, storeys, demands.envelopes, upright_bars))
        for equal in _equally_loaded(storeys, demands.gravity):
            if due(Slab, equal):
                add(_slabs(basis, equal, demands))
            typical.append(tuple(storey.name for storey in equal))
    if only is None:
        columns, beams = (
            [outcome for outcome in outcomes.values() if isinstance(outcome.member, kind)]
            for kind in (Column, Beam)
        )
        add(check_joints(basis, columns, beams, demands.uprights))
    ordered = {m.id: outcomes[m.id] for m in building.members if m.id in outcomes}
    return Reinforced(ordered, tuple(group for group in typical if len(group) > 1))


def _twins(basis: Basis, storeys: Sequence[Storey]) -> list[Twin]:
    return [Twin.between(basis.building, storeys[0], storey) for storey in storeys[1:]]


def _with_copies(outcomes: Sequence[Outcome], twins: Iterable[Twin]) -> list[Outcome]:
    return [*outcomes, *(twin.outcome(outcome) for twin in twins for outcome in outcomes)]


def _beams(
    basis: Basis,
    storeys: Sequence[Storey],
    envelopes: Mapping[str, Envelope],
    column_bars: Mapping[str, Sequence[Bar]],
) -> list[Outcome]:
    twins = _twins(basis, storeys)
    worst = {
        beam.id: reduce(worse, (envelopes[twin.ids[beam.id]] for twin in twins), envelopes[beam.id])
        for beam in basis.building.every(Beam, storeys[0].name)
        if beam.id in envelopes
    }
    # The beams' bars are copied to every twin, so they must pass the columns' bars of all.
    in_the_way = dict(column_bars)
    for twin in twins:
        for ours, theirs in twin.ids.items():
            if theirs in column_bars:
                verticals = (bar for bar in column_bars[theirs] if bar.role == "vertical")
                in_the_way[ours] = [*in_the_way.get(ours, ()), *map(twin.brought_back, verticals)]
    return _with_copies(design_beams(basis, storeys[0].name, worst, in_the_way), twins)


def _floors(storey: Storey, gravity: Gravity) -> list[FloorForces]:
    return [
        deck.continuous.floor
        for deck in gravity.decks
        if deck.prepared.deck.storey == storey.name and deck.prepared.layout.panels
    ]


def _equally_loaded(storeys: Sequence[Storey], gravity: Gravity) -> list[list[Storey]]:
    groups: list[list[Storey]] = []
    for storey in storeys:
        ours = _floors(storey, gravity)
        if group := next((g for g in groups if same_forces(_floors(g[0], gravity), ours)), None):
            group.append(storey)
        else:
            groups.append([storey])
    return groups


def _slabs(basis: Basis, storeys: Sequence[Storey], demands: Demands) -> list[Outcome]:
    twins, sway = _twins(basis, storeys), demands.sway
    outcomes = []
    for floor in _floors(storeys[0], demands.gravity):
        swaying = {}
        for column in floor.reactions:
            alike = [column, *(twin.ids.get(column, column) for twin in twins)]
            if moments := [sway.joints[name] for name in alike if name in sway.joints]:
                drift = max(sway.drift_ratios.get(name, 0.0) for name in alike)
                swaying[column] = (np.max(moments, axis=0), drift)
        direct = {m.id for panel in floor.panels for m in basis.building.supports(panel)}
        felt = (basis.ductility, {c: (*m, d) for c, (m, d) in swaying.items() if c in direct})
        before = demands.settled.get(floor.panels[0])
        if before and before[0] is floor and before[1] == felt:
            designed = before[2]
        else:
            designed = design_slabs(basis, storeys[0].name, replace(floor, sway=swaying))
            if not any(outcome.grown for outcome in designed):
                demands.settled[floor.panels[0]] = (floor, felt, designed)
        outcomes += designed
    return _with_copies(outcomes, twins)
