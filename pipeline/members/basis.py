"""What every member's design starts from: code, materials, covers and the building round it."""

from dataclasses import dataclass

from pipeline.codes.aci318 import Edition, cover, development
from schemas.building import Building
from schemas.forces import Ductility
from schemas.members import Member
from schemas.settings import Settings

# ACI 318 R20.6.1.4.1 advises these where chlorides reach the concrete.
_CORROSIVE_COVER_MM = {"slab": 50.0, "joist": 50.0, "wall": 50.0, "beam": 65.0, "column": 65.0}


@dataclass(frozen=True, slots=True)
class Basis:
    settings: Settings
    building: Building
    ductility: Ductility = "ordinary"  # of beams, columns and their joints
    special_walls: bool = False
    vertical: float = 0.0  # the earthquake's Ev / D
    final: bool = True  # if not, a member that asks to grow may leave out its bars

    @property
    def edition(self) -> Edition:
        return self.settings.code

    @property
    def fy(self) -> float:
        return self.settings.materials.fy_MPa

    def fc(self, member: Member) -> float:
        return member.fc_MPa or self.settings.materials.fc_MPa

    def cover_mm(self, part: cover.Part, width_mm: float = 250.0, db: float = 16.0) -> float:
        """Clear cover to the outermost steel; a footing's is that against the soil."""
        chosen = self.settings.cover
        if part == "footing":
            return max(chosen.soil_mm, cover.for_exposure(part, "cast on soil"))
        least = {"beam": chosen.beam_mm, "column": chosen.column_mm}.get(part, chosen.slab_mm)
        if chosen.exposure == "corrosive":
            least = max(least, _CORROSIVE_COVER_MM[part])
        exposure: cover.Exposure = "sheltered" if chosen.exposure == "sheltered" else "exposed"
        fire = cover.for_fire(part, chosen.fire_hours, width_mm)
        return max(least, cover.for_exposure(part, exposure, db), fire)

    def development_m(self, member: Member, db: float, top: bool = False) -> float:
        """Straight tension length ld by the simplified rule."""
        return development.tension_length(self.edition, self.fc(member), self.fy, db, top) / 1e3

    def lap_m(self, member: Member, db: float, top: bool = False) -> float:
        """Class B tension lap by the simplified rule."""
        return development.tension_lap(self.edition, self.fc(member), self.fy, db, top) / 1e3
