"""Read one building from whichever kinds of file describe it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from adapters.text import legible
from schemas.building import Building
from schemas.errors import InputError
from schemas.members import Slab
from schemas.settings import Settings

IFC_SUFFIXES = (".ifc", ".ifczip")
CAD_SUFFIXES = (".dxf", ".dwg")
MAX_FLOOR_M2 = 100_000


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

        building = read_dxf(plans, settings)
    else:
        from adapters.ifc import read_ifc

        building = read_ifc(paths, settings)
    _refuse_too_wide(building, paths[0])
    return replace(
        building,
        name=legible(building.name),
        notes=tuple(map(legible, building.notes)),
        warnings=tuple(map(legible, building.warnings)),
    )


def _refuse_too_wide(building: Building, path: Path) -> None:
    """Refuse now what would take hours to frame before it proved too large to mesh."""
    areas: dict[int, float] = defaultdict(float)
    for slab in building.every(Slab):
        if not slab.on_ground:
            areas[round(slab.top)] += slab.plan.area
    if (largest := max(areas.values(), default=0.0)) > MAX_FLOOR_M2:
        raise InputError(
            f"{path} has a floor of {largest:,.0f} m²; the limit for one mesh is "
            f"{MAX_FLOOR_M2:,} m². Check input.unit, or split the model at its joints."
        )


def _refuse_unreadable(path: Path) -> None:
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the name and the folder.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a model in it, or use `loadpath batch`.")
    if path.suffix.lower() not in (*IFC_SUFFIXES, *CAD_SUFFIXES):
        raise InputError(
            f"{path} is not a model that can be read. Export it as IFC (.ifc, .ifczip) or DXF."
        )
