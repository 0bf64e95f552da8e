"""Area properties of a polygon with holes, and of the part of it beyond a line."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def rectangle(b: float, h: float) -> Array:
    """Corners of a rectangle `b` along x by `h` along y, about the origin."""
    return np.asarray(np.array([[-b, -h], [b, -h], [b, h], [-b, h]], dtype=float) / 2)


def ring_points(diameter: float, count: int) -> Array:
    """Points evenly spaced on a circle about the origin."""
    angles = np.arange(count) * 2 * np.pi / count
    return np.asarray(np.column_stack([np.cos(angles), np.sin(angles)]) * diameter / 2)


def circle(diameter: float, sides: int = 24) -> Array:
    """A regular polygon with the circle's area."""
    step = 2 * np.pi / sides
    return ring_points(diameter * float(np.sqrt(step / np.sin(step))), sides)


def _cross(a: Array, b: Array) -> Array:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def _turned(points: ArrayLike, anticlockwise: bool) -> Array:
    ring = np.asarray(points, dtype=float)[:, :2]
    signed = _cross(ring - ring[0], np.roll(ring, -1, axis=0) - ring[0]).sum()
    return ring if (signed > 0) == anticlockwise else ring[::-1]


@dataclass(frozen=True, slots=True)
class Outline:
    """Directed edges, measured from the centroid, with the material on their left."""

    starts: Array
    ends: Array
    centroid: Array
    area: float

    @classmethod
    def of(cls, shell: ArrayLike, holes: Iterable[ArrayLike] = ()) -> "Outline":
        """From rings in either direction, closed or not."""
        rings = [_turned(shell, True), *(_turned(hole, False) for hole in holes)]
        origin = rings[0][0]
        starts = np.concatenate(rings) - origin
        ends = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings]) - origin
        twice = _cross(starts, ends)
        centre = twice @ (starts + ends) / (3 * twice.sum())
        return cls(starts - centre, ends - centre, origin + centre, float(twice.sum() / 2))

    @property
    def second_moments(self) -> Array:
        """[[∫x², ∫xy], [∫xy, ∫y²]] about the centroid."""
        weights = _cross(self.starts, self.ends)[:, None] / 24
        terms = (self.starts, self.ends, self.starts + self.ends)
        return np.asarray(
            np.sum([(weights * term).T @ term for term in terms], axis=0, dtype=float)
        )

    def beyond(self, normals: Array, levels: Array) -> tuple[Array, Array, Array]:
        """Area, ∫x and ∫y of the part where point · normal >= level.

        `normals` is (n, 2) of unit vectors and `levels` (n, m). By Green's theorem with integrands
        that vanish on the cutting line, so only the clipped edges are needed.
        """
        along = normals[:, ::-1] * (-1.0, 1.0)
        u0 = (normals @ self.starts.T)[:, None, :] - levels[..., None]
        u1 = (normals @ self.ends.T)[:, None, :] - levels[..., None]
        v0, v1 = (along @ self.starts.T)[:, None, :], (along @ self.ends.T)[:, None, :]
        rise = u1 - u0
        slope = (v1 - v0) / np.where(np.abs(rise) > 1e-9, rise, np.inf)
        p0, p1 = np.maximum(u0, 0), np.maximum(u1, 0)
        w0, w1 = v0 + (p0 - u0) * slope, v1 + (p1 - u1) * slope
        run, total = w1 - w0, p0 + p1
        area = (run * total).sum(-1) / 2
        about_u = (run * (total * total - p0 * p1)).sum(-1) / 6 + area * levels
        about_v = (run * (total * (w0 + w1) + p0 * w0 + p1 * w1)).sum(-1) / 6
        return (
            area,
            about_u * normals[:, :1] + about_v * along[:, :1],
            about_u * normals[:, 1:] + about_v * along[:, 1:],
        )
