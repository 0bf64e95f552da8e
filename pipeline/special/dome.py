"""A spherical dome: membrane forces, edge bending, buckling, and two meshes of bars."""

from dataclasses import dataclass, replace
from math import asin, atan2, ceil, cos, degrees, pi, sin, sqrt

import numpy as np

from pipeline.codes import aci350, combinations
from pipeline.codes.aci318 import materials, shear, slabs
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.sections.interaction import Section
from pipeline.sections.outline import rectangle
from pipeline.special import solids
from pipeline.special.fixing import Fixer, arc_points
from pipeline.special.parts import Part, Structure, mm, sizes
from pipeline.special.ring import Ring, Ringed, design_ring
from pipeline.special.shell import Cap
from pipeline.special.site import KN, KNM, MM, Site, service
from schemas.bars import BarRole, bar_area_mm2
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.special import Dome
from schemas.structure import Figure
from schemas.worksheet import Worksheet

_FINISHES_KPA, _LIVE_KPA = 1.0, 1.0  # waterproofing and plaster; access for upkeep
_THINNEST_MM, _RADIUS_OVER_THICKNESS = 100.0, 250.0
_MESHES = (
    (8, 250),
    (8, 200),
    (10, 250),
    (10, 200),
    (10, 150),
    (12, 150),
    (12, 125),
    (14, 125),
    (16, 125),
    (16, 100),
)
_CRACKED_RING = 0.5  # of its gross stiffness, under hoop tension
_HOOPS_IN_A_SET = 4
_CROWN_M = 1.0  # within about this radius the bars form a square mesh
_MOST_COMPRESSION = 0.4  # of f'c, ACI 318.2 6.1.4
Mesh = tuple[int, int]  # diameter and spacing in mm


@dataclass(frozen=True, slots=True)
class _Shell:
    site: Site
    spec: Dome
    t: float  # mm

    @property
    def cap(self) -> Cap:
        half, rise = self.spec.span_m / 2, self.spec.rise_m
        radius = (half**2 + rise**2) / (2 * rise)
        return Cap(
            radius,
            atan2(half, radius - rise),
            self.t / MM,
            self.site.modulus_kPa,
            materials.POISSON,
        )

    @property
    def loads_kPa(self) -> Loads:
        """Dead load on the surface, the others on plan."""
        own = self.site.density * self.t / MM
        if self.spec.surface_load_kPa:
            return Loads(D=max(self.spec.surface_load_kPa, own))
        return self.site.roof_kPa(self.spec, _FINISHES_KPA, _LIVE_KPA) + Loads(D=own)

    @property
    def factored(self) -> Array:
        """Rows of (on the surface, on plan, normal)."""
        loads = self.loads_kPa
        return np.array(
            [(d * loads.D, v * max(loads.Lr, loads.S), 0.0) for d, v in combinations.DEAD_AND_LIVE]
        )

    @property
    def total(self) -> Loads:
        plan = pi * self.spec.span_m**2 / 4
        return replace(
            self.loads_kPa * plan, D=self.loads_kPa.D * 2 * pi * self.cap.radius * self.spec.rise_m
        )

    def ring_tension(self, surface: float, plan: float) -> float:
        cap = self.cap
        return float(
            -cap.membrane(surface, plan, np.array(cap.opening))[0]
            * cos(cap.opening)
            * self.spec.span_m
            / 2
        )

    def offset(self, db: int, inner_layer: bool, under: int = 0) -> float:
        """From the mid-surface to a layer in m; hoops lie inside the meridional bars."""
        return max(self.t / 2 - self.site.cover("slab") - db / 2 - under * inner_layer, db / 2) / MM


def _membrane_steps(shell: _Shell, sheet: Worksheet) -> None:
    spec, cap, loads = shell.spec, shell.cap, shell.loads_kPa
    sheet.heading("Membrane forces at service load, tension positive")
    sheet.step(
        "radius_m", "Radius of the sphere", cap.radius, "(span**2 / 4 + rise**2) / (2 * rise)"
    )
    sheet.step("edge_deg", "Slope at the edge", degrees(cap.opening))
    g = sheet.step("g_kPa", "Load on the surface", spec.surface_load_kPa or loads.D)
    p = sheet.step("p_kPa", "Snow or live load on plan", max(loads.Lr, loads.S))
    meridional, hoop = (float(force) for force in cap.membrane(g, p, np.array(cap.opening)))
    sheet.step(
        "crown_kN_per_m",
        "At the crown, both ways",
        -cap.radius * (g + p) / 2,
        "-radius * (g + p) / 2",
    )
    sheet.step(
        "edge_meridional_kN_per_m",
        "Meridional, at the edge",
        meridional,
        "-radius * (g / (1 + cos(edge)) + p / 2)",
    )
    sheet.step(
        "edge_hoop_kN_per_m",
        "Hoop, at the edge",
        hoop,
        "-edge_meridional - radius * (g * cos(edge) + p * cos(edge)**2)",
    )
    sheet.step(
        "ring_tension_kN",
        "Tension in the ring",
        shell.ring_tension(g, p),
        "-edge_meridional * cos(edge) * span / 2",
    )
    if spec.surface_load_kPa:
        sheet.assumptions.append(
            "A dome's surface_load_kPa is a service load, and is factored as dead load."
        )
        if g < loads.D:
            sheet.warnings.append(
                f"The shell alone weighs {loads.D:.2f} kPa, more than surface_load_kPa; it is designed for that."
            )


