"""A canopy or pergola that cantilevers from a line of columns on a boundary."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.codes.aci318 import materials
from pipeline.special import frames, solids
from pipeline.special.cage import Cage, fix_row, fix_sides, fix_stirrups
from pipeline.special.deck import Deck, design_deck
from pipeline.special.fixing import Fixer, hook_leg
from pipeline.special.frames import Sizes
from pipeline.special.girder import Demand, check_sag, design_girder, softening
from pipeline.special.pad import Pad, design_pad, pad_top
from pipeline.special.parts import Part, Structure, mm, numbered, rounded_up, shift, sizes
from pipeline.special.post import (
    Post,
    Sway,
    at_foot,
    beam_rigidity,
    column_rigidity,
    design_post,
    fix_post,
    pushed,
)
from pipeline.special.site import MM, Site, by_case, seismic_weight
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.special import Canopy
from schemas.structure import Figure
from schemas.worksheet import Worksheet

_FINISHES_KPA, _SLATS_KPA, _LIVE_KPA = 1.0, 0.5, 1.0
_WALL_M = 0.2
_BEHIND_M = 0.1  # of footing behind the columns, up to the boundary


@dataclass(frozen=True, slots=True)
class _Frame:
    """The most heavily loaded column, at the origin, with its beam along +x."""

    site: Site
    spec: Canopy
    size: Sizes
    roof: Loads  # on each metre of the beam, any slab included
    slab: float

    @property
    def height(self) -> float:
        return self.spec.height_m - self.size.beam / 2 / MM - pad_top(self.site)

    @property
    def lines(self) -> dict[str, float]:
        """Load on each metre of the beam. Wind is taken both up and down, and with any push."""
        own = Loads(D=self.site.density * self.size.width * (self.size.beam - self.slab) / MM**2)
        wind = self.site.wind_kPa("canopy", self.spec.height_m) * self.spec.spacing_m
        return by_case(self.roof + own) | {"Wx": wind, "Wz": -wind}

    @property
    def wall(self) -> Loads:
        loads = self.site.settings.loads
        return Loads(
            D=self.spec.wall_height_m
            * (loads.masonry_kN_per_m3 * _WALL_M + loads.wall_finishes_kPa)
        )

    def effects(self, sheet: Worksheet) -> tuple[dict[str, Array], dict[str, Array]]:
        """At the beam's axis and on the footing."""
        site, spec, size, h, low = self.site, self.spec, self.size, self.height, pad_top(self.site)
        length, link = spec.reach_m + size.column / MM, frames.link_depth(spec, size)
        head = {
            case: w * length * np.array([1, spec.reach_m / 2, 0, 0, 0])
            for case, w in self.lines.items()
        }
        head["D"][0] += (
            site.density
            * (size.width * size.column * h + frames.LINK_WIDTH_MM * link * spec.spacing_m)
            / MM**2
        )
        loads, shaking = (
            Loads(*(float(head[case][0]) for case in ("D", "L", "Lr", "S"))),
            site.shaking("cantilever"),
        )
        quake, pu = (
            shaking.coefficient * seismic_weight(loads, self.roof.S / spec.spacing_m),
            site.factored(loads),
        )
        sheet.step(
            "column_earthquake_kN",
            "Earthquake on each column",
            quake,
            by=f"V / W = {shaking.coefficient:.3f}, R = {shaking.r:g}",
        )
        out = Sway(h, column_rigidity(site, size.width, size.column))
        along = Sway(
            h,
            column_rigidity(site, size.column, size.width),
            12
            * (1 - 1 / spec.count)
            * beam_rigidity(site, frames.LINK_WIDTH_MM, link)
            / spec.spacing_m,
        )
        out.check(site, "across the wall", pu, quake * shaking.drift_factor, sheet)
        along.check(site, "along the wall", pu, quake * shaking.drift_factor, sheet)
        pressure = site.wind_kPa("wall", spec.height_m)
        head["Wx"] += pushed(0, pressure * size.beam / MM * spec.spacing_m, 0.0)
        head["Wy"] = pushed(1, pressure * size.beam / MM * length, along.head_moment)
        head["Ex"], head["Ey"] = pushed(0, quake, 0.0), pushed(1, quake, along.head_moment)
        grown = np.array([1, out.magnifier(pu), along.magnifier(pu), 1, 1])
        foot = {case: values * grown for case, values in at_foot(head, h).items()}
        wall = self.wall.D * spec.spacing_m
        foot["D"][0] += wall + site.density * frames.LINK_WIDTH_MM / MM * 0.5 * spec.spacing_m
        for case, push in (
            ("Wx", pressure * spec.wall_height_m * spec.spacing_m),
            ("Ex", shaking.coefficient * wall),
            ("Ey", shaking.coefficient * wall),
        ):
            foot[case] += pushed("xy".index(case[1]), push, low - spec.wall_height_m / 2)
        return {case: values * grown for case, values in head.items()}, foot


