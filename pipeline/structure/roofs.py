"""Prop a pitched concrete roof that spans too far on the columns of the floor under it."""

from dataclasses import replace

import shapely

from pipeline.structure.decks import reaches
from pipeline.structure.levels import is_level
from pipeline.structure.plan_index import PlanIndex
from schemas.building import Building
from schemas.members import Beam, Column, Slab, Wall

_FURTHEST_FROM_A_SUPPORT = 3.5
_LEAST_POST, _TALLEST_POST = 0.3, 6.0
_NEAR_A_SUPPORT = 1.5


def with_roof_posts(building: Building) -> Building:
    """Pitched roofs are designed for bending alone, so their folds do not hold them up."""
    frame = PlanIndex(m for m in building.members if isinstance(m, Beam | Column | Wall))
    floors = PlanIndex(building.every(Slab))
    posts: dict[str, Column] = {}
    for roof in floors.members:
        if is_level(roof) or floors.near(roof.plan.buffer(-0.5), 0.0, low=roof.levels[1] + 0.5):
            continue
        low, high = roof.levels
        near = frame.near(roof.plan, 0.3, low - _TALLEST_POST, high)
        held = shapely.union_all([m.outline for m in near if reaches(m, roof)])
        if roof.plan.difference(held.buffer(_FURTHEST_FROM_A_SUPPORT)).area < 0.05 * roof.plan.area:
            continue
        for column in (m for m in near if isinstance(m, Column)):
            centre, top = shapely.Point(column.centre), roof.top_at(*column.centre)
            topped = frame.near(centre, 0.0, column.top + 0.1, top, but=column.id)
            clear = top - roof.thickness - column.top
            free = roof.plan.intersects(centre) and not held.dwithin(centre, _NEAR_A_SUPPORT)
            if free and not topped and _LEAST_POST < clear < _TALLEST_POST:
                posts[column.id] = replace(
                    column,
                    id=f"post on {column.id}",
                    origin="proposed",
                    source_ids=(),
                    bottom=column.top,
                    top=top,
                )
    if not posts:
        return building
    warning = (
        f"The pitched roof spans too far as a slab, so {len(posts)} columns are carried up to it "
        "as posts. Check that the loft allows them."
    )
    return building.updated(posts.values()).noting(warnings=[warning])
