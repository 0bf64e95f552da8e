"""Small buildings of columns and walls, their forces, and measurements of bars in 3D."""

import numpy as np
import shapely

from pipeline.members.basis import Basis
from schemas.building import Building
from schemas.forces import Actions, UprightForces
from schemas.members import Column, Section, Slab, Wall
from schemas.settings import Settings


def rectangle(b, h):
    return Section("rectangle", b, h)


def circle(diameter):
    return Section("circle", diameter, diameter)


def polygon(*corners):
    shape = shapely.Polygon(corners)
    points = np.array(corners, dtype=float) - shape.centroid.coords[0]
    return Section("polygon", *np.ptp(points, axis=0).tolist(), tuple(map(tuple, points.tolist())))


def ell(long, thickness):
    t = thickness
    return polygon((0, 0), (long, 0), (long, t), (t, t), (t, long), (0, long))


def forces(*rows, height=3.2, sustained=0.6, **extra):
    """Rows of (P, head, foot[, name]); a name with E in it is an earthquake's."""
    names = tuple(row[3] if len(row) > 3 else "1.2D+1.6L" for row in rows)
    axial = np.array([row[0] for row in rows], dtype=float)
    head, foot = (np.array([row[i] for row in rows], dtype=float) for i in (1, 2))
    seismic = np.array(["E" in name for name in names])
    actions = Actions(
        combinations=names,
        axial=axial,
        head=head,
        foot=foot,
        shear=(foot - head) / height,
        sustained=sustained * axial,
        lateral=seismic,
        seismic=seismic,
    )
    return UprightForces(factored=actions, service=actions, **extra)


def stack(sections, heights=3.2, joint=0.5, angle=0.0, **fields):
    """Columns C0, C1... on one another, each under a slab as deep as its joint."""
    heights = np.broadcast_to(heights, len(sections))
    members, level = [], 0.0
    for i, (section, height) in enumerate(zip(sections, heights.tolist(), strict=True)):
        members.append(
            Column(
                id=f"C{i}",
                storey=f"L{i}",
                centre=(0.0, 0.0),
                section=section,
                angle=angle,
                bottom=level,
                top=level + height,
                stack="C",
                joint_depth=joint,
                **fields,
            )
        )
        level += height
        if joint:
            plan = shapely.box(-3, -3, 3, 3)
            members.append(Slab(id=f"S{i}", plan=plan, top=level, thickness=joint))
    supports = [(f"C{i + 1}", f"C{i}") for i in range(len(sections) - 1)]
    return Building(name="test").with_members(members, supports)


def basis_of(building, ductility="ordinary", special_walls=False, **settings):
    return Basis(Settings(**settings), building, ductility, special_walls)


def check_named(outcome, name):
    return next(check for check in outcome.checks if check.name == name)


def failures(outcome):
    return [check.name for check in outcome.checks if not check.passes]


def singles(outcomes, *roles):
    """(diameter in m, path) of every bar with one of these roles, or with any."""
    bars = (bar for o in outcomes for bar in o.bars if not roles or bar.role in roles)
    return [(bar.diameter_mm / 1e3, path) for bar in bars for path in bar.paths]


def pieces(bars):
    """Rows of (x, y, z, x, y, z, diameter) for every straight piece of the bars."""
    rows = [np.c_[path[:-1], path[1:], np.full(len(path) - 1, size)] for size, path in bars]
    return np.vstack([np.empty((0, 7)), *rows])


def crossing(bars, level):
    """Rows of (x, y, diameter) where bars, or their pieces, cross a level."""
    rows = bars if isinstance(bars, np.ndarray) else pieces(bars)
    rows = rows[(rows[:, 2] <= level) != (rows[:, 5] <= level)]
    share = (level - rows[:, 2:3]) / (rows[:, 5:6] - rows[:, 2:3])
    return np.c_[rows[:, :2] + share * (rows[:, 3:5] - rows[:, :2]), rows[:, 6]]


def clear_gaps(rows):
    """Clear distance between every two of the bars that cross a level."""
    i, j = np.triu_indices(len(rows), 1)
    return np.hypot(*(rows[i, :2] - rows[j, :2]).T) - (rows[i, 2] + rows[j, 2]) / 2


def least_cover(building, bars):
    """Least side cover of any corner of a bar, within the concrete at that corner's level."""
    rows = pieces(bars)
    rows = np.vstack([rows[:, [0, 1, 2, 6]], rows[:, 3:]])
    low, high = np.array([member.levels for member in building.members]).T
    present = (rows[:, 2:3] >= low - 1e-6) & (rows[:, 2:3] <= high + 1e-6)
    outlines = shapely.buffer([member.outline for member in building.members], 1e-6)
    least = np.inf
    for here in np.unique(present, axis=0):
        solid, (x, y, _, size) = shapely.union_all(outlines[here]), rows[(present == here).all(1)].T
        if not shapely.contains_xy(solid, x, y).all():
            return -1.0
        least = min(
            least, (shapely.distance(solid.boundary, shapely.points(x, y)) - size / 2).min()
        )
    return least


def walls(count=1, length=4.0, thickness=0.25, height=3.2, joint=0.25, name="W", **fields):
    """Walls W0, W1... along x on one another, each under a slab."""
    thicknesses = np.broadcast_to(thickness, count).tolist()
    fields = {"start": (0.0, 0.0), "end": (length, 0.0)} | fields
    members = []
    for i in range(count):
        top = (i + 1) * height
        members.append(
            Wall(
                id=f"{name}{i}",
                storey=f"L{i}",
                thickness=thicknesses[i],
                bottom=i * height,
                top=top,
                stack=name,
                joint_depth=joint,
                **fields,
            )
        )
        if joint:
            plan = shapely.box(-3, -3, length + 3, 6)
            members.append(Slab(id=f"S{i}", plan=plan, top=top, thickness=joint))
    supports = [(f"{name}{i + 1}", f"{name}{i}") for i in range(count - 1)]
    return Building(name="test").with_members(members, supports)
