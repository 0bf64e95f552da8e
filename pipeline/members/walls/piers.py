"""A pier in its own plane: interaction, shear, sliding and boundary elements. N and mm inside."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from pipeline.codes.aci318 import columns, development, materials, seismic, shear, walls
from pipeline.members.columns.anchorage import end_gap, straight_end
from pipeline.members.columns.demand import Loads
from pipeline.members.columns.strength import interaction_check, surface
from pipeline.members.walls.layout import (
    GROUPS,
    HOOP_MM,
    VERTICAL_MESHES,
    Curtains,
    Group,
    Mesh,
    fits,
    foot_offset,
    group_stations,
    groups_for,
    offset,
    outer_mm,
    row_pitch,
    web_stations,
)
from pipeline.members.walls.panel import Panel, Pier
from pipeline.members.walls.sharing import PierForces
from pipeline.sections import interaction
from schemas.bars import bar_area_mm2
from schemas.check import Check
from schemas.forces import Actions
from schemas.geometry import Array
from schemas.members import Section

_WEB_LUMPS = 8
_DEEP_ENOUGH_M = 2.0  # to anchor any bar
_SET_BACK_M = 0.04  # a dowel this near to the wall below can be moved into it and still lap
_TRIM_MM = 16  # 11.7.5.1
_HOOP_SPACINGS_MM = (200, 150, 125, 100, 90, 80, 75)
_HOOP_SIZES_MM = (10, 12, 14)


def hooked_share(panel: Panel, db: int, depths: Array) -> Array:
    """How much of a bar's strength a hook develops in each depth of concrete, in tenths."""
    grades = panel.grades
    needed = development.hook_length(grades.edition, grades.fc, grades.fy, db, spacing=100.0) / 1e3
    given = np.array([depth - end_gap(depth) for depth in depths.tolist()])
    return np.asarray(np.floor(np.clip(given / needed, 0.0, 1.0) * 10 + 1e-9) / 10)


def cap_diameter(panel: Panel, curtains: Curtains) -> int:
    """The largest U-bar, up to the near face's size, that can be bent between the curtains."""
    outer, db = outer_mm(curtains), curtains.near.db
    sizes = (size for size in (25, 20, 18, 16, 14, 12, 10) if size <= db)
    return next(
        (
            size
            for size in sizes
            if (offset(panel, 1, size, outer) - offset(panel, -1, size, outer)) * 1e3
            >= development.bend_diameter(size, stirrup=True) + size
        ),
        8,
    )


