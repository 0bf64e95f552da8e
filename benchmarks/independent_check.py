"""Recompute seven members by hand methods from design.json alone, with none of Loadpath's code.

    python benchmarks/independent_check.py OUT_FOLDER

Section strengths are in N and mm, the rest in kN and m. The rules are those of ACI 318M-14.
"""

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

Array = NDArray[np.float64]
Record = dict[str, Any]
UP = np.array([0.0, 0.0, 1.0])
LARGE_DIFFERENCE = 0.15
_PIECES = 20  # a load on a footing is spread over its foot in so many


class Line(NamedTuple):
    """A demand and a capacity by hand, and the name of the design's check to set beside them."""

    element: Record
    check: str
    demand: float
    capacity: float


class Box(NamedTuple):
    """The least rectangle round an element; `along` is its longer way."""

    centre: Array
    along: Array
    length: float
    width: float

    @property
    def across(self) -> Array:
        return np.array([-self.along[1], self.along[0]])


def plan(element: Record) -> shapely.Polygon:
    return shapely.Polygon(element["outline_m"], element["holes_m"])


def box(element: Record) -> Box:
    corners = np.array(plan(element).minimum_rotated_rectangle.exterior.coords[:4])
    short, long = sorted(np.diff(corners[:3], axis=0), key=lambda side: math.hypot(*side))
    return Box(corners.mean(0), long / math.hypot(*long), math.hypot(*long), math.hypot(*short))


def height(element: Record) -> float:
    return float(element["top_m"] - element["bottom_m"])


def factored(*loads: Record) -> float:
    d, live, roof, snow = (sum(each.get(c, 0.0) for each in loads) for c in ("D", "L", "Lr", "S"))
    roof = max(roof, snow)
    return float(max(1.4 * d, 1.2 * d + 1.6 * live + 0.5 * roof, 1.2 * d + live + 1.6 * roof))


def ours(element: Record, name: str) -> Record | None:
    return next((check for check in element["checks"] if check["name"] == name), None)


def interaction(b: float, h: float, bars: Array, fc: float, fy: float) -> tuple[Array, Array]:
    """phi Pn in kN and phi Mn in kNm as the neutral axis deepens; `bars` are (depth, area)."""
    depths, areas = bars.T
    c = h * np.geomspace(0.003, 6.0, 900)[:, None]
    block = np.minimum(np.clip(0.85 - 0.05 * (fc - 28) / 7, 0.65, 0.85) * c, h)
    stress = np.clip(600 * (c - depths) / c, -fy, fy) - 0.85 * fc * (depths < block)
    concrete = 0.85 * fc * b * block[:, 0]
    p = concrete + stress @ areas
    m = concrete * (h - block[:, 0]) / 2 + stress @ (areas * (h / 2 - depths))
    phi = np.interp(0.003 * (depths.max() / c[:, 0] - 1), [fy / 2e5, 0.005], [0.65, 0.9])
    cap = 0.8 * 0.65 * (0.85 * fc * (b * h - areas.sum()) + fy * areas.sum())
    return np.minimum(phi * p, cap) / 1e3, phi * m / 1e6


