"""Add what a building's frame lacks, from the roof down."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from pipeline.structure.proposal import walls
from pipeline.structure.proposal.columns import columns_of
from pipeline.structure.proposal.floors import Floor, floors_of
from pipeline.structure.proposal.layout import Layout, Site, lay_out
from pipeline.structure.proposal.outline import Outline, outline_of
from pipeline.structure.proposal.posts import Post
from pipeline.structure.proposal.sizes import deck_of, upright_cost
from pipeline.structure.proposal.spots import BARRED, Storey, costs
from schemas.building import Building
from schemas.members import Column, FloorSystem, Member, Slab, Wall
from schemas.settings import Settings

SPANS_M = (5.5, 6.5, 7.5)  # greatest slab spans that are compared
_WAFFLE_SPAN_M = 10.0
_USUAL_DISCOUNT = 0.95  # within the error of the estimate, the usual ribbed floor wins
_LEAST_BRACED_STOREYS = 3


@dataclass(frozen=True, slots=True)
class Scheme:
    span: float
    system: FloorSystem
    cost: float  # for each square metre of floor


def needs_frame(floor: Floor, settings: Settings) -> bool:
    """An architect's slab with no beams needs them; one that an engineer drew flat does not."""
    if floor.plate.is_empty:
        return False
    undecided = any(slab.origin == "proposed" and slab.system is None for slab in floor.slabs)
    on_beams = settings.floor.system in ("ribbed", "waffle", "solid") and bool(floor.columns)
    return not floor.is_held or (not floor.beams and (undecided or on_beams))


def continued_up(building: Building) -> Building:
    """Under a floor with too little support, first carry on the columns and walls from below."""
    for index in range(1, len(building.storeys) - 1):
        below, floor = floors_of(building)[index - 1 : index + 1]
        if floor.is_held:
            continue
        own = shapely.union_all([m.outline for m in (*floor.columns, *floor.walls)])
        plate, zones = floor.plate.buffer(0.2), [Storey.under(floor)]
        rising: list[Column | Wall] = [
            column
            for column in below.columns
            if plate.contains(column.outline.centroid) and costs(zones, column.centre)[0] < BARRED
        ]
        if not floor.partitions:  # in an architect's model, a wall would cut through rooms
            rising += [replace(w, openings=()) for w in below.walls if plate.contains(w.outline)]
        added = [
            replace(m, origin="proposed", source_ids=(), bottom=floor.bottom, top=floor.top)
            for m in rising
            if own.intersection(m.outline).area < 0.3 * m.outline.area
        ]
        if added:
            note = f"{len(added)} columns and walls were carried up to hold {floor.name}."
            building = _adding(building, added).noting(warnings=[note])
    return building


def continued_down(building: Building, settings: Settings) -> Building:
    """An architect's column with none under it goes on down, where nothing is in its way."""
    for index in range(len(building.storeys) - 2, 0, -1):
        below, floor = floors_of(building)[index - 1 : index + 1]
        if not floor.columns or not needs_frame(below, settings):
            continue
        zones = Storey.under(below)
        loose = [c for c in floor.columns if not zones.concrete.intersects(c.outline)]
        # Beside a basement, it stands on the soil.
        loose = [c for c in loose if c.bottom > below.top - 1 and below.plate.intersects(c.outline)]
        free = [column for column in loose if costs([zones], column.centre)[0] < BARRED]
        added = [
            replace(c, origin="proposed", source_ids=(), bottom=below.bottom, top=below.top)
            for c in free
        ]
        warnings = [_transfer(c.centre, below) for c in loose if c not in free]
        if added:
            warnings.append(f"{len(added)} columns on {below.name} were carried down a storey.")
        building = _adding(building, added).noting(warnings=warnings)
    return building


def _transfer(at: tuple[float, float], floor: Floor) -> str:
    return (
        f"Transfer: the column at x {at[0]:.2f}, y {at[1]:.2f} stands on a beam of {floor.name}, "
        "since a door, window, corridor or stair is under it."
    )


def _adding(building: Building, members: Sequence[Member]) -> Building:
    first = len(building.members)
    return building.updated(
        replace(member, id=f"proposed {member.kind} {first + number}")
        for number, member in enumerate(members)
    )


