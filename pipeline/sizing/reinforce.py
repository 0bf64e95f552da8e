"""Reinforce and check every member above the footings, at its present size."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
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
from schemas.members import Beam
from schemas.plates import FloorForces


@dataclass(frozen=True, slots=True)
class Demands:
    gravity: Gravity
    sway: Sway
    envelopes: Mapping[str, Envelope]
    uprights: Mapping[str, UprightForces]


@dataclass(frozen=True, slots=True)
class Reinforced:
    outcomes: Mapping[str, Outcome]
    typical_floors: tuple[tuple[str, ...], ...]


def reinforce(basis: Basis, demands: Demands) -> Reinforced:
    columns, outcomes = (
        design_columns(basis, demands.uprights),
        design_walls(basis, demands.uprights),
    )
    column_bars = {outcome.member.id: outcome.bars for outcome in (*columns, *outcomes)}
    beams: list[Outcome] = []
    typical = []
    for storeys in alike_with_supports(basis.building):
        beams += _beams(basis, storeys, demands.envelopes, column_bars)
        for equal in _equally_loaded(storeys, demands.gravity):
            outcomes += _slabs(basis, equal, demands)
            typical.append(tuple(storey.name for storey in equal))
    columns = check_joints(basis, columns, beams, demands.uprights)
    outcomes = [*columns, *beams, *outcomes, *design_stairs(basis)]
    by_id = {outcome.member.id: outcome for outcome in outcomes}
    return Reinforced(by_id, tuple(group for group in typical if len(group) > 1))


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
    return _with_copies(design_beams(basis, storeys[0].name, worst, column_bars), twins)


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
        outcomes += design_slabs(basis, storeys[0].name, replace(floor, sway=swaying))
    return _with_copies(outcomes, twins)
