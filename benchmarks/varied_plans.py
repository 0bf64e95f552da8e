"""How many seeded floor plans get a complete load path: `python -m benchmarks.varied_plans`."""

import logging
import sys
import tempfile
from collections import Counter
from pathlib import Path

import networkx as nx
import shapely

from adapters.dxf import read_dxf
from pipeline.run import frame_building
from sample_models.varied_plans import write_plans
from schemas.errors import InputError
from schemas.members import Beam, Column, Slab, Wall
from schemas.settings import Settings

LONGEST_SPAN_M = 12.5
LONGEST_CANTILEVER_M = 3.6


def faults(building, truth):
    """Where the frame is not one for the building that was drawn."""
    if len(building.storeys) != truth.storeys + 1:
        yield f"{len(building.storeys) - 1} storeys, drawn {truth.storeys}"
        return
    first = building.every(Slab, building.storeys[1].name)
    area = sum(slab.plan.area for slab in first)
    if not 0.9 * truth.area_m2 < area < 1.13 * truth.area_m2:
        yield f"{area:.0f} m² of floor, drawn {truth.area_m2:.0f}"
    lowest = building.every(Column, building.storeys[0].name)
    if (read := sum(column.origin == "read" for column in lowest)) != truth.columns:
        yield f"{read} columns read, drawn {truth.columns}"
    founded = [m.id for m in building.members if isinstance(m, Column | Wall) and m.founded]
    held = set(founded).union(*(nx.ancestors(building.graph, name) for name in founded))
    for member in building.members:
        if isinstance(member, Slab | Beam | Column | Wall) and "ground" not in member.kind:
            if member.id not in held:
                yield f"{member.id} has no path to the ground"
            elif isinstance(member, Beam):
                longest = LONGEST_SPAN_M if all(member.bearings) else LONGEST_CANTILEVER_M
                if member.length > longest:
                    yield f"{member.id} spans {member.length:.1f} m"
    yield from _blocked_openings(building)


def _blocked_openings(building):
    for wall in building.partitions:
        axis = shapely.LineString([wall.start, wall.end])
        for opening in wall.openings:
            gap = shapely.ops.substring(axis, opening.start, opening.end)
            for column in building.every(Column):
                level = column.origin == "proposed" and column.bottom < wall.bottom + 1 < column.top
                if level and gap.distance(shapely.Point(column.centre)) < 0.1:
                    yield f"{column.id} stands in an opening"


def outcome(seed, folder):
    path = Path(folder) / f"plans-{seed}.dxf"
    truth = write_plans(seed, path)
    try:
        building = frame_building(read_dxf([path], Settings()), Settings())
    except InputError as error:
        return "refused", f"{truth.description}: {error}"
    found = list(faults(building, truth))
    return ("wrong" if found else "complete"), f"{truth.description}: {'; '.join(found[:3])}"


def main(seeds):
    logging.getLogger("ezdxf").setLevel(logging.ERROR)  # it remarks on every R12 file
    tally = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in seeds:
            verdict, detail = outcome(seed, folder)
            tally[verdict] += 1
            if verdict != "complete":
                print(f"{seed} {verdict}: {detail}", flush=True)
    print(dict(tally))
    return tally["complete"] < 0.95 * len(seeds)


if __name__ == "__main__":
    sys.exit(main(range(*map(int, sys.argv[1:])) if sys.argv[1:] else range(100)))
