"""Where the main bars of beams and columns would pass through each other, as finally placed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from pipeline.bars.pieces import Pieces, clashes
from schemas.bars import Bar
from schemas.building import Building
from schemas.members import Beam, Column

_TOLERANCE_M = 0.002
_NAMED = 12  # groups of members in one warning


def clashing_members(building: Building, bars: Iterable[Bar]) -> list[tuple[str, ...]]:
    """The ids of two members whose bars meet, or of one whose own bars do."""
    frame = {member.id for member in building.members if isinstance(member, Beam | Column)}

    def owner(bar: Bar) -> str:
        """A footing's dowels, above their hooks, stand in a column."""
        return bar.part if bar.role == "dowel" and bar.part in frame else bar.element

    main = [
        bar if bar.element in frame else replace(bar, path=bar.path[-2:])
        for bar in bars
        if bar.type == "bar" and owner(bar) in frame
    ]
    pieces = Pieces.of(main)
    ours, theirs = (pieces.owners[each].tolist() for each in clashes(pieces, _TOLERANCE_M))
    pairs = zip(ours, theirs, strict=True)
    return sorted({tuple(sorted({owner(main[a]), owner(main[b])})) for a, b in pairs})


def clash_warnings(building: Building, bars: Iterable[Bar]) -> Iterator[str]:
    places = [" with ".join(names) for names in clashing_members(building, bars)]
    for first in range(0, len(places), _NAMED):
        named = "; ".join(places[first : first + _NAMED])
        yield (
            f"Main bars cannot pass each other as drawn in {named}. "
            "Widen the beam or the column, or detail the joint by hand."
        )
