"""The plates whose slabs must be designed, and which of them have settled already."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analysis.sway import Sway
from pipeline.analysis.takedown import Gravity
from pipeline.members.basis import Basis
from pipeline.members.slabs import design_slabs
from pipeline.sizing.typical import Twin, same_forces
from schemas.design import Outcome
from schemas.fabric import Storey
from schemas.geometry import Array
from schemas.plates import FloorForces

FloorMemory = dict[str, tuple["Plate", list[Outcome]]]  # by first panel, its last design


@dataclass(frozen=True, slots=True)
class Plate:
    """One deck of the first of `storeys`, under the worst sway of them all."""

    storeys: Sequence[Storey]
    forces: FloorForces
    sway: dict[str, tuple[Array, float]]
    felt: object  # the part of the sway that bears on its design

    def design(self, basis: Basis) -> list[Outcome]:
        return design_slabs(basis, self.storeys[0].name, replace(self.forces, sway=self.sway))

    def is_settled(self, memory: FloorMemory) -> bool:
        before, outcomes = memory.get(self.forces.panels[0], (None, []))
        same = before is not None and before.forces is self.forces and before.felt == self.felt
        return same and not any(outcome.grown for outcome in outcomes)


def _floors(storey: Storey, gravity: Gravity) -> list[FloorForces]:
    return [
        deck.continuous.floor
        for deck in gravity.decks
        if deck.prepared.deck.storey == storey.name and deck.prepared.layout.panels
    ]


def equally_loaded(storeys: Sequence[Storey], gravity: Gravity) -> list[list[Storey]]:
    groups: list[list[Storey]] = []
    for storey in storeys:
        ours = _floors(storey, gravity)
        if group := next((g for g in groups if same_forces(_floors(g[0], gravity), ours)), None):
            group.append(storey)
        else:
            groups.append([storey])
    return groups


def plates_of(
    basis: Basis, storeys: Sequence[Storey], gravity: Gravity, sway: Sway
) -> Iterator[Plate]:
    twins = [Twin.between(basis.building, storeys[0], storey) for storey in storeys[1:]]
    for floor in _floors(storeys[0], gravity):
        swaying = {}
        for column in floor.reactions:
            alike = [column, *(twin.ids.get(column, column) for twin in twins)]
            if moments := [sway.joints[name] for name in alike if name in sway.joints]:
                drift = max(sway.drift_ratios.get(name, 0.0) for name in alike)
                swaying[column] = (np.max(moments, axis=0), drift)
        direct = {m.id for panel in floor.panels for m in basis.building.supports(panel)}
        felt = (basis.ductility, {c: (*m, d) for c, (m, d) in swaying.items() if c in direct})
        yield Plate(storeys, floor, swaying, felt)
