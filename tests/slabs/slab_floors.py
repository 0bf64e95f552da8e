"""Small floors on rigid beams and walls and on sprung columns, analysed for the slab tests."""

import itertools
import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from pipeline.analysis import plate
from pipeline.analysis.solver import Solver, assemble
from pipeline.members.basis import Basis
from pipeline.members.slabs import design_slabs
from pipeline.sections.flexure import Tee
from schemas.building import Building
from schemas.geometry import Placement
from schemas.loads import Loads
from schemas.members import Beam, Column, DropPanel, Ribs, Section, Slab, Wall
from schemas.plates import FIRST_LIVE, FloorForces
from schemas.settings import Settings
from tests.meshes import triangulate

TOP = 3.0
MODULUS = 4700 * math.sqrt(28) * 1e3


def slab(plan, thickness=0.2, system="solid", **more):
    plan = shapely.box(*plan) if isinstance(plan, tuple) else plan
    ribs = {"ribbed": Ribs(0.12, 0.52, 0.08), "waffle": Ribs(0.14, 0.54, 0.08)}.get(system)
    more = {"top": TOP, "ribs": ribs, "one_way": system == "ribbed", **more}
    return Slab(id="", storey="1", plan=plan, thickness=thickness, system=system, **more)


def beam(start, end, width=0.3, depth=0.6, **more):
    return Beam(id="", storey="1", axis=(start, end), width=width, depth=depth, top=TOP, **more)


def wall(start, end, thickness=0.25):
    return Wall(id="", storey="0", start=start, end=end, thickness=thickness, bottom=0.0, top=TOP)


def column(x, y, b=0.4, h=0.4, shape="rectangle"):
    return Column(id="", storey="0", centre=(x, y), section=Section(shape, b, h), bottom=0, top=TOP)


def ring(plan, **size):
    """Beams on every edge of a plan."""
    corners = (shapely.box(*plan) if isinstance(plan, tuple) else plan).exterior.coords[:]
    return [beam(a, b, **size) for a, b in itertools.pairwise(corners)]


def bays(xs, ys):
    return [
        (x0, y0, x1, y1) for x0, x1 in itertools.pairwise(xs) for y0, y1 in itertools.pairwise(ys)
    ]


def beam_grid(xs, ys, **size):
    along = [beam((a, y), (b, y), **size) for y in ys for a, b in itertools.pairwise(xs)]
    return along + [beam((x, a), (x, b), **size) for x in xs for a, b in itertools.pairwise(ys)]


def flat_plate(xs, ys, thickness=0.25, side=0.5):
    """Columns on a grid, flush with the slab's edge."""
    edges = [[at[0] - side / 2, *at[1:-1], at[-1] + side / 2] for at in (xs, ys)]
    panels = [slab(bay, thickness, "flat") for bay in bays(*edges)]
    return panels + [column(x, y, side, side) for x in xs for y in ys]


