"""What the report's script shows of each member, packed small: equal things are stored once."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from adapters.reports import tables
from schemas.check import Check
from schemas.design import Design, Element
from schemas.forces import Diagram
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.quantities import Quantities

_UNBOUNDED = 1e12  # JSON has no infinity
_FINE = 1e-3  # of a diagram's extent: a curve keeps its shape to this


class _Pool:
    """Gives equal values one index."""

    def __init__(self) -> None:
        self.values: list[Any] = []
        self._index: dict[str, int] = {}

    def add(self, value: Any) -> int:
        key = repr(value)
        if key not in self._index:
            self._index[key] = len(self.values)
            self.values.append(value)
        return self._index[key]


def _number(value: float) -> float:
    rounded = float(f"{value:.4g}") if math.isfinite(value) else _UNBOUNDED
    return int(rounded) if rounded.is_integer() else rounded


def _loads(loads: Loads) -> list[float]:
    return [round(value, 1) or 0 for value in loads.vector.tolist()]


def member_data(
    design: Design,
    elements: Sequence[Element],
    index: Mapping[str, int],
    each: Mapping[str, Quantities],
) -> dict[str, Any]:
    rules, sheets, diagrams = _Pool(), _Pool(), _Pool()
    paths = defaultdict(list)
    for path in design.load_paths:
        paths[path.source].append([index.get(path.support, -1), *_loads(path.loads)])
    bars: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
    for bar in design.bars:
        bars[bar.element][bar.mark, tables.kind_name(bar.role)] += bar.count
    compared = design.lateral.comparisons if design.lateral else {}
    members = []
    for element in elements:
        member, check = element.member, tables.governing(element)
        members.append(
            {
                "id": member.id,
                "kind": f"{tables.form_of(member)} {tables.kind_name(member.kind)}".strip(),
                "mark": element.mark,
                "storey": member.storey,
                "size": member.size,
                "fc": member.fc_MPa or design.settings.materials.fc_MPa,
                "origin": member.origin,
                "status": element.status,
                "remarks": element.remarks,
                "used": _number(check.utilisation) if check else None,
                "governs": element.checks.index(check) if check else None,
                "amounts": [_number(element.concrete_m3), _number(each[member.id].steel_kg)],
                "own": _loads(element.loads),
                "paths": paths[member.id],
                "model": _loads(compared[member.id].model) if member.id in compared else None,
                "checks": sheets.add([_check(each, rules) for each in element.checks]),
                "bars": sheets.add([[*key, count] for key, count in bars[member.id].items()]),
                "diagrams": [diagrams.add(_diagram(each)) for each in element.diagrams],
            }
        )
    return {
        "members": members,
        "rules": rules.values,
        "lists": sheets.values,
        "diagrams": diagrams.values,
        "shapes": {mark: [s.diameter_mm, s.cut_length_mm] for mark, s in design.shapes.items()},
    }


def _check(check: Check, rules: _Pool) -> list[Any]:
    """[rule, passes, demand, capacity, inputs...]; a rule holds the words."""
    rule = [
        check.name,
        check.clause,
        check.combination,
        check.unit,
        check.formula,
        list(check.inputs),
    ]
    numbers = (check.demand, check.capacity, *check.inputs.values())
    return [rules.add(rule), int(check.passes), *map(_number, numbers)]


def _diagram(diagram: Diagram) -> dict[str, Any]:
    curves = [np.reshape(curve, (-1, 2)) for curve in (*diagram.demand, *diagram.capacity)]
    points = np.reshape(np.empty(0) if diagram.points is None else diagram.points, (-1, 2))
    curves, points = [_finite(curve) for curve in curves], _finite(points)
    every = np.concatenate([*curves, points, np.zeros((1, 2))])
    extent = np.maximum(np.ptp(every, axis=0), 1e-9)

    scale = 10.0 ** (3 - np.floor(np.log10(extent)))

    def flat(rows: Array) -> list[float]:
        rounded: list[float] = np.round(np.round(rows * scale) / scale, 6).ravel().tolist()
        return rounded

    def thinned(curve: Array) -> list[float]:
        if len(curve) > 2:
            line = shapely.simplify(
                shapely.linestrings(curve / extent), _FINE, preserve_topology=False
            )
            curve = shapely.get_coordinates(line) * extent
        return flat(curve)

    # Points that would be drawn on one another are kept once.
    kept = np.unique(np.round(points / extent / (5 * _FINE)), axis=0, return_index=True)[1]
    return {
        "title": diagram.title,
        "labels": [diagram.x_label, diagram.y_label],
        "down": diagram.y_down,
        "demand": [thinned(curve) for curve in curves[: len(diagram.demand)]],
        "capacity": [thinned(curve) for curve in curves[len(diagram.demand) :]],
        "points": flat(points[kept]),
    }


def _finite(rows: Array) -> Array:
    return rows[np.isfinite(rows).all(axis=1)]
