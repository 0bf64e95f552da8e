"""Small runs of beams on their supports, with envelopes from a continuous-beam solution."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pipeline.members.basis import Basis
from pipeline.members.beams import design_beams
from pipeline.sections import continuous
from schemas.building import Building, graph_of
from schemas.forces import Envelope, Peak, PointLoad
from schemas.members import Beam, Bearing, Column, Section
from schemas.settings import Settings

LEVEL = 3.0
STATIONS = 41
FACTORS = ((1.4, 0.0), (1.2, 1.6))


@dataclass(frozen=True)
class Run:
    basis: Basis
    spans: list
    envelopes: dict

    def design(self, column_bars=None):
        return design_beams(self.basis, "First", self.envelopes, column_bars or {})


def peak(values, name="1.2D+1.6L"):
    return Peak(np.maximum(values, 0.0), np.full(len(values), name))


def envelopes(lengths, dead, live, ends=("pinned", "pinned"), spring=0.0, points=(), sway=0.0):
    """`points` are (x, dead kN); `sway` is the earthquake's moment at each end of each span."""
    beam = continuous.Beam(lengths, *ends, springs=None, stations=STATIONS)
    if spring:
        springs = [spring] * (len(lengths) + 1)
        springs[0], springs[-1] = (spring * (end != "free") for end in ends)
        beam = replace(beam, springs=springs)
    permanent = [beam.uniform(dead), *(continuous.PointLoad(x, p) for x, p in points)]
    variable = [beam.uniform(live)]
    strength = beam.envelope(permanent, variable, FACTORS)
    gravity = beam.envelope(permanent, variable, ((1.2, 1.0), (0.9, 0.0)))
    service, alone = beam.envelope([], variable), beam.solve(permanent)
    found, start = [], 0.0
    for i, length in enumerate(lengths):
        free = (i == 0 and ends[0] == "free") or (i == len(lengths) - 1 and ends[1] == "free")
        quake = np.abs(np.linspace(sway, -sway, STATIONS)) * (not free)
        push = 2 * sway / length * (not free)
        carried = np.maximum(gravity.high.shear[i], -gravity.low.shear[i])
        shear = np.maximum(strength.high.shear[i], -strength.low.shear[i])
        found.append(
            Envelope(
                stations=np.linspace(0, length, STATIONS),
                sagging=peak(np.maximum(strength.high.moment[i], gravity.high.moment[i] + quake)),
                hogging=peak(np.maximum(-strength.low.moment[i], quake - gravity.low.moment[i])),
                shear=peak(np.maximum(shear, carried + push)),
                torsion=peak(np.zeros(STATIONS)),
                dead_moment=alone.moment[i],
                live_sagging=service.high.moment[i],
                live_hogging=service.low.moment[i],
                gravity_shear=carried,
                doubled_shear=carried + 2 * push if sway else None,
                point_loads=tuple(
                    PointLoad("load", x - start, 1.4 * p, 0.3, False)
                    for x, p in points
                    if start < x < start + length
                ),
            )
        )
        start += length
    return found


def run(
    lengths,
    dead,
    live,
    size=(0.3, 0.6),
    *,
    column=(0.4, 0.4),
    ends=("pinned", "pinned"),
    spring=0.0,
    points=(),
    sway=0.0,
    ductility="ordinary",
    settings=None,
    angle=0.0,
    fixed=False,
    each=None,
    forces=None,
    **beam,
):
    """Spans on columns, along a line at `angle`. `each` holds changes by span; "y" is sideways."""

    def at(x, y=0.0):
        return (
            x * math.cos(angle) - y * math.sin(angle),
            x * math.sin(angle) + y * math.cos(angle),
        )

    joints = np.concatenate([[0.0], np.cumsum(lengths)]).tolist()
    held = [ends[0] != "free", *[True] * (len(lengths) - 1), ends[1] != "free"]
    columns = [
        Column(
            id=f"C{i}",
            centre=at(x),
            section=Section("rectangle", *column),
            angle=angle,
            bottom=0.0,
            top=LEVEL,
            size_fixed=fixed,
        )
        for i, x in enumerate(joints)
    ]
    bearings = [
        Bearing(c.id, "column", column[0] / 2, column[0] / 2) if on else None
        for c, on in zip(columns, held, strict=True)
    ]
    spans = []
    for i in range(len(lengths)):
        own = {"width": size[0], "depth": size[1], "top": LEVEL, **beam, **(each or {}).get(i, {})}
        y = own.pop("y", 0.0)
        axis, pair = (at(joints[i], y), at(joints[i + 1], y)), (bearings[i], bearings[i + 1])
        spans.append(
            Beam(
                id=f"B{i}",
                storey="First",
                axis=axis,
                run="R",
                place=i,
                bearings=pair,
                size_fixed=fixed,
                **own,
            )
        )
    edges = [(span.id, b.support) for span in spans for b in span.bearings if b]
    members = [*spans, *(c for c, on in zip(columns, held, strict=True) if on)]
    building = Building(name="run", graph=graph_of(members, edges))
    found = envelopes(lengths, dead, live, ends, spring, points, sway)
    found = [replace(envelope, **(forces or {})) for envelope in found]
    basis = Basis(settings or Settings(), building, ductility)
    return Run(basis, spans, {span.id: e for span, e in zip(spans, found, strict=True)})


def check(outcome, name):
    return next(each for each in outcome.checks if each.name == name)


def failures(outcomes):
    return [(o.member.id, c.name) for o in outcomes for c in o.checks if not c.passes]


def bars_of(outcomes, *roles):
    return [bar for outcome in outcomes for bar in outcome.bars if not roles or bar.role in roles]


def random_run(seed):
    """Ordinary beams of every make, a few of which are too small for their load."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 6))
    lengths = rng.uniform(2.5, 7.5, count).round(2).tolist()
    ends = ["pinned", "pinned"]
    if count > 1 and rng.random() < 0.3:
        side = int(rng.integers(2))
        lengths[-side], ends[side] = round(rng.uniform(0.9, 2.0), 2), "free"
    hidden = rng.random() < 0.3
    size = (
        (rng.choice([0.6, 0.8, 1.0]), 0.35)
        if hidden
        else (rng.choice([0.25, 0.3, 0.4]), rng.choice([0.5, 0.6, 0.8]))
    )
    ductility = str(
        rng.choice(["ordinary", "intermediate", "intermediate" if hidden else "special"])
    )
    each = {}
    if count > 1 and rng.random() < 0.4:
        changes = [
            {"width": size[0] + 0.1},
            {"depth": size[1] + 0.15},
            {"y": 0.05},
            {"top": LEVEL - 0.1},
        ]
        each[int(rng.integers(count))] = changes[rng.integers(4)]
    torsion = {"torsion": peak(np.abs(np.linspace(-1, 1, STATIONS)) * rng.uniform(5, 30))}
    return run(
        lengths,
        rng.uniform(10, 40),
        rng.uniform(3, 18),
        (float(size[0]), float(size[1])),
        column=(float(rng.choice([0.4, 0.5, 0.6])), 0.4),
        ends=tuple(ends),
        spring=rng.uniform(0.2, 2),
        sway=0.0 if ductility == "ordinary" else rng.uniform(10, 80),
        ductility=ductility,
        settings=Settings(code=str(rng.choice(["ACI 318M-14", "ACI 318M-19"]))),
        each=each,
        forces=torsion if rng.random() < 0.25 else None,
        hidden=bool(hidden),
        perimeter=bool(rng.random() < 0.4),
        **({} if hidden else {"flange_width": float(size[0]) + 0.8, "flange_depth": 0.15}),
    )
