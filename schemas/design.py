"""The finished design: everything that the outputs show."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from shapely import Polygon

from schemas.bars import Bar, BarShape
from schemas.building import Building
from schemas.check import Check
from schemas.forces import Diagram, Ductility
from schemas.lateral import Lateral
from schemas.loads import LoadPath, Loads, Tributary
from schemas.members import Beam, Member
from schemas.settings import Settings

Status = Literal["ok", "fails", "not_designed"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """One member as reinforced and checked at its present size."""

    member: Member
    checks: tuple[Check, ...] = ()  # the governing one of each kind and place, on the bars placed
    bars: tuple[Bar, ...] = ()
    grown: tuple[Member, ...] = ()  # sizes expected to pass, of this or other members, by id
    not_designed: str = ""  # why, if it lies outside what can be designed
    remedy: str = ""  # what the engineer can do if it fails and cannot grow
    assumptions: tuple[str, ...] = ()  # worded for all members of its kind, so that they merge
    not_checked: tuple[str, ...] = ()
    diagrams: tuple[Diagram, ...] = ()
    ribs: tuple[Beam, ...] = ()  # a panel's rib spans; bars name them in `part`
    blocks: tuple[Polygon, ...] = ()  # a panel's rows of filler blocks, or its coffers


@dataclass(frozen=True, slots=True, kw_only=True)
class Element:
    member: Member
    mark: str  # shared by equal pads and panels, by equal beam runs and by equal stacks
    status: Status
    reason: str = ""
    caution: str = ""  # why its bars cannot be fixed quite as drawn, whatever its strength
    concrete_m3: float  # each piece of concrete counted once
    loads: Loads  # put directly on it, its own weight included
    checks: tuple[Check, ...] = ()
    diagrams: tuple[Diagram, ...] = ()
    ribs: tuple[Beam, ...] = ()
    blocks: tuple[Polygon, ...] = ()

    @property
    def utilisation(self) -> float:
        return max((check.utilisation for check in self.checks), default=0.0)

    @property
    def remarks(self) -> str:
        return f"{self.reason} {self.caution}".strip()


@dataclass(frozen=True, slots=True)
class SizeChange:
    """A member that was read at one size and designed at another."""

    member: str
    before: str
    after: str
    reason: str


@dataclass(frozen=True, slots=True)
class Lap:
    """Anchorage lengths of one diameter, in mm, for the notes sheet."""

    diameter_mm: int
    bottom_lap: int
    top_lap: int
    compression_lap: int
    hook_length: int
    hook_tail: int
    bend_diameter: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Design:
    building: Building  # at the designed sizes, footings included
    settings: Settings
    elements: Mapping[str, Element]
    bars: tuple[Bar, ...]
    shapes: Mapping[str, BarShape]  # by bar mark
    load_paths: tuple[LoadPath, ...]
    tributaries: tuple[Tributary, ...] = ()
    stranded: Mapping[str, Loads] = field(default_factory=dict)  # load that reaches no support
    floor_loads_kPa: Mapping[str, Loads] = field(default_factory=dict)  # by panel, its weight in D
    typical_floors: tuple[tuple[str, ...], ...] = ()  # storeys with equal slabs, beams and bars
    covers_mm: Mapping[str, float] = field(default_factory=dict)  # by kind of member
    laps: tuple[Lap, ...] = ()
    ductility: Ductility = "ordinary"
    lateral: Lateral | None = None
    changes: tuple[SizeChange, ...] = ()
    assumed: tuple[str, ...] = ()  # defaults that the user should confirm, as "key = value"
    assumptions: tuple[str, ...] = ()  # of the methods
    not_checked: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def failed_building_checks(self) -> list[Check]:
        return [check for check in self.lateral.checks if not check.passes] if self.lateral else []

    @property
    def passes(self) -> bool:
        members_pass = all(element.status == "ok" for element in self.elements.values())
        return members_pass and not self.stranded and not self.failed_building_checks

    @property
    def steel_kg(self) -> float:
        return sum(bar.mass_kg for bar in self.bars)

    @property
    def concrete_m3(self) -> float:
        return sum(element.concrete_m3 for element in self.elements.values())
