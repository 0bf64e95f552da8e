"""Where the main bars of beams and columns, as finally placed, would meet or choke the concrete."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.bars.pieces import Indices, Pieces, neighbours
from pipeline.codes.aci318.flexure import LAYER_CLEAR_SPACING
from schemas.bars import Bar
from schemas.building import Building
from schemas.geometry import Array
from schemas.members import Beam, Column, Footing

_OVERLAP_M = 0.002
_WIRED_M = 0.007  # bars this close are tied together, as at a lap
_CLEAR_M = LAYER_CLEAR_SPACING / 1e3 - 0.001
_LONG_SLOT_M = 0.4  # a shorter one fills from its ends
_PARALLEL = 0.99999
_NAMED = 12  # groups of members in one warning


@dataclass(frozen=True, slots=True)
class Fault:
    what: str  # with a place for the members
    remedy: str

    def said_of(self, groups: Iterable[Sequence[str]]) -> str:
        places = "; ".join(" with ".join(members) for members in groups)
        return f"{self.what.format(places)} {self.remedy}"


_MEET = Fault(
    "Main bars cannot pass each other as drawn in {}.",
    "Widen the beam or the column, or detail the joint by hand.",
)
_CHOKE = Fault(
    "Main bars lie side by side with less than 25 mm between them (25.2) in {}.",
    "Wire them together as a bundle, or widen the member.",
)
_CROSS = Fault(
    "The hooks of dowels cross at one level in {}, with no depth to spare for one to rest on "
    "another.",
    "Deepen the footing by 50 mm, or splay them on site.",
)

Clashes = Mapping[Fault, Sequence[tuple[str, ...]]]  # the members whose bars have each fault


def _side_by_side(ours: Array, theirs: Array) -> Array:
    """The length that two legs share, if they are parallel."""
    runs = [legs[:, 1] - legs[:, 0] for legs in (ours, theirs)]
    lengths = [np.linalg.norm(run, axis=1) + 1e-12 for run in runs]
    way = runs[0] / lengths[0][:, None]
    along = np.sort(np.einsum("pei,pi->ep", theirs - ours[:, :1], way), axis=0)
    shared = np.minimum(along[1], lengths[0]) - np.maximum(along[0], 0.0)
    return np.asarray(shared * (np.abs((way * runs[1]).sum(1)) > _PARALLEL * lengths[1]))


def clash_warnings(clashes: Clashes) -> Iterator[str]:
    for fault, groups in clashes.items():
        for first in range(0, len(groups), _NAMED):
            yield fault.said_of(groups[first : first + _NAMED])


def clash_cautions(clashes: Clashes) -> dict[str, str]:
    """What each member's own detail must say."""
    cautions: dict[str, list[str]] = {}
    for fault, groups in clashes.items():
        for name in dict.fromkeys(name for group in groups for name in group):
            cautions.setdefault(name, []).append(fault.said_of(g for g in groups if name in g))
    return {name: " ".join(texts) for name, texts in cautions.items()}


def find_clashes(building: Building, bars: Sequence[Bar]) -> Clashes:
    """Bars that overlap, and bars of one run or column that leave too narrow a slot."""
    cages = {
        member.id: (member.storey, member.run if isinstance(member, Beam) else member.id)
        for member in building.members
        if isinstance(member, Beam | Column)
    }

    def owner(bar: Bar) -> str:
        """A footing's dowels, above their hooks, stand in a column."""
        return bar.part if bar.role == "dowel" and bar.part in cages else bar.element

    def places(pairs: Iterable[Sequence[Bar]]) -> list[tuple[str, ...]]:
        return sorted({tuple(sorted(set(map(owner, pair)))) for pair in pairs})

    def sets(i: Indices, j: Indices) -> list[tuple[Bar, Bar]]:
        return [(main[a], main[b]) for a, b in zip(pieces.owners[i], pieces.owners[j], strict=True)]

    main = [
        bar if bar.element in cages else replace(bar, path=bar.path[-2:])
        for bar in bars
        if bar.type == "bar" and owner(bar) in cages
    ]
    pieces = Pieces.of(main)
    i, j, gaps = neighbours(pieces, _CLEAR_M)
    meeting = sets(i[gaps < -_OVERLAP_M], j[gaps < -_OVERLAP_M])
    slot = (gaps > _WIRED_M) & (_side_by_side(pieces.legs[i], pieces.legs[j]) > _LONG_SLOT_M)
    # A dowel may have to stand back from the bar that it laps, 25.5.1.3.
    choked = (
        (a, b)
        for a, b in sets(i[slot], j[slot])
        if cages[owner(a)] == cages[owner(b)] and (a.role == "dowel") == (b.role == "dowel")
    )
    crossed = [(name,) for name in _crossed_hooks(building, bars)]
    return {_MEET: places(meeting), _CHOKE: places(choked), _CROSS: crossed}


def _crossed_hooks(building: Building, bars: Iterable[Bar]) -> list[str]:
    footings = {footing.id for footing in building.every(Footing)}
    hooks = [
        replace(b, path=b.path[:2]) for b in bars if b.role == "dowel" and b.element in footings
    ]
    pieces = Pieces.of(hooks)
    i, _, gaps = neighbours(pieces, 0.0)
    return sorted({hooks[number].element for number in pieces.owners[i[gaps < -_OVERLAP_M]]})
