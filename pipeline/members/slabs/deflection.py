"""A solid panel's deflection: the plate's elastic shape, softened by cracking and by creep."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.codes.aci318 import Edition, deflection, materials
from pipeline.loads.gravity import worst_pattern
from pipeline.members.slabs.bays import Bay, table_thickness
from pipeline.members.slabs.findings import Found
from pipeline.members.slabs.flexure import Steel
from pipeline.members.slabs.floor import Floor
from pipeline.members.slabs.growth import MAX_SOLID
from schemas.check import Check
from schemas.geometry import Array
from schemas.members import Column

SUSTAINED_LIVE = 0.25
EARLY_DEAD = 0.5  # share of the dead load that acts before partitions are built
EARLY_MONTHS = 3.0
ASSUMPTION = (
    "Slab deflection: a quarter of the live load is sustained, and half the dead load acts for "
    "three months before partitions are built. A panel on beams is measured from those beams."
)
_CONTINUOUS = 0.3  # hogging above this share of the sagging moment marks a continuous end
_STOCKY = 8  # a span of fewer thicknesses moves only as its supports do
_TRIAL_STEP, _AIM = 0.01, 0.92
_CLEAR_SHARE = 0.9  # of a flat panel's long side that lies between its columns


@dataclass(frozen=True, slots=True)
class _Peaks:
    """By lane across a panel, the section with the greatest service moment, per mm of width."""

    moment: Array  # N mm
    h: Array
    d: Array
    steel: Array

    @classmethod
    def of(cls, steel: Steel, index: int) -> "_Peaks":
        own = (steel.layer.owner == index) & steel.layer.laid
        lanes = np.flatnonzero(own.any(1))
        at = (lanes, np.where(own[lanes], steel.demand.service[lanes], -1.0).argmax(1))
        area = steel.placed[at] / (steel.layer.mat.spacing * 1e3)
        return cls(steel.demand.service[at] * 1e3, steel.layer.depth_mm[at], steel.d[at], area)

    @property
    def mean(self) -> float:
        return float(self.moment.mean()) if len(self.moment) else 0.0

    def thickened(self, added: float, load: float) -> "_Peaks":
        """With `added` mm more concrete, `load` times the moment, and the steel that needs."""
        return _Peaks(
            self.moment * load,
            self.h + added,
            self.d + added,
            self.steel * load * self.d / (self.d + added),
        )

    def stiffness(self, edition: Edition, fc: float) -> float:
        """The mean of Ie / Ig."""
        steel = self.steel * materials.ES / materials.elastic_modulus(fc)
        kd = np.sqrt(steel**2 + 2 * steel * self.d) - steel
        cracked = np.maximum(kd**3 / 3 + steel * (self.d - kd) ** 2, 1.0) * 12 / self.h**3
        # Everything in units of Ig, so that the cracking moment is 1.
        loaded = self.moment / (materials.rupture_modulus(fc) * self.h**2 / 6)
        rows = zip(loaded.tolist(), cracked.tolist(), strict=True)
        ratios = [deflection.effective_inertia(edition, ma, 1.0, 1.0, icr) for ma, icr in rows]
        return sum(ratios) / len(ratios) if ratios else 1.0


_Ways = Sequence[tuple[_Peaks, _Peaks]]  # sagging and hogging, for each bar direction


def _softening(ways: _Ways, cantilever: bool, edition: Edition, fc: float) -> float:
    """Ig / Ie of a panel (24.2.3.6), with each direction weighted by how much it bends."""
    weights, ratios = [], []
    for sag, hog in ways:
        low, high = sag.stiffness(edition, fc), hog.stiffness(edition, fc)
        ends = (high,) if hog.mean > _CONTINUOUS * sag.mean else ()
        ratios.append(
            1 / (high if cantilever and hog.mean > sag.mean else deflection.span_inertia(low, ends))
        )
        weights.append((sag.mean + hog.mean) ** 2 + 1e-12)
    return max(float(np.average(ratios, weights=weights)), 1.0)


def _passing_thickness(
    floor: Floor, index: int, ways: _Ways, cantilever: bool, excess: float
) -> float:
    """The least that brings a deflection of `excess` times its limit within it."""
    panel, basis = floor.panels[index], floor.basis
    loads, material = floor.mean_load(index), (basis.edition, basis.fc(panel))
    weight = basis.settings.materials.concrete_kN_per_m3 / max(loads.D + loads.L, 1.0)
    now = _softening(ways, cantilever, *material)
    for added in np.arange(_TRIAL_STEP, MAX_SOLID, _TRIAL_STEP).tolist():
        load = 1 + weight * added
        thicker = [
            (sag.thickened(added * 1e3, load), hog.thickened(added * 1e3, load))
            for sag, hog in ways
        ]
        softer = _softening(thicker, cantilever, *material) / now
        if excess * load * softer / (1 + added / panel.thickness) ** 3 <= _AIM:
            break
    return float(panel.thickness + added)


def _elastic(floor: Floor, index: int) -> Array:
    """(D, L, Lr, S; nodes) of gross deflection in mm, measured from the panel's beams."""
    forces, nodes = floor.forces, floor.nodes_of(index)
    w = forces.deflections[:, nodes]
    beams = [m.id for m in floor.touching(floor.panels[index].plan) if m.id in forces.edge_loads]
    held = np.intersect1d(
        nodes, np.concatenate([nodes[:0], *(forces.edge_loads[b][0] for b in beams)])
    )
    if len(held) and floor.panels[index].system != "flat":
        columns = [
            m.centre for m in floor.touching(floor.panels[index].plan) if isinstance(m, Column)
        ]
        heads = [np.hypot(*(forces.mesh.nodes - centre).T).argmin() for centre in columns]
        held = np.union1d(held, np.array(heads, np.intp))
        offsets = forces.mesh.nodes[nodes, None] - forces.mesh.nodes[held]
        weights = 1 / ((offsets**2).sum(2) ** 2 + 1e-12)
        w = w - forces.deflections[:, held] @ (weights / weights.sum(1, keepdims=True)).T
    return worst_pattern(w) * 1e3


