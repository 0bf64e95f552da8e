"""The bars on a wall's elevation: one for each row of equal bars."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from adapters.drawings.kit.view import View
from adapters.drawings.parts.callouts import mention, spacing_mm
from adapters.drawings.parts.job import alike
from adapters.drawings.parts.steel import Lanes, Projected, is_end_on, main_leg, set_out
from schemas.bars import Bar
from schemas.geometry import Array, Point

_SAME_M = 0.06  # bars this close on the elevation hide one another
_NEXT_M, _GROUP_M = 0.35, 1.3  # sets this close, and this wide together, are one group
_MIDDLE_M, _EVEN_M = 0.015, 0.02


@dataclass(frozen=True, slots=True)
class Row:
    bar: Bar
    paths: Array  # as projected, in order across the row
    words: str


def rows_of(projected: Sequence[Projected]) -> list[Row]:
    """Sets of a mark that lie side by side, or behind one another, share a call-out."""
    lying = [
        (bar, part)
        for bar, paths in projected
        if bar.type == "bar" and not is_end_on(paths[0])
        for part in _parted(paths)
    ]
    faces = [
        (sets[0][0], _in_order(np.concatenate([paths for _, paths in sets])), _spacing(sets))
        for group in alike(lying, _line_of)
        for sets in _neighbours(group)
    ]
    rows = []
    for same in alike(faces, lambda f: (f[0].mark, len(f[1]), *_place(f[1][[0, -1]].mean(1)))):
        bar, paths, spacing = same[0]
        sides = {side for _, each, _ in same for side in _sides(each)}
        face = "".join(sides) if len(sides) == 1 else "EF"
        rows.append(Row(bar, paths, mention(bar, len(paths) * len(same), spacing, face)))
    ties = [pair for pair in projected if pair[0].type != "bar"]
    for sets in alike(ties, lambda pair: (pair[0].mark, *np.round(pair[1].mean((0, 1))[:2] / 1.5))):
        bar, count = sets[0][0], sum(one.count for one, _ in sets)
        rows.append(Row(bar, sets[0][1], mention(bar, count, spacing_mm(bar))))
    return rows


def draw_rows(view: View, rows: Sequence[Row], edges: Sequence[tuple[Point, Point]]) -> None:
    lanes, datums = Lanes(view, edges), [shapely.MultiLineString(list(edges))]
    # Narrow rows have the least choice of where their bar is drawn, so they choose first.
    for row in sorted(rows, key=lambda row: (row.bar.type != "bar", len(row.paths))):
        ends = lanes.draw(row.bar, row.paths, row.words)
        if row.bar.role == "horizontal" and len(row.bar.path) == 2:
            set_out(view, ends, datums)


def _parted(paths: Array) -> list[Array]:
    """Two bars at opposite ends of a wall are no row: an extent line would say that they were."""
    apart = len(paths) == 2 and np.ptp(_across(paths)) > _GROUP_M
    return [paths[:1], paths[1:]] if apart else [paths]


def _place(points: Array) -> list[float]:
    found: list[float] = np.round(points[..., :2] / _SAME_M).ravel().tolist()
    return found


def _axes(paths: Array) -> Array:
    """Along the bars and across them, on the elevation."""
    leg = main_leg(paths[0, :, :2])
    x, y = paths[0, leg + 1, :2] - paths[0, leg, :2]
    x, y = (x, y) if x + 0.99 * y > 0 else (-x, -y)
    return np.asarray(np.array([[x, y], [-y, x]]) / max(float(np.hypot(x, y)), 1e-9))


def _across(paths: Array) -> Array:
    return np.asarray(paths[:, :, :2].mean(1) @ _axes(paths)[1])


def _in_order(paths: Array) -> Array:
    return paths[np.argsort(_across(paths), kind="stable")]


def _sides(paths: Array) -> set[str]:
    """A bar in the middle of the wall, or bent round its edge, belongs to no face."""
    if paths[0, :, 2].min() < -_MIDDLE_M and paths[0, :, 2].max() > _MIDDLE_M:
        return {""}
    depths = paths[[0, -1], :, 2].mean(1).tolist()
    return {"" if abs(depth) < _MIDDLE_M else "FF" if depth > 0 else "NF" for depth in depths}


def _line_of(pair: Projected) -> object:
    """Equal for the sets that one drawn bar can stand for."""
    bar, paths = pair
    along = _axes(paths)[0]
    ends = paths[0, :, :2] @ along
    reach = np.round([ends.min() / _SAME_M, ends.max() / _SAME_M, along[0] * 20]).tolist()
    return (bar.mark, id(bar) if bar.last_path else 0, *sorted(_sides(paths)), *reach)


def _neighbours(sets: Sequence[Projected]) -> list[list[Projected]]:
    groups: list[list[Projected]] = []
    first = last = -np.inf
    for pair in sorted(sets, key=lambda pair: _across(pair[1]).min()):
        across = _across(pair[1])
        if across.min() - last > _NEXT_M or across.max() - first > _GROUP_M:
            groups.append([])
            first = across.min()
        groups[-1].append(pair)
        last = across.max()
    return groups


def _spacing(sets: Sequence[Projected]) -> int:
    """None for a group that is not evenly spaced; the section shows those."""
    gaps = np.diff(np.sort(np.concatenate([_across(paths) for _, paths in sets])))
    if not gaps.size or gaps.min() < _SAME_M or np.ptp(gaps) > _EVEN_M:
        return 0
    return 5 * round(float(gaps.mean()) * 200) if gaps.size > 2 or gaps.max() < _NEXT_M else 0
