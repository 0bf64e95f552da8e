"""Curves and profiles as points and polygons, in the file's units."""

import math

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.files import Entity, attribute
from adapters.ifc.placements import Placements, ShapeError, apply, cross, operator, unit, vector
from schemas.geometry import Array, polygons_of

ARC_STEP = math.radians(7.5)


class Unsupported(ShapeError):
    """A kind of geometry that is left to the geometry kernel."""


def _arc(centre: Array, x: Array, y: Array, start: float, sweep: float) -> Array:
    angles = start + np.linspace(0, sweep, max(2, math.ceil(abs(sweep) / ARC_STEP - 1e-6)) + 1)
    return centre + np.outer(np.cos(angles), x) + np.outer(np.sin(angles), y)


def _arc_through(a: Array, b: Array, c: Array) -> Array:
    u, v = b - a, c - a
    normal = cross(u, v)
    if normal @ normal < 1e-12 * (u @ u) * (v @ v) + 1e-30:
        return np.array([a, c])
    centre = a + cross((u @ u) * v - (v @ v) * u, normal) / (2 * normal @ normal)
    x = a - centre
    y = cross(normal / np.linalg.norm(normal), x)
    return _arc(centre, x, y, 0.0, math.atan2((c - centre) @ y, (c - centre) @ x) % math.tau)


def repaired(rings: list[Array]) -> list[Polygon]:
    """The area within the first ring and outside the rest, even if they cross or stay open."""
    if not np.isfinite(rings[0]).all() or len(rings[0]) < 3:
        return []
    holes = [ring[:, :2] for ring in rings[1:] if len(ring) > 2 and np.isfinite(ring).all()]
    shape = Polygon(rings[0][:, :2], holes)
    if shape.is_valid:
        return [shape]
    area = shapely.make_valid(Polygon(shape.exterior), method="structure", keep_collapsed=False)
    for hole in holes:
        area -= shapely.make_valid(Polygon(hole), method="structure", keep_collapsed=False)
    return polygons_of(area)


class Profiles:
    def __init__(self, placements: Placements, radians_per_unit: float) -> None:
        self._placements, self._radians = placements, radians_per_unit

    def curve(self, curve: Entity) -> Array:
        """Points along a curve, shaped (n, 3)."""
        kind = curve.is_a()
        if kind == "IfcPolyline":
            return np.array([(*point[0], 0.0)[:3] for point in curve[0]], dtype=float)
        if kind == "IfcIndexedPolyCurve":
            return _indexed(curve)
        if kind in ("IfcCompositeCurve", "Ifc2DCompositeCurve", "IfcOuterBoundaryCurve"):
            return self._composite(curve)
        if kind in ("IfcCircle", "IfcEllipse"):
            return _arc(*self._conic(curve), 0.0, math.tau)
        if kind == "IfcTrimmedCurve":
            return self._trimmed(curve)
        raise Unsupported(kind)

    def _composite(self, curve: Entity) -> Array:
        pieces = [
            self.curve(segment.ParentCurve)[:: -1 if segment.SameSense is False else 1]
            for segment in curve.Segments
        ]
        # Exporters get the senses wrong, so each piece is turned to meet its neighbour.
        if len(pieces) > 1:
            gaps = np.linalg.norm(pieces[0][[0, -1], None] - pieces[1][[0, -1]], axis=2).min(1)
            if gaps[0] < 0.01 * gaps[1]:
                pieces[0] = pieces[0][::-1]
        for index in range(1, len(pieces)):
            gaps = np.linalg.norm(pieces[index][[0, -1]] - pieces[index - 1][-1], axis=1)
            if gaps[1] < 0.01 * gaps[0]:
                pieces[index] = pieces[index][::-1]
        return np.concatenate(pieces)

    def _conic(self, curve: Entity) -> tuple[Array, Array, Array]:
        axes = self._placements.axes(curve.Position)
        a, b = (curve[1], curve[1]) if curve.is_a("IfcCircle") else (curve[1], curve[2])
        return axes[:3, 3], a * axes[:3, 0], b * axes[:3, 1]

    def _trimmed(self, curve: Entity) -> Array:
        basis = curve.BasisCurve
        trims = []
        for trim in (curve.Trim1, curve.Trim2):
            points = [end for end in trim if end.is_a("IfcCartesianPoint")]
            trims.append(vector(points[0][0]) if points else float(trim[0][0]))
        if basis.is_a("IfcLine"):
            step = unit(basis.Dir.Orientation, (1, 0, 0)) * basis.Dir.Magnitude
            start = vector(basis.Pnt[0])
            return np.array([start + t * step if isinstance(t, float) else t for t in trims])
        if not basis.is_a("IfcConic"):
            raise Unsupported(basis.is_a())
        centre, x, y = self._conic(basis)
        in_degrees = any(isinstance(t, float) and abs(t) > 2 * math.tau + 0.01 for t in trims)
        first, last = (
            t * (math.radians(1) if in_degrees else self._radians)
            if isinstance(t, float)
            else math.atan2((t - centre) @ y / (y @ y), (t - centre) @ x / (x @ x))
            for t in trims
        )
        sense = -1 if curve.SenseAgreement is False else 1
        sweep = (sense * (last - first)) % math.tau
        return _arc(centre, x, y, first, sense * (sweep if sweep > 1e-9 else math.tau))

    def areas(self, profile: Entity) -> list[Polygon]:
        kind = profile.is_a()
        if kind in ("IfcArbitraryClosedProfileDef", "IfcArbitraryProfileDefWithVoids"):
            curves = [profile.OuterCurve, *(attribute(profile, "InnerCurves") or ())]
            return repaired([self.curve(curve) for curve in curves])
        if kind == "IfcCompositeProfileDef":
            return [area for part in profile.Profiles for area in self.areas(part)]
        if kind == "IfcDerivedProfileDef":
            shapes, matrix = self.areas(profile.ParentProfile), operator(profile.Operator)
        else:
            shapes, matrix = [_parametric(profile)], self._placements.axes(profile.Position)
        moved = shapely.transform(shapes, lambda xy: xy @ matrix[:2, :2].T + matrix[:2, 3])
        return [shape for shape in moved if shape.area > 0]

    def placed(self, curve: Entity, matrix: Array) -> Array:
        return apply(matrix, self.curve(curve))