@dataclass(frozen=True)
class PierCase:
    panel: Panel
    pier: Pier
    forces: PierForces
    actions: Actions

    @cached_property
    def places(self) -> list[Loads]:
        names = np.array(self.actions.combinations)
        forces = self.forces
        parts = (forces.axial * 1e3, forces.in_plane * 1e6, forces.across * 1e6)
        return [
            Loads(place, np.column_stack([part[:, i] for part in parts]), names)
            for i, place in enumerate(("head", "foot"))
        ]

    @property
    def size_mm(self) -> tuple[float, float]:
        return self.panel.wall.thickness * 1e3, self.pier.length * 1e3

    @property
    def aspect(self) -> float:
        """hw / lw: the greater of the whole wall's and the pier's, 18.10.4.2."""
        return max(
            self.panel.whole_height / self.panel.wall.length, self.pier.height / self.pier.length
        )

    @property
    def special(self) -> bool:
        return self.panel.basis.special_walls and bool(self.actions.seismic.any())

    @cached_property
    def concrete_shear(self) -> Array:
        """Vc by row. Compression adds nothing to it, so most rows share one value."""
        (h, lw), grades = self.size_mm, self.panel.grades
        tension = np.minimum(self.forces.axial.min(axis=1) * 1e3 / (h * lw), 0.0)
        stresses, rows = np.unique(tension, return_inverse=True)
        strengths = [
            walls.concrete_shear_strength(grades.edition, grades.fc, h, lw, self.aspect * lw, each)
            for each in stresses.tolist()
        ]
        return np.asarray(np.array(strengths)[rows])

    @cached_property
    def _seat_depths(self) -> dict[int, Array]:
        """Under each curtain, which may overhang what the wall's axis stands on."""
        panel, depths = self.panel, {}
        stations = np.linspace(self.pier.start + 0.06, self.pier.end - 0.06, 11)
        for side in panel.sides:
            points = panel.plan(stations, offset(panel, side, _TRIM_MM, HOOP_MM))
            depths[side] = panel.depth_under(points)
            for wall in panel.below:
                near = shapely.dwithin(wall.outline, shapely.points(points), _SET_BACK_M)
                on_axis = panel.depth_under(panel.plan(stations, 0.0))
                depths[side] = np.maximum(depths[side], near * on_axis)
        return depths

    def foot_share(self, db: int, side: int, at_ends: bool = False) -> float:
        if self._seat_depths[side].min() > _DEEP_ENOUGH_M:
            return 1.0
        shares = hooked_share(self.panel, db, self._seat_depths[side])
        return float(shares[[0, -1]].min() if at_ends else np.floor(shares.mean() * 10 + 1e-9) / 10)

    def head_share(self, curtains: Curtains, db: int, mesh: Mesh | None) -> float:
        """Under another wall bars run on; else U-bars anchor the mesh, and end bars stop."""
        panel = self.panel
        joint = panel.wall.joint_depth
        if joint <= 0:
            return 1.0
        if panel.is_covered(self.pier.middle):
            return 1.0 if mesh is None else self._under_a_wall(mesh)
        if mesh is None or len(panel.sides) == 1:
            return straight_end(panel.grades, db, joint).share
        cap = Mesh(cap_diameter(panel, curtains), curtains.near.spacing_mm)
        anchored = float(hooked_share(panel, cap.db, np.array([joint + 0.02]))[0])
        return min(anchored * cap.area / mesh.area, 1.0)

    def _under_a_wall(self, mesh: Mesh) -> float:
        """Only the lightest mesh above is sure to be lapped; the other bars stop in the floor."""
        wall, lightest = self.panel.wall, VERTICAL_MESHES[0]
        stopped = straight_end(self.panel.grades, mesh.db, wall.joint_depth).share
        if all(abs(other.thickness - wall.thickness) < 1e-3 for other in self.panel.above):
            going = mesh.spacing_mm / lightest.spacing_mm
            return going + (1 - going) * stopped
        return min(stopped + lightest.area / mesh.area, 1.0)

    def steel(self, curtains: Curtains, group: Group, place: str = "") -> Array:
        """Rows of (x, y, area), the mesh in a few lumps; at an end, as far as it is anchored."""
        panel, pier, outer = self.panel, self.pier, outer_mm(curtains, group)

        def share(db: int, side: int, mesh: Mesh | None) -> float:
            if place == "head":
                return self.head_share(curtains, db, mesh)
            return self.foot_share(db, side, mesh is None) if place == "foot" else 1.0

        ends = group_stations(panel, pier, group, outer, group.db / 1e3) - pier.middle
        rows, across = [], foot_offset if place == "foot" else offset
        for side in panel.sides:
            area = bar_area_mm2(group.db) * max(share(group.db, side, None), 0.01)
            rows += [(x, across(panel, side, group.db, outer), area) for x in ends.tolist()]
            mesh = curtains.on(panel, side)
            if count := len(web_stations(panel, pier, group, outer, mesh)):
                lumps, reach = (
                    min(count, _WEB_LUMPS),
                    min(count * mesh.spacing_mm / 2e3, ends[group.rows]),
                )
                area = bar_area_mm2(mesh.db) * count / lumps * max(share(mesh.db, side, mesh), 0.01)
                middles = reach * ((2 * np.arange(lumps) + 1) / lumps - 1)
                y = across(panel, side, mesh.db, outer_mm(curtains))
                rows += [(x, y, area) for x in middles.tolist()]
        return np.multiply(rows, (1e3, 1e3, 1.0), dtype=float)

    def section(self, curtains: Curtains, group: Group, place: str = "") -> interaction.Section:
        thickness = self.panel.contact if place == "foot" else self.panel.wall.thickness
        shape = Section("rectangle", round(self.pier.length, 3), round(thickness, 3))
        return surface(self.panel.grades, shape, self.steel(curtains, group, place))

    def interaction(self, curtains: Curtains, group: Group) -> list[Check]:
        return [
            interaction_check(self.section(curtains, group, loads.place), loads)
            for loads in self.places
        ]


def design_shear(case: PierCase, overstrength: float) -> Array:
    """Vu in N by row; a special wall's is amplified by 18.10.3.1 of the -19 edition."""
    panel = case.panel
    factor = seismic.wall_shear_amplifier(
        panel.grades.edition,
        overstrength,
        panel.whole_height * 1e3,
        panel.wall.length * 1e3,
        panel.storeys,
    )
    return case.forces.shear * 1e3 * np.where(case.actions.seismic & case.special, factor, 1.0)


