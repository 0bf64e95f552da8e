"""Each member's status, and the reason where it does not pass."""

from collections.abc import Mapping

import shapely

from pipeline.structure.grid import grid_reference
from schemas.building import Building
from schemas.design import Outcome, Status
from schemas.loads import Loads
from schemas.members import Member, Other
from schemas.settings import Settings

_MOST_NAMED = 3


def verdict(
    member: Member,
    outcome: Outcome | None,
    grounded: bool,
    stranded: Mapping[str, Loads],
    building: Building,
    settings: Settings,
) -> tuple[Status, str]:
    if member.id in stranded or not grounded:
        return "fails", _unsupported(member, stranded, building, settings)
    if isinstance(member, Other):
        return "not_designed", member.reason
    if outcome is None or outcome.not_designed or not outcome.checks:
        return "not_designed", (outcome and outcome.not_designed) or _no_forces(member)
    failed = sorted((c for c in outcome.checks if not c.passes), key=lambda c: -c.utilisation)
    if not failed:
        return "ok", ""
    causes = "; ".join(map(str, failed[:_MOST_NAMED]))
    fixed = "Its size is fixed by the settings; free it or enlarge it." if member.size_fixed else ""
    return "fails", f"{causes}. {outcome.remedy or fixed}".strip()


def _no_forces(member: Member) -> str:
    if member.kind == "ground_beam":
        return "It reaches no column or wall, so it lies on the soil alone. Join it to one."
    return "It lies outside the analysed frame. Join it to a column, wall or beam."


def _unsupported(
    member: Member, stranded: Mapping[str, Loads], building: Building, settings: Settings
) -> str:
    centre: shapely.Point = member.outline.centroid
    where = f"{member.storey}, {grid_reference(building, (centre.x, centre.y))}"
    what = f"{member.kind.replace('_', ' ').capitalize()} {member.id.partition('@')[0]} ({where})"
    if member.id not in stranded:
        return f"{what} rests only on members that have no support. Support those."
    loads = stranded[member.id]
    return (
        f"{what} has nothing below it within {settings.input.snap_m:.2f} m, so {loads.D:.0f} kN of "
        f"dead and {loads.L + max(loads.Lr, loads.S):.0f} kN of live load are stranded. Add a "
        "support, or raise input.snap_m."
    )