def _beam(frame: _Frame, post: Post, sheet: Worksheet) -> tuple[Cage, float]:
    site, reach, size, lines = frame.site, frame.spec.reach_m, frame.size, frame.lines
    w = site.strength.combine(lines)
    sheet.heading("Cantilever")
    hogging = sheet.step("root_moment_kNm", "At the column's face", float(w.max()) * reach**2 / 2)
    demand = Demand(
        sagging=max(float(-w.min()), 0.0) * reach**2 / 2,
        hogging=hogging,
        shear=float(w.max()) * reach,
        crossed=post.crossed(1),
    )
    cage = design_girder(
        site, size.width, size.beam, site.cover("beam", outdoors=True), demand, "beam", sheet
    )
    variable, arm = max(lines["Lr"], lines["S"]), reach + size.column / 2 / MM
    gross = beam_rigidity(site, size.width, size.beam) / materials.CRACKED_BEAM
    bending = (
        reach**4
        / 8
        / gross
        * softening(site, cage, cage.top, (lines["D"] + variable) * reach**2 / 2)
    )
    column = Cage(b=size.width, h=size.column, cover=post.cover, db=post.db)
    column_ei = (
        beam_rigidity(site, size.width, size.column)
        / materials.CRACKED_BEAM
        / softening(site, column, post.counts[1], (lines["D"] + variable) * arm**2 / 2)
    )
    sag = bending + arm**3 / 2 * frame.height / column_ei
    sheet.step(
        "tip_deflection_mm",
        "At once, with the column's bending",
        sag * (lines["D"] + variable) * MM,
    )
    # A cantilever's tip moves as the middle of a span twice as long.
    check_sag(sheet, cage, cage.bottom, 2 * reach, sag * lines["D"], sag * variable)
    return cage, frames.check_knee(site, cage, size, hogging, sheet)


def _fix_beam(frame: _Frame, cage: Cage) -> Fixer:
    site, spec, face = frame.site, frame.spec, frame.size.column / 2 / MM
    fixer, top, soffit = Fixer(site), spec.height_m, spec.height_m - cage.h / MM
    back, end = (
        -face + (site.cover("column", outdoors=True) + 50 + cage.db) / MM,
        face + spec.reach_m - cage.inset / MM,
    )
    leg = min(hook_leg(cage.db), (cage.h - 3 * cage.inset) / MM)
    for depth, bars in cage.rows(cage.top):
        z, inward = top - depth / MM, (depth - cage.inset) / MM
        fix_row(
            fixer,
            cage,
            True,
            bars,
            [
                (back + inward, top - frames.knee_leg(site, cage)),
                (back + inward, z),
                (end - inward, z),
                (end - inward, z - leg),
            ],
            "beam",
        )
    for depth, bars in cage.rows(cage.bottom):
        z, x = soffit + depth / MM, back + (depth - cage.inset + 2 * cage.db) / MM
        fix_row(
            fixer, cage, False, bars, [(x, z + leg), (x, z), (end - 2 * cage.db / MM, z)], "beam"
        )
    fix_sides(fixer, cage, face - 0.15, end - 3 * cage.db / MM, soffit, "beam")
    fix_stirrups(fixer, cage, face, end, soffit, "beam")
    return fixer


