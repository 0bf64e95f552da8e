"""Read one building from whichever kinds of file describe it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from schemas.building import Building
from schemas.errors import InputError
from schemas.members import Member
from schemas.settings import Settings

IFC_SUFFIXES = (".ifc", ".ifczip")
CAD_SUFFIXES = (".dxf", ".dwg")


def read_models(paths: Sequence[Path], settings: Settings) -> Building:
    """Several DXF files are floors; several IFC files are disciplines in one coordinate system."""
    if not paths:
        raise InputError("No model was given. Name an IFC or DXF file.")
    for path in paths:
        _refuse_unreadable(path)
    plans = [path for path in paths if path.suffix.lower() in CAD_SUFFIXES]
    if plans and len(plans) < len(paths):
        names = ", ".join(path.name for path in paths)
        raise InputError(f"{names} mix IFC and DXF. Give the IFC files or the plans, not both.")
    if plans:
        from adapters.dxf import read_dxf

        return read_dxf(plans, settings)
    from adapters.ifc import read_ifc

    return _merged([read_ifc(path, settings) for path in paths])


def _refuse_unreadable(path: Path) -> None:
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the name and the folder.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a model in it, or use `loadpath batch`.")
    if path.suffix.lower() not in (*IFC_SUFFIXES, *CAD_SUFFIXES):
        raise InputError(
            f"{path} is not a model that can be read. Export it as IFC (.ifc, .ifczip) or DXF."
        )


def _merged(parts: Sequence[Building]) -> Building:
    """Copies of one member in two files are merged later, as are copies within a file."""
    if len(parts) == 1:
        return parts[0]
    members: list[Member] = [
        replace(member, id=f"{number}:{member.id}")
        for number, part in enumerate(parts)
        for member in part.members
    ]
    levels = [part.ground_level for part in parts if part.ground_level is not None]
    return replace(
        parts[0].with_members(members),
        storeys=tuple(sorted((s for p in parts for s in p.storeys), key=lambda s: s.elevation)),
        ground_level=levels[0] if levels else None,
        partitions=tuple(dict.fromkeys(wall for part in parts for wall in part.partitions)),
        rooms=tuple(dict.fromkeys(room for part in parts for room in part.rooms)),
        grid=next((part.grid for part in parts if part.grid), ()),
        exact=all(part.exact for part in parts),
        set_aside=tuple(dict.fromkeys(entry for part in parts for entry in part.set_aside)),
        notes=tuple(note for part in parts for note in part.notes),
        warnings=tuple(warning for part in parts for warning in part.warnings),
    )
