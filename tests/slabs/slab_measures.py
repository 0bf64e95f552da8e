"""Measurements on the 3D bars alone, with none of the designer's own geometry."""

import numpy as np
import shapely

from schemas.members import Beam, Slab


def legs(bars):
    """Every straight leg: starts, ends, diameters in m, and the number of its set."""
    paths = [bar.paths for bar in bars]
    starts = np.concatenate([each[:, :-1].reshape(-1, 3) for each in paths])
    ends = np.concatenate([each[:, 1:].reshape(-1, 3) for each in paths])
    sets = np.repeat(np.arange(len(bars)), [len(each) * (each.shape[1] - 1) for each in paths])
    return starts, ends, np.array([bar.diameter_mm / 1e3 for bar in bars])[sets], sets


def _in_concrete(members, points):
    inside = np.zeros(len(points), bool)
    for member in members:
        near = np.flatnonzero(~inside)
        near = near[shapely.intersects_xy(member.outline.buffer(0.003), *points[near, :2].T)]
        xy, z = points[near, :2], points[near, 2]
        bottom, top = member.levels
        if isinstance(member, Slab):
            top = member.top_at(0, 0) + xy @ member.gradient
            bottom = top - member.thickness
        elif isinstance(member, Beam) and member.rise:
            run = np.subtract(member.axis[-1], member.axis[0])
            top = member.top + (xy - member.axis[0]) @ run / (run @ run) * member.rise
            bottom = top - member.depth
        inside[near] = (z >= bottom) & (z <= top)
    return inside


def short_of_cover(members, bars, cover=0.02):
    """Sets with a point whose surface lies nearer than `cover` to the air, in six directions."""
    starts, ends, diameters, sets = legs(bars)
    shares = np.linspace(0, 1, 7)[:, None, None]
    points = (starts + shares * (ends - starts)).reshape(-1, 3)
    reach, sets = np.tile(cover + diameters / 2 - 0.0015, len(shares)), np.tile(sets, len(shares))
    ways = np.concatenate([np.eye(3), -np.eye(3)])
    inside = _in_concrete(members, (points + ways[:, None] * reach[:, None]).reshape(-1, 3))
    return [bars[i] for i in np.unique(sets[~inside.reshape(6, -1).all(0)])]


def on_one_line(bars):
    """Pairs of sets with legs that run through each other for over 50 mm."""
    starts, ends, diameters, sets = legs(bars)
    low, high = np.minimum(starts, ends) - 0.01, np.maximum(starts, ends) + 0.01
    boxes = shapely.box(low[:, 0], low[:, 1], high[:, 0], high[:, 1])
    i, j = shapely.STRtree(boxes).query(boxes)
    i, j = i[sets[i] < sets[j]], j[sets[i] < sets[j]]
    lengths = np.linalg.norm(ends - starts, axis=1)
    along = (ends - starts) / lengths[:, None]
    parallel = np.abs((along[i] * along[j]).sum(1)) > 0.99999
    parallel &= (
        np.abs(along[i, 2]) < 0.9
    )  # upright hooks that meet at a skew edge are turned on site
    i, j = i[parallel], j[parallel]
    a, b = (((at[j] - starts[i]) * along[i]).sum(1) for at in (starts, ends))
    first, last = np.maximum(np.minimum(a, b), 0), np.minimum(np.maximum(a, b), lengths[i])
    shared, middle = last - first, (first + last) / 2
    other = starts[j] + ((middle - a) / (b - a))[:, None] * (ends - starts)[j]
    apart = np.linalg.norm(other - starts[i] - middle[:, None] * along[i], axis=1)
    clash = (shared > 0.05) & (apart < (diameters[i] + diameters[j]) / 2 - 0.001)
    return [
        (bars[p], bars[q]) for p, q in sorted(set(zip(sets[i][clash], sets[j][clash], strict=True)))
    ]


def longest(bars):
    return max(np.linalg.norm(np.diff(bar.paths, axis=1), axis=2).sum(1).max() for bar in bars)


def strength_across(bars, a, b, face, top, thickness, fc=28.0, fy=420.0):
    """phi Mn in kNm of the bars near one face that cross the plan line from `a` to `b`."""
    starts, ends, diameters, _ = legs([bar for bar in bars if bar.role == face])
    width = np.linalg.norm(np.subtract(b, a))
    along = np.subtract(b, a) / width
    normal = np.array([-along[1], along[0]])
    s0, s1 = (starts[:, :2] - a) @ normal, (ends[:, :2] - a) @ normal
    crossing = s0 * s1 < 0
    starts, ends, diameters, s0, s1 = (v[crossing] for v in (starts, ends, diameters, s0, s1))
    at = starts + (ends - starts) * (s0 / (s0 - s1))[:, None]
    position = (at[:, :2] - a) @ along
    cosines = np.abs(s1 - s0) / np.linalg.norm(ends - starts, axis=1)
    d = (top - at[:, 2] if face == "bottom" else at[:, 2] - top + thickness) * 1e3
    counted = (position >= 0) & (position < width) & (d > thickness * 500)
    force = (np.pi * (diameters * 1e3) ** 2 / 4 * fy * cosines**2)[counted]
    block = force.sum() / (0.85 * fc * width * 1e3)
    return 0.9 * float(force @ (d[counted] - block / 2)) / 1e6


def steel_ratio(panel, bars):
    """Volume of steel within a panel's plan over that of its prism."""
    starts, ends, diameters, _ = legs(bars)
    lines = shapely.linestrings(np.stack([starts[:, :2], ends[:, :2]], 1))
    inside = shapely.length(shapely.intersection(lines, panel.plan))
    return float(inside @ (np.pi * diameters**2 / 4)) / (panel.plan.area * panel.thickness)