def design_canopy(spec: Canopy, site: Site) -> Structure:
    imposed = site.roof_kPa(spec, _SLATS_KPA if spec.pergola else _FINISHES_KPA, _LIVE_KPA)
    deck = Deck(
        site=site,
        imposed_kPa=imposed,
        across=(0.0, 1.0),
        top=spec.height_m,
        count=spec.count,
        spacing=spec.spacing_m,
        overhang=0.2,
        beams="B",
    )
    slab = 0.0 if spec.pergola else design_deck(deck, spec.slab_mm)[0]
    roof, low = deck.pressure(slab) * max(deck.widths), pad_top(site)
    for depth in sizes(None, max(spec.reach_m * MM / 8, slab + 250, 400), 500 * spec.height_m):
        size = Sizes(
            spec.width_mm or rounded_up(max(0.5 * depth, 350)),
            spec.beam_mm or depth,
            spec.column_mm or depth,
        )
        frame, sheets = _Frame(site, spec, size, roof, slab), (Worksheet(), Worksheet())
        sheets[1].heading("Columns")
        head, foot = frame.effects(sheets[1])
        post = design_post(
            site,
            (size.column, size.width),
            False,
            frame.height - size.beam / 2 / MM,
            head,
            foot,
            sheets[1],
        )
        cage, radius = _beam(frame, post, sheets[0])
        sway = {case: float(head[case][2]) for case in ("Wy", "Ey")}
        link = frames.link_beam(
            site,
            spec,
            size,
            "L",
            spec.height_m,
            frames.link_depths(spec, size),
            Loads(),
            sway,
            post,
            slab,
            frames.link_drop(cage),
        )
        if all(sheet.passes for sheet in (*sheets, link.sheet)) or (
            spec.width_mm and spec.beam_mm and spec.column_mm
        ):
            break
    x, y, soffit = size.column / 2 / MM, size.width / 2 / MM, spec.height_m - size.beam / MM
    pad, footing = design_pad(
        Pad(
            site=site,
            effects=foot,
            column=(2 * x, 2 * y),
            least=(2 * (x + _BEHIND_M), 2 * y + 0.4),
            db=post.db,
            room=(spec.reach_m + 3.0, spec.spacing_m - 0.1),
            flush=True,
        )
    )
    fixer = Fixer(site)
    fix_post(fixer, post, pad.hooks_at, low, soffit, frames.hooks_level(spec, cage))
    column = Part(
        name="C",
        label="canopy_column",
        size=mm(size.width, size.column),
        sheet=sheets[1],
        solids=(solids.box((-x, -y, low), (x, y, soffit)),),
        bars=tuple(fixer.bars),
    )
    solid = solids.box((-x, -y, soffit), (x + spec.reach_m, y, spec.height_m - slab / MM))
    beam = Part(
        name="B",
        label="canopy_beam",
        size=mm(size.width, size.beam),
        sheet=sheets[0],
        solids=(solid,),
        bars=tuple(_fix_beam(frame, cage).bars),
    )
    ground = frames.link_beam(
        site, spec, size, "G", 0.0, sizes(None, 400, max(400, -low * MM)), frame.wall, {}, post
    )
    deck, lines = replace(deck, across=(-x, x + spec.reach_m), overhang=y), frames.frame_lines(spec)
    slats = [imposed * (width * (spec.reach_m + 2 * x) * spec.pergola) for width in deck.widths]
    parts = (
        *(() if spec.pergola else (design_deck(deck, slab)[1],)),
        *(
            replace(beam.at(i, shift(y=at), [(numbered("C", i), 1.0)]), imposed=slats[i - 1])
            for i, at in enumerate(lines, 1)
        ),
        *(frames.along_row(part, 0, 0.0, spec, 1) for part in (link, ground)),
        *(column.at(i, shift(y=at), [(numbered("F", i), 1.0)]) for i, at in enumerate(lines, 1)),
        *(footing.at(i, shift(y=at)) for i, at in enumerate(lines, 1)),
    )
    whole = Worksheet()
    whole.assumptions.append(
        "A canopy's boundary wall is of 200 mm blocks that span between the columns, and the "
        "footings do not turn."
    )
    whole.not_checked.append(
        "the masonry of a boundary wall" + ", and a pergola's slats" * spec.pergola
    )
    edges = (pad.centre - pad.plan[0] / 2, pad.centre + pad.plan[0] / 2)
    elevation = Figure(
        title="frame",
        scale=25,
        look="front",
        at=lines[0],
        parts=("beam", "column", "footing"),
        depth=y,
        across=(*edges, -x, x, x + spec.reach_m),
        up=(low - pad.h, low, 0.0, soffit, spec.height_m),
        labels=(("Boundary", (edges[0], low)),),
        notes=(frames.camber_note(sheets[0]),),
    )
    details = frames.frame_figures(
        spec, size, 0.0, x + spec.reach_m / 3, radius, (*edges, 0.0), low - pad.h
    )
    return Structure(
        sheet=whole,
        parts=parts,
        figures=(
            elevation,
            *details,
            *(() if spec.pergola else frames.deck_figures(spec.height_m)),
        ),
    )
