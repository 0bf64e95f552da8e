"""Things that belong together, from the pairs that do."""

from collections.abc import Iterable

import networkx as nx


def clusters(count: int, pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The numbers below `count` in groups that the pairs link, all in order."""
    graph = nx.Graph(list(pairs))
    graph.add_nodes_from(range(count))
    return sorted(sorted(cluster) for cluster in nx.connected_components(graph))