def _mesh(shell: _Shell, name: str, forces: Array, inner_layer: bool, sheet: Worksheet) -> Mesh:
    """The lightest pair of layers for rows of (N, M) on a metre."""
    site, t = shell.site, shell.t
    least = slabs.min_steel_ratio(site.edition, site.fy) * t
    for db, spacing in (
        mesh
        for mesh in _MESHES
        if mesh[1] <= 3 * t and 2 * bar_area_mm2(mesh[0]) / mesh[1] >= least
    ):
        y, area = (
            shell.offset(db, inner_layer, _MESHES[-1][0]) * MM,
            bar_area_mm2(db) * MM / spacing,
        )
        bars = [(x, side * y, area / 2) for x in (-MM / 4, MM / 4) for side in (-1, 1)]
        used = (
            Section(site.edition, rectangle(MM, t), bars, site.fc, site.fy)
            .utilisation(-forces[:, 0] * KN, forces[:, 1] * KNM, 0.0)
            .max()
        )
        if used <= 1:
            break
    sheet.check(f"{name} bars, Ø{db} at {spacing} on each face", "22.4", used, 1.0)
    return db, spacing


def _check_shell(
    shell: _Shell, ring: Ringed, sheet: Worksheet
) -> tuple[Mesh, Mesh, Mesh, Mesh, float]:
    """Meridional and hoop meshes at the edge and in the field, and the angle where they change."""
    site, cap, t, loads = shell.site, shell.cap, shell.t, shell.loads_kPa
    b, h = ring.b / MM, ring.h / MM
    stiffness = _CRACKED_RING * site.modulus_kPa * b * h
    forces = np.concatenate(
        [cap.forces(shell.factored, edge) for edge in (None, (stiffness, stiffness * h**2 / 12))]
    )
    sheet.heading("Shell")
    sheet.step("shell_mm", "Thickness", t)
    sheet.step(
        "edge_moment_kNm_per_m",
        "Greatest factored bending",
        float(np.abs(forces[..., 2]).max()),
        by="shell elements, with the edge clamped and with the ring cracked",
    )
    sheet.step(
        "hoop_tension_kN_per_m",
        "Greatest factored hoop tension",
        max(float(forces[..., 1].max()), 0.0),
    )
    buckling = aci350.dome_buckling_load(
        site.modulus_kPa, t, cap.radius * MM, max(loads.Lr, loads.S)
    )
    sheet.check("buckling", "ACI 372R", shell.factored.sum(axis=1).max(), buckling, "kPa")
    sheet.check(
        "compression",
        "ACI 318.2, 6.1.4",
        -forces[..., :2].min() / t,
        _MOST_COMPRESSION * materials.PHI_TIED * site.fc,
        "MPa",
    )
    change = max(cap.opening - 3 * sqrt(cap.thickness / cap.radius), 0.0)
    if cap.radius * change < 4 * _CROWN_M:
        change = 0.0
    zones = [forces[:, cap.angles >= change], forces[:, cap.angles < change] if change else forces]
    edge, field = (
        [
            _mesh(shell, f"{zone} {way}", at.reshape(-1, 4)[::3, axis::2], bool(axis), sheet)
            for axis, way in enumerate(("meridional", "hoop"))
        ]
        for zone, at in zip(("edge", "inner"), (z[:, ::-1] for z in zones), strict=True)
    )
    d = t / 2 + shell.offset(edge[0][0], False) * MM
    vc = shear.concrete_strength(
        site.edition,
        site.fc,
        MM,
        d,
        rho_w=bar_area_mm2(edge[0][0]) / edge[0][1] / d,
        min_stirrups=False,
    )
    vu = np.abs(np.diff(forces[..., 2], axis=1))[:, cap.angles[1:] >= cap.opening / 2].max() / (
        cap.radius * (cap.angles[1] - cap.angles[0])
    )
    sheet.check("shear at the edge", "22.5.5", vu, PHI_SHEAR * vc / KN, "kN/m")
    layers = 2 * (site.cover("slab") + max(edge[0][0], field[0][0]) + max(edge[1][0], field[1][0]))
    sheet.check(
        "room for four layers of bars",
        "25.2",
        layers + site.settings.materials.aggregate_mm,
        t,
        "mm",
    )
    sheet.not_checked.append("a dome under wind, earthquake or snow on one side only")
    sheet.assumptions.append(
        "A dome is waterproofed, and its mid-surface meets the ring at the ring's centre."
    )
    return edge[0], edge[1], field[0], field[1], change


