"""Bars that would still meet in a joint give way, and their lines are checked again.

Moves that weaken nothing are tried on the whole floor first. Any other is kept only if its line
still passes. What cannot be mended is left for `pipeline.bars.clashes` to report.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from pipeline.bars.pieces import Pieces
from pipeline.members.beams.cage import Attempt, Cage, cage_round, twists_of
from pipeline.members.beams.joints import Crowd, regrouped, singles
from pipeline.members.beams.lines import Frame
from pipeline.members.beams.model import END, START
from pipeline.members.beams.moves import Move, end_moves
from pipeline.members.beams.placing import main_bars
from pipeline.members.beams.rods import Rod
from pipeline.members.beams.steps import making_room, splay_moves, step_moves, swing_moves
from pipeline.members.beams.uprights import with_crossing
from pipeline.members.beams.verdict import Verdict, design_line, judge

_ATTEMPTS = (
    Attempt(more_lanes=-1),
    Attempt(more_lanes=1),
    Attempt(margin=1.02),
    Attempt(margin=1.15),
    Attempt(smaller_bars=True),
    Attempt(larger_bars=True),
    Attempt(larger_bars=True, more_lanes=-1),
)
_SWEEPS = ("harmless", "costly", "costly", "afresh", "costly", "afresh", "costly")
_TRIES = 4  # of one kind of move, for one bar
_WORTH_EASING = 3  # more bars in trouble than the best so far
_MARGIN_M = 0.3


def _rejudged(cage: Cage, bars: Sequence[Rod]) -> Verdict:
    """`bars` are the cage's own, one by one and in order, after moving."""
    pairs = [
        (old, new.ys[0])
        for old, new in zip(singles(cage.rods), bars, strict=True)
        if old.role == "through" and old.ys != new.ys
        if not (new.splay and any(end.kind == "lap" for end in new.ends))  # swung out of its lane
    ]
    layouts, spans = {}, cage.demands.line.spans
    for face, sections in cage.layouts.items():
        layouts[face] = list(sections)
        for i, layout in enumerate(sections):
            low, high = spans[layout.spans[0]].start, spans[layout.spans[-1]].end
            own = {
                old.ys[0]: y
                for old, y in pairs
                if old.face == face and old.z == layout.z(old.db) and old.overlaps(low, high)
            }
            layouts[face][i] = replace(
                layout, lanes=tuple(sorted(own.get(y, y) for y in layout.lanes))
            )
    twists = twists_of(cage.demands, layouts, cage.anchorage.stirrup) if pairs else cage.twists
    return judge(
        cage_round(cage.demands, cage.anchorage, layouts, regrouped(bars), twists, cage.compressed)
    )


def _best(moves: Iterable[Move], costly: bool) -> list[Move]:
    allowed = (move for move in moves if costly or move.harmless)
    return sorted(allowed, key=lambda move: move.cost)[:_TRIES]


def _moves(cage: Cage, crowd: Crowd, number: int, costly: bool) -> Iterator[Move]:
    """Best first in each stage; bars that are alike stay so if they can, to share a mark."""
    bar = crowd.bars[number]
    alike = [
        n
        for n, other in enumerate(crowd.bars)
        if (other.ends, other.z, other.roll, other.splay) == (bar.ends, bar.z, bar.roll, bar.splay)
    ]
    ends = (START, END)
    if len(alike) > 1 and not costly:
        moves = (move for end in ends for move in end_moves(cage, crowd, alike, end, False))
        yield from _best(moves, costly)
    found = [move for end in ends for move in end_moves(cage, crowd, [number], end, True)]
    if costly:
        found += [
            move for across in (True, False) for move in step_moves(cage, crowd, number, across)
        ]
    yield from _best(found, costly)
    if costly:
        yield from _best(splay_moves(cage, crowd, number), costly)
        yield from _best(swing_moves(cage, crowd, number), costly)
        for room in making_room(cage, crowd, number):
            roomy = crowd.moved(room)
            found = [*step_moves(cage, roomy, number, True), *splay_moves(cage, roomy, number)]
            yield from (replace(m, changes=room | m.changes) for m in _best(found, costly))


def _eased_line(verdict: Verdict, crowd: Crowd, costly: bool) -> tuple[Verdict, Crowd]:
    cage, latest, judged = verdict.cage, verdict, crowd
    # Each move mends something, so a bar is looked at until none is left for it.
    stuck: set[int] = set()
    while waiting := [number for number in crowd.trouble if number not in stuck]:
        number = waiting[-1]
        stuck.add(number)
        for move in _moves(cage, crowd, number, costly):
            moved = crowd.moved(move.changes)
            if not move.harmless:
                tried = _rejudged(cage, moved.bars)
                if tried.failures:
                    continue
                latest, judged = tried, moved
            crowd = moved
            stuck.remove(number)
            break
    if crowd is not judged and not (tried := _rejudged(cage, crowd.bars)).failures:
        return tried, crowd
    return latest, judged


