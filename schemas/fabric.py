"""What a model shows besides its structure: it gives loads and guides a proposed frame."""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

from shapely import Polygon

from schemas.geometry import Placement, Point, band
from schemas.members import Opening


@dataclass(frozen=True, slots=True)
class Storey:
    """A floor level: the top of its slab."""

    name: str
    elevation: float

    def moved(self, by: Placement) -> Self:
        return replace(self, elevation=by.level(self.elevation))


@dataclass(frozen=True, slots=True, kw_only=True)
class Partition:
    """A straight wall that carries nothing, inner or outer: a line load where it stands."""

    start: Point
    end: Point
    thickness: float
    bottom: float
    top: float
    openings: tuple[Opening, ...] = ()
    build: Literal["masonry", "light", "concrete"] = "masonry"  # light: glass, boards, studs
    source_ids: tuple[str, ...] = ()

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def outline(self) -> Polygon:
        return band((self.start, self.end), self.thickness)

    def moved(self, by: Placement) -> Self:
        return replace(
            self,
            start=by.point(self.start),
            end=by.point(self.end),
            bottom=by.level(self.bottom),
            top=by.level(self.top),
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Room:
    """A named space on the floor at `elevation`. `shaft` marks a stair or a lift."""

    name: str
    plan: Polygon
    elevation: float
    shaft: Literal["stair", "lift"] | None = None

    def moved(self, by: Placement) -> Self:
        return replace(self, plan=by.shape(self.plan), elevation=by.level(self.elevation))


@dataclass(frozen=True, slots=True)
class GridLine:
    """The bubble goes at `start`."""

    label: str
    start: Point
    end: Point

    @property
    def fixed_axis(self) -> int | None:
        """0 if x is the same all along it, 1 if y is; None if it is skew or has no length."""
        slack = 1e-3 * math.dist(self.start, self.end)
        return next((i for i in (0, 1) if abs(self.end[i] - self.start[i]) < slack), None)

    def moved(self, by: Placement) -> Self:
        return replace(self, start=by.point(self.start), end=by.point(self.end))


@dataclass(frozen=True, slots=True)
class Underlay:
    """The architect's linework for the floor at `elevation`, to draw under ours."""

    elevation: float
    lines: tuple[tuple[Point, ...], ...]

    def moved(self, by: Placement) -> Self:
        lines = tuple(tuple(map(by.point, line)) for line in self.lines)
        return replace(self, elevation=by.level(self.elevation), lines=lines)


@dataclass(frozen=True, slots=True)
class SetAside:
    """Something in the source that became no member, and why."""

    source_id: str
    reason: str
