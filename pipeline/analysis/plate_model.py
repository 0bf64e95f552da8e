"""A deck as plates and beams that deflect together, on the columns and walls round it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from pipeline.analysis import plate, stiffness
from pipeline.analysis.deck_loads import Cases, beam_loads, plate_loads
from pipeline.analysis.grillage import Grillage
from pipeline.analysis.layout import Layout
from pipeline.analysis.solver import Solver, assemble
from pipeline.loads.gravity import fully_loaded
from pipeline.loads.ledger import CONTINUOUS, Spot
from schemas.building import Building
from schemas.errors import InternalError
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.members import Beam, Column, Member
from schemas.plates import FloorForces
from schemas.settings import Settings

CRACKED_TWISTING = 0.1


@dataclass(frozen=True, slots=True)
class Continuous:
    floor: FloorForces
    beam_forces: Mapping[str, Array]  # end forces of each beam's elements
    springs: Sequence[tuple[stiffness.Springs, Array]]
    arriving: Mapping[str, Array]  # by support: (nodes of its chain, [D, L, Lr, S])


def deck_grillage(
    layout: Layout, building: Building, settings: Settings, bending: float
) -> Grillage:
    beams = [m for m in map(building.__getitem__, layout.beams) if isinstance(m, Beam)]
    moduli = [stiffness.modulus_kPa(beam, settings) for beam in beams]
    return Grillage.of(layout, beams, moduli, bending, CRACKED_TWISTING * bending)


def solve_continuous(
    layout: Layout,
    building: Building,
    settings: Settings,
    pressures: Mapping[str, Loads],
    spots: Mapping[str, Sequence[Spot]],
) -> Continuous:
    mesh = layout.mesh
    rigidities = stiffness.plate_rigidities(layout, building, settings)
    matrices, recovery = plate.matrices(mesh, rigidities)
    plates = assemble(
        layout.size, [(matrices, plate.dofs(mesh)), stiffness.arms(layout, rigidities)]
    )
    grillage = deck_grillage(layout, building, settings, 1.0)
    springs = stiffness.springs(layout, building, settings)
    frame = [(grillage.elements.stiffness, grillage.elements.dofs), *(s.batch for s in springs)]

    on_plates = plate_loads(layout, building, pressures, spots, CONTINUOUS)
    on_beams = beam_loads(layout, grillage, spots, CONTINUOUS)
    loads = on_plates + _offset_columns(layout, building, spots)
    on_beams.add_to(loads, layout, grillage)
    moved = Solver(plates + assemble(layout.size, frame)).solve(loads)

    held = [(each, each.forces(moved)) for each in springs]
    below = {each.member: forces[:, 0] for each, forces in held if each.below}
    if not np.allclose(sum(f.sum(0) for f in below.values()), loads[::3].sum(0), 1e-4, 0.01):
        raise InternalError(f"The floor on {layout.supports[0]} is not in equilibrium.")
    handed = (on_plates - plates @ moved)[::3].T
    floor = FloorForces(
        panels=layout.panels,
        mesh=mesh,
        moments=plate.moments(mesh, recovery.astype(np.float32), moved.astype(np.float32)).astype(
            np.float32
        ),
        deflections=moved[::3].T,
        reactions=_reactions(layout, held),
        edge_loads={
            name: (chain.nodes, handed[:, chain.nodes])
            for name in (*layout.supports, *layout.beams)
            if len((chain := layout.chains[name]).nodes) > 1
        },
        pressures_kPa={name: pressures[name] for name in layout.panels},
        standing={name: tuple(map(_standing, spots.get(name, ()))) for name in layout.panels},
        sway={},
    )
    forces = grillage.elements.end_forces(moved, on_beams.spread)
    return Continuous(
        floor,
        {name: forces[rows] for name, rows in grillage.rows.items()},
        held,
        {name: fully_loaded(forces.T).T for name, forces in below.items()},
    )


def stands_off_centre(spot: Spot, support: Member, building: Building) -> bool:
    """Whether a load on a column comes from a column above it that is not on its axis."""
    from_a_column = spot.source in building and isinstance(building[spot.source], Column)
    return (
        from_a_column
        and isinstance(support, Column)
        and math.dist(spot.points[0], support.centre) > 0.002
    )


def _offset_columns(
    layout: Layout, building: Building, spots: Mapping[str, Sequence[Spot]]
) -> Array:
    """The moment at a joint where a column stands off the centre of the one below."""
    cases = Cases(len(layout.panels))
    moments = np.zeros((layout.size, cases.count))
    levels = [building[name].top for name in (*layout.panels, *layout.beams)]
    for name in layout.supports:
        column, node = building[name], layout.chains[name].nodes[0]
        if isinstance(column, Column) and min(abs(z - column.top) for z in levels) < 0.5:
            for spot in spots.get(name, ()):
                if stands_off_centre(spot, column, building):
                    offset = spot.points[0] - column.centre
                    loads = cases.of(spot.loads[CONTINUOUS])
                    moments[3 * node + 1 : 3 * node + 3] += np.outer(offset, loads)
    return moments


def about_centre(springs: stiffness.Springs, forces: Array) -> Array:
    """[P, P ex, P ey] about the middle of the springs' chain, as (cases, 3)."""
    points = springs.chain.points
    arms = points - (points[0] + points[-1]) / 2
    total = forces.sum(0)
    total[1:] += arms.T @ forces[:, 0]
    return np.asarray(total.T)


def _reactions(layout: Layout, held: Sequence[tuple[stiffness.Springs, Array]]) -> dict[str, Array]:
    supports = {id(layout.chains[name]): name for name in layout.supports}
    reactions: dict[str, Array] = {}
    for springs, forces in held:
        if name := supports.get(id(springs.chain)):
            reactions[name] = reactions.get(name, 0.0) + about_centre(springs, forces)
    return reactions


def _standing(spot: Spot) -> tuple[str, shapely.Point | shapely.LineString, Loads]:
    points, loads = spot.points, Loads.of(spot.loads[CONTINUOUS])
    if len(points) == 1:
        return (spot.source, shapely.Point(points[0]), loads)
    # Each sample stands for half a step to either side of it.
    first, last = 1.5 * points[0] - 0.5 * points[1], 1.5 * points[-1] - 0.5 * points[-2]
    return (spot.source, shapely.LineString([first, *points, last]).simplify(0.01), loads)
