"""Cuts across a layer's bars, and all that is asked of the layer."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.members.slabs.grid import Index, Mask
from pipeline.members.slabs.moments import COMBINATIONS
from pipeline.members.slabs.sway import SWAY
from schemas.geometry import Array

_STRIP_NAMES = (*COMBINATIONS, SWAY)


@dataclass(frozen=True, slots=True)
class Sections:
    """Cuts across the bars, each a run of cells in one row, and the moment on each in kNm."""

    name: str
    clause: str
    cells: Index  # flat indices, only of cells that a bar can cross
    of: Index  # the cut that each belongs to
    moment: Array
    combination: Index  # into `combination_name`

    def total(self, values: Array | Mask) -> Array:
        return np.bincount(self.of, values.ravel()[self.cells], len(self.moment)).astype(float)

    @property
    def lanes(self) -> Index:
        return np.bincount(self.of, minlength=len(self.moment))

    def only(self, kept: Mask) -> "Sections":
        kept = kept & (self.lanes > 0)
        cells, numbers = kept[self.of], kept.cumsum() - 1
        return replace(
            self,
            cells=self.cells[cells],
            of=numbers[self.of[cells]],
            moment=self.moment[kept],
            combination=self.combination[kept],
        )


def combination_name(index: int) -> str:
    return _STRIP_NAMES[index]


@dataclass(frozen=True, slots=True)
class Demand:
    sections: tuple[Sections, ...]
    least: Array  # mm² in each lane
    reach: Array  # how far bars that a cell needs must run past it
    service: Array  # kNm/m under the full service load, averaged over the strip

    @property
    def per_lane(self) -> Array:
        """The greatest moment on each cell, with each cut's moment shared evenly."""
        moment = np.zeros(self.least.shape)
        flat = moment.ravel()
        for each in self.sections:
            shares = (each.moment / np.maximum(each.lanes, 1))[each.of]
            np.maximum.at(flat, each.cells, shares)
        return moment
