"""The building analysed at its present sizes, and what of that can be kept as they grow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

from pipeline.analysis.takedown import DeckResult, Gravity, Prepared, analyse_gravity, prepare
from pipeline.analysis.whole.floors import Cracking
from pipeline.lateral.analysis import Swayed, analyse_sway
from pipeline.lateral.bracing import braces_for
from pipeline.loads.applied import Imposed, imposed_loads, open_ledger
from pipeline.members.basis import Basis
from pipeline.members.stairs import stair_loads
from pipeline.structure.proposal.bracing import Brace, possible_braces
from schemas.building import Building
from schemas.settings import Settings
from schemas.sharing import Share, in_turn

_QUICK_FLOOR = 200_000  # nodes times panels; under this, floors take about as long as the sway


@dataclass(frozen=True, slots=True)
class Models:
    """What stays the same while members grow."""

    settings: Settings
    decks: Sequence[Prepared]
    imposed: Imposed
    share: Share

    def analysed(
        self,
        building: Building,
        floors_too: bool,
        cracking: Cracking | None = None,
        solved: Sequence[DeckResult] = (),
    ) -> "Analysed":
        own, handed = stair_loads(Basis(self.settings, building))
        handed = [*handed, *building.handed]
        loaded = open_ledger(building, self.settings, self.imposed, own, handed)
        sway = partial(analyse_sway, building, self.settings, self.decks, loaded, cracking)
        floors = cache(
            partial(analyse_gravity, building, self.settings, self.decks, loaded, solved)
        )
        if not floors_too:
            return Analysed(self, building, sway(), floors)
        with self.share([sway]) as (swayed,):
            floors()
            return Analysed(self, building, swayed(), floors)


@dataclass(frozen=True, slots=True)
class Analysed:
    models: Models
    building: Building
    swayed: Swayed
    gravity: Callable[[], Gravity]  # solved when first called: stiffening needs no floors

    def again(self, resized: Building, gravity: Gravity | None) -> "Analysed":
        """`gravity` is the last that was wanted; once one has been, the next is too."""
        solved = gravity.decks if gravity else ()
        return self.models.analysed(resized, gravity is not None, self.swayed.cracking, solved)


def analyse(building: Building, settings: Settings, share: Share = in_turn) -> Analysed:
    """With a core to spare, quick floors are solved in the hope that nothing need be stiffened."""
    with share([partial(imposed_loads, building, settings)]) as (imposed,):
        models = Models(settings, prepare(building, share), imposed(), share)
    layouts = [deck.layout for deck in models.decks]
    quick = all(len(each.mesh.nodes) * len(each.panels) < _QUICK_FLOOR for each in layouts)
    return models.analysed(building, quick and share is not in_turn)


def braces_wanted(analysed: Analysed, frame: Building) -> list[Brace]:
    """Walls to add to `frame`, which is the analysed building before it was connected."""
    settings, limp = analysed.models.settings, analysed.swayed.limp
    if not (limp and settings.sizing.add_walls and settings.sizing.mode == "grow"):
        return []
    possible = possible_braces(frame)
    return [brace for block in limp for brace in braces_for(block, possible, settings)]
