"""One-way shear in solid panels, from what their triangles hand to each beam and wall."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from pipeline.codes.aci318 import shear
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.loads.gravity import extremes
from pipeline.members.slabs.bays import Bay
from pipeline.members.slabs.flexure import Steel
from pipeline.members.slabs.floor import Floor, axis_of, is_hidden, width_of
from pipeline.members.slabs.grid import Mask, chords, edges_of, to_local, unit
from pipeline.members.slabs.joints import Joint, spans_from
from schemas.check import Check
from schemas.geometry import Array
from schemas.members import Beam, Wall

_WINDOW_LIMITS = (1.0, 2.0)  # m of a support over which the shear is averaged
_PUNCHING_ZONE = 0.3
_INNER_SIDE_SHARE = 0.6  # of an inner column's load that may come from one side


def punched_nodes(floor: Floor, joints: Sequence[Joint]) -> Mask:
    """Nodes whose force a punching check already covers."""
    zones = shapely.union_all([j.outline.buffer(_PUNCHING_ZONE) for j in joints if j.support])
    inside: Mask = shapely.contains_xy(zones, *floor.forces.mesh.nodes.T)
    return inside


def _tension_steel(
    steels: Sequence[Steel], index: int, point: Array, angle: float
) -> tuple[float, float]:
    """(d in mm, rho) near a point of a panel, for shear that travels along `angle`."""
    found = []
    for steel in steels:
        layer, (u, v) = steel.layer, to_local(point, steel.layer.grid.angle)
        window = layer.grid.window((u - 1.0, v - 0.6), (u + 1.0, v + 0.6))
        cells = (layer.owner[window] == index) & layer.laid[window]
        near = np.abs(layer.grid.u[window[1]] - u)
        cells &= near <= np.where(cells, near, np.inf).min(initial=np.inf) + 0.3
        if (cells & (steel.placed[window] > 0)).any():
            d = float(steel.d[window][cells & (steel.placed[window] > 0)].mean())
            d -= float((layer.depth_mm - layer.slab_mm)[window][cells].max())
            rho = float(steel.placed[window][cells].mean()) / (
                layer.mat.spacing * 1e3 * max(d, 1.0)
            )
            moment = float(steel.demand.service[window][cells].mean())
            found.append((layer.way, moment, d, rho, math.cos(layer.grid.angle - angle) ** 2))
    tense = [max((f for f in found if f[0] == way), default=None) for way in (0, 1)]
    ways = [each for each in tense if each]
    if not ways:
        mat = steels[0].layer.mat
        return (mat.floor.panels[index].thickness / mat.secant - mat.floor.cover) * 1e3 - 15, 0.0018
    return max(ways, key=lambda f: f[4])[2], sum(rho * share for *_, rho, share in ways)


def _check(floor: Floor, index: int, vu: float, by: str, d: float, rho: float) -> Check:
    basis, d = floor.basis, max(d, 1.0)
    fc = basis.fc(floor.panels[index])
    vc = shear.concrete_strength(basis.edition, fc, 1e3, d, rho_w=rho, min_stirrups=False) / 1e3
    inputs = {"φ": PHI_SHEAR, "Vc": vc, "d": d, "ρw": rho}
    return Check("one-way shear", "22.5", vu, PHI_SHEAR * vc, "kN/m", by, "φ Vc", inputs)


def edge_shears(
    floor: Floor, index: int, bay: Bay, steels: Sequence[Steel], punched: Mask
) -> Iterator[Check]:
    panel, mesh = floor.panels[index], floor.forces.mesh
    own = floor.triangles_of([index])
    for line in floor.touching(panel.plan):
        if not isinstance(line, Beam | Wall) or line.id not in floor.forces.edge_loads:
            continue
        chain = np.unique(floor.forces.edge_loads[line.id][0])
        axis = shapely.LineString(axis_of(line))
        # A line that ends inside a panel has slab on both sides, and each has its own shear.
        ahead = np.subtract(axis.coords[-1], axis.coords[0])
        near = own[np.isin(mesh.triangles[own], chain).any(1)]
        offsets = mesh.nodes[mesh.triangles[near]].mean(1) - axis.coords[0]
        left = ahead[0] * offsets[:, 1] - ahead[1] * offsets[:, 0] > 0
        sides = [near] if len(axis.coords) > 2 else [near[left], near[~left]]
        for side in sides:
            if worst := _worst_window(floor, index, bay, line, side, chain, punched):
                vu, by, point = worst
                across = math.atan2(ahead[0], -ahead[1])
                yield _check(floor, index, vu, by, *_tension_steel(steels, index, point, across))


def _worst_window(
    floor: Floor, index: int, bay: Bay, line: Beam | Wall, side: Array, chain: Array, punched: Mask
) -> tuple[float, str, Array] | None:
    """The greatest mean shear in kN/m at d from a support's face, its combination and place."""
    mesh, panel = floor.forces.mesh, floor.panels[index]
    corners = mesh.triangles[side]
    on_line = np.isin(corners, chain)
    nodes = np.unique(corners[on_line.sum(1) > 1][on_line[on_line.sum(1) > 1]])
    if len(nodes) < 2:
        return None
    at = shapely.line_locate_point(
        shapely.LineString(axis_of(line)), shapely.points(mesh.nodes[nodes])
    )
    nodes, at = nodes[at.argsort()], np.sort(at)
    shares = (corners.reshape(-1, 1) == nodes).astype(float)
    forces = floor.handed[:, side].reshape(len(floor.handed), -1) @ shares
    gaps = np.minimum(np.diff(at), _WINDOW_LIMITS[0])
    lengths = (np.append(gaps, 0.0) + np.append(0.0, gaps)) / 2
    # An end node also takes the shear of the next support round the corner, or a corner force.
    kept = ~punched[nodes]
    if len(nodes) > 3:
        kept[[0, -1]] &= [
            len(floor.touching(shapely.Point(mesh.nodes[n]), 0.05)) < 2 for n in nodes[[0, -1]]
        ]
    if not kept.any():
        return None
    width = float(np.clip(bay.length / 3, *_WINDOW_LIMITS))
    centres = np.clip(at, min(at[0] + width / 2, at.mean()), max(at[-1] - width / 2, at.mean()))
    windows = (np.abs(at[:, None] - centres) <= width / 2 + 0.05) & kept[:, None]
    spread = np.maximum(
        lengths @ windows, min(_WINDOW_LIMITS[0], at[-1] - at[0] + panel.thickness * 2)
    )
    bounds = extremes(forces @ windows / spread)
    size = np.maximum(bounds.most, -bounds.least)
    worst = int(size.argmax())
    by = bounds.most_by[worst] if bounds.most[worst] >= size[worst] else bounds.least_by[worst]
    # The triangles' bending gives the shear at their middles; move it to the critical section.
    middles = shapely.points(mesh.nodes[corners].mean(1))
    depth = float(shapely.distance(middles, shapely.LineString(axis_of(line))).mean())
    face = width_of(line) / 2 + (
        0.0 if is_hidden(line, panel) else panel.thickness - floor.cover - 0.02
    )
    nearer = max(depth - face, 0.0) * floor.factored_pressure(index)
    return float(size[worst]) + nearer, str(by), mesh.nodes[nodes[worst]]


