"""Load, analyse, reinforce and grow, until no member asks for another size."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from pipeline.analysis.beam_forces import envelopes
from pipeline.analysis.takedown import Gravity, Prepared, analyse_gravity, prepare
from pipeline.analysis.upright_forces import upright_forces
from pipeline.lateral.analysis import analyse_sway
from pipeline.loads.applied import Imposed, imposed_loads, open_ledger
from pipeline.members.basis import Basis
from pipeline.members.stairs import stair_loads
from pipeline.sizing.growth import grow
from pipeline.sizing.reinforce import Demands, Reinforced, reinforce
from pipeline.sizing.typical import alike_in_plan
from pipeline.structure.fit import refit
from schemas.building import Building
from schemas.design import Outcome
from schemas.lateral import Lateral
from schemas.settings import Settings

MOST_ROUNDS = 10

Progress = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Sized:
    basis: Basis
    demands: Demands
    reinforced: Reinforced
    lateral: Lateral
    reasons: Mapping[str, str]  # why each member that grew did so
    warnings: tuple[str, ...]


def size_members(building: Building, settings: Settings, progress: Progress) -> Sized:
    progress("Meshing the floors")
    decks, imposed = prepare(building), imposed_loads(building, settings)
    alike = alike_in_plan(building)
    reasons: dict[str, str] = {}
    measures: list[str] = []
    for round_number in range(1, MOST_ROUNDS + 1):
        last = round_number == MOST_ROUNDS
        progress(f"Round {round_number}: analysing")
        gravity = _take_down(building, settings, decks, imposed)
        swayed = analyse_sway(building, settings, decks, gravity)
        grown, changed = grow(building, swayed.wishes, alike)
        if changed and not last:
            # Strength can wait until the building is stiff enough.
            reasons = dict.fromkeys(changed, "drift or stability") | reasons
            measures += swayed.lateral.measures
            building = refit(grown)
            continue
        progress(f"Round {round_number}: reinforcing")
        sway = swayed.sway
        basis = Basis(settings, building, sway.ductility, sway.special_walls, final=last)
        uprights = upright_forces(building, settings, gravity, sway)
        demands = Demands(gravity, sway, envelopes(building, gravity, sway), uprights)
        reinforced = reinforce(basis, demands)
        asking = [outcome for outcome in reinforced.outcomes.values() if outcome.grown]
        grown, changed = grow(building, (wish for o in asking for wish in o.grown), alike)
        if not changed or last:
            break
        reasons = _reasons(asking, changed) | reasons
        building = refit(grown)
    basis = replace(basis, final=True)
    if not last and any(not outcome.bars for outcome in asking):
        reinforced = reinforce(basis, demands)
    unsettled = f"Sizes had not settled after {MOST_ROUNDS} rounds; what still fails is marked."
    warnings = (*imposed.warnings, *swayed.warnings, *([unsettled] if changed else []))
    lateral = replace(swayed.lateral, measures=tuple(dict.fromkeys(measures)))
    return Sized(basis, demands, reinforced, lateral, reasons, warnings)


def _take_down(
    building: Building, settings: Settings, decks: Sequence[Prepared], imposed: Imposed
) -> Gravity:
    own, handed = stair_loads(Basis(settings, building))
    loaded = open_ledger(building, settings, imposed, own, [*handed, *building.handed])
    return analyse_gravity(building, settings, decks, loaded)


def _reasons(asking: Sequence[Outcome], changed: set[str]) -> dict[str, str]:
    reasons: dict[str, str] = {}
    for outcome in sorted(asking, key=lambda o: all(check.passes for check in o.checks)):
        worst = max(outcome.checks, key=lambda check: check.utilisation, default=None)
        for wish in outcome.grown:
            if wish.id in changed and worst and not worst.passes:
                whose = "" if wish.id == outcome.member.id else f" of {outcome.member.id}"
                reasons.setdefault(wish.id, f"{worst.name}{whose} ({worst.clause})")
    return reasons
