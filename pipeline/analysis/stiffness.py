"""The stiffness of a deck's plates, and of the columns and walls that hold it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.analysis import grillage, plate
from pipeline.analysis.layout import Chain, Layout
from pipeline.codes.aci318.materials import elastic_modulus
from schemas.building import Building
from schemas.geometry import Array, direction
from schemas.members import Column, DropPanel, Member, Slab, Wall
from schemas.settings import Settings

Batch = tuple[Array, NDArray[np.intp]]

_WALL_BENDING = 0.5  # out of its plane a wall is lightly reinforced, and cracks
_WALL_PIER = 1.0  # length of wall that holds a beam in line with it
_RIGID_KN_PER_M = 1e7
_NEARLY_FREE = 10.0  # kNm a radian: keeps a hinged support from being a mechanism
_ARM_WIDTH = 0.5


def modulus_kPa(member: Member, settings: Settings) -> float:
    return 1e3 * elastic_modulus(member.fc_MPa or settings.materials.fc_MPa)


def slab_rigidity(slab: Slab, modulus: float) -> Array:
    if slab.ribs is None:
        return plate.isotropic(modulus, slab.thickness)
    ribs = slab.ribs
    along = modulus * grillage.tee_inertia(ribs.width, slab.thickness, ribs.spacing, ribs.topping)
    topping = plate.isotropic(modulus, ribs.topping)
    across = along / ribs.spacing if slab.system == "waffle" else topping[0, 0]
    # Ribs carry no torsion steel, so only the topping resists twisting.
    return plate.orthotropic(along / ribs.spacing, across, topping[2, 2], slab.span_angle or 0.0)


def plate_rigidities(layout: Layout, building: Building, settings: Settings) -> Array:
    slabs = [m for m in map(building.__getitem__, layout.panels) if isinstance(m, Slab)]
    table = np.array([slab_rigidity(slab, modulus_kPa(slab, settings)) for slab in slabs])
    rigidities: Array = table.reshape(-1, 3, 3)[layout.mesh.regions]
    x, y = layout.mesh.nodes[layout.mesh.triangles].mean(1).T
    for drop in building.every(DropPanel):
        if drop.column in layout.supports:
            thickened = plate.isotropic(modulus_kPa(drop, settings), drop.thickness)
            rigidities[shapely.contains_xy(drop.plan, x, y)] = thickened
    return rigidities


def arms(layout: Layout, rigidities: Array) -> Batch:
    strip = _ARM_WIDTH * (float(rigidities[:, 0, 0].max()) if len(rigidities) else 1e4)
    each = np.full(len(layout.arms), strip)
    places = layout.mesh.nodes
    batch = grillage.elements(places[layout.arms], layout.arms, places, each, each)
    return batch.stiffness, batch.dofs


def second_moments(column: Column) -> Array:
    """The integral of r r' over the section, in the building's axes."""
    x, y = (np.array(column.outline.exterior.coords) - column.centre).T
    cross = x[:-1] * y[1:] - x[1:] * y[:-1]
    xx = (cross * (x[:-1] ** 2 + x[:-1] * x[1:] + x[1:] ** 2)).sum() / 12
    yy = (cross * (y[:-1] ** 2 + y[:-1] * y[1:] + y[1:] ** 2)).sum() / 12
    mixed = x[:-1] * y[1:] + 2 * x[:-1] * y[:-1] + 2 * x[1:] * y[1:] + x[1:] * y[:-1]
    xy = (cross * mixed).sum() / 24
    tensor: Array = np.sign(cross.sum()) * np.array([[xx, xy], [xy, yy]])
    return tensor


def node_lengths(chain: Chain) -> Array:
    """The length of a chain that each node stands for."""
    half = np.diff(chain.stations) / 2
    lengths: Array = np.append(half, 0.0) + np.insert(half, 0, 0.0)
    return lengths


@dataclass(frozen=True, slots=True)
class Springs:
    """A member under or over a deck, as springs at the nodes of a chain, its far end fixed."""

    member: str
    below: bool
    chain: Chain
    matrices: Array  # (nodes, 3, 3)

    @property
    def batch(self) -> Batch:
        return self.matrices, 3 * self.chain.nodes[:, None] + np.arange(3)

    def forces(self, displacements: Array) -> Array:
        """What the deck puts on it: (nodes, [P, P ex, P ey], cases)."""
        return self.matrices @ displacements[self.batch[1]]


def springs(layout: Layout, building: Building, settings: Settings) -> list[Springs]:
    found = []
    for name in layout.supports:
        support, chain = building[name], layout.chains[name]
        found.append(Springs(name, True, chain, _spring_matrices(support, chain, settings, True)))
        for above in _continuing(support, building, layout):
            matrices = _spring_matrices(above, chain, settings, False)
            found.append(Springs(above.id, False, chain, matrices))
    for name in layout.riders:
        if isinstance(rider := building[name], Column):
            chain = layout.chains[name]
            found.append(
                Springs(name, False, chain, _spring_matrices(rider, chain, settings, False))
            )
    return found


def _continuing(support: Member, building: Building, layout: Layout) -> Sequence[Member]:
    """What stands on a support at this deck, and so shares the joint's moment."""
    if not isinstance(support, Column | Wall):
        return []
    levels = [building[name].top for name in (*layout.panels, *layout.beams)]
    if min(abs(level - support.top) for level in levels) > 1.0:
        return []
    return [
        above
        for above in building.carried_by(support.id)
        if isinstance(above, Column | Wall) and above.stack == support.stack and above.joint_depth
    ]


def _spring_matrices(member: Member, chain: Chain, settings: Settings, below: bool) -> Array:
    matrices = np.zeros((len(chain.nodes), 3, 3))
    if not isinstance(member, Column | Wall):
        matrices[:] = np.diag([_RIGID_KN_PER_M, _NEARLY_FREE, _NEARLY_FREE])
        return matrices
    per_height = modulus_kPa(member, settings) / max(member.top - member.bottom, 1.0)
    if isinstance(member, Column):
        matrices[:, 1:, 1:] = 4 * per_height * second_moments(member)
        area = np.array([member.section.polygon.area])
    else:
        along = np.array(direction(member.start, member.end))
        across = np.eye(2) - np.outer(along, along)
        lengths = node_lengths(chain)
        out_of_plane = _WALL_BENDING * lengths * member.thickness**3 / 12
        in_plane = np.zeros(len(lengths))
        in_plane[[0, -1]] = member.thickness * min(member.length, _WALL_PIER) ** 3 / 12
        inertia = out_of_plane[:, None, None] * (across + 0.01 * np.eye(2))
        matrices[:, 1:, 1:] = (
            4 * per_height * (inertia + np.multiply.outer(in_plane, np.eye(2) - across))
        )
        area = lengths * member.thickness
    # Floors are levelled as they are built, so supports are far stiffer than their own shortening.
    matrices[:, 0, 0] = below * per_height * area * (20.0 if isinstance(member, Column) else 2.0)
    return matrices
