"""Column heads: their punching checks, and the remedy for one that fails."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from pipeline.codes.aci318 import punching
from pipeline.members.slabs.drops import drops_to_try
from pipeline.members.slabs.findings import Findings
from pipeline.members.slabs.flexure import Steel
from pipeline.members.slabs.floor import Floor, is_solid, secant
from pipeline.members.slabs.grid import to_local
from pipeline.members.slabs.growth import SOLID_STEP, scaled_thickness
from pipeline.members.slabs.head_bars import stirrup_bars
from pipeline.members.slabs.joints import Joint, thickness_at
from pipeline.members.slabs.loose import Taken
from pipeline.members.slabs.moments import strongest
from pipeline.members.slabs.punching import Punch
from pipeline.sections.flexure import Tee, max_singly_moment
from schemas.check import Check
from schemas.members import DropPanel

_SURE = 0.92  # a utilisation that will still pass once the bars are chosen
_ROOM_FOR_BARS = 0.35  # of the greatest singly reinforced strength, for bars hooked at an edge
_PUNCHING_POWER = 1.4
_REMEDY = "Enlarge the column, add a drop panel or a beam, or thicken the slab"


@dataclass(frozen=True, slots=True)
class Head:
    """A joint with the bars round it."""

    joint: Joint
    to_bars: float  # from the tension face to the middle of its two layers
    within: Any  # the solid concrete round it, less the cover


def _punches(floor: Floor, head: Head, h: float, drop: DropPanel | None) -> list[Punch]:
    joint, d = head.joint, max(h - head.to_bars, 0.01)
    if drop is None or drop.thickness <= h:
        return [Punch(floor, joint, joint.area, h, d, head.within)]
    inside = drop.plan.buffer(-floor.end_cover, join_style="mitre").intersection(head.within)
    edge = joint.axes.inverse().shape(drop.plan).convex_hull
    return [
        Punch(floor, joint, joint.area, drop.thickness, drop.thickness - head.to_bars, inside),
        Punch(floor, joint, edge, h, d, shapely.Polygon(), "punching round the drop panel"),
    ]


def _passes(floor: Floor, head: Head, h: float, drop: DropPanel | None, bare: bool = False) -> bool:
    """With a little to spare, for the weight that the change adds."""
    punches = _punches(floor, head, h, drop)
    checks = (c for p in punches for c in (p.bare_checks() if bare else p.resolved()[0]))
    return all(c.utilisation <= (0.96 if c.clause in ("22.6.5", "22.6.6") else 1.0) for c in checks)


def with_moment_by_flexure(floor: Floor, joint: Joint) -> Joint:
    """Table 8.4.2.3.4: a lightly loaded edge or corner may pass its moment by top bars alone."""
    section = joint.first_section if joint.whole else None
    slab = floor.panels[joint.panels[0]]
    if section is None or section.position == "interior" or not is_solid(slab):
        return joint
    d, offsets = section.perimeter.d / 1e3, np.abs(section.perimeter.centroid)
    h = d + floor.cover
    if Punch(floor, joint, joint.area, h, d, None).bare_checks()[0].utilisation < _SURE:
        return joint
    axes = (offsets >= offsets.max()) | (section.position == "corner")
    raised = replace(joint, by_flexure=(bool(axes[0]), bool(axes[1])))
    checks = Punch(floor, raised, joint.area, h, d, None).bare_checks()
    moments = to_local(joint.actions[:, 1:], joint.axes.angle) - np.outer(
        joint.actions[:, 0], section.perimeter.centroid / 1e3
    )
    mu = float(
        (strongest(np.hstack([moments, -moments]))[0].reshape(2, 2).max(0) * axes).max()
        + joint.sway.max()
    )
    width = (min(joint.area.bounds[2:]) * 2 + punching.transfer_overhang(h)) * 1e3
    most = max_singly_moment(
        floor.basis.edition, Tee(width, h * 1e3), floor.basis.fc(slab), floor.basis.fy, d * 1e3
    )
    passes = all(check.utilisation < _SURE for check in checks if check.unit == "MPa")
    return raised if passes and mu * 1e6 < _ROOM_FOR_BARS * most else joint


def check_head(floor: Floor, head: Head, findings: Findings, taken: Taken, next_h: float) -> None:
    """`next_h` is the thickness that the slab is to have for other reasons."""
    joint, h = head.joint, thickness_at(floor, head.joint)
    drop, checks = floor.drops.get(joint.name), []
    for punch in _punches(floor, head, h, drop):
        found, stirrups = punch.resolved()
        checks += found
        if stirrups:
            findings.add_bars(stirrup_bars(punch, stirrups, taken))
    failing = [check for check in checks if not check.passes]
    thickness, better = _remedy(floor, head, failing, max(h, next_h)) if failing else (0.0, None)
    drops = [floor.drops[each.name].id for each in joint.each_column if each.name in floor.drops]
    for name in [floor.panels[i].id for i in joint.panels] + drops:
        for check in checks:
            findings[name].check(check, thickness * secant(floor.panels[joint.panels[0]]), _REMEDY)
        findings[name].drops += [better] if better else []


def _remedy(
    floor: Floor, head: Head, failing: list[Check], h: float
) -> tuple[float, DropPanel | None]:
    joint = head.joint
    present, slab = floor.drops.get(joint.name), floor.panels[joint.panels[0]]
    if h > thickness_at(floor, joint) + 1e-6 and _passes(floor, head, h, present):
        return h, None
    free = not (present.size_fixed if present else slab.size_fixed)
    if free and joint.whole and not any(slab.gradient) and is_solid(slab):
        for bare in (True, False):
            for drop in drops_to_try(floor, joint, h):
                if _passes(floor, head, h, drop, bare):
                    return 0.0, drop
    worst = max(failing, key=lambda check: check.utilisation * (check.unit == "MPa"))
    most = max(scaled_thickness(floor, joint.panels[0], worst, _PUNCHING_POWER), h + 4 * SOLID_STEP)
    steps = np.arange(h + SOLID_STEP, most, SOLID_STEP).tolist()
    # Stirrups may do once the slab is thick enough to hold them.
    return next((t for t in steps if _passes(floor, head, t - 0.01, present)), most), None


def bar_depth(steels: Sequence[Steel], joint: Joint, default: float) -> float:
    """From the tension face to the middle of the two layers of bars at a joint, as placed."""
    face, depths = "top" if joint.support else "bottom", dict[int, float]()
    for steel in (steel for steel in steels if steel.layer.face == face):
        layer, (u, v) = steel.layer, to_local(joint.centre, steel.layer.grid.angle)
        window = layer.grid.window((u - 0.8, v - 0.8), (u + 0.8, v + 0.8))
        cells = (steel.developed[window] > 0) & (layer.owner[window] >= 0)
        if cells.any():
            depth = float((layer.depth_mm[window] - steel.d[window])[cells].max()) / 1e3
            depths[layer.way] = max(depth, depths.get(layer.way, 0.0))
    return sum(depths.values()) / 2 if len(depths) == 2 else default
