"""A footing's layers, extra bars and chairs as bars in the building."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon
from shapely.affinity import translate

from pipeline.bars.gather import gathered
from pipeline.bars.lanes import Lanes, centred
from pipeline.codes.aci318 import development
from pipeline.members.foundations.cells import rotation, to_building, to_local
from pipeline.members.foundations.shapes import rounded_up
from pipeline.members.foundations.steel import Extra, Layer, Reinforced, Slice
from schemas.bars import Bar
from schemas.geometry import polygons_of

_CHAIR_SPACING_M = 1.25
_CHAIR_SEAT_M, _CHAIR_FOOT_M = 0.3, 0.3
_LEAST_CHAIR_M = 0.15
_TALL_CHAIR_M = 0.6


def place_bars(name: str, found: Reinforced, hosts: Sequence[tuple[str, Reinforced]]) -> list[Bar]:
    bars = []
    for layer in found.layers:
        lanes = _lanes(name, found, layer)
        plan = found.base.plan if layer.bent else _run_on(found, lanes.lap, hosts)
        bars += lanes.within(_inside(found, layer, plan))
        for extra in found.extras:
            if (extra.layer.axis, extra.layer.face) == (layer.axis, layer.face):
                bars += _extra_lanes(name, found, extra, lanes).within(
                    _inside(found, extra.layer, plan)
                )
    return bars + _chairs(name, found)


def _lanes(name: str, found: Reinforced, layer: Layer) -> Lanes:
    base, section = found.base, Slice(found.base, found.fc)
    basis, angle = base.site.basis, base.angle + layer.axis * math.pi / 2
    _, low, _, high = to_local(base.plan, angle).bounds
    on_top = layer.face == "top"
    confined = development.confinement(layer.diameter_mm, section.cover_mm, layer.spacing_mm / 2)
    lap = development.tension_lap(
        basis.edition, found.fc, basis.fy, layer.diameter_mm, on_top, confined
    )
    return Lanes(
        element=name,
        role=layer.face if layer.bent else "distribution",
        diameter_mm=layer.diameter_mm,
        angle=angle,
        across=centred(low, high, section.count(layer, high - low), layer.spacing_mm / 1e3),
        level=base.top - (section.inset(layer) if on_top else section.depth(layer)),
        leg=section.leg(layer) * layer.bent * (-1 if on_top else 1),
        stock=basis.settings.materials.stock_length_m,
        lap=rounded_up(lap / 1e3),
    )


def _extra_lanes(name: str, found: Reinforced, extra: Extra, mesh: Lanes) -> Lanes:
    """Midway between the bars of the mesh."""
    region = to_local(to_building(extra.region, found.base.angle), mesh.angle)
    left, low, right, high = region.bounds
    between = (mesh.across[:-1] + mesh.across[1:]) / 2
    across = between[(between >= low) & (between <= high)]
    return replace(_lanes(name, found, extra.layer), across=across, window=(left, right))


def _inside(found: Reinforced, layer: Layer, plan: Polygon) -> Polygon:
    """Where centre lines may lie. A long bar needs room to step aside at its laps."""
    section = Slice(found.base, found.fc)
    length = np.ptp(np.reshape(to_local(plan, found.base.angle).bounds, (2, 2)), axis=0)[layer.axis]
    lapped = (
        length + 2 * section.leg(layer) > found.base.site.basis.settings.materials.stock_length_m
    )
    inset = (section.cover_mm + layer.diameter_mm * (1.49 if lapped else 0.5)) / 1e3
    region = plan.buffer(-inset, join_style="mitre")
    if layer.face == "top" and layer.bent:
        # Its ends hang inside those that rise from the bottom.
        bottom = [each for each in _every_layer(found) if each.face == "bottom"]
        way = rotation(found.base.angle).T[layer.axis] * max(b.diameter_mm for b in bottom) / 1e3
        region = translate(region, *way).intersection(translate(region, *-way)).intersection(region)
    return region


def _every_layer(found: Reinforced) -> list[Layer]:
    return [*found.layers, *(extra.layer for extra in found.extras)]


def _run_on(found: Reinforced, lap: float, hosts: Sequence[tuple[str, Reinforced]]) -> Polygon:
    """A strip's plan, carried a lap's length into the footings at its ends."""
    base = found.base
    left, low, right, high = to_local(base.plan, base.angle).bounds
    reach = lap + base.site.basis.cover_mm("footing") / 1e3
    band = to_building(shapely.box(left - reach, low, right + reach, high), base.angle)
    deep = [
        other.base.plan
        for _, other in hosts
        if abs(other.base.top - base.top) < 0.01
        and other.base.thickness >= base.thickness
        and other.base.plan.dwithin(base.plan, 1e-3)
    ]
    whole = shapely.union_all(shapely.buffer(deep, 1e-4, join_style="mitre")).intersection(band)
    return max(polygons_of(whole), key=lambda part: part.intersection(base.plan).area)


def _chairs(name: str, found: Reinforced) -> list[Bar]:
    """They stand on the bottom mesh and hold up the top one."""
    base, section = found.base, Slice(found.base, found.fc)
    depths = {
        face: max(layer.under_mm + layer.diameter_mm for layer in layers)
        for face in ("bottom", "top")
        if (layers := [layer for layer in _every_layer(found) if layer.face == face])
    }
    clear = base.thickness - (2 * section.cover_mm + sum(depths.values())) / 1e3
    if "top" not in depths or clear < _LEAST_CHAIR_M:
        return []
    diameter = 16 if clear > _TALL_CHAIR_M else 12
    low = base.top - base.thickness + (section.cover_mm + depths["bottom"] + diameter / 2) / 1e3
    high, half, foot = low + clear - diameter / 1e3, _CHAIR_SEAT_M / 2, _CHAIR_FOOT_M
    flat = np.array([(-half, -foot), (-half, 0), (-half, 0), (half, 0), (half, 0), (half, foot)])
    levels = np.array([low, low, high, high, low, low])
    room = to_local(base.plan, base.angle).buffer(
        -section.cover_mm / 1e3 - 0.01, join_style="mitre"
    )
    if room.is_empty:
        return []
    u, v = (
        centred(a, b, max(1, round((b - a) / _CHAIR_SPACING_M)), _CHAIR_SPACING_M)
        for a, b in np.reshape(room.bounds, (2, 2)).T
    )
    places = np.stack(np.meshgrid(u, v, indexing="xy" if len(u) >= len(v) else "ij"), -1).reshape(
        -1, 1, 2
    )
    chairs = places + flat
    chairs = chairs[shapely.contains_xy(room, chairs[..., 0], chairs[..., 1]).all(1)]
    paths = [np.column_stack([chair @ rotation(base.angle).T, levels]) for chair in chairs]
    return gathered(name, "chair", diameter, paths)
