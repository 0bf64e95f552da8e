"""The body of a product as triangles, in the file's units.

Extrusions and faceted shapes, which are most of any model, are built here: that is quicker than
the geometry kernel, and takes outlines that the kernel drops.
"""

from collections.abc import Callable

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.files import Entity, File, attribute, stated_unit
from adapters.ifc.mesh import Mesh
from adapters.ifc.placements import Placements, ShapeError, apply, cross, operator, unit
from adapters.ifc.profiles import Profiles, Unsupported, repaired
from schemas.geometry import Array

MAX_NESTING = 64
MAX_SOLIDS = 20_000
# What a malformed entity raises: a missing, mistyped or short attribute, or a degenerate outline.
MALFORMED = (
    AttributeError,
    TypeError,
    ValueError,
    LookupError,
    RuntimeError,
    ArithmeticError,
    shapely.errors.ShapelyError,
)
_NOT_BODIES = {"axis", "box", "footprint", "annotation", "clearance", "profile", "cog", "lighting"}
_FLAT_FORMS = {"curve2d", "curve3d", "geometriccurveset", "annotation2d", "boundingbox", "point"}


class Bodies:
    def __init__(self, file: File, kernel: Callable[[int], Array | None]) -> None:
        self.metres = stated_unit(file, "LENGTHUNIT") or 1.0
        self.placements = Placements()
        self.profiles = Profiles(self.placements, stated_unit(file, "PLANEANGLEUNIT") or 1.0)
        self._kernel = kernel
        self._solids: dict[int, list[Array]] = {}
        self._prisms: dict[int, list[Array]] = {}

    def of(self, product: Entity) -> Mesh | None:
        """None if the product has no body; ShapeError if it has one that cannot be built."""
        try:
            bodies = _bodies(product)
            if not bodies:
                return None
            matrix = self.placements.world(product.ObjectPlacement)
            parts = [part for item in bodies[0].Items for part in self.solids(item) if len(part)]
            mesh = Mesh(tuple(apply(matrix, part) for part in parts))
        except ShapeError:
            raise
        except MALFORMED as error:
            raise ShapeError("its geometry is malformed") from error
        if not parts or not np.isfinite(mesh.points).all():
            raise ShapeError("its geometry is empty")
        return mesh

    def curve(self, product: Entity, identifier: str) -> Array | None:
        """The first curve of a representation such as Axis or FootPrint."""
        try:
            for shape in product.Representation.Representations:
                if shape.RepresentationIdentifier == identifier:
                    item, matrix = shape.Items[0], self.placements.world(product.ObjectPlacement)
                    if item.is_a("IfcMappedItem"):
                        matrix = matrix @ self._mapping(item)
                        item = item.MappingSource.MappedRepresentation.Items[0]
                    return self.profiles.placed((attribute(item, "Elements") or [item])[0], matrix)
        except MALFORMED:
            pass
        return None

    def solids(self, item: Entity, depth: int = 0) -> list[Array]:
        if depth > MAX_NESTING:
            raise ShapeError("its geometry is nested too deeply")
        if (key := item.id()) not in self._solids:
            try:
                self._solids[key] = self._build(item, depth + 1)
            except Unsupported:
                self._solids[key] = self._from_kernel(item, depth + 1)
            if len(self._solids[key]) > MAX_SOLIDS:
                raise ShapeError(f"it has over {MAX_SOLIDS} solids")
        return self._solids[key]

    def _from_kernel(self, item: Entity, depth: int) -> list[Array]:
        if (triangles := self._kernel(item.id())) is not None:
            return [triangles]
        if item.is_a("IfcBooleanResult"):
            return self.solids(item.FirstOperand, depth)  # uncut, which errs on the heavy side
        raise ShapeError(f"its {item.is_a()} cannot be meshed")

    def _mapping(self, item: Entity) -> Array:
        origin = self.placements.axes(item.MappingSource.MappingOrigin)
        return operator(item.MappingTarget) @ origin

    def _build(self, item: Entity, depth: int) -> list[Array]:
        match item.is_a():
            case "IfcExtrudedAreaSolid":
                return self._extrusion(item)
            case "IfcMappedItem":
                matrix = self._mapping(item)
                items = item.MappingSource.MappedRepresentation.Items
                return [apply(matrix, part) for each in items for part in self.solids(each, depth)]
            case "IfcFacetedBrep" | "IfcFacetedBrepWithVoids":
                return [_shell(item[0])]
            case "IfcFaceBasedSurfaceModel" | "IfcShellBasedSurfaceModel":
                return [np.concatenate([_shell(shell) for shell in item[0]])]
            case "IfcTriangulatedFaceSet":
                return [_coordinates(item)[np.array(item.CoordIndex) - 1]]
            case "IfcPolygonalFaceSet":
                return [_face_set(item)]
        if item.is_a("IfcCurve") or item.is_a("IfcGeometricSet") or item.is_a("IfcBoundingBox"):
            return []
        raise Unsupported(item.is_a())

    def _extrusion(self, item: Entity) -> list[Array]:
        profile, position, direction, depth = item[0], item[1], item[2], item[3]
        if (key := profile.id()) not in self._prisms:
            self._prisms[key] = [unit_prism(area) for area in self.profiles.areas(profile)]
        shear = np.eye(4)
        shear[:3, 2] = unit(direction, (0, 0, 1)) * depth
        matrix = self.placements.axes(position) @ shear
        return [apply(matrix, prism) for prism in self._prisms[key]]