def _on_sphere(cap: Cap, level: float, offset: float, angles: Array) -> Array:
    """(radius, z) at `offset` outside the mid-surface, whose edge is at `level`."""
    reach = cap.radius + offset
    return np.column_stack(
        [reach * np.sin(angles), level + reach * np.cos(angles) - cap.radius * cos(cap.opening)]
    )


def _meridians(
    fixer: Fixer,
    shell: _Shell,
    ring: Ringed,
    level: float,
    meshes: tuple[Mesh, Mesh],
    change: float,
) -> float:
    """Bars in bands; half stop wherever the ring of them has halved. Returns the crown's angle."""
    cap, low = shell.cap, shell.cap.opening
    while True:
        db, spacing = meshes[0] if low > change else meshes[1]
        radius, lap = cap.radius * sin(low), shell.site.lap(db) / cap.radius
        high = max(asin(sin(low) / 2), change if low > change else 0.0)
        count = ceil(2 * pi * radius * MM / spacing / 4) * 4
        for side in (-1, 1):
            start = max(high - lap, high / 2)
            path = _on_sphere(
                cap,
                level,
                side * shell.offset(db, False),
                np.linspace(start, low, arc_points(cap.radius, low - start)),
            )
            if low == cap.opening:
                inset = shell.site.cover("beam", outdoors=True) / MM + 0.06
                floor = level - ring.h / 2 / MM + inset + 0.02 * (side + 1)
                path = np.vstack(
                    [path, (path[-1, 0], floor), (radius + ring.b / 2 / MM - inset, floor)]
                )
            fixer.around(
                "top" if side > 0 else "bottom",
                db,
                path,
                (np.arange(count) + 0.5 * (low == cap.opening)) * 2 * pi / count + 0.02 / radius,
                "meridian",
            )
        low = high
        if cap.radius * sin(low) <= _CROWN_M:
            return low


def _hoops(
    fixer: Fixer, shell: _Shell, level: float, mesh: Mesh, under: int, low: float, high: float
) -> None:
    cap, (db, spacing) = shell.cap, mesh
    count = max(ceil((low - high) * cap.radius * MM / spacing), 1)
    angles = high + (np.arange(count) + 0.5) * (low - high) / count
    # A set runs along a chord, so it holds no more rings than stay within 3 mm of the sphere.
    most = min(_HOOPS_IN_A_SET, int(sqrt(8 * 0.003 * cap.radius) * MM / spacing) + 1)
    for side in (-1, 1):
        for group in np.array_split(angles, ceil(count / most)):
            (r0, z0), (r1, z1) = _on_sphere(
                cap, level, side * shell.offset(db, True, under), group[[0, -1]]
            )
            fixer.hoops("horizontal", db, (r0, z0), (r1, z1), len(group), "shell")


def _crown(fixer: Fixer, shell: _Shell, level: float, mesh: Mesh, angle: float) -> None:
    cap, (db, spacing) = shell.cap, mesh
    reach = min(cap.radius * sin(angle) + shell.site.lap(db), 0.9 * shell.spec.span_m / 2)
    lanes = (
        np.arange(
            -int(cap.radius * sin(angle) * MM / spacing),
            int(cap.radius * sin(angle) * MM / spacing) + 1,
        )
        * spacing
        / MM
    )
    for side, axis, y in ((s, a, y) for s in (-1, 1) for a in (0, 1) for y in lanes):
        x = np.linspace(-1, 1, max(arc_points(cap.radius, 2.5 * reach / cap.radius), 3)) * sqrt(
            reach**2 - y**2
        )
        radius = cap.radius + side * shell.offset(db, bool(axis), db)
        z = level + np.sqrt(radius**2 - x**2 - y**2) - cap.radius * cos(cap.opening)
        role: BarRole = "top" if side > 0 else "bottom"
        fixer.add(
            role,
            db,
            np.column_stack([x, np.full_like(x, y), z])[:, [axis, 1 - axis, 2]],
            part="crown",
        )


