"""One continuous rib, under the joist rules of 9.8 where its proportions earn them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from pipeline.codes.aci318 import joists
from pipeline.members.basis import Basis
from pipeline.members.beams.cage import BEAM_STIRRUPS, RIB_STIRRUP
from pipeline.members.beams.lines import Frame, frames, line_of, loading_of
from pipeline.members.beams.model import FACES, MM, Band, Face, Span
from pipeline.members.beams.outcomes import left_out, outcomes_of, why_not
from pipeline.members.beams.site import Site
from pipeline.members.beams.verdict import design_line
from schemas.design import Outcome
from schemas.forces import Envelope
from schemas.members import Beam

_CROSSING_BAR = 20.0  # mm
_FLUSH_M = 0.005


def _is_joist(rib: Beam) -> bool:
    below, clear = rib.depth - rib.flange_depth, rib.flange_width - rib.width
    return joists.is_joist(round(rib.width * MM), round(below * MM), round(clear * MM))


def _layer(span: Span, face: Face, inset: float, thickness: float) -> Band:
    outer, inner = (span.level(face) - face * depth for depth in (inset, inset + thickness))
    return (min(outer, inner), max(outer, inner))


def _crossing(basis: Basis, rib: Beam, span: Span, inner: bool) -> tuple[Band, ...]:
    """The levels of a waffle's first direction, and of the outer bars of flush beams."""
    bands = {_layer(span, face, span.cover + RIB_STIRRUP, _CROSSING_BAR) for face in FACES if inner}
    for bearing in rib.bearings:
        if bearing and bearing.support in basis.building:
            beam = basis.building[bearing.support]
            inset = basis.cover_mm("beam") + BEAM_STIRRUPS[0]
            for face, ours, theirs in zip(FACES[::-1], rib.levels, beam.levels, strict=True):
                if isinstance(beam, Beam) and abs(ours - theirs) < _FLUSH_M:
                    bands.add(_layer(span, face, inset, _CROSSING_BAR))
    return tuple(sorted(bands))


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
            return replace(
                span, solid=solid, crossing=_crossing(basis, frame.beams[index], span, inner)
            )

        forces = [envelopes[i] for i in places]
        line = line_of(Site(basis), frame, forces, amend, all(map(_is_joist, frame.beams)))
        owners = [(panels[i], spans[i].id) for i in places]
        return outcomes_of(
            basis, frame, design_line(line, loading_of(basis, frame, forces)), owners
        )

    outcomes: list[Outcome] = []
    for reason, group in groupby(spans, lambda span: why_not(span, basis)):
        if reason:
            outcomes += [left_out(span, basis, reason) for span in group]
        else:
            outcomes += [outcome for frame in frames(list(group)) for outcome in design(frame)]
    return outcomes
