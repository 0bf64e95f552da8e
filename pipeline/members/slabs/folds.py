"""Steps and folds with no beam under them: bars that carry moment from one plane to the next."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from pipeline.codes.aci318 import shear
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.members.slabs.bays import Bay
from pipeline.members.slabs.findings import Findings
from pipeline.members.slabs.floor import (
    NODE_CATCH,
    TOUCH,
    Floor,
    coplanar,
    is_solid,
    level,
    secant,
    top_plane,
)
from pipeline.members.slabs.grid import stretches
from pipeline.members.slabs.loose import Taken, as_path, as_step
from pipeline.members.slabs.mats import DIAMETERS_MM, USUAL_SPACING
from pipeline.members.slabs.moments import COMBINATIONS, SIGN, Face, strongest, turned
from pipeline.members.slabs.shear import worst_window
from pipeline.members.slabs.trimming import FACES
from pipeline.sections.flexure import Tee, strength
from schemas.bars import Bar, bar_area_mm2
from schemas.check import Check
from schemas.geometry import Array

_SHORTEST = 0.4
_PAST_THE_HOOKS = 0.1  # the panels' own bars stop short of the seam
_SLACK = 0.04
_SPARE = 1.2  # for the bars that find no room at the ends of a seam
_REMEDY = "Put a beam under the step or fold, or thicken the slab"
_MIXED = "the joint where a solid and a ribbed panel meet with no beam under them"
_FOLDED = "Folds and steps with no beam are designed in bending as if the slab were flat."


@dataclass(frozen=True, slots=True)
class _Seam:
    """A straight edge, with panel `near` on its right and `far` on its left."""

    floor: Floor
    near: int
    far: int
    ends: Array

    @property
    def along(self) -> Array:
        along: Array = (self.ends[1] - self.ends[0]) / math.dist(*self.ends)
        return along

    @property
    def across(self) -> Array:
        return np.array([-self.along[1], self.along[0]])

    def reversed(self) -> "_Seam":
        return _Seam(self.floor, self.far, self.near, self.ends[::-1])

    def band(
        self, index: int, point: Array, clears: Mapping[tuple[int, Face], float], db: int
    ) -> Array:
        """Lowest and highest level of a bar that lies inside a panel's mesh."""
        slab = self.floor.panels[index]
        top = float(level(top_plane(slab), point))
        low, high = ((clears[index, face] + db / 2e3) * secant(slab) for face in FACES)
        return np.array([top - slab.thickness + low, top - high])

    @property
    def common(self) -> float:
        """The least depth that the two panels share."""
        slabs = [self.floor.panels[index] for index in (self.near, self.far)]
        tops = np.array([level(top_plane(slab), self.ends) for slab in slabs])
        bottoms = tops - [[slab.thickness] for slab in slabs]
        return float((tops.min(0) - bottoms.max(0)).min())


def _seams(floor: Floor) -> Iterator[_Seam]:
    first = floor.panels[0]
    if all(
        is_solid(s) == is_solid(first) and s.top == first.top and not any(s.gradient)
        for s in floor.panels
    ):
        return
    for i, slab in ((i, floor.panels[i]) for i in floor.spanning):
        for j in (j for j in floor.panels_near(slab.plan) if j > i and j in floor.spanning):
            other = floor.panels[j]
            alike = is_solid(slab) == is_solid(other)
            if alike and (not is_solid(slab) or coplanar(slab, other)):
                continue
            edge = slab.plan.boundary.intersection(other.plan.buffer(TOUCH)).difference(
                floor.near_held
            )
            for part in shapely.get_parts(shapely.line_merge(edge)):
                for a, b in pairwise(shapely.get_coordinates(part.simplify(2 * TOUCH))):
                    if math.dist(a, b) >= _SHORTEST:
                        seam = _Seam(floor, i, j, np.array([a, b]))
                        left = shapely.Point((a + b) / 2 + 0.05 * seam.across)
                        yield (
                            replace(seam, ends=seam.ends[::-1])
                            if slab.plan.contains(left)
                            else seam
                        )


