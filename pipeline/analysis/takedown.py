"""Take the loads down: each deck is analysed once everything that stands on it is known."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import networkx as nx
import numpy as np
import shapely

from pipeline.analysis.layout import Layout, lay_out
from pipeline.analysis.on_walls import Unevenness, unevenness
from pipeline.analysis.plate_model import Continuous, solve_continuous, stands_off_centre
from pipeline.analysis.solver import MechanismError
from pipeline.analysis.stiffness import node_lengths
from pipeline.analysis.tributary_model import Catchment, Takedown, catchments, take_down
from pipeline.loads.applied import Loaded
from pipeline.loads.ledger import CONTINUOUS, TRIBUTARY, Ledger, Spot
from pipeline.loads.placing import sample, seat_on
from pipeline.structure.decks import Deck, find_decks
from pipeline.structure.grid import grid_reference
from pipeline.structure.plan_index import axis_of
from schemas.building import GROUND, Building
from schemas.errors import InputError
from schemas.geometry import Array
from schemas.members import Beam, Column, Member, Slab, Wall
from schemas.settings import Settings
from schemas.sharing import Share, in_turn

MESH_SIZE, COARSE_MESH_SIZE = 0.6, 1.2
_SPREAD_OF_A_PEAK = 1.0  # length of wall over which a beam's reaction spreads


@dataclass(frozen=True, slots=True)
class Prepared:
    """What a deck's analysis needs that stays the same while members grow."""

    deck: Deck
    members: tuple[str, ...]  # those that have a support
    layout: Layout
    coarse: Layout  # for the whole-building model
    catchments: Mapping[str, Catchment]


@dataclass(frozen=True, slots=True)
class DeckResult:
    prepared: Prepared
    takedown: Takedown
    continuous: Continuous
    inputs: object  # all that it depends on


@dataclass(frozen=True, slots=True)
class Gravity:
    loaded: Loaded
    decks: list[DeckResult] = field(default_factory=list)
    axial: dict[str, Array] = field(default_factory=dict)  # by upright: (2 ways, cases) at its foot
    peaks: dict[str, Array] = field(default_factory=dict)  # by wall: kN/m over its mean, by case
    uneven: dict[str, Unevenness] = field(default_factory=dict)  # by wall, from what stands on it


def prepare(building: Building, share: Share = in_turn) -> list[Prepared]:
    with share([partial(_prepared, building, deck) for deck in find_decks(building)]) as results:
        return [prepared for result in results if (prepared := result())]


def _prepared(building: Building, deck: Deck) -> Prepared | None:
    inside = building.graph.subgraph(deck.members)
    seated = [m for m in deck.members if set(building.graph[m]) - set(deck.members)]
    held = set(seated).union(*(nx.ancestors(inside, member) for member in seated))
    every: list[Slab | Beam] = [*deck.slabs(building), *deck.beams(building)]
    if not (members := [member for member in every if member.id in held]):
        return None
    layout, coarse = (lay_out(building, members, size) for size in (MESH_SIZE, COARSE_MESH_SIZE))
    names = tuple(member.id for member in members)
    return Prepared(deck, names, layout, coarse, catchments(layout, building))


def analyse_gravity(
    building: Building,
    settings: Settings,
    decks: Sequence[Prepared],
    loaded: Loaded,
    before: Sequence[DeckResult] = (),
) -> Gravity:
    """A deck that nothing has changed since `before` is not solved again."""
    gravity, ledger = Gravity(loaded), loaded.ledger
    counted: dict[str, int] = {}
    for step in _top_down(building, decks):
        if isinstance(step, Prepared):
            counted.update({name: len(ledger.spots[name]) for name in step.members})
            inputs = _inputs(step, building, ledger)
            same = (r for r in before if r.prepared is step and r.inputs == inputs)
            result = next(same, None) or _analyse_deck(step, building, settings, loaded, inputs)
            gravity.decks.append(result)
            _hand_to_supports(result, building, gravity)
        elif isinstance(step, Column | Wall):
            counted[step.id] = len(ledger.spots[step.id])
            _pass_down(step, building, gravity)
    _settle_the_rest(building, ledger, counted, loaded)
    return gravity


def _top_down(building: Building, decks: Sequence[Prepared]) -> Iterator[Prepared | Member]:
    steps: dict[object, Prepared | Member] = dict(enumerate(decks))
    steps.update({m.id: m for m in building.members if isinstance(m, Column | Wall)})
    step_of: dict[str, object] = {name: name for name in steps if isinstance(name, str)}
    step_of.update({name: n for n, deck in enumerate(decks) for name in deck.members})
    graph = nx.DiGraph()
    graph.add_nodes_from(steps)
    pairs = [(step_of.get(a), step_of.get(b)) for a, b in building.graph.edges]
    pairs += [(n, step_of.get(s)) for n, deck in enumerate(decks) for s in deck.layout.supports]
    graph.add_edges_from((a, b) for a, b in pairs if a != b and None not in (a, b))

    def height(key: object) -> float:
        step = steps[key]
        return building[step.members[0]].top if isinstance(step, Prepared) else step.levels[0]

    condensed = nx.condensation(graph)
    position = {key: n for n, key in enumerate(steps)}
    for group in nx.topological_sort(condensed):
        for key in sorted(
            condensed.nodes[group]["members"], key=lambda k: (-height(k), position[k])
        ):
            yield steps[key]