class Building:
    def __init__(self, folder: Path) -> None:
        self.file = json.loads((folder / "design.json").read_text(encoding="utf-8"))
        self.settings = self.file["settings"]
        self.fy = float(self.settings["materials"]["fy_MPa"])
        self.elements = {element["id"]: element for element in self.file["elements"]}

    def fc(self, element: Record) -> float:
        return float(element.get("fc_MPa") or self.settings["materials"]["fc_MPa"])

    def every(self, kind: str, system: str | None = None) -> list[Record]:
        found = (e for e in self.elements.values() if e["kind"] == kind and e["checks"])
        return [element for element in found if system in (None, element.get("system"))]

    def paths(self, end: str, element: Record) -> list[Record]:
        return [path for path in self.file["load_paths"] if path[end] == element["id"]]

    def handed_on(self, element: Record) -> list[Record]:
        return [path["loads_kN"] for path in self.paths("from", element)]

    def bars(self, element: Record, *roles: str) -> list[Record]:
        own = (bar for bar in self.file["bars"] if bar["element"] == element["id"])
        return [bar for bar in own if bar["role"] in roles]

    def cut(self, element: Record, at: Array, normal: Array, *roles: str) -> Array:
        """(x, y, z, area) where a plane cuts the bars that lie in an element, whoever owns them."""
        rows = [np.empty((0, 4))]
        for bar in self.file["bars"]:
            if bar["role"] in roles and self.elements[bar["element"]]["kind"] == element["kind"]:
                first, steps = np.array(bar["path_m"]), bar["count"] - 1
                last = bar.get("last_path_m") or first + steps * np.array(bar.get("step_m", 0.0))
                paths = np.linspace(first, last, steps + 1)
                a, b = paths[:, :-1].reshape(-1, 3), paths[:, 1:].reshape(-1, 3)
                sa, sb = (a - at) @ normal, (b - at) @ normal
                hit = (sa <= 0) != (sb <= 0)
                points = a[hit] + (sa[hit] / (sa[hit] - sb[hit]))[:, None] * (b - a)[hit]
                rows.append(np.c_[points, np.full(len(points), area(bar))])
        x, y, z, _ = (found := np.vstack(rows)).T
        inside = shapely.contains_xy(plan(element), x, y)
        return np.asarray(found[inside & (z > element["bottom_m"]) & (z < element["top_m"])])

    def bending(self, element: Record, b: float, cut: Array, sagging: bool) -> tuple[float, float]:
        """0.9 As fy (d - a / 2) in kNm of the bars in the stretched half, and their d."""
        depths = 1e3 * (
            element["top_m"] - cut[:, 2] if sagging else cut[:, 2] - element["bottom_m"]
        )
        areas = cut[:, 3] * (depths > 500 * height(element))
        if not areas.any():
            return 0.0, 0.0
        d, force = float(np.average(depths, weights=areas)), float(areas.sum()) * self.fy
        return 0.9 * force * (d - force / (1.7 * self.fc(element) * b)) / 1e6, d

    def concrete_shear(self, element: Record, b: float, d: float) -> float:
        return 0.75 * 0.17 * math.sqrt(self.fc(element)) * b * d / 1e3


def area(bar: Record) -> float:
    return float(math.pi * bar["diameter_mm"] ** 2 / 4)


def level(vector: Array) -> Array:
    return np.append(vector, 0.0)


def rib(building: Building) -> Iterator[Line]:
    """The middle rib of the heaviest rectangular panel, by the coefficients of 6.5."""
    panels = [p for p in building.every("slab", "ribbed") if len(p["outline_m"]) == 4]
    for panel in sorted(panels, key=lambda p: -factored(p["loads_kN"]))[:1]:
        floor, centre = building.settings["floor"], box(panel).centre
        sets = [bar for bar in building.bars(panel, "stirrup") if bar["count"] > 1]
        if not sets:
            return
        step = np.array(max(sets, key=lambda bar: bar["count"])["step_m"][:2])
        along = step / math.hypot(*step)
        across = along[::-1] * (-1, 1)
        offsets = np.array([(np.mean(bar["path_m"], 0)[:2] - centre) @ across for bar in sets])
        middle = offsets[np.abs(offsets).argmin()]
        supports = [building.elements[path["to"]] for path in building.paths("from", panel)]
        line = shapely.LineString([centre - 50 * along, centre + 50 * along]) & plan(panel)
        clear = line.difference(shapely.union_all([plan(each) for each in supports])).length
        spacing = floor["rib_width_mm"] + floor["block_width_mm"]
        wu = factored(panel["loads_kN"]) / plan(panel).area * spacing / 1e3
        cut = building.cut(panel, level(centre), level(along), "bottom")
        cut = cut[np.abs((cut[:, :2] - centre) @ across - middle) < spacing / 3e3]
        strength, d = building.bending(panel, spacing, cut, sagging=True)
        yield Line(panel, "rib: sagging", wu * clear**2 / 14, strength)
        vc = 1.1 * building.concrete_shear(panel, floor["rib_width_mm"], d)
        yield Line(panel, "rib: shear", wu * (1.15 * clear / 2 - d / 1e3), vc)


