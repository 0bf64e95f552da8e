"""A dome's loads, membrane forces and checks, and the meshes that pass them."""

from dataclasses import dataclass, replace
from math import atan2, cos, degrees, pi, sqrt

import numpy as np

from pipeline.codes import aci350, combinations
from pipeline.codes.aci318 import materials, shear, slabs
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.sections.interaction import Section
from pipeline.sections.outline import rectangle
from pipeline.special.dome.shell import Cap
from pipeline.special.ring import Ringed
from pipeline.special.site import KN, KNM, MM, Site
from schemas.bars import bar_area_mm2
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.special import Dome
from schemas.worksheet import Worksheet

_FINISHES_KPA, _LIVE_KPA = 1.0, 1.0  # waterproofing and plaster; access for upkeep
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
CROWN_M = 1.0  # within about this radius the bars form a square mesh
_MOST_COMPRESSION = 0.4  # of f'c, ACI 318.2 6.1.4
Mesh = tuple[int, int]  # diameter and spacing in mm


@dataclass(frozen=True, slots=True)
class Shell:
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


def membrane_steps(shell: Shell, sheet: Worksheet) -> None:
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
                f"The shell alone weighs {loads.D:.2f} kPa, more than surface_load_kPa; it is "
                "designed for that."
            )


def _mesh(shell: Shell, name: str, forces: Array, inner_layer: bool, sheet: Worksheet) -> Mesh:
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


def check_shell(
    shell: Shell, ring: Ringed, sheet: Worksheet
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
    if cap.radius * change < 4 * CROWN_M:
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