def horizontal_ratio(panel: Panel, mesh: Mesh) -> float:
    return len(panel.sides) * mesh.area / (panel.wall.thickness * 1e6)


def is_highly_sheared(case: PierCase, vu: Array) -> bool:
    limits = [walls.high_shear_threshold(vc) for vc in case.concrete_shear.tolist()]
    return bool((vu > limits).any())


def shear_check(case: PierCase, mesh: Mesh, vu: Array) -> Check:
    (h, lw), grades = case.size_mm, case.panel.grades
    rho = horizontal_ratio(case.panel, mesh)
    vc = case.concrete_shear
    vs = walls.steel_shear_strength(grades.edition, rho, grades.fy, h, lw)
    vn = np.minimum(vc + vs, walls.max_shear_strength(grades.edition, grades.fc, h, lw))
    phi = np.full(len(vn), materials.PHI_SHEAR)
    if case.special:
        quake = case.actions.seismic
        vn[quake] = seismic.wall_shear_strength(grades.fc, grades.fy, h * lw, case.aspect, rho)
        # 21.2.4.1: unless the shear is amplified to suit, the wall may be stronger in bending.
        phi[quake & (vu <= case.forces.shear * 1e3 * (1 + 1e-9))] = materials.PHI_SEISMIC_SHEAR
    row = int((vu / (phi * vn)).argmax())
    return Check(
        "shear in its plane",
        "18.10.4" if case.special and case.actions.seismic[row] else "11.5.4",
        float(vu[row]) / 1e3,
        float(phi[row] * vn[row]) / 1e3,
        "kN",
        case.actions.combinations[row],
        "phi Vn",
        {"phi": float(phi[row]), "Vn": float(vn[row]) / 1e3, "rho_t": rho, "lw": lw, "h": h},
    )


def needed_horizontal_ratio(case: PierCase, vu: Array) -> float:
    (h, lw), grades = case.size_mm, case.panel.grades
    per_ratio = walls.steel_shear_strength(grades.edition, 1.0, grades.fy, h, lw)
    return max(float((vu / materials.PHI_SHEAR - case.concrete_shear).max()) / per_ratio, 0.0)


def sliding_check(case: PierCase, curtains: Curtains, group: Group, vu: Array) -> Check:
    """Shear friction on the roughened joint at its foot; only dead load may help to clamp it."""
    grades, actions = case.panel.grades, case.actions
    contact = case.panel.contact * case.pier.length * 1e6
    area = float(case.steel(curtains, group, "foot")[:, 2].sum())
    axial = case.forces.axial[:, 1] * 1e3
    lasting = np.clip(actions.sustained / np.maximum(actions.axial, 1e-9), 0.0, 1.0)
    clamping = np.where(axial > 0, axial * lasting, axial) / materials.shear_yield(grades.fy)
    strengths = np.array(
        [
            shear.friction_strength(grades.fc, grades.fy, max(area + a, 1.0), contact)
            for a in clamping.tolist()
        ]
    )
    row = int((vu / strengths).argmax())
    return Check(
        "sliding on the joint",
        "22.9.4",
        float(vu[row]) / 1e3,
        materials.PHI_SHEAR * float(strengths[row]) / 1e3,
        "kN",
        actions.combinations[row],
        "0.75 (Avf fy + N)",
        {
            "Avf": area,
            "fy": grades.fy,
            "N": float(clamping[row]) * materials.shear_yield(grades.fy),
        },
    )


def edge_stress(case: PierCase) -> float:
    """Greatest elastic compression in an earthquake, over f'c; 18.10.6.3."""
    if not case.special:
        return 0.0
    h, lw = case.size_mm
    stress = case.forces.axial * 1e3 / (h * lw) + case.forces.in_plane * 6e6 / (h * lw**2)
    return float(stress[case.actions.seismic].max()) / case.panel.grades.fc


