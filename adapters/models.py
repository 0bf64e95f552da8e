"""Read one building from whichever kinds of file describe it."""

from collections.abc import Sequence
from pathlib import Path

from schemas.building import Building
from schemas.errors import InputError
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

    return read_ifc(paths, settings)


def _refuse_unreadable(path: Path) -> None:
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the name and the folder.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a model in it, or use `loadpath batch`.")
    if path.suffix.lower() not in (*IFC_SUFFIXES, *CAD_SUFFIXES):
        raise InputError(
            f"{path} is not a model that can be read. Export it as IFC (.ifc, .ifczip) or DXF."
        )
