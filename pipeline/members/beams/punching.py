"""Two-way shear where a beam is much wider than the column that it stands on, 22.6."""

from collections.abc import Iterator, Sequence

from pipeline.codes.aci318 import punching
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.members.beams.cage import Cage
from pipeline.members.beams.model import END, END_NAMES, KN, OUTWARDS, START
from schemas.check import Check
from schemas.geometry import Array

_POSITIONS: dict[int, punching.Position] = {4: "interior", 3: "edge"}


def _perimeter(cage: Cage, sides: Sequence[tuple[int, int]], d: float) -> tuple[float, int]:
    """b0 within the beam, and how many sides of the column it passes."""
    spans = cage.demands.line.spans
    index, end = sides[0]
    support, length, flanks = spans[index].ends[end], 0.0, [0.0, 0.0]
    for index, end in sides:
        overhangs = spans[index].overhangs(end)
        length += spans[index].b - sum(max(overhang - d / 2, 0.0) for overhang in overhangs)
        for flank, overhang in enumerate(overhangs):
            flanks[flank] += (overhang > d / 2) * (support.length / len(sides) + d / 2)
    return length + sum(flanks), len(sides) + sum(flank > 0 for flank in flanks)


def punching_checks(cage: Cage, index: int, stirrup_strength: Sequence[Array]) -> Iterator[Check]:
    """`stirrup_strength` is Vs at each station of each span."""
    demands, line = cage.demands, cage.demands.line
    span, edition = line.spans[index], line.rules.edition
    for end, support in enumerate(span.ends):
        if max(span.overhangs(end)) <= cage.webs[index].d / 2:
            continue
        sides = [(index, end)]
        if not line.stops_at(index, end):
            sides.append((index + OUTWARDS[end], START + END - end))
        d = min(cage.webs[i].d for i, _ in sides)
        b0, count = _perimeter(cage, sides, d)
        vu = sum(float(demands.shear[demands.at_end(*side)]) for side in sides)
        vs = sum(float(stirrup_strength[i][-e]) for i, e in sides)
        beta = max(support.length, support.width, 1.0) / max(
            min(support.length, support.width), 1.0
        )
        alone = punching.concrete_stress(
            edition, span.fc, beta, _POSITIONS.get(count, "corner"), d, b0
        )
        vc = punching.reinforced_concrete_stress(edition, span.fc, d)
        # The beams across have stirrups for what their own one-way section leaves.
        theirs = vc * (support.length + 2 * d) * d
        vs += sum(max(shear / PHI_SHEAR - theirs, 0.0) for shear in support.other_shears)
        vn = max(alone, min(vc + vs / (b0 * d), punching.max_reinforced_stress(span.fc)))
        yield Check(
            f"punching round the {support.kind} at the {END_NAMES[end]}",
            "22.6",
            (vu + sum(support.other_shears)) / KN,
            PHI_SHEAR * vn * b0 * d / KN,
            "kN",
            demands.combination(demands.at_end(index, end), "shear"),
            "Vu ≤ φ · vn · b0 · d",
            {"φ": PHI_SHEAR, "vn": vn, "b0": b0, "d": d},
        )
