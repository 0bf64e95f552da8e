"""One portal frame's forces, and the checks of its beam."""

from dataclasses import dataclass

import numpy as np

from pipeline.codes.aci318 import flexure, materials
from pipeline.sections.continuous import Beam, Response
from pipeline.special import frames
from pipeline.special.cage import Cage
from pipeline.special.frames import Sizes
from pipeline.special.girder import Demand, check_sag, design_girder, softening
from pipeline.special.pad import pad_top
from pipeline.special.post import Post
from pipeline.special.site import MM, Site, by_case, seismic_weight, service
from pipeline.special.sway import Sway, beam_rigidity, column_rigidity, pushed
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.special import Portal
from schemas.worksheet import Worksheet


@dataclass(frozen=True, slots=True)
class Frame:
    """The most heavily loaded frame. Effects are on its left column, at the beam's axis."""

    site: Site
    spec: Portal
    size: Sizes
    roof: Loads  # on each metre of the beam, the slab included
    slab: float

    @property
    def height(self) -> float:
        return self.spec.height_m - self.size.beam / 2 / MM - pad_top(self.site)

    @property
    def line(self) -> Loads:
        return self.roof + Loads(
            D=self.site.density * self.size.width * (self.size.beam - self.slab) / MM**2
        )

    @property
    def uplift(self) -> float:
        return self.site.wind_kPa("roof", self.spec.height_m) * self.spec.spacing_m

    def rigidities(self) -> tuple[float, float]:
        """Of the beam and a column."""
        return beam_rigidity(self.site, self.size.width, self.size.beam), column_rigidity(
            self.site, self.size.width, self.size.column
        )

    def unit(self, fixed_feet: bool, share: float) -> Response:
        """The beam under a unit load at `share` of its gross stiffness, with no sway."""
        beam_ei, column_ei = self.rigidities()
        spring = (4 if fixed_feet else 3) * column_ei / self.height
        beam = Beam(
            [self.spec.span_m],
            stiffness=[beam_ei * share / materials.CRACKED_BEAM],
            springs=[spring] * 2,
            stations=201,
        )
        return beam.solve([beam.uniform(1.0)])

    def effects(self, sheet: Worksheet) -> dict[str, Array]:
        site, spec, size, h = self.site, self.spec, self.size, self.height
        knee, link = (
            -float(self.unit(True, materials.CRACKED_BEAM).moment[0, 0]),
            frames.link_depth(spec, size),
        )
        gravity = np.array([spec.span_m / 2, knee, 0, -1.5 * knee / h, 0])
        effects = {
            case: gravity * w for case, w in (by_case(self.line) | {"Wz": -self.uplift}).items()
        }
        own = (
            site.density
            * (size.width * size.column * h + frames.LINK_WIDTH_MM * link * spec.spacing_m)
            / MM**2
        )
        effects["D"][0] += own
        loads, shaking = self.line * (spec.span_m / 2) + Loads(D=own), site.shaking("frame")
        quake = shaking.coefficient * seismic_weight(loads, self.roof.S / spec.spacing_m)
        sheet.step(
            "column_earthquake_kN",
            "Earthquake on each column",
            quake,
            by=f"V / W = {shaking.coefficient:.3f}, R = {shaking.r:g}",
        )
        wall = site.wind_kPa("building", spec.height_m) * spec.height_m / 2
        beam_ei, column_ei = self.rigidities()
        ways = (
            (
                Sway(h, column_ei, 6 * beam_ei / spec.span_m),
                wall * spec.spacing_m / 2,
                spec.span_m,
                "across the hall",
            ),
            (
                Sway(
                    h,
                    column_rigidity(site, size.column, size.width),
                    12
                    * (1 - 1 / spec.count)
                    * beam_rigidity(site, frames.LINK_WIDTH_MM, link)
                    / spec.spacing_m,
                ),
                wall * spec.span_m / (2 * spec.count),
                spec.spacing_m,
                "along the hall",
            ),
        )
        for axis, (sway, wind, bay, way) in enumerate(ways):
            sway.check(site, way, site.factored(loads), quake * shaking.drift_factor, sheet)
            for case, force in (("W", wind), ("E", quake)):
                force *= sway.magnifier(site.factored(loads))
                effects[case + "xy"[axis]] = pushed(
                    axis, force, sway.head_moment, -2 * force * sway.head_moment / bay
                )
        return effects


def check_beam(
    frame: Frame, effects: dict[str, Array], post: Post, sheet: Worksheet
) -> tuple[Cage, float, float]:
    """The cage, the knee's radius, and how far from a column hogging reaches."""
    site, spec, size, rows = frame.site, frame.spec, frame.size, frame.site.strength
    fixed, pinned = frame.unit(True, materials.CRACKED_BEAM), frame.unit(False, 1.0)
    x, face = fixed.x[0], size.column / 2 / MM
    w = rows.combine(by_case(frame.line) | {"Wz": -frame.uplift})[:, None]
    sway = rows.combine({case: -effects[case][1] for case in ("Wx", "Ex")})[:, None]
    moments = np.concatenate(
        [w * unit.moment + sway * (1 - 2 * x / spec.span_m) for unit in (fixed, pinned)]
    )
    inside = (x >= face - x[1]) & (x <= spec.span_m / 2)
    sheet.heading("Beam")
    sheet.step("wu_kN_per_m", "Factored load", float(w.max()))
    sheet.step(
        "knee_moment_kNm",
        "At the knee",
        float(moments[:, 0].min()),
        by="fixed feet, cracked members",
    )
    sagging = sheet.step(
        "span_moment_kNm", "In the span", float(moments.max()), by="pinned feet, the beam uncracked"
    )
    clear, hogging = spec.span_m - 2 * face, float(-moments[:, inside].min())
    demand = Demand(
        sagging=sagging,
        hogging=hogging,
        shear=float((w * clear / 2 + 2 * np.abs(sway) / spec.span_m).max()),
        hinged_span=clear,
        crossed=post.crossed(1),
        laps=True,
        gravity_shear=float(w[rows.seismic].max(initial=0)) * clear / 2,
    )
    cage = design_girder(site, size.width, size.beam, site.cover("beam"), demand, "beam", sheet)
    total = service(frame.line)
    share = 1 / softening(site, cage, cage.bottom, total * float(pinned.moment.max()))
    sag = float(frame.unit(True, share).deflection.max())
    check_sag(
        sheet,
        cage,
        cage.rows(cage.top)[0][1],
        spec.span_m,
        sag * frame.line.D,
        sag * (total - frame.line.D),
    )
    hogs = float(x[inside & (moments.min(axis=0) < 0)].max(initial=face))
    reach = hogs + flexure.inflection_extension(size.beam, cage.db, clear * MM) / MM
    return (
        cage,
        frames.check_knee(site, cage, size, hogging, sheet),
        max(reach, face + site.lap(cage.db, top=True)),
    )
