"""Columns and walls with stated loads, standing on the ground."""

import numpy as np

from pipeline.members.basis import Basis
from pipeline.members.foundations import design_foundations
from schemas.bars import Bar
from schemas.building import Building, graph_of
from schemas.fabric import Storey
from schemas.forces import Actions, UprightForces
from schemas.geometry import Placement, advance, direction
from schemas.members import Column, Section, Wall
from schemas.settings import Settings

FOOT = -1.0


def column(name, x, y, b=0.4, h=0.4, **more):
    more = {"bottom": FOOT, "section": Section("rectangle", b, h), **more}
    return Column(id=name, storey="Ground", centre=(x, y), top=3.0, **more)


def wall(name, start, end, thickness=0.25, **more):
    more = {"bottom": FOOT, "top": 3.0, "joint_depth": 0.3, "storey": "Ground", **more}
    return Wall(id=name, start=start, end=end, thickness=thickness, **more)


def loaded(dead, live=0.0, moment=(0, 0), quake=None):
    """`moment` is dead load's. `quake` is (P, P ex, P ey, Hx, Hy), and acts both ways."""
    d, q = np.array([dead, *moment, 0, 0]), np.array([live, 0, 0, 0, 0])

    def rows(factors):
        factors = {name: f for name, f in factors.items() if quake is not None or not f[2]}
        f = np.array(list(factors.values()), dtype=float)
        forces = f @ np.array([d, q, quake if quake is not None else np.zeros(5)])
        return Actions(
            combinations=tuple(factors),
            axial=forces[:, 0],
            head=np.zeros((len(f), 2)),
            foot=forces[:, 1:3],
            shear=forces[:, 3:],
            sustained=f[:, 0] * dead,
            lateral=f[:, 2] != 0,
            seismic=f[:, 2] != 0,
        )

    factored = {"1.4D": (1.4, 0, 0), "1.2D+1.6L": (1.2, 1.6, 0)}
    service = {"D+L": (1, 1, 0), "D": (1, 0, 0)}
    for sign, s in (("+", 1), ("-", -1)):
        factored |= {f"1.2D+L{sign}E": (1.2, 1, s), f"0.9D{sign}E": (0.9, 0, s)}
        service |= {f"D{sign}E/1.4": (1, 0, s / 1.4), f"0.9D{sign}E/1.4": (0.9, 0, s / 1.4)}
    return UprightForces(factored=rows(factored), service=rows(service))


def verticals(member, diameter=None):
    """Eight bars in a column; two curtains at 200 mm in a wall."""

    def bar(at, db, **more):
        path = ((*at, member.bottom), (*at, member.top - 0.05))
        return Bar(element=member.id, role="vertical", diameter_mm=db, path=path, **more)

    if isinstance(member, Column):
        place = Placement(member.angle, (*member.centre, 0))
        u, v = member.section.b / 2 - 0.06, member.section.h / 2 - 0.06
        db = diameter or (
            16 if member.outline.area < 0.2 else 25 if member.outline.area < 0.7 else 32
        )
        spots = [(i * u, j * v) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]
        return [bar(place.point(spot), db) for spot in spots]
    x, y = direction(member.start, member.end)
    first, count = advance(member.start, (x, y), 0.06), int((member.length - 0.12) / 0.2) + 1
    offset, step = member.thickness / 2 - 0.04, (0.2 * x, 0.2 * y, 0.0)
    return [
        bar(advance(first, (-y, x), side * offset), diameter or 12, count=count, step=step)
        for side in (-1, 1)
    ]


def basis_of(members, settings=None, **building):
    building = {"storeys": (Storey("Ground", 0.0),), **building}
    return Basis(
        Settings(**(settings or {})), Building(name="", graph=graph_of(members), **building)
    )


def found(loads, settings=None, others=(), **building):
    """Foundations for (member, forces) pairs."""
    basis = basis_of([*(member for member, _ in loads), *others], settings, **building)
    forces = {member.id: each for member, each in loads}
    return design_foundations(basis, forces, {member.id: verticals(member) for member, _ in loads})


def failures(foundations):
    return [
        (outcome.member.id, check.name, round(check.utilisation, 2))
        for outcome in foundations.outcomes
        for check in outcome.checks
        if not check.passes
    ]


def named(outcome, start):
    return max((c for c in outcome.checks if c.name.startswith(start)), key=lambda c: c.utilisation)