def _with_fewer_sides(verdict: Verdict, crowd: Crowd) -> tuple[Verdict, Crowd]:
    """Rows of side bars are left out where a layer of main bars lies in their place."""
    in_the_way = [
        crowd.bars[number]
        for number, troubles in crowd.trouble.items()
        if crowd.bars[number].role == "side" and any(each.own for each in troubles)
    ]
    for z, middle in sorted({(bar.z, sum(end.x for end in bar.ends) / 2) for bar in in_the_way}):
        cage = verdict.cage
        rods = tuple(
            rod
            for rod in cage.rods
            if not (rod.role == "side" and rod.z == z and rod.overlaps(middle, middle))
        )
        tried = judge(
            cage_round(
                cage.demands, cage.anchorage, cage.layouts, rods, cage.twists, cage.compressed
            )
        )
        if not tried.failures:
            verdict, crowd = tried, Crowd(singles(rods), crowd.others)
    return verdict, crowd


def _pieces(frame: Frame, verdict: Verdict) -> Pieces:
    owners = [("", "")] * len(frame.beams)
    return Pieces.of([bar for _, bar in main_bars(verdict.cage, frame, owners)])


def _strongest(verdict: Verdict) -> Verdict:
    """Strength comes first: a line that fails only for passing the columns' bars ignores them."""
    line, loading = verdict.cage.demands.line, verdict.cage.demands.loading
    if not verdict.failures or not any(span.uprights for span in line.spans):
        return verdict
    bare = replace(line, spans=tuple(replace(span, uprights=()) for span in line.spans))
    return min(verdict, design_line(bare, loading), key=lambda each: bool(each.failures))


def _in_a_lane(crowd: Crowd, number: int) -> bool:
    return all(each.upright and not each.at_hook for each in crowd.trouble[number])


def _afresh(
    verdict: Verdict, crowd: Crowd, columns: Pieces, beams: Pieces
) -> tuple[Verdict, Crowd]:
    """A stubborn line reinforced again, among the bars that are now known."""
    demands, others = verdict.cage.demands, Pieces.joined([columns, beams])
    line = with_crossing(demands.line, beams)
    for attempt in _ATTEMPTS:
        # Another number of lanes may pass the columns; more steel lets other bars give way.
        in_lanes = [_in_a_lane(crowd, number) for number in crowd.trouble]
        if (bool(attempt.more_lanes) or attempt.smaller_bars) not in in_lanes:
            continue
        tried = design_line(line, demands.loading, attempt=attempt)
        if tried.failures:
            continue
        theirs = Crowd(singles(tried.cage.rods), others)
        tried, theirs = _eased_line(*_with_fewer_sides(tried, theirs), False)
        if len(theirs.trouble) <= len(crowd.trouble) + _WORTH_EASING:
            tried, theirs = _eased_line(tried, Crowd(singles(tried.cage.rods), others), True)
        if len(theirs.trouble) < len(crowd.trouble):
            verdict, crowd = tried, theirs
    return verdict, crowd


def eased(
    lines: Sequence[tuple[Frame, Verdict]], columns: Pieces, others: Pieces
) -> list[tuple[Frame, Verdict]]:
    """A floor's lines, clear of each other, of `columns` and of `others`. The last yield first."""
    done = [(frame, _strongest(verdict)) for frame, verdict in lines]
    pieces = [_pieces(*line) for line in done]
    sound = {i for i, (_, verdict) in enumerate(done) if not verdict.failures}
    waiting, tried, renewed = set(sound), dict[int, object](), set[int]()
    for sweep in _SWEEPS:
        for i in sorted(waiting, reverse=True):
            (frame, verdict), (low, high) = done[i], pieces[i].boxes
            box, line = (low.min(0) - _MARGIN_M, high.max(0) + _MARGIN_M), verdict.cage.demands.line
            beams = Pieces.joined([others, *pieces[:i], *pieces[i + 1 :]])
            seen = [frame.seen(each.near(*box), line) for each in (columns, beams)]
            crowd = Crowd(singles(verdict.cage.rods), Pieces.joined(seen))
            spent = i in renewed if sweep == "afresh" else tried.get(i) == crowd.trouble
            if crowd.trouble and spent:
                continue
            if sweep == "afresh" and crowd.trouble:
                renewed.add(i)
                better, crowd = _afresh(verdict, crowd, *seen)
            elif sweep == "harmless":
                better, crowd = _eased_line(*_with_fewer_sides(verdict, crowd), False)
            else:
                better, crowd = _eased_line(verdict, crowd, True)
            if sweep != "harmless":
                tried[i] = crowd.trouble
            if not crowd.trouble:
                waiting.remove(i)
            if better is not verdict:
                done[i], pieces[i] = (frame, better), _pieces(frame, better)
                if any(not (t.own or t.upright) for each in crowd.trouble.values() for t in each):
                    # It may now meet a line that was clear, and that can give way in its turn.
                    waiting |= {j for j in sound if len(pieces[j].near(*box).radii)}
    return done
