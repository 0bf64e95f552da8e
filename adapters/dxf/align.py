"""Lay one plan over another, by grid, columns or walls."""

import math
from collections import Counter

import numpy as np
import shapely
from scipy.spatial import KDTree

from adapters.dxf.plan import Plan
from schemas.geometry import Array, Placement, direction

_MATCH_M = 0.08
_VOTERS = 150
_TRIED = 30
_LEAST_MATCHES = 3


def placement_onto(plan: Plan, base: Plan) -> tuple[Placement, str] | None:
    """The move that fits `plan` to `base`, and what showed it; None if nothing matches."""
    if by_grid := _by_grid(plan, base):
        return by_grid, "its grid"
    ours, theirs = _landmarks(plan), _landmarks(base)
    if not len(ours) or not len(theirs):
        return None
    enough = 0.35 * min(len(ours), len(theirs))
    score, best = _by_landmarks(ours, theirs, 0.0)
    if score < enough:  # perhaps it was turned to fit its sheet
        turn = _main_angle(base) - _main_angle(plan)
        for quarter in range(4):
            other, turned = _by_landmarks(ours, theirs, turn + quarter * math.pi / 2)
            if other > max(1.5 * score, enough):
                score, best = other, turned
    if score < _LEAST_MATCHES:
        return None
    return best, f"{score:.0f} matching columns and corners"


def _by_grid(plan: Plan, base: Plan) -> Placement | None:
    ours, theirs = _crossings(plan), _crossings(base)
    shared = [key for key in ours if key in theirs]
    if len(shared) < _LEAST_MATCHES:
        return None
    a, b = (np.array([complex(*points[key]) for key in shared]) for points in (ours, theirs))
    angle = float(np.angle(np.vdot(a - a.mean(), b - b.mean())))
    angle = 0.0 if abs(angle) < 1e-4 else angle
    shifts = b - a * np.exp(1j * angle)
    if np.abs(shifts - shifts.mean()).max() > _MATCH_M:
        return None
    return Placement(angle, (float(shifts.mean().real), float(shifts.mean().imag), 0.0))


def _crossings(plan: Plan) -> dict[tuple[str, str], tuple[float, float]]:
    counts = Counter(line.label for line in plan.grid)
    lines = {
        g.label: shapely.LineString([g.start, g.end]) for g in plan.grid if counts[g.label] == 1
    }
    return {
        (a, b): lines[a].intersection(lines[b]).coords[0]
        for a in sorted(lines)
        for b in sorted(lines)
        if a < b and lines[a].crosses(lines[b])
    }


def _landmarks(plan: Plan) -> Array:
    """Shafts first, since they must line up where a regular grid would fit in several places."""
    shafts = [room.plan.centroid.coords[0] for room in plan.rooms if room.shaft]
    points = [point for wall in plan.walls for point in (wall.start, wall.end)]
    points += [column.centre for column in plan.columns]
    points += [(x, y) for x, y in shapely.get_coordinates(plan.floor.simplify(0.1)).tolist()]
    points += [point for wall in plan.partitions for point in (wall.start, wall.end)]
    distinct = {(round(x, 2), round(y, 2)): (x, y) for x, y in points}
    return np.array([*shafts * 3, *distinct.values()]).reshape(-1, 2)


def _by_landmarks(ours: Array, theirs: Array, angle: float) -> tuple[float, Placement]:
    cos, sin = math.cos(angle), math.sin(angle)
    ours = ours @ np.array([[cos, sin], [-sin, cos]])
    shifts = (theirs[None, : 4 * _VOTERS] - ours[:_VOTERS, None]).reshape(-1, 2)
    _, first, votes = np.unique(
        np.round(shifts / 0.2), axis=0, return_index=True, return_counts=True
    )
    tree, centred = KDTree(theirs), theirs.mean(0) - ours.mean(0)
    best = (0.0, -math.inf, (0.0, 0.0))
    for shift in shifts[first[np.argsort(-votes, kind="stable")[:_TRIED]]]:
        for reach in (2.5 * _MATCH_M, _MATCH_M):
            gaps, nearest = tree.query(ours + shift)
            hit = gaps < reach
            if hit.any():
                shift = np.median(theirs[nearest[hit]] - ours[hit], axis=0)
        best = max(best, (float(hit.sum()), -math.dist(shift, centred), (shift[0], shift[1])))
    return best[0], Placement(angle, (float(best[2][0]), float(best[2][1]), 0.0))


def _main_angle(plan: Plan) -> float:
    lines = [(wall.start, wall.end) for wall in plan.partitions]
    lines += [(wall.start, wall.end) for wall in plan.walls]
    total = sum(math.dist(a, b) * complex(*direction(a, b)) ** 4 for a, b in lines)
    total += sum(0.3 * np.exp(4j * column.angle) for column in plan.columns)
    return float(np.angle(total)) / 4
