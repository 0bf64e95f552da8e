from shapely import LineString

from pipeline.analysis.mesh import Nodes, fill


def triangulate(regions, size, lines=(), points=()):
    """A mesh, the chain of nodes along each line, and the node at each point."""
    nodes, paths = Nodes(), list(lines)
    at_points = [nodes.add(point) for point in points]
    for stop in (stop for path in paths for stop in path):
        nodes.add(stop)
    chains = [nodes.add_line(path, size) for path in paths]
    return fill(regions, nodes, [LineString(path) for path in paths], size), chains, at_points
