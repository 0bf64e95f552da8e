"""A rib's forces: the worse of a continuous beam on knife edges and of the plate's moments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse

from pipeline.loads.gravity import worst_pattern
from pipeline.members.slabs.grid import CELL, Grid, Sample, to_local, to_plan
from pipeline.members.slabs.moments import COMBINATIONS, strongest, turned
from pipeline.members.slabs.ribbed.fields import Field
from pipeline.members.slabs.ribbed.layout import Header, Rib
from schemas.forces import Envelope, Peak
from schemas.geometry import Array
from schemas.plates import DEAD, FIRST_LIVE, ROOF_LIVE, SNOW

STATIONS = 21
_T = np.linspace(0.0, 1.0, STATIONS)
# Moment on a simple span of unit length at each station (columns) from a unit load at each (rows).
_SIMPLE = np.minimum.outer(_T, _T) * (1 - np.maximum.outer(_T, _T))
_SIMPSON = np.array([1, *[4, 2] * (STATIONS // 2 - 1), 4, 1]) / (3 * (STATIONS - 1))
_POWERS = np.vander(_T, 5, increasing=True)
# Slopes of the quartic that best fits values at the stations.
_SLOPES = (_POWERS[:, :-1] * np.arange(1, 5)) @ np.linalg.pinv(_POWERS)[1:]
# By which ends are held: moments times these add up to the deflection at mid-span or at the tip.
_TIP_WEIGHTS = {
    (True, True): np.minimum(_T, 1 - _T),
    (True, False): _T - 1,
    (False, True): -_T,
    (False, False): _T,
}
_NAMES = np.array(COMBINATIONS)
_LOAD_STEP = 0.1
_WALL_SPREAD = 2.0  # rib spacings to each side over which the topping shares a wall's weight
_SHORTEST_FIT = 1.5

Loading = dict[Rib, Array]  # (D, L, Lr, S; stations) of point loads in kN


def _add_point(loads: Array, rib: Rib, u: float, force: Array) -> None:
    at = float(np.clip((u - rib.start) / rib.length, 0.0, 1.0)) * (STATIONS - 1)
    low = min(int(at), STATIONS - 2)
    loads[:, low] += force * (low + 1 - at)
    loads[:, low + 1] += force * (at - low)


def standing_loads(own: Field, ribs: Sequence[Rib]) -> Loading:
    """Walls are shared among the ribs near them, and a point load between the two beside it."""
    loading = {rib: np.zeros((4, STATIONS)) for rib in ribs}
    points, forces, reaches = [], [], []
    for _, place, loads in (each for index in own.panels for each in own.floor.standing(index)):
        count = max(1, round(place.length / _LOAD_STEP))
        spots = [place]
        if place.length:
            middles = (np.arange(count) + 0.5) / count
            spots = shapely.line_interpolate_point(place, middles, normalized=True)
        points.append(shapely.get_coordinates(spots))
        forces.append(np.tile(loads.vector / count, (count, 1)))
        reaches.append(np.full(count, own.ribs.spacing * (_WALL_SPREAD if place.length else 1.0)))
    if not points or not ribs:
        return loading
    angle, reach = own.direction(ribs[0].way), np.concatenate(reaches)
    u, v = to_local(np.concatenate(points), angle).T
    lines, start, end = np.array([(rib.v, rib.start, rib.end) for rib in ribs]).T[:, :, None]
    shares = np.maximum(1 - np.abs(v - lines) / reach, 0.0) * ((start <= u) & (u < end))
    # Beams beside the ribs take their share; at a free edge the ribs must take it all.
    sides = (to_plan(np.column_stack([u, v + way * reach * 0.75]), angle) for way in (-1, 1))
    inner = np.logical_and(*(shapely.contains_xy(own.floor.plan, *side.T) for side in sides))
    inner |= shapely.dwithin(own.floor.near_held, shapely.points(np.concatenate(points)), 0.0)
    shares /= np.maximum(np.maximum(shares.sum(0), inner * reach / own.ribs.spacing), 1e-9)
    for ledge in own.ledges:
        shares[:, shapely.intersects_xy(ledge, *np.concatenate(points).T)] = 0.0
    force = np.concatenate(forces)
    for number in np.flatnonzero(shares.any(1)).tolist():
        rib, near = ribs[number], np.flatnonzero(shares[number])
        at = (u[near, None] - rib.start) / rib.length
        hats = np.maximum(1 - np.abs(at - _T) * (STATIONS - 1), 0.0)
        rib.walls = True
        loading[rib] = (force[near].T * shares[number, near]) @ hats
    return loading


@dataclass(frozen=True, slots=True)
class Response:
    """By load case, span and station."""

    moment: Array
    shears: tuple[Array, ...]  # just before each station, and just after if that differs


def _simple_spans(lengths: Array, uniform: Array, points: Array) -> Response:
    """`uniform` is (cases, spans) in kN/m and `points` (cases, spans, stations) in kN."""
    length = lengths[:, None]
    moment = uniform[..., None] * length**2 * _T * (1 - _T) / 2 + length * (points @ _SIMPLE)
    after = (
        (points @ (1 - _T))[..., None]
        - points.cumsum(-1)
        + uniform[..., None] * length * (0.5 - _T)
    )
    before = after + points
    before[..., 0], after[..., -1] = after[..., 0], before[..., -1]
    return Response(moment, (before, after))


def knife_edges(lengths: Array, free: tuple[bool, bool], uniform: Array, points: Array) -> Response:
    """A prismatic beam by the three-moment equation; a `free` end makes its span an overhang."""
    simple, count = _simple_spans(lengths, uniform, points), len(lengths)
    turns = [(simple.moment @ (_SIMPSON * share)) * lengths for share in (1 - _T, _T)]
    matrix, loads = np.eye(count + 1), np.zeros((len(uniform), count + 1))
    for i in range(1, count):
        matrix[i, i - 1 : i + 2] = (
            np.array([1, 2, 0]) * lengths[i - 1] + np.array([0, 2, 1]) * lengths[i]
        )
        loads[:, i] = -6 * (turns[1][:, i - 1] + turns[0][:, i])
    for end in (end for end in (0, 1) if free[end]):
        span, root = (count - 1, count - 1) if end else (0, 1)
        arms = _T if end else 1 - _T
        matrix[root] = np.eye(count + 1)[root]
        statics = -lengths[span] * (uniform[:, span] * lengths[span] / 2 + points[:, span] @ arms)
        # Two overhangs on one support: it takes the difference, and each is checked for its own.
        if not (all(free) and count == 2):
            loads[:, root] = statics
    ends = np.linalg.solve(matrix, loads.T).T
    first, last = ends[:, :-1].copy(), ends[:, 1:].copy()
    if all(free) and count == 2:
        last[:, 0] = -lengths[0] * (uniform[:, 0] * lengths[0] / 2 + points[:, 0] @ (1 - _T))
        first[:, 1] = -lengths[1] * (uniform[:, 1] * lengths[1] / 2 + points[:, 1] @ _T)
    moment = simple.moment + first[..., None] * (1 - _T) + last[..., None] * _T
    slope = ((last - first) / lengths)[..., None]
    return Response(moment, (simple.shears[0] + slope, simple.shears[1] + slope))


def _by_case(loads: Array) -> Array:
    """(spans, [D, L, Lr, S], ...) as (cases, spans, ...), each span's live load a case."""
    count = len(loads)
    cases = np.zeros((FIRST_LIVE + count, count, *loads.shape[2:]))
    cases[DEAD], cases[ROOF_LIVE], cases[SNOW] = loads[:, 0], loads[:, 2], loads[:, 3]
    cases[FIRST_LIVE + np.arange(count), np.arange(count)] = loads[:, 1]
    return cases


