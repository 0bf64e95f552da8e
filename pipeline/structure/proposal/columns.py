"""Turn column lines into columns: sized for their load, and turned to lie in their walls."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import shapely
from scipy.spatial import KDTree

from pipeline.structure.proposal.floors import Floor
from pipeline.structure.proposal.posts import Post
from pipeline.structure.proposal.sizes import column_area, rounded_up
from pipeline.structure.proposal.spots import Storey
from schemas.geometry import Array, advance
from schemas.members import Column, Section
from schemas.segment import Segment, ends_of
from schemas.settings import Settings

_FLOOR_LOAD_KPA = 19.0  # factored, with beams and walls
_GREATEST_ASPECT = 2.6


def columns_of(
    posts: Sequence[Post],
    floors: Sequence[Floor],
    storeys: Sequence[Storey],
    lines: Sequence[Segment],
    settings: Settings,
) -> list[Column]:
    held = [_floors_held(post, floors) for post in posts]
    loads = np.zeros((len(posts), len(floors)))
    for index, floor in enumerate(floors):
        here = [i for i, indices in enumerate(held) if index in indices]
        loads[here, index] = _FLOOR_LOAD_KPA * _tributary([posts[i] for i in here], floor)
    carried = loads[:, ::-1].cumsum(1)[:, ::-1]
    columns: list[Column] = []
    stiffness = 0.0  # positive while more columns lie along x than along y
    for post, indices, load in zip(posts, held, carried, strict=True):
        if not indices:
            continue
        sections = _sections([column_area(load[index], settings) for index in indices])
        model = Column(
            id="", origin="proposed", centre=post.at, section=sections[-1], bottom=0, top=0
        )
        zones = [storeys[index] for index in indices]
        model = _placed(model, sections[0], zones, floors[indices[-1]], lines, stiffness)
        stiffness += math.cos(2 * model.angle)
        columns += [
            replace(model, section=section, bottom=floors[index].bottom, top=floors[index].top)
            for index, section in zip(indices, sections, strict=True)
        ]
    return columns


def _floors_held(post: Post, floors: Sequence[Floor]) -> list[int]:
    """Lowest first. It stops on concrete, but runs through a new basement wall as a pier."""
    indices: list[int] = []
    spot = shapely.Point(post.at)
    for index in range(post.highest, post.lowest - 1, -1):
        floor = floors[index]
        walls = [
            w for w in floor.walls if not (floor.buried and w.origin == "proposed" and indices)
        ]
        if any(member.outline.distance(spot) < 0.13 for member in (*floor.columns, *walls)):
            if indices:
                break
        else:
            indices.append(index)
    return indices[::-1]


def _tributary(posts: Sequence[Post], floor: Floor) -> Array:
    others = [column.centre for column in floor.columns]
    others += [end for wall in floor.walls for end in (wall.start, wall.end)]
    points = np.array([*(post.at for post in posts), *others]).reshape(-1, 2)
    if not posts or floor.plate.is_empty:
        return np.zeros(len(posts))
    x0, y0, x1, y1 = floor.plate.bounds
    x, y = np.meshgrid(np.arange(x0 + 0.25, x1, 0.5), np.arange(y0 + 0.25, y1, 0.5))
    inside = shapely.contains_xy(floor.plate, x, y)
    nearest = KDTree(points).query(np.column_stack([x[inside], y[inside]]))[1]
    return np.bincount(nearest, np.full(len(nearest), 0.25), len(points))[: len(posts)].astype(
        float
    )


def _sections(areas: Sequence[float]) -> list[Section]:
    """One width for the whole stack; the length steps down by 100 mm as the load falls."""
    width = max(0.25, rounded_up(math.sqrt(areas[0] / _GREATEST_ASPECT)))
    return [
        Section("rectangle", max(rounded_up(area / width, 0.1), 0.4, width), width)
        for area in areas
    ]


def _placed(
    column: Column,
    largest: Section,
    storeys: Sequence[Storey],
    floor: Floor,
    lines: Sequence[Segment],
    stiffness: float,
) -> Column:
    """Along one of its beams, and shifted along it to be flush at a corner or clear of a door."""
    spot = shapely.Point(column.centre)
    on = shapely.dwithin(shapely.linestrings(ends_of(lines)), spot, 0.15)
    ways = [line.along for line in compress(lines, on)] or [(1.0, 0.0)]
    ways.append((-ways[0][1], ways[0][0]))
    ways = list({round(_angle(way), 2): way for way in reversed(ways)}.values())
    slack = (column.section.b - column.section.h) / 2
    along, across = np.meshgrid(np.linspace(-0.48, 0.48, 9), np.linspace(-0.35, 0.35, 3))
    samples = along.ravel() * largest.b + 1j * across.ravel() * largest.h

    def demerit(option: Column) -> float:
        points = samples * np.exp(1j * option.angle) + complex(*option.centre)
        x, y = points.real, points.imag
        showing = 1 - np.mean([shapely.contains_xy(storey.solid, x, y) for storey in storeys])
        blocking = max(shapely.contains_xy(storey.barred, x, y).mean() for storey in storeys)
        outside = 1 - shapely.contains_xy(floor.plate, x, y).mean()
        moved = math.dist(option.centre, column.centre)
        lean = 0.01 * math.copysign(1, stiffness) * math.cos(2 * option.angle)
        return round(float(showing + 4 * blocking + 2 * outside + 0.5 * moved + lean), 4)

    options = [
        replace(column, centre=advance(column.centre, way, shift), angle=_angle(way))
        for way in ways
        for shift in (0.0, slack, -slack)
    ]
    return min(options, key=demerit)


def _angle(way: tuple[float, float]) -> float:
    return round(math.atan2(way[1], way[0]) + 1e-4, 9) % math.pi - 1e-4