def design_dome(spec: Dome, site: Site) -> Structure:
    half = spec.span_m / 2
    first = max(
        _THINNEST_MM, _Shell(site, spec, _THINNEST_MM).cap.radius * MM / _RADIUS_OVER_THICKNESS
    )
    for t in sizes(spec.thickness_mm, first, 3 * first, 20):
        shell, sheet = _Shell(site, spec, t), Worksheet()
        ring = Ring(
            site=site,
            spec=spec,
            radius=half,
            supports=spec.supports or 0,
            loads=shell.total * (1 / (2 * pi * half)),
            tension=max(shell.ring_tension(surface, plan) for surface, plan, _ in shell.factored),
            snow_kPa=shell.loads_kPa.S,
            sail=shell.cap.radius**2 * (shell.cap.opening - sin(2 * shell.cap.opening) / 2),
            mass_height=spec.rise_m / 2,
            least_mm=(
                t + 280,
                max(t + 280, 12 * sqrt(shell.ring_tension(service(shell.loads_kPa), 0.0))),
            ),
        )
        ringed = design_ring(ring)
        edge, edge_hoop, field, field_hoop, change = _check_shell(shell, ringed, sheet)
        if sheet.passes:
            break
    whole, cap, level = Worksheet(spec.model_dump()), shell.cap, ring.soffit + ringed.h / 2 / MM
    _membrane_steps(shell, whole)
    fixer = Fixer(site)
    crown = _meridians(fixer, shell, ringed, level, (edge, field), change)
    clear = cap.opening - min(ringed.b, ringed.h) / 2 / MM / cap.radius
    _hoops(fixer, shell, level, edge_hoop, edge[0], clear, max(change, crown))
    if change > crown:
        _hoops(fixer, shell, level, field_hoop, field[0], change, crown)
    _crown(
        fixer, shell, level, max(field, field_hoop, key=lambda mesh: mesh[0] ** 2 / mesh[1]), crown
    )
    angles = np.linspace(0, clear, 33)
    solid = solids.revolved(
        np.vstack(
            [
                _on_sphere(cap, level, cap.thickness / 2, angles),
                _on_sphere(cap, level, -cap.thickness / 2, angles[::-1]),
            ]
        )
    )
    imposed = shell.total + Loads(D=-site.density * solid.volume)
    part = Part(
        name="D",
        label="dome",
        size=mm(t),
        sheet=sheet,
        solids=(solid,),
        bars=tuple(fixer.bars),
        imposed=imposed,
        supports=(("R", 1.0),),
    )
    beam = replace(ringed.parts[0], imposed=ringed.parts[0].imposed + shell.total * -1.0)
    figures = (*_figures(spec, cap, level, crown), *ringed.figures)
    return Structure(
        sheet=whole,
        parts=(part, beam, *ringed.parts[1:]),
        figures=figures,
        wind_kN=(ring.wind(ringed.h),) * 2,
    )


def _figures(spec: Dome, cap: Cap, level: float, crown: float) -> tuple[Figure, ...]:
    half, top = spec.span_m / 2, level + spec.rise_m
    large, reach = half > 6, cap.radius * sin(crown) + 0.8
    return (
        Figure(
            title="section",
            scale=100 if large else 50,
            look="front",
            bars="none",
            across=(-half, 0.0, half),
            up=(0.0, level, top),
            notes=(
                f"Mid-surface of radius {cap.radius * MM:.0f}; shell {cap.thickness * MM:.0f} thick.",
            ),
        ),
        Figure(
            title="shell, bars along a meridian",
            scale=50 if large else 20,
            look="front",
            window=(-0.5, level - 0.8, half + 0.8, top + 0.5),
            parts=("shell", "meridian"),
            depth=0.15,
            notes=(
                "Two meshes. Meridional bars are evenly spaced round the dome, outside the hoops.",
            ),
        ),
        Figure(
            title="shell, meridional bars on plan",
            scale=100 if large else 50,
            look="plan",
            at=level,
            window=(0.0, 0.0, half + 1, half + 1),
            bars="whole",
            parts=("meridian",),
        ),
        Figure(
            title="crown mesh",
            scale=25,
            look="plan",
            at=level,
            window=(-reach, -reach, reach, reach),
            bars="whole",
            parts=("crown",),
            solids=False,
        ),
    )
