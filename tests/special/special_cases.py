"""One of each special structure, at the sizes of real projects where they are quick."""

from functools import cache

import numpy as np

from pipeline.calculations.registry import KINDS, calculate

FIRM = {"soil": {"allowable_kPa": 400}}
CASES = {
    "tank": (
        "tank",
        {
            "length_m": 12,
            "width_m": 8,
            "depth_m": 5,
            "buried_m": 6,
            "wall_mm": 300,
            "inner_walls_m": 4,
        },
    ),
    "pool": ("tank", {"length_m": 25, "width_m": 12.5, "depth_m": 2, "buried_m": 2, "roof": False}),
    "dome": ("dome", {"span_m": 14, "rise_m": 4, "supports": 8, "column_height_m": 4}),
    "ring": ("ring_beam", {"radius_m": 20, "supports": 12, "load_kN_per_m": 87.67}),
    "minaret": ("minaret", {"height_m": 32, "diameters_m": [3.2, 2.7, 2.2, 1.7, 1.2]}),
    "beams": (
        "post_tensioned_beam",
        {
            "fc_MPa": 35,
            "span_m": 20,
            "bw_mm": 800,
            "h_mm": 1100,
            "hf_mm": 210,
            "count": 3,
            "spacing_m": 5,
        },
    ),
    "portal": (
        "portal",
        {
            "span_m": 20,
            "height_m": 7,
            "spacing_m": 4,
            "width_mm": 600,
            "beam_mm": 1000,
            "column_mm": 1000,
        },
    ),
    "canopy": ("canopy", {"reach_m": 4}),
    "pergola": ("canopy", {"reach_m": 4, "pergola": True}),
    "truss": ("truss", {"panels": 16, "panel_m": 1.5, "depth_m": 1.5, "count": 5, "spacing_m": 6}),
}


def work(kind, **given):
    case = KINDS[kind].given.model_validate(given)
    return (case, *calculate(kind, case))


@cache
def designed(name):
    kind, given = CASES[name]
    return work(kind, **given)


def failed(sheet):
    return [check.name for check in sheet.checks if not check.passes]


def in_concrete(points, solids):
    """By the parity of the faces above each point."""
    inside = np.zeros(len(points), dtype=bool)
    points = points + np.array([1.1e-5, 0.7e-5, 0.3e-5])
    for solid in solids:
        near = np.flatnonzero(
            ((points > solid.vertices.min(0)) & (points < solid.vertices.max(0))).all(1) & ~inside
        )
        a, b, c = solid.vertices[solid.triangles].transpose(1, 0, 2)
        sides = np.stack([b - a, c - a], axis=2)
        flat = np.abs(np.linalg.det(sides[:, :2])) > 1e-12
        shares = np.linalg.inv(sides[flat, :2]) @ (points[near, :2].T - a[flat, :2, None])
        hit = (shares >= 0).all(1) & (shares.sum(1) <= 1)
        above = a[flat, 2:] + (sides[flat, 2, :, None] * shares).sum(1) > points[near, 2]
        inside[near] = (hit & above).sum(0) % 2 == 1
    return inside


def exposed_bars(structure, cover=0.012):
    """The part and role of bars with less than `cover` of concrete round them."""
    solids = [solid for part in structure.parts for solid in part.solids]
    bars = {
        (
            part.name,
            bar.role,
            bar.part,
            len(bar.path),
            round(float(np.linalg.norm(np.diff(bar.path, axis=0), axis=1).sum()), 2),
        ): bar
        for part in structure.parts
        if part.copy < 2
        for bar in part.bars
        if bar.type != "tendon"
    }
    ways = np.vstack([np.eye(3), -np.eye(3)])
    found = set()
    for key, bar in bars.items():
        ends = bar.paths[[0, -1], :: len(bar.path) // 5 + 1].reshape(-1, 1, 3)
        if not in_concrete(
            (ends + ways * (cover + bar.diameter_mm / 2e3)).reshape(-1, 3), solids
        ).all():
            found.add(key[:3])
    return sorted(found)