@dataclass
class Trial:
    members: list
    dead: float = 3.0  # besides the floor's own weight
    live: float = 2.5
    settings: Settings = field(default_factory=Settings)
    standing: tuple = ()  # (member id, point or line, Loads)
    sway: tuple | None = None  # (moment, drift) at every column
    ductility: str = "ordinary"
    springs: float = 1.0  # times the stiffness of a column above and one below
    size: float = 0.5

    def __post_init__(self):
        self.members = [
            m if m.id else replace(m, id=f"{m.kind[0].upper()}{i}")
            for i, m in enumerate(self.members)
        ]
        self.panels = self.every(Slab)
        building = Building(name="trial").with_members(self.members)
        self.basis = Basis(self.settings, building, self.ductility, vertical=0.22)
        self.forces = self._analyse()
        self.outcomes = design_slabs(self.basis, "1", self.forces)
        self.bars = [bar for outcome in self.outcomes for bar in outcome.bars]
        self.checks = [check for outcome in self.outcomes for check in outcome.checks]

    def every(self, kind):
        return [member for member in self.members if isinstance(member, kind)]

    def named(self, words, panel=None):
        checks = self.checks if panel is None else self.outcomes[panel].checks
        return [check for check in checks if words in check.name]

    def worst(self, words, panel=None):
        return max(self.named(words, panel), key=lambda check: check.utilisation)

    @property
    def failing(self):
        return [check for check in self.checks if not check.passes]

    def grown(self):
        """The next round of sizing."""
        larger = {member.id: member for outcome in self.outcomes for member in outcome.grown}
        members = [larger.pop(m.id, m) for m in self.members] + list(larger.values())
        return replace(self, members=members)

    def moved(self, angle, x=0.0, y=0.0):
        by = Placement(angle, (x, y, 0.0))
        standing = tuple((name, by.shape(place), loads) for name, place, loads in self.standing)
        return replace(self, members=[m.moved(by) for m in self.members], standing=standing)

    def pressure(self, panel):
        weight = 25 * panel.thickness
        if panel.ribs:
            void = 1 - panel.ribs.width / panel.ribs.spacing
            weight -= (
                15
                * void ** (1 + (panel.system == "waffle"))
                * (panel.thickness - panel.ribs.topping)
            )
        return Loads(D=weight + self.dead, L=self.live)

    def _analyse(self):
        lines = [m for m in self.members if isinstance(m, Beam | Wall) and m.top <= TOP + 1]
        columns = [m for m in self.every(Column) if m.top <= TOP + 1]
        axes = [m.axis if isinstance(m, Beam) else (m.start, m.end) for m in lines]
        points = [m.centre for m in columns] + [
            p.coords[0] for _, p, _ in self.standing if not p.length
        ]
        mesh, chains, heads = triangulate([p.plan for p in self.panels], self.size, axes, points)
        rigidity = np.array([_rigidity(panel) for panel in self.panels])[mesh.regions]
        stiffness, recovery = plate.matrices(mesh, rigidity)
        size = 3 * len(mesh.nodes)
        plates = assemble(size, [(stiffness, plate.dofs(mesh))])
        turns = np.array([[3 * n + 1, 3 * n + 2] for n in heads[: len(columns)]], int).reshape(
            -1, 2
        )
        springs = np.array([np.diag(self._spring(m)) for m in columns]).reshape(-1, 2, 2)
        loads, standing = self._loads(mesh, size)
        held = {3 * n for n in (*heads[: len(columns)], *(n for chain in chains for n in chain))}
        moves = Solver(plates + assemble(size, [(springs, turns)]), held).solve(loads)
        handed = (loads - plates @ moves).T
        at = dict(zip((m.id for m in columns), heads, strict=False))
        sway = {name: (np.full(2, self.sway[0]), self.sway[1]) for name in at if self.sway}
        return FloorForces(
            panels=tuple(panel.id for panel in self.panels),
            mesh=mesh,
            moments=plate.moments(mesh, recovery, moves).astype(np.float32),
            deflections=moves[::3].T,
            reactions={name: handed[:, 3 * n : 3 * n + 3] for name, n in at.items()},
            edge_loads={
                m.id: (np.array(chain), handed[:, 3 * np.array(chain)])
                for m, chain in zip(lines, chains, strict=True)
            },
            pressures_kPa={panel.id: self.pressure(panel) for panel in self.panels},
            standing=standing,
            sway=sway,
        )

    def _spring(self, column):
        b, h = column.section.b, column.section.h
        return 8 * self.springs * 0.7 * MODULUS * np.array([h * b**3, b * h**3]) / 12 / TOP

    def _loads(self, mesh, size):
        loads, standing = np.zeros((size, FIRST_LIVE + len(self.panels))), {}
        for i, panel in enumerate(self.panels):
            shares = plate.node_areas(mesh, (mesh.regions == i).astype(float))
            loads[::3, 0] += shares * self.pressure(panel).D
            loads[::3, FIRST_LIVE + i] = shares * self.live
        for name, place, total in self.standing:
            i = int(np.argmin([panel.plan.distance(place.centroid) for panel in self.panels]))
            standing[self.panels[i].id] = (
                *standing.get(self.panels[i].id, ()),
                (name, place, total),
            )
            spots = [
                place.interpolate((k + 0.5) / 40, normalized=True) if place.length else place
                for k in range(40)
            ]
            for spot in spots:
                node = np.linalg.norm(mesh.nodes - spot.coords[0], axis=1).argmin()
                loads[3 * node, [0, FIRST_LIVE + i]] += total.D / 40, total.L / 40
        return loads, standing

    @property
    def steel_kg(self):
        lengths = (np.linalg.norm(np.diff(bar.paths, axis=1), axis=2).sum() for bar in self.bars)
        return sum(0.006165 * b.diameter_mm**2 * n for b, n in zip(self.bars, lengths, strict=True))

    @property
    def kg_per_m3(self):
        drops = sum(drop.plan.area * drop.thickness / 3 for drop in self.every(DropPanel))
        return self.steel_kg / (drops + sum(p.plan.area * p.thickness for p in self.panels))


def _rigidity(panel):
    if panel.ribs is None:
        return plate.isotropic(MODULUS, panel.thickness)
    ribs = panel.ribs
    along = (
        MODULUS
        * Tee(ribs.width, panel.thickness, ribs.spacing, ribs.topping).inertia
        / ribs.spacing
    )
    topping = MODULUS * ribs.topping**3 / 12
    across = along if panel.system == "waffle" else topping
    return plate.orthotropic(along, across, topping / 2, panel.span_angle or 0.0)
