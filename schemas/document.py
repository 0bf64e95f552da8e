"""The format of design.json. Coordinates are metres in the building's axes, with z up."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from schemas.design import Status
from schemas.geometry import Point, Point3

FORMAT = 1
LoadsByCase = dict[Literal["D", "L", "Lr", "S"], float]


class Record(BaseModel):
    # Fields that a later release adds must not stop an earlier one from opening the file.
    model_config = ConfigDict(frozen=True, extra="ignore", populate_by_name=True)


class StoreyRecord(Record):
    name: str
    elevation_m: float


class CheckRecord(Record):
    name: str
    clause: str
    combination: str
    demand: float
    capacity: float
    unit: str


class ElementRecord(Record):
    id: str
    kind: str
    mark: str
    storey: str
    origin: Literal["read", "proposed"]
    source_ids: tuple[str, ...]
    status: Status
    reason: str | None = None
    caution: str | None = None
    size_mm: str
    system: str | None = None
    fc_MPa: float | None = None
    outline_m: list[Point]
    holes_m: list[list[Point]]
    bottom_m: float
    top_m: float
    concrete_m3: float
    loads_kN: LoadsByCase
    checks: list[CheckRecord]


class LoadPathRecord(Record):
    source: str = Field(alias="from")
    to: str
    loads_kN: LoadsByCase


class BarRecord(Record):
    element: str
    mark: str
    type: Literal["bar", "tie", "spiral", "tendon"]
    role: str
    diameter_mm: int
    count: int
    path_m: list[Point3]
    step_m: Point3 | None = None
    last_path_m: list[Point3] | None = None
    cut_length_m: float


class SetAsideRecord(Record):
    source_id: str
    reason: str


class ChangeRecord(Record):
    element: str
    before_mm: str
    after_mm: str
    reason: str


class PlacementRecord(Record):
    """Turn about z, then shift, to reach the source file's coordinates."""

    turn_deg: float
    shift_m: Point3


class ModeRecord(Record):
    period_s: float
    mass_x: float
    mass_y: float
    mass_turning: float


class DiaphragmRecord(Record):
    storey: str
    elevation_m: float
    weight_kN: float
    centre_of_mass_m: Point
    centre_of_rigidity_m: Point


class Model3dRecord(Record):
    reactions_kN: dict[str, LoadsByCase]
    modes: list[ModeRecord]
    diaphragms: list[DiaphragmRecord]
    irregularities: list[str]
    measures: list[str]


class StoreyResponseRecord(Record):
    """Shear and drift are those of the storey below the level."""

    storey: str
    elevation_m: float
    force_kN: float
    shear_kN: float
    displacement_m: float
    drift_ratio: float
    torsion_ratio: float
    stability_index: float
    block: str = ""


class DirectionRecord(Record):
    base_shear_kN: float
    overturning_kNm: float
    max_drift_ratio: float
    storeys: list[StoreyResponseRecord]
    period_s: float
    analysed_period_s: float
    dynamic_base_shear_kN: float | None
    system: str
    R: float
    redundancy: float
    wall_share: float


class ActionRecord(Record):
    """The earthquake or the wind."""

    code: str
    parameters: dict[str, float | str]
    method: str
    weight_kN: float
    x: DirectionRecord
    y: DirectionRecord


class DesignDocument(Record):
    """Loadpath's design.json. Lengths are metres in the building's axes, with z up."""

    format: Literal[1]
    name: str
    settings: dict[str, Any]  # not `Settings`, which would refuse a later release's keys
    to_source: PlacementRecord
    storeys: list[StoreyRecord]
    elements: list[ElementRecord]
    load_paths: list[LoadPathRecord]
    stranded_kN: dict[str, LoadsByCase]
    bars: list[BarRecord]
    set_aside: list[SetAsideRecord]
    size_changes: list[ChangeRecord]
    model_3d: Model3dRecord | None
    seismic: ActionRecord | None
    wind: ActionRecord | None
    building_checks: list[CheckRecord]
    assumed: list[str]
    assumptions: list[str]
    not_checked: list[str]
    notes: list[str]
    warnings: list[str]
