"""A sway column on its own footing: its bars and ties, chosen. Its axes are the structure's."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, floor, pi

import numpy as np

from pipeline.codes.aci318 import columns, seismic, shear
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.sections.interaction import Section
from pipeline.sections.outline import circle, rectangle, ring_points
from pipeline.special.cage import Crossed
from pipeline.special.site import KN, KNM, MM, Rows, Site
from pipeline.special.sway import Effects
from schemas.bars import bar_area_mm2
from schemas.geometry import Array, Point
from schemas.worksheet import Worksheet

_DIAMETERS = (16, 20, 25, 28, 32)
_TIES = (10, 12, 14)
_MOST_STEEL = 0.04  # so that a lap stays within 8%
_WIDEST_BARS_MM = 200.0
_CLOSEST_TIES_MM = 50.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Post:
    """`counts` is the bars along x and along y of a rectangle, or (bars, 0) in a circle. mm."""

    sides: Point
    cover: float
    db: int
    counts: tuple[int, int]
    tie: int = _TIES[0]
    pitch: float = 0.0
    end_pitch: float = 0.0

    @property
    def round(self) -> bool:
        return not self.counts[1]

    @property
    def area(self) -> float:
        return self.sides[0] * self.sides[1] * (pi / 4 if self.round else 1.0)

    @property
    def spans(self) -> Array:
        """Between the outermost bars, along x and y."""
        return np.asarray(np.array(self.sides) - 2 * (self.cover + _TIES[-1]) - self.db)

    @property
    def positions(self) -> Array:
        if self.round:
            return ring_points(self.spans[0], self.counts[0])
        shares = np.indices(self.counts).reshape(2, -1).T / (np.array(self.counts) - 1)
        return np.asarray((shares[(shares % 1 == 0).any(axis=1)] - 0.5) * self.spans)

    @property
    def steel(self) -> float:
        return len(self.positions) * bar_area_mm2(self.db)

    def section(self, site: Site) -> Section:
        outline = circle(self.sides[0]) if self.round else rectangle(*self.sides)
        bars = np.column_stack(
            [self.positions, np.full(len(self.positions), bar_area_mm2(self.db))]
        )
        return Section(site.edition, outline, bars, site.fc, site.fy, spiral=self.round)

    def crossed(self, axis: int) -> Crossed:
        """What a beam meets whose width lies along this axis."""
        return Crossed(tuple(np.linspace(-0.5, 0.5, self.counts[axis]) * self.spans[axis]), self.db)

    def held(self, axis: int) -> Array:
        """Places along a side of the inner bars that a cross-tie holds."""
        places = np.linspace(-0.5, 0.5, self.counts[axis]) * self.spans[axis]
        close = places[1] - places[0] - self.db <= columns.MAX_UNHELD_CLEAR
        return np.asarray(places[2:-1:2] if close else places[1:-1])


def _options(sides: Point, cover: float, is_round: bool) -> Iterator[Post]:
    for db in _DIAMETERS:
        spans = Post(sides=sides, cover=cover, db=db, counts=(2, 2)).spans * (
            pi if is_round else 1.0
        )
        closest = columns.min_clear_spacing(db) + 2 * db
        ranges = [
            range(ceil(span / _WIDEST_BARS_MM) + 1, floor(span / closest) + 2) for span in spans
        ]
        if is_round:
            counts = [
                (n, 0)
                for n in range(max(ranges[0].start, columns.MIN_BARS_SPIRAL), ranges[0].stop - 1)
            ]
        else:
            counts = [
                (x, y)
                for x in ranges[0][::2]
                for y in ranges[1]
                if x == ranges[0].start or y == ranges[1][-1]
            ]
        yield from (Post(sides=sides, cover=cover, db=db, counts=each) for each in counts)


def _demands(
    site: Site, sides: Point, is_round: bool, clear: float, ends: list[Array]
) -> tuple[Array, float]:
    """Rows of (P, Mx, My) in N and mm with the bow between the ends, and the greatest magnifier."""
    rows, worst = np.concatenate(ends)[:, :3] * (KN, KNM, KNM), 1.0
    area = sides[0] * sides[1] * (pi / 4 if is_round else 1.0)
    for axis, side in enumerate(sides):
        inertia = area * side**2 / (16 if is_round else 12)
        if clear * MM / np.sqrt(inertia / area) > columns.slenderness_limit():
            pc = columns.critical_load(
                columns.effective_stiffness(site.fc, inertia, 1.0), clear * MM
            )
            delta = np.array([min(columns.magnifier(1.0, p, pc), 10.0) for p in rows[:, 0]])
            least = columns.min_moment(1.0, side) * rows[:, 0]
            rows[:, 1 + axis] = delta * np.maximum(np.abs(rows[:, 1 + axis]), least)
            worst = max(worst, float(delta.max()))
    return rows[:, [0, 2, 1]], worst


def design_post(
    site: Site,
    sides: Point,
    is_round: bool,
    clear: float,
    head: Effects,
    foot: Effects,
    sheet: Worksheet,
) -> Post:
    rows: Rows = site.strength
    ends = [rows.combine(head), rows.combine(foot)]
    loads, bow = _demands(site, sides, is_round, clear, ends)
    cover = site.cover("column", outdoors=True)
    options = sorted(
        (
            p
            for p in _options(sides, cover, is_round)
            if columns.MIN_STEEL_RATIO <= p.steel / p.area <= _MOST_STEEL
        ),
        key=lambda p: p.steel * (1 + len(p.positions) / 100),
    )
    options = options or [
        Post(sides=sides, cover=cover, db=_DIAMETERS[0], counts=(6, 0) if is_round else (2, 2))
    ]
    enough = options[-1].section(site).utilisation(*loads.T).max() <= 1
    post = next(
        (p for p in options * bool(enough) if p.section(site).utilisation(*loads.T).max() <= 1),
        options[-1],
    )
    used = post.section(site).utilisation(*loads.T)
    worst = int(used.argmax())
    sheet.step(
        "column_section_mm", "Diameter" if is_round else "Sides", list(sides[: 2 - is_round])
    )
    sheet.step("column_bars", "Bars", f"{len(post.positions)}Ø{post.db}")
    sheet.step("column_Pu_kN", "Governing axial load", float(loads[worst, 0]) / KN)
    sheet.step(
        "column_Mu_kNm", "With moments about x and y", np.abs(loads[worst, 1:] / KNM).tolist()
    )
    sheet.check(
        "axial load and bending", "22.4", used[worst], 1.0, "", rows.names[worst % len(rows.names)]
    )
    sheet.check("least steel", "10.6.1.1", columns.MIN_STEEL_RATIO, post.steel / post.area)
    sheet.check("bow between the ends", "6.6.4.5", bow, columns.MAX_SECOND_ORDER_RATIO)
    return _with_ties(site, post, clear, ends[1], sheet)


def _design_shear(site: Site, post: Post, axis: int, clear: float, forces: Array) -> float:
    """In N. Capacity shear need not exceed that of an elastic earthquake, 18.4.3.1 and 18.7.6.1."""
    vu = np.abs(forces[:, 3 + axis]) * KN
    if site.ductility == "ordinary":
        return float(vu.max())
    fy = site.fy * (seismic.PROBABLE_YIELD_FACTOR if site.ductility == "special" else 1.0)
    quakes = site.strength.seismic
    mn = float(
        post.section(site)
        .with_yield(fy)
        .diagram(axis * pi / 2)
        .nominal_moment(forces[quakes, 0] * KN)
        .max()
    )
    elastic = vu[quakes].max() * site.shaking("frame").r
    return float(max(vu.max(), min(seismic.capacity_shear(mn, mn, clear * MM), elastic)))


def _with_ties(site: Site, post: Post, clear: float, forces: Array, sheet: Worksheet) -> Post:
    fc, fy, least = site.fc, site.fy, min(post.sides)
    special, pu = site.ductility == "special", float(forces[:, 0].max()) * KN
    cores = np.array(post.sides) - 2 * (post.cover + _TIES[-1] - _TIES[0])
    core = float(cores.prod()) * (pi / 4 if post.round else 1.0)
    need, limit = 0.0, columns.max_tie_spacing(post.db, _TIES[0], least)  # mm²/mm of one leg
    for axis in (0, 1):
        width, d = post.sides[1 - axis], 0.8 * post.sides[axis]
        legs = 2 if post.round else 2 + len(post.held(1 - axis))
        axial = min(float(forces[:, 0].min()) * KN / post.area, 0.0)
        vu = _design_shear(site, post, axis, clear, forces)
        vc = (
            0.0
            if special
            else shear.concrete_strength(
                site.edition, fc, width, d, rho_w=0.0, min_stirrups=True, axial_stress=axial
            )
        )
        sheet.check(
            f"size for shear along {'xy'[axis]}",
            "22.5.1.2",
            vu / KN,
            PHI_SHEAR * (vc + shear.max_stirrup_strength(fc, width, d)) / KN,
            "kN",
        )
        need = max(
            need,
            max(shear.required_stirrups(vu, vc, fy, d), shear.min_stirrups(fc, fy, width)) / legs,
        )
        if special and not post.round:
            need = max(
                need,
                seismic.confinement_ratio(fc, fy, post.area, core, pu, len(post.positions))
                * cores[1 - axis]
                / legs,
            )
        limit = min(limit, shear.max_stirrup_spacing(fc, width, d, vu / PHI_SHEAR - vc))
    if post.round:
        ratio = max(
            columns.min_spiral_ratio(fc, fy, post.area, core),
            seismic.spiral_ratio(fc, fy, post.area, core, pu) * special,
        )
        need = max(need, bar_area_mm2(_TIES[-1]) / columns.spiral_pitch(ratio, cores[0], _TIES[-1]))
        limit = min(limit, columns.MAX_SPIRAL_CLEAR + _TIES[0])
    if special:
        limit = min(limit, seismic.column_mid_spacing(site.edition, post.db, fy))
    tie = next((t for t in _TIES if bar_area_mm2(t) / need >= min(limit, 100.0) - 25), _TIES[-1])
    pitch = min(limit, bar_area_mm2(tie) / need)
    close = min(
        pitch, seismic.column_hoop_spacing(site.edition, site.ductility, least, post.db, tie, fy=fy)
    )
    step = 5 if post.round else 25
    pitch, close = (max(floor(s / step) * step, _CLOSEST_TIES_MM) for s in (pitch, close))
    sheet.step(
        "column_ties",
        "Spiral" if post.round else "Ties",
        f"Ø{tie} at {pitch:.0f}, at {close:.0f} near the ends",
    )
    sheet.check(
        "ties for shear and confinement",
        "22.5, 25.7, 18.7.5",
        need,
        bar_area_mm2(tie) / pitch,
        "mm²/mm",
    )
    return Post(
        sides=post.sides,
        cover=post.cover,
        db=post.db,
        counts=post.counts,
        tie=tie,
        pitch=pitch,
        end_pitch=close,
    )