def column_shears(
    floor: Floor, index: int, joint: Joint, steels: Sequence[Steel]
) -> Iterator[Check]:
    """Across the whole width of slab that a column holds; it governs where that is narrow."""
    load = extremes(joint.actions[:, 0])
    for way in (0, 1):
        angle = steels[0].layer.mat.direction(way)
        along, across = (spans_from(floor, joint, angle + turn) for turn in (0.0, math.pi / 2))
        reach = float(np.ptp(to_local(shapely.get_coordinates(joint.outline), angle)[:, 0])) / 2
        for sign in (-1, 1):
            point = joint.centre + sign * (reach + floor.panels[index].thickness) * unit(angle)
            local = to_local(edges_of(floor.plan) - point, angle + math.pi / 2)
            _, start, end = chords(local, np.zeros(1))
            low, high = -(across[0] or math.inf) / 2, (across[1] or math.inf) / 2
            width = float(np.maximum(np.minimum(end, high) - np.maximum(start, low), 0.0).sum())
            if (not along[sign > 0] and any(along)) or width < reach:
                continue
            share = _INNER_SIDE_SHARE if all(along) or not any(along) else 1.0
            vu, by = float(load.most) * share / width, str(load.most_by)
            yield _check(floor, index, vu, by, *_tension_steel(steels, index, point, angle))
