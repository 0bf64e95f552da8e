"""The decks in the 3D model: their plates and beams, their loads and their diaphragms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from pipeline.analysis import plate, stiffness
from pipeline.analysis.deck_loads import beam_loads, plate_loads
from pipeline.analysis.grillage import Grillage
from pipeline.analysis.layout import Layout
from pipeline.analysis.plate_model import deck_grillage
from pipeline.analysis.solver import assemble
from pipeline.analysis.whole.ports import Line, Unknowns
from pipeline.loads.gravity import fully_loaded
from pipeline.loads.ledger import TRIBUTARY, Spot
from pipeline.structure.decks import Deck
from pipeline.structure.levels import is_level
from schemas.building import Building
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.members import Beam, Column, Slab, Wall
from schemas.settings import Settings


@dataclass(frozen=True, slots=True)
class Cracking:
    """Shares of gross stiffness, ACI 318 6.6.3.1.2, and the share of a joint that is rigid."""

    columns: float = 0.5
    walls: float = 0.5
    beams: float = 0.5
    flat_slabs: float = 0.25
    other_slabs: float = 0.05  # their beams are designed for the sway, so must attract it
    joints: float = 0.5


@dataclass(frozen=True, slots=True)
class Diaphragm:
    storey: str
    elevation: float
    first: int  # of its three unknowns
    pivot: Array
    outline: shapely.Polygon
    panels: tuple[str, ...]
    main: bool


@dataclass(frozen=True, slots=True)
class Floor:
    layout: Layout
    level: float
    first: int
    plates: sparse.csc_matrix
    recovery: Array  # gives the plates' moments
    grillage: Grillage
    blocks: NDArray[np.intp]  # each node's diaphragm, or -1

    @property
    def dofs(self) -> slice:
        return slice(self.first, self.first + self.layout.size)

    @property
    def stiffness(self) -> sparse.csc_matrix:
        beams = self.grillage.elements
        return self.plates + assemble(self.layout.size, [(beams.stiffness, beams.dofs)])

    def loads(
        self,
        building: Building,
        pressures: Mapping[str, Loads],
        spots: Mapping[str, Sequence[Spot]],
    ) -> Array:
        """(unknowns, [D, L, Lr, S])"""
        loads = plate_loads(self.layout, building, pressures, spots, TRIBUTARY)
        on_beams = beam_loads(self.layout, self.grillage, spots, TRIBUTARY)
        on_beams.add_to(loads, self.layout, self.grillage)
        return fully_loaded(loads.T).T

    def line(self, member: str, diaphragms: Sequence[Diaphragm], unknowns: Unknowns) -> Line:
        """Where a member meets this floor. A ramp holds it up, but is no brace."""
        nodes = self.layout.chains[member].nodes
        places, block = self.layout.mesh.nodes[nodes], int(self.blocks[nodes].max())
        if block < 0:
            return Line(places, self.first + 3 * nodes, unknowns.new(3), places.mean(0), None)
        held_by = diaphragms[block]
        return Line(places, self.first + 3 * nodes, held_by.first, held_by.pivot, block)


def add_floor(
    deck: Deck,
    layout: Layout,
    building: Building,
    settings: Settings,
    cracking: Cracking,
    unknowns: Unknowns,
    diaphragms: list[Diaphragm],
) -> Floor:
    slabs = [m for m in map(building.__getitem__, layout.panels) if isinstance(m, Slab)]
    shares = [cracking.flat_slabs if s.system == "flat" else cracking.other_slabs for s in slabs]
    rigidities = stiffness.plate_rigidities(layout, building, settings)
    rigidities = rigidities * np.array(shares)[layout.mesh.regions, None, None]
    matrices, recovery = plate.matrices(layout.mesh, rigidities)
    batches = [
        (matrices, plate.dofs(layout.mesh)),
        stiffness.arms(layout, rigidities),
    ]
    grillage = _with_joints(
        deck_grillage(layout, building, settings, cracking.beams), layout, building, cracking.joints
    )
    first = unknowns.new(layout.size)
    blocks = np.full(len(layout.mesh.nodes), -1, np.intp)
    members = [
        m
        for m in map(building.__getitem__, (*layout.panels, *layout.beams))
        if isinstance(m, Slab | Beam)
    ]
    if deck.main or all(map(is_level, members)) or (slabs and all(slab.roof for slab in slabs)):
        for nodes in _blocks(layout, building):
            blocks[nodes] = len(diaphragms)
            diaphragms.append(_diaphragm(deck, layout, nodes, building, unknowns.new(3)))
    level = float(np.median([member.top for member in members]))
    return Floor(layout, level, first, assemble(layout.size, batches), recovery, grillage, blocks)


def _with_joints(grillage: Grillage, layout: Layout, building: Building, rigid: float) -> Grillage:
    """Stiffen the elements that lie within a column, as a rigid end of that length would."""
    elements = grillage.elements
    stiffer = np.ones(len(elements.lengths))
    for name, rows in grillage.rows.items():
        beam = building[name]
        assert isinstance(beam, Beam)
        for bearing, row in zip(beam.bearings, (rows.start, rows.stop - 1), strict=True):
            if bearing and bearing.kind == "column":
                stiffer[row] /= max(1 - rigid * bearing.face / elements.lengths[row], 0.2)
    return replace(
        grillage, elements=replace(elements, local=elements.local * stiffer[:, None, None])
    )


def _blocks(layout: Layout, building: Building) -> list[NDArray[np.intp]]:
    """The nodes of each piece of the deck that has a column or wall to hold it sideways."""
    triangles, count = layout.mesh.triangles, len(layout.mesh.nodes)
    links = [triangles[:, :2], triangles[:, 1:], layout.arms]
    links += [np.column_stack([c.nodes[:-1], c.nodes[1:]]) for c in layout.chains.values()]
    pairs = np.concatenate(links)
    graph = sparse.coo_matrix((np.ones(len(pairs)), pairs.T), shape=(count, count))
    labels = connected_components(graph, directed=False)[1]
    uprights = [name for name in layout.supports if isinstance(building[name], Column | Wall)]
    held = sorted({int(labels[layout.chains[name].nodes[0]]) for name in uprights})
    return [np.flatnonzero(labels == label) for label in held]


def _diaphragm(
    deck: Deck, layout: Layout, nodes: NDArray[np.intp], building: Building, first: int
) -> Diaphragm:
    places = layout.mesh.nodes[nodes]
    regions = np.unique(layout.mesh.regions[np.isin(layout.mesh.triangles[:, 0], nodes)])
    panels = tuple(layout.panels[region] for region in regions)
    beams = [name for name in layout.beams if layout.chains[name].nodes[0] in nodes]
    elevation = float(np.median([building[name].top for name in (*panels, *beams)] or [0.0]))
    outline = shapely.multipoints(places).convex_hull.buffer(0.01, quad_segs=1)
    return Diaphragm(deck.storey, elevation, first, places.mean(0), outline, panels, deck.main)
