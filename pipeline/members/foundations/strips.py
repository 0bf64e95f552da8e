"""Strip footings under the lengths of wall that no pad or mat carries."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import shapely
from shapely import Point, Polygon

from pipeline.members.foundations.loads import Piece, Span, gaps
from pipeline.members.foundations.shapes import MOST_OVERHANG_M
from pipeline.members.foundations.site import Site
from pipeline.members.foundations.sizing import size_strip
from pipeline.members.foundations.steel import Reinforced
from schemas.members import Footing, Wall

_MEET_M = 0.3
_MOST_READ_WIDTH_M = 3.0


def is_strip(footing: Footing, carried: Sequence[Piece]) -> bool:
    """Whether a footing of the source is a band, or a ring of bands, under walls."""
    width = 2 * shapely.maximum_inscribed_circle(footing.plan, 0.01).length
    walls = any(isinstance(piece.member, Wall) for piece in carried)
    return bool(walls and width < _MOST_READ_WIDTH_M and footing.plan.area > 2.5 * width**2)


def strips_under(
    site: Site,
    walls: Sequence[Piece],
    others: Sequence[Polygon],
    read: Sequence[Footing],
    known: dict[object, Reinforced],
) -> tuple[list[tuple[Reinforced, tuple[Footing, ...]]], list[tuple[Piece, Span]]]:
    """The strips between the `others`, and the lengths of wall for which no strip will do."""
    blocks = shapely.union_all(others)
    taken = shapely.union_all([site.taken, blocks])
    strips, unfit = [], []
    for wall in _through_walls_first(walls):
        for start, end in gaps(wall.spans_over(blocks), (0.0, wall.length)):
            spans = _shared_out(gaps(wall.spans_over(taken), (start, end)), (start, end))
            suits = bool(spans)
            for span in spans:
                piece = wall.cut(*span)
                sources = tuple(f for f in read if _lies_along(piece, f))
                corners = _is_corner(piece, 0, walls), _is_corner(piece, 1, walls)
                also = [
                    w for w in walls if w is not wall and w.outline.dwithin(piece.outline, _MEET_M)
                ]
                near = taken.intersection(piece.outline.buffer(2 * MOST_OVERHANG_M, quad_segs=1))
                key = (wall.member.id, round(piece.span[0], 4), round(piece.span[1], 4), near.wkb)
                if key not in known:
                    known[key] = size_strip(
                        replace(site, taken=near), piece, corners, sources, also
                    )
                found = known[key]
                strips.append((found, sources))
                taken = taken.union(found.base.plan)
                suits &= found.passes and piece.solid_spans == [piece.span]
            if not suits:
                unfit.append((wall, (start, end)))
    return strips, unfit


def _lies_along(piece: Piece, footing: Footing) -> bool:
    shared = footing.plan.intersection(piece.outline).area
    return bool(shared > piece.outline.area / 2 or shared > footing.plan.area / 10)


def _shared_out(spans: Sequence[Span], whole: Span) -> list[Span]:
    """Spans lengthened to fill `whole`: a wall over another's strip is carried by its own."""
    middles = [(before[1] + after[0]) / 2 for before, after in pairwise(spans)]
    return list(pairwise([whole[0], *middles, whole[1]])) if spans else []


def _is_corner(piece: Piece, end: int, walls: Sequence[Piece]) -> bool:
    here = Point(piece.ends[end])
    return any(
        wall.member.id != piece.member.id and here.dwithin(shapely.MultiPoint(wall.ends), _MEET_M)
        for wall in walls
    )


def _through_walls_first(walls: Sequence[Piece]) -> list[Piece]:
    """So that the stem of a T stops at the strip that runs past it. Then the longest first."""
    order: list[Piece] = []
    seen: set[Piece] = set()

    def visit(wall: Piece) -> None:
        if wall not in seen:
            seen.add(wall)
            for other in walls:
                if other is not wall and _abuts(wall, other):
                    visit(other)
            order.append(wall)

    for wall in sorted(walls, key=lambda wall: (-round(wall.length, 2), wall.member.id)):
        visit(wall)
    return order


def _abuts(stem: Piece, through: Piece) -> bool:
    ends = shapely.MultiPoint(through.ends)
    return through.outline.dwithin(stem.outline, _MEET_M) and any(
        through.outline.dwithin(Point(end), _MEET_M) and not ends.dwithin(Point(end), _MEET_M)
        for end in stem.ends
    )
