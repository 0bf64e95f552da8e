"""Buildings for the benchmarks, and our 3D model of them."""

from collections.abc import Callable, Sequence
from itertools import pairwise, product

import shapely

from pipeline.analysis.layout import lay_out
from pipeline.analysis.whole.floors import Cracking
from pipeline.analysis.whole.model import Whole, solve_whole
from pipeline.loads.applied import imposed_loads, open_ledger
from pipeline.structure.connect import connect
from pipeline.structure.decks import find_decks
from pipeline.structure.levels import find_levels
from schemas.building import Building
from schemas.members import Beam, Column, Member, Section, Slab, Wall
from schemas.settings import Settings

SETTINGS = Settings.model_validate({"loads": {"partitions_kPa": 1.0}})
MODULUS_KPA = 4700e3 * 28**0.5
POISSON = 0.2
STOREY = 3.2


def _connected(members: Sequence[Member]) -> Building:
    building = Building(name="benchmark", ground_level=0.0, exact=True).with_members(members)
    return connect(find_levels(building, SETTINGS), SETTINGS)


def _columns(xs: Sequence[float], ys: Sequence[float], storeys: int) -> list[Member]:
    section, top = Section("rectangle", 0.5, 0.5), storeys * STOREY
    return [
        Column(id=f"{x} {y}", centre=(x, y), section=section, bottom=0.0, top=top)
        for x, y in product(xs, ys)
    ]


def flat_plates(alike: bool) -> Building:
    """Ten storeys of 30 x 24 m in 6 m bays."""
    plan = shapely.box(-0.25, -0.25, 30.25, 24.25)
    slabs = [
        Slab(
            id=f"floor {n}",
            plan=plan if alike else plan - shapely.box(1.5 + 2.4 * n, 8, 3 + 2.4 * n, 9.5),
            top=n * STOREY,
            thickness=0.25 if alike else 0.24 + 0.002 * n,
        )
        for n in range(1, 11)
    ]
    return _connected([*_columns(range(0, 31, 6), range(0, 25, 6), 10), *slabs])


def frame(core: bool) -> Building:
    """Six storeys of unequal bays, with a U-shaped core off to one side if asked."""
    xs, ys, storeys = (0.0, 7.0, 12.0, 18.0), (0.0, 6.0, 11.0), 6
    members = _columns(xs, ys, storeys)
    for n in range(1, storeys + 1):
        lines = [((0.0, y), (18.0, y)) for y in ys] + [((x, 0.0), (x, 11.0)) for x in xs]
        members += [
            Beam(id=f"{n} {a}", axis=a, width=0.3, depth=0.6, top=n * STOREY) for a in lines
        ]
        plan = shapely.box(-0.25, -0.25, 18.25, 11.25)
        members.append(Slab(id=f"floor {n}", plan=plan, top=n * STOREY, thickness=0.18))
    corners = [(5.0, 1.0), (2.0, 1.0), (2.0, 5.0), (5.0, 5.0)] if core else []
    members += [
        Wall(id=f"wall {a}", start=a, end=b, thickness=0.25, bottom=0.0, top=storeys * STOREY)
        for a, b in pairwise(corners)
    ]
    return _connected(members)


def solver_for(building: Building, mesh: float, cracking: Cracking) -> Callable[[], Whole]:
    """Meshes and loads the building; the function that it returns assembles and solves."""
    loaded = open_ledger(building, SETTINGS, imposed_loads(building, SETTINGS), {}, ())
    decks = [
        (deck, lay_out(building, [*deck.slabs(building), *deck.beams(building)], mesh))
        for deck in find_decks(building)
    ]
    return lambda: solve_whole(
        building, SETTINGS, decks, loaded.pressures_kPa, loaded.direct, cracking
    )
