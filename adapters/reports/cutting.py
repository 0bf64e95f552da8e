"""Cutting bars from stock lengths with little waste."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from schemas.bars import Bar

_UNIT_MM = 10  # cut lengths are whole centimetres
_SLACKS_MM = (0, 60, 150, 400)  # offcuts that are accepted without trying shorter pieces


@dataclass(frozen=True, slots=True)
class Pattern:
    """One way to cut a stock bar, and how many are cut so."""

    cuts_mm: tuple[int, ...]  # longest first
    times: int


def lengths_mm(bar: Bar) -> list[int]:
    """What each bar of a set is cut to; those of a varying set differ."""
    lengths = np.full(bar.count, bar.cut_length)
    if bar.last_path is not None:
        drawn = np.linalg.norm(np.diff(bar.paths, axis=1), axis=2).sum(1)
        lengths += drawn - drawn.mean()
    return [max(round(length * 1e3 / _UNIT_MM), 1) * _UNIT_MM for length in lengths.tolist()]


def pieces_by_diameter(bars: Iterable[Bar]) -> dict[int, dict[int, Counter[str]]]:
    """For each diameter and length, the count of each mark. Spirals and tendons come in coils."""
    pieces: dict[int, dict[int, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for bar in bars:
        if bar.type in ("bar", "tie"):
            for length, count in Counter(lengths_mm(bar)).items():
                pieces[bar.diameter_mm][length][bar.mark] += count
    return dict(sorted(pieces.items()))


def cutting_plan(wanted: Mapping[int, int], stock_mm: int) -> list[Pattern]:
    """The best of a few plans: filling each bar exactly may spend short pieces needed later."""
    plans = (_plan(wanted, stock_mm, slack) for slack in _SLACKS_MM)
    return min(plans, key=lambda plan: (sum(pattern.times for pattern in plan), len(plan)))


def _plan(wanted: Mapping[int, int], stock_mm: int, slack_mm: int) -> list[Pattern]:
    """Each stock bar takes the longest piece left, and long pieces that fill the rest of it."""
    left = {length // _UNIT_MM: count for length, count in sorted(wanted.items(), reverse=True)}
    patterns = []
    while left:
        longest = next(iter(left))
        cuts = Counter([longest])
        others = {**left, longest: left[longest] - 1}
        cuts += _best_fill(stock_mm // _UNIT_MM - longest, others, slack_mm // _UNIT_MM)
        times = min(left[length] // count for length, count in cuts.items())
        for length, count in cuts.items():
            left[length] -= times * count
            if not left[length]:
                del left[length]
        ordered = sorted((length * _UNIT_MM for length in cuts.elements()), reverse=True)
        patterns.append(Pattern(tuple(ordered), times))
    return patterns


def _best_fill(room: int, left: Mapping[int, int], slack: int) -> Counter[int]:
    """Subset sum, with the sums that can be reached held as the bits of one integer."""
    steps, reached, mask = [], 1, (1 << max(room, 0) + 1) - 1
    for length, count in left.items():
        for _ in range(min(count, room // length)):
            steps.append((length, reached))
            reached |= reached << length & mask
        if reached >> max(room - slack, 0):
            break
    filled, cuts = reached.bit_length() - 1, Counter[int]()
    for length, before in reversed(steps):
        if not before >> filled & 1:
            cuts[length] += 1
            filled -= length
    return cuts
