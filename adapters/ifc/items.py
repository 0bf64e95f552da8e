"""Items: the file's building elements with their shapes and labels, before any is judged."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import shapely

from adapters.ifc.bodies import Bodies, unit_prism
from adapters.ifc.files import Entity, File, every, text_of
from adapters.ifc.labels import OWN_PROPERTIES, Labels, Layer
from adapters.ifc.mesh import Mesh, Z
from adapters.ifc.placements import ShapeError, apply, cross, frame
from adapters.ifc.vocabulary import MEMBER, Substance, substance_of
from schemas.fabric import Partition, SetAside
from schemas.geometry import Array
from schemas.members import Member

ACCOUNTED = ("IfcColumn", "IfcBeam", "IfcSlab", "IfcWall", "IfcFooting")
CLASSES = (
    *ACCOUNTED,
    "IfcPile",
    "IfcRoof",
    "IfcStair",
    "IfcStairFlight",
    "IfcRamp",
    "IfcRampFlight",
    "IfcCurtainWall",
    "IfcMember",
    "IfcPlate",
    "IfcChimney",
    "IfcBuildingElementProxy",
)
_SIZE = re.compile(r"(\d+(?:[.,]\d+)?)\s*(?:mm|cm|m|\")?\s*[xX×х*/]\s*(\d+(?:[.,]\d+)?)")
_CARRYING: tuple[Substance, ...] = ("concrete", "masonry", "steel", "timber", "unknown", "glass")


def mm(length: float) -> float:
    """To the millimetre, so that a turned or rescaled model reads the same."""
    return round(float(length) + 1e-6, 3)


def named_sizes(name: str) -> list[tuple[float, float]]:
    """The sections that a name may state, such as 300 x 600 or 0.30x0.60, in metres."""
    pairs = [[float(number.replace(",", ".")) for number in pair] for pair in _SIZE.findall(name)]
    return [
        (a * unit, b * unit)
        for a, b in pairs
        for unit in (0.001, 0.01, 0.0254, 1.0)
        if min(a, b) * unit >= 0.1 and max(a, b) * unit <= 2.5
    ]


@dataclass(frozen=True, kw_only=True)
class Item:
    ids: tuple[str, ...]
    kind: str  # one of CLASSES
    predefined: str
    name: str  # with the name of its type
    layers: tuple[Layer, ...]
    load_bearing: bool | None
    mesh: Mesh
    voids: tuple[Mesh, ...] = ()
    whole: str = ""  # the GlobalId of the stair, roof or other element that it is a part of
    whole_kind: str = ""

    @property
    def core(self) -> Layer:
        """The layer that gives the element its strength."""
        for wanted in (_CARRYING[:4], _CARRYING):
            if layers := [layer for layer in self.layers if layer.substance in wanted]:
                return min(layers, key=lambda x: (-self.share(x), _CARRYING.index(x.substance)))
        solid = [layer for layer in self.layers if layer.substance != "air"]
        return max(solid, key=self.share, default=Layer("", "unknown"))

    def share(self, of: Layer) -> float:
        """How much of the thickness is of this layer's substance."""
        total = sum(layer.thickness for layer in self.layers)
        same = sum(layer.thickness for layer in self.layers if layer.substance == of.substance)
        return same / total if total else 1.0

    @property
    def substance(self) -> Substance:
        """From the materials, or failing them from the name."""
        stated = self.core.substance
        return substance_of(self.name) if stated == "unknown" else stated

    def scaled(self, scale: float, origin: Array) -> Self:
        voids = tuple(void.scaled(scale, origin) for void in self.voids)
        return replace(self, mesh=self.mesh.scaled(scale, origin), voids=voids)


@dataclass
class Findings:
    """What has been made of the items so far."""

    members: list[Member] = field(default_factory=list)
    partitions: list[Partition] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)
    unnamed: set[str] = field(default_factory=set)  # source ids of no stated material
    guesses: Counter[str] = field(default_factory=Counter)
    doubts: Counter[str] = field(default_factory=Counter)

    def skip(self, ids: Iterable[str], reason: str) -> None:
        self.set_aside += [SetAside(source, reason) for source in ids]

    def lose(self, ids: Sequence[str], what: str) -> None:
        """Set aside something whose weight or support is then missing, and warn of it."""
        self.skip(ids, what)
        self.doubts[f"Left out, with its weight: {what}"] += 1

    def doubt(self, warning: str) -> None:
        self.doubts[warning] += 1

    def note(self, guess: str) -> None:
        self.guesses[guess] += 1


def counted(remarks: Counter[str]) -> list[str]:
    return [f"{text}{f' ({n} times)' if n > 1 else ''}." for text, n in remarks.items()]


