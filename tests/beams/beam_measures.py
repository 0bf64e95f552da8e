"""Measurements on bars in 3D that use nothing of the code that placed them."""

import math

import numpy as np
import shapely

from pipeline.bars.bending import cut_length
from schemas.bars import bar_area_mm2, bar_kg_per_m

MAIN = ("top", "bottom", "side")


def singles(bars):
    """(diameter in m, path) of every single bar."""
    return [(bar.diameter_mm / 1e3, path) for bar in bars for path in bar.paths]


def _blunt(bars):
    """Single bars shortened by their radius, since an end is cut square and not round."""
    pieces = singles(bars)
    for diameter, path in pieces:
        for tip, next_point in ((0, 1), (-1, -2)):
            leg = path[next_point] - path[tip]
            path[tip] += leg / np.linalg.norm(leg) * diameter / 2
    return pieces


def steel_kg_per_m3(outcomes):
    bars = [bar for outcome in outcomes for bar in outcome.bars]
    mass = sum(bar.count * cut_length(bar) * bar_kg_per_m(bar.diameter_mm) for bar in bars)
    return mass / sum(o.member.length * o.member.width * o.member.depth for o in outcomes)


def _segment_distances(p, q):
    """Least distance between every segment of `p` and every one of `q`, shaped (n, 2, 3)."""
    u, v = (p[:, 1] - p[:, 0])[:, None], (q[:, 1] - q[:, 0])[None]
    w = p[:, None, 0] - q[None, :, 0]
    a, b, c, d, e = ((m * n).sum(-1) for m, n in ((u, u), (u, v), (v, v), (u, w), (v, w)))
    s = np.clip((b * e - c * d) / np.maximum(a * c - b * b, 1e-14), 0, 1)
    t = np.clip((b * s + e) / c, 0, 1)
    s = np.clip((b * t - d) / a, 0, 1)
    return np.linalg.norm(w + s[..., None] * u - t[..., None] * v, axis=-1)


def collisions(bars, others=None, slack=0.0015):
    """Places where two bars pass through each other, as (depth in mm, a point near it)."""

    def segments(chosen):
        pieces = _blunt(chosen)
        ends = np.concatenate([np.stack([path[:-1], path[1:]], 1) for _, path in pieces])
        owner = np.concatenate([[i] * (len(path) - 1) for i, (_, path) in enumerate(pieces)])
        return ends, owner, np.array([d for d, _ in pieces])[owner]

    p, own, dp = segments(bars)
    q, theirs, dq = segments(others) if others else (p, own, dp)
    overlap = (dp[:, None] + dq) / 2 - _segment_distances(p, q)
    if not others:
        overlap[own[:, None] >= theirs] = 0
    return [
        (round(1e3 * overlap[i, j], 1), p[i].round(3).tolist(), q[j].round(3).tolist())
        for i, j in zip(*np.nonzero(overlap > slack), strict=True)
    ]


def section(bars, x):
    """Rows (y, z, diameter, length before, length after, hooked before, after) along the x axis."""
    rows = []
    for diameter, path in singles(bars):
        first, last = int(path[:, 0].argmin()), len(path) - 1 - int(path[::-1, 0].argmax())
        for a, b in zip(path[first:last], path[first + 1 : last + 1], strict=True):
            if a[0] <= x < b[0] and b[0] - a[0] > 1e-6:
                y, z = a[1:] + (b[1:] - a[1:]) * (x - a[0]) / (b[0] - a[0])
                hooked = [
                    abs(path[i, 0] - path[j, 0]) < 1e-6
                    for i, j in ((first, first + 1), (last, last - 1))
                ]
                reach = (
                    x - path[first, 0] + hooked[0] * diameter / 2,
                    path[last, 0] - x + hooked[1] * diameter / 2,
                )
                rows.append((y, z, diameter, *reach, *hooked))
    return np.array(rows).reshape(-1, 7)


def narrow_gaps(rows, least=0.025):
    """Pairs of bars that neither touch, as in a lap, nor leave room for concrete."""
    offset = rows[:, None, :2] - rows[None, :, :2]
    clear = np.linalg.norm(offset, axis=-1) - (rows[:, None, 2] + rows[None, :, 2]) / 2
    # A bar on its crank is still parting from the one that it laps.
    parting = np.abs(offset[..., 0]) < 1e-4
    return clear[np.triu((clear > 0.0065) & (clear < least - 0.001) & ~parting, 1)]


def least_cover(bars, members):
    """From the surface of any bar to the outside of the concrete, in mm, for level members."""
    points = [(d, p) for d, path in _blunt(bars) for p in (*path, *((path[1:] + path[:-1]) / 2))]
    radius, at = np.array([d / 2 for d, _ in points]), np.array([p for _, p in points])
    best = np.full(len(at), -np.inf)
    for low, high in {member.levels for member in members}:
        solid = shapely.union_all(
            [
                m.outline.buffer(1e-6, join_style="mitre")
                for m in members
                if m.levels[0] <= low and m.levels[1] >= high
            ]
        )
        flat = shapely.points(at[:, :2])
        sideways = np.where(shapely.contains(solid, flat), 1, -1) * shapely.distance(
            solid.boundary, flat
        )
        best = np.maximum(best, np.minimum.reduce([sideways, at[:, 2] - low, high - at[:, 2]]))
    return 1e3 * float((best - radius).min())


def straight_length(db, top, fc=28.0, fy=420.0):
    """ACI 318M table 25.4.2.2, in mm."""
    return max(fy * (1.3 if top else 1.0) * db / ((2.1 if db < 20 else 1.7) * math.sqrt(fc)), 300)


def design_moment(rows, span, sagging, fc=28.0, fy=420.0):
    """0.9 Mn in kNm of the bars in the tension half, all at yield, with a simple stress block.

    It leaves out compression steel, and gives a hook its shortest ldh in either edition.
    """
    top, force, lever = span.top, 0.0, 0.0
    for _, z, diameter, before, after, *hooked in rows:
        db, depth = diameter * 1e3, 1e3 * ((top - z) if sagging else (z - top + span.depth))
        if depth < 500 * span.depth + 1:
            continue
        ld = straight_length(db, z - top + span.depth > 0.3, fc, fy)
        ldh = max(min(0.7 * 0.24 * db, 0.86 * db**1.5 / 23) * fy / math.sqrt(fc), 8 * db, 150)
        share = min(
            1.0 if hook and 1e3 * length >= ldh - 1 else 1e3 * length / (ldh if hook else ld)
            for length, hook in zip((before, after), hooked, strict=True)
        )
        pull = bar_area_mm2(db) * fy * min(share, 1.0)
        force, lever = force + pull, lever + pull * depth
    width = 1e3 * (max(span.flange_width, span.width) if sagging else span.width)
    return 0.9 * (lever - force * force / (0.85 * fc * width) / 2) / 1e6