def hidden_beam(building: Building) -> Iterator[Line]:
    """The heaviest that spans between two columns, under gravity alone, by 6.5."""
    found = []
    for beam in building.every("beam"):
        supports = [building.elements[path["to"]] for path in building.paths("from", beam)]
        if box(beam).width > height(beam) and [s["kind"] for s in supports] == ["column"] * 2:
            found.append((factored(*building.handed_on(beam)), beam, supports))
    for load, beam, supports in sorted(found, key=lambda each: -each[0])[:1]:
        shape, clear = box(beam), plan(supports[0]).distance(plan(supports[1]))
        wu, b = load / math.dist(*(box(s).centre for s in supports)), shape.width * 1e3
        ends = [(np.array(s["outline_m"]) - shape.centre) @ shape.along for s in supports]
        faces = np.array([min(map(max, ends)) + 0.01, max(map(min, ends)) - 0.01])
        cuts = [
            building.cut(beam, level(shape.centre + at * shape.along), level(shape.along), role)
            for at, role in ((faces.mean(), "bottom"), (faces[0], "top"), (faces[1], "top"))
        ]
        others = [building.elements[p["from"]] for s in supports for p in building.paths("to", s)]
        in_line = sum(o["kind"] == "beam" and abs(box(o).along @ shape.along) > 0.9 for o in others)
        sag, hog, extra = (16, 11, 1.0) if in_line == 4 else (14, 10, 1.15)
        yield Line(
            beam, "sagging", wu * clear**2 / sag, building.bending(beam, b, cuts[0], True)[0]
        )
        names = ("hogging at the start", "hogging at the end")
        worse = max(names, key=lambda name: (ours(beam, name) or {"demand": 0})["demand"])
        strength, d = max(building.bending(beam, b, cut, False) for cut in cuts[1:])
        yield Line(beam, worse, wu * clear**2 / hog, strength)
        legs = building.cut(beam, UP * (beam["top_m"] - height(beam) / 2), UP, "stirrup")
        hinge = np.abs((legs[:, :2] - shape.centre) @ shape.along - faces[0] - d / 1e3) < d / 1e3
        vs = 0.75 * legs[hinge, 3].sum() / 2 * building.fy / 1e3
        vu = wu * (extra * clear / 2 - d / 1e3)
        yield Line(beam, "shear", vu, building.concrete_shear(beam, b, d) + vs)


def column_head(building: Building) -> Iterator[Line]:
    """The heaviest inner column of a flat plate, with 15% added for moment transfer."""
    found = []
    flats = building.every("slab", "flat")
    for column in building.every("column"):
        paths = building.paths("to", column)
        kinds = {building.elements[path["from"]]["kind"] for path in paths}
        near = [s for s in flats if abs(s["top_m"] - column["top_m"]) < 0.01]
        name = f"punching at {column['id']}"
        slab = next((s for s in near if ours(s, name)), None)
        if slab and kinds <= {"slab", "column"}:
            floor = shapely.union_all([plan(s).buffer(0.01) for s in near])
            if floor.covers(plan(column).buffer(1.5)):
                loads = [p["loads_kN"] for p in paths if p["from"] in {s["id"] for s in near}]
                found.append((factored(*loads), name, column, slab))
    for vu, name, column, slab in sorted(found, key=lambda each: -each[0])[:1]:
        d, shape = height(slab) * 1e3 - building.settings["cover"]["slab_mm"] - 16, box(column)
        b0 = plan(column).buffer(d / 2e3, join_style="mitre").length * 1e3
        least = min(0.33, 0.17 * (1 + 2 * shape.width / shape.length), 0.083 * (2 + 40 * d / b0))
        yield Line(slab, name, 1.15e3 * vu / (b0 * d), 0.75 * least * math.sqrt(building.fc(slab)))


def slender_column(building: Building) -> Iterator[Line]:
    """The rectangle with the largest magnifier: braced, k = 1, Cm = 1 and the least moment."""
    found = [
        (check["demand"], check["name"], column)
        for column in building.every("column")
        for check in column["checks"]
        if check["name"].startswith("slenderness") and len(column["outline_m"]) == 4
    ]
    for _, name, column in sorted(found, key=lambda each: -each[0])[:1]:
        shape, loads, fc = box(column), building.handed_on(column), building.fc(column)
        held = [building.elements[path["from"]] for path in building.paths("to", column)]
        floors = [height(each) for each in held if each["kind"] in ("slab", "beam")]
        lu, b, h = (height(column) - min(floors, default=0.0)) * 1e3, shape.length, shape.width
        pu = factored(*loads)
        sustained = min(1.2 * sum(each["D"] for each in loads) / pu, 1.0)
        stiffness = 0.4 * 4700 * math.sqrt(fc) * 1e12 * b * h**3 / 12 / (1 + sustained)
        magnifier = 1 / max(1 - pu * 1e3 / (0.75 * math.pi**2 * stiffness / lu**2), 1e-3)
        yield Line(column, name, magnifier, 1.4)
        cut = building.cut(column, UP * (column["top_m"] - 0.25 * height(column)), UP, "vertical")
        bars = np.c_[1e3 * (h / 2 + (cut[:, :2] - shape.centre) @ shape.across), cut[:, 3]]
        p, m = interaction(b * 1e3, h * 1e3, bars, fc, building.fy)
        strength = p[m >= p * magnifier * (0.015 + 0.03 * h)].max()
        name = "axial and bending, between the ends"
        by_force = (ours(column, name) or {}).get("unit") == "kN"
        yield Line(column, name if by_force else "axial load, kN", pu, float(strength))