def _inputs(prepared: Prepared, building: Building, ledger: Ledger) -> object:
    layout = prepared.layout
    above = [m.id for name in layout.supports for m in building.carried_by(name)]
    members = [
        building[name] for name in (*prepared.members, *layout.supports, *layout.riders, *above)
    ]
    loads = [spot.loads for name in prepared.members for spot in ledger.spots[name]]
    loads += [
        spot.loads
        for name in layout.supports
        for spot in ledger.spots[name]
        if stands_off_centre(spot, building[name], building)
    ]
    return (members, np.round(loads, 4).tobytes())


def _analyse_deck(
    prepared: Prepared, building: Building, settings: Settings, loaded: Loaded, inputs: object
) -> DeckResult:
    layout, ledger, pressures = prepared.layout, loaded.ledger, loaded.pressures_kPa
    try:
        by_hand = take_down(
            layout, prepared.catchments, building, settings, pressures, ledger.spots
        )
        continuous = solve_continuous(layout, building, settings, pressures, ledger.spots)
    except MechanismError as error:
        raise _unstable(building, prepared, error.unknown) from None
    return DeckResult(prepared, by_hand, continuous, inputs)


def _hand_to_supports(result: DeckResult, building: Building, gravity: Gravity) -> None:
    prepared, by_hand, continuous = result.prepared, result.takedown, result.continuous
    layout, ledger = prepared.layout, gravity.loaded.ledger
    for path, loads in by_hand.paths.items():
        ledger.paths[path] += loads
    for name in layout.supports:
        chain = layout.chains[name]
        arriving = np.stack([by_hand.arriving[name], continuous.arriving[name]], 1)
        if isinstance(building[name], Beam):
            ledger.spots[name] += map(Spot, chain.points[:, None], arriving)
            continue
        ledger.spots[name].append(Spot(chain.points, arriving.sum(0), prepared.members[0]))
        if len(chain.nodes) > 1:
            close = np.abs(chain.stations[:, None] - chain.stations) <= _SPREAD_OF_A_PEAK / 2
            intensity = close @ arriving[:, TRIBUTARY] / (close @ node_lengths(chain))[:, None]
            excess = intensity.max(0) - arriving[:, TRIBUTARY].sum(0) / chain.stations[-1]
            gravity.peaks[name] = gravity.peaks.get(name, 0.0) + excess


def _unstable(building: Building, prepared: Prepared, unknown: int) -> InputError:
    x, y = prepared.layout.mesh.nodes[unknown // 3]
    member = min(prepared.members, key=lambda m: building[m].outline.distance(shapely.Point(x, y)))
    motion = ("move up and down", "tip along x", "tip along y")[unknown % 3]
    return InputError(
        f"{building.name}: {member} ({grid_reference(building, (x, y))}) is free to {motion}, so "
        "the floor is a mechanism. Add a support there, or raise input.snap_m."
    )


def _pass_down(upright: Column | Wall, building: Building, gravity: Gravity) -> None:
    ledger = gravity.loaded.ledger
    total = gravity.axial[upright.id] = sum(
        (spot.loads for spot in ledger.spots[upright.id]), np.zeros((CONTINUOUS + 1, 4))
    )
    if isinstance(upright, Wall):
        uneven = unevenness(upright, ledger.spots[upright.id], building, gravity.uneven)
        gravity.uneven[upright.id] = uneven
        gravity.peaks[upright.id] = gravity.peaks.get(upright.id, 0.0) + uneven.peak
    if upright.founded:
        return
    if supports := building.supports(upright.id):
        points = (
            sample(axis_of(upright)) if isinstance(upright, Wall) else np.array([upright.centre])
        )
        seatings = seat_on(points, supports, [support.outline for support in supports], np.inf)
        ledger.seat(seatings, total, upright.id)
    else:
        ledger.strand(upright.id, total[TRIBUTARY])


def _settle_the_rest(
    building: Building, ledger: Ledger, counted: Mapping[str, int], loaded: Loaded
) -> None:
    """Slabs on the ground hand their load to it; whatever else was not taken down is stranded."""
    for member in building.members:
        left = ledger.spots[member.id][counted.get(member.id, 0) :]
        loads = sum((spot.loads[TRIBUTARY] for spot in left), np.zeros(4))
        if isinstance(member, Slab) and member.id not in counted:
            loads += loaded.pressures_kPa[member.id].vector * member.plan.area
        if member.kind in ("ground_slab", "ground_beam") and member.id not in counted:
            ledger.paths[member.id, GROUND] += loads
        elif np.any(loads):
            ledger.strand(member.id, loads)
