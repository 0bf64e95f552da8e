"""Seeded architects' plans that vary in shape, unit, rotation, language and drafting style."""

import math
import random
from dataclasses import dataclass
from itertools import accumulate, product

import shapely

from sample_models.drafting import AIA, UNITS, Draftsman, Floor, Style

_ROLES = ("wall", "door", "window", "column", "stair", "rail", "furniture", "grid")
LANGUAGES = {
    "Walls Doors Windows Columns Stairs Railing Furniture Grid": (
        "BASEMENT PLAN|GROUND FLOOR PLAN|FIRST FLOOR PLAN|2ND FLOOR|SECTION A-A|Office|Courtyard"
    ),
    "جدران أبواب شبابيك أعمدة درج درابزين أثاث محاور": (
        "مسقط القبو|مسقط الطابق الأرضي|مسقط الطابق الأول|مسقط الطابق الثاني|مقطع أ-أ|مكتب|فناء"
    ),
    "DUVAR KAPI PENCERE KOLON MERDİVEN KORKULUK TEFRİŞ AKS": (
        "BODRUM KAT PLANI|ZEMİN KAT PLANI|1. KAT PLANI|2. KAT PLANI|A-A KESİTİ|Ofis|Avlu"
    ),
    "MUROS PUERTAS VENTANAS PILARES ESCALERA BARANDILLA MOBILIARIO EJES": (
        "PLANTA SÓTANO|PLANTA BAJA|PLANTA PRIMERA|PLANTA SEGUNDA|SECCIÓN A|Oficina|Patio"
    ),
    "Wände Türen Fenster Stützen Treppe Geländer Möbel Achsen": (
        "Grundriss KG|Grundriss EG|Grundriss 1. OG|Grundriss 2. OG|Schnitt A-A|Büro|Innenhof"
    ),
    "Стены Двери Окна Колонны Лестницы Ограждения Мебель Оси": (
        "План подвала|План 1 этажа|План 2 этажа|План 3 этажа|Разрез 1-1|Офис|Двор"
    ),
    "墙体 门 窗 柱 楼梯 栏杆 家具 轴线": (
        "地下一层平面图|一层平面图|二层平面图|三层平面图|剖面图|办公室|庭院"
    ),
}
SHAPES = ("rectangle", "L", "U", "T", "courtyard", "skew", "bent")


@dataclass(frozen=True)
class Truth:
    """What the drawing shows."""

    description: str
    storeys: int
    area_m2: float  # of the lowest plan, to the axes of its outer walls
    columns: int


class _House:
    """Rooms on a grid of cells, which `at` may shear or bend."""

    def __init__(self, chance):
        self.chance = chance
        self.shape = chance.choice(SHAPES)
        self.nx, self.ny = (
            chance.randint(4, 7),
            3 if self.shape != "rectangle" else chance.randint(2, 3),
        )
        widths = [round(chance.uniform(3.2, 6.4), 1) for _ in range(self.nx)]
        depths = [round(chance.uniform(3.4, 6.2), 1) for _ in range(self.ny)]
        widths[1], depths[0] = 3.0, 5.6  # the stair
        self.xs, self.ys = [0, *accumulate(widths)], [0, *accumulate(depths)]
        self.cells = [c for c in product(range(self.nx), range(self.ny)) if self._is_built(*c)]
        self.court = {(2, 1)} if self.shape == "courtyard" else set()
        self.outer, self.inner = chance.choice((0.2, 0.25, 0.3)), chance.choice((0.1, 0.15, 0.2))
        self.has_columns = chance.random() < 0.4
        self.balcony = chance.random() < 0.4
        self.skew = chance.uniform(0.15, 0.35)

    def _is_built(self, i, j):
        end = i in (0, self.nx - 1)
        cut = {"L": i > self.nx // 2 and j > 0, "U": not end and j == 2, "T": end and j > 0}
        return not cut.get(self.shape, False)

    def at(self, i, j):
        x, y = self.xs[i], self.ys[j]
        if self.shape == "skew" and i == self.nx:
            return (x + self.skew * y, y)
        if self.shape == "bent" and i >= 3:  # the wing turns about a mitred wall
            turn = 2 * self.skew
            mitre, beyond = self.xs[3] + y * math.tan(turn / 2), x - self.xs[3]
            if i == 3:
                return (mitre, y)
            beyond += self.ys[-1] * math.tan(turn / 2)
            cos, sin = math.cos(turn), math.sin(turn)
            return (self.xs[3] + beyond * cos + y * sin, y * cos - beyond * sin)
        return (x, y)

    def area(self):
        return sum(self._cell(i, j).area for i, j in self.cells if (i, j) not in self.court)

    def _cell(self, i, j):
        return shapely.Polygon([self.at(i + a, j + b) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))])

    def floor(self, title, words, upstairs, set_back, blind):
        floor = Floor(title)
        cells = {c for c in self.cells if not (set_back and c[0] == self.nx - 1)} - self.court
        for i, j in product(range(self.nx + 1), range(self.ny + 1)):
            for other, far in (((i, j - 1), (i + 1, j)), ((i - 1, j), (i, j + 1))):
                sides = ((i, j) in cells) + (other in cells)
                if sides:
                    stair = (1, 0) in ((i, j), other) and j == 0
                    self._wall(
                        floor, self.at(i, j), self.at(*far), sides, stair, blind and sides == 1
                    )
            if self.has_columns and cells & set(product((i - 1, i), (j - 1, j))):
                floor.columns.append((*self.at(i, j), 0.4, 0.5))
        half = max(self.inner, 0.2) / 2
        floor.stairs.append(
            (self.xs[1] + half, 4.2 + self.outer / 2, self.xs[2] - half, self.outer / 2)
        )
        for cell in sorted(cells - {(1, 0)} | self.court):
            x, y = self._cell(*cell).centroid.coords[0]
            floor.names.append((words[cell in self.court], x, y))
            floor.tables += [(x, y)] * (cell not in self.court and self.chance.random() < 0.3)
        if self.balcony and upstairs:
            face = -self.outer / 2
            floor.rails.append([(0, face), (0, -1.6), (self.xs[1], -1.6), (self.xs[1], face)])
        return floor

    def _wall(self, floor, a, b, sides, stair, blind):
        line, chance = shapely.LineString([a, b]), self.chance
        floor.walls.append((a, b, self.outer if sides == 1 else 0.2 if stair else self.inner))

        def opening(start, width):
            return tuple(line.interpolate(s).coords[0] for s in (start, start + width))

        if stair or blind:
            return
        if sides == 2 and (chance.random() < 0.6 or line.length < 3.05):
            floor.doors.append(opening(chance.uniform(0.45, line.length - 1.35), 0.9))
        elif sides == 1 and chance.random() < 0.8:
            width = chance.uniform(1.0, line.length - 1.6)
            floor.windows.append(opening((line.length - width) / 2, width))


