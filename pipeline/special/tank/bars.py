"""Placing a tank's bars. z runs from the top of the floor. Metres.

Each face has a straight mesh. At a joint, one bent bar serves both outer faces, and each inner face
has its own bar, which crosses to the far side and hooks there.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from pipeline.bars.ties import cross_tie
from pipeline.special.fixing import Fixer, hook_leg
from pipeline.special.site import MM
from pipeline.special.tank.box import AXES
from pipeline.special.tank.model import HAUNCH_SHARE, Model
from pipeline.special.tank.steel import Links, Zone, edge_width, layer_depth
from schemas.bars import BarRole
from schemas.geometry import Array

_NORMAL = {"long": 1, "short": 0, "base": 2, "roof": 2}
_JOINTS = (
    ("long", "base"),
    ("short", "base"),
    ("long", "roof"),
    ("short", "roof"),
    ("long", "short"),
)
_MARGIN_M = 0.05


@dataclass(frozen=True, slots=True)
class Layout:
    model: Model
    bars: Mapping[Zone, int]
    spacing: float
    links: tuple[Links, ...] = ()

    @property
    def haunch_top(self) -> float:
        return HAUNCH_SHARE * self.model.spec.depth_m

    def face(self, name: str, axis: int, outside: bool, db: int, z: float = np.inf) -> float:
        """Where a layer lies along its plate's normal, on the positive side, at height `z`."""
        model, depth = self.model, layer_depth(self.model, name, axis, db) / MM
        offset = float(model.thickness(name, np.array(z))) / MM - depth if outside else depth
        return -offset if name == "base" else float(model.inside[_NORMAL[name]]) + offset

    def lap(self, zone: Zone) -> float:
        mesh = Zone(zone.plate, zone.axis, zone.outside, "mesh", zone.band)
        return self.model.site.lap(
            max(self.bars[zone], self.bars[mesh]), top=AXES[zone.plate][zone.axis] < 2
        )

    def reach(self, zone: Zone) -> float:
        """Of a joint's bars, from its face."""
        along = AXES[zone.plate][zone.axis]
        whole = self.model.inside[along] * (1 if along == 2 else 2) - _MARGIN_M
        return float(
            min(edge_width(self.model, zone.plate, zone.axis, zone.place) + self.lap(zone), whole)
        )

    def band(self, along: int, band: int | None) -> tuple[float, float]:
        """The range over which a set is spread."""
        size = float(self.model.inside[along])
        if along < 2:
            return -size, size
        return (
            (0.0, self.haunch_top)
            if band == 0
            else (
                self.haunch_top,
                size - (0.0 if self.model.roof else self.spacing / 2 + _MARGIN_M),
            )
        )


def _point(values: Mapping[int, float]) -> Array:
    return np.array([values.get(axis, 0.0) for axis in range(3)])


def _role(zone: Zone) -> BarRole:
    if zone.plate in ("base", "roof"):
        return "bottom" if zone.outside == (zone.plate == "base") else "top"
    return "vertical" if zone.axis else "horizontal"


def _mesh(layout: Layout, zone: Zone, fixer: Fixer) -> None:
    name, db, model = zone.plate, layout.bars[zone], layout.model
    along, across, normal = AXES[name][zone.axis], AXES[name][1 - zone.axis], _NORMAL[name]
    size = float(model.inside[along])

    def stop(place: str) -> float:
        """From a joint's face to the mesh, which laps its bars, within a haunch twice over."""
        edge = Zone(name, zone.axis, zone.outside, place, zone.band)
        if edge not in layout.bars:
            return _MARGIN_M
        more = layout.lap(edge) * (place == "low" and zone.outside and model.haunch > 0)
        return max(min(layout.reach(edge) - layout.lap(edge) - more, size / 3), 0.0)

    ends = (
        (stop("low"), size - stop("high"))
        if along == 2
        else (stop("high") - size, size - stop("high"))
    )
    low, high = layout.band(across, zone.band)
    for side in (1,) if normal == 2 else (-1, 1):
        first, last = (
            side * layout.face(name, zone.axis, zone.outside, db, z if across == 2 else np.inf)
            for z in (low, high)
        )
        path = [_point({along: end, across: low, normal: first}) for end in ends]
        width = _point({across: high - low, normal: last - first})
        part = f"{name} {_role(zone)}" if normal == 2 else name
        fixer.across(_role(zone), db, path, width, layout.spacing, part)


