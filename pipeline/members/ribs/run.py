"""One continuous rib, under the joist rules of 9.8 where its proportions earn them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from pipeline.codes.aci318 import joists
from pipeline.members.basis import Basis
from pipeline.members.beams.cage import RIB_STIRRUP
from pipeline.members.beams.layout import RIB_DIAMETERS
from pipeline.members.beams.lines import Frame, frames, line_of, loading_of
from pipeline.members.beams.model import FACES, MM, Span
from pipeline.members.beams.outcomes import left_out, outcomes_of, why_not
from pipeline.members.beams.site import Site
from schemas.design import Outcome
from schemas.forces import Envelope
from schemas.members import Beam


def _is_joist(rib: Beam) -> bool:
    below, clear = rib.depth - rib.flange_depth, rib.flange_width - rib.width
    return joists.is_joist(round(rib.width * MM), round(below * MM), round(clear * MM))


def _outer_ribs(span: Span) -> tuple[tuple[float, float], ...]:
    """The levels that the bars of a waffle's first direction may take."""
    insets = (span.cover + RIB_STIRRUP, span.cover + RIB_STIRRUP + RIB_DIAMETERS[-1])
    levels = [[span.level(face) - face * inset for inset in insets] for face in FACES]
    return tuple((min(pair), max(pair)) for pair in levels)


def design_rib_run(
    basis: Basis,
    spans: Sequence[Beam],
    envelopes: Sequence[Envelope],
    panels: Sequence[str],
    solid_ends: Sequence[tuple[float, float]] = (),
    inner: bool = False,
) -> list[Outcome]:
    """One outcome for each span; its bars belong to its panel and name the rib in `part`.

    `solid_ends` are the lengths, from each end of each span's axis, that have no blocks.
    An `inner` rib is in a waffle's second direction, with its bars inside those of the first.
    """
    place = {span.id: i for i, span in enumerate(spans)}

    def design(frame: Frame) -> list[Outcome]:
        places = [place[rib.id] for rib in frame.beams]

        def amend(index: int, span: Span) -> Span:
            first, last = solid_ends[places[index]] if solid_ends else (0.0, 0.0)
            solid = (float(round(first * MM)), float(round(last * MM)))
            return replace(span, solid=solid, crossing=_outer_ribs(span) if inner else ())

        forces = [envelopes[i] for i in places]
        line = line_of(Site(basis), frame, forces, amend, all(map(_is_joist, frame.beams)))
        owners = [(panels[i], spans[i].id) for i in places]
        return outcomes_of(basis, frame, line, loading_of(basis, frame, forces), owners)[0]

    outcomes: list[Outcome] = []
    for reason, group in groupby(spans, lambda span: why_not(span, basis)):
        if reason:
            outcomes += [left_out(span, basis, reason) for span in group]
        else:
            outcomes += [outcome for frame in frames(list(group)) for outcome in design(frame)]
    return outcomes