def _indexed(curve: Entity) -> Array:
    points = np.array([(*point, 0.0)[:3] for point in curve.Points.CoordList], dtype=float)
    if not curve.Segments:
        return points
    pieces = []
    for segment in curve.Segments:
        piece = points[np.array(segment[0]) - 1]
        pieces.append(_arc_through(*piece) if segment.is_a("IfcArcIndex") else piece)
    return np.concatenate(pieces)


def _parametric(profile: Entity) -> Polygon:
    kind = profile.is_a().removeprefix("Ifc").removesuffix("ProfileDef")
    if kind in ("Circle", "CircleHollow"):
        disc = shapely.Point(0, 0).buffer(profile.Radius, quad_segs=12)
        return disc if kind == "Circle" else disc - disc.buffer(-profile.WallThickness)
    if kind in ("Rectangle", "RoundedRectangle", "RectangleHollow"):
        x, y = abs(profile[3]) / 2, abs(profile[4]) / 2
        solid = shapely.box(-x, -y, x, y)
        return solid - solid.buffer(-profile[5]) if kind == "RectangleHollow" else solid
    if kind == "IShape":
        x, y, web, flange = profile[3] / 2, profile[4] / 2, profile[5] / 2, profile[6]
        inner = y - flange
        gaps = shapely.box(web, -inner, x, inner) | shapely.box(-x, -inner, -web, inner)
        return shapely.box(-x, -y, x, y) - gaps
    if kind in ("LShape", "TShape", "UShape"):
        x, y, web = (profile[4] or profile[3]) / 2, profile[3] / 2, profile[5]
        if kind == "LShape":
            return shapely.box(-x, -y, x, y) - shapely.box(web - x, web - y, x, y)
        if kind == "TShape":
            return shapely.box(-x, y - profile[6], x, y) | shapely.box(-web / 2, -y, web / 2, y)
        return shapely.box(-x, -y, x, y) - shapely.box(web - x, profile[6] - y, x, y - profile[6])
    raise Unsupported(kind)
