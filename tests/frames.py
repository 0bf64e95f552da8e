"""Small buildings made straight from members, and the stages that tests look between."""

from itertools import count, pairwise, product

import numpy as np
import shapely

from pipeline.analysis.takedown import analyse_gravity, prepare
from pipeline.loads.applied import imposed_loads, open_ledger
from pipeline.structure.connect import connect
from pipeline.structure.levels import find_levels
from schemas.building import Building
from schemas.members import Beam, Column, Section, Slab, Wall
from schemas.settings import Settings

_numbers = count()

CALM = {"seismic": {"code": "none"}, "wind": {"code": "none"}}
PLAIN_LOADS = {
    "finishes_kPa": 2,
    "partitions_kPa": 0,
    "live_kPa": 3,
    "roof_finishes_kPa": 2,
    "roof_live_kPa": 1.5,
    "snow_kPa": 0,
}


def settings(**groups):
    return Settings.model_validate({**CALM, "loads": PLAIN_LOADS, **groups})


def _named(kind, **fields):
    name = f"{kind.__name__}{next(_numbers)}"
    return kind(id=name, source_ids=(name,), **fields)


def column(x, y, bottom, top, b=0.4, h=None):
    section = Section("rectangle", b, h or b)
    return _named(Column, centre=(x, y), section=section, bottom=bottom, top=top)


def beam(start, end, top, width=0.3, depth=0.6):
    return _named(Beam, axis=(start, end), width=width, depth=depth, top=top)


def wall(start, end, bottom, top, thickness=0.25, openings=()):
    return _named(
        Wall, start=start, end=end, bottom=bottom, top=top, thickness=thickness, openings=openings
    )


def slab(plan, top, thickness=0.2, **fields):
    plan = shapely.box(*plan) if isinstance(plan, tuple) else plan
    return _named(Slab, plan=plan, top=top, thickness=thickness, **fields)


def grid_frame(xs=(0, 6), ys=(0, 5), storeys=1, height=3.0, beams=True, slabs=True, size=0.4):
    """Columns on a grid; beams run the whole length, and one slab covers every bay."""
    members = []
    for low, high in pairwise(height * np.arange(storeys + 1.0)):
        members += [column(x, y, low, high, size) for x, y in product(xs, ys)]
        if beams:
            members += [beam((xs[0], y), (xs[-1], y), high) for y in ys]
            members += [beam((x, ys[0]), (x, ys[-1]), high) for x in xs]
        if slabs:
            edge = 0.15 if beams else size / 2
            members.append(slab((xs[0] - edge, ys[0] - edge, xs[-1] + edge, ys[-1] + edge), high))
    return members


def building(members, exact=True, **fields):
    """`exact` keeps ground beams and other proposals out of it."""
    return Building(name="test", ground_level=0.0, exact=exact, **fields).with_members(members)


def connected(members, given=None, **fields):
    given = given or settings(soil={"founding_depth_m": 0.5})
    return connect(find_levels(building(members, **fields), given), given)


def taken_down(structure, given=None):
    given = given or settings()
    decks = prepare(structure)
    loaded = open_ledger(structure, given, imposed_loads(structure, given), {}, ())
    return decks, analyse_gravity(structure, given, decks, loaded)


def at(structure, kind, x, y, z=None):
    """The member of a kind whose middle is nearest to a place."""
    members = [m for m in structure.every(kind) if z is None or abs(m.top - z) < 0.3]
    return min(members, key=lambda m: m.outline.centroid.distance(shapely.Point(x, y)))


def random_frame(rng):
    """Unequal bays, with now and then a skew side, a secondary beam, a balcony or a transfer."""
    xs = np.cumsum([0, *rng.uniform(3.5, 6.5, rng.integers(1, 3))]).round(2).tolist()
    ys = np.cumsum([0, *rng.uniform(3.5, 6.5, rng.integers(1, 3))]).round(2).tolist()
    storeys, beams = int(rng.integers(1, 3)), bool(rng.random() < 0.7)
    members = grid_frame(xs, ys, storeys, beams=beams)
    top, middle = 3.0 * storeys, round(xs[1] * rng.uniform(0.35, 0.65), 2)
    if beams:
        members.append(beam((middle, 0), (middle, ys[1]), 3.0, 0.25, 0.45))
    if rng.random() < 0.6:
        tip = [(xs[1], -rng.uniform(0.8, 1.6)), (0.5, -rng.uniform(0.8, 1.6))]
        members.append(slab(shapely.Polygon([(0, 0), (xs[1], 0), *tip]), 3.0))
    if rng.random() < 0.5:
        members.append(column(middle, ys[1], top, top + 2.5, 0.3))
    if rng.random() < 0.5:
        members.append(wall((xs[-1], 0), (xs[-1], ys[1]), 0, top))
    return members
