"""Write and read design.json, in the format that `schemas.document` sets out."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from adapters.validation import refuse_newer
from schemas.bars import Bar
from schemas.check import Check
from schemas.design import Design, Element
from schemas.document import FORMAT, DesignDocument
from schemas.errors import InputError
from schemas.lateral import Action
from schemas.loads import CASES, Loads
from schemas.members import Slab

_UNBOUNDED = 1e12  # JSON has no infinity
_dumps = json.JSONEncoder(
    ensure_ascii=False, allow_nan=False, check_circular=False, separators=(",", ":")
).encode
_IN_METRES = {name: f"{name}_m" for name in ("elevation", "centre_of_mass", "centre_of_rigidity")}


def write_design_json(design: Design, path: Path) -> None:
    """One record a line, so that two designs can be compared with diff."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        for number, (key, value) in enumerate(document(design).items()):
            file.write(",\n" if number else "{\n")
            if isinstance(value, list) and value:
                file.write(f'"{key}": [\n' + ",\n".join(map(_dumps, value)) + "\n]")
            else:
                file.write(f'"{key}": {_dumps(value)}')
        file.write("\n}\n")


def read_design(path: Path) -> DesignDocument:
    """A stored design.json, as typed records."""
    try:
        values = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}. Run the design again.") from None
    refuse_newer(values.get("format") if isinstance(values, dict) else None, FORMAT, path)
    try:
        return DesignDocument.model_validate(values)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"])) or "the file"
        raise InputError(
            f"{path} is not a design.json of format {FORMAT}: in {place}, {fault['msg']}. Run the "
            "design again."
        ) from None


def document(design: Design) -> dict[str, Any]:
    building = design.building
    return {
        "format": FORMAT,
        "name": building.name,
        "settings": design.settings.model_dump(mode="json"),
        "to_source": {
            "turn_deg": round(math.degrees(building.to_source.angle), 9) + 0.0,
            "shift_m": _points([building.to_source.shift])[0],
        },
        "storeys": [
            {"name": s.name, "elevation_m": round(s.elevation, 4)} for s in building.storeys
        ],
        "elements": [_element(element) for element in design.elements.values()],
        "load_paths": [
            {"from": path.source, "to": path.support, "loads_kN": _loads(path.loads)}
            for path in design.load_paths
        ],
        "stranded_kN": {name: _loads(loads) for name, loads in design.stranded.items()},
        "bars": [_bar(bar) for bar in design.bars],
        "set_aside": [{"source_id": s.source_id, "reason": s.reason} for s in building.set_aside],
        "size_changes": [
            {"element": c.member, "before_mm": c.before, "after_mm": c.after, "reason": c.reason}
            for c in design.changes
        ],
        **_lateral(design),
        "assumed": list(design.assumed),
        "assumptions": list(design.assumptions),
        "not_checked": list(design.not_checked),
        "notes": list(building.notes),
        "warnings": list(design.warnings),
    }


def _lateral(design: Design) -> dict[str, Any]:
    lateral = design.lateral
    if lateral is None:
        return {"model_3d": None, "seismic": None, "wind": None, "building_checks": []}
    reactions = {
        name: _loads(comparison.model)
        for name, comparison in lateral.comparisons.items()
        if design.elements[name].member.kind == "footing"
    }
    return {
        "model_3d": {
            "reactions_kN": reactions,
            "modes": [_rounded(asdict(mode)) for mode in lateral.modes],
            "diaphragms": [_rounded(asdict(diaphragm)) for diaphragm in lateral.diaphragms],
            "irregularities": lateral.irregularities,
            "measures": lateral.measures,
        },
        "seismic": lateral.seismic and _action(lateral.seismic),
        "wind": lateral.wind and _action(lateral.wind),
        "building_checks": [_check(check) for check in lateral.checks],
    }


def _action(action: Action) -> dict[str, Any]:
    record: dict[str, Any] = _rounded(asdict(action))
    for name, direction in (("x", action.x), ("y", action.y)):
        record[name]["max_drift_ratio"] = _number(direction.max_drift_ratio)
    return record


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {_IN_METRES.get(key, key): _rounded(inner) for key, inner in value.items()}
    if isinstance(value, tuple | list):
        return [_rounded(inner) for inner in value]
    return _number(value) if isinstance(value, float) else value


def _points(points: Iterable[Sequence[float]], digits: int = 4) -> list[list[float]]:
    scale = 10**digits  # rounding to a whole number is several times quicker
    return [[round(value * scale) / scale for value in point] for point in points]


def _loads(loads: Loads) -> dict[str, float]:
    values = ((case, round(getattr(loads, case), 3) + 0.0) for case in CASES)
    return {case: value for case, value in values if value or case == "D"}


def _number(value: float) -> float:
    return (
        float(f"{value:.6g}") if math.isfinite(value) else -_UNBOUNDED if value < 0 else _UNBOUNDED
    )


def _check(check: Check) -> dict[str, Any]:
    return {
        "name": check.name,
        "clause": check.clause,
        "combination": check.combination,
        "demand": _number(check.demand),
        "capacity": 0.0 if math.isnan(check.capacity) else _number(check.capacity),
        "unit": check.unit,
    }


def _element(element: Element) -> dict[str, Any]:
    member, outline = element.member, element.member.outline
    record = {
        "id": member.id,
        "kind": member.kind,
        "mark": element.mark,
        "storey": member.storey,
        "origin": member.origin,
        "source_ids": member.source_ids,
        "status": element.status,
        "reason": element.reason or None,
        "caution": element.caution or None,
        "size_mm": member.size,
        "system": member.system if isinstance(member, Slab) else getattr(member, "form", None),
        "fc_MPa": member.fc_MPa,
        "outline_m": _points(outline.exterior.coords[:-1]),
        "holes_m": [_points(hole.coords[:-1]) for hole in outline.interiors],
        "bottom_m": round(member.levels[0], 4),
        "top_m": round(member.levels[1], 4),
        "concrete_m3": round(element.concrete_m3, 4),
        "loads_kN": _loads(element.loads),
        "checks": [_check(check) for check in element.checks],
    }
    return {key: value for key, value in record.items() if value is not None}


def _bar(bar: Bar) -> dict[str, Any]:
    spread = (
        {"step_m": _points([bar.step], 6)[0]}
        if bar.last_path is None
        else {"last_path_m": _points(bar.last_path)}
    )
    return {
        "element": bar.element,
        "mark": bar.mark,
        "type": bar.type,
        "role": bar.role,
        "diameter_mm": int(bar.diameter_mm),
        "count": int(bar.count),
        "path_m": _points(bar.path),
        **spread,
        "cut_length_m": bar.cut_length,
    }
