"""The critical section for punching: any set of straight lines on plan, in N and mm.

Moments follow `interaction`: positive Mx raises the shear on the +y side, and positive My on the
+x side. They are taken about the origin of the lines, which is the column's centre.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipeline.codes.aci318 import punching
from pipeline.sections.outline import Array


@dataclass(frozen=True, slots=True)
class Perimeter:
    """Properties of a critical section of depth `d`, R8.4.4.2.3."""

    d: float
    b0: float
    centroid: Array
    corners: Array  # from the centroid
    j: Array  # [[for My, product], [product, for Mx]]
    extent: Array  # overall size along x and y

    @classmethod
    def of(cls, lines: Iterable[ArrayLike], d: float) -> "Perimeter":
        """From polylines; a closed one repeats its first point, as shapely's rings do."""
        paths = [np.asarray(line, dtype=float)[:, :2] for line in lines]
        starts = np.concatenate([path[:-1] for path in paths])
        ends = np.concatenate([path[1:] for path in paths])
        lengths = np.hypot(*(ends - starts).T)
        starts, ends, lengths = starts[lengths > 0], ends[lengths > 0], lengths[lengths > 0]
        centroid = lengths @ (starts + ends) / (2 * lengths.sum())
        middles, runs = (starts + ends) / 2 - centroid, ends - starts
        j = d * (middles.T * lengths) @ middles + d * (runs.T * lengths) @ runs / 12
        j += d**3 / 12 * (runs.T / lengths) @ runs
        corners = np.concatenate([starts, ends]) - centroid
        return cls(d, float(lengths.sum()), centroid, corners, j, np.ptp(corners, axis=0))

    @classmethod
    def rectangular(
        cls,
        cx: float,
        cy: float,
        d: float,
        position: punching.Position = "interior",
        overhang: float = 0.0,
    ) -> "Perimeter":
        """At d/2 from a column `cx` by `cy`.

        The slab's edge lies `overhang` beyond the -x face, and for a corner beyond the -y face too.
        """
        x, y = (cx + d) / 2, (cy + d) / 2
        x0, y0 = -cx / 2 - overhang, -cy / 2 - overhang
        line = {
            "interior": [(-x, -y), (x, -y), (x, y), (-x, y), (-x, -y)],
            "edge": [(x0, -y), (x, -y), (x, y), (x0, y)],
            "corner": [(x, y0), (x, y), (x0, y)],
        }[position]
        return cls.of([line], d)

    @property
    def area(self) -> float:
        return self.b0 * self.d

    @property
    def gamma_v(self) -> tuple[float, float]:
        """Shares of Mx and of My that are carried by shear."""
        bx, by = (max(float(size), 1.0) for size in self.extent)
        return punching.gamma_v(by, bx), punching.gamma_v(bx, by)

    def peak_stress(
        self,
        v: ArrayLike,
        mx: ArrayLike = 0.0,
        my: ArrayLike = 0.0,
        *,
        about_centroid: bool = False,
        gamma_v: tuple[float, float] | None = None,
    ) -> Array:
        """Largest magnitude of vu in MPa for each load, 8.4.4.2.3.

        `v` acts at the origin, and the moments are moved to the section's centroid unless they
        are already `about_centroid`. `gamma_v` replaces the code's shares of (Mx, My).
        """
        shear, about_x, about_y = np.broadcast_arrays(
            *(np.asarray(part, dtype=float) for part in (v, mx, my))
        )
        x, y = (0.0, 0.0) if about_centroid else self.centroid
        share_x, share_y = gamma_v or self.gamma_v
        moments = np.stack([share_y * (about_y - shear * x), share_x * (about_x - shear * y)], -1)
        stress = shear[..., None] / self.area + moments @ np.linalg.pinv(self.j) @ self.corners.T
        return np.asarray(np.abs(stress).max(axis=-1))