@dataclass(frozen=True)
class Forces:
    """One direction of a field's ribs."""

    own: Field
    ribs: Sequence[Rib]
    loading: Loading
    _known: dict[object, "Demands"] = field(default_factory=dict)

    def uniform(self, rib: Rib) -> Array:
        own = self.own
        weights = own.floor.basis.settings
        heavier = weights.materials.concrete_kN_per_m3 - weights.floor.block_kN_per_m3
        added = (rib.width - own.ribs.width) * (own.slab.thickness - own.ribs.topping) * heavier
        return own.floor.pressure(rib.panel).vector * rib.tributary + (added, 0.0, 0.0, 0.0)

    def _cases(self, run: Sequence[Rib]) -> tuple[Array, Array, Array]:
        uniform = _by_case(np.array([self.uniform(rib) for rib in run]))
        points = _by_case(np.array([self.loading[rib] for rib in run]))
        return np.array([rib.length for rib in run]), uniform, points

    def beam(self, run: Sequence[Rib]) -> Response:
        lengths, uniform, points = self._cases(run)
        return knife_edges(
            lengths, (not run[0].bearings[0], not run[-1].bearings[1]), uniform, points
        )

    @cached_property
    def plate(self) -> Mapping[Rib, Array]:
        """(cases, stations) of kNm on each rib, as a mean over it and its two neighbours."""
        own, floor = self.own, self.own.floor
        angle = own.direction(self.ribs[0].way)
        grid = Grid.over(own.plan, angle, own.ribs.spacing / 2, 0.0)
        sample = Sample.of(grid, floor.forces.mesh, floor.triangles_of(own.panels))
        v, start, end = np.array([(rib.v, rib.start, rib.end) for rib in self.ribs]).T[..., None]
        u = np.clip(start + (end - start) * _T, start + CELL / 2, end - CELL / 2)
        cell = np.clip(((u - grid.start) / CELL).astype(np.intp), 0, grid.cells - 1)[..., None]
        lane = np.rint((v - grid.v[0]) / grid.spacing).astype(np.intp)[..., None] + np.arange(-2, 3)
        lane = np.clip(lane, 0, grid.lanes - 1)
        found = sample.triangle[lane, cell].reshape(u.size, -1)
        weights = (
            sample.weights[lane, cell].reshape(*found.shape, 3, 1) * turned(np.eye(3), angle)[0]
        )
        weights /= np.maximum((found >= 0).sum(1), 1)[:, None, None, None]
        columns = (9 * np.maximum(found, 0)[..., None] + np.arange(9)).ravel()
        moments, rows = floor.moments_by_corner, np.arange(u.size + 1) * weights[0].size
        values = np.zeros((u.size, moments.shape[1]))
        if len(moments):
            entries = weights.ravel().astype(np.float32)
            values += sparse.csr_matrix((entries, columns, rows), (u.size, len(moments))) @ moments
        values = values.T.reshape(-1, len(self.ribs), STATIONS)
        return {rib: values[:, i] * rib.tributary for i, rib in enumerate(self.ribs)}

    def demands(self, run: Sequence[Rib], with_plate: bool = True) -> "Demands":
        waffle = len(self.own.ways) > 1
        found = [] if waffle else [self._as_beam(run)]
        if waffle and any(None in rib.bearings for rib in run):
            # A waffle's rib with a free end may hang from those across it: only short ones count.
            kept = np.array([[None in rib.bearings and rib.length < _SHORTEST_FIT] for rib in run])
            beam = self.beam(run)
            found.append(Demands.of(Response(beam.moment * kept, (beam.shears[0] * kept,)), run))
        if with_plate:
            found.append(Demands.of(self._plate_response(run, waffle), run))
        return reduce(Demands.worse, found)

    def _as_beam(self, run: Sequence[Rib]) -> "Demands":
        """Most runs are like their neighbours, so the answers are kept."""
        key = tuple(
            (
                round(rib.length, 4),
                *map(bool, rib.bearings),
                self.uniform(rib).tobytes(),
                self.loading[rib].round(3).tobytes(),
            )
            for rib in run
        )
        if key not in self._known:
            self._known[key] = Demands.of(self.beam(run), run)
        return self._known[key]

    def _plate_response(self, run: Sequence[Rib], waffle: bool) -> Response:
        """Shear is the slope of the plate's moments, which over a short span is mostly noise."""
        moment = np.stack([self.plate[rib] for rib in run], 1)
        lengths = np.array([[rib.length] for rib in run])
        shear = moment @ _SLOPES.T / lengths * (lengths >= _SHORTEST_FIT)
        if waffle:
            short = (
                np.array([self.uniform(rib) for rib in run]) * lengths * (lengths < _SHORTEST_FIT)
            )
            shear[[DEAD, FIRST_LIVE, ROOF_LIVE, SNOW]] += short.T[..., None]
        return Response(moment, (shear,))


