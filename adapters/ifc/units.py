"""The file's unit of length, held against the sizes of storeys, doors and members."""

import math
from collections.abc import Sequence
from pathlib import Path
from statistics import median

import numpy as np

from adapters.ifc.files import File, attribute, every
from adapters.ifc.items import Findings, Item
from schemas.errors import InputError

METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
# The least, usual and most that the median of each size can be in a building, in metres.
_SIZES = {
    "storeys": (2.0, 3.2, 9.0),
    "doors": (1.7, 2.1, 4.5),
    "walls": (1.0, 3.0, 60.0),
    "columns": (0.08, 0.4, 2.0),
    "slabs": (0.04, 0.2, 1.5),
    "beams": (0.1, 0.5, 2.5),
}


def sizes_in(file: File, items: Sequence[Item]) -> dict[str, float]:
    """The median of each telling size, in the file's units."""

    def numbers(kind: str, name: str) -> list[float]:
        values = (attribute(entity, name) for entity in every(file, kind))
        return [value for value in values if isinstance(value, float)]

    def of(kind: str) -> list[Item]:
        return [item for item in items if item.kind == kind][:50]

    steps = np.diff(sorted(set(numbers("IfcBuildingStorey", "Elevation"))))
    samples = {
        "storeys": [float(step) for step in steps if step > 0.4 * np.median(steps)],
        "doors": numbers("IfcDoor", "OverallHeight"),
        "walls": [item.mesh.height for item in of("IfcWall")],
        "columns": [math.sqrt(item.mesh.hull.area) for item in of("IfcColumn")],
        "slabs": [item.mesh.height for item in of("IfcSlab")],
        "beams": [item.mesh.height for item in of("IfcBeam")],
    }
    medians = {name: median(values) for name, values in samples.items() if values}
    return {name: size for name, size in medians.items() if size > 0}


def metres_per_unit(
    stated: float | None, chosen: str | None, sizes: dict[str, float], path: Path, found: Findings
) -> float:
    def fitting(scale: float) -> int:
        return sum(_SIZES[n][0] <= size * scale <= _SIZES[n][2] for n, size in sizes.items())

    def strangeness(name: str) -> tuple[int, float]:
        ratios = (size * METRES[name] / _SIZES[n][1] for n, size in sizes.items())
        return -fitting(METRES[name]), sum(abs(math.log(ratio)) for ratio in ratios)

    def seen(scale: float) -> str:
        return ", ".join(f"{name} of {size * scale:.3g} m" for name, size in sizes.items())

    best = min(METRES, key=strangeness)
    if chosen:
        if sizes and not fitting(METRES[chosen]):
            raise InputError(
                f"{path}: input.unit = {chosen} gives {seen(METRES[chosen])}. "
                f"The model looks as if it were in {best}; correct or remove the setting."
            )
        return METRES[chosen]
    if stated and (2 * fitting(stated) > len(sizes) or fitting(stated) >= fitting(METRES[best])):
        return stated
    if not sizes:
        return 1.0
    claim = f"The file's unit would give {seen(stated)}" if stated else "The file states no unit"
    found.doubt(f"{claim}; it was read in {best}. Set input.unit if that is wrong")
    return METRES[best]