def _moment(seam: _Seam, face: Face) -> tuple[float, str]:
    """kNm/m across a seam: the mean over its more heavily loaded half."""
    floor = seam.floor
    own, mesh = floor.triangles_of([seam.near, seam.far]), floor.forces.mesh
    near = shapely.dwithin(shapely.LineString(seam.ends), shapely.points(mesh.nodes), 0.1)
    moments = floor.forces.moments[:, own][:, near[mesh.triangles[own]]]
    if not moments.size:
        return 0.0, ""
    normal, _, twist = turned(moments, math.atan2(*seam.across[::-1]))
    values, by = strongest(np.stack([SIGN[face] * normal + way * twist for way in (1, -1)], 1))
    upper = np.sort(values.max(0))[values.shape[1] // 2 :]
    return max(float(upper.mean()), 0.0), COMBINATIONS[by.ravel()[values.argmax()]]


def _shear(seam: _Seam, bay: Bay) -> float:
    """kN/m that one panel hands the other."""
    floor, mesh = seam.floor, seam.floor.forces.mesh
    own = floor.triangles_of([seam.near])
    nodes = np.unique(mesh.triangles[own])
    spots = shapely.points(mesh.nodes[nodes])
    nodes = nodes[
        shapely.dwithin(shapely.LineString(seam.ends), spots, 0.06)
        & ~shapely.dwithin(floor.held, spots, NODE_CATCH)
    ]
    if len(nodes) < 2:
        return floor.factored_pressure(seam.near) * math.dist(*seam.ends)
    nodes = nodes[(mesh.nodes[nodes] @ seam.along).argsort()]
    own = own[np.isin(mesh.triangles[own], nodes).any(1)]
    handed = floor.handed_by(own)
    forces = handed.reshape(len(handed), -1) @ (mesh.triangles[own].reshape(-1, 1) == nodes)
    worst = worst_window(forces, mesh.nodes[nodes], np.ones(len(nodes), bool), bay, seam.common)
    return worst.vu + floor.factored_pressure(seam.near) * NODE_CATCH


def _path(
    seam: _Seam,
    point: Array,
    face: Face,
    db: int,
    clears: Mapping[tuple[int, Face], float],
    reach: float,
) -> Array:
    """In the near panel's plane until it would leave the far one, and then along that.

    So a bar never turns round a concave face, where it would burst the cover.
    """
    stops = np.array([-reach, 0.0, reach])
    near, far = (
        np.array([seam.band(index, point + t * seam.across, clears, db) for t in stops])
        for index in (seam.near, seam.far)
    )
    side = int(face == "top")
    at_seam = (min if side else max)(near[1, side], far[1, side])
    line = near[:, side] - near[1, side] + at_seam
    bound = float(np.clip(line[2], *far[2]))
    rows = [(-reach, line[0]), (reach, line[2])]
    if abs(bound - line[2]) > 1e-3:
        limit = far[:, int(bound < line[2])]
        before, after = limit[1] - line[1], limit[2] - line[2]
        t = reach * float(np.clip(before / (before - after), 0.0, 0.9))
        rows[1:] = [(t, float(np.interp(t, stops, line))), (reach, bound)]
    t_values, z = np.array(rows).T
    return np.column_stack([point + np.outer(t_values, seam.across), z])


def _bars(
    seam: _Seam, face: Face, db: int, spacing: float, clears: Mapping[tuple[int, Face], float]
) -> Iterator[Bar]:
    floor = seam.floor
    slab = floor.panels[seam.near]
    reach = floor.basis.lap_m(slab, db) + _PAST_THE_HOOKS
    room = shapely.union(slab.plan, floor.panels[seam.far].plan.buffer(TOUCH)).buffer(
        -floor.end_cover - _SLACK
    )
    points = seam.ends[0] + np.outer(
        np.arange(spacing / 2, math.dist(*seam.ends), spacing), seam.along
    )
    lines = shapely.linestrings(points[:, None] + np.outer([-reach, reach], seam.across))
    for _, first, last in zip(*stretches(shapely.contains(room, lines)[None]), strict=True):
        a, b = (_path(seam, points[i], face, db, clears, reach) for i in (first, last - 1))
        count = int(last - first)
        bar = Bar(
            element=slab.id, role=face, diameter_mm=db, path=as_path(a), count=count, part="fold"
        )
        yield replace(bar, step=as_step((b[0] - a[0]) / max(count - 1, 1)))


def link_seams(
    floor: Floor,
    bays: Mapping[int, Bay],
    clears: Mapping[tuple[int, Face], float],
    findings: Findings,
    taken: Taken,
) -> None:
    for seam in _seams(floor):
        slabs = [floor.panels[index] for index in (seam.near, seam.far)]
        if not all(map(is_solid, slabs)):
            for slab in slabs:
                findings[slab.id].not_checked.append(_MIXED)
            continue
        checks = [
            check for face in FACES for check in _link(seam, face, bays, clears, findings, taken)
        ]
        for slab in slabs:
            findings[slab.id].assumptions.append(_FOLDED)
            for check in checks:
                more = max(seam.common, 0.1) * (min(check.utilisation, 4.0) ** 0.6 - 1) + max(
                    0.1 - seam.common, 0.0
                )
                findings[slab.id].check(check, slab.thickness + more, _REMEDY)


def _link(
    seam: _Seam,
    face: Face,
    bays: Mapping[int, Bay],
    clears: Mapping[tuple[int, Face], float],
    findings: Findings,
    taken: Taken,
) -> Iterator[Check]:
    floor, basis, pair = seam.floor, seam.floor.basis, (seam.near, seam.far)
    (mu, by), fc = _moment(seam, face), min(basis.fc(floor.panels[i]) for i in pair)
    h = seam.common * 1e3 / max(secant(floor.panels[i]) for i in pair)
    covers = {f: max(clears[i, f] for i in pair) * 1e3 for f in FACES}
    sizes = [
        db
        for db in DIAMETERS_MM
        if db <= max(h / 10, DIAMETERS_MM[1]) and sum(covers.values()) + db < h
    ]
    capacity, d, area = 0.0, 1.0, 0.0
    for spacing, db in ((s, db) for s in (USUAL_SPACING, USUAL_SPACING / 2) for db in sizes):
        d, area = h - covers[face] - db / 2, bar_area_mm2(db) / spacing
        capacity = strength(basis.edition, Tee(1e3, h), fc, basis.fy, [(d, area)]).phi_mn / 1e6
        if capacity >= mu * _SPARE:
            break
    if sizes:
        bars = list(_bars(seam, face, db, spacing, clears))
        # Round a concave face the bars cross, one set from each side.
        turn = (top_plane(floor.panels[seam.far]) - top_plane(floor.panels[seam.near]))[
            1:
        ] @ seam.across
        crossing = (
            list(_bars(seam.reversed(), face, db, spacing, clears))
            if SIGN[face] * turn < -0.02
            else []
        )
        capacity *= min(sum(bar.count for bar in bars) * spacing / math.dist(*seam.ends), 1.0)
        along = [*seam.along.tolist(), float(top_plane(floor.panels[seam.near])[1:] @ seam.along)]
        findings.add_bars(taken.place(bar, along, _SLACK) for bar in (*bars, *crossing))
    yield Check(f"flexure across a step or fold, {face} bars", "22.3", mu, capacity, "kNm/m", by)
    vu = _shear(seam, bays[seam.near])
    vc = shear.concrete_strength(
        basis.edition, fc, 1e3, d, rho_w=area / (1e3 * d), min_stirrups=False
    )
    yield Check("shear across a step or fold", "22.5", vu, PHI_SHEAR * vc / 1e3, "kN/m")
