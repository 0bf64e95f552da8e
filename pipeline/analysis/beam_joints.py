"""What a wide beam hands to a column or wall: its shear, and the moment left unbalanced there."""

import math
from collections.abc import Iterable

import numpy as np
import shapely

from pipeline.analysis.sway import Sway
from pipeline.analysis.takedown import DeckResult
from pipeline.loads import gravity as combine
from schemas.building import Building
from schemas.forces import Transfer
from schemas.geometry import Array, direction
from schemas.members import Beam

_OVERHANG_M = 0.05
_NONE = np.zeros((2, 1))

Joints = dict[object, tuple[Transfer, ...]]  # found once for the two spans that meet at each


def _may_punch(beam: Beam, end: int, building: Building) -> bool:
    """Whether it reaches past the side of its upright, or may when it has grown."""
    bearing = beam.bearings[end]
    if not bearing or bearing.kind not in ("column", "wall") or bearing.support not in building:
        return False
    if beam.hidden:
        return True
    ux, uy = direction(beam.axis[-end], beam.axis[(1, -2)[end]])
    corners = shapely.get_coordinates(building[bearing.support].outline)
    across = (corners - beam.axis[-end]) @ (-uy, ux)
    return bool(min(across.max(), -across.min()) < beam.width / 2 - _OVERHANG_M)


def transfers(
    beam: Beam,
    end: int,
    deck: DeckResult,
    building: Building,
    sway: Sway,
    quake: float,
    known: Joints,
) -> tuple[Transfer, ...]:
    """The combinations that can govern at one end. `quake` multiplies the earthquake."""
    bearing = beam.bearings[end]
    if not bearing or not _may_punch(beam, end, building):
        return ()
    joint = (id(deck), bearing.support, beam.run, beam.place + end, quake)
    if joint in known:
        return known[joint]
    sides = [(beam.id, end)] + [
        (other.id, 1 - end)
        for other in building.carried_by(bearing.support)
        if isinstance(other, Beam)
        and (other.run, other.place) == (beam.run, beam.place + 2 * end - 1)
    ]

    def handed(forces: Array, at: int) -> Array:
        return -forces[-at, 3 * at : 3 * at + 2]

    names, factors, weights = sway.table
    added, leaning = np.zeros((len(names), 2)), np.zeros((4, 2))
    for name, at in sides:
        if name in sway.beams:
            lateral = handed(sway.beams[name][1], at)
            added += weights @ lateral.T[: weights.shape[1]]
        if name in sway.leaning_beams:
            leaning += handed(sway.leaning_beams[name][1], at).T
    if quake != 1:
        added[len(combine.STRENGTH) :][[row.seismic for row in sway.strength]] *= quake
    added += factors @ leaning
    found = []
    for model in (deck.continuous.beam_forces, deck.takedown.beam_forces):
        if beam.id not in model:
            continue
        shear, moment = sum(handed(model[name], at) for name, at in sides if name in model) + _NONE
        rows = factors @ combine.worst_pattern(np.array([shear, moment, -moment]).T)
        rows = (rows + added[:, [0, 1, 1]] * (1, 1, -1)).round(1)
        order = np.argsort(-rows[:, 0], kind="stable")
        # As `governing` does, but before there are hundreds of records to sort.
        record = np.maximum.accumulate(rows[order, 1:])
        rises = np.vstack([(True, True), record[1:] > record[:-1]])
        found += [
            Transfer(
                str(names[order[i]]), rows.item(order[i], 0), record.item(i, way) * (1, -1)[way]
            )
            for i, way in np.argwhere(rises).tolist()
        ]
    return known.setdefault(joint, governing(found))


def governing(found: Iterable[Transfer]) -> tuple[Transfer, ...]:
    """A transfer can govern only if every one with more shear has less moment, one way."""
    kept, least, most = [], math.inf, -math.inf
    for each in sorted(found, key=lambda each: -each.shear):
        if not least <= each.moment <= most:
            kept.append(each)
            least, most = min(least, each.moment), max(most, each.moment)
    return tuple(kept)
