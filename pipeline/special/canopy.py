"""A canopy or pergola that cantilevers from a line of columns on a boundary."""

from dataclasses import replace

from pipeline.special import frames, solids
from pipeline.special.canopy_frame import Frame, check_beam, fix_beam
from pipeline.special.deck import Deck, design_deck
from pipeline.special.fixing import Fixer
from pipeline.special.frames import Sizes
from pipeline.special.pad import Pad, design_pad, pad_top
from pipeline.special.parts import Part, Structure, mm, numbered, rounded_up, shift, sizes
from pipeline.special.post import design_post
from pipeline.special.post_bars import fix_post
from pipeline.special.site import MM, Site
from schemas.special import Canopy
from schemas.structure import Figure
from schemas.worksheet import Worksheet

_FINISHES_KPA, _SLATS_KPA, _LIVE_KPA = 1.0, 0.5, 1.0
_BEHIND_M = 0.1  # of footing behind the columns, up to the boundary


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
        frame, sheets = Frame(site, spec, size, roof, slab), (Worksheet(), Worksheet())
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
        cage, radius = check_beam(frame, post, sheets[0])
        link = frames.head_link(site, spec, size, head, post, slab, cage)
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
        bars=tuple(fix_beam(frame, cage).bars),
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
