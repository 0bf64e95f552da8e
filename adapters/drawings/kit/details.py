"""Views that stay together."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from adapters.drawings.kit.items import Box
from adapters.drawings.kit.plot import Plot
from adapters.drawings.kit.space import GAP_MM, corner_for, taken
from adapters.drawings.kit.view import View
from schemas.geometry import Point

NEAR_MM = 6.0  # between the views of one detail
MOST_VIEWS = 60  # AutoCAD shows 64 viewports at once
SCALES = (10, 20, 25, 50, 75, 100, 150, 200, 250, 500, 1000, 2000, 5000)
_LOOSE = 1.3  # an arrangement that takes this much more paper than the tightest is not offered


@dataclass(frozen=True, slots=True)
class Placed:
    plot: Plot
    shift: Point  # added to the plot's paper coordinates

    @property
    def box(self) -> Box:
        x0, y0, x1, y1 = self.plot.box
        return (x0 + self.shift[0], y0 + self.shift[1], x1 + self.shift[0], y1 + self.shift[1])


@dataclass(frozen=True, slots=True)
class Arrangement:
    """Views hung from a top left corner at the origin."""

    views: tuple[Placed, ...]
    size: Point

    @classmethod
    def of(cls, views: Sequence[Placed]) -> "Arrangement":
        return cls(tuple(views), (max(v.box[2] for v in views), -min(v.box[1] for v in views)))

    @property
    def bulk(self) -> float:
        """The paper that it takes, a tall one counting for a little more."""
        return (self.size[0] + 3 * GAP_MM) * (self.size[1] + GAP_MM)


@dataclass(frozen=True, slots=True)
class Detail:
    name: str  # for bookmarks and references; may be empty
    arrangements: tuple[Arrangement, ...]  # of the same views, the tightest first
    follows: bool = False  # it goes on the sheet of the detail before it if it can

    @property
    def size(self) -> Point:
        return self.arrangements[0].size


def fitted(draw: Callable[[int], View], scale: int, room: Point) -> View:
    """The view at `scale`, or at the largest smaller scale that fits."""
    for option in (s for s in SCALES if s >= scale):
        if (view := draw(option)).fits(room):
            break
    return view


def arrange(name: str, views: Iterable[View], room: Point) -> list[Detail]:
    """Views packed from the top left as tightly as they go; several details if they overflow."""
    plots = [Plot.of(view) for view in views if view.items]
    if not plots:
        return []
    steps = [plot.size[0] + NEAR_MM for plot in plots]
    widest = max(steps) - NEAR_MM
    reaches = (*accumulate(steps), *accumulate(steps[1:]), steps[0] + max(steps[1:], default=0))
    widths = {min(max(reach - NEAR_MM, widest), max(room[0], widest)) for reach in reaches}
    options = [_flowed(plots, (width, room[1])) for width in sorted(widths)]
    options.sort(key=lambda groups: (len(groups), sum(group.bulk for group in groups)))
    if len(best := options[0]) > 1:
        return [Detail(name, (group,)) for group in best]
    kept: list[Arrangement] = []
    for one, *more in options:
        beaten = any(k.size[0] <= one.size[0] and k.size[1] <= one.size[1] for k in kept)
        if not more and not beaten and one.bulk <= _LOOSE * best[0].bulk:
            kept.append(one)
    return [Detail(name, tuple(kept))]


def _flowed(plots: Sequence[Plot], room: Point) -> list[Arrangement]:
    whole = (0.0, -room[1] - NEAR_MM, room[0] + NEAR_MM + 0.01, 0.0)
    groups: list[list[Placed]] = [[]]
    free = [whole]
    for plot in plots:
        size = (plot.size[0] + NEAR_MM, plot.size[1] + NEAR_MM)
        corner = corner_for(free, size)
        if groups[-1] and (corner is None or len(groups[-1]) >= MOST_VIEWS):
            groups.append([])
            free, corner = [whole], None
        x, y = corner or (0.0, 0.0)
        free = taken(free, (x, y - size[1], x + size[0], y))
        groups[-1].append(Placed(plot, (x - plot.box[0], y - plot.box[3])))
    return [Arrangement.of(group) for group in groups]


def levelled(views: Sequence[View], level: Sequence[float]) -> None:
    """Give views one height, with the given level of each at the same depth, so they form rows."""
    above = max((view.box[3] - z) * view.k for view, z in zip(views, level, strict=True))
    below = max((z - view.box[1]) * view.k for view, z in zip(views, level, strict=True))
    for view, z in zip(views, level, strict=True):
        view.cover((view.box[0], z + view.mm(above)), (view.box[0], z - view.mm(below)))


def singly(name: str, views: Iterable[View], room: Point) -> list[Detail]:
    return [detail for view in views for detail in arrange(name, [view], room)]
