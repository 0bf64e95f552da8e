"""Load, analyse, reinforce and grow, until no member asks for another size."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from pipeline.analysis.beam_forces import Envelopes
from pipeline.analysis.takedown import Gravity
from pipeline.analysis.upright_forces import upright_forces
from pipeline.lateral.by_hand import comparisons
from pipeline.members.basis import Basis
from pipeline.sizing.analysis import Analysed
from pipeline.sizing.growth import grow
from pipeline.sizing.plates import FloorMemory
from pipeline.sizing.reinforce import Demands, Reinforced, reinforce
from pipeline.sizing.typical import alike_in_plan
from pipeline.structure.fit import refit
from schemas.building import Building
from schemas.design import Outcome
from schemas.fabric import Storey
from schemas.lateral import Lateral
from schemas.loads import Tributary
from schemas.members import Column, Member, Slab, Wall

MOST_ROUNDS = 12
_MOST_STIFFENINGS = 4
_FRUITLESS = 3
_MUCH = 1.25  # growth in a column's section

Progress = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Sized:
    basis: Basis
    demands: Demands
    reinforced: Reinforced
    lateral: Lateral
    reasons: Mapping[str, str]  # why each member that grew did so
    warnings: tuple[str, ...]
    tributaries: tuple[Tributary, ...] = ()  # once it is finished


def size_members(analysed: Analysed, progress: Progress) -> Sized:
    building, models, settings = analysed.building, analysed.models, analysed.models.settings
    alike = alike_in_plan(building)
    reasons: dict[str, str] = {}
    added = _added_walls(building)
    measures = list(added)
    stiffenings = 0
    unsettled: set[str] | None = None
    floors: FloorMemory = {}
    gravity: Gravity | None = None
    tried: dict[str, list[float]] = {}
    for round_number in range(1, MOST_ROUNDS + 1):
        last = round_number == MOST_ROUNDS
        if building is not analysed.building:
            progress(f"Round {round_number}: analysing")
            analysed = analysed.again(building, gravity)
        swayed = analysed.swayed
        grown, changed = grow(building, swayed.wishes, alike)
        if changed and stiffenings < _MOST_STIFFENINGS and not last:
            stiffenings += 1
            # Strength can wait until the building is stiff enough.
            reasons = dict.fromkeys(changed, "drift or stability") | reasons
            measures += swayed.lateral.measures
            building = refit(grown)
            continue
        progress(f"Round {round_number}: reinforcing")
        gravity, sway = analysed.gravity(), swayed.sway
        basis = Basis(settings, building, sway.ductility, sway.special_walls, sway.vertical, last)
        uprights = upright_forces(building, settings, gravity, sway)
        beams = Envelopes(building, gravity, sway)
        demands = Demands(gravity, sway, beams, uprights, floors, models.share, swayed.collectors)
        reinforced = _reinforce(basis, demands, unsettled, alike, tried)
        grown, changed = grow(building, _wishes(reinforced, tried), alike)
        if not changed or last:
            break
        progress(f"Round {round_number}: enlarging {len(changed)} members")
        reasons = _reasons(reinforced.asking, changed) | reasons
        for outcome in reinforced.asking:
            tried.setdefault(outcome.member.id, []).append(_utilisation(outcome))
        unsettled = {outcome.member.id for outcome in reinforced.asking}
        unsettled |= _on_growing_columns(building, reinforced)
        building = refit(grown)
    basis = replace(basis, final=True)
    if not last and any(not outcome.bars for outcome in reinforced.asking):
        reinforced = reinforce(basis, demands)
    gave_up = f"Sizes had not settled after {MOST_ROUNDS} rounds; what still fails is marked."
    warnings = (*added, *models.imposed.warnings, *swayed.warnings, *[gave_up] * bool(changed))
    compared, done = comparisons(sway, demands.gravity.axial), tuple(dict.fromkeys(measures))
    lateral = replace(swayed.lateral, comparisons=compared, measures=done)
    return Sized(basis, demands, reinforced, lateral, reasons, warnings)


def _utilisation(outcome: Outcome) -> float:
    return max((check.utilisation for check in outcome.checks), default=0.0)


def _wishes(reinforced: Reinforced, tried: Mapping[str, Sequence[float]]) -> list[Member]:
    """A member that has grown three times and is no nearer to passing is left to fail."""
    return [
        wish
        for outcome in reinforced.asking
        if len(before := tried.get(outcome.member.id, ())) < _FRUITLESS
        or _utilisation(outcome) < max(1.0, 0.99 * before[-_FRUITLESS])
        or _utilisation(outcome) < 0.99 * before[-1]
        for wish in outcome.grown
    ]


def _reinforce(
    basis: Basis,
    demands: Demands,
    unsettled: set[str] | None,
    alike: Sequence[Sequence[Storey]],
    tried: Mapping[str, Sequence[float]],
) -> Reinforced:
    """What grew last time goes first: while it still grows, the rest is not worth reinforcing."""
    # A special frame's joints need every beam, and are what most often asks for more.
    if basis.final or basis.ductility == "special":
        return reinforce(basis, demands)
    building, first = basis.building, reinforce(basis, demands, ())
    waiting = _on_growing_columns(building, first)
    if unsettled is not None or waiting:
        everything = {member.id for member in building.members}
        first = reinforce(basis, demands, (unsettled or everything) - waiting, first)
        if grow(building, _wishes(first, tried), alike)[1]:
            return first
    return reinforce(basis, demands, so_far=first)


def _on_growing_columns(building: Building, reinforced: Reinforced) -> set[str]:
    """Flat floors that wait for their columns, lest they thicken for punching that will pass."""
    storeys = {
        slab.storey
        for outcome in reinforced.asking
        for wish in outcome.grown
        if isinstance(wish, Column) and wish.outline.area > _MUCH * building[wish.id].outline.area
        for slab in building.carried_by(wish.id)
        if isinstance(slab, Slab) and slab.system == "flat"
    }
    return {slab.id for slab in building.every(Slab) if slab.storey in storeys}


def _added_walls(building: Building) -> list[str]:
    stacks = [stack[0].stack for stack in building.stacks(Wall) if stack[-1].bracing]
    text = (
        f"Shear walls were added to limit sway: {', '.join(stacks)}. Agree them with the "
        "architect, or set sizing.add_walls = false."
    )
    return [text] if stacks else []


def _reasons(asking: Sequence[Outcome], changed: set[str]) -> dict[str, str]:
    reasons: dict[str, str] = {}
    for outcome in sorted(asking, key=lambda o: all(check.passes for check in o.checks)):
        # One with no capacity left, as torsion has none after too much shear, is seldom the cause.
        failing = (check for check in outcome.checks if not check.passes)
        worst = max(failing, key=lambda c: (c.capacity > 0, c.utilisation), default=None)
        for wish in outcome.grown:
            if wish.id in changed and worst:
                whose = "" if wish.id == outcome.member.id else f" of {outcome.member.id}"
                reasons.setdefault(wish.id, f"{worst.name}{whose} ({worst.clause})")
    return reasons
