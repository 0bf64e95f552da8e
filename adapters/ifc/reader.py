"""An IFC file as a `Building`: members as the file shows them, in metres, with no supports yet."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from adapters.ifc.analytical import analysis_items, has_analysis_model, join_segments
from adapters.ifc.bodies import Bodies
from adapters.ifc.doubles import drop_doubles, drop_finishes
from adapters.ifc.files import File, every, parse, stated_unit, step_text, text_of
from adapters.ifc.footings import merge_steps
from adapters.ifc.items import ACCOUNTED, Findings, Item, counted, gather
from adapters.ifc.kernel import Kernel
from adapters.ifc.labels import Labels
from adapters.ifc.misfits import refile
from adapters.ifc.others import join_others
from adapters.ifc.own import own_ground_level, read_own
from adapters.ifc.soffits import fold_ribs
from adapters.ifc.sorting import read_items
from adapters.ifc.spaces import Frame, read_grid, read_rooms, read_storeys
from adapters.ifc.units import METRES, metres_per_unit, sizes_in
from schemas.building import Building, graph_of
from schemas.errors import InputError
from schemas.fabric import SetAside
from schemas.geometry import Placement
from schemas.members import Member
from schemas.settings import Settings

REACH = 1000.0  # m from the middle of the model


def read_ifc(path: Path, settings: Settings) -> Building:
    text, notes = step_text(path)
    file = parse(text, path)
    findings = Findings(guesses=Counter(note.rstrip(".") for note in notes))
    # Degenerate outlines are dealt with where they arise; their arithmetic need not warn.
    with Kernel(text, path) as kernel, np.errstate(all="ignore"):
        return _building(file, Bodies(file, kernel.mesh), path, settings, findings)


def _building(
    file: File, bodies: Bodies, path: Path, settings: Settings, findings: Findings
) -> Building:
    labels = Labels(file)
    frame = _read_members(file, labels, bodies, path, settings, findings)
    from_elsewhere = bool(findings.members or findings.partitions)
    read_own(file, labels, bodies, frame, findings)
    rooms = read_rooms(file, labels, bodies, frame, findings)
    if not findings.members and not findings.partitions:
        raise InputError(
            f"{path} holds no columns, beams, slabs or walls that can be read. "
            "Export the architectural or structural model, with its geometry."
        )
    storeys, ground_level = read_storeys(file, bodies, frame, findings)
    building = Building(
        name=path.stem,
        graph=graph_of(_numbered(findings.members)),
        storeys=storeys,
        ground_level=own_ground_level(file, labels, ground_level),
        exact=not from_elsewhere,
        partitions=tuple(findings.partitions),
        rooms=tuple(rooms),
        grid=tuple(read_grid(file, bodies, frame)),
        set_aside=_accounts(file, findings),
        notes=tuple(counted(findings.guesses)),
        warnings=tuple(counted(findings.doubts)),
    )
    in_place = building.moved(Placement(0.0, (float(frame.origin[0]), float(frame.origin[1]), 0.0)))
    return replace(in_place, to_source=Placement())


def _read_members(
    file: File, labels: Labels, bodies: Bodies, path: Path, settings: Settings, findings: Findings
) -> Frame:
    items = gather(file, labels, bodies, findings)
    analytical = has_analysis_model(file) and not any(item.kind in ACCOUNTED for item in items)
    if analytical:
        findings.doubts.clear()  # any elements that had no shape are these members over again
        unit = METRES[settings.input.unit] if settings.input.unit else bodies.metres
        items = analysis_items(file, labels, bodies, unit, findings)
    stated, sizes = stated_unit(file, "LENGTHUNIT"), sizes_in(file, items)
    scale = metres_per_unit(stated, settings.input.unit, sizes, path, findings)
    # Far from the origin, the areas and overlaps of small things drown in rounding.
    corners = [item.mesh.points[0] for item in items] or [np.zeros(3)]
    middle = np.quantile(corners, 0.5, axis=0, method="lower") * scale
    frame = Frame(scale, middle.round(-2) * (1, 1, 0))
    items = _within_reach([item.scaled(scale, frame.origin) for item in items], middle[2], findings)
    structural_model = not any(every(file, kind) for kind in ("IfcDoor", "IfcWindow"))
    read_items(items, structural_model, findings)
    drop_doubles(findings)
    if analytical:
        join_segments(findings)
    merge_steps(findings)
    fold_ribs(findings)
    drop_finishes(findings)
    refile(findings)
    join_others(findings)
    _settle_grades(settings, findings)
    return frame


def _within_reach(items: list[Item], level: float, findings: Findings) -> list[Item]:
    near = []
    for item in items:
        if np.abs(item.mesh.points - (0, 0, level)).max() < REACH:
            near.append(item)
        else:
            findings.lose(item.ids, f"an {item.kind} over {REACH:.0f} m from the rest")
    return near


def _settle_grades(settings: Settings, findings: Findings) -> None:
    """A strength in the settings wins over those in the file."""
    grades = sorted({member.fc_MPa for member in findings.members if member.fc_MPa})
    if not grades:
        return
    stated = f"The file states concrete of {', '.join(f'{grade:g}' for grade in grades)} MPa"
    if "fc_MPa" in settings.materials.model_fields_set:
        findings.note(f"{stated}; materials.fc_MPa is used instead")
        findings.members = [replace(member, fc_MPa=None) for member in findings.members]
    else:
        findings.note(f"{stated}, which those members keep unless materials.fc_MPa is set")


def _numbered(members: list[Member]) -> list[Member]:
    counts: Counter[str] = Counter()
    numbered = []
    for member in members:
        counts[member.kind] += 1
        numbered.append(replace(member, id=f"{member.kind} {counts[member.kind]}"))
    return numbered


def _accounts(file: File, findings: Findings) -> tuple[SetAside, ...]:
    """One entry for each source element that is in no member."""
    used = {source for member in findings.members for source in member.source_ids}
    entries = {entry.source_id: entry for entry in findings.set_aside[::-1]}
    for element in (element for kind in ACCOUNTED for element in every(file, kind)):
        source = text_of(element, "GlobalId")
        entries.setdefault(source, SetAside(source, "too small to be a member"))
    return tuple(entry for source, entry in sorted(entries.items()) if source not in used)