def core_wall(building: Building) -> Iterator[Line]:
    """The longest solid wall over the base, sharing the shear by rigidity, and then its core."""
    quake = building.file["seismic"]
    if not quake or not quake["x"]["storeys"]:
        return
    first = quake["x"]["storeys"][0]["elevation_m"]
    walls = [wall for wall in building.every("wall") if abs(wall["top_m"] - first) < 0.01]
    solid = [wall for wall in walls if not building.bars(wall, "stirrup")]
    for wall in sorted(solid, key=lambda each: -box(each).length)[:1]:
        shape, tall = box(wall), quake["x"]["storeys"][-1]["elevation_m"] - wall["bottom_m"]

        def rigidity(other: Record, way: Array = shape.along, tall: float = tall) -> float:
            aspect = 2 / 3 * tall / (its := box(other)).length
            return float(its.width / (4 * aspect**3 + 3 * aspect) * (its.along @ way) ** 2)

        share = rigidity(wall) / sum(map(rigidity, walls))
        action = quake["xy"[int(np.abs(shape.along).argmax())]]
        t, lw = shape.width * 1e3, shape.length * 1e3
        ties = building.cut(wall, level(shape.centre), level(shape.along), "horizontal")
        vs = 0.75 * ties[:, 3].sum() / height(wall) * building.fy * 0.8 * shape.length / 1e3
        vc = building.concrete_shear(wall, t, 0.8 * lw)
        yield Line(wall, "shear in its plane", share * action["base_shear_kN"], vc + vs)
        yield whole_core(building, wall, walls, action["overturning_kNm"])


def whole_core(building: Building, wall: Record, walls: list[Record], overturning: float) -> Line:
    """The walls joined to one as a single plastic section, taking its share by second moment."""
    way, size = box(wall).along, 0.05
    cores = shapely.get_parts(shapely.union_all([plan(each).buffer(0.001) for each in walls]))
    fibres = []
    for core in cores:
        left, low, right, high = core.bounds
        grid = np.mgrid[left + size / 2 : right : size, low + size / 2 : high : size].reshape(2, -1)
        fibres.append(way @ grid[:, shapely.contains_xy(core, *grid)])
    own = int(shapely.intersects(cores, plan(wall)).argmax())
    inertias = [len(each) * each.var() for each in fibres]
    joined = [each for each in walls if plan(each).intersects(cores[own])]
    at = UP * (wall["top_m"] - 0.4 * height(wall))
    bars = np.unique(np.vstack([building.cut(each, at, UP, "vertical") for each in joined]), axis=0)
    dead = 0.9 * sum(loads["D"] for each in joined for loads in building.handed_on(each))
    strengths = []
    for sign in (1, -1):
        concrete = np.sort(sign * (fibres[own] - fibres[own].mean()))[::-1]
        steel, pulls = (
            sign * (bars[:, :2] @ way - fibres[own].mean()),
            bars[:, 3] * building.fy / 1e3,
        )
        push = 0.85e3 * building.fc(wall) * size**2
        block = concrete[: round((dead / 0.9 + pulls.sum()) / push)]
        strengths.append(0.9 * (push * block.sum() - pulls @ steel))
    demand = overturning * inertias[own] / sum(inertias)
    return Line(wall, "bending of the whole core, kNm", float(demand), float(min(strengths)))