def _lengths(floor: Floor, index: int, bay: Bay) -> Array:
    """The l that limits each node. In a flat plate it is the diagonal only at mid-panel."""
    points = floor.forces.mesh.nodes[floor.nodes_of(index)]
    if floor.panels[index].system != "flat" or bay.overhang or floor.held.is_empty:
        return np.full(len(points), bay.length)
    reach = floor.support_tree.query(points)[0]
    lengths: Array = np.clip(2 * reach, min(_CLEAR_SHARE * bay.long, bay.length), bay.length)
    return lengths


def _fragile(floor: Floor, index: int, bay: Bay) -> bool:
    """Whether the panel carries walls that its deflection would crack."""
    if not (floor.basis.settings.floor.fragile_partitions and floor.carries_partitions(index)):
        return False
    # A cantilever is a balcony unless a wall is drawn on it.
    return bay.overhang <= bay.span / 2 or floor.has_walls(index)


def check_deflection(
    floor: Floor, index: int, bay: Bay, steels: Sequence[Steel], found: Found
) -> None:
    panel, table = floor.panels[index], table_thickness(floor, index, bay)
    fragile, h = _fragile(floor, index, bay), panel.thickness * 1e3 / steels[0].layer.mat.secant
    if table and h >= table[0] - 1e-6:
        found.check(Check("least thickness", table[1], table[0], h, "mm"))
        if not fragile and not any(source for source, _, _ in floor.standing(index)):
            return
        table = None
    elastic = _elastic(floor, index)
    if not elastic.size or max(bay.span, 2.5 * bay.overhang) < _STOCKY * panel.thickness:
        return
    by_face = {(steel.layer.way, steel.layer.face): _Peaks.of(steel, index) for steel in steels}
    ways, basis = [(by_face[way, "bottom"], by_face[way, "top"]) for way in (0, 1)], floor.basis
    factor = _softening(ways, bool(bay.overhang), basis.edition, basis.fc(panel))
    cracked = elastic * factor
    if bay.overhang:
        # The back span may hold the tip up; cracking at the root then matters more than it seems.
        rigidity = materials.elastic_modulus(basis.fc(panel)) * h**3 / 12
        bending = max(hog.mean for _, hog in ways) * (bay.overhang * 1e3) ** 2 / (4 * rigidity)
        own = floor.pressure(index).vector
        extra = (factor - 1) * bending * own / max(own[:2].sum() + own[2:].max(), 1e-9)
        cracked = np.maximum(cracked, elastic + extra[:, None])
    found.assumptions.append(ASSUMPTION)
    for check in _checks(cracked, factor, _lengths(floor, index, bay) * 1e3, panel.roof, fragile):
        needed = 0.0
        if not check.passes:
            needed = _passing_thickness(floor, index, ways, bool(bay.overhang), check.utilisation)
        if table and not fragile:
            needed = min(needed, table[0] / h * panel.thickness)
        found.check(check, needed, "Thicken the slab or shorten its span")


def _checks(cracked: Array, factor: float, spans: Array, roof: bool, fragile: bool) -> list[Check]:
    dead, live = cracked[0], cracked[1] + cracked[2:].max(0)
    creep = deflection.long_term_factor()
    dead_creep = creep - EARLY_DEAD * deflection.long_term_factor(months=EARLY_MONTHS)
    later = dead_creep * dead + (1 + creep * SUSTAINED_LIVE) * live
    at, lively = int((later / spans).argmax()), int((live / spans).argmax())
    span = float(spans[at])
    live_limit = deflection.ROOF_LIVE_LIMIT if roof else deflection.FLOOR_LIVE_LIMIT
    limit = deflection.FRAGILE_LIMIT if fragile else deflection.ROBUST_LIMIT
    return [
        Check(
            "deflection under live load",
            "24.2.2",
            float(live[lively]),
            float(spans[lively]) / live_limit,
            "mm",
            "L",
            "l / limit",
            {"l": float(spans[lively]), "limit": live_limit, "Ig/Ie": factor},
        ),
        Check(
            "long-term deflection",
            "24.2.2",
            max(float(later[at]), 0.0),
            span / limit,
            "mm",
            "D+L",
            "l / limit",
            {
                "l": span,
                "limit": limit,
                "Ig/Ie": factor,
                "δD": float(dead[at]),
                "δL": float(live[at]),
            },
        ),
    ]
