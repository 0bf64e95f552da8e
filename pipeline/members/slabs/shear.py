"""One-way shear in solid panels, from what their triangles hand to each beam and wall."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from pipeline.codes.aci318 import shear, slabs
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.members.slabs.bays import Bay
from pipeline.members.slabs.flexure import Steel
from pipeline.members.slabs.floor import NODE_CATCH, PARALLEL, Floor, is_hidden, width_of
from pipeline.members.slabs.grid import Mask, chords, local_edges, to_local, unit
from pipeline.members.slabs.joints import Joint, spans_from, thickness_at
from pipeline.members.slabs.moments import COMBINATIONS, strongest
from schemas.check import Check
from schemas.geometry import Array
from schemas.members import Beam, Wall
from schemas.segment import Segment

_WINDOW_LIMITS = (1.0, 2.0)  # m of a support over which the shear is averaged
_LIKELY_BAR = 0.02
_TWO_LAYERS_MM = 40
_INNER_SIDE_SHARE = 0.6  # of an inner column's load that may come from one side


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
            d -= float((layer.depth_mm[window] - layer.slab_mm[window])[cells].max())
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


@dataclass(frozen=True, slots=True)
class EdgeShear:
    """The greatest mean shear in kN/m at d from the face of one side of a beam or wall."""

    vu: float
    combination: str
    point: Array
    angle: float  # that it travels in
    filled: float = 1.0  # share of the averaging length that its support takes up


def edge_shears(
    floor: Floor, bays: Mapping[int, Bay], joints: Sequence[Joint]
) -> dict[int, list[EdgeShear]]:
    """By solid panel, the greatest first."""
    mesh, found = floor.forces.mesh, defaultdict(list)
    lines = [line for line in floor.lines if line.id in floor.forces.edge_loads] if bays else []
    chains = [floor.forces.edge_loads[line.id][0] for line in lines]
    zones = shapely.union_all([j.outline.buffer(NODE_CATCH) for j in joints if j.support])
    punched = shapely.contains_xy(zones, *mesh.nodes.T)
    meeting = (
        np.bincount(np.concatenate([np.empty(0, np.intp), *chains]), minlength=len(mesh.nodes)) > 1
    )
    solid = floor.triangles_of(list(bays))
    on_lines = np.zeros(len(mesh.nodes), bool)
    on_lines[np.concatenate([np.empty(0, np.intp), *chains])] = True
    solid = solid[on_lines[mesh.triangles[solid]].any(1)]
    for line, chain in zip(lines, chains, strict=True):
        place = np.full(len(mesh.nodes), -1)
        place[chain] = np.arange(len(chain))
        places = place[mesh.triangles[solid]]
        near, places = solid[(places >= 0).any(1)], places[(places >= 0).any(1)]
        points = mesh.nodes[chain]
        at = np.minimum(places.max(1), len(chain) - 2)
        ahead, offsets = (
            points[at + 1] - points[at],
            mesh.nodes[mesh.triangles[near]].mean(1) - points[at],
        )
        left = (ahead[:, 0] * offsets[:, 1] - ahead[:, 1] * offsets[:, 0]) / np.maximum(
            np.hypot(*ahead.T), 1e-9
        )
        # A line that ends inside a panel has that panel on both sides, each with its own shear.
        sides, borders = 2 * mesh.regions[near] + (left > 0), (places >= 0).sum(1) > 1
        for side in np.unique(sides[borders]).tolist():
            own, index = sides == side, side // 2
            used = np.unique(places[own & borders])
            used = used[used >= 0]
            forces = floor.handed[:, near[own]].reshape(len(floor.handed), -1) @ (
                places[own].reshape(-1, 1) == used
            )
            # An end node also takes the shear of the next support round the corner.
            kept = ~punched[chain[used]] & ~(
                meeting[chain[used]] & (len(used) > 3) & ((used == used[0]) | (used == used[-1]))
            )
            if kept.any():
                worst = worst_window(
                    forces, points[used], kept, bays[index], floor.panels[index].thickness
                )
                nearer = _nearer(floor, index, line, float(np.abs(left[own]).mean()))
                vu = min(worst.vu + nearer, bays[index].most[1])
                filled = worst.filled if _carries_on(floor, line) else 1.0
                found[index].append(replace(worst, vu=vu, filled=filled))
    return {index: _over_whole_windows(each) for index, each in found.items()}


def _carries_on(floor: Floor, line: Beam | Wall) -> bool:
    """Whether this is a wall with a beam in line with it."""
    if not isinstance(line, Wall):
        return False
    beams = (m for m in floor.touching(floor.outlines[line.id]) if isinstance(m, Beam))
    along = Segment(line.start, line.end)
    return any(along.sine(Segment(beam.axis[0], beam.axis[-1])) < PARALLEL for beam in beams)


def _over_whole_windows(shears: Sequence[EdgeShear]) -> list[EdgeShear]:
    """A short wall's window runs on along its beam, at the median shear of the long supports."""
    usual = float(np.median([each.vu for each in shears if each.filled == 1.0] or [math.inf]))
    spread = [
        replace(each, vu=each.filled * each.vu + (1 - each.filled) * min(usual, each.vu))
        for each in shears
    ]
    return sorted(spread, key=lambda each: -each.vu)