def with_frame(building: Building, settings: Settings) -> Building:
    floors = floors_of(building)
    wanted = [index for index, floor in enumerate(floors) if needs_frame(floor, settings)]
    if not wanted:
        return building
    storeys = [Storey.under(floor) for floor in floors]
    outlines: list[Outline] = []
    for floor in floors:
        outlines.append(outline_of(floor, outlines[-1] if outlines else None))
    given = [floor.is_held for floor in floors]
    added = _first_walls(floors, storeys, outlines, wanted)
    floors = [
        replace(floor, walls=(*floor.walls, *own), given=held)
        for floor, own, held in zip(floors, added, given, strict=True)
    ]
    sites = {
        i: Site(floors[: i + 1], storeys[: i + 1], outlines[i], outlines[i - 1] if i else None)
        for i in wanted
        if not outlines[i].body.is_empty
    }
    if not sites:
        return building
    typical = max(sites, key=lambda i: (round(math.log(floors[i].plate.area), 1), i))
    schemes = _compared(sites[typical], len(floors), settings)
    layouts, posts = _from_the_top(sites, schemes[0].span, building)
    warnings = _warnings(posts, floors)
    tall = sum(not floor.buried for floor in floors) >= _LEAST_BRACED_STOREYS
    if (tall or any(added[typical])) and not floors[typical].buried and len(wanted) > 1:
        floors, more = _braced(floors, storeys, layouts[typical], posts, typical, added)
        warnings += more
    lines = [line for layout in layouts.values() for line in layout.lines]
    members: list[Member] = [wall for own in added for wall in own]
    members += columns_of(posts, floors, storeys, list(dict.fromkeys(lines)), settings)
    slabs: list[Slab] = []
    for index, layout in layouts.items():
        deck = deck_of(floors[index], layout, _system(floors[index], schemes[0].system), settings)
        members += deck.beams
        slabs += [
            replace(slab, system=deck.system, thickness=deck.thickness)
            for slab in floors[index].slabs
            if slab.origin == "proposed"
        ]
    framed = _adding(building.updated(slabs), members)
    new_walls = [wall for own in added for wall in own]
    framed = replace(framed, partitions=tuple(walls.less_concrete(building.partitions, new_walls)))
    return framed.noting([_comparison(schemes, settings)], [_summary(members), *warnings])


def _first_walls(
    floors: Sequence[Floor],
    storeys: Sequence[Storey],
    outlines: Sequence[Outline],
    wanted: Sequence[int],
) -> list[list[Wall]]:
    basements = [
        walls.basement_walls(floor, outline) if floor.buried and index in wanted else []
        for index, (floor, outline) in enumerate(zip(floors, outlines, strict=True))
    ]
    boxed = [replace(f, walls=(*f.walls, *own)) for f, own in zip(floors, basements, strict=True)]
    cores = walls.core_walls(boxed, storeys) if len(wanted) > 1 else [[] for _ in floors]
    return [[*outer, *inner] for outer, inner in zip(basements, cores, strict=True)]


def _system(floor: Floor, chosen: FloorSystem) -> FloorSystem:
    """A slab that the model gives keeps its own system."""
    read = [slab.system or "solid" for slab in floor.slabs if slab.origin == "read"]
    return read[0] if read and chosen != "flat" else chosen


def _compared(site: Site, floors: int, settings: Settings) -> list[Scheme]:
    """Spans and floor systems tried on one floor, cheapest first."""
    floor, wanted = site.floors[-1], settings.floor.system
    systems: list[FloorSystem] = ["ribbed", "solid"] if wanted == "auto" else [wanted]
    if wanted == "auto" and any(slab.system == "flat" for slab in floor.slabs):
        systems = ["flat"]
    trials = [(span, systems) for span in SPANS_M]
    if wanted == "waffle" or (wanted == "auto" and floor.given and systems != ["flat"]):
        trials.append((_WAFFLE_SPAN_M, ["waffle"]))
    schemes = []
    for span, options in trials:
        layout = lay_out(site, span, None, [])
        nuisance = _nuisance(site, layout)
        for system in dict.fromkeys(_system(floor, option) for option in options):
            deck = deck_of(floor, layout, system, settings)
            cost = (
                deck.cost + upright_cost(floor, layout, deck, floors, settings)
            ) / floor.plate.area
            favour = _USUAL_DISCOUNT if system == "ribbed" else 1.0
            schemes.append((round(cost * nuisance * favour, 2), Scheme(span, system, cost)))
    return [scheme for _, scheme in sorted(schemes, key=lambda option: option[0])]


