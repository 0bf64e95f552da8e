"""Reinforce and check every member above the footings, at its present size."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce

from pipeline.analysis.beam_forces import worse
from pipeline.analysis.collector import Collector
from pipeline.analysis.sway import Sway
from pipeline.analysis.takedown import Gravity
from pipeline.members.basis import Basis
from pipeline.members.beams import Floor, reinforce_floor
from pipeline.members.collectors import shears_under_floors
from pipeline.members.columns import Stack, check_joints, design_stacks, footing_dowels, past_beams
from pipeline.members.stairs import design_stairs
from pipeline.members.walls import design_walls
from pipeline.sizing.plates import FloorMemory, equally_loaded, plates_of
from pipeline.sizing.typical import Twin, alike_with_supports
from schemas.bars import Bar
from schemas.design import Outcome
from schemas.fabric import Storey
from schemas.forces import Envelope, UprightForces
from schemas.members import Beam, Column, Member, Slab, Wall
from schemas.sharing import Share, Task, in_turn

_MAIN_ROLES = ("vertical", "dowel", "top", "bottom", "side")
_STARTERS_M = 2.0  # how far a column's bars may stand above it
_TOUCHING_M = 0.05


@dataclass(frozen=True, slots=True)
class Demands:
    gravity: Gravity
    sway: Sway
    envelopes: Mapping[str, Envelope]
    uprights: Mapping[str, UprightForces]
    settled: FloorMemory = field(default_factory=dict)
    share: Share = in_turn
    collectors: Sequence[Collector] = ()


@dataclass(frozen=True, slots=True)
class Reinforced:
    outcomes: Mapping[str, Outcome]
    typical_floors: tuple[tuple[str, ...], ...]
    stacks: Sequence[Stack] = ()
    floors: Sequence[tuple[Sequence[Storey], Floor]] = ()  # of beams, for storeys that are alike

    @property
    def asking(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes.values() if outcome.grown]


def reinforce(
    basis: Basis,
    demands: Demands,
    only: Collection[str] | None = None,
    so_far: Reinforced | None = None,
) -> Reinforced:
    """The uprights, and the floors that hold any of `only`, or all. `so_far` is not done again."""
    building = basis.building
    outcomes = dict(so_far.outcomes) if so_far else {}

    def add(designed: Iterable[Outcome]) -> None:
        outcomes.update((outcome.member.id, outcome) for outcome in designed)

    def due(kind: type[Member], storeys: Sequence[Storey]) -> bool:
        names = {member.id for storey in storeys for member in building.every(kind, storey.name)}
        return names.isdisjoint(outcomes) and (only is None or not names.isdisjoint(only))

    stacks = so_far.stacks if so_far else []
    alike, floors = alike_with_supports(building), list(so_far.floors if so_far else ())
    if so_far is None:
        names = [[storey.name for storey in storeys] for storeys in alike]
        collected = shears_under_floors(building, demands.collectors, names)
        tasks: list[Task] = [
            partial(design_walls, basis, demands.uprights, collected),
            partial(design_stairs, basis),
        ]
        with demands.share(tasks) as results:
            stacks = design_stacks(basis, demands.uprights)
            add(outcome for stack in stacks for outcome in stack.outcomes)
            add(outcome for result in results for outcome in result())
    equals = [equal for storeys in alike for equal in equally_loaded(storeys, demands.gravity)]
    plates = [
        p
        for equal in equals
        if due(Slab, equal)
        for p in plates_of(basis, equal, demands.gravity, demands.sway)
    ]
    fresh = [plate for plate in plates if not plate.is_settled(demands.settled)]
    framed = [storeys for storeys in alike if due(Beam, storeys)]
    # Beams take longest, so they go first, and the plates even out the end.
    tasks = [partial(_beams, basis, each, demands.envelopes, dict(outcomes)) for each in framed]
    tasks += [partial(plate.design, basis) for plate in fresh]
    with demands.share(tasks, [basis]) as results:
        for storeys, result in zip(framed, results, strict=False):
            floor, designed = result()
            floors.append((storeys, floor))
            add(_with_copies(designed, _twins(basis, storeys)))
        for plate, result in zip(fresh, results[len(framed) :], strict=True):
            demands.settled[plate.forces.panels[0]] = (plate, result())
    for plate in plates:
        add(_with_copies(demands.settled[plate.forces.panels[0]][1], _twins(basis, plate.storeys)))
    typical = [tuple(storey.name for storey in equal) for equal in equals]
    if only is None:
        beams = [outcome for outcome in outcomes.values() if isinstance(outcome.member, Beam)]
        add(
            check_joints(
                basis, [o for stack in stacks for o in stack.outcomes], beams, demands.uprights
            )
        )
    ordered = {m.id: outcomes[m.id] for m in building.members if m.id in outcomes}
    return Reinforced(ordered, tuple(group for group in typical if len(group) > 1), stacks, floors)


def buildable(basis: Basis, demands: Demands, settled: Reinforced) -> dict[str, Outcome]:
    """The outcomes of beams and columns once their bars are eased past each other."""
    beams: dict[str, Outcome] = {}
    for storeys, floor in settled.floors:
        twins = _twins(basis, storeys)
        others = _in_the_way(basis, storeys, beams).values()
        outcomes = floor.eased([bar for bars in others for bar in bars]).outcomes()
        beams.update((outcome.member.id, outcome) for outcome in _with_copies(outcomes, twins))
    eased = list(beams.values())
    columns = check_joints(basis, past_beams(settled.stacks, eased), eased, demands.uprights)
    return {**beams, **{outcome.member.id: outcome for outcome in columns}}


def _twins(basis: Basis, storeys: Sequence[Storey]) -> list[Twin]:
    return [Twin.between(basis.building, storeys[0], storey) for storey in storeys[1:]]


def _with_copies(outcomes: Sequence[Outcome], twins: Iterable[Twin]) -> list[Outcome]:
    return [*outcomes, *(twin.outcome(outcome) for twin in twins for outcome in outcomes)]


def _beams(
    basis: Basis,
    storeys: Sequence[Storey],
    envelopes: Mapping[str, Envelope],
    designed: Mapping[str, Outcome],
) -> tuple[Floor, list[Outcome]]:
    twins = _twins(basis, storeys)
    worst = {
        beam.id: reduce(worse, (envelopes[twin.ids[beam.id]] for twin in twins), envelopes[beam.id])
        for beam in basis.building.every(Beam, storeys[0].name)
        if beam.id in envelopes
    }
    uprights = {name: o for name, o in designed.items() if isinstance(o.member, Column | Wall)}
    floor = reinforce_floor(basis, storeys[0].name, worst, _in_the_way(basis, storeys, uprights))
    return floor, floor.outcomes()


def _in_the_way(
    basis: Basis, storeys: Sequence[Storey], designed: Mapping[str, Outcome]
) -> dict[str, list[Bar]]:
    """The beams' bars are copied to every twin, so they must pass what meets any of them."""
    in_the_way = _bars_at(basis, storeys[0], designed)
    for twin in _twins(basis, storeys):
        ours = {theirs: name for name, theirs in twin.ids.items()}
        for name, bars in _bars_at(basis, twin.storeys[1], designed).items():
            in_the_way.setdefault(ours.get(name, name), []).extend(map(twin.brought_back, bars))
    return in_the_way


def _bars_at(basis: Basis, storey: Storey, designed: Mapping[str, Outcome]) -> dict[str, list[Bar]]:
    """The main bars of the members that touch the levels of a storey's beams."""
    levels = [level for beam in basis.building.every(Beam, storey.name) for level in beam.levels]
    low, high = min(levels, default=0.0) - _STARTERS_M, max(levels, default=0.0) + _TOUCHING_M
    found = {
        name: [bar for bar in outcome.bars if bar.role in _MAIN_ROLES]
        for name, outcome in designed.items()
        if outcome.member.levels[0] < high and outcome.member.levels[1] > low
    }
    for name, bars in found.items():
        column = designed[name].member
        if isinstance(column, Column) and column.founded and column.bottom > low:
            bars += footing_dowels(basis, column, bars)
    return found
