"""The whole story: frame -> connect -> size -> found -> schedule."""

from collections.abc import Callable

from adapters.workers import on_spare_cores, spare_workers
from pipeline.members.stairs.fitting import fit_stairs
from pipeline.resources import tuned
from pipeline.results.assemble import assemble
from pipeline.sizing.analysis import analyse, braces_wanted
from pipeline.sizing.founding import finish
from pipeline.sizing.loop import size_members
from pipeline.special.in_building import design_specials, kept_clear
from pipeline.special.joints import joined, widened_for
from pipeline.structure.connect import connect
from pipeline.structure.fit import refit
from pipeline.structure.levels import find_levels
from pipeline.structure.orient import orient
from pipeline.structure.overrides import apply_overrides, refuse_unmatched
from pipeline.structure.proposal import propose_frame, with_concrete_floors
from pipeline.structure.proposal.bracing import with_braces
from pipeline.structure.proposal.draft import as_draft
from pipeline.structure.roofs import with_roof_posts
from schemas.building import Building
from schemas.design import Design
from schemas.settings import Settings
from schemas.sharing import Share, in_turn

_MOST_BRACINGS = 2
_WORTH_SHARING = 150  # members

Progress = Callable[[str], None]


def _quietly(stage: str) -> None:
    """Report no progress."""


def _completed(building: Building, settings: Settings) -> Building:
    building = find_levels(with_concrete_floors(orient(building)), settings)
    return building if building.exact else with_roof_posts(propose_frame(building, settings))


def draft_building(building: Building, settings: Settings) -> Building:
    """The structure of a building as it was read, for the engineer to edit."""
    return as_draft(_completed(building, settings), settings)


def _connected(frame: Building, settings: Settings) -> Building:
    return fit_stairs(connect(frame, settings, _cores(frame)), settings)


def frame_building(building: Building, settings: Settings) -> Building:
    """The connected structure of a building as it was read, with what it lacks proposed."""
    return _connected(_completed(building, settings), settings)


def _cores(building: Building) -> Share:
    worth = len(building.members) > _WORTH_SHARING and spare_workers()
    return on_spare_cores if worth else in_turn


def design_building(
    building: Building, settings: Settings, progress: Progress = _quietly
) -> Design:
    """Design a building as it was read."""
    with tuned():
        progress("Finding the load paths")
        frame = _completed(building, settings)
        for left in reversed(range(_MOST_BRACINGS + 1)):
            drawn, specials = design_specials(_connected(frame, settings), settings)
            progress("Analysing")
            sizes = widened_for(apply_overrides(drawn, settings), specials)
            analysed = analyse(refit(sizes), settings, _cores(drawn))
            if not (braces := left and braces_wanted(analysed, frame)):
                break
            progress(f"Adding {len(braces)} shear walls")
            frame = with_braces(frame, braces)
        sized = size_members(analysed, progress)
        progress("Designing the foundations")
        sized, founded = finish(sized)
        refuse_unmatched(founded.building, settings)
        progress("Scheduling the bars")
        standing = [joined(each, founded.building, sized.reinforced.outcomes) for each in specials]
        return assemble(drawn, sized, founded, kept_clear(standing, founded.building))
