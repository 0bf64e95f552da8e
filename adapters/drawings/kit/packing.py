"""Views that stay together, and their places on sheets."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby

from adapters.drawings.kit.items import Box, Text
from adapters.drawings.kit.view import View
from schemas.geometry import Point

GAP_MM = 10.0  # between details
NEAR_MM = 6.0  # between the views of one detail
MOST_VIEWS = 60  # AutoCAD shows 64 viewports at once
SCALES = (10, 20, 25, 50, 75, 100, 150, 200, 250, 500, 1000, 2000, 5000)
_OPEN_SHEETS = 12  # a detail may go back this far to fill a gap
_ROOMY = 0.3  # a sheet with this share in one empty piece is shared with the next subject
_REFERENCE = re.compile(r"S-[\ue000-\uf8ff]{2}")
_MARK, _PART = re.compile(r"^(?!Section)\D* ([A-Z]{1,3})([0-9]{1,6})$"), re.compile(r", part \d+$")
_PRIVATE, _PRIVATE_SPAN = 0xE000, 0x1000


@dataclass(frozen=True, slots=True)
class Placed:
    view: View
    shift: Point  # added to the view's paper coordinates

    @property
    def box(self) -> Box:
        x0, y0, x1, y1 = self.view.paper_box
        return (x0 + self.shift[0], y0 + self.shift[1], x1 + self.shift[0], y1 + self.shift[1])


@dataclass(frozen=True, slots=True)
class Detail:
    """Views hung from a top left corner at the origin."""

    name: str  # for bookmarks and references; may be empty
    views: tuple[Placed, ...]
    follows: bool = False  # it goes on the sheet of the detail before it if it can

    @property
    def size(self) -> Point:
        return (max(v.box[2] for v in self.views), -min(v.box[1] for v in self.views))


@dataclass(frozen=True, slots=True)
class Series:
    """Details of one subject. They start a sheet unless the one before has room to spare."""

    title: str
    details: Sequence[Detail]
    back: int = 0  # they may also fill gaps on this many of the sheets before


@dataclass(slots=True)
class Sheet:
    number: str
    free: list[Box]
    subjects: dict[str, list[str]] = field(default_factory=dict)  # the details of each series
    views: list[Placed] = field(default_factory=list)
    contents: list[tuple[str, Box]] = field(default_factory=list)

    @property
    def title(self) -> str:
        return "; ".join(_summary(title, names) for title, names in self.subjects.items())

    @property
    def scales(self) -> list[int]:
        return sorted({placed.view.scale for placed in self.views if placed.view.scale})


def fitted(draw: Callable[[int], View], scale: int, room: Point) -> View:
    """The view at `scale`, or at the largest smaller scale that fits."""
    for option in (s for s in SCALES if s >= scale):
        if (view := draw(option)).fits(room):
            break
    return view


def arrange(name: str, views: Iterable[View], room: Point) -> list[Detail]:
    """Views packed from the top left as tightly as they go; several details if they overflow."""
    views = [view for view in views if view.items]
    if not views:
        return []
    widest = max(view.size[0] for view in views)
    beside = accumulate((view.size[0] + NEAR_MM for view in views[1:4]), initial=views[0].size[0])
    below = accumulate(view.size[0] + NEAR_MM for view in views[1:])
    widths = {min(max(width, widest), max(room[0], widest)) for width in (*beside, *below)}
    options = [_flowed(name, views, (width, room[1])) for width in sorted(widths)]
    return min(options, key=lambda details: (len(details), sum(map(_bulk, details))))


def _bulk(detail: Detail) -> float:
    """The paper that a detail takes, a tall one counting for a little more."""
    width, height = _padded(detail)
    return (width + 2 * GAP_MM) * height


def _flowed(name: str, views: Sequence[View], room: Point) -> list[Detail]:
    whole = (0.0, -room[1] - NEAR_MM, room[0] + NEAR_MM + 0.01, 0.0)
    groups: list[list[Placed]] = [[]]
    free = [whole]
    for view in views:
        size = (view.size[0] + NEAR_MM, view.size[1] + NEAR_MM)
        corner = _corner(free, size)
        if groups[-1] and (corner is None or len(groups[-1]) >= MOST_VIEWS):
            groups.append([])
            free, corner = [whole], None
        x, y = corner or (0.0, 0.0)
        free = _taken(free, (x, y - size[1], x + size[0], y))
        groups[-1].append(Placed(view, (x - view.paper_box[0], y - view.paper_box[3])))
    return [Detail(name, tuple(group)) for group in groups]


def levelled(views: Sequence[View], level: Sequence[float]) -> None:
    """Give views one height, with the given level of each at the same depth, so they form rows."""
    above = max((view.box[3] - z) * view.k for view, z in zip(views, level, strict=True))
    below = max((z - view.box[1]) * view.k for view, z in zip(views, level, strict=True))
    for view, z in zip(views, level, strict=True):
        view.cover((view.box[0], z + view.mm(above)), (view.box[0], z - view.mm(below)))


def singly(name: str, views: Iterable[View], room: Point) -> list[Detail]:
    return [detail for view in views for detail in arrange(name, [view], room)]


def pack(series: Iterable[Series], area: Box, by_columns: bool = False) -> list[Sheet]:
    """Sheets, not yet numbered, with each detail as high and as far left as it will go."""
    sheets: list[Sheet] = []
    whole = (area[0], area[1] - GAP_MM, area[2] + GAP_MM + 0.01, area[3])
    for subject in series:
        joins = sheets and (_is_roomy(sheets[-1], area) or _holds(sheets[-1], subject.details))
        first = max(len(sheets) - max(bool(joins), subject.back), 0)
        last: list[Sheet] = []
        for detail in subject.details:
            size = _padded(detail)
            for sheet in (
                *last[: detail.follows],
                *sheets[max(first, len(sheets) - _OPEN_SHEETS) :],
            ):
                corner = _corner(sheet.free, size, by_columns)
                if corner and len(sheet.views) + len(detail.views) <= MOST_VIEWS:
                    break
            else:
                sheet, corner = Sheet("", [whole]), (whole[0], whole[3])
                sheets.append(sheet)
            _put(sheet, detail, corner, subject.title)
            last = last if detail.follows else [sheet]
    return sheets


def centre(sheet: Sheet, area: Box) -> None:
    """Even out the margins of a nearly full sheet."""
    spare = (
        area[2] - max(placed.box[2] for placed in sheet.views),
        min(placed.box[1] for placed in sheet.views) - area[1],
    )
    x = spare[0] / 2 if spare[0] < 0.4 * (area[2] - area[0]) else 0.0
    y = -spare[1] / 2 if spare[1] < 0.3 * (area[3] - area[1]) else 0.0
    sheet.views = [replace(p, shift=(p.shift[0] + x, p.shift[1] + y)) for p in sheet.views]
    sheet.contents = [(n, (b[0] + x, b[1] + y, b[2] + x, b[3] + y)) for n, b in sheet.contents]


class References:
    """Sheet numbers written into texts before anything has a sheet."""

    def __init__(self) -> None:
        self._tokens: dict[str, str] = {}

    def to(self, name: str) -> str:
        """Stands for the number of the sheet with the detail of this name, and is as wide."""
        digits = divmod(len(self._tokens), _PRIVATE_SPAN)
        token = "S-" + "".join(chr(_PRIVATE + digit) for digit in digits)
        return self._tokens.setdefault(name, token)

    def resolve(self, sheets: Sequence[Sheet]) -> None:
        homes = {name: sheet.number for sheet in reversed(sheets) for name, _ in sheet.contents}
        numbers = {token: homes.get(name, "-") for name, token in self._tokens.items()}
        for items in (placed.view.items for sheet in sheets for placed in sheet.views):
            for i, item in enumerate(items):
                if isinstance(item, Text) and "S-" in item.words:
                    words = _REFERENCE.sub(lambda m: numbers.get(m[0], m[0]), item.words)
                    items[i] = replace(item, words=words)


def _padded(detail: Detail) -> Point:
    return (detail.size[0] + GAP_MM, detail.size[1] + GAP_MM)


def _is_roomy(sheet: Sheet, area: Box) -> bool:
    def size(box: Box) -> float:
        return (box[2] - box[0]) * (box[3] - box[1])

    return max(map(size, sheet.free), default=0.0) > _ROOMY * size(area)


def _holds(sheet: Sheet, details: Sequence[Detail]) -> bool:
    free = sheet.free
    for width, height in map(_padded, details):
        if (corner := _corner(free, (width, height))) is None:
            return False
        free = _taken(free, (corner[0], corner[1] - height, corner[0] + width, corner[1]))
    return len(sheet.views) + sum(len(detail.views) for detail in details) <= MOST_VIEWS


def _put(sheet: Sheet, detail: Detail, corner: Point, title: str) -> None:
    (x, y), (width, height) = corner, detail.size
    sheet.free = _taken(sheet.free, (x, y - height - GAP_MM, x + width + GAP_MM, y))
    sheet.views += [replace(p, shift=(p.shift[0] + x, p.shift[1] + y)) for p in detail.views]
    sheet.contents.append((detail.name, (x, y - height, x + width, y)))
    sheet.subjects.setdefault(title, []).append(detail.name)


def _summary(title: str, names: Sequence[str]) -> str:
    """A series with its marks, as in "Beams B1 to B4, B9", or the name of its one plan."""
    names = list(dict.fromkeys(filter(None, names)))
    plans = [name.partition(": ") for name in names if ": " in name]
    marks = sorted({(m[1], int(m[2])) for name in names if (m := _MARK.search(name))})
    plans = [] if any(_MARK.search(name) for name in names if ": " not in name) else plans
    if len(plans) == 1:
        return "".join(plans[0])
    if plans:
        return f"{title}: {', '.join(dict.fromkeys(_PART.sub('', plan[2]) for plan in plans))}"
    parts = []
    for _, run in groupby(enumerate(marks), key=lambda pair: (pair[1][0], pair[1][1] - pair[0])):
        found = [f"{letters}{number}" for _, (letters, number) in run]
        parts += [f"{found[0]} to {found[-1]}"] if len(found) > 2 else found
    return f"{title} {', '.join(parts)}".rstrip()


def _corner(free: Sequence[Box], size: Point, by_columns: bool = False) -> Point | None:
    corners = [(b[0], b[3]) for b in free if b[2] - b[0] >= size[0] and b[3] - b[1] >= size[1]]
    if by_columns:
        return min(corners, key=lambda corner: (round(corner[0], 3), -corner[1]), default=None)
    return min(corners, key=lambda corner: (-round(corner[1], 3), corner[0]), default=None)


def _taken(free: Sequence[Box], used: Box) -> list[Box]:
    """The largest empty rectangles that are left."""
    parts: list[Box] = []
    for x0, y0, x1, y1 in free:
        if used[0] >= x1 or used[2] <= x0 or used[1] >= y1 or used[3] <= y0:
            parts.append((x0, y0, x1, y1))
            continue
        parts += [(x0, y0, used[0], y1), (used[2], y0, x1, y1)]
        parts += [(x0, y0, x1, used[1]), (x0, used[3], x1, y1)]
    parts = list(dict.fromkeys(b for b in parts if b[2] - b[0] > GAP_MM and b[3] - b[1] > GAP_MM))
    return [a for a in parts if not any(b is not a and _within(a, b) for b in parts)]


def _within(a: Box, b: Box) -> bool:
    return a[0] >= b[0] and a[1] >= b[1] and a[2] <= b[2] and a[3] <= b[3]
