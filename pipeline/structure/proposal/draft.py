"""The frame as an engineer edits it: everything proposed, but not yet cut into spans."""

from dataclasses import replace

from pipeline.structure import ground
from pipeline.structure.grid import with_grid
from pipeline.structure.uprights import split_uprights
from pipeline.structure.walls import join_walls
from schemas.building import Building
from schemas.members import Column, Wall
from schemas.settings import Settings


def as_draft(building: Building, settings: Settings) -> Building:
    """With its ground floor and grid, and with each column and wall one storey high."""
    snap = settings.input.snap_m
    building = building.updated(ground.propose_ground_slab(building))
    pieces = split_uprights(building, snap)
    walls = join_walls([piece for piece in pieces if isinstance(piece, Wall)], snap)
    columns = [piece for piece in pieces if isinstance(piece, Column)]
    ties = ground.propose_ground_beams(
        building, ground.sink(building, [*columns, *walls], settings)
    )
    rest = [member for member in building.members if not isinstance(member, Column | Wall)]
    grid = with_grid(building.with_members([*columns, *walls, *rest, *ties])).grid
    return replace(building.with_members([*pieces, *rest, *ties]), grid=grid, exact=True)
