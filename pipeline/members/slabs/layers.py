"""One face and one bar direction of some panels, as cells that bars must cross."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pipeline.members.slabs.floor import merged
from pipeline.members.slabs.grid import CELL, Grid, Index, Mask, Sample
from pipeline.members.slabs.mats import SLOTS, THICKNESS_PER_DIAMETER, Mat
from pipeline.members.slabs.moments import Face, Field
from schemas.geometry import Array

# No bar is developed this close to a free edge, and the moment square to the edge dies out there.
_FREE_EDGE = 0.15
_ALIKE = 1.35
_DROP_SLOPE = 4  # 8.5.2.2: a drop counts no deeper than a quarter of its reach past the column


@dataclass(frozen=True)
class Layer:
    mat: Mat
    panels: Sequence[int]
    plan: Any
    face: Face
    way: int

    @cached_property
    def grid(self) -> Grid:
        mat = self.mat
        return Grid.over(self.plan, mat.direction(self.way), mat.spacing, mat.origins[self.way])

    @cached_property
    def sample(self) -> Sample:
        floor = self.mat.floor
        return Sample.of(self.grid, floor.forces.mesh, floor.triangles_of(self.panels))

    @cached_property
    def owner(self) -> Index:
        """The panel of each cell; -1 outside."""
        regions = np.append(self.mat.floor.forces.mesh.regions, -1)
        owner: Index = regions[self.sample.triangle]
        return owner

    def by_panel(self, values: Sequence[float]) -> Array:
        """A value for each of this layer's panels, spread over its cells; zero outside."""
        table = np.zeros(len(self.mat.floor.panels) + 1)
        table[list(self.panels)] = values
        spread: Array = table[self.owner]
        return spread

    @property
    def field(self) -> Field:
        return self.mat.field(self.way, self.face)

    @cached_property
    def thickness(self) -> float:
        """The least, measured vertically; a bottom layer's panels all have the same."""
        return min(self.mat.floor.panels[index].thickness for index in self.panels)

    @cached_property
    def diameters(self) -> tuple[int, ...]:
        """Those of the mat that suit these panels."""
        limit = self.thickness * 1e3 / THICKNESS_PER_DIAMETER + 1e-6
        return tuple(db for i, db in enumerate(self.mat.diameters) if i < 2 or db <= limit)

    @cached_property
    def slab_mm(self) -> Array:
        floor = self.mat.floor
        return self.by_panel(
            [floor.panels[i].thickness * 1e3 / self.mat.secant for i in self.panels]
        )

    @cached_property
    def depth_mm(self) -> Array:
        """Overall depth at each cell, with the drop panels under top bars."""
        depth, floor = self.slab_mm.copy(), self.mat.floor
        for name, drop in floor.drops.items() if self.face == "top" else ():
            free = drop.plan.exterior.difference(floor.plan.boundary.buffer(0.02))
            reach = free.distance(floor.outlines[name]) if not free.is_empty else drop.thickness
            deeper = np.minimum(drop.thickness * 1e3, self.slab_mm + reach * 1e3 / _DROP_SLOPE)
            depth = np.where(self.grid.inside(drop.plan), np.maximum(deeper, depth), depth)
        return depth

    @cached_property
    def room(self) -> Array:
        """Distance along the lane to where the concrete ends, on the bars' own lines."""
        return self.grid.room(self.mat.host(self.face, self.thickness))

    @property
    def flat(self) -> bool:
        return any(self.mat.floor.panels[index].system == "flat" for index in self.panels)

    @cached_property
    def by_supports(self) -> Mask:
        """Cells in a support, or just past its face."""
        return self.grid.inside(self.mat.floor.held, trim=-2 * CELL)

    @cached_property
    def active(self) -> Mask:
        """Cells whose moment is designed for: from the face of a support to a free edge."""
        mat, grid = self.mat, self.grid
        clear = self.room > np.where(self.by_supports, mat.inset + CELL, _FREE_EDGE)
        active: Mask = (self.owner >= 0) & clear & ~grid.inside(mat.faces[self.way], trim=CELL)
        return active

    def slot(self, extra: bool) -> float:
        return SLOTS[self.face, extra] * self.mat.spacing

    @cached_property
    def bounds(self) -> Array:
        """Local edges of the region that holds bars' centre lines, with room to step aside."""
        mat = self.mat
        return self.grid.edges(mat.host(self.face, self.thickness, mat.inset))

    @cached_property
    def open(self) -> Mask:
        """Cells of these panels where a bar has a place, clear of the beams and walls beside it."""
        mat, grid, slot = self.mat, self.grid, self.slot(False)
        host, step = mat.host(self.face, self.thickness, mat.inset), mat.diameters[-1] / 1e3
        inside = grid.inside(host, slot - step) & grid.inside(host, slot + step)
        beside = grid.inside(mat.floor.lines_at(grid.angle).beside, slot)
        free: Mask = inside & grid.inside(self.plan) & ~beside
        return free

    @cached_property
    def roomy(self) -> Mask:
        """Cells that an extra bar is sure to reach as well."""
        host = self.mat.host(self.face, self.thickness, self.mat.inset)
        step, slot = self.mat.diameters[-1] / 1e3, self.slot(True)
        roomy: Mask = self.grid.inside(host, slot - step, CELL) & self.grid.inside(
            host, slot + step, CELL
        )
        return roomy

    @cached_property
    def useful(self) -> Index:
        """A running count along each lane of the cells that are worth a bar."""
        cells = self.laid if self.mat.bays else self.open & ~self.grid.inside(self.mat.floor.held)
        counts = np.zeros((self.grid.lanes, self.grid.cells + 1), np.intp)
        np.cumsum(cells, 1, out=counts[:, 1:])
        return counts

    @cached_property
    def laid(self) -> Mask:
        """Active cells that a bar can cross; they take the moment of the rest of their strip."""
        return self.active & self.open


def layers_of(mat: Mat, panels: Sequence[int], face: Face) -> tuple[Layer, Layer]:
    outlines = [mat.floor.outlines[mat.floor.panels[index].id] for index in panels]
    plan = merged(outlines) if len(outlines) > 1 else outlines[0]
    return Layer(mat, panels, plan, face, 0), Layer(mat, panels, plan, face, 1)


def bottom_groups(mat: Mat) -> list[list[int]]:
    """Panels that share bottom bars: each on its own, but a flat plate of one thickness as one."""
    groups: dict[tuple[float, int], list[int]] = {}
    for index, slab in zip(mat.panels, mat.slabs, strict=True):
        key = (round(slab.thickness, 3), -1 if slab.system == "flat" else index)
        groups.setdefault(key, []).append(index)
    return list(groups.values())


def top_groups(mat: Mat) -> list[list[int]]:
    """Panels that share top bars: all those of about one thickness."""
    groups: list[list[int]] = []
    for index in sorted(mat.panels, key=lambda i: mat.floor.panels[i].thickness):
        thickness = mat.floor.panels[index].thickness
        if not groups or thickness > _ALIKE * mat.floor.panels[groups[-1][0]].thickness:
            groups.append([])
        groups[-1].append(index)
    return [sorted(group) for group in groups]


def cells_of(layer: Layer, window: tuple[slice, slice]) -> Index:
    """Flat indices of a window's cells, shaped like the window."""
    lanes, cells = np.arange(layer.grid.lanes)[window[0]], np.arange(layer.grid.cells)[window[1]]
    flat: Index = lanes[:, None] * layer.grid.cells + cells
    return flat
