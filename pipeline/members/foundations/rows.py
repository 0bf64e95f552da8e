"""Combinations that all uprights share, so that their forces can be added row by row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from schemas.forces import Actions, UprightForces
from schemas.geometry import Array


@dataclass(frozen=True, slots=True, eq=False)
class Rows:
    """Each gravity combination once for each method of analysis, then the lateral ones.

    One method loads a column where another loads the wall beside it, so adding each member's
    worst would count that load twice.
    """

    source: tuple[str, ...]  # the combinations as they were given
    taken: NDArray[np.intp]  # of those, the one in each row
    method: NDArray[np.intp]
    names: tuple[str, ...]
    dead: Array  # the factor on dead load
    lateral: NDArray[np.bool_]

    def table(self, actions: Actions, alone: bool) -> Array:
        """(rows, [P, P ex, P ey, Hx, Hy]) at the foot.

        Under wind and earthquake, members that are built together take the 3D model's loads, and
        one that stands `alone` its own worst.
        """
        order = _order(actions, self.source)[self.taken]
        table = np.column_stack([actions.axial, actions.foot, actions.shear])[order]
        if (ways := actions.axial_by_method) is not None:
            by_method = ways[order, np.minimum(self.method, ways.shape[1] - 1)]
            table[:, 0] = np.where(self.lateral & alone, table[:, 0], by_method)
        return table

    def uneven(self, actions: Actions) -> Array | None:
        order = _order(actions, self.source)[self.taken]
        return None if actions.uneven is None else actions.uneven[order]


def rows_of(forces: Mapping[str, UprightForces]) -> tuple[Rows, Rows]:
    """The service and the factored combinations."""
    service = [each.service for each in forces.values()]
    dead = sum(each.sustained[~each.lateral].max(initial=0.0) for each in service)
    return _rows(service, dead), _rows([each.factored for each in forces.values()], dead)


def _rows(actions: Sequence[Actions], dead_kN: float) -> Rows:
    first = actions[0]
    if all(each.combinations == first.combinations for each in actions):
        names, lateral, dead = first.combinations, first.lateral, first.dead_factor
    else:
        found = {n: s for a in actions for n, s in zip(a.combinations, a.lateral, strict=True)}
        names, lateral, dead = tuple(found), np.array(list(found.values())), None
    if dead is None:
        sustained = np.sum([each.sustained[_order(each, names)] for each in actions], axis=0)
        dead = sustained / dead_kN if dead_kN > 0 else np.ones(len(names))
    methods = max(1 if a.axial_by_method is None else a.axial_by_method.shape[1] for a in actions)
    pairs = [(row, way) for way in range(methods) for row in np.flatnonzero(~lateral)]
    pairs += [(row, methods - 1) for row in np.flatnonzero(lateral)]
    taken, method = np.array(pairs).T
    return Rows(
        names, taken, method, tuple(names[row] for row in taken), dead[taken], lateral[taken]
    )


def _order(actions: Actions, names: tuple[str, ...]) -> NDArray[np.intp]:
    """Rows of `actions` for each name; one that it lacks takes its heaviest row."""
    if actions.combinations == names:
        return np.arange(len(names))
    index = {name: row for row, name in enumerate(actions.combinations)}
    return np.array([index.get(name, int(actions.axial.argmax())) for name in names])