def stair(building: Building) -> Iterator[Line]:
    """The first flight of the heaviest, with an equal share of its load spread along its bars."""
    for each in sorted(building.every("stair"), key=lambda s: -factored(s["loads_kN"]))[:1]:
        flights = sum(
            c["name"].startswith("flight") and "bending" in c["name"] for c in each["checks"]
        )
        bars = building.bars(each, "bottom")
        step = np.array(bars[0]["step_m"][:2])
        across = step / math.hypot(*step)
        start = np.array(bars[0]["path_m"][0][:2])
        lane = [bar for bar in bars if abs((bar["path_m"][0][:2] - start) @ across) < 0.1]
        points = np.concatenate([bar["path_m"] for bar in lane])[:, :2]
        span = float(np.ptp(points @ (across[::-1] * (-1, 1)))) - 0.14  # to the bearings' middles
        load, b = factored(each["loads_kN"]) / flights, 1e3 * bars[0]["count"] * math.hypot(*step)
        d = (
            float(each["size_mm"])
            - building.settings["cover"]["slab_mm"]
            - bars[0]["diameter_mm"] / 2
        )
        force = bars[0]["count"] * area(bars[0]) * building.fy
        strength = 0.9 * force * (d - force / (1.7 * building.fc(each) * b)) / 1e6
        yield Line(each, "flight 1: bending", load * span / 8, strength)
        yield Line(each, "flight 1: shear", load / 2, building.concrete_shear(each, b, d))


def combined_footing(building: Building) -> Iterator[Line]:
    """The one whose load is most from columns, as a rigid beam under gravity."""
    found = []
    for footing in building.every("footing", "combined"):
        paths = building.paths("to", footing)
        columns = [p for p in paths if building.elements[p["from"]]["kind"] == "column"]
        share = factored(*(p["loads_kN"] for p in columns)) / factored(*building.handed_on(footing))
        found.append((share, footing, paths))
    for _, footing, paths in sorted(found, key=lambda each: -each[0])[:1]:
        shape = box(footing)
        feet = [plan(building.elements[path["from"]]) & plan(footing) for path in paths]
        ends = [(shapely.get_coordinates(foot) - shape.centre) @ shape.along for foot in feet]
        at = np.concatenate([np.linspace(each.min(), each.max(), _PIECES) for each in ends])
        length = shape.length
        service = np.repeat([sum(path["loads_kN"].values()) / _PIECES for path in paths], _PIECES)
        mean = (service.sum() + footing["loads_kN"]["D"]) / (length * shape.width)
        peak = mean + 6 * abs(service @ at) / (shape.width * length**2)
        yield Line(footing, "soil bearing", peak, building.settings["soil"]["allowable_kPa"])
        loads = np.repeat([factored(path["loads_kN"]) / _PIECES for path in paths], _PIECES)
        x = np.linspace(0, length, 201)
        tilt = 12 * (loads @ at) / length**3
        end = loads.sum() / length - tilt * length / 2
        past = np.maximum(x[:, None] - at - length / 2, 0.0)
        moments = end * x**2 / 2 + tilt * x**3 / 6 - past @ loads
        for face, sign in (("bottom", 1), ("top", -1)):
            worst = int((sign * moments).argmax())
            if sign * moments[worst] > 1:
                place = level(shape.centre + (x[worst] - length / 2) * shape.along)
                cut = building.cut(footing, place, level(shape.along), face)
                strength = building.bending(footing, shape.width * 1e3, cut, sign > 0)[0]
                name, moment = f"flexure, {face} bars along", sign * moments[worst]
                yield Line(footing, name, moment / shape.width, strength / shape.width)


def beside(by_hand: float, designed: float | None) -> str:
    if designed is None:
        return f"{by_hand:.0f} | none"
    far = abs(by_hand - designed) > LARGE_DIFFERENCE * abs(designed)
    return f"{round(by_hand, 2):.4g} | {round(designed, 2):.4g}{' *' if far else ''}"


def main(folder: Path) -> None:
    building = Building(folder)
    print("| Member | Check | Demand by hand | Ours | Capacity by hand | Ours | Our combination |")
    print("|---" * 7 + "|")
    members = (rib, hidden_beam, column_head, slender_column, core_wall, stair, combined_footing)
    for method in members:
        title, lines = method.__name__.replace("_", " ").capitalize(), list(method(building))
        if not lines:
            print(f"| {title} | none in this building |")
        for line in lines:
            check = ours(line.element, line.check) or {}
            print(
                f"| {title} {line.element['id']} | {line.check} {check.get('unit', '')} "
                f"| {beside(line.demand, check.get('demand'))} "
                f"| {beside(line.capacity, check.get('capacity'))} "
                f"| {check.get('combination', '')} |"
            )
    print(f"\n* differs by over {LARGE_DIFFERENCE:.0%}")


if __name__ == "__main__":
    if len(sys.argv) != 2 or not (Path(sys.argv[1]) / "design.json").is_file():
        sys.exit("Give the folder that holds design.json.")
    main(Path(sys.argv[1]))
