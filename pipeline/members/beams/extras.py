"""Added bars, wherever the through bars fall short, cut off from the envelope (9.7.3)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray

from pipeline.codes.aci318 import flexure, seismic
from pipeline.members.beams import laps
from pipeline.members.beams.anchorage import Anchorage, Lane
from pipeline.members.beams.demands import Demands
from pipeline.members.beams.layout import MAX_LAYERS, SMALL_HOOKED, Layout, diameters
from pipeline.members.beams.model import END, OUTWARDS, START, TOP, Band
from pipeline.members.beams.needs import Need
from pipeline.members.beams.rods import End, Rod, alike, rounded_up
from pipeline.members.beams.slots import Slots, free_slots
from schemas.bars import bar_area_mm2
from schemas.geometry import Array

_NOTHING = 1e-3  # mm²
_BAR_COST = 25.0  # the labour of one more bar, as mm² of section
_LAYER_COST = 1.12
_OTHER_DIAMETER_COST = 1.08


@dataclass(frozen=True, slots=True)
class Task:
    """Adding bars to one face of spans that share a section."""

    anchorage: Anchorage
    demands: Demands
    need: Need
    layout: Layout
    awkward: NDArray[np.bool_]  # stations where the shear is too high to stop a bar in tension
    avoid_columns: bool

    def span_at(self, station: int) -> int:
        return int(self.demands.span[station])

    def extension(self, station: int, db: int) -> float:
        span = self.anchorage.line.spans[self.span_at(station)]
        return flexure.cutoff_extension(span.h - self.layout.inset, db)


@dataclass(frozen=True, slots=True)
class _Region:
    """Stations that one group of bars serves."""

    stations: slice
    home: int  # the station of the greatest shortfall
    past_inflection: bool


def _regions(task: Task, short: Array) -> list[_Region]:
    demands, layout = task.demands, task.layout
    own, lacking = demands.over(layout.spans), np.flatnonzero(short > _NOTHING)
    if not len(lacking):
        return []
    ld = task.anchorage.lengths(layout.gauge, layout.surface)[0]
    apart = np.diff(demands.x[lacking]) > ld + task.extension(own.start, layout.gauge)
    regions = []
    for group in np.split(lacking, np.flatnonzero(apart & (np.diff(lacking) > 1)) + 1):
        here = group[(group >= own.start) & (group < own.stop)]
        if len(here):
            home = int(here[short[here].argmax()])
            # 9.7.3.8.4: the through bars are usually the third that passes the inflection point.
            few = (
                short[home]
                > task.need.area[home] * (1 - flexure.HOGGING_SHARE_PAST_INFLECTION) * 0.9
            )
            regions.append(
                _Region(slice(group[0], group[-1] + 1), home, layout.face == TOP and few)
            )
    return regions


def _wanted(task: Task, region: _Region, short: Array, db: int, z: float, area: float) -> Band:
    """Where a group of this area would stop if nothing were in its way."""
    demands, x = task.demands, task.demands.x
    ld = task.anchorage.lengths(db, z)[0]
    share = np.minimum(short[region.stations] / area, 1.0)
    lacking = np.flatnonzero(share > 0) + region.stations.start
    share, peak = share[share > 0], float(x[lacking[short[lacking].argmax()]])
    tension = demands.moment(task.layout.face) > 0
    ends = []
    for sign, station in zip(OUTWARDS, (int(lacking[0]), int(lacking[-1])), strict=True):
        part, extension = demands.parts[task.span_at(station)], task.extension(station, db)
        inside = range(station, part.start - 1 if sign < 0 else part.stop, sign)
        stop = inside[min(1, len(inside) - 1)]
        if region.past_inflection:
            stop = next((i for i in inside if not tension[i]), inside[-1])
            clear = demands.line.spans[task.span_at(station)].clear
            extension = flexure.inflection_extension(extension, db, clear)
        reach = max(
            sign * x[stop] + extension, (sign * x[lacking] + ld * share).max(), sign * peak + ld
        )
        for i in inside:  # 9.7.3.5
            if sign * x[i] >= reach - 1e-6 and not (task.awkward[i] and tension[i]):
                break
            reach = (
                max(reach, sign * x[i] + 1.0)
                if i != inside[-1]
                else max(reach, sign * x[i] + extension)
            )
        ends.append(sign * float(reach))
    spare = (rounded_up(ends[END] - ends[START]) - ends[END] + ends[START]) / 2
    return (ends[START] - spare, ends[END] + spare)


def _end(
    task: Task, region: _Region, short: Array, lane: Lane, end: int, x: float, placed: Sequence[Rod]
) -> End:
    """A cut at `x`, or an anchorage if the bar must stop in a support before it."""
    anchorage, sign = task.anchorage, OUTWARDS[end]
    last = anchorage.last_span(task.span_at(region.home), end, lane)
    ld, station = anchorage.lengths(lane.db, lane.z)[0], task.demands.at_end(last, end)
    plain = anchorage.straight(last, end, lane, placed)
    if sign * x <= sign * plain.x:
        idle = task.extension(region.home, lane.db)
        return End(x, "cut", ld, idle, max(ld, idle))
    near = np.abs(task.demands.x[region.stations] - plain.x) < ld
    span = anchorage.line.spans[last]
    in_joint = span.ductility == "special" and short[station] > _NOTHING
    if in_joint or (short[region.stations][near] > _NOTHING).any():
        return anchorage.anchored(last, end, lane, placed)
    return plain


def _group(
    task: Task, region: _Region, short: Array, slots: Slots, count: int, placed: Sequence[Rod]
) -> list[Rod]:
    layout, db, line = task.layout, slots.db, task.anchorage.line
    worth = max(1 - abs(layout.z(db) - slots.z) / task.need.lever[region.home], 0.1)
    wanted = _wanted(task, region, short, db, slots.z, count * bar_area_mm2(db) * worth)
    crossed = [
        bar
        for span in line.spans
        for support in span.ends
        if task.avoid_columns and wanted[START] < support.face < wanted[END]
        for bar in support.bars
    ]
    ys = slots.take(count, crossed)
    row = sorted([*ys, *(() if slots.places else layout.lanes)])
    spacing = float(np.diff(row).min()) if len(row) > 1 else layout.lane_spacing
    bars = []
    for y in ys:
        lane = Lane(layout.face, db, y, slots.z, spacing)
        start, end = (_end(task, region, short, lane, e, wanted[e], placed) for e in (START, END))
        bars.append((y, start, end))
    return alike(layout.face, "extra", db, slots.z, bars)


def _fill(
    task: Task, region: _Region, short: Array, db: int, placed: Sequence[Rod]
) -> tuple[list[Rod], Array]:
    """Layers of one diameter until the region is served or full, and what is then still short."""
    line, x, added = task.anchorage.line, task.demands.x, list[Rod]()
    own = task.demands.over(task.layout.spans)
    here = slice(max(own.start, region.stations.start), min(own.stop, region.stations.stop))
    for layer in range(MAX_LAYERS - line.rules.rib):
        if short[here].max() <= _NOTHING:
            break
        extent = _wanted(task, region, short, db, task.layout.surface, _NOTHING)
        extent = (extent[START] - db - 50, extent[END] + db + 50)
        slots = free_slots(line, task.layout, layer, db, extent, [*placed, *added])
        count = max(ceil(short[here].max() / bar_area_mm2(db)), 2 if layer else 1)
        if (len(slots.gaps) + len(slots.places)) % 2 == 0:
            count += count % 2
        rods, left = list[Rod](), short
        for trial in range(min(count, slots.count), slots.count + 1) if slots.count else ():
            group = _group(task, region, short, slots, trial, [*placed, *added])
            rods = [replace(rod, layer=layer) for rod in group]
            left = short - sum(task.need.given_by(rod, x) for rod in rods)
            if left[here].max() <= _NOTHING:
                break
        added, short = added + rods, left
        region = replace(region, past_inflection=region.past_inflection and not rods)
    return added, short


def _ranked(task: Task, region: _Region, short: Array, placed: Sequence[Rod]) -> list[int]:
    """Diameters to try, cheapest first; those whose hooks would not fit come last."""
    anchorage, layout, line = task.anchorage, task.layout, task.anchorage.line
    peak, x = float(short[region.home]), float(task.demands.x[region.home])
    through = {rod.db for rod in placed if rod.face == layout.face and rod.overlaps(x, x)}
    ends = [
        (index, end)
        for index in {task.span_at(region.stations.start), task.span_at(region.stations.stop - 1)}
        for end in (START, END)
        if region.stations.start <= task.demands.at_end(index, end) < region.stations.stop
    ]

    def cost(db: int) -> float:
        pitch = db + line.rules.clear_spacing(layout.gauge)
        slots = max(floor(layout.lane_spacing / pitch) - 1, 0) * (len(layout.lanes) - 1)
        count = ceil(peak / bar_area_mm2(db))
        if count > slots:
            count = max(ceil(count * _LAYER_COST), slots + 2)
        layers = ceil(max(count - slots, 0) / (slots + len(layout.lanes)))
        total = count * (bar_area_mm2(db) + _BAR_COST) * _LAYER_COST**layers
        total *= (1.0 if db in through else _OTHER_DIAMETER_COST) * (1 + db / 100)
        for index, end in ends:
            span = line.spans[index]
            if line.stops_at(index, end):
                ldh = anchorage.hook_length(index, end, db, span.y, pitch)
                total *= 100 if span.ends[end].anchors and ldh > anchorage.room(index, end) else 1
            elif span.ductility == "special" and span.ends[end].kind == "column":
                total *= 3 if seismic.JOINT_DEPTH_BARS * db > span.ends[end].length else 1
        return total * (10 if db == SMALL_HOOKED and not line.rules.rib else 1)

    return sorted({SMALL_HOOKED, *diameters(line, layout.gauge)}, key=lambda db: (cost(db), db))


def extra_bars(task: Task, placed: Sequence[Rod]) -> list[Rod]:
    x, face, added = task.demands.x, task.layout.face, list[Rod]()
    own = [rod for rod in placed if rod.face == face and rod.role != "side"]
    short = task.need.area - sum(task.need.given_by(rod, x) for rod in own)
    within = task.demands.over(task.layout.spans)
    for region in _regions(task, short):
        here = slice(
            max(within.start, region.stations.start), min(within.stop, region.stations.stop)
        )
        tried = []
        for db in _ranked(task, region, short, placed)[:3]:
            tried.append(_fill(task, region, short, db, [*placed, *added]))
            if tried[-1][1][here].max() <= _NOTHING:
                break
        rods, short = min(tried, key=lambda each: max(each[1][here].max(), _NOTHING))
        for rod in rods:
            added += laps.cut_to_stock(task.anchorage, task.demands, task.need.area, rod)
    return added
