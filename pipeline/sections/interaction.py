"""Axial load with biaxial bending of any reinforced polygon, by strain compatibility.

Units are N, mm and MPa. P is positive in compression. Moments are about the gross centroid:
positive Mx compresses the +y side, and positive My the +x side.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from shapely import MultiPoint

from pipeline.codes.aci318 import Edition, columns, materials
from pipeline.codes.aci318.materials import BLOCK_STRESS_FACTOR, CRUSHING_STRAIN, ES
from pipeline.sections.outline import Array, Outline

_DIRECTIONS = 40
_DIAGRAM_REFINEMENT = 6
_CONVEX, _FLANGED, _THIN_LIMBS = 1, 3, 5  # how many times finer the surface is cut
_LOADS_AT_ONCE = 12  # their weights then stay in the processor's cache
# Depths of the neutral axis: as shares of the tension-controlled depth, of the way through the
# transition zone, and of the way from the balanced depth to a block that covers the section.
_TENSION_STEPS = np.array([1e-6, 0.02, 0.05, 0.1, 0.17, 0.26, 0.37, 0.5, 0.65, 0.82])
_TRANSITION_STEPS = np.linspace(0, 1, 5)[:-1]
_COMPRESSION_STEPS = np.array([0, 0.1, 0.22, 0.36, 0.5, 0.65, 0.82])
_FULL_BLOCK_STEPS = np.array([1.0, 1.5, 1e6])

_Ring = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, slots=True)
class State:
    """Nominal resultants at failure; each field is an array of one shape."""

    p: Array
    mx: Array
    my: Array
    c: Array  # depth of the neutral axis
    strain: Array  # net tensile strain of the farthest bar
    phi: Array


@dataclass(frozen=True, slots=True)
class Diagram:
    """One meridian, from pure tension to pure compression, with the neutral axis held in direction.

    `m` is the nominal moment about that axis. The cap on axial load is not applied.
    """

    p: Array
    m: Array
    c: Array
    strain: Array
    phi: Array

    def nominal_moment(self, p: ArrayLike) -> Array:
        """Mn where Pn equals `p`; zero outside the diagram."""
        return _along(p, self.p, self.m, 0.0)

    def design_moment(self, pu: ArrayLike) -> Array:
        """phi Mn where phi Pn equals `pu`; zero outside the diagram."""
        return _along(pu, self.phi * self.p, self.phi * self.m, 0.0)

    def neutral_axis(self, p: ArrayLike) -> Array:
        """c at nominal strength where Pn equals `p`."""
        return _along(p, self.p, self.c, None)


def _along(at: ArrayLike, p: Array, values: Array, outside: float | None) -> Array:
    # Where falling phi folds the curve back, keep the inner branch.
    rising = np.minimum.accumulate(p[::-1])[::-1]
    return np.asarray(np.interp(np.asarray(at, dtype=float), rising, values, outside, outside))


class Section:
    """A concrete polygon with bars. Build it once, then ask about any number of loads.

    `bars` holds rows of (x, y, area) in the outline's coordinates.
    """

    def __init__(
        self,
        edition: Edition,
        outline: ArrayLike,
        bars: ArrayLike,
        fc: float,
        fy: float,
        *,
        holes: Iterable[ArrayLike] = (),
        spiral: bool = False,
    ) -> None:
        self.edition, self.fc, self.fy, self.spiral = edition, fc, fy, spiral
        self._given = (outline, bars, tuple(holes))
        self.outline = Outline.of(outline, self._given[2])
        rows = np.asarray(bars, dtype=float)
        self._positions, self._areas = rows[:, :2] - self.outline.centroid, rows[:, 2]
        self._first_moments = np.column_stack([self._areas, self._positions * rows[:, 2:3]])

    @property
    def gross_area(self) -> float:
        return self.outline.area

    @property
    def steel_area(self) -> float:
        return float(self._areas.sum())

    @property
    def max_axial(self) -> float:
        """phi Pn,max."""
        return columns.max_axial_strength(
            self.fc, self.fy, self.gross_area, self.steel_area, self.spiral
        )

    @property
    def max_tension(self) -> float:
        """phi Pnt, as a magnitude."""
        return materials.PHI_TENSION * self.fy * self.steel_area

    def with_yield(self, fy: float) -> "Section":
        """The same section with other steel: 1.25 fy gives probable strengths."""
        outline, bars, holes = self._given
        return Section(self.edition, outline, bars, self.fc, fy, holes=holes, spiral=self.spiral)

    def utilisation(self, p: ArrayLike, mx: ArrayLike, my: ArrayLike) -> Array:
        """Each factored load over the design strength at the same eccentricities; 1 is the limit.

        phi and the cap on axial load are included.
        """
        parts = np.broadcast_arrays(*(np.asarray(part, dtype=float) for part in (p, mx, my)))
        loads = np.stack([part.ravel() for part in parts], axis=1)
        ratios = np.empty(len(loads))
        for start in range(0, len(loads), _LOADS_AT_ONCE):
            rows = slice(start, start + _LOADS_AT_ONCE)
            ratios[rows] = self._ray_ratios(loads[rows])
        return np.asarray(np.maximum(ratios, loads[:, 0] / self.max_axial).reshape(parts[0].shape))

    def diagram(self, angle: float) -> Diagram:
        """Bending that compresses the side at `angle` (radians from x): 0 is My, pi/2 is Mx."""
        normal = np.array([[np.cos(angle), np.sin(angle)]])
        s = self.states(normal, _subdivided(self._depths(normal), _DIAGRAM_REFINEMENT))
        moment = s.my[0] * normal[0, 0] + s.mx[0] * normal[0, 1]
        return Diagram(s.p[0], moment, s.c[0], s.strain[0], s.phi[0])

    def states(self, normals: Array, depths: Array) -> State:
        """Resultants for (n, 2) unit vectors towards the compressed side and (n, m) depths c."""
        top = (normals @ self.outline.starts.T).max(axis=1, keepdims=True)
        bar_depths = top - normals @ self._positions.T
        block = materials.beta1(self.fc) * depths
        height = top - (normals @ self.outline.starts.T).min(axis=1, keepdims=True)
        area, sum_x, sum_y = self.outline.beyond(normals, top - np.minimum(block, height))
        concrete = BLOCK_STRESS_FACTOR * self.fc
        # These hold a value for each bar in each state, so they are worked on in place.
        stress = bar_depths[:, None, :] * (-ES * CRUSHING_STRAIN / depths[..., None])
        stress += ES * CRUSHING_STRAIN
        stress.clip(-self.fy, self.fy, out=stress)
        # A bar displaces concrete gradually as the block passes it, which keeps the surface whole.
        size = np.minimum(np.sqrt(self._areas), bar_depths)
        displaced = block[..., None] - (bar_depths - size / 2)[:, None, :]
        displaced *= (concrete / size)[:, None, :]
        stress -= displaced.clip(0, concrete, out=displaced)
        force, about_y, about_x = np.moveaxis(stress @ self._first_moments, -1, 0)
        strain = CRUSHING_STRAIN * (bar_depths.max(axis=1, keepdims=True) / depths - 1)
        limits = (materials.yield_strain(self.fy), self._tension_controlled)
        phis = (materials.phi_compression(self.spiral), materials.PHI_TENSION)
        return State(
            concrete * area + force,
            concrete * sum_y + about_x,
            concrete * sum_x + about_y,
            depths,
            strain,
            np.interp(strain, limits, phis),
        )

    @property
    def _tension_controlled(self) -> float:
        start = materials.yield_strain(self.fy)
        return max(materials.tension_controlled_strain(self.edition, self.fy), start * 1.001)

    def _depths(self, normals: Array) -> Array:
        """Depths that land on each kink of phi, so that no facet straddles one."""
        levels = normals @ self.outline.starts.T
        top = levels.max(axis=1, keepdims=True)
        dt = top - (normals @ self._positions.T).min(axis=1, keepdims=True)
        ductile = dt * CRUSHING_STRAIN / (CRUSHING_STRAIN + self._tension_controlled)
        balanced = dt * CRUSHING_STRAIN / (CRUSHING_STRAIN + materials.yield_strain(self.fy))
        full = (top - levels.min(axis=1, keepdims=True)) / materials.beta1(self.fc)
        return np.hstack(
            [
                ductile * _TENSION_STEPS,
                ductile + (balanced - ductile) * _TRANSITION_STEPS,
                balanced + (full - balanced) * _COMPRESSION_STEPS,
                full * _FULL_BLOCK_STEPS,
            ]
        )

    @cached_property
    def _facets(self) -> Array:
        """(3, 3, facets): takes a load to its weights on the three corners of each facet."""
        shell, _, holes = self._given
        refinement, normals = _sampling(*(_points(ring) for ring in (shell, *holes)))
        s = self.states(normals, _subdivided(self._depths(normals), refinement))
        phi = s.phi
        if refinement == _THIN_LIMBS:
            # The load leaps as the block enters a thin flange, so phi does not vary evenly over a
            # facet. Each takes the phi of its deeper edge, which is the lower.
            phi = np.hstack([phi[:, 1:], phi[:, -1:]])
        grid = np.array([s.p, s.mx, s.my]) * phi
        scale = np.abs(grid).max(axis=(1, 2))[:, None]
        here = grid / scale[..., None]
        beside = np.roll(here, -1, axis=1)
        corners = (here[..., :-1], beside[..., :-1], beside[..., 1:], here[..., 1:])
        a, b, c = _outer_triangles(*(corner.reshape(3, -1) for corner in corners))
        weights = np.array([_cross(b, c), _cross(c, a), _cross(a, b)])
        volume = (weights[0] * a).sum(0)
        solid = np.abs(volume) > 1e-13
        return np.asarray(weights.compress(solid, axis=2) * (1 / (volume[solid] * scale)))

    def _ray_ratios(self, loads: Array) -> Array:
        """The ray through a load meets the facet on whose corners no weight is negative."""
        weights = loads @ self._facets
        least = np.minimum(weights[0], weights[1])
        facet = np.minimum(least, weights[2], out=least).argmax(axis=1)
        return np.asarray(weights[:, np.arange(len(loads)), facet].sum(axis=0))


def _points(ring: ArrayLike) -> _Ring:
    return tuple(map(tuple, np.asarray(ring, dtype=float).tolist()))


@lru_cache(maxsize=512)
def _sampling(shell: _Ring, *holes: _Ring) -> tuple[int, Array]:
    """How many times finer than usual an outline's surface is cut, and in which directions.

    A flanged section's surface turns sharply where the block enters a flange. The directions are
    spread evenly once the section is stretched to equal inertia all round: failure is unchanged by
    stretching, so a long thin wall is sampled as well as a square. The surface has a crease square
    to each long face, and those directions are added.
    """
    outline = Outline.of(shell, holes)
    filled = Outline.of(shell).area / MultiPoint(outline.starts).convex_hull.area
    refinement = _CONVEX if filled > 0.95 else _FLANGED if filled > 0.5 else _THIN_LIMBS
    values, vectors = np.linalg.eigh(outline.second_moments)
    stretch = vectors / np.sqrt(values) @ vectors.T
    edges = np.diff(MultiPoint(outline.starts @ stretch).convex_hull.exterior.coords, axis=0)
    lengths = np.hypot(*edges.T)
    faces = edges[lengths > 0.05 * lengths.sum()]
    creases = np.arctan2(faces[:, 0], -faces[:, 1])
    creases = np.concatenate([creases, creases + np.pi])
    step = 2 * np.pi / (_DIRECTIONS * refinement)
    even = np.arange(_DIRECTIONS * refinement) * step
    beside = [creases + share * step for share in (-0.5, -0.2, 0, 0.2, 0.5)]
    angles = np.unique(np.round(np.concatenate([even, *beside]) % (2 * np.pi), 7))
    normals = np.column_stack([np.cos(angles), np.sin(angles)]) @ stretch
    return refinement, normals / np.hypot(*normals.T)[:, None]


def _cross(a: Array, b: Array) -> Array:
    """Of vectors along the first axis, for which this is several times quicker than numpy's."""
    return np.array([a[i] * b[j] - a[j] * b[i] for i, j in ((1, 2), (2, 0), (0, 1))])


def _outer_triangles(p: Array, q: Array, r: Array, s: Array) -> tuple[Array, Array, Array]:
    """Three corners, each (3, triangles): quadrilaterals split on the diagonal that bulges."""
    normal = _cross(r - p, s - q)
    on_pr = ((p - q) * normal).sum(0) * ((p + r) * normal).sum(0) > 0
    p, q, r, s = (np.where(on_pr, own, next_) for own, next_ in ((p, q), (q, r), (r, s), (s, p)))
    return np.hstack([p, p]), np.hstack([q, r]), np.hstack([r, s])


def _subdivided(depths: Array, parts: int) -> Array:
    """Each step cut into equal parts, but for the last, which runs to uniform strain."""
    fine = depths[:, :-2, None] + np.diff(depths[:, :-1])[..., None] * np.arange(parts) / parts
    return np.hstack([fine.reshape(len(depths), -1), depths[:, -2:]])