@dataclass(frozen=True, slots=True)
class Demands:
    """The envelopes of a run's spans, as arrays."""

    peaks: Array  # ([sagging, hogging, shear], spans, stations)
    combinations: NDArray[np.intp]
    service: Array  # ([dead, live that bends the span down, live that hogs], spans, stations)
    bending: Array  # by span, in proportion to the deflection that `service` gives

    @classmethod
    def of(cls, response: Response, run: Sequence[Rib]) -> "Demands":
        moment = response.moment
        effects = np.stack(
            [each * way for each in (moment, *response.shears) for way in (1, -1)], 1
        )
        values, by = strongest(effects)
        worst = 2 + values[2:].argmax(0)[None]
        values = np.concatenate([values[:2], np.take_along_axis(values, worst, 0)])
        by = np.concatenate([by[:2], np.take_along_axis(by, worst, 0)])
        weights = np.array(
            [_TIP_WEIGHTS[bool(rib.bearings[0]), bool(rib.bearings[1])] for rib in run]
        )
        lowering = (moment * weights).sum(2)
        down, hogging = moment * (lowering > 0)[..., None], np.minimum(moment, 0.0)
        roof = np.where(
            (lowering[ROOF_LIVE] > lowering[SNOW])[:, None], down[ROOF_LIVE], down[SNOW]
        )
        hogs = hogging[FIRST_LIVE:].sum(0) + np.minimum(hogging[ROOF_LIVE], hogging[SNOW])
        service = np.stack([moment[DEAD], down[FIRST_LIVE:].sum(0) + roof, hogs])
        return cls(
            np.maximum(values, 0.0), by, service, ((service[0] + service[1]) * weights).sum(1)
        )

    def worse(self, other: "Demands") -> "Demands":
        greater, softer = other.peaks > self.peaks, other.bending > self.bending
        return Demands(
            np.where(greater, other.peaks, self.peaks),
            np.where(greater, other.combinations, self.combinations),
            np.where(softer[:, None], other.service, self.service),
            np.maximum(other.bending, self.bending),
        )

    def envelope(self, span: int, length: float, partitions: bool) -> Envelope:
        sagging, hogging, shear = (
            Peak(values, _NAMES[by])
            for values, by in zip(self.peaks[:, span], self.combinations[:, span], strict=True)
        )
        return Envelope(
            stations=length * _T,
            sagging=sagging,
            hogging=hogging,
            shear=shear,
            torsion=replace(shear, values=np.zeros(STATIONS)),
            dead_moment=self.service[0, span],
            live_sagging=self.service[1, span],
            live_hogging=self.service[2, span],
            gravity_shear=shear.values,
            carries_partitions=partitions,
        )


