"""All the beams of one floor, in an order that lets their bars pass each other."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from pipeline.members.basis import Basis
from pipeline.members.beams.crossings import Crossings, in_order
from pipeline.members.beams.lines import Frame, frames, line_of, loading_of
from pipeline.members.beams.model import Span
from pipeline.members.beams.outcomes import left_out, outcomes_of, why_not
from pipeline.members.beams.site import Site
from schemas.bars import Bar
from schemas.design import Outcome
from schemas.forces import Envelope
from schemas.members import Beam

_NO_FORCES = "The analysis gave it no forces, as it has no path to a support. Add a support."


def _design_frame(
    site: Site, frame: Frame, envelopes: Mapping[str, Envelope], crossings: Crossings
) -> list[Outcome]:
    def with_crossings(index: int, span: Span) -> Span:
        bands, tails = crossings.met_by(frame, frame.beams[index])
        return replace(span, crossing=bands, tails=tails)

    forces = [envelopes[beam.id] for beam in frame.beams]
    line = line_of(site, frame, forces, with_crossings)
    loading, owners = loading_of(site.basis, frame, forces), [(beam.id, "") for beam in frame.beams]
    outcomes, verdict = outcomes_of(site.basis, frame, line, loading, owners)
    crossings.record(frame, verdict.cage)
    return outcomes


def _with_one_wish_each(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """A carrier may be asked to deepen for itself and to widen for another: it does both."""
    wishes: dict[str, Beam] = {}
    for wish in (wish for outcome in outcomes for wish in outcome.grown if isinstance(wish, Beam)):
        other = wishes.setdefault(wish.id, wish)
        deeper = max(wish, other, key=lambda beam: beam.depth)
        width = max(wish.width, other.width) if wish.hidden == other.hidden else deeper.width
        wishes[wish.id] = replace(deeper, width=width)
    return [
        replace(outcome, grown=tuple(wishes.get(wish.id, wish) for wish in outcome.grown))
        for outcome in outcomes
    ]


def design_beams(
    basis: Basis,
    storey: str,
    envelopes: Mapping[str, Envelope],
    column_bars: Mapping[str, Sequence[Bar]],
) -> list[Outcome]:
    """One outcome for each span of the storey, in the order of its runs."""
    runs = basis.building.runs(storey)
    spans = [span for run in runs for span in run]
    reasons = {s.id: why_not(s, basis) or ("" if s.id in envelopes else _NO_FORCES) for s in spans}
    found = {s.id: left_out(s, basis, reasons[s.id]) for s in spans if reasons[s.id]}
    sound = [
        list(group)
        for run in runs
        for left, group in groupby(run, lambda s: s.id in found)
        if not left
    ]
    if sound:
        site, crossings = (
            Site(basis, column_bars, envelopes),
            Crossings.of([s for run in sound for s in run]),
        )
        for frame in (frame for run in in_order(sound) for frame in frames(run)):
            outcomes = _design_frame(site, frame, envelopes, crossings)
            found.update({outcome.member.id: outcome for outcome in outcomes})
    return _with_one_wish_each([found[span.id] for span in spans])
