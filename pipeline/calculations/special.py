"""Special structures as cases: a `[[special]]` block, with the settings that it needs."""

from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, create_model

from pipeline.codes.aci318 import Edition
from schemas import fields as q
from schemas.design import Design
from schemas.settings import Settings
from schemas.special import Placed
from schemas.worksheet import Worksheet

if TYPE_CHECKING:
    from pipeline.special.parts import Structure


def case_model(block: type[Placed]) -> type[BaseModel]:
    """`code` and `fy_MPa` are short for those keys of `settings`."""

    def verify(self: Any) -> None:
        block.verify(self)
        q.require(not self.on, "on names members of a building; put this block in its settings")
        q.require(not self.settings.special, "settings cannot hold more special structures")

    base = type(block.__name__, (block,), {"verify": verify, "__module__": __name__})
    return create_model(
        block.__name__,
        __base__=base,
        code=(Edition | None, None),
        fy_MPa=(q.BarYield | None, None),
        settings=(Settings, Settings()),
    )


def _settings(case: Any) -> Settings:
    given: Settings = case.settings
    grades = {key: value for key in ("fc_MPa", "fy_MPa") if (value := getattr(case, key))}
    return given.model_copy(
        update={
            "code": case.code or given.code,
            "materials": given.materials.model_copy(update=grades),
        }
    )


def work_through(case: Any, sheet: Worksheet) -> "Structure":
    # The solver and the member kinds take a second to import, which a hand calculation is spared.
    from pipeline.special.alone import site_of, write_up
    from pipeline.special.kinds import KINDS

    settings = _settings(case)
    structure = KINDS[case.kind].design(case, site_of(case, settings))
    write_up(structure, sheet)
    seismic, soil = settings.seismic, settings.soil
    hazard = f" zone {seismic.zone}" * (seismic.code == "UBC97")
    sheet.assumptions.append(
        f"{settings.code}, f'c {settings.materials.fc_MPa:g} and fy "
        f"{settings.materials.fy_MPa:g} MPa, "
        f"soil {soil.allowable_kPa:g} kPa, earthquake {seismic.code}{hazard}, wind "
        f"{settings.wind.code}. Change them under settings."
    )
    return structure


def design_of_case(case: Any, structure: "Structure") -> Design:
    from pipeline.special.alone import design_alone

    return design_alone(case, _settings(case), structure)
