"""Each beam's envelope: the worse of the tributary grillage and the plates, with any sway."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from pipeline.analysis.beam_joints import Joints, governing, transfers
from pipeline.analysis.grillage import along_span
from pipeline.analysis.sway import Sway
from pipeline.analysis.takedown import DeckResult, Gravity
from pipeline.loads import gravity as combine
from pipeline.loads.ledger import Ledger
from schemas.building import Building
from schemas.forces import Envelope, Peak, PointLoad
from schemas.geometry import Array
from schemas.members import Beam, Column, Slab
from schemas.plates import DEAD, FIRST_LIVE, ROOF_LIVE, SNOW

_MOMENT, _SHEAR, _TORSION, _REVERSED = range(4)
_STATION_SPACING = 0.25
_LEAST_STATIONS = 21


class Envelopes(Mapping[str, Envelope]):
    """By beam, each worked out when it is first wanted: a round may leave whole floors alone."""

    def __init__(self, building: Building, gravity: Gravity, sway: Sway) -> None:
        self._building, self._ledger, self._sway = building, gravity.loaded.ledger, sway
        self._decks = {name: deck for deck in gravity.decks for name in deck.prepared.layout.beams}
        self._found: dict[str, Envelope] = {}
        self._joints: Joints = {}

    def __getitem__(self, name: str) -> Envelope:
        if name not in self._found:
            deck, beam = self._decks[name], self._building[name]
            assert isinstance(beam, Beam)
            self._found[name] = _envelope(
                beam, deck, self._building, self._ledger, self._sway, self._joints
            )
        return self._found[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._decks)

    def __len__(self) -> int:
        return len(self._decks)


def _envelope(
    beam: Beam, deck: DeckResult, building: Building, ledger: Ledger, sway: Sway, joints: Joints
) -> Envelope:
    chain = deck.prepared.layout.chains[beam.id]
    count = max(_LEAST_STATIONS, 2 * math.ceil(beam.length / _STATION_SPACING / 2 - 0.01) + 1)
    stations = np.linspace(0.0, beam.length, count)
    models = [along_span(chain, deck.continuous.beam_forces[beam.id], stations)]
    if beam.id in deck.takedown.beam_forces:
        models.append(along_span(chain, deck.takedown.beam_forces[beam.id], stations))
    lateral = along_span(*sway.beams[beam.id], stations) if beam.id in sway.beams else None

    if beam.id in sway.leaning_beams:
        leaning = along_span(*sway.leaning_beams[beam.id], stations)
        for model in models:
            model[:, [DEAD, -1, ROOF_LIVE, SNOW]] += leaning
    quake = sway.overstrength if beam.id in sway.under_stopped_walls else 1.0
    by_model = [_peaks(model, lateral, sway, quake) for model in models]
    peaks = reduce(Peak.worse, by_model)

    def peak(*rows: int, of: Peak = peaks) -> Peak:
        return reduce(Peak.worse, (Peak(of.values[row], of.combinations[row]) for row in rows))

    moments = max((m[_MOMENT] for m in models), key=lambda m: float(np.ptp(m.sum(0))))
    variable = [moments[FIRST_LIVE:], moments[[ROOF_LIVE]], moments[[SNOW]]]
    variable = [variable[0], max(variable[1:], key=lambda rows: float(np.abs(rows).sum()))]
    live = np.concatenate(variable)
    cantilever = not all(beam.bearings)
    bending_down = (live.sum(1) < 0) if cantilever else (live[:, count // 2] > 0)
    gravity_shear = _seismic_gravity_shear(models, sway)
    return Envelope(
        stations=stations,
        sagging=peak(_MOMENT),
        hogging=peak(_MOMENT + _REVERSED),
        shear=peak(_SHEAR, _SHEAR + _REVERSED),
        torsion=peak(_TORSION, _TORSION + _REVERSED, of=by_model[0]),
        dead_moment=moments[DEAD],
        live_sagging=live[bending_down].sum(0),
        live_hogging=np.minimum(live, 0.0).sum(0),
        gravity_shear=gravity_shear,
        doubled_shear=None if lateral is None else _doubled(gravity_shear, lateral[_SHEAR], sway),
        tension=sway.tensions.get(beam.id, 0.0),
        point_loads=tuple(_point_loads(beam, deck, building, ledger)),
        carries_partitions=_under_partitions(beam, building),
        transfers=tuple(
            transfers(beam, end, deck, building, sway, quake, joints) for end in (0, 1)
        ),
    )


def _peaks(effects: Array, lateral: Array | None, sway: Sway, quake: float) -> Peak:
    """Of each effect and then of its reverse: (6, stations). `quake` multiplies the earthquake."""
    service = combine.worst_pattern(np.concatenate([effects, -effects]).transpose(1, 0, 2))
    names, factors, weights = sway.table
    combined = factors @ service.reshape(len(service), -1)
    if lateral is not None:
        weights = weights.copy()
        weights[:, [row.case for row in sway.strength if row.seismic]] *= quake
        combined += weights @ np.concatenate([lateral, -lateral]).transpose(1, 0, 2).reshape(
            weights.shape[1], -1
        )
    shape = service.shape[1:]
    return Peak(
        np.maximum(combined.max(0), 0.0).reshape(shape), names[combined.argmax(0)].reshape(shape)
    )


def _seismic_gravity_shear(models: Sequence[Array], sway: Sway) -> Array:
    factors = max((row.gravity for row in sway.strength if row.seismic), default=(1.2, 1.0, 0, 0.2))
    shears = [combine.worst_pattern(sign * m[_SHEAR]) for m in models for sign in (1, -1)]
    worst: Array = (np.array(factors) @ np.array(shears)).max(0)
    return worst


def _doubled(gravity_shear: Array, lateral: Array, sway: Sway) -> Array | None:
    rows = [row for row in sway.strength if row.seismic]
    if not rows:
        return None
    doubled: Array = gravity_shear + 2 * rows[0].factor * np.abs(
        lateral[[r.case for r in rows]]
    ).max(0)
    return doubled


def _point_loads(
    beam: Beam, deck: DeckResult, building: Building, ledger: Ledger
) -> Iterator[PointLoad]:
    chain = deck.prepared.layout.chains[beam.id]
    for other in building.carried_by(beam.id):
        force = float(combine.factored(ledger.paths.get((other.id, beam.id), np.zeros(4))))
        if isinstance(other, Column) and force > 0:
            at = float(chain.locate(np.array([other.centre]))[0])
            yield PointLoad(other.id, at, force, min(other.section.b, other.section.h), hung=False)
        elif isinstance(other, Beam):
            for end, bearing in zip((0, -1), other.bearings, strict=True):
                if bearing and bearing.support == beam.id:
                    at = float(chain.locate(np.array([other.axis[end]]))[0])
                    pull = max(force, _end_shear(other.id, end, deck))
                    yield PointLoad(other.id, at, pull, other.width, hung=True)


def _end_shear(beam: str, end: int, deck: DeckResult) -> float:
    models = (deck.takedown.beam_forces, deck.continuous.beam_forces)
    downward = [-forces[beam][end, 0 if end == 0 else 3] for forces in models if beam in forces]
    return max((float(combine.extremes(cases).most) for cases in downward), default=0.0)


def _under_partitions(beam: Beam, building: Building) -> bool:
    return beam.role == "ground_beam" or any(
        not other.roof for other in building.carried_by(beam.id) if isinstance(other, Slab)
    )


def worse(a: Envelope, b: Envelope) -> Envelope:
    """The envelope of two spans of equal length."""
    heavier = max((a, b), key=lambda each: float(np.ptp(each.dead_moment + each.live_sagging)))
    doubled = [each.doubled_shear for each in (a, b) if each.doubled_shear is not None]
    return replace(
        heavier,
        sagging=a.sagging.worse(b.sagging),
        hogging=a.hogging.worse(b.hogging),
        shear=a.shear.worse(b.shear),
        torsion=a.torsion.worse(b.torsion),
        gravity_shear=np.maximum(a.gravity_shear, b.gravity_shear),
        doubled_shear=np.max(doubled, axis=0) if doubled else None,
        tension=max(a.tension, b.tension),
        point_loads=tuple(
            replace(ours, force=max(ours.force, theirs.force))
            for ours, theirs in zip(a.point_loads, b.point_loads, strict=True)
        ),
        carries_partitions=a.carries_partitions or b.carries_partitions,
        transfers=tuple(governing(x + y) for x, y in zip(a.transfers, b.transfers, strict=True)),
    )