def frame_loads(forces: Forces, runs: Sequence[Sequence[Rib]], headers: Sequence[Header]) -> Forces:
    """Hands the cut ribs' reactions to their headers, and those to the ribs beside the opening.

    Adds to `forces.loading`, and returns the headers' own forces.
    """
    run_of = {rib: run for run in runs for rib in run}
    standing = {rib: loads.copy() for rib, loads in forces.loading.items()}
    across = Forces(forces.own, [header.rib for header in headers], {})
    # A rib cut by one opening may carry the header of another, so the loads go round again.
    for _ in range(3 if headers else 0):
        for header in headers:
            loads = across.loading[header.rib] = np.zeros((4, STATIONS))
            for rib, end in header.carried:
                run = run_of[rib]
                shear = forces.beam(run).shears[0][:, run.index(rib), -end]
                _add_point(loads, header.rib, rib.v, worst_pattern(shear * (1 - 2 * end)))
        forces.loading.update({rib: loads.copy() for rib, loads in standing.items()})
        for header in headers:
            shears = across.beam([header.rib]).shears[0][:, 0]
            for end, trimmer in enumerate(header.trimmers):
                if trimmer:
                    reaction = worst_pattern(shears[:, -end] * (1 - 2 * end))
                    _add_point(forces.loading[trimmer], trimmer, header.u, reaction)
    return across
