"""Solid slabs and flat plates: all the bars and checks of one mat."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pipeline.codes.aci318 import materials, slabs
from pipeline.members.slabs.deflection import check_deflection
from pipeline.members.slabs.findings import Findings
from pipeline.members.slabs.fixing import chairs, distribution_runs
from pipeline.members.slabs.flexure import Steel, checks_of, reinforce_face
from pipeline.members.slabs.grid import to_local, unit
from pipeline.members.slabs.growth import scaled_thickness
from pipeline.members.slabs.head_bars import integrity_bars
from pipeline.members.slabs.layers import bottom_groups, top_groups
from pipeline.members.slabs.loose import Taken, straight_bars
from pipeline.members.slabs.mats import Mat, max_spacing_mm
from pipeline.members.slabs.moments import Face
from pipeline.members.slabs.release import RELEASED, Released
from pipeline.members.slabs.runs import Run, as_bar, side_by_side
from pipeline.members.slabs.shear import EdgeShear, column_shears, edge_checks
from pipeline.members.slabs.trimming import FACES, trimming_bars
from pipeline.sections.flexure import Tee, max_singly_moment
from schemas.bars import bar_area_mm2
from schemas.check import Check

ASSUMPTION = (
    "Solid slabs: Wood-Armer moments are averaged over design strips at the faces of supports; "
    "away from supports, hogging below 15% of the cracking moment (30% with twist) gets no bars."
)
_FLEXURE_POWER, _SHEAR_POWER = 2.0, 1.1
_THICKEN = "Thicken the slab or shorten its span"
_LONGEST_SLIVER_SPAN = 1.0
_PRACTICAL = 0.45  # share of the greatest singly reinforced strength that a mesh reaches with ease
_LEAST_GROWTH = 1.1
_ROOM_TO_SPARE = 0.015
_WORTH_A_BAR = 0.01  # m² clear of the supports

Clears = dict[tuple[int, Face], float]


def place_mesh(mat: Mat, findings: Findings) -> tuple[list[Steel], Clears]:
    """The main bars with their checks, and the depth that they take up by panel and face."""
    released: Released = {}
    tops = [reinforce_face(mat, group, "top", released) for group in top_groups(mat)]
    bottoms = [reinforce_face(mat, group, "bottom", released) for group in bottom_groups(mat)]
    steels = [steel for pair in (*tops, *bottoms) for steel in pair]
    main = [run for steel in steels for run in steel.runs]
    under = [run for pair in tops if not pair[0].layer.flat for run in distribution_runs(pair)]
    runs = side_by_side(main + under)
    for index in {index for index, _ in released}:
        findings[mat.floor.panels[index].id].assumptions.append(RELEASED)
    for number, run in enumerate(runs):
        findings.add_bars([as_bar(run, run.layer.face if number < len(main) else "distribution")])
    for index, check in (pair for steel in steels for pair in checks_of(steel)):
        needed = 0.0 if check.passes else _thickness_for(mat, index, check)
        findings[mat.floor.panels[index].id].check(check, needed, _THICKEN)
    clears = _clears(mat, main)
    for index, slab in zip(mat.panels, mat.slabs, strict=True):
        layers = (clears[index, "top"] + clears[index, "bottom"]) * mat.secant
        check = Check(
            "depth for the bars and their cover",
            "20.6.1, 25.2",
            layers * 1e3,
            slab.thickness * 1e3,
            "mm",
        )
        findings[slab.id].check(check, layers + _ROOM_TO_SPARE, _THICKEN)
    findings.add_bars(chairs(mat, runs, clears))
    return steels, clears


def _thickness_for(mat: Mat, index: int, check: Check) -> float:
    """By the moment against a well-reinforced section: short anchorage says nothing of that."""
    floor, h = mat.floor, mat.floor.panels[index].thickness
    if check.unit != "kNm/m":
        return _LEAST_GROWTH * h if check.unit == "‰" else 0.0
    d = (h / mat.secant - floor.cover) * 1e3 - 1.5 * mat.diameters[-1]
    most = max_singly_moment(
        floor.basis.edition, Tee(1e3, h * 1e3), mat.fc, floor.basis.fy, max(d, 1.0)
    )
    check = replace(check, capacity=max(check.capacity, _PRACTICAL * most / 1e6))
    return max(scaled_thickness(floor, index, check, _FLEXURE_POWER), _LEAST_GROWTH * h)


def _clears(mat: Mat, runs: Sequence[Run]) -> Clears:
    clears = {(index, face): mat.floor.cover for index in mat.panels for face in FACES}
    for run in runs:
        for index in run.layer.panels:
            key = (index, run.layer.face)
            clears[key] = max(clears[key], run.depth + run.diameter / 2e3)
    return clears


def check_panels(
    mat: Mat, steels: Sequence[Steel], at_edges: Mapping[int, list[EdgeShear]], findings: Findings
) -> None:
    floor = mat.floor
    for index, slab in zip(mat.panels, mat.slabs, strict=True):
        own, found = [s for s in steels if index in s.layer.panels], findings[slab.id]
        shears = list(at_edges.get(index, ()))
        for joint in mat.joints:
            if joint.whole and joint.panels[0] == index:
                shears += column_shears(floor, joint, mat.angle)
        for check in edge_checks(floor, index, sorted(shears, key=lambda each: -each.vu), own):
            needed = 0.0 if check.passes else scaled_thickness(floor, index, check, _SHEAR_POWER)
            found.check(check, needed, _THICKEN)
        limit = max_spacing_mm(floor, slab)
        found.check(Check("bar spacing", "7.7.2, 8.7.2", mat.spacing * 1e3, limit, "mm"))
        check_deflection(floor, index, mat.bays[index], own, found)
        found.assumptions.append(ASSUMPTION)


def place_loose_bars(
    mat: Mat, steels: Sequence[Steel], clears: Clears, findings: Findings, taken: Taken
) -> None:
    for joint in (each for group in mat.joints for each in group.each_column):
        if joint.support and mat.floor.is_bare(joint.support) and joint.panels[0] in mat.panels:
            index = joint.panels[0]
            integrity_bars(mat, joint, index, clears[index, "bottom"], findings, taken)
    findings.add_bars(trimming_bars(mat, steels, clears, taken))
    for steel in (steel for steel in steels if steel.layer.face == "bottom"):
        layer = steel.layer
        reached = set(np.unique(layer.owner[steel.placed > 0]).tolist())
        for index in (index for index in layer.panels if index not in reached):
            _sliver_bar(mat, index, layer.way, clears, findings, taken)


def _check_sliver(mat: Mat, index: int, way: int, findings: Findings) -> None:
    """With no mesh along it, a sliver that spans on its own must do so uncracked."""
    floor, slab = mat.floor, mat.floor.panels[index]
    part_of_a_plate = slab.system == "flat" and len(floor.panels_near(slab.plan)) > 1
    if mat.bays[index].length < _LONGEST_SLIVER_SPAN or part_of_a_plate:
        return
    own = floor.triangles_of([index])
    mu = max(float(mat.field(way, face).design[own].mean(1).max(initial=0.0)) for face in FACES)
    plain = materials.plain_flexural_strength(mat.fc, (slab.thickness * 1e3) ** 2 / 6) / 1e3
    check = Check(
        "flexure of a strip too narrow for a mesh",
        "14.5.2",
        mu,
        materials.PHI_PLAIN * plain,
        "kNm/m",
    )
    findings[slab.id].check(check, remedy="Model this strip as a beam")


def _sliver_bar(
    mat: Mat, index: int, way: int, clears: Clears, findings: Findings, taken: Taken
) -> None:
    """A panel that lies between two lanes gets one bar of its own, unless its supports fill it."""
    floor, angle = mat.floor, mat.direction(way)
    slab = floor.panels[index]
    free = floor.outlines[slab.id].difference(floor.held)
    if free.area < _WORTH_A_BAR:
        return
    local = to_local(np.array(free.convex_hull.exterior.coords), angle)
    (length, width), stock = np.ptp(local, axis=0), floor.basis.settings.materials.stock_length_m
    least = (
        slabs.min_steel_ratio(floor.basis.edition, floor.basis.fy) * slab.thickness * width * 1e6
    )
    db = next((db for db in mat.diameters if bar_area_mm2(db) >= least), mat.diameters[-1])
    _check_sliver(mat, index, way, findings)
    middle = (local.min(0) + local.max(0)) / 2
    past = mat.development(db, "bottom", lap=True)
    stops = np.linspace(-length / 2, length / 2, math.ceil(length / (stock - 3 * past)) + 1)
    across = unit(angle + math.pi / 2)
    for start, end in pairwise(stops):
        ends = np.outer(middle[0] + np.array([start - past, end + past]), unit(angle))
        # Beside a free edge the bar moves inwards until it has its cover.
        tries = (middle[1] + shift for shift in (0.0, 0.04, -0.04, 0.08, -0.08))
        clear = clears[index, "bottom"]
        bars = (
            straight_bars(mat, index, "bottom", "bottom", db, ends + v * across, clear)
            for v in tries
        )
        if bar := next(filter(None, bars), None):
            findings.add_bars([taken.place(bar, (0.0, 0.0, 1.0), 0.02)])