def _bodies(product: Entity) -> list[Entity]:
    shapes = product.Representation.Representations if product.Representation else ()
    bodies = [
        shape
        for shape in shapes
        if (shape[1] or "").lower() not in _NOT_BODIES
        and (shape[2] or "").lower() not in _FLAT_FORMS
    ]
    return sorted(bodies, key=lambda shape: shape[1] != "Body")


def _triangles(area: Polygon) -> Array:
    """Anticlockwise triangles that fill a polygon, with the third coordinate if it has one."""
    pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(area))
    corners: Array = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
    return corners


def unit_prism(area: Polygon) -> Array:
    area = shapely.orient_polygons(shapely.remove_repeated_points(area))
    cap = np.pad(_triangles(area), ((0, 0), (0, 0), (0, 1)))
    up = np.array((0.0, 0.0, 1.0))
    faces = [cap[:, ::-1], cap + up]
    for ring in (area.exterior, *area.interiors):
        points = np.pad(shapely.get_coordinates(ring), ((0, 0), (0, 1)))
        a, b = points[:-1], points[1:]
        faces += [np.stack([a, b, b + up], 1), np.stack([a, b + up, a + up], 1)]
    return np.concatenate(faces)


def _face(rings: list[Array]) -> Array:
    """Triangles of a flat face whose first ring is the outer one, wound as that ring is."""
    outer = rings[0]
    if len(outer) < 3:
        return np.empty((0, 3, 3))
    if len(rings) == 1 and len(outer) == 3:
        return outer[None]
    if len(rings) == 1 and len(outer) == 4:
        a, b, c, d = outer
        convex_at_b_and_d = cross(b - a, c - a) @ cross(c - a, d - a) >= 0
        return outer[[[0, 1, 2], [0, 2, 3]] if convex_at_b_and_d else [[1, 2, 3], [1, 3, 0]]]
    spokes = outer - outer[0]
    normal = np.cross(spokes[:-1], spokes[1:]).sum(0)
    if not normal.any():
        return np.empty((0, 3, 3))
    x = spokes[np.argmax((spokes**2).sum(1))]
    y = cross(normal, x)
    axes = np.array([x / np.linalg.norm(x), y / np.linalg.norm(y)])
    flat = [(ring - outer[0]) @ axes.T for ring in rings]
    corners = np.concatenate([np.empty((0, 3, 2)), *map(_triangles, repaired(flat))])
    # The file's own vertices are kept where they can be, so that neighbouring faces still meet.
    own = dict(zip(map(tuple, np.concatenate(flat).tolist()), np.concatenate(rings), strict=True))
    points = [
        own[key] if (key := tuple(corner)) in own else outer[0] + np.array(corner) @ axes
        for corner in corners.reshape(-1, 2).tolist()
    ]
    return np.array(points).reshape(-1, 3, 3)


def _shell(shell: Entity) -> Array:
    faces = [np.empty((0, 3, 3))]
    for face in shell[0]:
        rings = []
        for bound in face[0]:
            if (loop := bound[0]).is_a() != "IfcPolyLoop":
                raise Unsupported(loop.is_a())
            ring = np.array([point[0] for point in loop[0]], dtype=float)
            rings.append(ring[::-1] if bound[1] is False else ring)
        if len(rings) > 1:
            rings.sort(key=lambda ring: -np.ptp(ring, axis=0).sum())
        faces.append(_face(rings))
    return np.concatenate(faces)


def _coordinates(item: Entity) -> Array:
    points = np.array(item.Coordinates.CoordList, dtype=float)
    order = attribute(item, "PnIndex")
    return points[np.array(order) - 1] if order and isinstance(order[0], int) else points


def _face_set(item: Entity) -> Array:
    points, faces = _coordinates(item), []
    for face in item.Faces:
        loops = [face[0], *(face[1] if len(face) > 1 else ())]
        faces.append(_face([points[np.array(loop) - 1] for loop in loops]))
    return np.concatenate(faces)