def common(item: Item) -> dict[str, Any]:
    """The fields that every member takes from its item. Ids are given out at the end."""
    return {"id": "", "source_ids": item.ids, "fc_MPa": item.core.fc_MPa}


def gather(file: File, labels: Labels, bodies: Bodies, findings: Findings) -> list[Item]:
    """Every element that may be structure or weigh on it, in the file's units."""
    classes = {e.id(): (e, kind) for kind in CLASSES for e in every(file, kind)}
    services = bool(every(file, "IfcDistributionElement"))
    # Where nothing is classed or said to be concrete, shapes are all there is to go by.
    only_proxies = not services and not any(
        kind in ACCOUNTED or _may_carry(element, labels) for element, kind in classes.values()
    )
    items: list[Item] = []
    for _, (element, kind) in sorted(classes.items()):
        ids = (text_of(element, "GlobalId"),)
        wholes = labels.ancestors(element)
        if any(labels.properties(each, OWN_PROPERTIES) for each in (element, *wholes)):
            continue
        if kind == "IfcBuildingElementProxy" and not (only_proxies or _may_carry(element, labels)):
            findings.note("An unclassed object that is not of concrete was ignored")
            continue
        if any(whole.is_a("IfcRailing") or whole.is_a("IfcWindow") for whole in wholes):
            findings.skip(ids, "part of a railing or window")
            continue
        try:
            mesh, layers = _shape(element, labels, bodies)
        except ShapeError as error:
            findings.lose(ids, f"an {kind} that cannot be read, as {error}")
            continue
        if mesh is None and labels.parts.get(element.id()):
            findings.skip(ids, "an assembly, read as its parts")
            continue
        if mesh is None and kind == "IfcBeam":
            mesh = _along_axis(element, labels, bodies, findings)
        if mesh is None:
            if kind in ACCOUNTED:
                findings.lose(ids, f"an {kind} that has no shape")
            continue
        whole = next((w for w in wholes if w.id() in classes), None)
        bearing = labels.properties(element, "Common").get("LoadBearing")
        items.append(
            Item(
                ids=ids,
                kind=kind,
                predefined=labels.predefined(element),
                name=labels.name(element),
                layers=layers,
                load_bearing=bearing if isinstance(bearing, bool) else None,
                mesh=mesh,
                voids=_voids([element, *wholes], labels, bodies, findings),
                whole=text_of(whole, "GlobalId"),
                whole_kind=classes[whole.id()][1] if whole else "",
            )
        )
    return items


def _may_carry(proxy: Entity, labels: Labels) -> bool:
    layers, name = labels.layers(proxy), labels.name(proxy)
    if labels.predefined(proxy).startswith("PROVISIONFOR"):
        return False
    if any(layer.substance == "concrete" for layer in layers):
        return True
    return MEMBER.found_in(name) and substance_of(name) == "concrete"


def _shape(
    element: Entity, labels: Labels, bodies: Bodies
) -> tuple[Mesh | None, tuple[Layer, ...]]:
    """The element's own body, or that of its layers where each is a part of its own."""
    if mesh := bodies.of(element):
        return mesh, labels.layers(element)
    parts = [
        (mesh, (*labels.layers(part), Layer("", "unknown"))[0])
        for part in labels.parts.get(element.id(), ())
        if part.is_a("IfcBuildingElementPart") and (mesh := bodies.of(part))
    ]
    if not parts:
        return None, ()
    parts.sort(key=lambda part: -part[0].top)
    layers = tuple(replace(layer, thickness=mesh.volume) for mesh, layer in parts)
    return Mesh(tuple(solid for mesh, _ in parts for solid in mesh.parts)), layers


def _along_axis(beam: Entity, labels: Labels, bodies: Bodies, findings: Findings) -> Mesh | None:
    """A beam with no body, from its axis and the section that its name states."""
    axis, sizes = bodies.curve(beam, "Axis"), named_sizes(labels.name(beam))
    if axis is None or len(axis) != 2 or not sizes or not (length := math.dist(*axis)):
        return None
    width, depth = (size / bodies.metres for size in sizes[0])
    along = (axis[1] - axis[0]) / length
    axes = frame(axis[0], cross(Z, along), along)
    axes[:3, 2] *= length
    findings.note("A beam with no body was built from its axis and the size in its name")
    return Mesh((apply(axes, unit_prism(shapely.box(-width / 2, -depth, width / 2, 0))),))


def _voids(
    hosts: list[Entity], labels: Labels, bodies: Bodies, findings: Findings
) -> tuple[Mesh, ...]:
    voids = []
    for opening in (void for host in hosts for void in labels.voids.get(host.id(), ())):
        try:
            mesh = bodies.of(opening)
        except ShapeError:
            findings.doubt("An opening whose shape cannot be read was taken as solid")
            continue
        voids += [Mesh((part,)) for part in mesh.parts] if mesh else []
    return tuple(voids)
