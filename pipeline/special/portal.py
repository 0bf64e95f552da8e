"""Long-span portal frames with fixed feet, tied below the floor."""

from dataclasses import dataclass, replace
from math import pi, sqrt

import numpy as np

from pipeline.special import frames, solids
from pipeline.special.cage import Cage, fix_row, fix_sides, fix_stirrups, fix_straight
from pipeline.special.deck import Deck, design_deck
from pipeline.special.fixing import Fixer, hook_leg
from pipeline.special.frames import Sizes
from pipeline.special.girder import Demand, design_girder
from pipeline.special.pad import Pad, design_pad, pad_top
from pipeline.special.parts import (
    Part,
    Structure,
    first_passing,
    mm,
    numbered,
    rounded_up,
    shift,
    sizes,
)
from pipeline.special.portal_frame import Frame, check_beam
from pipeline.special.post import Post, design_post
from pipeline.special.post_bars import fix_post
from pipeline.special.site import MM, Site
from pipeline.special.sway import at_foot
from schemas.geometry import Array, Placement
from schemas.special import Portal
from schemas.structure import Figure
from schemas.worksheet import Worksheet


def _fix_beam(frame: Frame, cage: Cage, reach: float) -> Fixer:
    site, spec = frame.site, frame.spec
    fixer, top, half = Fixer(site), spec.height_m, spec.span_m / 2
    soffit, face = top - cage.h / MM, half - frame.size.column / 2 / MM
    back = half + (frame.size.column / 2 - site.cover("column", outdoors=True) - 50 - cage.db) / MM
    for layer, (depth, bars) in enumerate(cage.rows(cage.top)):
        z, x, tip = (
            top - depth / MM,
            back - (depth - cage.inset) / MM,
            top - frames.knee_leg(site, cage),
        )
        # The outer layer is continuous; an inner one stops beyond the point of inflection.
        if layer and reach < half - 0.5:
            for side in (-1, 1):
                fix_row(
                    fixer,
                    cage,
                    True,
                    bars,
                    [(side * x, tip), (side * x, z), (side * (half - reach), z)],
                    "beam",
                )
        else:
            fix_row(fixer, cage, True, bars, [(-x, tip), (-x, z), (x, z), (x, tip)], "beam")
    for depth, bars in cage.rows(cage.bottom):
        z, x = soffit + depth / MM, back - (depth + 2 * cage.db) / MM
        tip = z + min(hook_leg(cage.db), (cage.h - 2 * depth) / MM)
        fix_row(fixer, cage, False, bars, [(-x, tip), (-x, z), (x, z), (x, tip)], "beam")
    fix_sides(fixer, cage, -face - 0.15, face + 0.15, soffit, "beam")
    fix_stirrups(fixer, cage, -face, face, soffit, "beam")
    return fixer


def _tie(frame: Frame, post: Post, thrust: float) -> Part:
    """It lies on the footings' level, and takes the whole thrust from gravity."""
    site, low, face = (
        frame.site,
        pad_top(frame.site),
        (frame.spec.span_m - frame.size.column / MM) / 2,
    )

    def attempt(side: float) -> Part:
        sheet, fixer = Worksheet(), Fixer(site)
        sheet.heading("Tie between the feet")
        sheet.step("thrust_kN", "Factored thrust", thrust)
        width = min(side, frame.size.width)
        cage = design_girder(
            site,
            width,
            side,
            site.cover("beam", outdoors=True),
            Demand(
                sagging=0, hogging=0, shear=0, tension=thrust, crossed=post.crossed(1), laps=True
            ),
            "tie",
            sheet,
        )
        reach = frame.size.column - 2 * cage.inset
        sheet.check(
            "anchorage in the columns",
            "25.4.3",
            site.hook(cage.db, cage.cover + cage.tie) * MM,
            reach,
            "mm",
        )
        fix_straight(fixer, cage, [(-face, face)], reach / MM, low, "tie")
        solid = solids.box((-face, -width / 2 / MM, low), (face, width / 2 / MM, low + side / MM))
        return Part(
            name="T",
            label="tie_beam",
            size=mm(width, side),
            sheet=sheet,
            solids=(solid,),
            bars=tuple(fixer.bars),
        )

    return first_passing(sizes(None, max(400, 20 * sqrt(max(thrust, 0.0))), 900), attempt)[1]


@dataclass(frozen=True, slots=True)
class _Trial:
    frame: Frame
    effects: dict[str, Array]
    cage: Cage
    radius: float
    reach: float
    post: Post
    sheets: tuple[Worksheet, Worksheet]
    link: Part


def _trial(frame: Frame) -> _Trial:
    site, spec, size, beam, column = frame.site, frame.spec, frame.size, Worksheet(), Worksheet()
    column.heading("Columns")
    effects = frame.effects(column)
    under = size.beam / 2 / MM
    post = design_post(
        site,
        (size.column, size.width),
        False,
        frame.height - under,
        at_foot(effects, under),
        at_foot(effects, frame.height),
        column,
    )
    cage, radius, reach = check_beam(frame, effects, post, beam)
    link = frames.head_link(site, spec, size, effects, post, frame.slab, cage)
    return _Trial(frame, effects, cage, radius, reach, post, (beam, column), link)


