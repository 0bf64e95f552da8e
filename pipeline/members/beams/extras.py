"""Added bars, wherever the through bars fall short, cut off from the envelope (9.7.3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray

from pipeline.codes.aci318 import flexure, seismic
from pipeline.members.beams import laps
from pipeline.members.beams.anchorage import Anchorage, Lane
from pipeline.members.beams.demands import Demands
from pipeline.members.beams.layout import MAX_LAYERS, SMALL_HOOKED, Layout, column_bars, diameters
from pipeline.members.beams.model import END, OUTWARDS, START, TOP, Band, Obstacle
from pipeline.members.beams.needs import Need
from pipeline.members.beams.rods import End, Rod, alike, rounded_up
from pipeline.members.beams.slots import Slots, free_slots
from schemas.bars import bar_area_mm2
from schemas.geometry import Array

_NOTHING = 1e-3  # mm²
_BAR_COST = 40.0  # the labour of one more bar, as mm² of section
_LAYER_COST = 1.12
_OTHER_DIAMETER_COST = 1.2
_CROWDING_COST = 1.1
_ILL_MATCHED = 0.7  # of the through bars' diameter
_LEAST_GAP = 300.0  # between two groups in one lane
_DIAMETERS_TRIED = 2
_LENGTH_STEP = 100.0  # so that many share a mark


@dataclass(frozen=True, slots=True)
class Task:
    """Adding bars to one face of spans that share a section."""

    anchorage: Anchorage
    demands: Demands
    need: Need
    layout: Layout
    awkward: NDArray[np.bool_]  # stations where the shear is too high to stop a bar in tension

    def span_at(self, station: int) -> int:
        return int(self.demands.span[station])

    def extension(self, station: int, db: int) -> float:
        span = self.anchorage.line.spans[self.span_at(station)]
        return flexure.cutoff_extension(span.h - self.layout.inset, db)


@dataclass(frozen=True, slots=True)
class _Region:
    """Stations that one group of bars serves."""

    stations: slice
    here: slice  # those of them in the spans being reinforced
    home: int  # the station of the greatest shortfall
    past_inflection: bool


def _region(task: Task, short: Array, first: int, last: int, layer: int) -> _Region | None:
    own = task.demands.over(task.layout.spans)
    here = slice(max(own.start, first), min(own.stop, last + 1))
    if here.start >= here.stop or short[here].max() <= _NOTHING:
        return None
    home = here.start + int(short[here].argmax())
    # 9.7.3.8.4: the through bars are usually the third that passes the inflection point.
    few = short[home] > task.need.area[home] * (1 - flexure.HOGGING_SHARE_PAST_INFLECTION)
    return _Region(
        slice(first, last + 1), here, home, task.layout.face == TOP and few and not layer
    )


def _regions(task: Task, short: Array, within: slice, layer: int) -> list[_Region]:
    """Runs of stations that fall short; two become one where their bars would overlap."""
    lacking = np.flatnonzero(short[within] > _NOTHING) + within.start
    if not len(lacking):
        return []
    breaks = np.flatnonzero(np.diff(lacking) > 1)
    runs = zip(lacking[[0, *(breaks + 1)]].tolist(), lacking[[*breaks, -1]].tolist(), strict=True)
    found = [region for run in runs if (region := _region(task, short, *run, layer))]
    if len(found) < 2:
        return found
    regions, reached, layout = list[_Region](), -np.inf, task.layout
    for region in found:
        low, high = _wanted(task, region, short, layout.gauge, layout.surface, short[region.home])
        if low < reached + _LEAST_GAP:
            first = regions.pop().stations.start
            region = _region(task, short, first, region.stations.stop - 1, layer) or region
        regions.append(region)
        reached = high
    return regions


def _past_shear(task: Task, inside: range, sign: int, reach: float, extension: float) -> float:
    """9.7.3.5: `reach` carried on, if need be, to where the face is slack or the shear is low."""
    x, moment = task.demands.x, task.demands.moment(task.layout.face)
    for i in inside:
        if sign * x[i] < reach:
            continue
        if not (task.awkward[i] and moment[i] > 0):
            break
        reach = sign * x[i] + (extension if i == inside[-1] else 1.0)
    return reach


def _wanted(task: Task, region: _Region, short: Array, db: int, z: float, area: float) -> Band:
    """Where a group of this area would stop if nothing were in its way."""
    demands, x = task.demands, task.demands.x
    ld, moment = task.anchorage.lengths(db, z)[0], demands.moment(task.layout.face)
    lacking = np.flatnonzero(short[region.stations] > _NOTHING) + region.stations.start
    bond, peak = ld * np.minimum(short[lacking] / area, 1.0), x[lacking[short[lacking].argmax()]]
    ends = []
    for sign, station in zip(OUTWARDS, (int(lacking[0]), int(lacking[-1])), strict=True):
        part, extension = demands.parts[task.span_at(station)], task.extension(station, db)
        inside = range(station, part.start - 1 if sign < 0 else part.stop, sign)
        reach = sign * x[inside[min(1, len(inside) - 1)]] + extension
        slack = (
            next((i for i in inside if moment[i] <= 0), None) if region.past_inflection else None
        )
        if slack is not None:
            clear = demands.line.spans[task.span_at(station)].clear
            reach = max(reach, sign * x[slack] + flexure.inflection_extension(extension, db, clear))
        beyond = station + sign
        if len(inside) == 1 and task.layout.face == TOP and 0 <= beyond < len(x):
            # Bars over a support stand out on both sides of it.
            reach = max(reach, sign * x[beyond] + extension)
        reach = max(reach, (sign * x[lacking] + bond).max(), sign * peak + ld)
        ends.append(sign * float(_past_shear(task, inside, sign, reach, extension)))
    spare = (rounded_up(ends[END] - ends[START], _LENGTH_STEP) - ends[END] + ends[START]) / 2
    return (ends[START] - spare, ends[END] + spare)


def _end(
    task: Task, region: _Region, short: Array, lane: Lane, end: int, x: float, placed: Sequence[Rod]
) -> End:
    """A cut at `x`, or an anchorage if the bar must stop in a support before it."""
    anchorage, sign = task.anchorage, OUTWARDS[end]
    last = anchorage.last_span(task.span_at(region.home), end, lane)
    ld, station = anchorage.lengths(lane.db, lane.z)[0], task.demands.at_end(last, end)
    in_span = sign * x < sign * task.demands.x[station]
    if in_span or sign * x <= sign * (plain := anchorage.straight(last, end, lane, placed)).x:
        idle = task.extension(region.home, lane.db)
        return End(x, "cut", ld, idle, max(ld, idle))
    near = np.abs(task.demands.x[region.stations] - plain.x) < ld
    span = anchorage.line.spans[last]
    in_joint = span.ductility == "special" and short[station] > _NOTHING
    if in_joint or (short[region.stations][near] > _NOTHING).any():
        return anchorage.anchored(last, end, lane, placed)
    return plain


def _best_avoided(task: Task, extent: Band, z: float, placed: Sequence[Rod]) -> list[Obstacle]:
    """Walls' bars, the far face's half-turn hooks, and hooks where the section changes."""
    line, layout, (low, high) = task.anchorage.line, task.layout, extent
    supports = [end for span in line.spans for end in span.ends if low < end.face < high]
    found = [bar for support in supports for bar in support.bars]
    first, last = line.spans[layout.spans[0]], line.spans[layout.spans[-1]]
    joints = [
        x
        for x in (first.start, last.end)
        if low < x < high and line.spans[0].start < x < line.spans[-1].end
    ]
    for rod in placed:
        if rod.face == layout.face:
            in_way = layout.face * (z - rod.z) > rod.db and any(rod.overlaps(x, x) for x in joints)
        else:
            in_way = any(end.angle == 180 and low < end.x < high for end in rod.ends)
        in_way = in_way or any(
            hook.angle and rod.band(end)[0] < z < rod.band(end)[1]
            for end, hook in enumerate(rod.ends)
            if any(abs(hook.x - x) < first.h for x in joints)
        )
        found += [(y, rod.db) for y in rod.ys if in_way]
    return found


def _group(
    task: Task,
    region: _Region,
    short: Array,
    slots: Slots,
    count: int,
    layer: int,
    placed: Sequence[Rod],
) -> list[Rod]:
    layout, db = task.layout, slots.db
    worth = max(1 - abs(layout.z(db) - slots.z) / task.need.lever[region.home], 0.1)
    wanted = _wanted(task, region, short, db, slots.z, count * bar_area_mm2(db) * worth)
    crossed = _best_avoided(task, wanted, slots.z, placed)
    ys = slots.take(count, crossed)
    row = sorted([*ys, *(() if slots.places else layout.lanes)])
    spacing = float(np.diff(row).min()) if len(row) > 1 else layout.lane_spacing
    bars = []
    for y in ys:
        lane = Lane(layout.face, db, y, slots.z, spacing)
        start, end = (_end(task, region, short, lane, e, wanted[e], placed) for e in (START, END))
        bars.append((y, start, end))
    return alike(layout.face, "extra", db, slots.z, bars, layer)


def _layer(
    task: Task, region: _Region, short: Array, db: int, layer: int, placed: Sequence[Rod]
) -> tuple[list[Rod], Array]:
    """The fewest bars in one layer that serve a region, or all that fit; and what is left."""
    low, high = _wanted(task, region, short, db, task.layout.surface, _NOTHING)
    extent = (low - _LENGTH_STEP, high + _LENGTH_STEP)
    line = task.anchorage.line
    columns = column_bars(line, range(len(line.spans)), task.layout.face, extent)
    slots = free_slots(line, task.layout, layer, db, extent, placed, columns)
    count = max(ceil(short[region.home] / bar_area_mm2(db)), 2 if layer else 1)
    if (len(slots.gaps) + len(slots.places)) % 2 == 0:
        count += count % 2
    rods, left, lacked = list[Rod](), short, np.inf
    for trial in range(min(count, slots.count), slots.count + 1) if slots.count else ():
        rods = _group(task, region, short, slots, trial, layer, placed)
        left = short - sum(task.need.given_by(rod, task.demands.x) for rod in rods)
        still = float(left[region.here].max())
        if still <= _NOTHING or still > lacked - _NOTHING:
            break
        lacked = still
    cut = (laps.cut_to_stock(task.anchorage, task.demands, task.need.area, rod) for rod in rods)
    pieces = [piece for each in cut for piece in each]
    if len(pieces) > len(rods):
        left = short - sum(task.need.given_by(rod, task.demands.x) for rod in pieces)
    return pieces, left


def _fill(
    task: Task, region: _Region, short: Array, db: int, placed: Sequence[Rod]
) -> tuple[list[Rod], Array]:
    """Layers of one diameter until the region is served or full."""
    added, short = _layer(task, region, short, db, 0, placed)
    for layer in range(1, MAX_LAYERS - task.anchorage.line.rules.rib):
        if short[region.here].max() <= _NOTHING:
            break
        for rest in _regions(task, short, region.stations, layer):
            if short[rest.home] > _NOTHING:
                rods, short = _layer(task, rest, short, db, layer, [*placed, *added])
                added += rods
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

    # In a ductile frame the smallest bar sets the spacing of the hoops.
    ductile = line.spans[task.span_at(region.home)].ductility != "ordinary"
    smallest = max(through, default=0) * (1.0 if ductile else _ILL_MATCHED)

    def cost(db: int) -> float:
        pitch = db + line.rules.clear_spacing(layout.gauge)
        slots = max(floor(layout.lane_spacing / pitch) - 1, 0) * (len(layout.lanes) - 1)
        slots = min(slots, len(layout.lanes) - 1) if layout.tied_bars else slots
        count = ceil(peak / bar_area_mm2(db))
        if count > slots:
            count = max(ceil(count * _LAYER_COST), slots + 2)
        layers = ceil(max(count - slots, 0) / (slots + len(layout.lanes)))
        total = count * (bar_area_mm2(db) + _BAR_COST) * _LAYER_COST**layers
        total *= (1.0 if db in through else _OTHER_DIAMETER_COST) * (1 + db / 100)
        total *= _OTHER_DIAMETER_COST if db < smallest else 1.0
        total *= _CROWDING_COST if count >= slots > 1 else 1.0
        for index, end in ends:
            span = line.spans[index]
            if line.stops_at(index, end):
                ldh = anchorage.hook_length(index, end, db, span.y, pitch)
                total *= 100 if span.ends[end].anchors and ldh > anchorage.room(index, end) else 1
            elif span.ductility == "special" and span.ends[end].kind == "column":
                total *= 3 if seismic.JOINT_DEPTH_BARS * db > span.ends[end].length else 1
        # More than the layers hold is no answer, however cheap.
        total *= 5 if layers >= MAX_LAYERS else 1
        return total * (10 if db == SMALL_HOOKED and not line.rules.rib else 1)

    return sorted({SMALL_HOOKED, *diameters(line, layout.gauge)}, key=lambda db: (cost(db), db))


def _serve(task: Task, short: Array, placed: Sequence[Rod]) -> tuple[list[Rod], Array]:
    """Bars for every region that falls short, and what is then left."""
    added: list[Rod] = []
    for region in _regions(task, short, slice(0, len(short)), 0):
        if short[region.home] <= _NOTHING:
            continue
        tried = []
        for db in _ranked(task, region, short, placed)[:_DIAMETERS_TRIED]:
            tried.append(_fill(task, region, short, db, [*placed, *added]))
            if tried[-1][1][region.here].max() <= _NOTHING:
                break
        rods, short = min(tried, key=lambda each: max(each[1][region.here].max(), _NOTHING))
        added += rods
    return added, short


def _into_narrow_supports(task: Task, short: Array) -> Array:
    """The little that must reach a support too narrow for the bars that the span itself needs."""
    line, layout, first = task.anchorage.line, task.layout, np.zeros(len(short))
    for index, end in ((layout.spans[0], START), (layout.spans[-1], END)):
        part, span = task.demands.parts[index], line.spans[index]
        ldh = task.anchorage.hook_length(index, end, layout.gauge, span.y, layout.lane_spacing)
        narrow = span.ends[end].anchors and ldh > task.anchorage.room(index, end)
        at_face = short[task.demands.at_end(index, end)]
        if narrow and line.stops_at(index, end) and _NOTHING < at_face < short[part].max() / 2:
            first[part] = np.maximum(first[part], np.minimum(short[part], at_face))
    return first


def extra_bars(task: Task, placed: Sequence[Rod]) -> list[Rod]:
    x, face, added = task.demands.x, task.layout.face, list[Rod]()
    own = [rod for rod in placed if rod.face == face and rod.role != "side"]
    short = task.need.area - sum(task.need.given_by(rod, x) for rod in own)
    if face != TOP and (first := _into_narrow_supports(task, short)).any():
        added, left = _serve(task, first, placed)
        short = short - first + left
    return added + _serve(task, short, [*placed, *added])[0]