def _joint(layout: Layout, first: str, second: str, band: int, fixer: Fixer) -> None:
    """Bars in the plane of the two plates' normals, spread along the joint."""
    model, names = layout.model, (first, second)
    normals = [_NORMAL[name] for name in names]
    run = 3 - sum(normals)
    axes = [AXES[name].index(normal) for name, normal in zip(names, normals[::-1], strict=True)]
    places = ["low" if second == "base" else "high", "high"]
    low, high = layout.band(run, band)

    def zone(i: int, outside: bool) -> Zone:
        return Zone(names[i], axes[i], outside, places[i], band)

    def tip(i: int, outside: bool) -> float:
        reach = layout.reach(zone(i, outside))
        return reach if places[i] == "low" else float(model.inside[normals[1 - i]]) - reach

    def paths(z: float) -> list[tuple[int, list[tuple[float, float]]]]:
        """Diameters, and points as (along the first's normal, along the second's)."""
        db = max(layout.bars[zone(i, True)] for i in (0, 1))
        a, b = (layout.face(names[i], axes[i], True, db, z) for i in (0, 1))
        upper = layout.face(first, axes[0], True, db)
        corner = [(a, tip(0, True)), (a, b), (tip(1, True), b)]
        if second == "base" and model.haunch:
            # The bar keeps its slope past the haunch, where a kink would push off the cover.
            past = (tip(0, True) - layout.haunch_top) / layout.haunch_top
            corner[:1] = [
                (
                    max(
                        upper - (a - upper) * past, float(model.inside[normals[0]]) + 2 * _MARGIN_M
                    ),
                    tip(0, True),
                ),
                (a, 0.0),
            ]
        found = [(db, corner)]
        for i in (0, 1):
            own = layout.bars[zone(i, False)]
            at, far = layout.face(names[i], axes[i], False, own), (b, a)[i]
            far -= np.sign(far) * (db + own) / MM
            if names[i] == "base":
                far -= model.haunch / MM / layout.haunch_top * hook_leg(own)
            toe = at + hook_leg(own) * (1 if names[i] == "base" else -1)
            points = [(at, tip(i, False)), (at, far), (toe, far)]
            found.append((own, [point[::-1] for point in points] if i else points))
        return found

    start, end = (
        paths(z if run == 2 else 0.0 if second == "base" else np.inf) for z in (low, high)
    )
    for sides in product((-1, 1), (-1, 1) if run == 2 else (1,)):
        for number, ((db, points), (_, last)) in enumerate(zip(start, end, strict=True)):
            path = np.array(
                [
                    _point({normals[0]: sides[0] * a, normals[1]: sides[1] * b, run: low})
                    for a, b in points
                ]
            )
            # Beside a haunch the outer bar follows the slope, and the hooks stay inside its top.
            lean = np.subtract(last[1], points[1]) * sides
            if number and run == 2:
                path, lean = (
                    np.array(
                        [
                            _point({normals[0]: sides[0] * a, normals[1]: sides[1] * b, run: low})
                            for a, b in last
                        ]
                    ),
                    np.zeros(2),
                )
            width = _point({run: high - low, normals[0]: lean[0], normals[1]: lean[1]})
            beside = _point({run: (number + 1) * layout.spacing / 4 - layout.spacing / 2 + 0.01})
            fixer.across(
                "dowel" if second == "base" else "trim",
                db,
                path + beside,
                width,
                layout.spacing,
                "joint",
            )


def _links(layout: Layout, links: Links, fixer: Fixer) -> None:
    """Row by row, since a haunch changes their length; each patch appears four times."""
    name, (start, end), (low, high) = links.plate, links.along, links.up
    along, normal = AXES[name][0], _NORMAL[name]
    spans = [(start, end), (-end, -start)] if start > 0 else [(-end, end)]
    for z, side, (a, b) in product(
        np.arange(low + links.pitch / 2, high, links.pitch), (-1, 1), spans
    ):
        inner, outer = (layout.face(name, 1, outside, 0, z) for outside in (False, True))
        flat = cross_tie((inner, a), (outer, a), links.db)
        path = [_point({normal: side * depth, along: at, 2: z}) for depth, at in flat]
        fixer.across(
            "cross_tie", links.db, path, _point({along: b - a}), links.pitch, "shear", "tie"
        )


def fix_plate(layout: Layout, name: str) -> Fixer:
    fixer = Fixer(layout.model.site)
    for zone in layout.bars:
        if zone.plate == name and zone.place == "mesh":
            _mesh(layout, zone, fixer)
    for links in layout.links:
        if links.plate == name:
            _links(layout, links, fixer)
    for first, second in _JOINTS:
        if second == name and first in layout.model.plates:
            for band in (0, 1) if name == "short" else (0,):
                _joint(layout, first, second, band, fixer)
    return fixer


def fix_inner_walls(layout: Layout, level_bars: tuple[int, int], upright: int) -> Fixer:
    """Level bars hook into the long walls; upright ones into the base, and any roof."""
    model, fixer = layout.model, Fixer(layout.model.site)
    y, depth = layout.face("long", 0, True, 64), model.spec.depth_m
    foot = layout.face("base", 1, True, 64)
    head = layout.face("roof", 1, True, 32) if model.roof else depth - _MARGIN_M
    for x, side in product(model.inner_lines, (-1, 1)):
        at = x + side * (model.inner / 2 - layer_depth(model, "long", 1, upright)) / MM
        out, wide = at + side * hook_leg(upright), float(model.inside[1])
        path = [(out, -wide, foot), (at, -wide, foot), (at, -wide, head), (out, -wide, head)]
        fixer.across(
            "vertical",
            upright,
            path if model.roof else path[:-1],
            (0, 2 * wide, 0),
            layout.spacing,
            "inner",
        )
        for band, db in enumerate(level_bars):
            (low, high), inner = layout.band(2, band), at - side * (upright + db) / 2 / MM
            out = inner + side * hook_leg(db)
            fixer.across(
                "horizontal",
                db,
                [(out, -y, low), (inner, -y, low), (inner, y, low), (out, y, low)],
                (0, 0, high - low),
                layout.spacing,
                "inner",
            )
    return fixer