def _hooped(case: PierCase, group: Group, confined: bool) -> tuple[Group, list[Check]]:
    """The group with the hoops that it needs."""
    panel, grades = case.panel, case.panel.grades
    h, lw = case.size_mm
    like_column = lw <= seismic.WALL_PIER_RATIO * h
    if len(panel.sides) == 1 or not (
        confined or case.special or like_column or group.rows > 2 or group.db > 16
    ):
        return group, []
    limit, clause = columns.max_tie_spacing(group.db, group.hoop_mm, h), "11.7.4.1, 25.7.2"
    if case.special:
        limit, clause = min(limit, seismic.tied_end_spacing(group.db, True)), "18.10.6.5"
    for size in _HOOP_SIZES_MM if confined else ():
        group, clause = replace(group, hoop_mm=size, confined=True), "18.10.6.4"
        pitch, cover = row_pitch(panel) * 1e3, panel.edge_cover * 1e3
        core, length = h - 2 * cover, (group.rows - 1) * pitch + group.db + 2 * size
        ratio = seismic.confinement_ratio(grades.fc, grades.fy, h * (length + cover), core * length)
        hx = max(pitch, core - 2 * size - group.db)
        by_size = seismic.boundary_hoop_spacing(grades.edition, h, group.db, hx, grades.fy)
        limit = min(by_size, bar_area_mm2(size) / ratio * min(2 / core, group.rows / length))
        if limit >= min(by_size, _HOOP_SPACINGS_MM[-1]):
            break
    spacing = next((s for s in _HOOP_SPACINGS_MM if s <= limit + 1e-6), _HOOP_SPACINGS_MM[-1])
    check = Check("spacing of hoops at its ends", clause, spacing, limit, "mm")
    return replace(group, hoop_spacing_mm=spacing), [check]


def _boundary(case: PierCase, curtains: Curtains, group: Group) -> tuple[Group, list[Check]]:
    """A special boundary element, lengthened with more rows to reach as far as 18.10.6.4 asks."""
    panel, (h, lw) = case.panel, case.size_mm
    axial = case.forces.axial[case.actions.seismic].max() * 1e3
    c = min(float(case.section(curtains, group).diagram(0.0).neutral_axis(axial)), lw)
    needed, pitch = seismic.boundary_length(c, lw), row_pitch(panel) * 1e3
    rows = max(group.rows, math.ceil((needed - 50) / pitch) + 1, 2)
    while rows > group.rows and not fits(panel, case.pier, replace(group, rows=rows, hoop_mm=14)):
        rows -= 1
        needed = min(needed, (rows - 1) * pitch + 50)  # the two meet, and confine all of it
    unsupported = (panel.height - panel.wall.joint_depth) * 1e3
    width = seismic.min_boundary_width(unsupported, c if case.aspect >= 2 else 0.0, lw)
    return replace(group, rows=rows), [
        Check(
            "length of boundary element",
            "18.10.6.4",
            needed,
            (rows - 1) * pitch + 50,
            "mm",
            inputs={"c": c},
        ),
        Check("width of boundary element", "18.10.6.4", width, h, "mm"),
    ]


def _end_steel_check(case: PierCase, curtains: Curtains, group: Group) -> list[Check]:
    grades, (h, lw) = case.panel.grades, case.size_mm
    least = seismic.min_wall_end_ratio(grades.edition, grades.fc, grades.fy)
    if not (case.special and least and case.aspect >= 2):
        return []
    zone = seismic.WALL_END_SHARE * lw
    rows = min(group.rows, int(zone / (row_pitch(case.panel) * 1e3)) + 1)
    rest = max(zone - group.rows * row_pitch(case.panel) * 1e3, 0.0)
    area = 2 * rows * bar_area_mm2(group.db) + (curtains.near.area + curtains.far.area) * rest / 1e3
    return [Check("least steel at its ends", "18.10.2.4", least * zone * h, area, "mm²")]


def choose_group(
    case: PierCase, curtains: Curtains, vu: Array, confined: bool
) -> tuple[Group, list[Check]]:
    """The lightest end bars that pass, or the heaviest that fit."""
    panel = case.panel
    least_db = _TRIM_MM if panel.gaps else 0
    options = groups_for(panel, case.pier)
    options = [g for g in options if g.db >= least_db] or options or [GROUPS[0]]
    if not panel.gaps and panel.span.propped:  # four bars at a corner or a free end
        options = [g for g in options if g.rows > 1] or options
    least_area = 0.0
    for group in options:
        area = float(case.steel(curtains, group)[:, 2].sum())
        if area < least_area and group is not options[-1]:
            continue
        checks: list[Check] = []
        if confined:
            group, checks = _boundary(case, curtains, group)
        group, hoops = _hooped(case, group, confined)
        strength = case.interaction(curtains, group)
        others = [
            sliding_check(case, curtains, group, vu),
            *_end_steel_check(case, curtains, group),
        ]
        if all(check.passes for check in (*strength, *others, *hoops)):
            break
        least_area = 0.7 * area * min(max(check.utilisation for check in strength), 2.0)
    return group, [*strength, *others, *hoops, *checks]
