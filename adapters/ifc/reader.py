"""An IFC file as a `Building`: members as the file shows them, in metres, with no supports yet."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from adapters.ifc.bodies import Bodies
from adapters.ifc.doubles import drop_doubles, drop_finishes
from adapters.ifc.files import File, every, parse, step_text
from adapters.ifc.footings import slabs_to_footings
from adapters.ifc.items import ACCOUNTED, Findings, counted, gather
from adapters.ifc.kernel import Kernel
from adapters.ifc.labels import Labels, text_of
from adapters.ifc.others import joined
from adapters.ifc.sorting import read_items
from adapters.ifc.spaces import Frame, read_grid, read_rooms, read_storeys
from adapters.ifc.units import metres_per_unit, sizes_in, stated_unit
from schemas.building import Building, graph_of
from schemas.errors import InputError
from schemas.fabric import SetAside
from schemas.geometry import Placement
from schemas.members import Member
from schemas.settings import Settings


def read_ifc(path: Path, settings: Settings) -> Building:
    text, notes = step_text(path)
    file, findings = parse(text, path), Findings()
    with Kernel(text, path) as kernel:
        bodies = Bodies(stated_unit(file, "PLANEANGLEUNIT") or 1.0, kernel.mesh)
        frame = _read_members(file, bodies, path, settings, findings)
        rooms = read_rooms(file, bodies, frame, findings)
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
        ground_level=ground_level,
        partitions=tuple(findings.partitions),
        rooms=tuple(rooms),
        grid=tuple(read_grid(file, bodies, frame)),
        set_aside=_accounts(file, findings),
        notes=(*notes, *counted(findings.guesses)),
        warnings=tuple(counted(findings.doubts)),
    )
    in_place = building.moved(Placement(0.0, (float(frame.origin[0]), float(frame.origin[1]), 0.0)))
    return replace(in_place, to_source=Placement())


def _read_members(
    file: File, bodies: Bodies, path: Path, settings: Settings, findings: Findings
) -> Frame:
    items = gather(file, Labels(file), bodies, findings)
    stated, sizes = stated_unit(file, "LENGTHUNIT"), sizes_in(file, items)
    scale = metres_per_unit(stated, settings.input.unit, sizes, path, findings)
    # Far from the origin, the areas and overlaps of small things drown in rounding.
    corners = [item.mesh.points[0] for item in items] or [np.zeros(3)]
    frame = Frame(scale, (np.median(corners, axis=0) * scale).round(-2) * (1, 1, 0))
    items = [item.scaled(scale, frame.origin) for item in items]
    structural_model = not any(every(file, kind) for kind in ("IfcDoor", "IfcWindow"))
    read_items(items, structural_model, findings)
    drop_doubles(findings)
    slabs_to_footings(findings)
    drop_finishes(findings)
    findings.members = joined(findings.members)
    return frame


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