def _style(chance, names):
    unit = chance.choice(list(UNITS))
    layers = {**AIA, **dict(zip(_ROLES, names.split(), strict=True))}
    naming = chance.choice(("own", "own", "aia", "xref", "shared", "numbers"))
    walls = chance.choice(("lines", "lines", "outlines", "hatched", "single", "wide", "mline"))
    columns = chance.choice(("polyline", "open", "lines", "hatch", "solid", "block"))
    if naming == "aia":
        layers = AIA
    elif naming == "xref":
        layers = {role: f"plan-01$0${name}" for role, name in AIA.items()}
    elif naming == "shared":
        layers, columns = {**layers, "column": chance.choice((layers["wall"], "0"))}, "hatch"
    elif naming == "numbers":
        layers = {role: str(number) for number, role in enumerate(AIA)}
    version = chance.choice(("R2000", "R2004", "R2010", "R2018"))
    if walls in ("lines", "outlines", "single") and columns != "hatch" and naming == "aia":
        version = "R12"
    return naming, Style(
        unit=unit,
        header=chance.choice((unit, chance.choice(list(UNITS)))),
        version=version,
        layers=layers,
        walls=walls,
        columns=columns,
        door_blocks=chance.random() < 0.5,
        turn=chance.choice((0.0, 0.0, chance.uniform(0, math.tau))),
    )


def write_plans(seed, path):
    chance = random.Random(seed)
    house = _House(chance)
    names = chance.choice(list(LANGUAGES))
    *titles, section, room, court = LANGUAGES[names].split("|")
    naming, style = _style(chance, names)
    first = 0 if chance.random() < 0.25 else 1
    count = chance.randint(2 - first, len(titles) - first)
    stepped = count > 1 and chance.random() < 0.3
    floors = [
        house.floor(titles[n], (room, court), n > 1, stepped and n == first + count - 1, n == 0)
        for n in range(first, first + count)
    ]
    drawings = [*floors, *[_section(section, house)] * (chance.random() < 0.3)]
    chance.shuffle(drawings)
    draftsman = Draftsman(style)
    pitch = 2 * math.hypot(house.xs[-1], house.ys[-1]) + 12
    x, y = chance.choice(((0.0, 0.0), (171_000.0, 1_105_000.0)))
    for place, drawing in enumerate(drawings):
        draftsman.draw(drawing, (x + pitch * (place % 3), y - pitch * (place // 3)))
    draftsman.save(path, binary=chance.random() < 0.2)
    description = (
        f"{house.shape}, {style.unit}, {naming} layers, walls as {style.walls}, "
        f"{style.columns if house.has_columns else 'no'} columns, "
        f"turned {math.degrees(style.turn):.0f}°, {count} plans"
    )
    return Truth(description, count, house.area(), len(floors[0].columns))


def _section(title, house):
    section = Floor(title)
    for level in (0.0, 3.2):
        right = house.xs[-1]
        section.outline([(0, level), (right, level), (right, level + 3.2), (0, level + 3.2)], 0.25)
    return section
