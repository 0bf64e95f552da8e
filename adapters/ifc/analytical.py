"""An IfcStructuralAnalysisModel: centre lines and meshed surfaces become whole members.

As analysis programs mean it, beams and slabs hang from the level at which they are drawn.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.bodies import MALFORMED, Bodies, unit_prism
from adapters.ifc.files import Entity, File, attribute, every, text_of
from adapters.ifc.items import Findings, Item, mm
from adapters.ifc.labels import Labels
from adapters.ifc.mesh import Mesh, X, Y, Z, tidy
from adapters.ifc.placements import ShapeError, apply, cross, frame, unit, vector
from adapters.ifc.profiles import repaired
from adapters.ifc.vocabulary import Substance
from schemas.geometry import Array, polygons_of
from schemas.members import Beam

_UPRIGHT = math.cos(math.radians(30))
_TOLERANCE = 0.005  # m


@dataclass(frozen=True)
class Sheet:
    """One surface element, in metres."""

    item: Item
    rings: tuple[Array, ...]
    normal: Array
    thickness: float


def has_analysis_model(file: File) -> bool:
    return bool(every(file, "IfcStructuralMember"))


def analysis_items(
    file: File, labels: Labels, bodies: Bodies, scale: float, findings: Findings
) -> list[Item]:
    """Solids for the members, in the file's units like any other item."""
    items, sheets = [], []
    for member in every(file, "IfcStructuralMember"):
        item = Item(
            ids=(text_of(member, "GlobalId"),),
            kind="IfcBeam",
            predefined="",
            name=labels.name(member),
            layers=labels.layers(member),
            load_bearing=True,
            mesh=Mesh(()),
        )
        try:
            if member.is_a("IfcStructuralCurveMember"):
                items.append(_bar(member, item, labels, bodies))
            else:
                sheets.append(_sheet(member, item, bodies, scale))
        except MALFORMED:
            findings.lose(item.ids, "an analysis member with no section, thickness or shape")
    if every(file, "IfcStructuralAction"):
        findings.doubt("The analysis model's own loads are not used: loads come from the settings")
    findings.note("The file holds only an analysis model; its elements were joined into members")
    merged = _merged(sheets)
    return [*items, *(item.scaled(1 / scale, np.zeros(3)) for item in merged)]


def _topology(product: Entity, bodies: Bodies) -> tuple[Entity, Array]:
    item = product.Representation.Representations[0].Items[0]
    return item, bodies.placements.world(product.ObjectPlacement)


def _vertex(vertex: Entity) -> Array:
    return vector(vertex.VertexGeometry.Coordinates)


def _ends(edge: Entity) -> Array:
    if edge.is_a("IfcOrientedEdge"):
        return _ends(edge.EdgeElement)[:: -1 if edge.Orientation is False else 1]
    return np.array([_vertex(edge.EdgeStart), _vertex(edge.EdgeEnd)])


def _to_nodes(member: Entity, ends: Array, bodies: Bodies) -> Array:
    """Ends that stop short of their nodes by a rigid offset are taken on to them."""
    along = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
    stations = [0.0, float((ends[1] - ends[0]) @ along)]
    for relation in attribute(member, "ConnectedBy") or ():
        node = relation.RelatedStructuralConnection
        if relation.is_a("IfcRelConnectsWithEccentricity") and node.Representation:
            vertex, matrix = _topology(node, bodies)
            if vertex.is_a("IfcVertexPoint"):
                stations.append(float((apply(matrix, _vertex(vertex)) - ends[0]) @ along))
    return np.array([ends[0] + along * station for station in (min(stations), max(stations))])


def _bar(member: Entity, item: Item, labels: Labels, bodies: Bodies) -> Item:
    edge, matrix = _topology(member, bodies)
    start, end = _to_nodes(member, apply(matrix, _ends(edge)), bodies)
    length = float(np.linalg.norm(end - start))
    if not length > 0:
        raise ShapeError("it has no length")
    along = (end - start) / length
    upright = abs(along[2]) > _UPRIGHT
    depthwise = matrix[:3, :3] @ unit(
        attribute(member, "Axis"), (0, 1, 0) if upright else (0, 0, 1)
    )
    axes = frame(start, cross(depthwise, along), along)
    axes[:3, 2] *= length
    areas = bodies.profiles.areas(labels.profile(member))
    solids = [apply(axes, unit_prism(area)) for area in areas]
    if not upright:
        over = max(((s - start) @ frame(start, Z, along)[:3, 0]).max() for s in solids)
        solids = [solid - over * Z for solid in solids]
    return replace(item, kind="IfcColumn" if upright else "IfcBeam", mesh=Mesh(tuple(solids)))


