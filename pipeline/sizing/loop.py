"""Load, analyse, reinforce and grow, until no member asks for another size."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from pipeline.analysis.beam_forces import envelopes
from pipeline.analysis.upright_forces import upright_forces
from pipeline.members.basis import Basis
from pipeline.sizing.analysis import Analysed
from pipeline.sizing.growth import grow
from pipeline.sizing.reinforce import Demands, FloorMemory, Reinforced, reinforce
from pipeline.sizing.typical import alike_in_plan
from pipeline.structure.fit import refit
from schemas.building import Building
from schemas.design import Outcome
from schemas.fabric import Storey
from schemas.lateral import Lateral
from schemas.members import Member, Wall

MOST_ROUNDS = 12
_MOST_STIFFENINGS = 4
_FRUITLESS = 3

Progress = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Sized:
    basis: Basis
    demands: Demands
    reinforced: Reinforced
    lateral: Lateral
    reasons: Mapping[str, str]  # why each member that grew did so
    warnings: tuple[str, ...]


def size_members(analysed: Analysed, progress: Progress) -> Sized:
    building, settings = analysed.building, analysed.settings
    alike = alike_in_plan(building)
    reasons: dict[str, str] = {}
    added = _added_walls(building)
    measures = list(added)
    stiffenings = 0
    unsettled: set[str] | None = None
    floors: FloorMemory = {}
    tried: dict[str, list[float]] = {}
    for round_number in range(1, MOST_ROUNDS + 1):
        last = round_number == MOST_ROUNDS
        if building is not analysed.building:
            progress(f"Round {round_number}: analysing")
            analysed = analysed.again(building)
        gravity, swayed = analysed.gravity, analysed.swayed
        grown, changed = grow(building, swayed.wishes, alike)
        if changed and stiffenings < _MOST_STIFFENINGS and not last:
            stiffenings += 1
            # Strength can wait until the building is stiff enough.
            reasons = dict.fromkeys(changed, "drift or stability") | reasons
            measures += swayed.lateral.measures
            building = refit(grown)
            continue
        progress(f"Round {round_number}: reinforcing")
        sway = swayed.sway
        basis = Basis(settings, building, sway.ductility, sway.special_walls, final=last)
        uprights = upright_forces(building, settings, gravity, sway)
        demands = Demands(gravity, sway, envelopes(building, gravity, sway), uprights, floors)
        reinforced = _reinforce(basis, demands, None if last else unsettled, alike, tried)
        grown, changed = grow(building, _wishes(reinforced, tried), alike)
        if not changed or last:
            break
        progress(f"Round {round_number}: enlarging {len(changed)} members")
        reasons = _reasons(reinforced.asking, changed) | reasons
        for outcome in reinforced.asking:
            tried.setdefault(outcome.member.id, []).append(_utilisation(outcome))
        unsettled = {outcome.member.id for outcome in reinforced.asking}
        building = refit(grown)
    basis = replace(basis, final=True)
    if not last and any(not outcome.bars for outcome in reinforced.asking):
        reinforced = reinforce(basis, demands)
    gave_up = f"Sizes had not settled after {MOST_ROUNDS} rounds; what still fails is marked."
    warnings = (*added, *analysed.imposed.warnings, *swayed.warnings, *[gave_up] * bool(changed))
    lateral = replace(swayed.lateral, measures=tuple(dict.fromkeys(measures)))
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
    first = reinforce(basis, demands, unsettled)
    if unsettled is None or grow(basis.building, _wishes(first, tried), alike)[1]:
        return first
    return reinforce(basis, demands, so_far=first)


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
        worst = max(outcome.checks, key=lambda check: check.utilisation, default=None)
        for wish in outcome.grown:
            if wish.id in changed and worst and not worst.passes:
                whose = "" if wish.id == outcome.member.id else f" of {outcome.member.id}"
                reasons.setdefault(wish.id, f"{worst.name}{whose} ({worst.clause})")
    return reasons
