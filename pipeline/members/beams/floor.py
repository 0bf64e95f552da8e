"""All the beams of one floor, in an order that lets their bars pass each other."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from pipeline.bars.pieces import Pieces, standing
from pipeline.members.basis import Basis
from pipeline.members.beams.crossings import Crossings, in_order
from pipeline.members.beams.easing import eased
from pipeline.members.beams.lines import Frame, frames, line_of, loading_of
from pipeline.members.beams.model import Span
from pipeline.members.beams.outcomes import can_grow, left_out, outcomes_of, why_not
from pipeline.members.beams.site import Site
from pipeline.members.beams.uprights import with_uprights
from pipeline.members.beams.verdict import Verdict, design_line
from schemas.bars import Bar
from schemas.design import Outcome
from schemas.forces import Envelope
from schemas.members import Beam, Member, Wall

_NO_FORCES = "The analysis gave it no forces, as it has no path to a support. Add a support."


def _design_frame(
    site: Site,
    frame: Frame,
    envelopes: Mapping[str, Envelope],
    crossings: Crossings,
    columns: Pieces,
) -> Verdict:
    def with_crossings(index: int, span: Span) -> Span:
        bands, tails = crossings.met_by(frame, frame.beams[index])
        joined = crossings.joined(frame, frame.beams[index], span)
        return replace(span, crossing=bands, tails=tails, joined=joined)

    forces = [envelopes[beam.id] for beam in frame.beams]
    line, loading = (
        line_of(site, frame, forces, with_crossings),
        loading_of(site.basis, frame, forces),
    )
    verdict = design_line(with_uprights(frame, line, columns), loading)
    if verdict.failures and not can_grow(site.basis, frame, verdict):
        # Strength comes first: bars that then meet a column's are eased, or reported.
        verdict = min(verdict, design_line(line, loading), key=lambda each: len(each.failures))
    crossings.record(frame, verdict.cage)
    return verdict


def _design_runs(
    basis: Basis,
    runs: Sequence[Sequence[Beam]],
    envelopes: Mapping[str, Envelope],
    in_the_way: Mapping[str, Sequence[Bar]],
) -> Iterator[Outcome]:
    def of_kind(kind: type[Member]) -> dict[str, Sequence[Bar]]:
        return {
            name: bars
            for name, bars in in_the_way.items()
            if name in basis.building and isinstance(basis.building[name], kind)
        }

    walls, beams = of_kind(Wall), of_kind(Beam)
    columns = standing(
        [b for n, bars in in_the_way.items() if n not in walls | beams for b in bars]
    )
    site, crossings = Site(basis, walls, envelopes), Crossings.of([s for run in runs for s in run])
    lines = [
        (frame, _design_frame(site, frame, envelopes, crossings, columns))
        for run in in_order(runs)
        for frame in frames(run)
    ]
    others = Pieces.of([bar for bars in beams.values() for bar in bars if bar.type == "bar"])
    for frame, verdict, clashing in eased(lines, Pieces.joined([columns, others])):
        owners = [(beam.id, "") for beam in frame.beams]
        yield from outcomes_of(basis, frame, verdict, owners, clashing)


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
    in_the_way: Mapping[str, Sequence[Bar]],
) -> list[Outcome]:
    """One outcome for each span of the storey, in the order of its runs.

    `in_the_way` holds, by member, the bars of columns, walls and other storeys' beams.
    """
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
        found.update((o.member.id, o) for o in _design_runs(basis, sound, envelopes, in_the_way))
    return _with_one_wish_each([found[span.id] for span in spans])
