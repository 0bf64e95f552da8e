"""A solid panel's deflection: the plate's elastic shape, softened by cracking and by creep."""

from collections.abc import Sequence

import numpy as np
import shapely

from pipeline.codes.aci318 import deflection, materials
from pipeline.loads.gravity import worst_pattern
from pipeline.members.slabs.bays import Bay, table_thickness
from pipeline.members.slabs.findings import Found
from pipeline.members.slabs.flexure import Steel
from pipeline.members.slabs.floor import Floor
from pipeline.members.slabs.growth import scaled_thickness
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
_STIFFNESS_POWER = 3.0
_CLEAR_SHARE = 0.9  # of a flat panel's long side that lies between its columns


def _inertia_ratio(steel: Steel, index: int) -> tuple[Array, Array]:
    """By lane across a panel: the peak service moment, and Ie / Ig there."""
    layer, basis = steel.layer, steel.layer.mat.floor.basis
    moments = np.where((layer.owner == index) & layer.laid, steel.demand.service, 0.0)
    lanes = np.flatnonzero(((layer.owner == index) & layer.laid).any(1))
    at = (lanes, moments[lanes].argmax(1))
    h, d, ma = np.maximum(layer.depth_mm[at], 1.0), steel.d[at], moments[at]
    fc = layer.mat.fc
    n_as = materials.ES / materials.elastic_modulus(fc) * steel.placed[at] / layer.mat.spacing / 1e3
    kd = np.sqrt(n_as**2 + 2 * n_as * d) - n_as
    gross, cracked = h**3 / 12, np.maximum(kd**3 / 3 + n_as * (d - kd) ** 2, 1.0)
    rows = zip((ma * 1e3).tolist(), h.tolist(), gross.tolist(), cracked.tolist(), strict=True)
    effective = [
        deflection.effective_inertia(
            basis.edition, m, deflection.cracking_moment(fc, ig, t / 2), ig, icr
        )
        for m, t, ig, icr in rows
    ]
    return ma, np.array(effective) / gross


def softening(steels: Sequence[Steel], index: int, bay: Bay) -> tuple[float, float]:
    """Ig / Ie of a panel (24.2.3.6), each way weighted by its bending; and its hogging in kNm/m."""
    weights, ratios, root = [], [], 0.0
    for way in (0, 1):
        faces = {s.layer.face: _inertia_ratio(s, index) for s in steels if s.layer.way == way}
        sag, hog = (
            float(faces[f][0].mean()) if len(faces[f][0]) else 0.0 for f in ("bottom", "top")
        )
        low, high = (
            float(faces[f][1].mean()) if len(faces[f][1]) else 1.0 for f in ("bottom", "top")
        )
        if bay.overhang and hog > sag:
            ratio, root = high, max(root, hog)
        else:
            ratio = deflection.span_inertia(low, (high,) if hog > _CONTINUOUS * sag else ())
        weights.append((sag + hog) ** 2 + 1e-12)
        ratios.append(1 / ratio)
    return max(float(np.average(ratios, weights=weights)), 1.0), root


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
    near = floor.held.intersection(floor.panels[index].plan.envelope.buffer(bay.length / 2))
    reach = np.nan_to_num(shapely.distance(shapely.points(points), near))
    lengths: Array = np.clip(2 * reach, min(_CLEAR_SHARE * bay.long, bay.length), bay.length)
    return lengths


def _fragile(floor: Floor, index: int, bay: Bay) -> bool:
    """Whether the panel carries walls that its deflection would crack."""
    panel = floor.panels[index]
    if not floor.basis.settings.floor.fragile_partitions or panel.roof:
        return False
    # A cantilever is a balcony unless a wall is drawn on it.
    return bay.overhang <= bay.span / 2 or any(
        place.length for _, place, _ in floor.standing(index)
    )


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
    if not elastic.size:
        return
    factor, root = softening(steels, index, bay)
    if root:
        # The back span may hold the tip up; cracking at the root then matters more than it seems.
        rigidity = materials.elastic_modulus(floor.basis.fc(panel)) * h**3 / 12
        bending = root * 1e3 * (bay.overhang * 1e3) ** 2 / (4 * rigidity)
        own = floor.pressure(index).vector
        extra = (factor - 1) * bending * own / max(own[:2].sum() + own[2:].max(), 1e-9)
        cracked = np.maximum(elastic * factor, elastic + extra[:, None])
    else:
        cracked = elastic * factor
    found.assumptions.append(ASSUMPTION)
    for check in _checks(cracked, factor, _lengths(floor, index, bay) * 1e3, panel.roof, fragile):
        needed = scaled_thickness(floor, index, check, _STIFFNESS_POWER + (factor > 1.3))
        if table and not fragile:
            needed = min(needed, table[0] / 1e3 * panel.thickness * 1e3 / h)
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
