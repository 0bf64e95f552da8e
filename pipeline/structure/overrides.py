"""Apply the engineer's own sizes, systems and grades, and fix what may not grow."""

import math
from dataclasses import replace
from difflib import get_close_matches

import shapely

from pipeline.structure.spans import with_system
from schemas.building import Building
from schemas.errors import InputError
from schemas.members import Beam, Column, Footing, Member, Section, Slab, Stair, Wall
from schemas.settings import Override, Settings


def matches(override: Override, member: Member) -> bool:
    names = (member.id, member.id.partition("@")[0])
    kind = member.kind.removeprefix("ground_")
    return (
        override.member in (None, *names)
        and override.storey in (None, member.storey)
        and override.kind in (None, kind)
        and (
            len(override.area_m) < 3
            or shapely.Polygon(override.area_m).contains(member.outline.centroid)
        )
    )


def refuse_unmatched(building: Building, settings: Settings) -> None:
    """An override that selects nothing is a slip that would otherwise pass unseen."""
    for number, override in enumerate(settings.override, 1):
        if not any(matches(override, member) for member in building.members):
            ids = [member.id for member in building.members]
            close = get_close_matches(override.member or "", ids, 1)
            storeys = ", ".join(storey.name for storey in building.storeys)
            hint = f"Did you mean {close[0]}?" if close else f"The storeys are {storeys}."
            raise InputError(
                f"Override {number} in the settings matches no member of {building.name}. {hint} "
                "Member ids are in design.json and report.html."
            )


def apply_overrides(building: Building, settings: Settings) -> Building:
    keep = settings.sizing.mode == "keep"
    return building.updated(
        overridden(replace(m, size_fixed=True) if keep and m.origin == "read" else m, settings)
        for m in building.members
    )


def overridden(member: Member, settings: Settings) -> Member:
    for override in settings.override:
        if matches(override, member):
            member = replace(member, fc_MPa=override.fc_MPa or member.fc_MPa)
            if isinstance(member, Slab) and not member.on_ground:
                member = _respanned(member, override, settings)
            if (resized := _resized(member, override)) is not None:
                member = replace(resized, size_fixed=True)
    return member


def _respanned(slab: Slab, override: Override, settings: Settings) -> Slab:
    if override.system:
        short = 2 * shapely.maximum_inscribed_circle(slab.plan, 0.05).length
        slab = with_system(slab, override.system, short, settings)
        slab = replace(slab, one_way=slab.system == "ribbed")
    if override.span_deg is not None:
        slab = replace(slab, span_angle=math.radians(override.span_deg) % math.pi)
    return slab


def _resized(member: Member, override: Override) -> Member | None:
    width, depth, diameter, thickness = (
        (size or 0.0) / 1e3
        for size in (
            override.width_mm,
            override.depth_mm,
            override.diameter_mm,
            override.thickness_mm,
        )
    )
    if isinstance(member, Column) and diameter:
        return replace(member, section=Section("circle", diameter, diameter))
    if isinstance(member, Column) and (width or depth):
        section = Section("rectangle", width or member.section.b, depth or member.section.h)
        return replace(member, section=section)
    if isinstance(member, Beam) and (width or depth):
        return replace(member, width=width or member.width, depth=depth or member.depth)
    if isinstance(member, Footing) and (width or depth or thickness):
        left, low, right, high = member.plan.bounds
        x, y = (left + right) / 2, (low + high) / 2
        dx, dy = (width or right - left) / 2, (depth or high - low) / 2
        plan = shapely.box(x - dx, y - dy, x + dx, y + dy) if width or depth else member.plan
        return replace(member, plan=plan, thickness=thickness or member.thickness)
    if isinstance(member, Slab | Wall) and thickness:
        return replace(member, thickness=thickness)
    if isinstance(member, Stair) and thickness:
        return replace(member, waist=thickness)
    return None
