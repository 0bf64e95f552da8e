"""The building analysed at its present sizes, and what of that can be kept as they grow."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.analysis.takedown import DeckResult, Gravity, Prepared, analyse_gravity, prepare
from pipeline.lateral.analysis import Swayed, analyse_sway
from pipeline.lateral.bracing import braces_for
from pipeline.loads.applied import Imposed, imposed_loads, open_ledger
from pipeline.members.basis import Basis
from pipeline.members.stairs import stair_loads
from pipeline.structure.proposal.bracing import Brace, possible_braces
from schemas.building import Building
from schemas.settings import Settings


@dataclass(frozen=True, slots=True)
class Analysed:
    building: Building
    settings: Settings
    decks: Sequence[Prepared]
    imposed: Imposed
    gravity: Gravity
    swayed: Swayed

    def again(self, resized: Building) -> "Analysed":
        return _solved(resized, self.settings, self.decks, self.imposed, self.gravity.decks)


def analyse(building: Building, settings: Settings) -> Analysed:
    return _solved(building, settings, prepare(building), imposed_loads(building, settings))


def braces_wanted(analysed: Analysed, frame: Building) -> list[Brace]:
    """Walls to add to `frame`, which is the analysed building before it was connected."""
    settings, limp = analysed.settings, analysed.swayed.limp
    if not (limp and settings.sizing.add_walls and settings.sizing.mode == "grow"):
        return []
    possible = possible_braces(frame)
    return [brace for block in limp for brace in braces_for(block, possible, settings)]


def _solved(
    building: Building,
    settings: Settings,
    decks: Sequence[Prepared],
    imposed: Imposed,
    before: Sequence[DeckResult] = (),
) -> Analysed:
    own, handed = stair_loads(Basis(settings, building))
    loaded = open_ledger(building, settings, imposed, own, [*handed, *building.handed])
    gravity = analyse_gravity(building, settings, decks, loaded, before)
    swayed = analyse_sway(building, settings, decks, gravity)
    return Analysed(building, settings, decks, imposed, gravity, swayed)
