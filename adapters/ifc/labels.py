"""What a file says about its elements: types, materials, properties and parts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from adapters.ifc.bodies import MALFORMED
from adapters.ifc.files import Entity, File, attribute, every, size_of, stated_unit, text_of
from adapters.ifc.vocabulary import GRADES_MPA, Substance, strength_of, substance_of

OWN_PROPERTIES = "Loadpath_Member"


@dataclass(frozen=True, slots=True)
class Layer:
    name: str
    substance: Substance
    thickness: float = 0.0  # in the file's units; 0 if the material is not in layers
    fc_MPa: float | None = None


def _related(file: File, kind: str, one: int, many: int) -> Iterator[tuple[Entity, Entity]]:
    """Pairs from one class of relation, by the places of its two attributes."""
    for relation in every(file, kind):
        try:
            relating, related = relation[one], relation[many]
        except MALFORMED:
            continue
        for each in related if isinstance(related, tuple) else (related,):
            if hasattr(each, "is_a") and hasattr(relating, "is_a"):
                yield each, relating


class Labels:
    """The file's relations, read once and looked up by element."""

    def __init__(self, file: File) -> None:
        self._types = {e.id(): t for e, t in _related(file, "IfcRelDefinesByType", 5, 4)}
        self._materials = {e.id(): m for e, m in _related(file, "IfcRelAssociatesMaterial", 5, 4)}
        in_2x3 = _related(file, "IfcRelAssociatesProfileProperties", 5, 4)
        self._profiles = {member.id(): profile for member, profile in in_2x3}
        self._strengths = _stated_strengths(file)
        self._layers: dict[int, tuple[Layer, ...]] = {}
        self._values: dict[int, dict[str, Any]] = {}
        self.wholes: dict[int, Entity] = {}
        self.parts: dict[int, list[Entity]] = defaultdict(list)
        self.voids: dict[int, list[Entity]] = defaultdict(list)
        self._sets: dict[int, list[Entity]] = defaultdict(list)
        for part, whole in _related(file, "IfcRelAggregates", 4, 5):
            if part.id() not in self.wholes and part.is_a("IfcElement"):
                self.wholes[part.id()] = whole
                self.parts[whole.id()].append(part)
        for void, host in _related(file, "IfcRelVoidsElement", 4, 5):
            self.voids[host.id()].append(void)
        for element, definition in _related(file, "IfcRelDefinesByProperties", 5, 4):
            self._sets[element.id()].append(definition)

    def name(self, element: Entity) -> str:
        kind = self._types.get(element.id())
        names = (text_of(element, "Name"), text_of(element, "ObjectType"), text_of(kind, "Name"))
        return " | ".join(dict.fromkeys(filter(None, names)))

    def predefined(self, element: Entity) -> str:
        for source in (element, self._types.get(element.id())):
            if (stated := text_of(source, "PredefinedType")) not in ("", "NOTDEFINED"):
                return stated
        return ""

    def ancestors(self, element: Entity) -> list[Entity]:
        """The elements that this one is a part of, nearest first."""
        found: list[Entity] = []
        while (element := self.wholes.get(element.id())) and element not in found:
            if element.is_a("IfcElement"):
                found.append(element)
            else:
                break
        return found

    def layers(self, element: Entity) -> tuple[Layer, ...]:
        """Its materials, or those of its type, or of the element that it is a part of."""
        for owner in (element, *self.ancestors(element)):
            for source in (owner, self._types.get(owner.id())):
                if source and (material := self._materials.get(source.id())):
                    if material.id() not in self._layers:
                        self._layers[material.id()] = self._layers_of(material)
                    if layers := self._layers[material.id()]:
                        return layers
        return ()

    def profile(self, member: Entity) -> Entity:
        if stated := self._profiles.get(member.id()):
            return stated.ProfileDefinition
        material = (
            self._materials.get(member.id()) or self._materials[self._types[member.id()].id()]
        )
        return (attribute(material, "ForProfileSet") or material).MaterialProfiles[0].Profile

    def properties(self, element: Entity, named: str) -> dict[str, Any]:
        """Single values from the property sets whose names end with `named`."""
        inherited = attribute(self._types.get(element.id()), "HasPropertySets") or ()
        values: dict[str, Any] = {}
        for group in (*inherited, *self._sets.get(element.id(), ())):
            if text_of(group, "Name").endswith(named):
                if group.id() not in self._values:
                    self._values[group.id()] = {
                        text_of(each, "Name"): attribute(value, "wrappedValue")
                        for each in attribute(group, "HasProperties") or ()
                        if (value := attribute(each, "NominalValue")) is not None
                    }
                values |= self._values[group.id()]
        return values

    def _layer(self, material: Entity, thickness: float = 0.0) -> Layer:
        name = text_of(material, "Name")
        substance = substance_of(name)
        if substance == "unknown":
            substance = substance_of(text_of(material, "Category"))
        if substance != "concrete":
            return Layer(name, substance, thickness)
        return Layer(name, substance, thickness, self._strengths.get(name) or strength_of(name))

    def _layers_of(self, material: Entity) -> tuple[Layer, ...]:
        try:
            for usage in ("ForLayerSet", "ForProfileSet"):
                material = attribute(material, usage) or material
            if layers := attribute(material, "MaterialLayers"):
                return tuple(self._layer(layer[0], abs(float(layer[1] or 0))) for layer in layers)
            for listing in ("Materials", "MaterialConstituents", "MaterialProfiles"):
                if listed := attribute(material, listing):
                    return tuple(self._layer(attribute(x, "Material") or x) for x in listed)
            return (self._layer(attribute(material, "Material") or material),)
        except MALFORMED:
            return ()


def _stated_strengths(file: File) -> dict[str, float]:
    """Compressive strength in MPa, by the name of the material."""
    strengths, pascals = {}, stated_unit(file, "PRESSUREUNIT") or 1.0
    for group in every(file, "IfcMaterialProperties"):
        for each in attribute(group, "Properties") or ():
            value = attribute(attribute(each, "NominalValue"), "wrappedValue")
            if text_of(each, "Name") == "CompressiveStrength" and isinstance(value, float):
                unit = attribute(each, "Unit")
                strength = round(value * ((unit and size_of(unit)) or pascals) / 1e6, 1)
                if GRADES_MPA[0] <= strength <= GRADES_MPA[1]:
                    strengths[text_of(attribute(group, "Material"), "Name")] = strength
    return strengths