def _nuisance(site: Site, layout: Layout) -> float:
    """A factor on cost for columns in rooms or openings, and for beams across ceilings."""
    flaws = sum(post.forced or post.lowest > 0 for post in layout.posts)
    exposed = float((costs(site.storeys, [post.at for post in layout.posts]) % BARRED).sum())
    walls = site.storeys[-1].solid.union(site.storeys[-1].openings)
    beams = shapely.multilinestrings([line.axis for line in layout.lines])
    showing = beams.difference(walls).length / beams.length
    return float(1 + (0.8 * exposed + 2.0 * flaws) / max(len(layout.supports), 1) + 0.3 * showing)


def _from_the_top(
    sites: dict[int, Site], span: float, building: Building
) -> tuple[dict[int, Layout], list[Post]]:
    layouts: dict[int, Layout] = {}
    posts: list[Post] = []
    above: Layout | None = None
    for index in sorted(sites, reverse=True):
        top = sites[index].floors[-1].top
        # Whatever stands on this floor needs a beam under it, if not a column.
        standing = [
            Post(column.centre, index + 1, lowest=index + 1)
            for column in building.every(Column)
            if abs(column.bottom - top) < 0.5
        ]
        coming = [post for post in posts if post.lowest <= index + 1]
        above = layouts[index] = lay_out(sites[index], span, above, [*coming, *standing])
        posts += above.posts
    return layouts, posts


def _braced(
    floors: Sequence[Floor],
    storeys: Sequence[Storey],
    layout: Layout,
    posts: Sequence[Post],
    typical: int,
    added: list[list[Wall]],
) -> tuple[list[Floor], list[str]]:
    """Add bracing walls to `added`, each as high as the building stands over it."""
    points = [post.at for post in posts if post.lowest == 0 and post.highest >= typical]
    points += [column.centre for column in floors[typical].columns]
    lines = [line for line in layout.lines if line.kind in ("edge", "inner")]
    chosen, short = walls.braces(floors[: typical + 1], storeys[: typical + 1], lines, points)
    braced = list(floors)
    for line in chosen:
        for index, floor in enumerate(braced):
            if index > typical and not storeys[index].solid.buffer(0.05).contains(line.axis):
                break
            new = walls.where_missing(line, walls.thickness_for(len(floors)), floor)
            added[index] += new
            braced[index] = replace(floor, walls=(*floor.walls, *new))
    return braced, [
        f"Too little unbroken wall runs along {axis} through every storey to brace the building "
        "with; the frames resist the rest."
        for axis in short
    ]


def _warnings(posts: Sequence[Post], floors: Sequence[Floor]) -> list[str]:
    transfers = [_transfer(post.at, floors[post.lowest - 1]) for post in posts if post.lowest]
    return transfers + [
        f"The column at x {post.at[0]:.2f}, y {post.at[1]:.2f} is in an opening or a passage, as "
        "no free place is near. The architect must make room for it."
        for post in posts
        if post.forced
    ]


def _comparison(schemes: Sequence[Scheme], settings: Settings) -> str:
    tried = "; ".join(f"{s.system} to {s.span:g} m, {s.cost:.0f}" for s in schemes)
    return (
        f"Frames compared, in {settings.rates.currency} a square metre at first sizes: {tried}. "
        "The first was taken, allowing for columns and beams in rooms, and 5% for ribs."
    )


def _summary(members: Sequence[Member]) -> str:
    lines = len({member.centre for member in members if isinstance(member, Column)})
    stacks = len({(member.start, member.end) for member in members if isinstance(member, Wall)})
    return (
        f"The frame is proposed: beams, {lines} column lines and {stacks} concrete walls were "
        "added, and masonry is infill. Review it; `loadpath frame` writes it for editing."
    )