def worst_window(forces: Array, points: Array, kept: Mask, bay: Bay, h: float) -> EdgeShear:
    steps = np.diff(points, axis=0)
    gaps = np.hypot(*steps.T)
    at, gaps = np.append(0.0, gaps.cumsum()), np.minimum(gaps, _WINDOW_LIMITS[0])
    lengths = (np.append(gaps, 0.0) + np.append(0.0, gaps)) / 2
    half = min(max(bay.length / 3, _WINDOW_LIMITS[0]), _WINDOW_LIMITS[1]) / 2
    centres = np.clip(at, min(half, at[-1] / 2), max(at[-1] - half, at[-1] / 2))
    windows = (np.abs(at[:, None] - centres) <= half + 0.05) & kept[:, None]
    means = forces @ windows / np.maximum(lengths @ windows, min(_WINDOW_LIMITS[0], at[-1] + 2 * h))
    vu, by = strongest(np.concatenate([means, -means], 1))
    worst = int(vu.argmax())
    node = worst % len(points)
    x, y = steps[min(node, len(steps) - 1)]
    angle, filled = math.atan2(x, -y), min(float(at[-1]) / (2 * half), 1.0)
    return EdgeShear(float(vu[worst]), COMBINATIONS[by[worst]], points[node], angle, filled)


def _nearer(floor: Floor, index: int, line: Beam | Wall, middles: float) -> float:
    """Bending gives the shear at the triangles' middles; the critical section may lie nearer."""
    panel = floor.panels[index]
    d = 0.0 if is_hidden(line, panel) else panel.thickness - floor.cover - _LIKELY_BAR
    return max(middles - width_of(line) / 2 - d, 0.0) * floor.factored_pressure(index)


def edge_checks(
    floor: Floor, index: int, shears: Sequence[EdgeShear], steels: Sequence[Steel]
) -> Iterator[Check]:
    """The greatest shear, and any other that the least steel would not be sure to carry."""
    d = (
        floor.panels[index].thickness / steels[0].layer.mat.secant - floor.cover
    ) * 1e3 - _TWO_LAYERS_MM
    least = slabs.min_steel_ratio(floor.basis.edition, floor.basis.fy)
    for number, each in enumerate(shears):
        if number and _check(floor, index, each.vu, each.combination, d, least).passes:
            return
        yield _check(
            floor,
            index,
            each.vu,
            each.combination,
            *_tension_steel(steels, index, each.point, each.angle),
        )


def column_shears(floor: Floor, joint: Joint, first: float) -> Iterator[EdgeShear]:
    """Across the whole width of slab that a column holds; it governs where that is narrow."""
    load, by = strongest(joint.actions[:, :1])
    h, spans = (
        thickness_at(floor, joint),
        [spans_from(floor, joint, first + turn) for turn in (0.0, math.pi / 2)],
    )
    for way in (0, 1):
        angle, along = first + way * math.pi / 2, spans[way]
        across = spans[1] if way == 0 else spans[0][::-1]
        reach = float(np.ptp(to_local(shapely.get_coordinates(joint.outline), angle)[:, 0])) / 2
        for sign in (sign for sign in (-1, 1) if along[sign > 0] or not any(along)):
            point = joint.centre + sign * (reach + h) * unit(angle)
            u, v = to_local(point, angle + math.pi / 2)
            _, start, end = chords(local_edges(floor.plan, angle + math.pi / 2), np.array([v]))
            low, high = u - (across[0] or math.inf) / 2, u + (across[1] or math.inf) / 2
            width = float(np.maximum(np.minimum(end, high) - np.maximum(start, low), 0.0).sum())
            share = _INNER_SIDE_SHARE if all(along) or not any(along) else 1.0
            if width > reach:
                yield EdgeShear(float(load[0]) * share / width, COMBINATIONS[by[0]], point, angle)
