"""Elements that hold several things: floors, beams or a whole frame saved as one."""

from dataclasses import replace

import networkx as nx
import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from adapters.ifc.items import Item
from adapters.ifc.mesh import Mesh
from schemas.geometry import Array

TOUCH = 0.05
MOST_PIECES = 2000


def shells(triangles: Array) -> list[Array]:
    """The parts of a mesh that share no corner."""
    if len(triangles) < 24:
        return [triangles]
    corners = np.unique(triangles.reshape(-1, 3).round(4), axis=0, return_inverse=True)[1]
    corners = corners.reshape(-1, 3)
    size = int(corners.max()) + 1
    links = (np.ones(corners.size), (corners.ravel(), np.roll(corners, 1, axis=1).ravel()))
    count, labels = connected_components(coo_array(links, shape=(size, size)), directed=False)
    if count > MOST_PIECES:
        return [triangles]
    return [triangles[labels[corners[:, 0]] == label] for label in range(count)]


def solids_of(item: Item) -> list[Item]:
    solids = [solid for part in item.mesh.parts for solid in shells(part)]
    if len(solids) == 1 or min(map(len, solids)) < 4:  # loose faces are no solids
        return [item]
    return [replace(item, mesh=Mesh((solid,))) for solid in solids]


def apart(item: Item) -> list[Item]:
    """The groups of the item's solids that do not touch one another."""
    meshes = [each.mesh for each in solids_of(item)]
    if len(meshes) == 1:
        return [item]
    touching, hulls = nx.empty_graph(len(meshes)), [mesh.hull for mesh in meshes]
    for i, j in shapely.STRtree(hulls).query(hulls, "dwithin", TOUCH).T.tolist():
        if max(meshes[i].bottom, meshes[j].bottom) < min(meshes[i].top, meshes[j].top) + TOUCH:
            touching.add_edge(i, j)
    groups = [sorted(group) for group in nx.connected_components(touching)]
    if len(groups) == 1:
        return [item]
    return [replace(item, mesh=Mesh(tuple(meshes[i].parts[0] for i in each))) for each in groups]