def _sheet(member: Entity, item: Item, bodies: Bodies, scale: float) -> Sheet:
    face, matrix = _topology(member, bodies)
    rings = []
    for loop in (bound.Bound for bound in face.Bounds):
        if loop.is_a("IfcPolyLoop"):
            points = [vector(point.Coordinates) for point in loop.Polygon]
        else:
            points = [_ends(edge)[0] for edge in loop.EdgeList]
        rings.append(apply(matrix, np.array(points)) * scale)
    rings.sort(key=lambda ring: -np.ptp(ring, axis=0).sum())
    spokes = rings[0] - rings[0][0]
    normal = np.cross(spokes[:-1], spokes[1:]).sum(0)
    thickness = member.Thickness or sum(layer.thickness for layer in item.layers)
    if not (thickness * scale > 0.01 and normal.any()):
        raise ShapeError("it has no size")
    return Sheet(item, tuple(rings), normal / np.linalg.norm(normal), mm(thickness * scale))


def _merged(sheets: Sequence[Sheet]) -> list[Item]:
    """Elements of one plane, thickness and material as one wall or slab."""
    planes: dict[tuple[float, Substance, float | None], list[list[Sheet]]] = defaultdict(list)
    for sheet in sheets:
        like = planes[sheet.thickness, sheet.item.substance, sheet.item.core.fc_MPa]
        for group in like:
            off = (sheet.rings[0] - group[0].rings[0][0]) @ group[0].normal
            if np.abs(off).max() < _TOLERANCE:
                group.append(sheet)
                break
        else:
            like.append([sheet])
    floors = sorted({mm(s.rings[0][0, 2]) for s in sheets if abs(s.normal[2]) > 0.9999})
    return [item for like in planes.values() for group in like for item in _whole(group, floors)]


def _whole(group: Sequence[Sheet], floors: Sequence[float]) -> list[Item]:
    first = group[0]
    wall = abs(first.normal[2]) < 0.05
    # Flat coordinates: (distance along, level) for a wall, and the plan for a slab.
    u = cross(Z, first.normal) / np.linalg.norm(first.normal[:2]) if wall else X
    origin = first.rings[0][0] * (1, 1, 0 if wall else 1)
    flat = np.array([u, Z if wall else Y]).T
    shapes = [
        shapely.union_all(repaired([(ring - origin) @ flat for ring in sheet.rings]))
        for sheet in group
    ]
    grown = shapely.buffer(shapes, _TOLERANCE, join_style="mitre")
    whole = shapely.union_all(grown).buffer(-_TOLERANCE, join_style="mitre").simplify(_TOLERANCE)
    axes = np.eye(4)
    if wall:
        parts = _by_storey(whole, floors)
        axes[:3, :2], axes[:3, 2] = flat, cross(u, Z) * first.thickness
        axes[:3, 3] = origin - axes[:3, 2] / 2
    else:
        parts = polygons_of(whole)
        axes[2, :2] = -first.normal[:2] / first.normal[2]
        axes[2, 2] = first.thickness / abs(first.normal[2])
        axes[:3, 3] = origin - axes[:3, 2]
    return [
        replace(
            first.item,
            ids=tuple(
                sheet.item.ids[0]
                for sheet, shared in zip(group, shapely.intersection(shapes, part), strict=True)
                if shared.area > 1e-4
            ),
            kind="IfcWall" if wall else "IfcSlab",
            predefined="SHEAR" if wall else "FLOOR",
            layers=(replace(first.item.core, thickness=0.0),),
            mesh=Mesh((apply(axes, unit_prism(part)),)),
        )
        for part in parts
        if part.area > 0.01
    ]


def _by_storey(side: Polygon, floors: Sequence[float]) -> list[Polygon]:
    if side.is_empty:
        return []
    left, low, right, high = side.bounds
    cuts = [low, *(z for z in floors if low + 1 < z < high - 1), high]
    bands = (tidy(side & shapely.box(left, a, right, b)) for a, b in pairwise(cuts))
    return [part for band in bands for part in polygons_of(band)]


def join_segments(findings: Findings) -> None:
    """Beams that were cut at each node of the mesh, as one wherever they run straight on."""
    lines: dict[object, list[Beam]] = defaultdict(list)
    rest = []
    for member in findings.members:
        if isinstance(member, Beam) and len(member.axis) == 2 and not member.rise:
            lines[member.top, member.width, member.depth, member.fc_MPa].append(member)
        else:
            rest.append(member)
    findings.members = [*rest, *(beam for like in lines.values() for beam in _joined(like))]


def _joined(beams: list[Beam]) -> list[Beam]:
    done: list[Beam] = []
    for beam in beams:
        for other in [each for each in done if _in_line(each, beam)]:
            done.remove(other)
            ends = max(((a, b) for a in other.axis for b in beam.axis), key=lambda e: math.dist(*e))
            beam = replace(other, axis=ends, source_ids=(*other.source_ids, *beam.source_ids))
        done.append(beam)
    return done


def _in_line(one: Beam, other: Beam) -> bool:
    gaps = [math.dist(a, b) for a in one.axis for b in other.axis]
    return min(gaps) < _TOLERANCE and max(gaps) > one.length + other.length - 1e-4
