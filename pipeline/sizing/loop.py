"""Load, analyse, reinforce and grow, until no member asks for another size."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from pipeline.analysis.beam_forces import envelopes
from pipeline.analysis.sway import Sway
from pipeline.analysis.takedown import Prepared, analyse_gravity, prepare
from pipeline.analysis.upright_forces import upright_forces
from pipeline.loads.applied import Imposed, imposed_loads, open_ledger
from pipeline.members.basis import Basis
from pipeline.members.stairs import stair_loads
from pipeline.sizing.growth import grow
from pipeline.sizing.reinforce import Demands, Reinforced, reinforce
from pipeline.sizing.typical import alike_in_plan
from pipeline.structure.fit import refit
from schemas.building import Building
from schemas.design import Outcome
from schemas.settings import Settings

MOST_ROUNDS = 10

Progress = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Sized:
    basis: Basis
    demands: Demands
    reinforced: Reinforced
    reasons: Mapping[str, str]  # why each member that grew did so
    warnings: tuple[str, ...]


def size_members(building: Building, settings: Settings, progress: Progress) -> Sized:
    progress("Meshing the floors")
    decks, imposed = prepare(building), imposed_loads(building, settings)
    alike = alike_in_plan(building)
    reasons: dict[str, str] = {}
    for round_number in range(1, MOST_ROUNDS + 1):
        progress(f"Round {round_number}: analysing")
        demands = _analyse(building, settings, decks, imposed)
        basis = Basis(settings, building, demands.sway.ductility, demands.sway.special_walls)
        progress(f"Round {round_number}: reinforcing")
        reinforced = reinforce(basis, demands)
        asking = [outcome for outcome in reinforced.outcomes.values() if outcome.grown]
        grown, changed = grow(building, (wish for o in asking for wish in o.grown), alike)
        if not changed or round_number == MOST_ROUNDS:
            break
        reasons = _reasons(asking, changed) | reasons
        building = refit(grown)
    unsettled = f"Sizes had not settled after {MOST_ROUNDS} rounds; what still fails is marked."
    warnings = (*imposed.warnings, *([unsettled] if changed else []))
    return Sized(basis, demands, reinforced, reasons, warnings)


def _analyse(
    building: Building, settings: Settings, decks: Sequence[Prepared], imposed: Imposed
) -> Demands:
    own, handed = stair_loads(Basis(settings, building))
    loaded = open_ledger(building, settings, imposed, own, [*handed, *building.handed])
    gravity = analyse_gravity(building, settings, decks, loaded)
    sway = Sway()
    uprights = upright_forces(building, settings, gravity, sway)
    return Demands(gravity, sway, envelopes(building, gravity, sway), uprights)


def _reasons(asking: Sequence[Outcome], changed: set[str]) -> dict[str, str]:
    reasons: dict[str, str] = {}
    for outcome in sorted(asking, key=lambda o: all(check.passes for check in o.checks)):
        worst = max(outcome.checks, key=lambda check: check.utilisation, default=None)
        for wish in outcome.grown:
            if wish.id in changed and worst and not worst.passes:
                whose = "" if wish.id == outcome.member.id else f" of {outcome.member.id}"
                reasons.setdefault(wish.id, f"{worst.name}{whose} ({worst.clause})")
    return reasons
