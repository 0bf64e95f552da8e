"""What the columns and walls under a floor mean for its beams: width, bars and stiffness."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from shapely import Polygon

from pipeline.bars.axes import Axes
from pipeline.codes.aci318 import materials
from pipeline.members.basis import Basis
from pipeline.members.beams.model import MM, Support
from schemas.bars import Bar
from schemas.geometry import Point
from schemas.members import Beam, Column, Wall

SIDES_THAT_MATTER = 200.0  # mm beyond a beam's side
_SHORTEST_UPRIGHT_M = 1.0  # a stub turns on its footing, so it is no stiffer than this


@lru_cache(maxsize=4096)
def outline_of(member: Beam | Column | Wall) -> tuple[Polygon, tuple[Point, ...]]:
    """A member's plan and its corners; most members are unchanged from one round to the next."""
    outline = member.outline
    return outline, tuple(outline.exterior.coords)


@dataclass(frozen=True, slots=True)
class Site:
    basis: Basis
    column_bars: Mapping[str, Sequence[Bar]] = field(default_factory=dict)
    _verticals: dict[tuple[str, float], set[tuple[Point, float]]] = field(default_factory=dict)

    def verticals(self, column: str, level: float) -> set[tuple[Point, float]]:
        """Plan position and diameter of each of a column's bars at a level."""
        if (column, level) not in self._verticals:
            found = self._verticals[column, level] = set()
            for bar in self.column_bars.get(column, ()):
                below = [point for point in bar.path if point[2] < level]
                if bar.role == "vertical" and 0 < len(below) < len(bar.path):
                    (x, y, _), (dx, dy, _) = max(below, key=lambda point: point[2]), bar.step
                    found |= {((x + i * dx, y + i * dy), bar.diameter_mm) for i in range(bar.count)}
        return self._verticals[column, level]

    def _stiffness(self, upright: Column | Wall, level: float, inertia: float) -> float:
        """4 E I / L of the upright below a joint and above it."""
        lengths = [level - upright.bottom]
        above = [m for m in self.basis.building.carried_by(upright.id) if type(m) is type(upright)]
        if upright.top - level > _SHORTEST_UPRIGHT_M or above:
            lengths.append(max(member.top for member in (upright, *above)) - level)
        flexural = materials.elastic_modulus(self.basis.fc(upright)) * inertia
        return round(sum(4 * flexural / (max(h, _SHORTEST_UPRIGHT_M) * MM) for h in lengths), -6)

    def upright(self, beam: Beam, end: int, y: float, plain: Support) -> Support:
        """A support with what its column or wall adds; the beam's axis lies at `y`."""
        building, bearing = self.basis.building, beam.bearings[end]
        upright = building[bearing.support] if bearing else None
        if not isinstance(upright, Column | Wall):
            return plain
        (ux, uy), (x0, y0) = Axes.of(beam.axis).directions[-end], beam.axis[-end]

        def across(points: Iterable[Point]) -> list[float]:
            return [float(round(((py - y0) * ux - (px - x0) * uy) * MM + y)) for px, py in points]

        own, half = across(outline_of(upright)[1]), round(beam.width * MM / 2)
        # A beam that meets the same column at this level covers the hooks on its side.
        reach = own + [
            at
            for other in building.carried_by(upright.id)
            if isinstance(other, Beam) and other.run != beam.run
            if abs(other.top - beam.top) < beam.depth / 4 and other.depth > 0.75 * beam.depth
            for at in across(outline_of(other)[1])
        ]
        low = min(max(min(reach), y - half - SIDES_THAT_MATTER), y - half)
        high = max(min(max(reach), y + half + SIDES_THAT_MATTER), y + half)
        level = beam.top + end * beam.rise - beam.depth / 2
        bars = {(across([at])[0], db) for at, db in self.verticals(upright.id, level)}
        width, stiffness = float(round(min(max(own) - min(own), 2 * half + 4 * plain.length))), 0.0
        if None in beam.bearings:
            stiffness = self._stiffness(upright, level, width * plain.length**3 / 12)
        return replace(
            plain, sides=(low, high), width=width, bars=tuple(sorted(bars)), stiffness=stiffness
        )