def design_portal(spec: Portal, site: Site) -> Structure:
    deck = Deck(
        site=site,
        imposed_kPa=site.roof_kPa(spec),
        across=(-1.0, 1.0),
        top=spec.height_m,
        count=spec.count,
        spacing=spec.spacing_m,
        overhang=0.3,
        beams="B",
    )
    slab, _ = design_deck(deck, spec.slab_mm)
    roof, deepest = (
        deck.pressure(slab) * max(deck.widths),
        min(200 * spec.span_m, 500 * spec.height_m),
    )
    for depth in sizes(None, min(max(spec.span_m * MM / 20, slab + 300), deepest), deepest, 100):
        size = Sizes(
            spec.width_mm or rounded_up(max(0.6 * min(depth, 1500), 400)),
            spec.beam_mm or depth,
            spec.column_mm or depth,
        )
        trial = _trial(Frame(site, spec, size, roof, slab))
        if all(sheet.passes for sheet in (*trial.sheets, trial.link.sheet)) or (
            spec.width_mm and spec.beam_mm and spec.column_mm
        ):
            break
    edge = (spec.span_m + size.column / MM) / 2
    _, roof_part = design_deck(
        replace(deck, across=(-edge, edge), overhang=size.width / 2 / MM), slab
    )
    return _assembled(trial, roof_part)


def _assembled(trial: _Trial, roof: Part) -> Structure:
    frame = trial.frame
    site, spec, size, low = frame.site, frame.spec, frame.size, pad_top(frame.site)
    foot = at_foot(trial.effects, frame.height)
    thrust = float(
        np.abs(site.strength.combine({case: foot[case][3] for case in ("D", "L", "Lr", "S")})).max()
    )
    tied = {
        case: values * (1, 1, 1, case[0] in "WE" and case != "Wz", 1)
        for case, values in foot.items()
    }
    sides = (size.column / MM, size.width / MM)
    pad, footing = design_pad(
        Pad(
            site=site,
            effects=tied,
            column=sides,
            least=(sides[0] + 0.4, sides[1] + 0.4),
            db=trial.post.db,
            room=(spec.span_m / 2, spec.spacing_m - 0.1),
        )
    )
    half, (x, y), soffit, under = (
        spec.span_m / 2,
        np.array(sides) / 2,
        spec.height_m - size.beam / MM,
        spec.height_m - frame.slab / MM,
    )
    fixer = Fixer(site)
    fix_post(
        fixer,
        trial.post,
        pad.hooks_at,
        low,
        soffit,
        frames.hooks_level(spec, trial.cage),
    )
    column = Part(
        name="C",
        label="portal_column",
        size=mm(size.width, size.column),
        sheet=trial.sheets[1],
        solids=(solids.box((-x, -y, low), (x, y, soffit)),),
        bars=tuple(fixer.bars),
    )
    beam = Part(
        name="B",
        label="portal_beam",
        size=mm(size.width, size.beam),
        sheet=trial.sheets[0],
        solids=(solids.box((-half - x, -y, soffit), (half + x, y, under)),),
        bars=tuple(_fix_beam(frame, trial.cage, trial.reach).bars),
    )
    lines, count, tie = frames.frame_lines(spec), spec.count, _tie(frame, trial.post, thrust)
    places = [
        Placement(turn, (side * half, at, 0.0))
        for side, turn in ((-1, 0.0), (1, pi))
        for at in lines
    ]
    parts = (
        roof,
        *(
            beam.at(i, shift(y=at), [(numbered("C", i), 0.5), (numbered("C", i + count), 0.5)])
            for i, at in enumerate(lines, 1)
        ),
        *(
            frames.along_row(trial.link, row + 1, side * half, spec, 1 + row * count)
            for row, side in enumerate((-1, 1))
        ),
        *(column.at(i, place, [(numbered("F", i), 1.0)]) for i, place in enumerate(places, 1)),
        *(tie.at(i, shift(y=at)) for i, at in enumerate(lines, 1)),
        *(footing.at(i, place) for i, place in enumerate(places, 1)),
    )
    whole = Worksheet()
    whole.assumptions.append(
        "Every portal is designed as the most heavily loaded one. The hall's walls stand on "
        "the ground, catch the wind and do not stiffen the frames."
    )
    edges = (-half + pad.centre - pad.plan[0] / 2, -half + pad.centre + pad.plan[0] / 2)
    elevation = Figure(
        title="frame",
        scale=50,
        look="front",
        at=lines[0],
        parts=("beam", "column", "tie", "footing"),
        depth=y,
        across=(*edges, -half, half),
        up=(low - pad.h, low, 0.0, soffit, spec.height_m),
        notes=(frames.camber_note(trial.sheets[0]),),
    )
    details = frames.frame_figures(
        spec, size, -half, 0.0, trial.radius, (*edges, -half, half), low - pad.h
    )
    return Structure(
        sheet=whole, parts=parts, figures=(elevation, *details, *frames.deck_figures(spec.height_m))
    )
