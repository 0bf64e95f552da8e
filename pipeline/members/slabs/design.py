"""One plate, from its forces to an outcome for each panel and drop panel."""

from collections.abc import Iterable, Sequence

from pipeline.codes.aci318 import materials
from pipeline.members.basis import Basis
from pipeline.members.slabs import heads, solid
from pipeline.members.slabs.bays import measure
from pipeline.members.slabs.bounds import bounded
from pipeline.members.slabs.drops import drop_bars
from pipeline.members.slabs.findings import Findings, Found
from pipeline.members.slabs.flexure import Steel
from pipeline.members.slabs.floor import LEDGE, Floor, is_solid, secant, top_plane
from pipeline.members.slabs.folds import link_seams
from pipeline.members.slabs.growth import grown_panels, planned_thickness
from pipeline.members.slabs.joints import Joint, joints_of
from pipeline.members.slabs.loose import Taken
from pipeline.members.slabs.mats import mats_of
from pipeline.members.slabs.ribbed import design_ribbed
from pipeline.members.slabs.shear import edge_shears
from pipeline.members.slabs.twins import with_twins_joined
from schemas.check import Check
from schemas.design import Outcome
from schemas.members import Member, Slab
from schemas.plates import FloorForces

_USUAL_TO_BARS = 0.025  # from the cover to the middle of two layers inside stirrups


def design_slabs(basis: Basis, storey: str, forces: FloorForces) -> list[Outcome]:
    """An outcome for each of `forces.panels`, in order, then one for each drop panel under them."""
    members = (basis.building[name] for name in forces.panels)
    floor = Floor(basis, forces, tuple(member for member in members if isinstance(member, Slab)))
    if not floor.panels:
        return []
    findings = Findings()
    joints = [heads.with_moment_by_flexure(floor, j) for j in with_twins_joined(joints_of(floor))]
    bays = {i: measure(floor, i) for i in floor.spanning if is_solid(floor.panels[i])}
    bays = bounded(floor, bays)
    meshes = [(mat, *solid.place_mesh(mat, findings)) for mat in mats_of(floor, bays, joints)]
    design_ribbed(floor, findings)
    taken = Taken(bar for i in bays for bar in findings[floor.panels[i].id].bars)
    depths = {key: depth for _, _, clears in meshes for key, depth in clears.items()}
    link_seams(floor, bays, depths, findings, taken)
    shears = edge_shears(floor, bays, joints)
    for mat, steels, clears in meshes:
        solid.check_panels(mat, steels, shears, findings)
        solid.place_loose_bars(mat, steels, clears, findings, taken)
    _check_heads(
        floor, joints, [steel for _, steels, _ in meshes for steel in steels], findings, taken
    )
    for index in sorted(set(range(len(floor.panels))) - set(floor.spanning)):
        findings[floor.panels[index].id].check(_ledge_check(floor, index))
    grown = grown_panels(floor, findings)
    outcomes = [_outcome(s, findings[s.id], grown.get(i, ())) for i, s in enumerate(floor.panels)]
    return outcomes + [_outcome(drop, findings[drop.id], ()) for drop in floor.drops.values()]


def _check_heads(
    floor: Floor, joints: Sequence[Joint], steels: Sequence[Steel], findings: Findings, taken: Taken
) -> None:
    planned = planned_thickness(floor, findings)
    for joint in joints:
        slab = floor.panels[joint.panels[0]]
        h = min(floor.panels[i].thickness for i in joint.panels)
        within = floor.concrete(top_plane(slab), 0.0, h, floor.cover + 0.01)
        own = [steel for steel in steels if set(joint.panels) & set(steel.layer.panels)]
        head = heads.Head(joint, heads.bar_depth(own, joint, floor.cover + _USUAL_TO_BARS), within)
        next_h = min(planned[i] for i in joint.panels) / secant(slab)
        heads.check_head(floor, head, findings, taken, next_h)
    for drop in floor.drops.values():
        over = [floor.panels[i].thickness for i in floor.panels_near(drop.plan)]
        drop_bars(floor, drop, min(over, default=drop.thickness), findings)


def _ledge_check(floor: Floor, index: int) -> Check:
    """A panel that its supports fill has their bars, and none of its own."""
    slab = floor.panels[index]
    strength = materials.plain_shear_strength(floor.basis.fc(slab), 1.0, slab.thickness * 1e3)
    load = floor.factored_pressure(index) * LEDGE
    return Check(
        "shear in a ledge of plain concrete", "14.5.5", load, materials.PHI_PLAIN * strength, "kN/m"
    )


def _outcome(member: Member, found: Found, grown: Iterable[Member]) -> Outcome:
    larger = (*grown, *found.drops) if not found.passes else ()
    return Outcome(
        member=member,
        checks=tuple(found.checks.values()),
        bars=tuple(found.bars),
        grown=larger,
        not_designed=found.not_designed,
        remedy="" if found.passes else ". ".join(dict.fromkeys(found.remedies)),
        assumptions=tuple(dict.fromkeys(found.assumptions)),
        not_checked=tuple(dict.fromkeys(found.not_checked)),
        diagrams=found.diagrams[1],
        ribs=tuple(found.ribs),
        blocks=tuple(found.blocks),
    )
